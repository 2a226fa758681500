//! Binds a program's uniforms, textures and attributes, and draws with it.

use std::cell::Cell;

use glam::Mat4;
use graph_core::{Placement, Uniform, UniformBlock, UniformSource};
use wgpu::BindingResource;

use super::RenderError;
use super::frame::Frame;
use super::layout::Instance;
use super::prepare::{Layer, Subject};
use super::stage::Stage;
use super::supply::{self, Transforms};
use super::{Cascade, Sphere};

/// The block that is filled again for each instance, as is any that a preshader writes to.
const OBJECT_BLOCK: &str = "object";

/// Where a stage is seen from.
#[derive(Clone, Copy)]
pub(super) enum Eye<'a> {
    Camera,
    Sun(&'a Cascade),
}

impl Eye<'_> {
    fn clip_from_world(self, frame: &Frame) -> Mat4 {
        match self {
            Self::Camera => frame.clip_from_world(),
            Self::Sun(cascade) => cascade.clip_from_world,
        }
    }

    fn sees(self, frame: &Frame, sphere: Sphere) -> bool {
        match self {
            Self::Camera => frame.scene.settings.camera.sees(frame.targets.aspect(), sphere),
            Self::Sun(cascade) => cascade.sees(sphere),
        }
    }
}

/// Draws every layer of `stage`.
pub(super) fn stage(
    frame: &Frame,
    pass: &mut wgpu::RenderPass,
    stage: Stage,
    eye: Eye,
) -> Result<(), RenderError> {
    let [width, height] = frame.targets.size;
    for layer in frame.scene.prepared.layers(stage) {
        let mut instances = match layer.subject {
            Subject::Mesh if stage != Stage::Flat => frame.layout.copies.clone(),
            Subject::Ground(_) => vec![frame.layout.ground_instance()],
            _ => vec![Instance::IN_PLACE],
        };
        instances.retain(|instance| instance.bounds.is_none_or(|sphere| eye.sees(frame, sphere)));
        if instances.is_empty() {
            continue;
        }
        // What writes depth goes nearest first, to hide the rest early.
        if matches!(stage, Stage::Opaque | Stage::Gbuffer) {
            instances.reverse();
        }
        match layer.half {
            Some(Placement::Pixel) => {
                pass.set_scissor_rect(width / 2, 0, width - width / 2, height)
            }
            Some(_) => pass.set_scissor_rect(0, 0, width / 2, height),
            None => {}
        }
        draw_layer(frame, pass, layer, eye.clip_from_world(frame), &instances)?;
        if layer.half.is_some() {
            pass.set_scissor_rect(0, 0, width, height);
        }
    }
    Ok(())
}

fn draw_layer(
    frame: &Frame,
    pass: &mut wgpu::RenderPass,
    layer: &Layer,
    clip_from_world: Mat4,
    instances: &[Instance],
) -> Result<(), RenderError> {
    let (gpu, program) = (frame.renderer.gpu(), &layer.program);
    let mesh = layer.subject.mesh(frame.scene.prepared.mesh());
    pass.set_pipeline(&layer.pipeline.pipeline);
    for (slot, attribute) in (0..).zip(&program.attributes) {
        let buffer = mesh
            .attribute(&attribute.name, attribute.ty.components())
            .ok_or_else(|| RenderError::not_supplied("attribute", &attribute.name, attribute.ty))?;
        pass.set_vertex_buffer(slot, buffer.slice(..));
    }
    let indices = match layer.stage {
        Stage::Wire => mesh.edges(gpu),
        _ => mesh.triangles(),
    };
    pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);

    let transforms = instances.iter().map(|instance| Transforms {
        clip_from_world,
        world_from_object: instance.world_from_object,
    });
    let groups = bind(frame, layer, &transforms.collect::<Vec<_>>())?;
    for instance in 0..instances.len() as u32 {
        for group in &groups {
            let offsets: Vec<_> = group.strides.iter().map(|stride| stride * instance).collect();
            pass.set_bind_group(group.index, &group.bindings, &offsets);
        }
        pass.draw_indexed(0..(indices.size() / 4) as u32, 0, 0..1);
    }
    Ok(())
}

struct Group {
    index: u32,
    bindings: wgpu::BindGroup,
    /// For each uniform block, the bytes from one instance's values to the next one's.
    strides: Vec<u32>,
}

fn bind(frame: &Frame, layer: &Layer, instances: &[Transforms]) -> Result<Vec<Group>, RenderError> {
    let group = |(&index, layout)| {
        let blocks = layer.program.uniform_blocks.iter().filter(|block| block.group == index);
        let blocks = blocks.map(|block| Ok((block, fill(frame, layer, block, instances)?)));
        let blocks = blocks.collect::<Result<Vec<_>, RenderError>>()?;
        let textures = layer.program.textures.iter().filter(|texture| texture.group == index);
        let textures = textures.map(|texture| Ok((texture, supply::texture(frame, texture)?)));
        let textures = textures.collect::<Result<Vec<_>, RenderError>>()?;

        let mut entries = Vec::new();
        let mut add = |binding, resource| entries.push(wgpu::BindGroupEntry { binding, resource });
        for (block, (buffer, _)) in &blocks {
            let window = wgpu::BufferBinding {
                buffer,
                offset: 0,
                size: wgpu::BufferSize::new((layer.pipeline.padding(block) + block.size).into()),
            };
            add(block.binding, BindingResource::Buffer(window));
        }
        for (texture, (view, sampler)) in &textures {
            add(texture.binding, BindingResource::TextureView(view));
            if let Some(binding) = texture.sampler_binding {
                add(binding, BindingResource::Sampler(sampler));
            }
        }
        let descriptor = wgpu::BindGroupDescriptor { label: None, layout, entries: &entries };
        Ok(Group {
            index,
            bindings: frame.renderer.gpu().device.create_bind_group(&descriptor),
            strides: blocks.iter().map(|(_, (_, stride))| *stride).collect(),
        })
    };
    layer.pipeline.layouts.iter().map(group).collect()
}

/// A block's buffer, and its stride: 0 if all instances share one copy.
fn fill(
    frame: &Frame,
    layer: &Layer,
    block: &UniformBlock,
    instances: &[Transforms],
) -> Result<(wgpu::Buffer, u32), RenderError> {
    let gpu = frame.renderer.gpu();
    let alignment = gpu.device.limits().min_uniform_buffer_offset_alignment;
    let padding = layer.pipeline.padding(block);
    let is_derived = |member: &Uniform| matches!(member.source, UniformSource::Derived(_));
    let (copies, stride) = if block.name == OBJECT_BLOCK || block.members.iter().any(is_derived) {
        (instances.len(), (padding + block.size).next_multiple_of(alignment))
    } else {
        (1, 0)
    };
    let material = layer.subject.material(frame.scene.material);
    let mut bytes = Vec::new();
    for (index, transforms) in instances.iter().take(copies).enumerate() {
        let fault = Cell::new(None);
        let engine = |name: &str| {
            supply::uniform(frame, transforms, name).map_err(|error| fault.set(Some(error))).ok()
        };
        let filled = layer.program.uniform_bytes(block, material, engine);
        fault.take().map_or(Ok(()), Err)?;
        bytes.resize(index * stride as usize + padding as usize, 0);
        bytes.extend(filled.map_err(|fault| RenderError::Compile(fault.into()))?);
    }
    Ok((gpu.buffer(&bytes, wgpu::BufferUsages::UNIFORM), stride))
}
