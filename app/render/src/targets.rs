//! The render targets of one picture.

use wgpu::TextureFormat as Format;

use super::Gpu;
use super::gpu::TextureShape;
use super::settings::RenderPath;

pub(super) const DEPTH_FORMAT: Format = Format::Depth32Float;
pub(super) const GBUFFER_FORMAT: Format = Format::Rgba32Uint;
/// For the shadow and the occlusion of each pixel.
pub(super) const VISIBILITY_FORMAT: Format = Format::R8Unorm;

impl RenderPath {
    pub(super) fn color_format(self) -> Format {
        match self {
            Self::Flat => Format::Rgba32Float,
            Self::Forward { .. } | Self::Deferred { .. } => Format::Rgba16Float,
        }
    }
}

pub(super) struct Targets {
    /// The size of these textures, which is `scale` times that of the picture.
    pub size: [u32; 2],
    pub scale: u32,
    pub path: RenderPath,
    /// Linear light, premultiplied by coverage.
    pub canvas: wgpu::TextureView,
    pub depth: Option<wgpu::TextureView>,
    pub gbuffer: Option<Gbuffer>,
}

pub(super) struct Gbuffer {
    pub words: [wgpu::TextureView; 2],
    pub shadow: wgpu::TextureView,
    /// The occlusion, and a second texture for its blur to pass through.
    pub occlusion: [wgpu::TextureView; 2],
}

impl Targets {
    pub fn new(gpu: &Gpu, size: [u32; 2], scale: u32, path: RenderPath) -> Self {
        let samples = path.samples();
        let flat = |label, format| gpu.target(label, TextureShape::flat(size, format));
        let sampled = |label, format| {
            let shape = TextureShape::flat(size, format);
            gpu.target(label, TextureShape { samples, ..shape })
        };
        Self {
            size,
            path,
            scale,
            canvas: sampled("canvas", path.color_format()),
            depth: (path != RenderPath::Flat).then(|| sampled("depth", DEPTH_FORMAT)),
            gbuffer: matches!(path, RenderPath::Deferred { .. }).then(|| Gbuffer {
                words: ["first", "second"].map(|label| flat(label, GBUFFER_FORMAT)),
                shadow: flat("screen shadow", VISIBILITY_FORMAT),
                occlusion: ["occlusion", "occlusion blur"]
                    .map(|label| flat(label, VISIBILITY_FORMAT)),
            }),
        }
    }

    pub fn aspect(&self) -> f32 {
        self.size[0] as f32 / self.size[1] as f32
    }
}
