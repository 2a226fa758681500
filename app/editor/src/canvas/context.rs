//! What a click or a drop on the canvas does, its menus, and renaming in place.

use egui::{Id, Pos2, Rect, Ui, UiBuilder, vec2};
use graph_core::{Edit, Node};

use super::backdrop::Look;
use super::gesture::{Stage, selection_of};
use super::pick::Hit;
use super::scene::{Plug, Scene};
use super::shape::Body;
use crate::action::{Action, Joint, Landing};
use crate::command::GraphCommand;
use crate::document::{Change, Graph, Owner, Socket};
use crate::edits::{nodes, ports, wires};
use crate::search::Addition;
use crate::shell::Notice;
use crate::shell::menu::{self, Menus};
use crate::{fields, theme};

pub fn reroute(at: Pos2, joint: Joint) -> Action {
    Action::Add(Addition::Node(Node::REROUTE.to_owned()), Some(Landing { at, joint }))
}

/// What a click does besides selecting. It may begin a renaming.
pub fn click(stage: Stage, twice: bool, actions: &mut Vec<Action>) -> Option<Renaming> {
    let Stage { graph, scene, at, hit, modifiers, .. } = stage;
    let inlet = |link: usize| scene.inlet(scene.links[link].to);
    match hit {
        Hit::Socket(plug) if modifiers.alt => {
            actions.push(Action::Change(wires::cut(graph.material, scene.inlets_of(plug))))
        }
        Hit::Link(link) if modifiers.alt => {
            actions.push(Action::Change(wires::cut(graph.material, [inlet(link)])))
        }
        Hit::Node(..) if modifiers.command && modifiers.shift => actions.extend([
            Action::Select(selection_of(scene, hit)),
            Action::command(GraphCommand::ShowAlone),
        ]),
        _ if !twice => {}
        Hit::Nothing => actions.push(Action::Search(Landing { at, joint: Joint::None })),
        Hit::Link(link) => actions.push(reroute(at, Joint::Wire(inlet(link)))),
        Hit::Frame(frame) => return Some(Renaming::frame(&scene.frames[frame].0)),
        Hit::Node(node, None) => {
            let id = scene.nodes[node].owner.id()?;
            if graph.is_group(id) {
                actions.push(Action::GoTo(graph.path(id) + "/"));
            } else if scene.nodes[node].shape.body == Body::Card {
                return Some(Renaming::node(id));
            }
        }
        _ => {}
    }
    None
}

/// What dropping a node or a parameter from another panel does.
pub fn receive(stage: Stage, mut landing: Landing, addition: &Addition) -> Action {
    if let Addition::Parameter(name) = addition
        && let Hit::Node(node, Some(row)) | Hit::Socket(Plug::In(node, row)) = stage.hit
    {
        let port = stage.scene.port(Plug::In(node, row));
        let ty = stage.graph.material.parameters.get(name).map(|parameter| parameter.value.ty());
        if !port.accepts(ty) {
            return Action::Notify(Notice::warning(wires::mismatch(port, ty)));
        }
        landing.joint = Joint::Socket(Socket::In(stage.scene.inlet((node, row))));
    }
    Action::Add(addition.clone(), Some(landing))
}

/// The menu for `hit`, which was clicked at `at` in the graph.
pub fn menu(ui: &mut Ui, graph: Graph, scene: &Scene, hit: Hit, at: Pos2, menus: &mut Menus) {
    match hit {
        Hit::Socket(Plug::In(node, row)) | Hit::Node(node, Some(row)) => {
            fields::port_menu(ui, graph, &scene.inlet((node, row)), menus.actions);
        }
        Hit::Socket(Plug::Out(node, outlet)) => {
            let wire = scene.wire((node, outlet));
            if ports::can_expose(graph, &wire) && ui.button("Make it an output").clicked() {
                menus.actions.extend(ports::expose(graph, &wire).map(Action::Change));
            }
            if ui.button("Show alone on the mesh").clicked() {
                menus.actions.push(Action::ShowAlone(Some(graph.inspect(&wire.node, &wire.port))));
            }
            if ui.button("Disconnect").clicked() {
                let inlets = scene.inlets_of(Plug::Out(node, outlet));
                menus.actions.push(Action::Change(wires::cut(graph.material, inlets)));
            }
        }
        Hit::Link(link) => {
            let inlet = scene.inlet(scene.links[link].to);
            if ui.button("Insert node…").clicked() {
                menus
                    .actions
                    .push(Action::Search(Landing { at, joint: Joint::Wire(inlet.clone()) }));
            }
            if ui.add(egui::Button::new("Add reroute").shortcut_text("Double-click")).clicked() {
                menus.actions.push(reroute(at, Joint::Wire(inlet.clone())));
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
pub struct Renaming {
    subject: Subject,
    focused: bool,
}

enum Subject {
    Node(String),
    Frame(String),
}

impl Renaming {
    pub fn node(id: &str) -> Self {
        Self { subject: Subject::Node(id.to_owned()), focused: false }
    }

    pub fn frame(id: &str) -> Self {
        Self { subject: Subject::Frame(id.to_owned()), focused: false }
    }

    /// Shows the field. Returns `None` when the renaming is over.
    pub fn show(mut self, ui: &mut Ui, look: Look, actions: &mut Vec<Action>) -> Option<Self> {
        let (graph, scene) = (look.graph, look.scene);
        let (area, current) = match &self.subject {
            Subject::Node(id) => {
                let owner = Owner::Node(id.clone());
                (scene.rects[scene.find(&owner)?], graph.title(&owner))
            }
            Subject::Frame(id) => {
                let (_, area) = scene.frames.iter().find(|(other, _)| other == id)?;
                (
                    *area,
                    graph.material.layout.frames.get(id)?.text.lines().next().unwrap_or_default(),
                )
            }
        };
        let area = look.screen_from_graph * area;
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
        match (&self.subject, typed) {
            (Subject::Node(id), Some(title)) => {
                actions.push(Action::attempt(nodes::retitle(graph, id, &title)))
            }
            (Subject::Frame(id), Some(title)) => {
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
