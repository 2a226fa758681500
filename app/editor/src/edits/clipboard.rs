//! Copy, paste and duplicate. The clipboard holds the selection as the JSON of a material.

use std::collections::{BTreeMap, HashSet};

use egui::{Pos2, Rect, Vec2};
use graph_core::{Diagnostics, Input, Material, Node, Parameter, ParameterValue};

use super::{Draft, parameters, subgraphs};
use crate::graph::{Change, GraphView, NodeRef, Selection};
use crate::layout;

/// The parts of `material` in `selection`, with the parameters that they read.
pub(super) fn excerpt(material: &Material, selection: &Selection) -> Material {
    let mut part = Material::default();
    for (id, node) in selection.ids().filter_map(|id| material.nodes.get_key_value(id)) {
        for input in node.inputs.iter().flat_map(|(port, _)| node.inputs.with_kept(port)) {
            if let Input::Parameter(name) = input {
                part.parameters.extend(
                    material.parameters.get(name).map(|found| (name.clone(), found.clone())),
                );
            }
        }
        part.nodes.insert(id.clone(), node.clone());
        part.layout.nodes.extend(material.layout.nodes.get(id).map(|&at| (id.clone(), at)));
        part.layout.thumbnails.extend(material.layout.thumbnails.get(id).cloned());
    }
    let frames = selection
        .frames
        .iter()
        .filter_map(|id| Some((id.clone(), material.layout.frames.get(id)?.clone())));
    part.layout.frames.extend(frames);
    part
}

/// Disconnects the wires that come from outside `part`. A subgraph input with no value is treated
/// as such a wire, since a material cannot have one.
fn drop_outside_wires(part: &mut Material) {
    let ids: HashSet<_> = part.nodes.keys().cloned().collect();
    let is_port =
        |_: &String, parameter: &mut Parameter| matches!(parameter.value, ParameterValue::Port(_));
    let ports: BTreeMap<_, _> = part.parameters.extract_if(.., is_port).collect();
    for node in part.nodes.values_mut() {
        let is_inside = |input: &&Input| match input {
            Input::Wire(wire) => ids.contains(&wire.node),
            Input::Parameter(name) => !ports.contains_key(name),
            _ => true,
        };
        let before = node.inputs.clone();
        for (port, _) in before.iter() {
            node.inputs.set_with_kept(port, before.with_kept(port).filter(is_inside).cloned());
        }
    }
}

/// `selection` as JSON, with the subgraphs that it uses. Files get absolute paths,
/// so that any window can find them.
pub fn copy(graph: GraphView, selection: &Selection) -> String {
    let mut part = excerpt(graph.material, selection);
    drop_outside_wires(&mut part);
    subgraphs::pack(&mut part, graph.table());
    let bodies = part.subgraphs.values_mut().flat_map(|subgraph| subgraph.body.nodes.values_mut());
    for node in part.nodes.values_mut().chain(bodies) {
        if let Some(path) = node.kind.strip_prefix(Node::MATERIAL) {
            node.kind = format!(
                "{}{}",
                Node::MATERIAL,
                graph.folder.join(path).to_string_lossy().replace('\\', "/")
            );
        }
    }
    for path in part.textures_mut().filter_map(|texture| texture.path.as_mut()) {
        *path = graph.folder.join(&*path).to_string_lossy().replace('\\', "/");
    }
    part.to_json()
}

/// Adds the nodes of a material's text, with their top left corner at `at`.
pub fn paste(graph: GraphView, text: &str, at: Pos2) -> Result<Change, Diagnostics> {
    let mut part = Material::from_json(text)?;
    drop_outside_wires(&mut part);
    part.relocate(graph.folder, graph.folder);
    layout::place_all(&mut part, graph.library);
    let nodes = part.nodes.keys().filter_map(|id| part.layout.nodes.get(id));
    let corners = nodes.chain(part.layout.frames.values().map(|frame| &frame.position));
    let bounds = Rect::from_points(&corners.map(Pos2::from).collect::<Vec<_>>());
    Ok(insert(graph, part, at - bounds.min, "Paste"))
}

/// Adds a copy of `selection` beside it, fed by the same wires.
pub fn duplicate(graph: GraphView, selection: &Selection) -> Change {
    insert(graph, excerpt(graph.material, selection), Vec2::splat(36.0), "Duplicate")
}

fn insert(graph: GraphView, mut part: Material, offset: Vec2, label: &str) -> Change {
    let material = graph.material;
    let mut draft = Draft::new(material);
    subgraphs::unpack(&mut part, graph.root, &mut draft);
    let mut names = BTreeMap::new();
    for (name, parameter) in &part.parameters {
        // An existing parameter with the same name and type is reused, unless it holds another
        // image.
        let same = material.parameter_name(name).filter(|own| {
            match (&material.parameters[*own].value, &parameter.value) {
                (ParameterValue::Texture(own), ParameterValue::Texture(other)) => {
                    own.path == other.path
                }
                (own, other) => own.type_name() == other.type_name(),
            }
        });
        let new = same.map_or_else(|| draft.add_parameter(name, parameter.clone()), str::to_owned);
        names.insert(name.as_str(), new);
    }
    let (ids, selection) = add_nodes(&mut draft, &part, offset);
    for (inlet, name) in parameters::all_uses(&part) {
        if let (Some(id), Some(new)) = (inlet.owner.id(), names.get(name)) {
            let inlet = NodeRef::Node(ids[id].clone()).inlet(&inlet.port);
            draft.replace_parameter(&inlet, Some(Input::Parameter(new.clone())));
        }
    }
    draft.finish(label).selecting(selection)
}

/// Adds the nodes and frames of `part` with the wires between them. Returns each node's new id,
/// and all that was added.
pub(super) fn add_nodes(
    draft: &mut Draft,
    part: &Material,
    offset: Vec2,
) -> (BTreeMap<String, String>, Selection) {
    let mut ids = BTreeMap::new();
    for (id, node) in &part.nodes {
        let at = part.layout.nodes.get(id).map_or(Pos2::ZERO, Pos2::from);
        let new = draft.add_node(id, node.clone(), at + offset);
        draft.show_thumbnail(&new, part.layout.thumbnails.contains(id));
        ids.insert(id.clone(), new);
    }
    for (node, id) in part.nodes.values().zip(ids.values()) {
        for (port, wire) in node.inputs.wires() {
            if let Some(source) = ids.get(&wire.node) {
                draft.set(
                    &NodeRef::Node(id.clone()).inlet(port),
                    Some(Input::wire(source, &wire.port)),
                );
            }
        }
    }
    let mut selection = Selection::of(ids.values().cloned().map(NodeRef::Node));
    for mut frame in part.layout.frames.values().cloned() {
        frame.position = (Pos2::from(frame.position) + offset).round().into();
        selection.frames.insert(draft.add_frame(frame));
    }
    (ids, selection)
}
