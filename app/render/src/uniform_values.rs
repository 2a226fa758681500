//! Converts floats, vectors and matrices into the values of uniforms.

use fragment_lib::Element;
use glam::{Mat4, Vec4};
use graph_core::{Type, Value};

pub(super) fn floats<T: bytemuck::Pod>(ty: Type, values: &[T]) -> Option<Value> {
    let floats: &[f32] = bytemuck::cast_slice(values);
    Value::new(ty, &floats.iter().copied().map(f64::from).collect::<Vec<_>>())
}

pub(super) fn vectors(values: &[Vec4]) -> Option<Value> {
    floats(Type::Array(Element::Vec4, values.len() as u16), values)
}

pub(super) fn matrices(values: &[Mat4]) -> Option<Value> {
    floats(Type::Array(Element::Mat4, values.len() as u16), values)
}
