//! The generated meshes. Each is centred on the origin, about two metres
//! across, and fine enough to show a vertex offset.

mod basic;
mod sheet;

use super::Mesh;

pub(super) use basic::bake_square;

/// A generated mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Shape {
    #[default]
    Sphere,
    Cube,
    Plane,
}

impl Shape {
    pub const ALL: [Self; 3] = [Self::Sphere, Self::Cube, Self::Plane];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sphere => "sphere",
            Self::Cube => "cube",
            Self::Plane => "plane",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|shape| shape.name() == name)
    }

    pub fn mesh(self) -> Mesh {
        match self {
            Self::Sphere => basic::sphere(),
            Self::Cube => basic::cube(),
            Self::Plane => basic::plane(),
        }
    }
}
