//! Opens a mesh file with the reader for its format.

use std::path::Path;

use graph_core::import::Format;
use graph_core::import::gltf::read_file;

use super::{Mesh, MeshError, Shape, gltf, obj};

/// The extensions of the files that can be read.
pub const EXTENSIONS: &[&str] = &["gltf", "glb", "obj"];

impl Mesh {
    /// The generated mesh of this name, or else the file at this path.
    pub fn open(name_or_path: &Path) -> Result<Self, MeshError> {
        match name_or_path.to_str().and_then(Shape::named) {
            Some(shape) => Ok(shape.mesh()),
            None => Self::read(name_or_path, &|_| {}),
        }
    }

    /// Reads a `.gltf`, `.glb` or `.obj` file, reporting `progress` from 0 to 1. `chair.glb#Seat`
    /// and `chair.glb#2` select the parts of a glTF file that have that material.
    pub fn read(path: &Path, progress: &dyn Fn(f32)) -> Result<Self, MeshError> {
        read(path, progress).map_err(|cause| MeshError { path: path.to_owned(), cause })
    }
}

/// Splits `FILE#PART`. If a file exists under the whole name, nothing is split off.
pub fn split_part(path: &Path) -> (&Path, Option<&str>) {
    let parts = path.to_str().filter(|_| !path.exists()).and_then(|text| {
        let mut splits = text.match_indices('#').map(|(at, _)| (&text[..at], &text[at + 1..]));
        splits.rfind(|(file, _)| Format::of(Path::new(file)) == Some(Format::Gltf))
    });
    parts.map_or((path, None), |(file, part)| (Path::new(file), Some(part)))
}

fn read(path: &Path, progress: &dyn Fn(f32)) -> Result<Mesh, String> {
    let (path, material) = split_part(path);
    let bytes = || read_file(path);
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    match ending.to_str() {
        Some("gltf" | "glb") => {
            gltf::read(&bytes()?, path.parent().unwrap_or(path), material, progress)
        }
        Some("obj") => obj::read(&bytes()?, progress),
        _ => Err(format!(
            "is neither a .gltf, .glb or .obj file nor a built-in mesh ({})",
            Shape::ALL.map(Shape::name).join(", ")
        )),
    }
}
