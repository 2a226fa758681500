//! Screen-space ambient occlusion.

use glam::{IVec2, Vec2};

use crate::effect::{Effect, Input};
use crate::{Camera, Gpu};

const GATHER: Effect = Effect { source: include_str!("occlusion.wgsl"), entry: "gather_occlusion" };
const BLUR: Effect = Effect { entry: "blur_occlusion", ..GATHER };

/// The first two average one 3×3 tile of the sampling pattern; the wider ones smooth what is left.
const STRIDES: [IVec2; 4] = [IVec2::X, IVec2::Y, IVec2::new(3, 0), IVec2::new(0, 3)];
/// How far a surface occludes, in radii of the mesh.
const REACH: f32 = 0.45;
const STRENGTH: f32 = 2.4;

/// `Occlusion` of `occlusion.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Occlusion {
    half_extent: Vec2,
    depth_range: [f32; 2],
    stride: IVec2,
    radius: f32,
    strength: f32,
}

/// Draws the blurred occlusion into `targets[0]`. `scale` is the radius of the mesh.
pub fn draw(
    gpu: &Gpu,
    encoder: &mut wgpu::CommandEncoder,
    depth: &wgpu::TextureView,
    targets: &[wgpu::TextureView; 2],
    camera: &Camera,
    scale: f32,
) {
    let aspect = depth.texture().width() as f32 / depth.texture().height() as f32;
    let uniform = |stride| Occlusion {
        half_extent: camera.half_extent(aspect),
        depth_range: camera.depth_range(),
        stride,
        radius: REACH * scale,
        strength: STRENGTH,
    };
    let gather = uniform(IVec2::ZERO);
    let inputs = [Input::Uniform(bytemuck::bytes_of(&gather)), Input::Texture(depth)];
    GATHER.run(gpu, encoder, &targets[0], &inputs);
    for (index, blur) in STRIDES.map(uniform).iter().enumerate() {
        let inputs = [
            Input::Uniform(bytemuck::bytes_of(blur)),
            Input::Texture(depth),
            Input::Texture(&targets[index % 2]),
        ];
        BLUR.run(gpu, encoder, &targets[(index + 1) % 2], &inputs);
    }
}
