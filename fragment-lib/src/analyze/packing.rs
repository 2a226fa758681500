//! The built-in functions that pack numbers into bits and back, on known values.

use half::f16;
use naga::MathFunction as F;

use super::scalar::to_bits;
use crate::Scalar;

/// Lane `lane` of the result, or `None` for a function that is not one of these.
pub(super) fn evaluate(function: F, a: &[f64], b: &[f64], lane: usize) -> Option<f64> {
    let pack = |field: &dyn Fn(f32, f64) -> i64| {
        let bits = 32 / a.len();
        let fields = a.iter().rev().map(|&number| field(number as f32, number) & ((1 << bits) - 1));
        fields.fold(0, |word, field| word << bits | field) as f64
    };
    let scaled = |low: f32, scale: f32| {
        pack(&|number, _| (0.5 + scale * number.clamp(low, 1.0)).floor() as i64)
    };
    let bytes = |word: f64| to_bits(Scalar::Uint, word).to_le_bytes();
    let short = || (to_bits(Scalar::Uint, a[0]) >> (16 * lane)) as u16;
    let dot = |widen: fn(u8) -> f64| {
        bytes(a[0]).into_iter().zip(bytes(b[0])).map(|(a, b)| widen(a) * widen(b)).sum()
    };
    Some(match function {
        F::Pack4x8snorm => scaled(-1.0, 127.0),
        F::Pack4x8unorm => scaled(0.0, 255.0),
        F::Pack2x16snorm => scaled(-1.0, 32767.0),
        F::Pack2x16unorm => scaled(0.0, 65535.0),
        F::Pack2x16float => pack(&|number, _| f16::from_f32(number).to_bits().into()),
        F::Pack4xI8 | F::Pack4xU8 => pack(&|_, whole| whole as i64),
        F::Pack4xI8Clamp => pack(&|_, whole| whole.clamp(-128.0, 127.0) as i64),
        F::Pack4xU8Clamp => pack(&|_, whole| whole.min(255.0) as i64),
        F::Unpack4x8snorm => (f32::from(bytes(a[0])[lane].cast_signed()) / 127.0).max(-1.0).into(),
        F::Unpack4x8unorm => (f32::from(bytes(a[0])[lane]) / 255.0).into(),
        F::Unpack2x16snorm => (f32::from(short().cast_signed()) / 32767.0).max(-1.0).into(),
        F::Unpack2x16unorm => (f32::from(short()) / 65535.0).into(),
        F::Unpack2x16float => f16::from_bits(short()).into(),
        F::Unpack4xI8 => bytes(a[0])[lane].cast_signed().into(),
        F::Unpack4xU8 => bytes(a[0])[lane].into(),
        F::Dot4I8Packed => dot(|byte| byte.cast_signed().into()),
        F::Dot4U8Packed => dot(f64::from),
        F::QuantizeToF16 => f16::from_f32(a[lane] as f32).into(),
        F::Frexp if lane < a.len() => libm::frexpf(a[lane] as f32).0.into(),
        F::Frexp => libm::frexpf(a[lane - a.len()] as f32).1.into(),
        _ => return None,
    })
}
