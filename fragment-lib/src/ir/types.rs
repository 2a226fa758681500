//! naga's types as those of ports.

use naga::{ArraySize, ImageClass, ImageDimension, ScalarKind, TypeInner};

use crate::{Element, Scalar, TextureKind, Type};

pub(crate) fn scalar(scalar: naga::Scalar) -> Option<Scalar> {
    match (scalar.kind, scalar.width) {
        (ScalarKind::Float, 4) => Some(Scalar::Float),
        (ScalarKind::Sint, 4) => Some(Scalar::Int),
        (ScalarKind::Uint, 4) => Some(Scalar::Uint),
        (ScalarKind::Bool, _) => Some(Scalar::Bool),
        _ => None,
    }
}

/// The port type that a naga type is, if any.
pub(crate) fn port_type(module: &naga::Module, inner: &TypeInner) -> Option<Type> {
    const COLOR: ImageClass = ImageClass::Sampled { kind: ScalarKind::Float, multi: false };
    Some(match *inner {
        TypeInner::Scalar(kind) => Type::Scalar(scalar(kind)?),
        TypeInner::Vector { size, scalar: kind } => Type::Vector(scalar(kind)?, size as u8),
        TypeInner::Matrix { columns, rows, .. } => Type::Matrix(columns as u8, rows as u8),
        TypeInner::Array { base, size: ArraySize::Constant(length), .. } => {
            let base = port_type(module, &module.types[base].inner)?;
            let element = [Element::Vec4, Element::Mat4].into_iter().find(|e| e.ty() == base)?;
            Type::Array(element, length.get().try_into().ok()?)
        }
        TypeInner::Image { dim, arrayed: false, class } => Type::Texture(match (dim, class) {
            (ImageDimension::D2, COLOR) => TextureKind::Flat,
            (ImageDimension::D2, ImageClass::Sampled { kind: ScalarKind::Uint, multi: false }) => {
                TextureKind::Uint
            }
            (ImageDimension::Cube, COLOR) => TextureKind::Cube,
            (ImageDimension::D2, ImageClass::Depth { multi: false }) => TextureKind::Depth,
            _ => return None,
        }),
        _ => return None,
    })
}
