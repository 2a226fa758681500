//! The renderer's own shaders, each of which covers a target with one triangle.
//!
//! They filter textures and finish pictures. None of them shades a material.

use std::collections::HashMap;
use std::sync::Mutex;

use super::Gpu;
use super::gpu::lock;

/// A fragment entry point, in WGSL that may use what `effect.wgsl` declares.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Effect {
    pub source: &'static str,
    pub entry: &'static str,
}

/// What an effect reads. The inputs take bindings 0, 1, 2… of group 0.
#[derive(Clone, Copy)]
pub(super) enum Input<'a> {
    Uniform(&'a [u8]),
    Texture(&'a wgpu::TextureView),
    Sampler(&'a wgpu::Sampler),
}

/// The pipelines built so far, by effect, target format and sample count.
#[derive(Default)]
pub(super) struct Effects(Mutex<HashMap<(Effect, wgpu::TextureFormat, u32), wgpu::RenderPipeline>>);

/// The non-default pipeline state of an effect that shares a render pass with meshes.
pub(super) struct EffectState {
    pub vertex_entry: &'static str,
    pub blend: Option<wgpu::BlendState>,
    pub depth: Option<wgpu::DepthStencilState>,
}

impl Effect {
    pub fn full_source(self) -> String {
        [include_str!("effect.wgsl"), self.source].concat()
    }

    /// Fills `target`.
    pub fn run(
        self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        target: &wgpu::TextureView,
        inputs: &[Input],
    ) {
        let state = EffectState { vertex_entry: "cover", blend: None, depth: None };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(self.entry),
            color_attachments: &[Some(cleared(target))],
            ..Default::default()
        });
        self.bind(gpu, &mut pass, target.texture(), state, inputs);
        pass.draw(0..3, 0..1);
    }

    /// Makes `pass`, which draws into `target`, ready to draw this effect.
    pub fn bind(
        self,
        gpu: &Gpu,
        pass: &mut wgpu::RenderPass,
        target: &wgpu::Texture,
        state: EffectState,
        inputs: &[Input],
    ) {
        let key = (self, target.format(), target.sample_count());
        let cached = lock(&gpu.effects.0).get(&key).cloned();
        let pipeline = cached.unwrap_or_else(|| {
            let pipeline = self.build(&gpu.device, target, state);
            lock(&gpu.effects.0).insert(key, pipeline.clone());
            pipeline
        });
        let contents = inputs.iter().find_map(|input| match input {
            Input::Uniform(bytes) => Some(gpu.buffer(bytes, wgpu::BufferUsages::UNIFORM)),
            _ => None,
        });
        let resources = inputs.iter().filter_map(|input| match input {
            Input::Uniform(_) => contents.as_ref().map(wgpu::Buffer::as_entire_binding),
            Input::Texture(view) => Some(wgpu::BindingResource::TextureView(view)),
            Input::Sampler(sampler) => Some(wgpu::BindingResource::Sampler(sampler)),
        });
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        pass.set_pipeline(&pipeline);
        if !entries.is_empty() {
            let group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some(self.entry),
                layout: &pipeline.get_bind_group_layout(0),
                entries: &entries,
            });
            pass.set_bind_group(0, &group, &[]);
        }
    }

    fn build(
        self,
        device: &wgpu::Device,
        target: &wgpu::Texture,
        state: EffectState,
    ) -> wgpu::RenderPipeline {
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
            label: Some(self.entry),
            source: wgpu::ShaderSource::Wgsl(self.full_source().into()),
        });
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(self.entry),
            layout: None,
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some(state.vertex_entry),
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some(self.entry),
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState {
                    blend: state.blend,
                    ..target.format().into()
                })],
            }),
            primitive: Default::default(),
            depth_stencil: state.depth,
            multisample: wgpu::MultisampleState {
                count: target.sample_count(),
                ..Default::default()
            },
            multiview_mask: None,
            cache: None,
        })
    }
}

/// A color attachment that starts as transparent black and is kept.
pub(super) fn cleared(view: &wgpu::TextureView) -> wgpu::RenderPassColorAttachment<'_> {
    wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: wgpu::Operations::default(),
    }
}

/// A trilinear sampler that clamps at the edges.
pub(super) fn trilinear_sampler() -> wgpu::SamplerDescriptor<'static> {
    wgpu::SamplerDescriptor {
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    }
}
