//! Uniform blocks: their layout, and where each member's value comes from.

use fragment_lib::{Element, Scalar};

use super::Stages;
use crate::{Input, Material, Type, Value};

/// The largest uniform buffer that WebGPU and Direct3D promise.
pub(crate) const MAX_BLOCK_BYTES: u32 = 65536;

/// A uniform buffer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct UniformBlock {
    /// Its name in the shader: `frame`, `material` or `object`.
    pub name: &'static str,
    /// Its `@group`.
    pub group: u32,
    /// Its `@binding`.
    pub binding: u32,
    /// The stages that read it.
    pub stages: Stages,
    /// Its size in bytes, a multiple of 16.
    pub size: u32,
    /// Its members, in order of offset.
    pub members: Vec<Uniform>,
}

/// A member of a uniform block.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Uniform {
    /// Its name in the shader.
    pub identifier: String,
    /// Its type. A `bool` is stored as a `u32`, and each column of a matrix takes 16 bytes.
    pub ty: Type,
    /// Its offset in bytes.
    pub offset: u32,
    /// Where its value comes from.
    pub source: UniformSource,
}

/// Where the value of a uniform comes from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum UniformSource {
    /// The engine, which knows it by this name from the pipeline.
    Engine(String),
    /// The material's parameter with this name.
    Parameter(String),
    /// An unconnected port, in a [live](crate::Options::live) program.
    Port {
        /// The node, by its path if it is inside a subgraph, or `None` for the material's outputs.
        node: Option<String>,
        /// The port's name.
        port: String,
        /// Its value when the material gives it none.
        default: Value,
    },
    /// The material's alpha cutoff, in a [live](crate::Options::live) program.
    AlphaCutoff,
    /// The value with this index in [`Program::derived_values`](crate::Program::derived_values).
    Derived(usize),
}

/// Matrices of two rows and vectors of bools are laid out differently by different targets.
pub(crate) fn can_be_uniform(ty: Type) -> bool {
    !matches!(
        ty,
        Type::Matrix(_, 2) | Type::Vector(Scalar::Bool, _) | Type::Texture(_) | Type::Surface
    )
}

impl UniformSource {
    /// The value as a `ty`. It is zero where there is none, as after an edit that the program has
    /// not yet caught up with.
    pub(crate) fn value(
        &self,
        ty: Type,
        material: &Material,
        engine: &impl Fn(&str) -> Option<Value>,
    ) -> Value {
        let found = match self {
            Self::Engine(name) => engine(name),
            Self::Parameter(name) => {
                material.parameters.get(name).and_then(|parameter| parameter.value.to_value())
            }
            Self::Port { node, port, default } => {
                let literal = match (node, material.outputs.get(port)) {
                    (Some(node), _) => material.literal_at(node, port),
                    (None, Some(Input::Literal(literal))) => Some(literal.clone()),
                    (None, _) => None,
                };
                literal.map_or_else(|| Some(default.clone()), |literal| literal.to_value(ty))
            }
            Self::AlphaCutoff => Value::new(ty, &[material.settings.alpha_cutoff]),
            Self::Derived(_) => None,
        };
        let converted = |value: Value| {
            if value.ty() == ty { Some(value) } else { Value::new(ty, value.components()) }
        };
        found.and_then(converted).unwrap_or_else(|| Value::zero(ty))
    }
}

impl Uniform {
    /// The size and alignment of a member of type `ty`, in bytes.
    pub(crate) fn size_and_alignment(ty: Type) -> (u32, u32) {
        match ty {
            Type::Matrix(columns, _) => (16 * u32::from(columns), 16),
            Type::Array(Element::Vec4 | Element::Mat4, _) | Type::Vector(_, 3 | 4) => {
                (4 * ty.components() as u32, 16)
            }
            _ => (4 * ty.components() as u32, 4 * ty.components() as u32),
        }
    }

    pub(super) fn write(&self, value: &Value, block: &mut [u8]) {
        for (index, &number) in value.components().iter().enumerate() {
            let word = match self.ty {
                Type::Matrix(_, rows) => index / usize::from(rows) * 4 + index % usize::from(rows),
                _ => index,
            };
            let bytes = match self.ty.scalar() {
                Scalar::Float => (number as f32).to_le_bytes(),
                Scalar::Int => (number as i32).to_le_bytes(),
                _ => (number as u32).to_le_bytes(),
            };
            if let Some(slot) = block
                .get_mut(self.offset as usize + 4 * word..)
                .and_then(|rest| rest.first_chunk_mut())
            {
                *slot = bytes;
            }
        }
    }
}
