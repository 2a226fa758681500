//! Meshes on the GPU.

use std::sync::{Arc, OnceLock};

use weft_assets::mesh::{Bounds, Mesh};
use wgpu::BufferUsages;

use super::{Gpu, RenderError};

/// A mesh with one buffer for each attribute. Clones share it.
#[derive(Clone)]
pub struct GpuMesh(Arc<Buffers>);

struct Buffers {
    mesh: Mesh,
    attributes: Vec<(&'static str, wgpu::Buffer)>,
    triangles: wgpu::Buffer,
    edges: OnceLock<wgpu::Buffer>,
}

impl GpuMesh {
    pub(super) fn new(gpu: &Gpu, mesh: &Mesh) -> Result<Self, RenderError> {
        gpu.catch_errors(|| {
            let attributes = mesh.attributes().map(|attribute| {
                let bytes = bytemuck::cast_slice(attribute.values);
                (attribute.name, gpu.buffer(bytes, BufferUsages::VERTEX))
            });
            Ok(Self(Arc::new(Buffers {
                mesh: mesh.clone(),
                attributes: attributes.collect(),
                triangles: gpu.buffer(bytemuck::cast_slice(mesh.indices()), BufferUsages::INDEX),
                edges: OnceLock::new(),
            })))
        })
    }

    pub fn mesh(&self) -> &Mesh {
        &self.0.mesh
    }

    pub fn bounds(&self) -> Bounds {
        self.0.mesh.bounds()
    }

    pub(super) fn attribute(&self, name: &str, components: usize) -> Option<&wgpu::Buffer> {
        self.0.mesh.attribute(name).filter(|found| found.components == components)?;
        let found = self.0.attributes.iter().find(|(known, _)| *known == name);
        found.map(|(_, buffer)| buffer)
    }

    pub(super) fn triangles(&self) -> &wgpu::Buffer {
        &self.0.triangles
    }

    /// A line list with each edge once.
    pub(super) fn edges(&self, gpu: &Gpu) -> &wgpu::Buffer {
        self.0.edges.get_or_init(|| {
            let (triangles, _) = self.0.mesh.indices().as_chunks();
            let mut edges: Vec<[u32; 2]> = triangles
                .iter()
                .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
                .map(|[from, to]| [from.min(to), from.max(to)])
                .collect();
            edges.sort_unstable();
            edges.dedup();
            gpu.buffer(bytemuck::cast_slice(&edges), BufferUsages::INDEX)
        })
    }
}
