//! The ports of each node as the editor shows them: at their resolved types,
//! and with a stand-in for every port that the file names and the library lacks.

use std::collections::HashMap;
use std::sync::Arc;

use fragment_lib::{Fragment, Function, PortDefault, Widget};
use graph_core::{Input, Library, Material, Node, Output, Texture, Type, Value, Wire, check};

use super::{Inlet, Owner};
use crate::editor::theme;

/// What kind of thing a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Call,
    Reroute,
    /// Its fragment is missing or broken.
    Placeholder,
    Output,
}

/// A node's name and ports. Nodes of one kind and type share one.
#[derive(Clone, Debug)]
pub struct Signature {
    pub form: Form,
    pub title: String,
    pub category: String,
    pub doc: String,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
}

/// An input or an output.
#[derive(Clone, Debug)]
pub struct Port {
    pub name: String,
    pub label: String,
    pub doc: String,
    /// Unknown for a port that the library does not have.
    pub ty: Option<Type>,
    /// The types that it can take on, if it is generic.
    pub generic: Vec<Type>,
    pub unset: Unset,
    pub range: Option<(f64, f64)>,
    pub widget: Widget,
}

/// What an input gets when the material gives it nothing.
#[derive(Clone, Debug)]
pub enum Unset {
    Value(Value),
    Texture(Texture),
    /// An implied wire from the node with this title.
    Implied(String),
    Nothing,
}

impl Port {
    pub fn new(name: &str, ty: Option<Type>) -> Self {
        Self {
            name: name.to_owned(),
            label: theme::label(name),
            doc: String::new(),
            ty,
            generic: Vec::new(),
            unset: Unset::Nothing,
            range: None,
            widget: Widget::Plain,
        }
    }

    /// Whether a wire of type `ty` may end here. What is unknown is given the benefit of the doubt.
    pub fn accepts(&self, ty: Option<Type>) -> bool {
        let (Some(ty), Some(own)) = (ty, self.ty) else {
            return true;
        };
        ty.converts_to(own) || self.generic.iter().any(|&other| ty.converts_to(other))
    }

    /// Whether it takes `ty` with no conversion.
    pub fn suits(&self, ty: Option<Type>) -> bool {
        self.ty == ty || ty.is_some_and(|ty| self.generic.contains(&ty))
    }
}

impl Signature {
    /// The signature of a new node of this kind.
    pub fn of_kind(kind: &str, library: &Library) -> Self {
        Self::of_node(kind, Some(&[]), library)
    }

    fn of_node(kind: &str, types: Option<&[Type]>, library: &Library) -> Self {
        if kind == Node::REROUTE {
            return Self::reroute(types.and_then(|types| types.first().copied()));
        }
        // A wrong `types` key leaves the ports known, and the inspector can then mend it.
        let call = library.node(kind).and_then(|fragment| {
            Some(Self::call(fragment, fragment.function(types.unwrap_or_default()).ok()?, library))
        });
        call.unwrap_or_else(|| {
            let doc = "Its fragment is missing or broken. Its values and wires are kept.";
            Self { outputs: Vec::new(), ..Self::new(Form::Placeholder, kind, "missing", doc) }
        })
    }

    fn new(form: Form, title: &str, category: &str, doc: &str) -> Self {
        let (title, category, doc) = (title.to_owned(), category.to_owned(), doc.to_owned());
        Self { form, title, category, doc, inputs: Vec::new(), outputs: Vec::new() }
    }

    fn call(fragment: &Fragment, function: &Function, library: &Library) -> Self {
        let inputs = function.inputs().iter().map(|port| {
            let generic =
                fragment.generics().iter().find(|generic| generic.ports.contains(&port.name));
            let unset = match &port.default {
                PortDefault::Node(id) => {
                    Unset::Implied(library.node(id).map_or(id.as_str(), Fragment::title).to_owned())
                }
                PortDefault::Value(_) if port.ty == Type::TEXTURE => {
                    Unset::Texture(Texture::for_port(port))
                }
                PortDefault::Value(value) => Unset::Value(value.clone()),
            };
            Port {
                doc: port.doc.clone(),
                generic: generic.map(|generic| generic.types.clone()).unwrap_or_default(),
                unset,
                range: port.range,
                widget: port.widget.clone(),
                ..Port::new(&port.name, Some(port.ty))
            }
        });
        let outputs = (function.outputs().iter())
            .map(|port| Port { doc: port.doc.clone(), ..Port::new(&port.name, Some(port.ty)) });
        Self {
            inputs: inputs.collect(),
            outputs: outputs.collect(),
            ..Self::new(Form::Call, fragment.title(), fragment.category(), fragment.doc())
        }
    }

    fn reroute(ty: Option<Type>) -> Self {
        let generic = [Type::FLOAT, Type::VEC2, Type::VEC3, Type::VEC4, Type::TEXTURE].to_vec();
        Self {
            inputs: vec![Port { generic, ..Port::new(Node::REROUTE_PORT, ty) }],
            outputs: vec![Port::new("out", ty)],
            ..Self::new(
                Form::Reroute,
                "Reroute",
                "graph",
                "Passes a wire on, to keep the graph tidy.",
            )
        }
    }

    fn output() -> Self {
        let inputs = Output::ALL.iter().map(|output| Port {
            doc: output.doc.to_owned(),
            unset: Unset::Value(output.default_value()),
            range: output.range,
            widget: if output.is_color { Widget::Color } else { Widget::Plain },
            ..Port::new(output.name, Some(output.ty()))
        });
        let doc = "What the surface looks like. Only what is wired to it counts.";
        Self { inputs: inputs.collect(), ..Self::new(Form::Output, "Material", "output", doc) }
    }

    pub fn input(&self, name: &str) -> Option<&Port> {
        self.inputs.iter().find(|port| port.name == name)
    }

    pub fn output_named(&self, name: &str) -> Option<&Port> {
        self.outputs.iter().find(|port| port.name == name)
    }
}

/// The signature of every node of a material.
pub struct Signatures {
    nodes: HashMap<String, Arc<Signature>>,
    output: Arc<Signature>,
}

impl Signatures {
    pub fn new(material: &Material, library: &Library) -> Self {
        let types = check(material, library).types;
        let mut shared = HashMap::new();
        let nodes = material.nodes.iter().map(|(id, node)| {
            let types = types.get(id).map(Vec::as_slice);
            let make = || Arc::new(Signature::of_node(&node.kind, types, library));
            (id.clone(), shared.entry((&node.kind, types)).or_insert_with(make).clone())
        });
        let mut all = Self { nodes: nodes.collect(), output: Arc::new(Signature::output()) };
        for (id, port, input) in Inlet::all(material) {
            let own = id.map_or(Some(&mut all.output), |id| all.nodes.get_mut(id));
            if let Some(own) = own.filter(|own| own.input(port).is_none()) {
                Arc::make_mut(own).inputs.push(Port::new(port, None));
            }
            if let Input::Wire(wire) = input
                && let Some(source) = all.nodes.get_mut(&wire.node)
                && source.output_named(&wire.port).is_none()
            {
                Arc::make_mut(source).outputs.push(Port::new(&wire.port, None));
            }
        }
        all
    }

    pub fn of(&self, owner: &Owner) -> Option<&Arc<Signature>> {
        owner.id().map_or(Some(&self.output), |id| self.nodes.get(id))
    }

    pub fn of_node(&self, id: &str) -> Option<&Arc<Signature>> {
        self.nodes.get(id)
    }

    pub fn inlet(&self, inlet: &Inlet) -> Option<&Port> {
        self.of(&inlet.owner)?.input(&inlet.port)
    }

    /// The type that an output gives.
    pub fn type_of(&self, wire: &Wire) -> Option<Type> {
        self.nodes.get(&wire.node)?.output_named(&wire.port)?.ty
    }
}

/// A type in an artist's words.
pub fn type_name(ty: Option<Type>) -> String {
    match ty {
        None => "unknown type".to_owned(),
        Some(Type::FLOAT) => "number".to_owned(),
        Some(Type::INT) => "whole number".to_owned(),
        Some(Type::BOOL) => "on or off".to_owned(),
        Some(Type::TEXTURE) => "texture".to_owned(),
        Some(ty @ (Type::VEC2 | Type::VEC3 | Type::VEC4)) => {
            format!("vector of {}", ty.components())
        }
        Some(Type::Matrix(columns, rows)) => format!("{columns}×{rows} matrix"),
        Some(Type::Array(_, length)) => format!("table of {length}"),
        Some(ty) => ty.to_string(),
    }
}
