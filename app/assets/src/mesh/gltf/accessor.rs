//! Accessors as numbers: any component type, strided, normalised or sparse.

use graph_core::import::gltf::schema::{Accessor, component, entry};

use super::buffers::Buffers;

/// The elements of an accessor, cut or padded with 1 to `N` components.
pub fn vectors<const N: usize>(buffers: &Buffers, index: usize) -> Result<Vec<[f32; N]>, String> {
    let (values, width) = numbers(buffers, index)?;
    // Only a color may leave its last component out.
    if width < N && (width, N) != (3, 4) {
        return Err(format!("accessor {index} has {width} components where {N} are needed"));
    }
    let vector =
        |element: &[f64]| std::array::from_fn(|at| element.get(at).map_or(1.0, |&v| v as f32));
    Ok(values.chunks_exact(width).map(vector).collect())
}

/// As [`vectors`], refusing NaN and infinity.
pub fn finite_vectors<const N: usize>(
    buffers: &Buffers,
    index: usize,
) -> Result<Vec<[f32; N]>, String> {
    let vectors = vectors(buffers, index)?;
    match vectors.as_flattened().iter().position(|value| !value.is_finite()) {
        Some(at) => Err(format!("element {} of accessor {index} is not a finite number", at / N)),
        None => Ok(vectors),
    }
}

pub fn indices(buffers: &Buffers, index: usize) -> Result<Vec<u32>, String> {
    Ok(numbers(buffers, index)?.0.into_iter().map(|value| value as u32).collect())
}

/// Every component, and how many make an element. `f64` holds each component type exactly.
fn numbers(buffers: &Buffers, index: usize) -> Result<(Vec<f64>, usize), String> {
    let accessor = entry(&buffers.document.accessors, index, "accessor")?;
    decode(buffers, accessor).map_err(|cause| format!("accessor {index}: {cause}"))
}

fn decode(buffers: &Buffers, accessor: &Accessor) -> Result<(Vec<f64>, usize), String> {
    let width = match accessor.shape.as_str() {
        "SCALAR" => 1,
        "VEC2" => 2,
        "VEC3" => 3,
        "VEC4" => 4,
        "MAT4" => 16,
        other => return Err(format!("a mesh has no use for the type {other}")),
    };
    let changed = accessor.sparse.as_ref().map_or(0, |sparse| sparse.count);
    if changed > accessor.count {
        return Err(format!("it has {changed} sparse elements among {}", accessor.count));
    }
    buffers.check_limits((accessor.count as u64).saturating_add(changed as u64), width as u64)?;
    let layout = Layout { component: Component::new(accessor.component_type)?, width };
    let mut values = match accessor.buffer_view {
        Some(view) => layout.read(buffers, view, accessor.byte_offset, accessor.count)?,
        None => vec![0.0; accessor.count * width],
    };
    if let Some(sparse) = &accessor.sparse {
        let places = Layout { component: Component::new(sparse.indices.component_type)?, width: 1 };
        let places = places.read(
            buffers,
            sparse.indices.buffer_view,
            sparse.indices.byte_offset,
            sparse.count,
        )?;
        let changes = layout.read(
            buffers,
            sparse.values.buffer_view,
            sparse.values.byte_offset,
            sparse.count,
        )?;
        for (place, change) in places.into_iter().zip(changes.chunks_exact(width)) {
            let element = values.chunks_exact_mut(width).nth(place as usize);
            element
                .ok_or_else(|| format!("the sparse index {place} is beyond its end"))?
                .copy_from_slice(change);
        }
    }
    if let (true, Some(largest)) = (accessor.normalized, layout.component.largest) {
        values.iter_mut().for_each(|value| *value = (*value / largest).max(-1.0));
    }
    Ok((values, width))
}

struct Component {
    size: usize,
    /// The integer that maps to 1 when normalised.
    largest: Option<f64>,
    read: fn(&[u8]) -> f64,
}

impl Component {
    fn new(code: u32) -> Result<Self, String> {
        let new = |size, largest, read| Ok(Self { size, largest, read });
        match code {
            component::BYTE => new(1, Some(127.0), |b| (b[0] as i8).into()),
            component::UNSIGNED_BYTE => new(1, Some(255.0), |b| b[0].into()),
            component::SHORT => new(2, Some(32767.0), |b| i16::from_le_bytes([b[0], b[1]]).into()),
            component::UNSIGNED_SHORT => {
                new(2, Some(65535.0), |b| u16::from_le_bytes([b[0], b[1]]).into())
            }
            component::UNSIGNED_INT => {
                new(4, None, |b| u32::from_le_bytes([b[0], b[1], b[2], b[3]]).into())
            }
            component::FLOAT => {
                new(4, None, |b| f32::from_le_bytes([b[0], b[1], b[2], b[3]]).into())
            }
            _ => Err(format!("{code} is not a component type")),
        }
    }
}

struct Layout {
    component: Component,
    width: usize,
}

impl Layout {
    fn read(
        &self,
        buffers: &Buffers,
        view: usize,
        offset: usize,
        count: usize,
    ) -> Result<Vec<f64>, String> {
        let (bytes, stride) = buffers.view(view)?;
        let size = self.component.size * self.width;
        let stride = stride.filter(|&stride| stride > 0).unwrap_or(size);
        if stride < size {
            return Err(format!("its elements of {size} bytes overlap at a stride of {stride}"));
        }
        let length =
            count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(size));
        let bytes = bytes.get(offset..).and_then(|rest| rest.get(..length));
        let bytes =
            bytes.ok_or_else(|| format!("its {count} elements end beyond buffer view {view}"))?;
        let components = bytes
            .chunks(stride)
            .flat_map(|element| element[..size].chunks_exact(self.component.size));
        let mut values = Vec::with_capacity(count * self.width);
        values.extend(components.map(self.component.read));
        Ok(values)
    }
}
