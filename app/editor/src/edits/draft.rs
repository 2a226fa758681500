//! Builds one edit from several smaller changes, each of which sees the earlier ones.

use std::collections::BTreeMap;

use egui::Pos2;
use graph_core::{Edit, Frame, Input, Inputs, Material, Node, Parameter, Subgraph};

use crate::graph::{Change, Inlet, NodeRef};

/// A material with pending changes. Only what is changed is copied.
pub struct Draft<'a> {
    base: &'a Material,
    nodes: BTreeMap<String, Option<Node>>,
    parameters: BTreeMap<String, Option<Parameter>>,
    frames: BTreeMap<String, Option<Frame>>,
    outputs: Option<Inputs>,
    positions: BTreeMap<NodeRef, Option<Pos2>>,
    /// Thumbnails and subgraphs.
    others: Vec<Edit>,
    /// The last number given to each stem, so that many new names take linear time.
    numbers: BTreeMap<String, u32>,
}

impl<'a> Draft<'a> {
    pub fn new(base: &'a Material) -> Self {
        Self {
            base,
            nodes: BTreeMap::new(),
            parameters: BTreeMap::new(),
            frames: BTreeMap::new(),
            outputs: None,
            positions: BTreeMap::new(),
            others: Vec::new(),
            numbers: BTreeMap::new(),
        }
    }

    pub fn node_mut(&mut self, id: &str) -> Option<&mut Node> {
        self.nodes.entry(id.to_owned()).or_insert_with(|| self.base.nodes.get(id).cloned()).as_mut()
    }

    /// Replaces what feeds a port and what it keeps, as listed by [`Inputs::with_kept`].
    pub fn update(&mut self, inlet: &Inlet, change: impl FnOnce(&mut Vec<Input>)) {
        let inputs = match &inlet.owner {
            NodeRef::Node(id) => self.node_mut(id).map(|node| &mut node.inputs),
            NodeRef::Output => Some(self.outputs.get_or_insert_with(|| self.base.outputs.clone())),
        };
        if let Some(inputs) = inputs {
            let mut all = Vec::from_iter(inputs.with_kept(&inlet.port).cloned());
            change(&mut all);
            inputs.set_with_kept(&inlet.port, all);
        }
    }

    /// Feeds a port. A wire or a parameter keeps the value that it displaces, and `None`
    /// disconnects the port, which brings that value back.
    pub fn set(&mut self, inlet: &Inlet, input: Option<Input>) {
        self.update(inlet, |all| match input {
            Some(input) => all.insert(0, input),
            None => *all = all.split_off(all.len().min(1)),
        });
    }

    /// Gives a port exactly these inputs. The first feeds it, and the rest are kept.
    pub fn replace<'i>(&mut self, inlet: &Inlet, inputs: impl IntoIterator<Item = &'i Input>) {
        self.update(inlet, |all| *all = inputs.into_iter().cloned().collect());
    }

    /// Puts `new` in the place of the parameter that a port reads or keeps.
    pub fn replace_parameter(&mut self, inlet: &Inlet, new: impl IntoIterator<Item = Input>) {
        self.update(inlet, |all| {
            if let Some(at) = all.iter().position(|input| matches!(input, Input::Parameter(_))) {
                all.splice(at..=at, new);
            }
        });
    }

    /// Adds a node under a free id like `wanted`, and returns the id.
    pub fn add_node(&mut self, wanted: &str, node: Node, at: Pos2) -> String {
        let wanted = if Node::is_valid_id(wanted) { wanted } else { "node" };
        let taken = |id: &str| self.base.nodes.contains_key(id) || self.nodes.contains_key(id);
        let id = free_name(wanted, '_', &mut self.numbers, taken);
        self.nodes.insert(id.clone(), Some(node));
        self.place(&NodeRef::Node(id.clone()), at);
        id
    }

    /// Removes a node. The wires from it are the caller's to remove.
    pub fn remove_node(&mut self, id: &str) {
        self.nodes.insert(id.to_owned(), None);
        self.positions.insert(NodeRef::Node(id.to_owned()), None);
        self.show_thumbnail(id, false);
    }

    pub fn place(&mut self, owner: &NodeRef, at: Pos2) {
        self.positions.insert(owner.clone(), Some(at.round()));
    }

    pub fn show_thumbnail(&mut self, id: &str, shown: bool) {
        if self.base.layout.thumbnails.contains(id) != shown {
            self.others.push(Edit::Thumbnail(id.to_owned(), shown));
        }
    }

    /// Adds a parameter under a free name like `wanted`, and returns the name. Another parameter's
    /// former name is not free, since instances may still use it.
    pub fn add_parameter(&mut self, wanted: &str, mut parameter: Parameter) -> String {
        parameter.was.clear();
        let taken = |name: &str| {
            self.base.parameter_name(name).is_some() || self.parameters.contains_key(name)
        };
        let name = free_name(wanted, ' ', &mut BTreeMap::new(), taken);
        self.set_parameter(&name, Some(parameter));
        name
    }

    pub fn set_parameter(&mut self, name: &str, parameter: Option<Parameter>) {
        self.parameters.insert(name.to_owned(), parameter);
    }

    /// Sets an entry of the document's table of subgraphs.
    pub fn set_subgraph(&mut self, name: String, subgraph: Subgraph) {
        self.others.push(Edit::Subgraph(name, Some(Box::new(subgraph))));
    }

    pub fn add_frame(&mut self, frame: Frame) -> String {
        let taken =
            |id: &str| self.base.layout.frames.contains_key(id) || self.frames.contains_key(id);
        let id = free_name("comment", '_', &mut BTreeMap::new(), taken);
        self.set_frame(&id, Some(frame));
        id
    }

    pub fn set_frame(&mut self, id: &str, frame: Option<Frame>) {
        self.frames.insert(id.to_owned(), frame);
    }

    /// The edit, which is an empty batch if nothing differs.
    pub fn into_edit(self) -> Edit {
        fn changed<T: PartialEq>(
            new: BTreeMap<String, Option<T>>,
            old: &BTreeMap<String, T>,
            edit: fn(String, Option<T>) -> Edit,
        ) -> impl Iterator<Item = Edit> {
            let differing = new.into_iter().filter(|(key, value)| value.as_ref() != old.get(key));
            differing.map(move |(key, value)| edit(key, value))
        }
        let base = self.base;
        let moved = self.positions.into_iter().filter(|(owner, at)| owner.position(base) != *at);
        let moves = moved.map(|(owner, at)| owner.move_to(at));
        let edits = changed(self.nodes, &base.nodes, Edit::Node)
            .chain(changed(self.parameters, &base.parameters, Edit::Parameter))
            .chain(changed(self.frames, &base.layout.frames, Edit::Frame))
            .chain(self.outputs.filter(|outputs| *outputs != base.outputs).map(Edit::Outputs))
            .chain(moves)
            .chain(self.others);
        Edit::Batch(edits.collect())
    }

    pub fn finish(self, label: impl Into<String>) -> Change {
        Change::new(label, self.into_edit())
    }
}

/// `wanted` if it is free, or else its stem with the first free number.
pub(super) fn free_name(
    wanted: &str,
    separator: char,
    numbers: &mut BTreeMap<String, u32>,
    taken: impl Fn(&str) -> bool,
) -> String {
    if !taken(wanted) {
        return wanted.to_owned();
    }
    let numbered =
        wanted.rsplit_once(separator).filter(|(_, number)| number.parse::<u32>().is_ok());
    let stem = numbered.map_or(wanted, |(stem, _)| stem);
    let number = numbers.entry(stem.to_owned()).or_insert(1);
    loop {
        *number += 1;
        let name = format!("{stem}{separator}{number}");
        if !taken(&name) {
            return name;
        }
    }
}
