//! Opens a mesh file with the reader for its format.

use std::io::ErrorKind;
use std::path::Path;

use super::{Mesh, MeshError, Shape, gltf, obj};

/// The endings of the files that can be read.
pub const EXTENSIONS: &[&str] = &["gltf", "glb", "obj"];

impl Mesh {
    /// The generated mesh of this name, or else the file at this path.
    pub fn open(name_or_path: &Path) -> Result<Self, MeshError> {
        match name_or_path.to_str().and_then(Shape::named) {
            Some(shape) => Ok(shape.mesh()),
            None => Self::read(name_or_path, &|_| {}),
        }
    }

    /// Reads a `.gltf`, `.glb` or `.obj` file, telling `progress` the share done, from 0 to 1.
    pub fn read(path: &Path, progress: &dyn Fn(f32)) -> Result<Self, MeshError> {
        read(path, progress).map_err(|cause| MeshError { path: path.to_owned(), cause })
    }
}

fn read(path: &Path, progress: &dyn Fn(f32)) -> Result<Mesh, String> {
    let bytes = || {
        std::fs::read(path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => "there is no such file".to_owned(),
            _ => format!("cannot be read: {error}"),
        })
    };
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    match ending.to_str() {
        Some("gltf" | "glb") => gltf::read(&bytes()?, path.parent().unwrap_or(path), progress),
        Some("obj") => obj::read(&bytes()?, progress),
        _ => Err(format!(
            "is neither a .gltf, .glb or .obj file nor a built-in mesh ({})",
            Shape::ALL.map(Shape::name).join(", ")
        )),
    }
}
