//! The compiler's first phase: finds each node's function, orders the nodes and checks the types.
//!
//! It never fails. A node with an error is marked, and spoils only what depends on it.

mod advice;
mod defaults;
mod order;
mod typing;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use fragment_lib::{Fragment, Function, InputPort};
use rustc_hash::FxHashMap;

pub(crate) use defaults::default_feed;

use crate::expand::{Expanded, expand};
use crate::{
    Diagnostic, Diagnostics, Interface, Library, Material, Node, Output, ParameterValue, Place,
    Scalar, Texture, Type, Value,
};

/// A material with its names looked up and its types chosen.
pub(crate) struct Graph<'a> {
    /// In order of id.
    pub nodes: Vec<TypedNode<'a>>,
    pub by_id: FxHashMap<&'a str, usize>,
    /// Each node after those that feed it, cycles aside.
    pub order: Vec<usize>,
    feeds: Vec<Feed<'a>>,
    /// One for each of [`Output::ALL`](crate::Output::ALL).
    pub outputs: Vec<Feed<'a>>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) struct TypedNode<'a> {
    pub id: &'a str,
    pub node: &'a Node,
    pub body: Body<'a>,
    /// Whether its values come from another file than the material's.
    pub is_foreign: bool,
    feeds: Range<usize>,
    /// Its errors, as a range of the graph's diagnostics.
    pub faults: Range<usize>,
}

#[derive(Clone, Copy)]
pub(crate) enum Body<'a> {
    Call(&'a Fragment, &'a Function),
    Reroute(Type),
    /// It passes its inputs on to its outputs, a surface counting as all its parts: the border of a
    /// subgraph, or a node that makes or splits a surface.
    Relay(&'a Interface),
    /// Its ports are not known.
    Unknown,
}

/// What a port gets. Only a literal has been converted to the port's type.
#[derive(Clone)]
pub(crate) enum Feed<'a> {
    Literal(Value),
    /// `output` counts values, of which a surface has one for each of its parts.
    Wire {
        node: usize,
        output: usize,
    },
    Parameter(&'a str, &'a ParameterValue),
    Texture(Box<Cow<'a, Texture>>),
    /// The first output of a library node at its defaults.
    Implied(&'a Fragment, &'a Function),
    /// The graph's diagnostics hold the cause.
    Fault,
}

impl<'a> Graph<'a> {
    /// What feeds each input port of a node.
    pub fn feeds(&self, node: &TypedNode) -> &[Feed<'a>] {
        &self.feeds[node.feeds.clone()]
    }
}

/// A type as an artist knows it.
fn plain(ty: Type) -> String {
    match ty {
        Type::TEXTURE => "a texture".to_owned(),
        Type::Scalar(Scalar::Float) => "a number (`f32`)".to_owned(),
        _ => format!("a `{ty}`"),
    }
}

/// How many values of a chain a port of this type takes.
pub(crate) fn span(ty: Type) -> usize {
    if ty == Type::Surface { Output::ALL.len() } else { 1 }
}

impl<'a> Body<'a> {
    /// The first value and the type of an output.
    pub fn output(&self, name: &str) -> Option<(usize, Type)> {
        let before =
            self.outputs().take_while(|(other, _)| *other != name).map(|(_, ty)| span(ty)).sum();
        self.outputs().find(|(other, _)| *other == name).map(|(_, ty)| (before, ty))
    }

    pub fn outputs(&self) -> impl Iterator<Item = (&'a str, Type)> + use<'a> {
        let (ports, reroute) = match *self {
            Self::Call(_, function) => (function.outputs(), None),
            Self::Relay(interface) => (&interface.outputs[..], None),
            Self::Reroute(ty) => (&[][..], Some(("out", ty))),
            Self::Unknown => (&[][..], None),
        };
        ports.iter().map(|port| (port.name.as_str(), port.ty)).chain(reroute)
    }

    /// A reroute's one input is not among them.
    pub fn inputs(&self) -> &'a [InputPort] {
        match *self {
            Self::Call(_, function) => function.inputs(),
            Self::Relay(interface) => &interface.inputs,
            Self::Reroute(_) | Self::Unknown => &[],
        }
    }
}

pub(crate) fn resolve<'a>(expanded: &'a Expanded, library: &'a Library) -> Graph<'a> {
    let untyped = |(id, node): (&'a String, &'a Node)| TypedNode {
        id,
        node,
        body: Body::Unknown,
        is_foreign: expanded.foreign.contains(id),
        feeds: 0..0,
        faults: 0..0,
    };
    let nodes: Vec<_> = expanded.material.nodes.iter().map(untyped).collect();
    let by_id = nodes.iter().enumerate().map(|(at, node)| (node.id, at)).collect();
    let sorted = order::sort(&nodes, &by_id);
    let feeds = Vec::with_capacity(nodes.len() * 3);
    let graph = Graph {
        nodes,
        by_id,
        order: Vec::new(),
        feeds,
        outputs: Vec::new(),
        diagnostics: Vec::new(),
    };
    typing::assign(graph, sorted, expanded, library)
}

/// What [`check`] found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Checked {
    /// Every problem, also in nodes that feed nothing.
    pub diagnostics: Diagnostics,
    /// For each node whose kind is known, the types of its generics, to be given to
    /// [`Fragment::function`]. For a reroute, the one type that it carries. A node inside
    /// a subgraph has its path for an id, such as `group/inner`.
    pub types: BTreeMap<String, Vec<Type>>,
}

impl crate::Subgraph {
    /// The problems inside a subgraph file, found by making it the node `subgraph` of a material.
    #[doc(hidden)]
    pub fn check(mut self, library: &Library) -> Diagnostics {
        let subgraphs = std::mem::take(&mut self.body.subgraphs);
        let mut material = Material { subgraphs, ..Material::default() };
        material.subgraphs.insert(String::new(), self);
        material.nodes.insert("subgraph".to_owned(), Node::new(Node::SUBGRAPH));
        let mut problems = check(&material, library).diagnostics;
        for Diagnostic { place, message, .. } in &mut problems.0 {
            *message = message.replace("`subgraph/", "`");
            *place = match std::mem::replace(place, Place::File) {
                Place::Port(node, port) if node == "subgraph/" => Place::Output(port),
                Place::Port(node, port) => Place::Port(node.replacen("subgraph/", "", 1), port),
                Place::Node(node) => Place::Node(node.replacen("subgraph/", "", 1)),
                Place::Key(key) if key == "subgraphs." => Place::File,
                other => other,
            };
        }
        problems
    }
}

/// Checks a material's names, wires and types. What can go wrong only in one pass, such as a
/// derivative that feeds the vertex offset, is found by [`compile`](crate::compile).
pub fn check(material: &Material, library: &Library) -> Checked {
    let expanded = expand(material, library);
    let graph = resolve(&expanded, library);
    let types = graph.nodes.iter().filter(|node| !node.id.ends_with('/')).filter_map(|node| {
        let types = match node.body {
            Body::Call(_, function) => function.generic_types().to_vec(),
            Body::Reroute(ty) => vec![ty],
            Body::Relay(_) => Vec::new(),
            Body::Unknown => return None,
        };
        Some((node.id.to_owned(), types))
    });
    let types = types.collect();
    let advice = advice::data_marked_srgb(&graph);
    let mut diagnostics = graph.diagnostics;
    let reported: Vec<_> = diagnostics.iter().filter_map(|d| d.fragment.as_deref()).collect();
    let unused = library.problems().into_iter().filter(|problem| !reported.contains(&problem));
    let unused: Vec<_> = unused
        .map(|problem| Diagnostic::warning(Place::File, "in the library").caused_by(&problem))
        .collect();
    diagnostics.extend(unused.into_iter().chain(advice));
    diagnostics.extend(material.unknown_keys());
    Checked { diagnostics: Diagnostics(diagnostics), types }
}
