//! What a uniform buffer can hold on every target.

use fragment_lib::{Scalar, Type};

/// The largest uniform buffer that WebGPU and Direct3D promise.
pub(crate) const MAX_BLOCK_BYTES: u32 = 65536;

/// Matrices of two rows and vectors of bools are laid out differently by different targets.
pub(crate) fn can_be_uniform(ty: Type) -> bool {
    !matches!(
        ty,
        Type::Matrix(_, 2) | Type::Vector(Scalar::Bool, _) | Type::Texture(_) | Type::Surface
    )
}
