//! Uniform blocks: their layout, and where each member's value comes from.

use fragment_lib::{Element, Scalar};

use super::Stages;
use crate::{Type, UniformSource, Value};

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
