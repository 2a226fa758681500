//! What the editor hands to the preview.

use std::path::PathBuf;
use std::sync::Arc;

use graph_core::{Library, Material};
use weft_assets::mesh::Shape;

use super::scenery::Choice;
use crate::files::absolute;

/// A document to show.
#[derive(Clone)]
pub struct Subject {
    /// Tells documents apart.
    pub document: u64,
    /// Changes whenever the material does, its layout aside.
    pub revision: u64,
    pub material: Arc<Material>,
    /// Another allocation counts as changed fragments.
    pub library: Arc<Library>,
    /// What the paths of images start from.
    pub folder: PathBuf,
}

impl Subject {
    /// The mesh on which the material says that it is best seen.
    pub(super) fn own_mesh(&self) -> Option<Choice<Shape>> {
        let file = self.material.layout.mesh.as_ref().filter(|mesh| mesh.contains('.'));
        let file = file.map(|path| Choice::File(absolute(&self.folder.join(path))));
        file.or(self.best_mesh().map(Choice::Builtin))
    }

    /// The same, if it is a built-in one.
    pub(super) fn best_mesh(&self) -> Option<Shape> {
        Shape::named(self.material.layout.mesh.as_deref()?)
    }
}
