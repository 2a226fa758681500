//! What a click or a drop on the canvas does, its menus, and renaming in place.

use egui::{Id, Pos2, Rect, Ui, UiBuilder, vec2};
use graph_core::{Edit, Node};

use super::background::DrawContext;
use super::gesture::{GestureContext, selection_of};
use super::hit_test::Hit;
use crate::action::Action;
use crate::command::GraphCommand;
use crate::edits::{Addition, Attachment, InsertPoint, nodes, ports, wires};
use crate::fields;
use crate::graph::{Change, GraphView, NodeRef, Socket};
use crate::layout::{NodeStyle, Scene, SocketIndex};
use crate::menu::{self, Menus};
use crate::notice::Notice;
use crate::theme;

pub fn reroute(at: Pos2, attachment: Attachment) -> Action {
    Action::Add(Addition::Node(Node::REROUTE.to_owned()), Some(InsertPoint { at, attachment }))
}

/// Handles the effects of a click other than selecting. A double-click may start renaming.
pub fn click(
    context: GestureContext,
    twice: bool,
    actions: &mut Vec<Action>,
) -> Option<InlineRename> {
    let GestureContext { graph, scene, at, hit, modifiers, .. } = context;
    let inlet = |link: usize| scene.inlet(scene.links[link].to);
    match hit {
        Hit::Socket(socket_index) if modifiers.alt => {
            actions.push(Action::Change(wires::cut(graph.material, scene.inlets_of(socket_index))))
        }
        Hit::Link(link) if modifiers.alt => {
            actions.push(Action::Change(wires::cut(graph.material, [inlet(link)])))
        }
        Hit::Node(..) if modifiers.command && modifiers.shift => actions.extend([
            Action::Select(selection_of(scene, hit)),
            Action::command(GraphCommand::ShowAlone),
        ]),
        _ if !twice => {}
        Hit::Nothing => {
            actions.push(Action::Search(InsertPoint { at, attachment: Attachment::None }))
        }
        Hit::Link(link) => actions.push(reroute(at, Attachment::Wire(inlet(link)))),
        Hit::Frame(frame) => return Some(InlineRename::frame(&scene.frames[frame].0)),
        Hit::Node(node, None) => {
            let id = scene.nodes[node].owner.id()?;
            if graph.is_group(id) {
                actions.push(Action::GoTo(graph.path(id) + "/"));
            } else if scene.nodes[node].shape.body == NodeStyle::Card {
                return Some(InlineRename::node(id));
            }
        }
        _ => {}
    }
    None
}

/// What dropping a node or a parameter from another panel does.
pub fn receive(
    context: GestureContext,
    mut insert_point: InsertPoint,
    addition: &Addition,
) -> Action {
    if let Addition::Parameter(name) = addition
        && let Hit::Node(node, Some(row)) | Hit::Socket(SocketIndex::In(node, row)) = context.hit
    {
        let port = context.scene.port(SocketIndex::In(node, row));
        let ty = context.graph.material.parameters.get(name).map(|parameter| parameter.value.ty());
        if !port.accepts(ty) {
            return Action::Notify(Notice::warning(wires::mismatch(port, ty)));
        }
        insert_point.attachment = Attachment::Socket(Socket::In(context.scene.inlet((node, row))));
    }
    Action::Add(addition.clone(), Some(insert_point))
}

/// The menu for `hit`, which was clicked at `at` in the graph.
pub fn menu(ui: &mut Ui, graph: GraphView, scene: &Scene, hit: Hit, at: Pos2, menus: &mut Menus) {
    match hit {
        Hit::Socket(SocketIndex::In(node, row)) | Hit::Node(node, Some(row)) => {
            fields::port_menu(ui, graph, &scene.inlet((node, row)), menus.actions);
        }
        Hit::Socket(SocketIndex::Out(node, outlet)) => {
            let wire = scene.wire((node, outlet));
            if ports::can_expose(graph, &wire) && ui.button("Make it an output").clicked() {
                menus.actions.extend(ports::expose(graph, &wire).map(Action::Change));
            }
            if ui.button("Show alone on the mesh").clicked() {
                menus.actions.push(Action::ShowAlone(Some(graph.inspect(&wire.node, &wire.port))));
            }
            if ui.button("Disconnect").clicked() {
                let inlets = scene.inlets_of(SocketIndex::Out(node, outlet));
                menus.actions.push(Action::Change(wires::cut(graph.material, inlets)));
            }
        }
        Hit::Link(link) => {
            let inlet = scene.inlet(scene.links[link].to);
            if ui.button("Insert node…").clicked() {
                menus.actions.push(Action::Search(InsertPoint {
                    at,
                    attachment: Attachment::Wire(inlet.clone()),
                }));
            }
            if ui.add(egui::Button::new("Add reroute").shortcut_text("Double-click")).clicked() {
                menus.actions.push(reroute(at, Attachment::Wire(inlet.clone())));
            }
            if ui.add(egui::Button::new("Cut").shortcut_text("Alt+click")).clicked() {
                menus.actions.push(Action::Change(wires::cut(graph.material, [inlet])));
            }
        }
        Hit::Node(..) => {
            if graph.selected_group().is_some() {
                menus.list(ui, menu::ON_GROUP);
                ui.add(egui::Separator::default().spacing(9.0));
            }
            menus.list(ui, menu::ON_NODE)
        }
        Hit::Frame(_) | Hit::FrameCorner(_) => menus.list(ui, menu::ON_FRAME),
        Hit::Nothing => {}
    }
}

/// A title that is being typed over a node's or a frame's header.
pub struct InlineRename {
    target: RenameTarget,
    focused: bool,
}

enum RenameTarget {
    Node(String),
    Frame(String),
}

impl InlineRename {
    pub fn node(id: &str) -> Self {
        Self { target: RenameTarget::Node(id.to_owned()), focused: false }
    }

    pub fn frame(id: &str) -> Self {
        Self { target: RenameTarget::Frame(id.to_owned()), focused: false }
    }

    /// Shows the field. Returns `None` when the renaming is over.
    pub fn show(
        mut self,
        ui: &mut Ui,
        draw: DrawContext,
        actions: &mut Vec<Action>,
    ) -> Option<Self> {
        let (graph, scene) = (draw.graph, draw.scene);
        let (area, current) = match &self.target {
            RenameTarget::Node(id) => {
                let owner = NodeRef::Node(id.clone());
                (scene.rects[scene.find(&owner)?], graph.title(&owner))
            }
            RenameTarget::Frame(id) => {
                let (_, area) = scene.frames.iter().find(|(other, _)| other == id)?;
                (
                    *area,
                    graph.material.layout.frames.get(id)?.text.lines().next().unwrap_or_default(),
                )
            }
        };
        let area = draw.screen_from_graph * area;
        let rect = Rect::from_min_size(
            area.min + vec2(3.0, 2.0),
            vec2((area.width() - 6.0).clamp(150.0, 400.0), theme::ROW),
        );
        let id = Id::new("renaming");
        if !std::mem::replace(&mut self.focused, true) {
            theme::focus_and_select(ui.ctx(), id, current);
        }
        let typed = theme::text_field(
            &mut ui.new_child(UiBuilder::new().max_rect(rect)),
            id,
            "New name",
            current,
            "",
        );
        match (&self.target, typed) {
            (RenameTarget::Node(id), Some(title)) => {
                actions.push(Action::attempt(nodes::retitle(graph, id, &title)))
            }
            (RenameTarget::Frame(id), Some(title)) => {
                let mut frame = graph.material.layout.frames.get(id)?.clone();
                frame.text.replace_range(..current.len(), &title);
                actions.push(Action::Change(Change::new(
                    "Rename",
                    Edit::Frame(id.clone(), Some(frame)),
                )));
            }
            (_, None) => {}
        }
        ui.memory(|memory| memory.has_focus(id)).then_some(self)
    }
}
