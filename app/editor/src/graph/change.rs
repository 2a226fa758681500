//! An edit with what the editor needs to know about it: its undo label, and what it invalidates.

use graph_core::Edit;

use super::Selection;

/// How much derived data an edit invalidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Invalidation {
    /// Only where things are on the canvas.
    Layout,
    /// Only numbers, so that no port changes its type and no node its size.
    Values,
    Structure,
}

/// One undo step.
#[derive(Clone, Debug)]
pub struct Change {
    /// What the Undo menu entry calls it.
    pub label: String,
    pub edit: Edit,
    pub invalidation: Invalidation,
    /// Whether it merges with the previous change into one undo step, as during a drag. Changes
    /// merge if they have the same label, and must then replace the same part of the material.
    pub merges: bool,
    /// Whether it is an edit of the whole document, and not of the current graph.
    pub rooted: bool,
    /// Whether what it adds is meant to lie over what is there, as a frame around some nodes is.
    pub may_overlap: bool,
    /// What is selected afterwards.
    pub selection: Option<Selection>,
}

impl Change {
    pub fn new(label: impl Into<String>, edit: Edit) -> Self {
        let invalidation =
            if is_layout(&edit) { Invalidation::Layout } else { Invalidation::Structure };
        Self {
            label: label.into(),
            edit,
            invalidation,
            merges: false,
            rooted: false,
            may_overlap: false,
            selection: None,
        }
    }

    /// A change that reaches beyond the current graph.
    pub fn rooted(label: impl Into<String>, edits: Vec<Edit>) -> Self {
        Self { rooted: true, ..Self::new(label, Edit::Batch(edits)) }
    }

    /// A change of numbers only.
    pub fn value(label: impl Into<String>, edit: Edit) -> Self {
        Self { invalidation: Invalidation::Values, ..Self::new(label, edit).merging() }
    }

    pub fn merging(self) -> Self {
        Self { merges: true, ..self }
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
