//! One glTF primitive as a part, in its own space.

use graph_core::import::gltf::schema::mode::{TRIANGLE_FAN, TRIANGLE_STRIP, TRIANGLES};
use graph_core::import::gltf::schema::{Attributes, Document, Primitive, semantic};

use super::accessor::{finite_vectors, indices, vectors};
use super::buffers::Buffers;
use crate::mesh::Vertices;
use crate::mesh::part::Part;
use crate::mesh::size_limits::MeshSize;

/// Its size, from the counts that the file states. `None` if it has no triangles.
pub fn size(document: &Document, primitive: &Primitive) -> Option<MeshSize> {
    let count = |accessor: usize| Some(document.accessors.get(accessor)?.count as u64);
    let has = |name| primitive.has(name);
    let vertices = count(*primitive.attributes.get(semantic::POSITION)?)?;
    let listed = primitive.indices.and_then(count).unwrap_or(vertices);
    let corners = match primitive.mode.unwrap_or(TRIANGLES) {
        TRIANGLES => listed,
        TRIANGLE_STRIP | TRIANGLE_FAN => listed.saturating_sub(2).saturating_mul(3),
        _ => return None,
    };
    let is_incomplete =
        !has(semantic::NORMAL) || (has(semantic::TEXCOORD_0) && !has(semantic::TANGENT));
    Some(MeshSize {
        vertices,
        corners,
        incomplete_corners: if is_incomplete { corners } else { 0 },
        parts: 1,
    })
}

/// `None` for points and lines. `morph` holds the weights of the morph targets.
pub fn read(
    buffers: &Buffers,
    primitive: &Primitive,
    morph: &[f32],
) -> Result<Option<Part>, String> {
    let attributes = &primitive.attributes;
    let mode = primitive.mode.unwrap_or(TRIANGLES);
    let (Some(&positions), TRIANGLES..=TRIANGLE_FAN) = (attributes.get(semantic::POSITION), mode)
    else {
        return Ok(None);
    };
    let positions = finite_vectors(buffers, positions)?;
    let count = positions.len();
    let source = Source { buffers, attributes, count };
    let mut vertices = Vertices {
        positions,
        // A normal or a tangent that is not a number is replaced later.
        normals: source.read(semantic::NORMAL, vectors)?,
        tangents: source.read(semantic::TANGENT, vectors)?,
        uv: source.read(semantic::TEXCOORD_0, finite_vectors)?,
        uv1: source.read(semantic::TEXCOORD_1, finite_vectors)?,
        colors: source.read(semantic::COLOR_0, finite_vectors)?,
        ..Vertices::default()
    };
    (vertices.joints, vertices.weights) = source.influences()?;

    for (attributes, &weight) in
        primitive.targets.iter().zip(morph).filter(|(_, weight)| **weight != 0.0)
    {
        let target = Source { attributes, ..source };
        displace(
            &mut vertices.positions,
            &target.read(semantic::POSITION, finite_vectors)?,
            weight,
        );
        displace(&mut vertices.normals, &target.read(semantic::NORMAL, vectors)?, weight);
        displace(&mut vertices.tangents, &target.read(semantic::TANGENT, vectors)?, weight);
    }

    let order = match primitive.indices {
        Some(accessor) => indices(buffers, accessor)?,
        None => (0..count as u32).collect(),
    };
    if let Some(index) = order.iter().find(|&&index| index as usize >= count) {
        return Err(format!("the index {index} is beyond its {count} vertices"));
    }
    let indices = triangles(&order, mode);
    Ok((!indices.is_empty()).then_some(Part { vertices, indices }))
}

fn displace<const N: usize>(values: &mut [[f32; N]], by: &[[f32; 3]], weight: f32) {
    for (value, by) in values.iter_mut().zip(by) {
        value.iter_mut().zip(by).for_each(|(value, by)| *value += by * weight);
    }
}

/// Leaves out triangles that repeat a vertex, with which strips are stitched together.
fn triangles(order: &[u32], mode: usize) -> Vec<u32> {
    let count = if mode == TRIANGLES { order.len() / 3 } else { order.len().saturating_sub(2) };
    let corners = |at: usize| match mode {
        TRIANGLES => [at * 3, at * 3 + 1, at * 3 + 2],
        TRIANGLE_STRIP => [at, at + 1 + at % 2, at + 2 - at % 2],
        _ => [at + 1, at + 2, 0],
    };
    let triangles = (0..count).map(|at| corners(at).map(|corner| order[corner]));
    triangles.filter(|[a, b, c]| a != b && b != c && a != c).flatten().collect()
}

type Read<const N: usize> = fn(&Buffers, usize) -> Result<Vec<[f32; N]>, String>;
type Quads = Vec<[f32; 4]>;

#[derive(Clone, Copy)]
struct Source<'a, 'file> {
    buffers: &'a Buffers<'file>,
    attributes: &'a Attributes,
    count: usize,
}

impl Source<'_, '_> {
    /// Empty if the attribute is absent.
    fn read<const N: usize>(&self, name: &str, read: Read<N>) -> Result<Vec<[f32; N]>, String> {
        let Some(&accessor) = self.attributes.get(name) else {
            return Ok(Vec::new());
        };
        let values = read(self.buffers, accessor).map_err(|cause| format!("{name}: {cause}"))?;
        if values.len() != self.count {
            return Err(format!("{name} has {} entries for {} vertices", values.len(), self.count));
        }
        Ok(values)
    }

    /// The four strongest joints of each vertex, and their weights.
    fn influences(&self) -> Result<(Quads, Quads), String> {
        let mut sets = Vec::new();
        loop {
            let joints: Quads = self.read(&format!("JOINTS_{}", sets.len()), finite_vectors)?;
            let weights: Quads = self.read(&format!("WEIGHTS_{}", sets.len()), finite_vectors)?;
            if joints.is_empty() || weights.is_empty() {
                break;
            }
            sets.push((joints, weights));
        }
        let strongest = |vertex: usize| {
            let all = sets
                .iter()
                .flat_map(|(joints, weights)| joints[vertex].into_iter().zip(weights[vertex]));
            let mut all: Vec<(f32, f32)> = all.collect();
            all.sort_by(|a, b| b.1.total_cmp(&a.1));
            (std::array::from_fn(|at| all[at].0), std::array::from_fn(|at| all[at].1.max(0.0)))
        };
        Ok((0..if sets.is_empty() { 0 } else { self.count }).map(strongest).unzip())
    }
}
