//! What the editor asks for a path for, and how it asks.

use std::path::PathBuf;

use graph_core::{Instance, import};
use weft_assets::{mesh, picture};

use super::Office;
use crate::action::ImageHolder;
use crate::document::{Document, DocumentId, Format};
use crate::files::{MATERIAL_ENDING, Pick, Request};
use crate::preview;

/// What a path is being asked for.
pub enum Purpose {
    Open,
    Import,
    SaveAs(DocumentId, Then),
    AddImages,
    UseMaterial,
    /// Where to write an instance of the material in this file.
    NewInstance(PathBuf),
    Image(ImageHolder),
    Preview(preview::Request),
}

/// What waits for a save.
#[derive(Clone, Copy, PartialEq)]
pub enum Then {
    Nothing,
    Close,
    Quit,
    NewFragment,
    NewInstance,
    SaveSubgraph,
}

impl Purpose {
    pub(super) fn request(&self, office: &Office) -> Request {
        let save = |ending| Pick::Save { name: office.stem(), ending };
        let (title, pick, extensions): (_, _, &[_]) = match self {
            Self::Open => ("Open a material", Pick::Files, &["json", "mtlx", "gltf", "glb"]),
            Self::Import => ("Import MaterialX or glTF", Pick::Files, import::Format::EXTENSIONS),
            Self::SaveAs(_, then) => {
                let format = office.front().map(Document::format);
                let title = match (then, format) {
                    (Then::NewFragment, _) => "Save the material, so that its fragment has a home",
                    (Then::SaveSubgraph, _) => "Save the material, so that its subgraph has a home",
                    (Then::NewInstance, _) => {
                        "Save the material, so that the instance has a parent"
                    }
                    (_, Some(Format::Instance(_))) => "Save the instance",
                    (_, Some(Format::Subgraph(_))) => "Save the subgraph",
                    _ => "Save the material",
                };
                (title, save(format.map_or(MATERIAL_ENDING, Format::ending)), &["json"])
            }
            Self::UseMaterial => ("Use a material as a node", Pick::File, &["json"]),
            Self::NewInstance(_) => {
                let name = format!("{}_variant", office.stem());
                ("Save the new instance", Pick::Save { name, ending: Instance::SUFFIX }, &["json"])
            }
            Self::AddImages => ("Add images", Pick::Files, picture::EXTENSIONS),
            Self::Image(_) => ("Choose an image", Pick::File, picture::EXTENSIONS),
            Self::Preview(preview::Request::OpenMesh) => {
                ("Open a mesh", Pick::File, mesh::EXTENSIONS)
            }
            Self::Preview(preview::Request::OpenEnvironment) => {
                ("Open an environment", Pick::File, preview::ENVIRONMENT_EXTENSIONS)
            }
            Self::Preview(preview::Request::SavePicture) => {
                ("Save the picture", save(".png"), &["png", "exr"])
            }
        };
        Request { title, pick, extensions, folder: office.folder() }
    }
}
