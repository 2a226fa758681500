//! Draws linked programs with wgpu.
//!
//! ```text
//! Material + mesh + Settings ─ prepare ─▶ Prepared ─┐
//!        Material, Textures, Environment, Settings ─┴─ Scene ─ Viewport::draw ─▶ picture
//! ```
//!
//! Preparing compiles; drawing only fills uniforms. A program is bound from its reflection alone:
//! `engine_bindings` supplies the pipeline's uniforms and textures by name. Everything here may be
//! used from any thread, and nothing here reads a file.

mod camera;
mod cascades;
mod draw;
mod effect;
mod engine_bindings;
mod environment;
mod error;
mod frame;
mod geometry;
mod gpu;
mod lavapipe_centroid;
mod lavapipe_workaround;
mod passes;
mod pipeline;
mod prepare;
mod readback;
mod scene_layout;
mod screen;
mod settings;
mod sun;
mod targets;
mod texture;
mod uniform_values;
mod viewport;
pub mod web_support;

use std::sync::{Arc, OnceLock};

use graph_core::{ColorSpace, Library, Material, ProgramCache};
use weft_assets::mesh::Mesh;
use weft_assets::picture::Picture;

pub use self::camera::Camera;
pub use self::cascades::{CASCADE_SIDE, CASCADES, Cascade, Sphere};
pub use self::environment::{Environment, Sky};
pub use self::error::{NO_ADAPTER, RenderError};
pub use self::frame::Scene;
pub use self::geometry::GpuMesh;
pub use self::gpu::{Gpu, describe_adapter};
pub use self::prepare::Prepared;
pub use self::settings::{
    Background, Cone, Light, Overlay, ProgramSettings, Settings, ToneMap, View,
};
pub use self::sun::Sun;
pub use self::texture::{GpuTexture, Textures, Upload};
pub use self::viewport::Viewport;

use self::environment::Source;
use self::gpu::TextureShape;

/// The state that all pictures on one device share. Clones share it too.
#[derive(Clone)]
pub struct Renderer(Arc<Shared>);

struct Shared {
    gpu: Gpu,
    programs: ProgramCache,
    pipelines: pipeline::Pipelines,
    albedo_table: OnceLock<wgpu::TextureView>,
    shadow_atlas: OnceLock<wgpu::TextureView>,
}

impl Renderer {
    pub fn new(gpu: Gpu) -> Self {
        Self(Arc::new(Shared {
            gpu,
            programs: ProgramCache::default(),
            pipelines: Default::default(),
            albedo_table: OnceLock::new(),
            shadow_atlas: OnceLock::new(),
        }))
    }

    pub fn gpu(&self) -> &Gpu {
        &self.0.gpu
    }

    pub fn upload_mesh(&self, mesh: &Mesh) -> Result<GpuMesh, RenderError> {
        GpuMesh::new(self.gpu(), mesh)
    }

    /// `how` is an [`Upload`], or just a [`ColorSpace`].
    pub fn upload_texture(
        &self,
        picture: &Picture,
        how: impl Into<Upload>,
    ) -> Result<GpuTexture, RenderError> {
        GpuTexture::new(self.gpu(), picture, how.into())
    }

    /// Costs nothing until a frame reads it.
    pub fn environment(&self, sky: Sky) -> Environment {
        Environment::new(self.gpu(), Source::Sky(sky))
    }

    /// An environment from a latitude-longitude picture, whose middle lies towards -Z.
    pub fn environment_from(&self, panorama: &Picture) -> Result<Environment, RenderError> {
        let texture = self.upload_texture(panorama, ColorSpace::Srgb)?;
        Ok(Environment::new(self.gpu(), Source::Panorama(texture)))
    }

    /// Compiles the passes that `settings` need. A program that was seen before keeps its pipeline.
    pub fn prepare(
        &self,
        material: &Material,
        library: &Library,
        mesh: &GpuMesh,
        settings: &Settings,
    ) -> Result<Prepared, RenderError> {
        Prepared::new(self, material, library, mesh, settings.program_settings())
    }

    /// Draws a tiny picture of `scene` and waits for it. Drivers finish compiling at the first draw,
    /// so after this the real one does not stall.
    pub fn warm(&self, scene: &Scene) -> Result<(), RenderError> {
        Viewport::new(self).draw(scene, [32; 2])?;
        self.gpu().wait()
    }

    /// How many pipelines have been built for programs, as opposed to found in the cache.
    pub fn pipelines_built(&self) -> u64 {
        self.0.pipelines.built()
    }

    /// Empties the pipeline cache, and returns how many it held. Pipelines in use stay alive.
    pub fn forget_pipelines(&self) -> usize {
        self.0.pipelines.clear()
    }

    fn albedo_table(&self) -> &wgpu::TextureView {
        let make = || environment::albedo_table(self.gpu());
        self.0.albedo_table.get_or_init(make)
    }

    /// All viewports share one atlas, since a frame fills and reads it within one submission.
    fn shadow_atlas(&self) -> &wgpu::TextureView {
        let shape = TextureShape::flat([2 * CASCADE_SIDE; 2], targets::DEPTH_FORMAT);
        let make = || self.gpu().target("shadow atlas", shape);
        self.0.shadow_atlas.get_or_init(make)
    }
}
