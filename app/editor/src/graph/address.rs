//! References to the nodes and ports of a graph, and the selection.

use std::collections::BTreeSet;
use std::fmt;

use graph_core::{Edit, Input, Inputs, Material, Wire};

/// A node on the canvas: one of the graph's nodes, or its output node.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NodeRef {
    Node(String),
    /// The node that holds the material's outputs.
    Output,
}

/// An input port.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Inlet {
    pub owner: NodeRef,
    pub port: String,
}

/// Either end of a wire.
#[derive(Clone, Debug, PartialEq)]
pub enum Socket {
    In(Inlet),
    Out(Wire),
}

/// What is selected on the canvas.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub nodes: BTreeSet<NodeRef>,
    pub frames: BTreeSet<String>,
}

impl NodeRef {
    /// Every node of `material`, and then its output.
    pub fn all(material: &Material) -> impl Iterator<Item = Self> {
        material.nodes.keys().cloned().map(Self::Node).chain([Self::Output])
    }

    pub fn id(&self) -> Option<&str> {
        match self {
            Self::Node(id) => Some(id),
            Self::Output => None,
        }
    }

    pub fn inputs<'a>(&self, material: &'a Material) -> Option<&'a Inputs> {
        match self {
            Self::Node(id) => material.nodes.get(id).map(|node| &node.inputs),
            Self::Output => Some(&material.outputs),
        }
    }

    pub fn position(&self, material: &Material) -> Option<egui::Pos2> {
        match self {
            Self::Node(id) => material.layout.nodes.get(id).map(Into::into),
            Self::Output => material.layout.output.map(Into::into),
        }
    }

    /// The edit that puts it at `at`, in whole units, or removes its position.
    pub fn move_to(&self, at: Option<egui::Pos2>) -> Edit {
        // Adding zero turns a negative zero into zero.
        let at = at.map(|at| (at.round() + egui::Vec2::ZERO).into());
        match self {
            Self::Node(id) => Edit::Position(id.clone(), at),
            Self::Output => Edit::OutputPosition(at),
        }
    }

    pub fn inlet(&self, port: &str) -> Inlet {
        Inlet { owner: self.clone(), port: port.to_owned() }
    }
}

impl Inlet {
    /// Every input of `material` that is set.
    pub fn all(material: &Material) -> impl Iterator<Item = (Option<&str>, &str, &Input)> {
        let nodes = material.nodes.iter().map(|(id, node)| (Some(id.as_str()), &node.inputs));
        nodes
            .chain([(None, &material.outputs)])
            .flat_map(|(id, inputs)| inputs.iter().map(move |(port, input)| (id, port, input)))
    }

    /// The inputs of `material` that `wanted` accepts.
    pub fn matching(
        material: &Material,
        wanted: impl Fn(&Input) -> bool,
    ) -> impl Iterator<Item = (Self, &Input)> {
        Self::all(material).filter(move |(.., input)| wanted(input)).map(|(id, port, input)| {
            (id.map_or(NodeRef::Output, |id| NodeRef::Node(id.to_owned())).inlet(port), input)
        })
    }

    pub fn input<'a>(&self, material: &'a Material) -> Option<&'a Input> {
        self.owner.inputs(material)?.get(&self.port)
    }

    /// What feeds it, and then the inputs that it keeps for when that is disconnected.
    pub fn with_kept<'a>(&self, material: &'a Material) -> Vec<&'a Input> {
        self.owner.inputs(material).map_or(Vec::new(), |it| it.with_kept(&self.port).collect())
    }

    /// The value or the image that it has, or keeps while a wire or a parameter feeds it.
    pub fn own_value<'a>(&self, material: &'a Material) -> Option<&'a Input> {
        self.with_kept(material)
            .pop()
            .filter(|it| !matches!(it, Input::Wire(_) | Input::Parameter(_)))
    }

    /// The start of the wire that ends here.
    pub fn wire<'a>(&self, material: &'a Material) -> Option<&'a Wire> {
        match self.input(material)? {
            Input::Wire(wire) => Some(wire),
            _ => None,
        }
    }
}

impl Selection {
    pub fn of(nodes: impl IntoIterator<Item = NodeRef>) -> Self {
        Self { nodes: nodes.into_iter().collect(), frames: BTreeSet::new() }
    }

    pub fn of_frame(id: String) -> Self {
        Self { nodes: BTreeSet::new(), frames: [id].into() }
    }

    pub fn len(&self) -> usize {
        self.nodes.len() + self.frames.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The ids of the selected nodes, without the output.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter_map(NodeRef::id)
    }

    /// The node, if it is all that is selected.
    pub fn only_node(&self) -> Option<&NodeRef> {
        self.nodes.first().filter(|_| self.len() == 1)
    }

    /// The frame, if it is all that is selected.
    pub fn only_frame(&self) -> Option<&str> {
        self.frames.first().filter(|_| self.len() == 1).map(String::as_str)
    }

    /// Drops what `material` no longer has.
    pub fn prune(&mut self, material: &Material) {
        self.nodes.retain(|owner| owner.inputs(material).is_some());
        self.frames.retain(|id| material.layout.frames.contains_key(id));
    }
}

impl fmt::Display for NodeRef {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.id().unwrap_or("material"))
    }
}

impl fmt::Display for Inlet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.owner, self.port)
    }
}
