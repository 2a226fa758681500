//! One tab: a document, the canvas that shows it, and the commands on both.

use std::collections::HashMap;
use std::path::Path;

use egui::{Context, Vec2, ViewportCommand, vec2};
use graph_core::files::relative_path;
use graph_core::{Inspect, Node, Pin, Type};

use crate::action::{Action, SearchKind};
use crate::canvas::{self, Canvas, InlineRename};
use crate::command::{Command, GraphCommand};
use crate::document::{Document, Format, UndoDirection};
use crate::edits::arrange::{self, Edge};
use crate::edits::{
    Addition, Attachment, InsertPoint, clipboard, fixes, groups, images, nodes, overlap, replace,
    wires,
};
use crate::files::file_name;
use crate::graph::{Change, GraphView, NodeRef, Selection, scope};
use crate::menu;
use crate::notice::Notice;

pub struct Tab {
    pub document: Document,
    pub canvas: Canvas,
    /// What the preview shows in place of the material.
    pub alone: Option<Inspect>,
    /// The prefix of the graph that the canvas shows, and the cameras of the graphs seen before.
    shown: String,
    cameras: HashMap<String, canvas::Camera>,
}

impl Tab {
    pub fn new(document: Document) -> Self {
        let shown = document.graph().scope.prefix().to_owned();
        Self { document, canvas: Canvas::default(), alone: None, shown, cameras: HashMap::new() }
    }

    /// Switches the canvas to the document's current graph, if that has changed.
    pub fn follow(&mut self) {
        let prefix = self.document.graph().scope.prefix();
        if prefix != self.shown {
            let left = self.canvas.switch_graph(self.cameras.remove(prefix));
            let before = std::mem::replace(&mut self.shown, prefix.to_owned());
            self.cameras.extend(left.map(|camera| (before, camera)));
        }
    }

    /// Applies an action that concerns one tab, and returns the action that follows from it.
    pub fn apply(&mut self, ctx: &Context, action: Action) -> Option<Action> {
        let (graph, canvas) = (self.document.graph(), &mut self.canvas);
        canvas.scene(graph);
        let warn = |reason: &str| Action::Notify(Notice::warning(reason));
        match action {
            Action::Change(change) => return self.commit(change).err().map(|reason| warn(&reason)),
            Action::Fix(fix) => {
                self.go_to(fix.graph());
                return fixes::apply(self.document.graph(), &fix).map(Action::Change);
            }
            Action::GoTo(prefix) => self.go_to(&prefix),
            Action::RevealPath(path) => self.reveal(&path),
            Action::UseMaterial(file) => return Some(Action::attempt(self.use_material(&file))),
            Action::Select(selection) => self.document.select(selection),
            Action::KeepEditorVersion => self.document.keep_editor_version(),
            Action::ShowAlone(inspect) => self.alone = inspect,
            Action::Command(Command::Graph(command)) => return self.run(ctx, command),
            Action::Reveal(owner) => {
                canvas.reveal(graph, &owner);
                return Some(Action::Select(Selection::of([owner])));
            }
            Action::Add(addition, insert_point) => {
                let insert_point = insert_point.unwrap_or_else(|| canvas.free_insert_point());
                return Some(Action::Change(nodes::add(graph, &addition, &insert_point)));
            }
            Action::Replace { node, kind } => {
                return replace::replace(graph, &node, &kind).map(Action::Change);
            }
            Action::Paste(text) => {
                let refusal =
                    |_| warn("The clipboard holds no nodes. Copy some in any Weft window.");
                let pasted = clipboard::paste(graph, &text, canvas.insert_point().at);
                return Some(pasted.map_or_else(refusal, Action::Change));
            }
            Action::SetImage(holder, file) => {
                return images::assign(graph, &holder, &file).map(Action::Change);
            }
            Action::AddImages(files) => {
                let change =
                    images::add(graph, &files, canvas.insert_point().at, canvas.surface_node());
                if let Err(reason) = self.commit(change) {
                    return Some(warn(&reason));
                }
                self.canvas.show_with_output(self.document.graph());
            }
            Action::Search(insert_point) if !graph.locked => {
                let at = canvas.camera.screen_from_graph() * insert_point.at;
                return Some(Action::ShowSearch(SearchKind::Add(insert_point), at));
            }
            _ => {}
        }
        None
    }

    /// Makes a change, and moves what it adds to a free place. The error says why it is refused.
    pub fn commit(&mut self, change: Change) -> Result<(), String> {
        let added = overlap::added_by(self.document.graph(), &change);
        self.document.apply(change)?;
        let graph = self.document.graph();
        if !added.is_empty()
            && let Some(moves) = overlap::resolve(graph, self.canvas.scene(graph), &added)
        {
            self.document.amend(moves);
            self.canvas.keep_in_view(self.document.graph(), &added);
        }
        Ok(())
    }

    /// Shows the graph at `prefix`. On the way out, the group that was left is selected.
    pub fn go_to(&mut self, prefix: &str) {
        let left = self.shown.clone();
        self.document.go_to(prefix);
        self.follow();
        if left != self.shown {
            self.document.select(Selection::of(self.document.graph().owner_at(&left)));
        }
    }

    /// Goes to the node at `path`, in whichever graph it is.
    fn reveal(&mut self, path: &str) {
        let (prefix, owner) = scope::split(path);
        self.go_to(prefix);
        self.canvas.reveal(self.document.graph(), &owner);
        let mut selection = Selection::of([owner]);
        selection.prune(self.document.graph().material);
        self.document.select(selection);
    }

    /// Adds the material or the instance in `file` as a node. The error says why it cannot be one.
    fn use_material(&self, file: &Path) -> Result<Change, String> {
        if self.document.origin().path() == Some(file) {
            return Err("A material cannot use itself as a node.".to_owned());
        }
        let (format, _) = Format::load(file).map_err(|problems| {
            format!(
                "{} cannot be used: {}",
                file_name(file),
                problems.first().map(ToString::to_string).unwrap_or_default()
            )
        })?;
        if let Format::Subgraph(_) = format {
            return Err(
                "Put a subgraph file in fragments/ beside the material, and it joins the library."
                    .to_owned(),
            );
        }
        let graph = self.document.graph();
        let kind = format!("{}{}", Node::MATERIAL, relative_path(file, graph.folder));
        let insert_point =
            InsertPoint { attachment: Attachment::None, ..self.canvas.insert_point() };
        Ok(Change {
            label: "Use material".to_owned(),
            ..nodes::add(graph, &Addition::Node(kind), &insert_point)
        })
    }

    /// Runs a command. One that moves the view, undoes or redoes takes effect here, and any other
    /// is returned as an action.
    pub fn run(&mut self, ctx: &Context, command: GraphCommand) -> Option<Action> {
        use GraphCommand::*;
        let (graph, canvas) = (self.document.graph(), &mut self.canvas);
        let has_canvas = self.document.instance().is_none();
        if !menu::applies(command, graph) || !(has_canvas || matches!(command, Undo | Redo)) {
            return None;
        }
        canvas.scene(graph);
        let insert_point = canvas.insert_point();
        let change = match command {
            Undo | Redo => {
                self.document.step_history(if command == Undo {
                    UndoDirection::Back
                } else {
                    UndoDirection::Forward
                });
                return None;
            }
            Copy | Cut => {
                // Copy includes the contents of selected frames. Cut copies only what it deletes.
                let copied = if command == Copy {
                    canvas.scene(graph).with_contents(graph.selection)
                } else {
                    graph.selection.clone()
                };
                ctx.copy_text(clipboard::copy(graph, &copied));
                (command == Cut).then(|| nodes::delete(graph, false))?
            }
            Paste => {
                ctx.send_viewport_cmd(ViewportCommand::RequestPaste);
                return None;
            }
            Duplicate => {
                clipboard::duplicate(graph, &canvas.scene(graph).with_contents(graph.selection))
            }
            Delete | Dissolve => nodes::delete(graph, command == Dissolve),
            SelectAll => {
                let frames = graph.material.layout.frames.keys().cloned().collect();
                return Some(Action::Select(Selection {
                    nodes: NodeRef::all(graph.material).collect(),
                    frames,
                }));
            }
            SelectUpstream => return Some(Action::Select(with_upstream(graph))),
            Deselect => return Some(Action::Select(Selection::default())),
            Find => {
                let at = canvas.camera.viewport.center_top() + vec2(-190.0, 44.0);
                return Some(Action::ShowSearch(SearchKind::Find, at));
            }
            AddNode => return Some(Action::Search(insert_point)),
            Replace => {
                let corner = canvas.scene(graph).rects_of(graph.selection).next()?.right_top();
                let at = canvas.camera.screen_from_graph() * corner + vec2(12.0, 0.0);
                let node = graph.selection.ids().next()?.to_owned();
                return Some(Action::ShowSearch(SearchKind::Replace(node), at));
            }
            AddReroute => return Some(canvas::reroute(insert_point.at, insert_point.attachment)),
            Comment => {
                let (change, id) = arrange::comment(graph, canvas.scene(graph), insert_point.at);
                canvas.renaming = Some(InlineRename::frame(&id));
                change
            }
            Rename => {
                let frame = graph.selection.only_frame().map(InlineRename::frame);
                canvas.renaming =
                    frame.or_else(|| graph.selection.ids().next().map(InlineRename::node));
                return None;
            }
            Group => {
                return Some(Action::attempt(groups::group(
                    graph,
                    &canvas.scene(graph).with_contents(graph.selection),
                )));
            }
            Ungroup => {
                return Some(Action::attempt(groups::ungroup(graph, graph.selected_group()?.0)));
            }
            Enter => return Some(Action::GoTo(graph.path(graph.selected_group()?.0) + "/")),
            Leave => {
                let group = graph.scope.prefix().trim_end_matches('/');
                return Some(Action::GoTo(scope::split(group).0.to_owned()));
            }
            OpenFile => return graph.current_file().map(Action::Open),
            Bypass => nodes::toggle_bypass(graph),
            Disconnect => wires::isolate(graph),
            Thumbnail => nodes::toggle_thumbnails(graph.material, graph.selection.ids()),
            ShowAlone => return Some(next_alone(graph, self.alone.as_ref())),
            Unpin => nodes::pin(graph, None),
            PinVertex => nodes::pin(graph, Some(Pin::Vertex)),
            PinPixel => nodes::pin(graph, Some(Pin::Pixel)),
            NudgeLeft => arrange::nudge(graph, canvas.scene(graph), Vec2::LEFT),
            NudgeRight => arrange::nudge(graph, canvas.scene(graph), Vec2::RIGHT),
            NudgeUp => arrange::nudge(graph, canvas.scene(graph), Vec2::UP),
            NudgeDown => arrange::nudge(graph, canvas.scene(graph), Vec2::DOWN),
            AlignLeft => arrange::align(graph, canvas.scene(graph), Edge::Left),
            AlignRight => arrange::align(graph, canvas.scene(graph), Edge::Right),
            AlignTop => arrange::align(graph, canvas.scene(graph), Edge::Top),
            AlignBottom => arrange::align(graph, canvas.scene(graph), Edge::Bottom),
            SpreadAcross => arrange::spread(graph, canvas.scene(graph), 0),
            SpreadDown => arrange::spread(graph, canvas.scene(graph), 1),
            AutoLayout => arrange::automatic(graph, canvas.scene(graph)),
            FrameSelection | FrameAll => {
                canvas.frame(
                    graph,
                    &if command == FrameAll {
                        Selection::default()
                    } else {
                        graph.selection.clone()
                    },
                );
                return None;
            }
            ActualSize => {
                canvas.camera.animate_to(canvas.camera.visible().center(), 1.0);
                return None;
            }
        };
        Some(Action::Change(change))
    }
}

fn with_upstream(graph: GraphView) -> Selection {
    let inputs = graph.selection.nodes.iter().filter_map(|owner| owner.inputs(graph.material));
    let sources = inputs.flat_map(|inputs| inputs.wires()).map(|(_, wire)| wire.node.as_str());
    let mut selection = graph.selection.clone();
    selection.nodes.extend(
        wires::upstream(graph.material, sources).into_iter().map(|id| NodeRef::Node(id.to_owned())),
    );
    selection.prune(graph.material);
    selection
}

/// Steps through the selected node's outputs, and then back to the whole material.
fn next_alone(graph: GraphView, alone: Option<&Inspect>) -> Action {
    let Some((id, signature)) =
        graph.selection.ids().next().and_then(|id| Some((id, graph.signatures.of_node(id)?)))
    else {
        return alone
            .map_or(Action::Notify(Notice::warning("Select a node to show alone.")), |_| {
                Action::ShowAlone(None)
            });
    };
    let numeric = signature
        .outputs
        .iter()
        .filter(|port| port.ty.is_some_and(|ty| ty.is_numbers() || ty == Type::Surface));
    let outputs: Vec<_> = numeric.map(|port| graph.inspect(id, &port.name)).collect();
    if outputs.is_empty() {
        return Action::Notify(Notice::warning("This node has no output that can be shown."));
    }
    let next = outputs.iter().position(|output| Some(output) == alone).map_or(0, |shown| shown + 1);
    Action::ShowAlone(outputs.get(next).cloned())
}
