//! Undo and redo, without a limit.

use std::path::Path;

use graph_core::{Edit, Material};

use super::Selection;

/// How much of what is derived from a material an edit makes stale.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// Only where things are on the canvas.
    Layout,
    /// Only numbers, so that no port changes its type and no node its size.
    Values,
    Structure,
}

/// An edit, as the artist knows it.
#[derive(Clone, Debug)]
pub struct Change {
    /// What the Undo menu entry calls it.
    pub label: String,
    pub edit: Edit,
    pub reach: Reach,
    /// Whether it is one of a stream, such as a drag, that makes a single step. The changes of
    /// a stream have the same label and replace the same part of the material.
    pub streams: bool,
    /// Whether it is an edit of the whole document, and not of the graph on show.
    pub rooted: bool,
    /// Whether what it adds is meant to lie over what is there, as a frame round some nodes is.
    pub may_overlap: bool,
    /// What is selected afterwards.
    pub selection: Option<Selection>,
}

impl Change {
    pub fn new(label: impl Into<String>, edit: Edit) -> Self {
        let reach = if is_layout(&edit) { Reach::Layout } else { Reach::Structure };
        Self {
            label: label.into(),
            edit,
            reach,
            streams: false,
            rooted: false,
            may_overlap: false,
            selection: None,
        }
    }

    /// A change that reaches beyond the graph on show.
    pub fn rooted(label: impl Into<String>, edits: Vec<Edit>) -> Self {
        Self { rooted: true, ..Self::new(label, Edit::Batch(edits)) }
    }

    /// A change of numbers only.
    pub fn value(label: impl Into<String>, edit: Edit) -> Self {
        Self { reach: Reach::Values, ..Self::new(label, edit).streaming() }
    }

    pub fn streaming(self) -> Self {
        Self { streams: true, ..self }
    }

    pub fn selecting(self, selection: Selection) -> Self {
        Self { selection: Some(selection), ..self }
    }
}

fn is_layout(edit: &Edit) -> bool {
    match edit {
        Edit::Position(..) | Edit::OutputPosition(_) | Edit::Frame(..) | Edit::Thumbnail(..) => {
            true
        }
        Edit::Batch(edits) => edits.iter().all(is_layout),
        _ => false,
    }
}

/// Names one state of a document, for as long as it is open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State(u64);

/// The way to a neighbouring state.
struct Step {
    label: String,
    edit: Edit,
    reach: Reach,
    leads_to: State,
    /// The prefix of the graph that was on show.
    scope: String,
}

/// Which way to go through the history.
#[derive(Clone, Copy)]
pub enum Direction {
    Back,
    Forward,
}

#[derive(Default)]
pub struct History {
    past: Vec<Step>,
    future: Vec<Step>,
    state: State,
    states: u64,
    /// Whether the last step may still take more of its stream.
    open: bool,
}

impl History {
    pub fn state(&self) -> State {
        self.state
    }

    /// Applies `change`, made in the graph at `scope`, and records how to undo it.
    pub fn apply(&mut self, change: Change, scope: &str, material: &mut Material) {
        let Change { label, edit, reach, streams, .. } = change;
        let undo = edit.apply(material);
        let continues =
            self.open && streams && self.past.last().is_some_and(|last| last.label == label);
        if !continues {
            self.past.push(Step {
                label,
                edit: undo,
                reach,
                leads_to: self.state,
                scope: scope.to_owned(),
            });
        }
        self.future.clear();
        self.open = streams;
        self.states += 1;
        self.state = State(self.states);
    }

    /// Applies `edit` as a part of the last step.
    pub fn amend(&mut self, edit: Edit, material: &mut Material) {
        let undo = edit.apply(material);
        if let Some(last) = self.past.last_mut() {
            let earlier = std::mem::replace(&mut last.edit, Edit::Batch(Vec::new()));
            last.edit = Edit::Batch(vec![undo, earlier]);
        }
    }

    /// Ends the current stream, so that the next change is a step of its own.
    pub fn seal(&mut self) {
        self.open = false;
    }

    /// Undoes or redoes one step, if there is one, and tells in which graph it was made.
    pub fn travel(
        &mut self,
        direction: Direction,
        material: &mut Material,
    ) -> Option<(Reach, String)> {
        let (from, to) = match direction {
            Direction::Back => (&mut self.past, &mut self.future),
            Direction::Forward => (&mut self.future, &mut self.past),
        };
        let Step { label, edit, reach, leads_to, scope } = from.pop()?;
        to.push(Step {
            label,
            edit: edit.apply(material),
            reach,
            leads_to: self.state,
            scope: scope.clone(),
        });
        self.state = leads_to;
        self.open = false;
        Some((reach, scope))
    }

    /// The label of the step that lies in `direction`.
    pub fn next(&self, direction: Direction) -> Option<&str> {
        let steps = match direction {
            Direction::Back => &self.past,
            Direction::Forward => &self.future,
        };
        steps.last().map(|step| step.label.as_str())
    }

    /// Keeps the paths in every step right when the material moves to another folder.
    pub fn relocate(&mut self, from: &Path, to: &Path) {
        for step in self.past.iter_mut().chain(&mut self.future) {
            step.edit.relocate(from, to);
        }
    }
}
