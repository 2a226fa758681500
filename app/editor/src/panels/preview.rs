//! The preview as a panel of a document, whose mesh it can keep in the material.

use egui::Ui;
use graph_core::Edit;

use crate::action::Action;
use crate::document::Change;
use crate::fields::Desk;

pub fn show(ui: &mut Ui, desk: &mut Desk) {
    let (graph, was_kept) = (desk.graph, desk.preview.shows_own_mesh());
    let mut is_kept = was_kept;
    // A subgraph's file has no place for a mesh.
    let can_keep = graph.floor == 0 && !graph.locked;
    let request = desk.preview.ui_with(ui, can_keep.then_some(&mut is_kept));
    desk.actions.extend(request.map(Action::BrowseForPreview));
    if is_kept != was_kept {
        let mesh = is_kept.then(|| desk.preview.mesh_from(graph.folder));
        let label = if is_kept { "Keep mesh" } else { "Forget mesh" };
        desk.actions.push(Action::Change(Change::rooted(label, vec![Edit::Mesh(mesh)])));
    }
}
