//! What the editor hands to the preview.

use std::path::PathBuf;
use std::sync::Arc;

use graph_core::{Library, Material};
use weft_assets::mesh::Shape;

use super::scene_asset::SceneSource;
use crate::files::absolute;

/// A document to show.
#[derive(Clone)]
pub struct PreviewDocument {
    /// Identifies the document.
    pub document: u64,
    /// Changes whenever the material does, its layout aside.
    pub revision: u64,
    pub material: Arc<Material>,
    /// A different allocation means that the fragments have changed.
    pub library: Arc<Library>,
    /// What the paths of images start from.
    pub folder: PathBuf,
}

impl PreviewDocument {
    /// The preview mesh that the material names.
    pub(super) fn own_mesh(&self) -> Option<SceneSource<Shape>> {
        let file = self.material.layout.mesh.as_ref().filter(|mesh| mesh.contains('.'));
        let file = file.map(|path| SceneSource::File(absolute(&self.folder.join(path))));
        file.or(self.best_mesh().map(SceneSource::Builtin))
    }

    /// The same, if it is a built-in one.
    pub(super) fn best_mesh(&self) -> Option<Shape> {
        Shape::named(self.material.layout.mesh.as_deref()?)
    }
}
