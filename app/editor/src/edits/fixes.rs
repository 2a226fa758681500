//! The compiler's fixes for problems, as changes to the document.

use egui::{Pos2, vec2};
use graph_core::{Edit, Fix, Material};

use crate::graph::{Change, GraphView, NodeRef};

/// How far to the left of the node that it feeds a new node goes.
const STEP: f32 = 230.0;

/// `graph` must be the one that the fix changes.
pub fn apply(graph: GraphView, fix: &Fix) -> Option<Change> {
    let edit = match fix.edit(graph.root)? {
        Edit::Inside(_, edit) => *edit,
        edit => edit,
    };
    let Edit::Batch(mut edits) = edit else { return Some(Change::new(fix.to_string(), edit)) };
    edits.extend(positions(graph.material, &edits));
    Some(Change::new(fix.to_string(), Edit::Batch(edits)))
}

/// Puts the new nodes in a row that ends at the node which they feed. That is the last one edited.
fn positions(material: &Material, edits: &[Edit]) -> Vec<Edit> {
    let fed = match edits.last() {
        Some(Edit::Node(id, _)) => NodeRef::Node(id.clone()),
        _ => NodeRef::Output,
    };
    let mut at = fed.position(material).unwrap_or(Pos2::ZERO);
    let added = edits.iter().rev().filter_map(|edit| match edit {
        Edit::Node(id, Some(_)) if !material.nodes.contains_key(id) => {
            at -= vec2(STEP, 0.0);
            Some(Edit::Position(id.clone(), Some(at.into())))
        }
        _ => None,
    });
    added.collect()
}
