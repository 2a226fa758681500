//! The background, into which the ground fades.

use glam::{Mat3, Mat4, Vec3, Vec4};
use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState};

use crate::Background;
use crate::effect::{Effect, EffectState, Input, trilinear_sampler};
use crate::environment::black_cube;
use crate::frame::Frame;
use crate::targets::DEPTH_FORMAT;

pub const BACKGROUND: Effect =
    Effect { source: include_str!("backdrop.wgsl"), entry: "background" };

/// The shader's alpha says how much of the background shows. The background's own alpha is the
/// blend constant.
const BLEND: BlendState = BlendState {
    color: BlendState::ALPHA_BLENDING.color,
    alpha: BlendComponent {
        src_factor: BlendFactor::Constant,
        dst_factor: BlendFactor::OneMinusSrcAlpha,
        operation: BlendOperation::Add,
    },
};

/// `Backdrop` of `backdrop.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Backdrop {
    clip_from_world: Mat4,
    environment_from_clip: Mat4,
    ground: Vec4,
    color: Vec3,
    environment_weight: f32,
}

/// Draws after everything opaque, and before anything blended.
pub fn draw(frame: &Frame, pass: &mut wgpu::RenderPass) {
    let gpu = frame.renderer.gpu();
    let (settings, environment) = (frame.scene.settings, frame.scene.environment);
    let blank = || black_cube(gpu);
    let (cube, color, environment_weight, alpha) = match settings.background {
        Background::Blurred => (environment.blurred().clone(), Vec3::ZERO, 1.0, 1.0),
        Background::Sharp => (environment.sharp(), Vec3::ZERO, 1.0, 1.0),
        Background::Color(color) => (blank(), color, 0.0, 1.0),
        Background::Transparent => (blank(), Vec3::ZERO, 0.0, 0.0),
    };
    let world_from_view = Mat3::from_mat4(settings.camera.view_from_world()).transpose();
    let view_from_clip =
        Mat3::from_diagonal(settings.camera.half_extent(frame.targets.aspect()).extend(-1.0));
    let ground = frame.layout.ground;
    let backdrop = Backdrop {
        clip_from_world: frame.clip_from_world(),
        environment_from_clip: Mat4::from_mat3(
            frame.environment_from_world() * world_from_view * view_from_clip,
        ),
        ground: ground.center.extend(ground.radius),
        color,
        environment_weight,
    };
    let state = EffectState {
        vertex_entry: "veil",
        blend: Some(BLEND),
        depth: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(false),
            depth_compare: Some(wgpu::CompareFunction::LessEqual),
            stencil: Default::default(),
            bias: Default::default(),
        }),
    };
    let sampler = gpu.device.create_sampler(&trilinear_sampler());
    let inputs = [
        Input::Uniform(bytemuck::bytes_of(&backdrop)),
        Input::Texture(&cube),
        Input::Sampler(&sampler),
    ];
    let canvas = frame.targets.canvas.texture();
    BACKGROUND.bind(gpu, pass, canvas, state, &inputs);
    pass.set_blend_constant(wgpu::Color { a: alpha, ..wgpu::Color::BLACK });
    let has_ground = frame.scene.prepared.program_settings().ground;
    pass.draw(0..if has_ground { 9 } else { 3 }, 0..1);
}
