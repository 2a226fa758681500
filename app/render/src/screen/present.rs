//! Resolves the canvas's samples into pixels: linear ones, or tone-mapped bytes for a screen.

use crate::effect::{Effect, Input};
use crate::targets::Targets;
use crate::{Background, Gpu, Scene, ToneMap, View};

/// The two kinds of canvas differ in type, but are read by the same call.
const PLAIN: &str =
    concat!("alias Canvas = texture_2d<f32>; const SAMPLES = 1u;\n", include_str!("present.wgsl"));
const MULTISAMPLED: &str = concat!(
    "alias Canvas = texture_multisampled_2d<f32>; const SAMPLES = 4u;\n",
    include_str!("present.wgsl")
);

/// For a canvas of one sample a texel.
pub const PRESENT: Effect = Effect { source: PLAIN, entry: "present" };

/// `Display` of `present.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
struct Display {
    scale: u32,
    exposure: f32,
    tone_map: u32,
    mark_non_finite: u32,
    divider: i32,
    transparent: u32,
}

/// Only shaded views are exposed and tone-mapped. The others show values as they are.
pub fn for_display(gpu: &Gpu, scene: &Scene, targets: &Targets, into: &wgpu::TextureView) {
    let (program_settings, settings) = (scene.prepared.program_settings(), scene.settings);
    let (exposure, tone_map) = if program_settings.view.is_shaded() {
        (settings.exposure.exp2(), settings.tone_map)
    } else {
        (1.0, ToneMap::None)
    };
    let display = Display {
        scale: targets.scale,
        exposure,
        tone_map: tone_map as u32,
        mark_non_finite: program_settings.overlay.non_finite.into(),
        divider: match program_settings.view {
            View::Split => into.texture().width() as i32 / 2,
            _ => -1,
        },
        transparent: (settings.background == Background::Transparent).into(),
    };
    run(gpu, PRESENT.entry, &display, targets, into);
}

/// The plain mean of each pixel's samples.
pub fn linear(gpu: &Gpu, targets: &Targets, into: &wgpu::TextureView) {
    run(gpu, "average", &Display { scale: targets.scale, ..Display::default() }, targets, into);
}

fn run(
    gpu: &Gpu,
    entry: &'static str,
    display: &Display,
    targets: &Targets,
    into: &wgpu::TextureView,
) {
    let source = if targets.path.samples() > 1 { MULTISAMPLED } else { PLAIN };
    let inputs = [Input::Uniform(bytemuck::bytes_of(display)), Input::Texture(&targets.canvas)];
    gpu.submit(|encoder| Effect { source, entry }.run(gpu, encoder, into, &inputs));
}
