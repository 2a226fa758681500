//! Which graph of a document is on show: the material, or a subgraph somewhere inside it.
//!
//! A graph is named as the compiler names it, by the prefix of its nodes' paths: nothing for the
//! material, and `rust/mask/` two subgraphs down.

use graph_core::internal::check_types;
use graph_core::{Edit, Library, Material, Node, Place, Subgraph};

use super::{Owner, Signatures, former_names};
use crate::canvas::place_missing;

#[derive(Default)]
pub struct Scope {
    /// The subgraphs that have been entered, the outermost first.
    pub trail: Vec<Crumb>,
    home: Home,
}

/// One subgraph that has been entered.
pub struct Crumb {
    pub prefix: String,
    pub kind: String,
    pub title: String,
}

#[derive(Default)]
enum Home {
    #[default]
    Material,
    /// The document's own subgraph of this name.
    Own(String),
    /// A copy of what another file holds, laid out.
    Foreign(Box<Subgraph>),
}

/// The subgraph behind a node, and the material whose table holds the subgraphs that it uses.
pub fn behind<'a>(
    kind: &str,
    table: &'a Material,
    library: &'a Library,
) -> Option<(&'a Subgraph, &'a Material)> {
    let subgraph = library.subgraph(kind, table)?;
    Some((subgraph, if kind.starts_with(Node::SUBGRAPH) { table } else { &subgraph.body }))
}

/// Whether a node of `kind` is one of the kind `inner`, or has one somewhere inside it.
pub fn holds(kind: &str, inner: &str, table: &Material, library: &Library) -> bool {
    let (mut pending, mut seen) = (vec![(kind, table)], std::collections::HashSet::new());
    while let Some((kind, scope)) = pending.pop() {
        // Another file's subgraph of the same name is another subgraph.
        if kind == inner && (std::ptr::eq(scope, table) || !kind.starts_with(Node::SUBGRAPH)) {
            return true;
        }
        if let Some((subgraph, scope)) = behind(kind, scope, library)
            && seen.insert(std::ptr::from_ref(subgraph))
        {
            pending.extend(subgraph.body.nodes.values().map(|node| (node.kind.as_str(), scope)));
        }
    }
    false
}

/// The nodes along `path`, each with its title and the subgraph behind it, as far as they exist.
pub fn walk<'a>(
    root: &'a Material,
    library: &'a Library,
    path: &'a str,
) -> impl Iterator<Item = (&'a str, &'a Node, String, Option<(&'a Subgraph, &'a Material)>)> {
    let mut at = Some((root, root));
    path.split('/').map_while(move |id| {
        let (graph, table) = at?;
        let node = graph.nodes.get(id)?;
        let title = node
            .title
            .clone()
            .unwrap_or_else(|| super::Signature::of_kind(&node.kind, library, table).title);
        let inner = behind(&node.kind, table, library);
        at = inner.map(|(subgraph, table)| (&subgraph.body, table));
        Some((id, node, title, inner))
    })
}

/// The graph that holds the node at `path`, and that node. `group/` stands for a group's outputs.
pub fn split(path: &str) -> (&str, Owner) {
    let (prefix, id) = path.split_at(path.rfind('/').map_or(0, |at| at + 1));
    (prefix, if id.is_empty() { Owner::Output } else { Owner::Node(id.to_owned()) })
}

/// The path of the node that a problem is about.
pub fn path_of(place: &Place) -> Option<&str> {
    match place {
        Place::Output(_) => Some(""),
        Place::Key(key) if key.starts_with("settings.") => Some(""),
        _ => place.node(),
    }
}

/// A copy of `subgraph` in which every node has a position, and every input its present name.
pub fn laid_out(subgraph: &Subgraph, table: &Material, library: &Library) -> Subgraph {
    let mut copy = subgraph.clone();
    Edit::Batch(former_names::in_graph(&subgraph.body, table, library)).apply(&mut copy.body);
    let signatures = Signatures::inside(&copy, table, library, &|_| None);
    place_missing(&mut copy.body, &signatures);
    copy
}

/// Gives a position to every node that has none, in subgraphs too.
pub fn place_all(material: &mut Material, library: &Library) {
    let signatures = Signatures::new(material, library);
    place_missing(material, &signatures);
    let each =
        |(name, subgraph): (&String, _)| (name.clone(), laid_out(subgraph, material, library));
    material.subgraphs = material.subgraphs.iter().map(each).collect();
}

impl Scope {
    /// The graph at `prefix`, or else the nearest one outside it that exists.
    pub fn new(root: &Material, library: &Library, prefix: &str) -> Self {
        let (mut scope, mut last) = (Self::default(), None);
        for (id, node, title, inner) in walk(root, library, prefix) {
            let Some(inner) = inner else { break };
            let prefix = format!("{}{id}/", scope.prefix());
            scope.trail.push(Crumb { prefix, kind: node.kind.clone(), title });
            last = Some((node, inner));
        }
        scope.home = match last {
            None => Home::Material,
            Some((node, (_, table))) if std::ptr::eq(table, root) => {
                Home::Own(node.kind[Node::SUBGRAPH.len()..].to_owned())
            }
            Some((_, (subgraph, table))) => {
                let mut copy = laid_out(subgraph, table, library);
                copy.body.subgraphs.clone_from(&table.subgraphs);
                Home::Foreign(Box::new(copy))
            }
        };
        scope
    }

    pub fn prefix(&self) -> &str {
        self.trail.last().map_or("", |crumb| &crumb.prefix)
    }

    /// The name of the subgraph on show, if it is the document's own.
    pub fn own(&self) -> Option<&str> {
        if let Home::Own(name) = &self.home { Some(name) } else { None }
    }

    pub fn is_foreign(&self) -> bool {
        matches!(self.home, Home::Foreign(_))
    }

    pub fn subgraph<'a>(&'a self, root: &'a Material) -> Option<&'a Subgraph> {
        match &self.home {
            Home::Material => None,
            Home::Own(name) => root.subgraphs.get(name),
            Home::Foreign(subgraph) => Some(subgraph),
        }
    }

    /// The material in which the subgraphs that this graph uses are found.
    pub fn table<'a>(&'a self, root: &'a Material) -> &'a Material {
        if let Home::Foreign(subgraph) = &self.home { &subgraph.body } else { root }
    }

    pub fn signatures(&self, root: &Material, library: &Library) -> Signatures {
        let Some(subgraph) = self.subgraph(root) else { return Signatures::new(root, library) };
        let types = check_types(root, library).types;
        let of = |id: &str| types.get(&format!("{}{id}", self.prefix())).cloned();
        Signatures::inside(subgraph, self.table(root), library, &of)
    }

    /// An edit of the graph on show, as an edit of the document. The table of subgraphs is the
    /// document's wherever it is edited from.
    pub fn lift(&self, edit: Edit) -> Edit {
        match (self.own(), edit) {
            (None, edit) | (_, edit @ Edit::Subgraph(..)) => edit,
            (_, Edit::Batch(edits)) => {
                Edit::Batch(edits.into_iter().map(|edit| self.lift(edit)).collect())
            }
            (Some(name), edit) => Edit::Inside(name.to_owned(), Box::new(edit)),
        }
    }
}
