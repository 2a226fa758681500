//! The compiler's first phase: finds each node's function, orders the nodes and checks the types.
//!
//! It never fails. A node with an error is marked, and spoils only what depends on it.

mod order;
mod typing;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use fragment_lib::{Fragment, Function};
use rustc_hash::FxHashMap;

pub(crate) use typing::default_feed;

use crate::{
    Diagnostic, Diagnostics, Library, Material, Node, ParameterValue, Place, Texture, Type, Value,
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
    feeds: Range<usize>,
    /// Its errors, as a range of the graph's diagnostics.
    pub faults: Range<usize>,
}

#[derive(Clone, Copy)]
pub(crate) enum Body<'a> {
    Call(&'a Fragment, &'a Function),
    Reroute(Type),
    /// Its ports are not known.
    Unknown,
}

/// What a port gets. Only a literal has been converted to the port's type.
#[derive(Clone)]
pub(crate) enum Feed<'a> {
    Literal(Value),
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

impl Body<'_> {
    /// The index and type of an output.
    pub fn output(&self, name: &str) -> Option<(usize, Type)> {
        self.outputs()
            .enumerate()
            .find(|(_, output)| output.0 == name)
            .map(|(at, (_, ty))| (at, ty))
    }

    pub fn outputs(&self) -> impl Iterator<Item = (&str, Type)> {
        let (ports, reroute) = match *self {
            Self::Call(_, function) => (function.outputs(), None),
            Self::Reroute(ty) => (&[][..], Some(("out", ty))),
            Self::Unknown => (&[][..], None),
        };
        ports.iter().map(|port| (port.name.as_str(), port.ty)).chain(reroute)
    }
}

pub(crate) fn resolve<'a>(material: &'a Material, library: &'a Library) -> Graph<'a> {
    let untyped = |(id, node): (&'a String, &'a Node)| TypedNode {
        id,
        node,
        body: Body::Unknown,
        feeds: 0..0,
        faults: 0..0,
    };
    let nodes: Vec<_> = material.nodes.iter().map(untyped).collect();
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
    typing::assign(graph, sorted, material, library)
}

/// What [`check`] found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Checked {
    /// Every problem, also in nodes that feed nothing.
    pub diagnostics: Diagnostics,
    /// For each node whose kind is known, the types of its generics, to be given to
    /// [`Fragment::function`]. For a reroute, the one type that it carries.
    pub types: BTreeMap<String, Vec<Type>>,
}

/// Checks a material's names, wires and types. What can go wrong only in one pass, such as a
/// derivative that feeds the vertex offset, is found by [`compile`](crate::compile).
pub fn check(material: &Material, library: &Library) -> Checked {
    let graph = resolve(material, library);
    let types = graph.nodes.iter().filter_map(|node| {
        let types = match node.body {
            Body::Call(_, function) => function.generic_types().to_vec(),
            Body::Reroute(ty) => vec![ty],
            Body::Unknown => return None,
        };
        Some((node.id.to_owned(), types))
    });
    let types = types.collect();
    let mut diagnostics = graph.diagnostics;
    let reported: Vec<_> = diagnostics.iter().filter_map(|d| d.fragment.as_deref()).collect();
    let unused = library.problems().iter().filter(|problem| !reported.contains(problem));
    let unused: Vec<_> = unused
        .map(|problem| Diagnostic::warning(Place::File, "in a fragment file").caused_by(problem))
        .collect();
    diagnostics.extend(unused);
    diagnostics.extend(material.unknown_keys());
    Checked { diagnostics: Diagnostics(diagnostics), types }
}
