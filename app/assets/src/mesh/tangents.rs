//! Tangents by MikkTSpace, the basis in which normal maps are baked.

use bevy_mikktspace::{Geometry, TangentSpace, generate_tangents};
use glam::Vec3;
use rustc_hash::FxHashMap;

use super::part::Part;

/// Fills in the tangents of a part that has normals, splitting a vertex whose triangles disagree.
/// A tangent that the UVs do not define is left zero.
pub fn generate(part: &mut Part) {
    if part.vertices.uv.is_empty() {
        part.vertices.tangents = vec![[0.0; 4]; part.vertices.positions.len()];
        return;
    }
    let largest = part
        .vertices
        .positions
        .as_flattened()
        .iter()
        .fold(f32::MIN_POSITIVE, |a, b| a.max(b.abs()));
    let mut corners = Corners {
        part,
        scale: (-largest.log2().floor()).exp2(),
        tangents: vec![[0.0; 4]; part.indices.len()],
    };
    // A failure leaves zeros, which mean that there is no tangent.
    generate_tangents(&mut corners).ok();

    let mut split = Part::default();
    let mut made = FxHashMap::default();
    for (&index, tangent) in part.indices.iter().zip(corners.tangents) {
        split.indices.push(*made.entry((index, tangent.map(f32::to_bits))).or_insert_with(|| {
            split.vertices.tangents.push(tangent);
            split.vertices.push_from(&part.vertices, index as usize)
        }));
    }
    *part = split;
}

struct Corners<'a> {
    part: &'a Part,
    /// Keeps the algorithm's squared lengths within `f32`. It is a power of two, so scaling is
    /// exact.
    scale: f32,
    tangents: Vec<[f32; 4]>,
}

impl Corners<'_> {
    fn vertex(&self, face: usize, corner: usize) -> usize {
        self.part.indices[face * 3 + corner] as usize
    }
}

impl Geometry for Corners<'_> {
    fn num_faces(&self) -> usize {
        self.part.indices.len() / 3
    }

    fn num_vertices_of_face(&self, _face: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        (Vec3::from(self.part.vertices.positions[self.vertex(face, corner)]) * self.scale).into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.part.vertices.normals[self.vertex(face, corner)]
    }

    /// MikkTSpace's V runs up the image, as a normal map's green does.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let [u, v] = self.part.vertices.uv[self.vertex(face, corner)];
        [u, 1.0 - v]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        if let Some(space) = space {
            self.tangents[face * 3 + corner] = space.tangent_encoded();
        }
    }
}
