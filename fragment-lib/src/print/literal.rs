//! Numbers as WGSL text.

use std::fmt::Write as _;

use crate::{Scalar, Type};

/// Appends one finite number, in the fewest digits that give it back exactly.
pub(super) fn write_scalar(out: &mut String, scalar: Scalar, number: f64) {
    let _ = match scalar {
        // The shortest form of the largest float lies just beyond it.
        Scalar::Float if number.abs() == f64::from(f32::MAX) => write!(out, "{number:?}"),
        Scalar::Float => out.write_str(zmij::Buffer::new().format_finite(number as f32)),
        Scalar::Int if number == f64::from(i32::MIN) => write!(out, "i32({number})"),
        Scalar::Int => write!(out, "{}", number as i32),
        Scalar::Uint if number > 65535.0 => write!(out, "{:#x}u", number as u32),
        Scalar::Uint => write!(out, "{}u", number as u32),
        Scalar::Bool => write!(out, "{}", number != 0.0),
    };
}

/// Appends a finite value of a port type.
pub fn write_literal(out: &mut String, ty: Type, lanes: &[f64]) {
    let part = match ty {
        Type::Scalar(scalar) => return write_scalar(out, scalar, lanes[0]),
        Type::Array(element, _) => element.ty(),
        _ => Type::Scalar(ty.scalar()),
    };
    let is_splat = matches!(ty, Type::Vector(..))
        && lanes.iter().all(|lane| lane.to_bits() == lanes[0].to_bits());
    if !ty.is_numbers() && lanes.iter().all(|lane| lane.to_bits() == 0) {
        return out.push_str(&format!("{ty}()"));
    }
    let _ = match ty {
        // Nearly every literal is one of these, and formatting a type is slow.
        Type::Vector(Scalar::Float, size) => {
            out.write_str(["vec2f(", "vec3f(", "vec4f("][usize::from(size) - 2])
        }
        _ => write!(out, "{ty}("),
    };
    for (index, lanes) in
        lanes[..if is_splat { 1 } else { lanes.len() }].chunks(part.components()).enumerate()
    {
        out.push_str(if index > 0 { ", " } else { "" });
        write_literal(out, part, lanes);
    }
    out.push(')');
}
