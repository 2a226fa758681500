//! The preview as a panel of a document, whose mesh it can keep in the material.

use egui::Ui;
use graph_core::Edit;

use crate::action::Action;
use crate::graph::Change;
use crate::panel_context::PanelContext;

pub fn show(ui: &mut Ui, context: &mut PanelContext) {
    let (graph, was_kept) = (context.graph, context.preview.shows_own_mesh());
    let mut is_kept = was_kept;
    // A subgraph's file has no place for a mesh.
    let can_keep = graph.min_depth == 0 && !graph.locked;
    let request = context.preview.ui_with(ui, can_keep.then_some(&mut is_kept));
    context.actions.extend(request.map(Action::BrowseForPreview));
    if is_kept != was_kept {
        let mesh = is_kept.then(|| context.preview.mesh_from(graph.folder));
        let label = if is_kept { "Keep mesh" } else { "Forget mesh" };
        context.actions.push(Action::Change(Change::rooted(label, vec![Edit::Mesh(mesh)])));
    }
}
