//! The kinds of file dialog, with the title and the file types of each.

use std::path::PathBuf;

use graph_core::{Instance, import};
use weft_assets::{mesh, picture};

use super::DialogContext;
use crate::document::{Document, DocumentId, Format};
use crate::edits::ImageTarget;
use crate::files::{ChooserOptions, MATERIAL_ENDING, PathKind};
use crate::preview;

/// What a file dialog is for.
pub enum FileDialogKind {
    Open,
    Import,
    SaveAs(DocumentId, AfterSave),
    AddImages,
    UseMaterial,
    /// Where to write an instance of the material in this file.
    NewInstance(PathBuf),
    Image(ImageTarget),
    Preview(preview::FileRequest),
}

/// What to do once a save has succeeded.
#[derive(Clone, Copy, PartialEq)]
pub enum AfterSave {
    Nothing,
    Close,
    Quit,
    NewFragment,
    NewInstance,
    SaveSubgraph,
}

impl FileDialogKind {
    pub(super) fn request(&self, context: &DialogContext) -> ChooserOptions {
        let save = |ending| PathKind::Save { name: context.stem(), ending };
        let (title, pick, extensions): (_, _, &[_]) = match self {
            Self::Open => ("Open a material", PathKind::Files, &["json", "mtlx", "gltf", "glb"]),
            Self::Import => {
                ("Import MaterialX or glTF", PathKind::Files, import::Format::EXTENSIONS)
            }
            Self::SaveAs(_, then) => {
                let format = context.active().map(Document::format);
                let title = match (then, format) {
                    (AfterSave::NewFragment, _) => {
                        "Save the material, so that its fragment has a home"
                    }
                    (AfterSave::SaveSubgraph, _) => {
                        "Save the material, so that its subgraph has a home"
                    }
                    (AfterSave::NewInstance, _) => {
                        "Save the material, so that the instance has a parent"
                    }
                    (_, Some(Format::Instance(_))) => "Save the instance",
                    (_, Some(Format::Subgraph(_))) => "Save the subgraph",
                    _ => "Save the material",
                };
                (title, save(format.map_or(MATERIAL_ENDING, Format::ending)), &["json"])
            }
            Self::UseMaterial => ("Use a material as a node", PathKind::File, &["json"]),
            Self::NewInstance(_) => {
                let name = format!("{}_variant", context.stem());
                (
                    "Save the new instance",
                    PathKind::Save { name, ending: Instance::SUFFIX },
                    &["json"],
                )
            }
            Self::AddImages => ("Add images", PathKind::Files, picture::EXTENSIONS),
            Self::Image(_) => ("Choose an image", PathKind::File, picture::EXTENSIONS),
            Self::Preview(preview::FileRequest::OpenMesh) => {
                ("Open a mesh", PathKind::File, mesh::EXTENSIONS)
            }
            Self::Preview(preview::FileRequest::OpenEnvironment) => {
                ("Open an environment", PathKind::File, preview::ENVIRONMENT_EXTENSIONS)
            }
            Self::Preview(preview::FileRequest::SavePicture) => {
                ("Save the picture", save(".png"), &["png", "exr"])
            }
        };
        ChooserOptions { title, pick, extensions, folder: context.folder() }
    }
}
