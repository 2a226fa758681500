//! From linear light to the bytes that a screen shows.

use crate::render::effect::{Effect, Input};
use crate::render::{Background, Gpu, Scene, ToneMap, View};

const PRESENT: Effect = Effect { source: include_str!("present.wgsl"), entry: "present" };

/// `Display` of `present.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Display {
    exposure: f32,
    tone_map: u32,
    mark_non_finite: u32,
    divider: i32,
    transparent: u32,
}

/// Only shaded views are exposed and tone-mapped. The others show values as they are.
pub fn draw(
    gpu: &Gpu,
    encoder: &mut wgpu::CommandEncoder,
    scene: &Scene,
    linear: &wgpu::TextureView,
    target: &wgpu::TextureView,
) {
    let (recipe, settings) = (scene.prepared.recipe(), scene.settings);
    let (exposure, tone_map) = if recipe.view.is_shaded() {
        (settings.exposure.exp2(), settings.tone_map)
    } else {
        (1.0, ToneMap::None)
    };
    let display = Display {
        exposure,
        tone_map: tone_map as u32,
        mark_non_finite: recipe.overlay.non_finite.into(),
        divider: match recipe.view {
            View::Split => target.texture().width() as i32 / 2,
            _ => -1,
        },
        transparent: (settings.background == Background::Transparent).into(),
    };
    let inputs = [Input::Uniform(bytemuck::bytes_of(&display)), Input::Texture(linear)];
    PRESENT.run(gpu, encoder, target, &inputs);
}
