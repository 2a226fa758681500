//! The generated meshes. Each is centred on the origin, about two metres
//! across, and fine enough to show a vertex offset.

mod basic;
mod cloth;
mod grid;
mod lathe;
mod shader_ball;
mod tentacle;

use super::Mesh;

pub(super) use basic::bake_square;

/// A generated mesh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Shape {
    #[default]
    Sphere,
    Cube,
    Plane,
    Cylinder,
    Torus,
    ShaderBall,
    Cloth,
    Skinned,
}

impl Shape {
    pub const ALL: [Self; 8] = [
        Self::Sphere,
        Self::Cube,
        Self::Plane,
        Self::Cylinder,
        Self::Torus,
        Self::ShaderBall,
        Self::Cloth,
        Self::Skinned,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Sphere => "sphere",
            Self::Cube => "cube",
            Self::Plane => "plane",
            Self::Cylinder => "cylinder",
            Self::Torus => "torus",
            Self::ShaderBall => "shaderball",
            Self::Cloth => "cloth",
            Self::Skinned => "skinned",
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
            Self::Cylinder => basic::cylinder(),
            Self::Torus => basic::torus(),
            Self::ShaderBall => shader_ball::shader_ball(),
            Self::Cloth => cloth::cloth(),
            Self::Skinned => tentacle::tentacle(),
        }
    }
}
