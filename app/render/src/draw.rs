//! Binds a program's uniforms, textures and attributes, and draws with it.

use std::cell::Cell;

use glam::Mat4;
use graph_core::{Placement, Uniform, UniformBlock, UniformSource};
use wgpu::BindingResource;

use super::RenderError;
use super::engine_bindings::{self, Transforms};
use super::frame::Frame;
use super::pipeline::RenderPhase;
use super::prepare::{DrawItem, Drawable};
use super::scene_layout::Instance;
use super::{Cascade, Sphere};

/// The block that is filled again for each instance, as is any that a preshader writes to.
const OBJECT_BLOCK: &str = "object";

/// The view that a phase is drawn from.
#[derive(Clone, Copy)]
pub(super) enum Viewpoint<'a> {
    Camera,
    Sun(&'a Cascade),
}

impl Viewpoint<'_> {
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

/// Draws every item of `phase`.
pub(super) fn phase(
    frame: &Frame,
    pass: &mut wgpu::RenderPass,
    phase: RenderPhase,
    viewpoint: Viewpoint,
) -> Result<(), RenderError> {
    let [width, height] = frame.targets.size;
    for item in frame.scene.prepared.items(phase) {
        let mut instances = match item.drawable {
            Drawable::Mesh if phase != RenderPhase::Flat => frame.layout.copies.clone(),
            Drawable::Ground(_) => vec![frame.layout.ground_instance()],
            _ => vec![Instance::IN_PLACE],
        };
        instances
            .retain(|instance| instance.bounds.is_none_or(|sphere| viewpoint.sees(frame, sphere)));
        if instances.is_empty() {
            continue;
        }
        // Opaque instances are drawn front to back, so that the depth test rejects more pixels
        // early.
        if matches!(phase, RenderPhase::Opaque | RenderPhase::Gbuffer) {
            instances.reverse();
        }
        match item.half {
            Some(Placement::Pixel) => {
                pass.set_scissor_rect(width / 2, 0, width - width / 2, height)
            }
            Some(_) => pass.set_scissor_rect(0, 0, width / 2, height),
            None => {}
        }
        draw_item(frame, pass, item, viewpoint.clip_from_world(frame), &instances)?;
        if item.half.is_some() {
            pass.set_scissor_rect(0, 0, width, height);
        }
    }
    Ok(())
}

fn draw_item(
    frame: &Frame,
    pass: &mut wgpu::RenderPass,
    item: &DrawItem,
    clip_from_world: Mat4,
    instances: &[Instance],
) -> Result<(), RenderError> {
    let (gpu, program) = (frame.renderer.gpu(), &item.program);
    let mesh = item.drawable.mesh(frame.scene.prepared.mesh());
    pass.set_pipeline(&item.pipeline.pipeline);
    for (slot, attribute) in (0..).zip(&program.attributes) {
        let buffer = mesh
            .attribute(&attribute.name, attribute.ty.components())
            .ok_or_else(|| RenderError::not_supplied("attribute", &attribute.name, attribute.ty))?;
        pass.set_vertex_buffer(slot, buffer.slice(..));
    }
    let indices = match item.phase {
        RenderPhase::Wire => mesh.edges(gpu),
        _ => mesh.triangles(),
    };
    pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);

    let transforms = instances.iter().map(|instance| Transforms {
        clip_from_world,
        world_from_object: instance.world_from_object,
    });
    let groups = bind(frame, item, &transforms.collect::<Vec<_>>())?;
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

fn bind(
    frame: &Frame,
    item: &DrawItem,
    instances: &[Transforms],
) -> Result<Vec<Group>, RenderError> {
    let group = |(&index, layout)| {
        let blocks = item.program.uniform_blocks.iter().filter(|block| block.group == index);
        let blocks =
            blocks.map(|block| Ok((block, uniform_buffer(frame, item, block, instances)?)));
        let blocks = blocks.collect::<Result<Vec<_>, RenderError>>()?;
        let textures = item.program.textures.iter().filter(|texture| texture.group == index);
        let textures =
            textures.map(|texture| Ok((texture, engine_bindings::texture(frame, texture)?)));
        let textures = textures.collect::<Result<Vec<_>, RenderError>>()?;

        let mut entries = Vec::new();
        let mut add = |binding, resource| entries.push(wgpu::BindGroupEntry { binding, resource });
        for (block, (buffer, _)) in &blocks {
            let window = wgpu::BufferBinding {
                buffer,
                offset: 0,
                size: wgpu::BufferSize::new((item.pipeline.padding(block) + block.size).into()),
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
    item.pipeline.layouts.iter().map(group).collect()
}

/// A block's buffer, and its stride: 0 if all instances share one copy.
fn uniform_buffer(
    frame: &Frame,
    item: &DrawItem,
    block: &UniformBlock,
    instances: &[Transforms],
) -> Result<(wgpu::Buffer, u32), RenderError> {
    let gpu = frame.renderer.gpu();
    let alignment = gpu.device.limits().min_uniform_buffer_offset_alignment;
    let padding = item.pipeline.padding(block);
    let is_derived = |member: &Uniform| matches!(member.source, UniformSource::Derived(_));
    let (copies, stride) = if block.name == OBJECT_BLOCK || block.members.iter().any(is_derived) {
        (instances.len(), (padding + block.size).next_multiple_of(alignment))
    } else {
        (1, 0)
    };
    let material = item.drawable.material(frame.scene.material);
    let mut bytes = Vec::new();
    for (index, transforms) in instances.iter().take(copies).enumerate() {
        let fault = Cell::new(None);
        let engine = |name: &str| {
            engine_bindings::uniform(frame, transforms, name)
                .map_err(|error| fault.set(Some(error)))
                .ok()
        };
        let filled = item.program.uniform_bytes(block, material, engine);
        fault.take().map_or(Ok(()), Err)?;
        bytes.resize(index * stride as usize + padding as usize, 0);
        bytes.extend(filled.map_err(|fault| RenderError::Compile(fault.into()))?);
    }
    Ok((gpu.buffer(&bytes, wgpu::BufferUsages::UNIFORM), stride))
}
