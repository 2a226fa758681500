//! What the pointer is doing, from press to release. A gesture changes nothing until it ends,
//! and then gives at most one change.

use std::collections::BTreeSet;

use egui::{Modifiers, PointerButton, Pos2, Rect, Vec2};

use super::arrange::set_frame_rect;
use super::pick::{Hit, InView, SOCKET_REACH};
use super::scene::{FRAME_HEADER, Plug, Scene, Shift};
use crate::action::{Action, Joint, Landing};
use crate::document::{Graph, Owner, Selection, Socket};
use crate::edits::wires::{self, Joining, Loose};
use crate::edits::{Draft, ports};
use crate::shell::Notice;

/// What a gesture sees.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub graph: Graph<'a>,
    pub scene: &'a Scene,
    pub in_view: &'a InView,
    /// The pointer, in the graph.
    pub at: Pos2,
    pub hit: Hit,
    pub zoom: f32,
    pub modifiers: Modifiers,
}

/// A press, for as long as its button is down.
pub struct Gesture {
    pub button: PointerButton,
    /// Where it began, in the graph.
    pub origin: Pos2,
    /// What it began on.
    pub hit: Hit,
    /// Whether the pointer has gone too far for a click.
    pub dragged: bool,
    pub kind: Kind,
}

pub enum Kind {
    Pan,
    Cut {
        stroke: Vec<Pos2>,
        links: BTreeSet<usize>,
    },
    /// A selection box, which adds to `kept`.
    Box {
        kept: Selection,
    },
    Move(Move),
    Resize {
        frame: usize,
        rect: Rect,
    },
    Wire(Wiring),
}

pub struct Move {
    pub shift: Shift,
    /// The node whose widget leads the drag, and snaps it to its neighbours.
    pub leader: Option<usize>,
    /// The one node that is held, if it has no wires and so can go into one.
    free: Option<usize>,
    /// The wire that it would go into.
    pub splice: Option<usize>,
}

pub struct Wiring {
    pub fixed: Plug,
    pub loose: Loose,
    /// The wire that was picked up by its input end.
    pub lifted: Option<usize>,
    /// The socket that the free end is on, and what joining it would do.
    pub target: Option<(Plug, Joining)>,
    /// Whether letting go would make it a new output of the subgraph.
    pub exposes: bool,
}

impl Gesture {
    pub fn begin(stage: Stage, button: PointerButton, actions: &mut Vec<Action>) -> Self {
        let Stage { graph, scene, hit, modifiers, .. } = stage;
        let toggles = modifiers.shift || modifiers.command;
        let kind = match (button, hit) {
            (PointerButton::Secondary, _) if modifiers.command => {
                Kind::Cut { stroke: vec![stage.at], links: BTreeSet::new() }
            }
            (PointerButton::Primary, Hit::Socket(plug)) => Kind::Wire(Wiring::new(stage, plug)),
            (PointerButton::Primary, Hit::FrameCorner(frame)) => {
                Kind::Resize { frame, rect: scene.frames[frame].1 }
            }
            (PointerButton::Primary, Hit::Node(..) | Hit::Frame(_)) => {
                let selection = pressed_selection(stage, toggles);
                let gesture = Move::new(stage, &selection);
                actions.push(Action::Select(selection));
                Kind::Move(gesture)
            }
            (PointerButton::Primary, _) => Kind::Box {
                kept: if toggles { graph.selection.clone() } else { Selection::default() },
            },
            _ => Kind::Pan,
        };
        Self { button, origin: stage.at, hit, dragged: false, kind }
    }

    /// Follows the pointer. `led` is how far the leading node's widget has moved.
    pub fn update(&mut self, stage: Stage, led: Option<Vec2>) {
        let (scene, travel) = (stage.scene, stage.at - self.origin);
        self.dragged |= travel.length() * stage.zoom > 4.0;
        match &mut self.kind {
            Kind::Cut { stroke, links } => {
                if let Some(&last) = stroke.last().filter(|last| **last != stage.at) {
                    links.extend(stage.in_view.links_across(scene, [last, stage.at]));
                    stroke.push(stage.at);
                }
            }
            Kind::Move(held) if self.dragged => {
                held.shift.by = led.unwrap_or(travel.round());
                held.splice = held.free.filter(|_| !stage.modifiers.alt).and_then(|node| {
                    let signature = &scene.nodes[node].shape.signature;
                    let fits = |link: usize| {
                        wires::splice_ports(
                            stage.graph,
                            signature,
                            &scene.inlet(scene.links[link].to),
                        )
                        .is_some()
                    };
                    stage.in_view.link_through(scene, scene.rect(node, &held.shift), fits)
                });
            }
            Kind::Resize { frame, rect } => {
                rect.max = (scene.frames[*frame].1.max + travel)
                    .max(rect.min + Vec2::splat(3.0 * FRAME_HEADER));
            }
            Kind::Wire(wiring) if self.dragged => wiring.aim(stage),
            _ => {}
        }
    }

    pub fn end(self, stage: Stage, actions: &mut Vec<Action>) {
        let Stage { graph, scene, .. } = stage;
        let mut draft = Draft::new(graph.material);
        match self.kind {
            Kind::Cut { links, .. } => {
                let inlets = links.into_iter().map(|link| scene.inlet(scene.links[link].to));
                actions.push(Action::Change(wires::cut(graph.material, inlets)));
            }
            Kind::Box { mut kept } => {
                if self.dragged {
                    let area = Rect::from_two_pos(self.origin, stage.at);
                    let nodes = scene.nodes_in(area, &Shift::default());
                    kept.nodes
                        .extend(nodes.into_iter().map(|node| scene.nodes[node].owner.clone()));
                    let frames = scene.frames.iter().filter(|(_, rect)| area.contains_rect(*rect));
                    kept.frames.extend(frames.map(|(id, _)| id.clone()));
                }
                actions.push(Action::Select(kept));
            }
            Kind::Move(held) if self.dragged => actions.push(held.release(stage)),
            Kind::Move(_) if stage.modifiers.is_none() => {
                actions.push(Action::Select(selection_of(scene, self.hit)))
            }
            Kind::Resize { frame, rect } => {
                set_frame_rect(&mut draft, graph.material, &scene.frames[frame].0, rect);
                actions.push(Action::Change(draft.finish("Resize comment")));
            }
            Kind::Wire(wiring) if self.dragged => actions.extend(wiring.release(stage)),
            _ => {}
        }
    }
}

/// Just the node or the frame that was hit.
pub fn selection_of(scene: &Scene, hit: Hit) -> Selection {
    match hit {
        Hit::Node(node, _) => Selection::of([scene.nodes[node].owner.clone()]),
        Hit::Frame(frame) | Hit::FrameCorner(frame) => {
            Selection::of_frame(scene.frames[frame].0.clone())
        }
        _ => Selection::default(),
    }
}

/// The selection after a press on a node or a frame. A press on what is already selected
/// keeps the rest, so that all can be dragged together.
pub fn pressed_selection(stage: Stage, toggles: bool) -> Selection {
    let (old, hit) = (stage.graph.selection, selection_of(stage.scene, stage.hit));
    if toggles {
        Selection { nodes: &old.nodes ^ &hit.nodes, frames: &old.frames ^ &hit.frames }
    } else if hit.nodes.is_subset(&old.nodes) && hit.frames.is_subset(&old.frames) {
        old.clone()
    } else {
        hit
    }
}

impl Move {
    fn new(stage: Stage, selection: &Selection) -> Self {
        let scene = stage.scene;
        let held = scene.with_contents(selection);
        let mut nodes = vec![false; scene.nodes.len()];
        held.nodes.iter().filter_map(|owner| scene.find(owner)).for_each(|node| nodes[node] = true);
        let frames = (0..scene.frames.len())
            .filter(|&frame| held.frames.contains(&scene.frames[frame].0))
            .collect();
        let leader = if let Hit::Node(node, _) = stage.hit {
            Some(node).filter(|&node| nodes[node])
        } else {
            None
        };
        let free = leader.filter(|&node| {
            let shape = &scene.nodes[node].shape;
            held.len() == 1
                && !shape.rows.is_empty()
                && shape.rows.iter().all(|row| !row.wired)
                && shape.outlets.iter().all(|outlet| !outlet.wired)
        });
        Self { shift: Shift { nodes, frames, by: Vec2::ZERO }, leader, free, splice: None }
    }

    fn release(self, Stage { graph, scene, .. }: Stage) -> Action {
        let mut draft = Draft::new(graph.material);
        for node in (0..scene.nodes.len()).filter(|&node| self.shift.holds(node)) {
            draft.place(&scene.nodes[node].owner, scene.rect(node, &self.shift).min);
        }
        for (id, rect) in self.shift.frames.iter().map(|&frame| &scene.frames[frame]) {
            set_frame_rect(&mut draft, graph.material, id, rect.translate(self.shift.by));
        }
        let Some((node, link)) = self.free.zip(self.splice) else {
            return Action::Change(draft.finish("Move"));
        };
        let (at, node) = (scene.rect(node, &self.shift).min, &scene.nodes[node]);
        wires::splice(
            &mut draft,
            graph,
            (&node.owner.to_string(), at),
            &node.shape.signature,
            &scene.inlet(scene.links[link].to),
        );
        Action::Change(draft.finish("Insert into wire"))
    }
}

impl Wiring {
    fn new(Stage { graph, scene, .. }: Stage, pressed: Plug) -> Self {
        let lifted = scene.links.iter().position(|link| Plug::In(link.to.0, link.to.1) == pressed);
        let fixed = lifted
            .map_or(pressed, |link| Plug::Out(scene.links[link].from.0, scene.links[link].from.1));
        Self {
            fixed,
            loose: Loose::new(graph.material, scene.socket(fixed)),
            lifted,
            target: None,
            exposes: false,
        }
    }

    /// Takes the nearest socket, or on a node's body, the port that suits best.
    fn aim(&mut self, Stage { graph, scene, in_view, at, hit, zoom, .. }: Stage) {
        let opposite =
            |plug: Plug| matches!(plug, Plug::In(..)) != matches!(self.fixed, Plug::In(..));
        let near = in_view.socket_near(scene, at, (1.6 * SOCKET_REACH).max(12.0 / zoom), opposite);
        let on_outputs =
            matches!(hit, Hit::Node(node, None) if scene.nodes[node].owner == Owner::Output);
        self.exposes = on_outputs
            && near.is_none()
            && self.lifted.is_none()
            && matches!(&self.loose.fixed, Socket::Out(wire) if ports::can_expose(graph, wire));
        let plug = near.or_else(|| match (hit, self.fixed) {
            _ if self.exposes => None,
            (Hit::Socket(plug), fixed) => (plug != fixed).then_some(plug),
            (Hit::Node(node, _), fixed) if node == fixed.node() => None,
            (Hit::Node(node, Some(row)), Plug::Out(..)) => Some(Plug::In(node, row)),
            (Hit::Node(node, _), Plug::Out(..)) => {
                let shape = &scene.nodes[node].shape;
                let is_free =
                    |name: &str| shape.row_named(name).is_some_and(|row| !shape.rows[row].wired);
                let best =
                    wires::best_input(&shape.signature.inputs, scene.port(self.fixed).ty, |port| {
                        is_free(&port.name)
                    });
                Some(Plug::In(
                    node,
                    shape.row_named(&best.or(shape.signature.inputs.first())?.name)?,
                ))
            }
            (Hit::Node(node, _), Plug::In(..)) => {
                let outputs = scene.plugs(node).filter(|&plug| opposite(plug));
                let distance =
                    |plug: Plug| (scene.position(plug, &Shift::default()).y - at.y).abs();
                outputs.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            }
            _ => None,
        });
        self.target = plug.map(|plug| (plug, self.loose.join(graph, &scene.socket(plug))));
    }

    fn release(self, Stage { graph, scene, at, hit, .. }: Stage) -> Option<Action> {
        if let (true, Socket::Out(wire)) = (self.exposes, &self.loose.fixed) {
            return ports::expose(graph, wire).map(Action::Change);
        }
        let lifted = self.lifted.map(|link| scene.inlet(scene.links[link].to));
        Some(match (self.target, lifted) {
            (Some((_, Ok((wire, inlet)))), lifted) => {
                Action::Change(wires::connect(graph.material, wire, &inlet, lifted.as_ref()))
            }
            (Some((_, Err(reason))), _) => Action::Notify(Notice::warning(reason)),
            (None, Some(lifted)) => Action::Change(wires::cut(graph.material, [lifted])),
            (None, None) if matches!(hit, Hit::Node(..) | Hit::Socket(_)) => return None,
            (None, None) => Action::Search(Landing { at, joint: Joint::Socket(self.loose.fixed) }),
        })
    }

    /// Whether the free end could go to `socket`.
    pub fn fits(&self, graph: Graph, socket: &Socket) -> bool {
        *socket == self.loose.fixed || self.loose.join(graph, socket).is_ok()
    }
}
