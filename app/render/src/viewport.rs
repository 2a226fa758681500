//! An offscreen picture that can be redrawn.

use half::f16;
use weft_assets::picture::{Picture, Pixels};

use super::frame::Frame;
use super::gpu::TextureShape;
use super::screen::present;
use super::targets::Targets;
use super::{RenderError, Renderer, Scene, passes, readback};

/// Keeps its textures from one draw to the next, and has none before the first.
pub struct Viewport {
    renderer: Renderer,
    targets: Option<Targets>,
    display: Option<wgpu::TextureView>,
}

impl Viewport {
    pub fn new(renderer: &Renderer) -> Self {
        Self { renderer: renderer.clone(), targets: None, display: None }
    }

    /// Draws `scene`, `size` pixels wide and high, and tone-maps it. It does not wait for the GPU.
    pub fn draw(&mut self, scene: &Scene, size: [u32; 2]) -> Result<(), RenderError> {
        self.draw_linear(scene, size)?;
        let (gpu, kept) = (self.renderer.gpu(), self.display.take());
        let targets = self.targets.as_ref().ok_or(RenderError::NothingDrawn)?;
        let display = gpu.catch_errors(|| {
            let shape = TextureShape::flat(size, wgpu::TextureFormat::Rgba8Unorm);
            let display = kept.unwrap_or_else(|| gpu.target("display", shape));
            present::for_display(gpu, scene, targets, &display);
            Ok(display)
        })?;
        self.display = Some(display);
        Ok(())
    }

    /// Draws only as far as [`Viewport::read_linear`] needs.
    pub fn draw_linear(&mut self, scene: &Scene, size: [u32; 2]) -> Result<(), RenderError> {
        let (gpu, path) = (self.renderer.gpu(), scene.prepared.program_settings().path);
        gpu.check_size("the picture", size)?;
        let room = gpu.device.limits().max_texture_dimension_2d / size[0].max(size[1]);
        let scale = scene.settings.supersampling(path).min(room);
        let size = size.map(|side| side * scale);
        // After a failure nothing is kept, since the textures themselves may be what failed.
        let kept = self
            .targets
            .take()
            .filter(|old| (old.size, old.scale, old.path) == (size, scale, path));
        let display = self.display.take().filter(|_| kept.is_some());
        let targets = gpu.catch_errors(|| {
            let targets = kept.unwrap_or_else(|| Targets::new(gpu, size, scale, path));
            let frame = Frame::new(&self.renderer, *scene, &targets);
            gpu.submit(|encoder| passes::record(&frame, encoder))?;
            Ok(targets)
        })?;
        (self.targets, self.display) = (Some(targets), display);
        Ok(())
    }

    /// The last tone-mapped picture: sRGB values in an `Rgba8Unorm` texture, not premultiplied.
    pub fn view(&self) -> Option<&wgpu::TextureView> {
        self.display.as_ref()
    }

    /// The last tone-mapped picture, read back as bytes.
    pub fn read_display(&self) -> Result<Picture, RenderError> {
        let display = self.view().ok_or(RenderError::NothingDrawn)?;
        readback::read(self.renderer.gpu(), display.texture(), 0)
    }

    /// The last picture as linear floats, before exposure.
    pub fn read_linear(&self) -> Result<Picture, RenderError> {
        let (gpu, targets) =
            (self.renderer.gpu(), self.targets.as_ref().ok_or(RenderError::NothingDrawn)?);
        let picture = gpu.catch_errors(|| {
            if targets.scale * targets.path.samples() == 1 {
                return readback::read(gpu, targets.canvas.texture(), 0);
            }
            let size = targets.size.map(|side| side / targets.scale);
            let joined = gpu
                .target("linear light", TextureShape::flat(size, wgpu::TextureFormat::Rgba32Float));
            present::linear(gpu, targets, &joined);
            readback::read(gpu, joined.texture(), 0)
        })?;
        if targets.canvas.texture().format() != wgpu::TextureFormat::Rgba16Float {
            return Ok(picture);
        }
        // Light that is too bright for a 16-bit float has become infinite.
        let ([width, height], most) = ([picture.width(), picture.height()], f16::MAX.to_f32());
        let mut values = picture.into_f32();
        values.iter_mut().for_each(|value| *value = value.clamp(-most, most));
        Picture::new(width, height, Pixels::F32(values)).ok_or(RenderError::NothingDrawn)
    }
}
