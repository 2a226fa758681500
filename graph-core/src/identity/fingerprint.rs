//! Tells what an edit changed for a picture: its program, only its values, or nothing.
//!
//! A node's fingerprint covers the node and everything that feeds it, and no more. So an edit
//! leaves alone the pictures that do not depend on it, and undoing one gives the earlier
//! fingerprints again.
//!
//! Subgraphs are inlined first, as the compiler does, so a node inside one has a fingerprint under
//! its path. What other files hold changes only with the library, which has its own key.

use std::hash::{DefaultHasher, Hash, Hasher};

use fragment_lib::{InputPort, PortDefault, Type, Widget};
use rustc_hash::FxHashMap;

use crate::check::check_types;
use crate::expand::expand;
use crate::{
    Checked, Input, Inputs, Inspect, Interface, Library, Literal, Material, Node, Output,
    ParameterValue, Severity,
};

/// The hashes of a node and of everything that feeds it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Fingerprint {
    /// While this is equal, one live program serves.
    pub structure: u64,
    /// What that program reads from uniforms and samplers.
    pub values: u64,
}

/// The fingerprint of a material, and of each of its nodes.
pub struct Fingerprints {
    whole: Fingerprint,
    nodes: FxHashMap<String, Fingerprint>,
}

impl Fingerprints {
    /// Hashes every node. It compiles nothing.
    pub fn new(material: &Material, library: &Library) -> Self {
        // Types and errors are structure, and can follow from a value: its width, for one.
        let Checked { diagnostics, types, .. } = check_types(material, library);
        let mut errors: FxHashMap<Option<&str>, Vec<&str>> = FxHashMap::default();
        for error in diagnostics.iter().filter(|found| found.severity == Severity::Error) {
            errors.entry(error.place.node()).or_default().push(&error.message);
        }

        let expanded = expand(material, library);
        let material = &*expanded.material;
        let mut fingerprints = Self { whole: Fingerprint::default(), nodes: FxHashMap::default() };
        let mut stack: Vec<(&str, bool)> =
            material.nodes.keys().map(|id| (id.as_str(), false)).collect();
        while let Some((id, sources_done)) = stack.pop() {
            let Some(node) = material.nodes.get(id) else { continue };
            if sources_done {
                let mut digest = Digest::default();
                // The name of a subgraph has no effect.
                let kind = Some(&node.kind).filter(|kind| !kind.starts_with(Node::SUBGRAPH));
                (id, kind, node.pin, node.bypass, types.get(id), errors.get(&Some(id)))
                    .hash(&mut digest.structure);
                if let Some(pass_through) = expanded.pass_through(id) {
                    // Either pass-through node of a group reports its problems under the other's
                    // id.
                    let other =
                        id.strip_suffix('/').map_or_else(|| format!("{id}/"), str::to_owned);
                    errors.get(&Some(other.as_str())).hash(&mut digest.structure);
                    digest.pass_through(pass_through, &node.inputs);
                }
                if node.kind == Node::MAKE_SURFACE {
                    digest.displaced_parts(&node.inputs);
                }
                let fragment = library.node(&node.kind);
                let function = fragment
                    .zip(types.get(id))
                    .and_then(|(fragment, types)| fragment.function(types).ok());
                for port in function.into_iter().flat_map(|function| function.inputs()) {
                    digest.fixed_literal(port, node.inputs.get(&port.name));
                }
                digest.inputs(&node.inputs, material, &fingerprints.nodes);
                fingerprints.nodes.insert(id.to_owned(), digest.finish());
            } else if !fingerprints.nodes.contains_key(id) {
                // The placeholder stops the walk from following a cycle for ever.
                fingerprints.nodes.insert(id.to_owned(), Fingerprint::default());
                stack.push((id, true));
                stack.extend(node.inputs.wires().map(|(_, wire)| (wire.node.as_str(), false)));
            }
        }

        let (settings, mut digest) = (&material.settings, Digest::default());
        (settings.shading, settings.blend, settings.double_sided, errors.get(&None))
            .hash(&mut digest.structure);
        settings.alpha_cutoff.to_bits().hash(&mut digest.values);
        digest.displaced_parts(&material.outputs);
        digest.inputs(&material.outputs, material, &fingerprints.nodes);
        Self { whole: digest.finish(), ..fingerprints }
    }

    /// Of the outputs and settings.
    pub fn whole(&self) -> Fingerprint {
        self.whole
    }

    /// Of the node with this path.
    pub fn node(&self, id: &str) -> Option<Fingerprint> {
        self.nodes.get(id).copied()
    }

    /// Of one value on the mesh, which the material still moves.
    pub fn on_mesh(&self, value: &Inspect) -> Fingerprint {
        let mut digest = Digest::default();
        digest.add(self.whole);
        if let Inspect::Node(wire) = value {
            digest.add(self.node(&wire.node).unwrap_or_default());
        }
        digest.finish()
    }
}

#[derive(Default)]
struct Digest {
    structure: DefaultHasher,
    values: DefaultHasher,
}

impl Digest {
    fn add(&mut self, fingerprint: Fingerprint) {
        fingerprint.structure.hash(&mut self.structure);
        fingerprint.values.hash(&mut self.values);
    }

    fn inputs(
        &mut self,
        inputs: &Inputs,
        material: &Material,
        nodes: &FxHashMap<String, Fingerprint>,
    ) {
        for (port, input) in inputs.iter() {
            // A port has a slot whether it holds a literal or its default.
            if let Input::Literal(literal) = input {
                port.hash(&mut self.values);
                literal.hash(&mut self.values);
                continue;
            }
            (port, std::mem::discriminant(input)).hash(&mut self.structure);
            match input {
                Input::Wire(wire) => {
                    wire.hash(&mut self.structure);
                    self.add(nodes.get(&wire.node).copied().unwrap_or_default());
                }
                Input::Parameter(name) => {
                    name.hash(&mut self.structure);
                    if let Some(parameter) = material.parameters.get(name) {
                        self.parameter(&parameter.value);
                    }
                }
                Input::Texture(texture) => texture.hash(&mut self.structure),
                Input::Unread(json) => json.0.to_string().hash(&mut self.structure),
                Input::Literal(_) => {}
            }
        }
    }

    /// A literal changes the program where it replaces an implied wire or an image.
    fn fixed_literal(&mut self, port: &InputPort, input: Option<&Input>) {
        let Some(Input::Literal(literal)) = input else { return };
        let gives_alpha = port.widget == Widget::Color
            && matches!(literal, Literal::Vector(numbers) if numbers.len() == 4);
        if gives_alpha || !matches!(port.default, PortDefault::Value(_)) {
            port.name.hash(&mut self.structure);
        }
        if matches!(port.ty, Type::Texture(_)) {
            literal.hash(&mut self.structure);
        }
    }

    /// The ports of a subgraph are structure, and their defaults are values.
    fn pass_through(&mut self, pass_through: &Interface, inputs: &Inputs) {
        for port in &pass_through.inputs {
            (&port.name, port.ty).hash(&mut self.structure);
            self.fixed_literal(port, inputs.get(&port.name));
            if let (None, PortDefault::Value(value)) = (inputs.get(&port.name), &port.default) {
                value.hash(&mut self.values);
            }
        }
        pass_through
            .outputs
            .iter()
            .for_each(|port| (&port.name, port.ty).hash(&mut self.structure));
    }

    /// When `surface` is wired, setting another input changes the program, since it replaces an
    /// inherited part.
    fn displaced_parts(&mut self, inputs: &Inputs) {
        if inputs.get(Output::SURFACE).is_some() {
            inputs.iter().for_each(|(port, _)| port.hash(&mut self.structure));
        }
    }

    fn parameter(&mut self, value: &ParameterValue) {
        value.type_name().hash(&mut self.structure);
        match value {
            ParameterValue::Switch(on) => on.hash(&mut self.structure),
            ParameterValue::Texture(texture) => texture.hash(&mut self.values),
            other => other.literal().iter().for_each(|literal| literal.hash(&mut self.values)),
        }
    }

    fn finish(self) -> Fingerprint {
        Fingerprint { structure: self.structure.finish(), values: self.values.finish() }
    }
}
