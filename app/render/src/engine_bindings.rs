//! The uniforms and textures that a pipeline may ask the renderer for, by name.
//!
//! Each is computed only when a program reads it, so unused lighting costs nothing.

use glam::{Mat3, Mat4, Vec3, Vec4};
use graph_core::{Filter, Texture, TextureBinding, TextureSource, Type, Value, Wrap};

use super::camera::radius_or_one;
use super::effect::trilinear_sampler;
use super::frame::Frame;
use super::uniform_values::{floats, matrices, vectors};
use super::{CASCADES, GpuTexture, Light, RenderError};

/// Half the width of a shadow's soft edge, in radii of the mesh.
pub(super) const PENUMBRA: f32 = 0.025;

/// What differs between the draws of one frame.
#[derive(Clone, Copy)]
pub(super) struct Transforms {
    /// The camera's, or a cascade's in the shadow pass. All other uniforms stay the camera's, so
    /// that a camera-facing material casts the shadow of the shape that is seen.
    pub clip_from_world: Mat4,
    pub world_from_object: Mat4,
}

/// The uniform of this name, or else the default that the pipeline declares for it.
pub(super) fn uniform(
    frame: &Frame,
    transforms: &Transforms,
    name: &str,
) -> Result<Value, RenderError> {
    let (settings, cascades) = (frame.scene.settings, &frame.cascades);
    let (camera, aspect) = (&settings.camera, frame.targets.aspect());
    let lights = &settings.lights[..settings.lights.len().min(Light::MAX)];
    let number = |value: f32| floats(Type::FLOAT, &[value]);
    let vec3 = |value: Vec3| floats(Type::VEC3, &[value]);
    let mat3 = |value: Mat3| floats(Type::Matrix(3, 3), &[value]);
    let mat4 = |value: Mat4| floats(Type::Matrix(4, 4), &[value]);
    let value = match name {
        "time" => number(settings.time),
        "viewport_size" => Value::new(Type::VEC2, &frame.targets.size.map(f64::from)),
        "camera_position" => vec3(camera.eye()),
        "depth_range" => floats(Type::VEC2, &camera.depth_range()),
        "clip_from_world" => mat4(transforms.clip_from_world),
        "clip_from_view" => mat4(camera.clip_from_view(aspect)),
        "view_from_world" => mat4(camera.view_from_world()),
        "world_from_view" => mat4(inverse(camera.view_from_world())),
        "world_from_clip" => mat4(inverse(transforms.clip_from_world)),

        "world_from_object" => mat4(transforms.world_from_object),
        "object_from_world" => mat4(inverse(transforms.world_from_object)),
        "normal_from_object" => {
            // Scaled to keep the length of normals, whose squares would underflow on a huge object.
            let inverse = Mat3::from_mat4(inverse(transforms.world_from_object)).transpose();
            mat3(inverse / inverse.x_axis.as_dvec3().length() as f32)
        }
        "joint_matrices" => matrices(&frame.joints),

        "environment_from_world" => mat3(frame.environment_from_world()),
        "harmonics" => vectors(&frame.scene.environment.diffuse()?),
        "sun_direction" => vec3(frame.to_sun),
        "sun_color" => vec3(settings.sun.map_or(Vec3::ZERO, |sun| sun.color * sun.intensity)),
        "lamp_count" => Value::new(Type::INT, &[lights.len() as f64]),
        "lamps" if lights.is_empty() => vectors(&[Vec4::ZERO]),
        "lamps" => vectors(&lights.iter().flat_map(lamp).collect::<Vec<_>>()),

        "cascade_ends" => floats(Type::VEC4, &cascades.map(|cascade| cascade.end)),
        "cascade_texels" => floats(Type::VEC4, &cascades.map(|cascade| cascade.texel)),
        "atlas_from_world" => {
            matrices(&std::array::from_fn::<_, CASCADES, _>(|i| cascades[i].atlas_from_world(i)))
        }
        "penumbra" => number(PENUMBRA * radius_or_one(&frame.scene.prepared.mesh().bounds())),
        _ => {
            frame.scene.prepared.program_settings().options.pipeline.uniform_default(name).cloned()
        }
    };
    value.ok_or_else(|| RenderError::NoUniform(name.to_owned()))
}

/// Uses `f64`, since the determinant for a very large or very small mesh is out of range for `f32`.
fn inverse(matrix: Mat4) -> Mat4 {
    matrix.as_dmat4().inverse().as_mat4()
}

/// A light as `light.lamps` reads it.
fn lamp(light: &Light) -> [Vec4; 3] {
    let cone = light.cone.map_or(Vec4::W, |cone| {
        let scale = (cone.inner.cos() - cone.outer.cos()).max(1e-3).recip();
        (-cone.direction.normalize_or(Vec3::NEG_Y)).extend(-cone.outer.cos()) * scale
    });
    let intensity = light.color * light.intensity;
    [light.position.extend(0.0), intensity.extend(0.0), cone]
}

pub(super) fn texture(
    frame: &Frame,
    binding: &TextureBinding,
) -> Result<(wgpu::TextureView, wgpu::Sampler), RenderError> {
    let (view, sampler) = match &binding.source {
        TextureSource::Engine(name) => engine_texture(frame, name)
            .ok_or_else(|| RenderError::not_supplied("texture", name, binding.ty))?,
        // The material may have lost the parameter since it was prepared.
        source => match source.texture(frame.scene.material) {
            Some(texture) => image(frame, texture),
            None => image(frame, &Texture::default()),
        },
    };
    Ok((view, frame.renderer.gpu().device.create_sampler(&sampler)))
}

type Sampled = (wgpu::TextureView, wgpu::SamplerDescriptor<'static>);

fn engine_texture(frame: &Frame, name: &str) -> Option<Sampled> {
    let gbuffer = frame.targets.gbuffer.as_ref();
    let view = match name {
        "environment" => frame.scene.environment.specular(),
        "albedo_table" => frame.renderer.albedo_table(),
        "shadow_atlas" => frame.renderer.shadow_atlas(),
        "gbuffer_depth" => frame.targets.depth.as_ref()?,
        "gbuffer_first" => &gbuffer?.words[0],
        "gbuffer_second" => &gbuffer?.words[1],
        "screen_shadow" => &gbuffer?.shadow,
        "screen_occlusion" => &gbuffer?.occlusion[0],
        _ => return None,
    };
    let is_depth = view.texture().format().has_depth_aspect();
    let sampler = wgpu::SamplerDescriptor {
        compare: is_depth.then_some(wgpu::CompareFunction::LessEqual),
        ..trilinear_sampler()
    };
    Some((view.clone(), sampler))
}

fn image(frame: &Frame, texture: &Texture) -> Sampled {
    let gpu = frame.renderer.gpu();
    let key = texture.path.clone().map(|path| (path, texture.color_space));
    let Some(image) = key.and_then(|key| frame.scene.textures.get(&key)) else {
        let fallback = GpuTexture::solid(gpu, texture.fallback.map(|channel| channel as f32));
        return (fallback.view().clone(), Default::default());
    };
    let [address_mode_u, address_mode_v] = texture.wrap.map(|wrap| match wrap {
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        _ => wgpu::AddressMode::Repeat,
    });
    let usual = if gpu.is_software() { 1 } else { 16 };
    let filtering = match texture.filter {
        Filter::Nearest => Default::default(),
        _ => wgpu::SamplerDescriptor {
            anisotropy_clamp: frame.scene.settings.anisotropy.unwrap_or(usual).clamp(1, 16),
            ..trilinear_sampler()
        },
    };
    let sampler = wgpu::SamplerDescriptor { address_mode_u, address_mode_v, ..filtering };
    (image.view().clone(), sampler)
}
