//! Making, refusing, cutting and splicing wires.

use std::collections::{HashMap, HashSet};

use egui::{Pos2, vec2};
use graph_core::{Input, Material, Type, Wire};

use super::Draft;
use crate::canvas::{COLUMN, NODE_WIDTH};
use crate::document::{Change, Form, Graph, Inlet, Owner, Port, Signature, Socket, type_name};

/// The nodes that feed `starts`, directly or not, and those themselves.
pub fn upstream<'a>(
    material: &'a Material,
    starts: impl IntoIterator<Item = &'a str>,
) -> HashSet<&'a str> {
    reach(starts, |id| {
        let wires = material.nodes.get(id).into_iter().flat_map(|node| node.inputs.wires());
        wires.map(|(_, wire)| wire.node.as_str())
    })
}

fn downstream<'a>(material: &'a Material, start: Option<&'a str>) -> HashSet<&'a str> {
    let mut readers = HashMap::<&str, Vec<&str>>::new();
    for (id, node) in &material.nodes {
        node.inputs.wires().for_each(|(_, wire)| readers.entry(&wire.node).or_default().push(id));
    }
    reach(start, |id| readers.remove(id).unwrap_or_default())
}

fn reach<'a, I: IntoIterator<Item = &'a str>>(
    starts: impl IntoIterator<Item = &'a str>,
    mut next: impl FnMut(&'a str) -> I,
) -> HashSet<&'a str> {
    let (mut seen, mut pending) = (HashSet::new(), Vec::from_iter(starts));
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            pending.extend(next(id));
        }
    }
    seen
}

/// The two ends of a new wire, or why there can be none.
pub type Joining = Result<(Wire, Inlet), String>;

/// A wire with one end fixed and the other in the artist's hand.
pub struct Loose {
    pub fixed: Socket,
    /// The nodes at which the free end would close a loop.
    looping: HashSet<String>,
}

impl Loose {
    pub fn new(material: &Material, fixed: Socket) -> Self {
        let looping = match &fixed {
            Socket::Out(wire) => upstream(material, [wire.node.as_str()]),
            Socket::In(inlet) => downstream(material, inlet.owner.id()),
        };
        let looping = looping.into_iter().map(str::to_owned).collect();
        Self { fixed, looping }
    }

    /// What ending at `free` would do.
    pub fn join(&self, graph: Graph, free: &Socket) -> Joining {
        let (wire, inlet, other) = match (&self.fixed, free) {
            (Socket::Out(wire), Socket::In(inlet)) => (wire, inlet, inlet.owner.id()),
            (Socket::In(inlet), Socket::Out(wire)) => (wire, inlet, Some(wire.node.as_str())),
            (Socket::Out(_), Socket::Out(_)) => {
                return Err("Both ends are outputs. Drop it on an input.".into());
            }
            (Socket::In(_), Socket::In(_)) => {
                return Err("Both ends are inputs. Drop it on an output.".into());
            }
        };
        if other.is_some_and(|id| self.looping.contains(id)) {
            return Err("That would make a loop: a node cannot depend on itself.".into());
        }
        let ty = graph.signatures.type_of(wire);
        let is_reroute =
            graph.signatures.of(&inlet.owner).is_some_and(|node| node.form == Form::Reroute);
        match graph.signatures.inlet(inlet) {
            Some(port) if !is_reroute && !port.accepts(ty) => Err(mismatch(port, ty)),
            _ => Ok((wire.clone(), inlet.clone())),
        }
    }
}

/// Why `port` does not take a `ty`.
pub fn mismatch(port: &Port, ty: Option<Type>) -> String {
    let advice = match (ty, port.ty) {
        (Some(Type::TEXTURE), _) => " Sample the texture first.",
        (Some(Type::Surface), _) => " Take it apart with Split Surface.",
        (_, Some(Type::Surface)) => " Put it on one with Make Surface.",
        _ => "",
    };
    format!("{} takes a {}, not a {}.{advice}", port.label, type_name(port.ty), type_name(ty))
}

/// What a wire loses on its way into `inlet`, if anything.
pub fn conversion(graph: Graph, wire: &Wire, inlet: &Inlet) -> Option<String> {
    let (ty, port) = (graph.signatures.type_of(wire)?, graph.signatures.inlet(inlet)?);
    let kept = port.ty?.components();
    let cut = ty.is_numbers() && kept < ty.components() && !port.suits(Some(ty));
    cut.then(|| format!("Takes only {}", ["x", "x and y", "x, y and z"][kept.clamp(1, 3) - 1]))
}

/// The best of `ports` for a wire of type `ty`: a free one before a taken one, and one that
/// needs no conversion before one that does.
pub fn best_input(
    ports: &[Port],
    ty: Option<Type>,
    is_free: impl Fn(&Port) -> bool,
) -> Option<&Port> {
    let components = ty.map(Type::components);
    let fitting = ports.iter().filter(|port| port.accepts(ty));
    fitting.min_by_key(|port| {
        // A color with alpha is at home on a port of three.
        let close = port.suits(ty) || (components == Some(4) && port.ty == Some(Type::VEC3));
        (!is_free(port), !close)
    })
}

/// The best output of a node for `port`.
pub fn best_output<'a>(signature: &'a Signature, port: &Port) -> Option<&'a Port> {
    let fitting = signature.outputs.iter().filter(|output| port.accepts(output.ty));
    fitting.min_by_key(|output| !port.suits(output.ty))
}

pub fn connect(material: &Material, wire: Wire, inlet: &Inlet, lifted: Option<&Inlet>) -> Change {
    let mut draft = Draft::new(material);
    if let Some(lifted) = lifted {
        draft.set(lifted, None);
    }
    draft.set(inlet, Some(Input::Wire(wire)));
    draft.finish("Connect")
}

/// Removes the wires that end at `inlets`.
pub fn cut(material: &Material, inlets: impl IntoIterator<Item = Inlet>) -> Change {
    let mut draft = Draft::new(material);
    inlets.into_iter().for_each(|inlet| draft.set(&inlet, None));
    draft.finish("Disconnect")
}

/// Removes every wire between a selected node and one that is not.
pub fn isolate(graph: Graph) -> Change {
    let selected = &graph.selection.nodes;
    let wired = Inlet::matching(graph.material, |input| matches!(input, Input::Wire(_)));
    let crossing = wired.map(|(inlet, _)| inlet).filter(|inlet| {
        let source = inlet.wire(graph.material).map(|wire| Owner::Node(wire.node.clone()));
        source.is_some_and(|source| selected.contains(&source)) != selected.contains(&inlet.owner)
    });
    cut(graph.material, crossing)
}

/// The input and the output by which a node would go into the wire that ends at `inlet`.
pub fn splice_ports<'a>(
    graph: Graph,
    signature: &'a Signature,
    inlet: &Inlet,
) -> Option<(&'a Port, &'a Port)> {
    if signature.form == Form::Reroute {
        return signature.inputs.first().zip(signature.outputs.first());
    }
    let ty = graph.signatures.type_of(inlet.wire(graph.material)?);
    best_input(&signature.inputs, ty, |_| true)
        .zip(best_output(signature, graph.signatures.inlet(inlet)?))
}

/// Leads the wire that ends at `inlet` through the node `id`, whose corner is `at`, if its ports allow.
pub fn splice(
    draft: &mut Draft,
    graph: Graph,
    (id, at): (&str, Pos2),
    signature: &Signature,
    inlet: &Inlet,
) {
    let Some((input, output)) = splice_ports(graph, signature, inlet) else { return };
    let owner = Owner::Node(id.to_owned());
    draft.set(&owner.inlet(&input.name), inlet.input(graph.material).cloned());
    draft.set(inlet, Some(Input::wire(id, &output.name)));
    if signature.form != Form::Reroute {
        make_room(draft, graph, &owner, at, inlet);
    }
}

/// Puts `inserted` after the wire's source, and moves all from the wire's end on out of its way.
fn make_room(
    draft: &mut Draft,
    graph: Graph,
    inserted: &Owner,
    mut at: Pos2,
    inlet: &Inlet,
) -> Option<()> {
    let (material, source) =
        (graph.material, Owner::Node(inlet.wire(graph.material)?.node.clone()));
    let (start, end) = (source.position(material)?.x, inlet.owner.position(material)?.x);
    if start >= end {
        return None;
    }
    if graph.signatures.of(&source)?.form != Form::Reroute {
        at.x = at.x.max(start + COLUMN);
    }
    let by = (at.x + COLUMN - end).max(0.0).round();
    for owner in Owner::all(material).filter(|owner| owner != inserted) {
        if let Some(position) =
            owner.position(material).filter(|position| by > 0.0 && position.x >= end)
        {
            draft.place(&owner, position + vec2(by, 0.0));
        }
    }
    for (id, frame) in
        material.layout.frames.iter().filter(|(_, frame)| frame.position[0] + frame.size[0] > end)
    {
        let mut frame = frame.clone();
        // A frame that holds only what moves goes with it, and one that also holds the rest grows.
        if frame.position[0] > end - NODE_WIDTH / 2.0 {
            frame.position[0] += by
        } else {
            frame.size[0] += by
        }
        draft.set_frame(id, Some(frame));
    }
    draft.place(inserted, at);
    Some(())
}
