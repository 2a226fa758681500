//! Draws a `wgsl` or a `spirv` export with wgpu. SPIR-V goes to the Vulkan driver untouched.

use std::collections::BTreeMap;

use half::f16;
use weft_examples::Result;
use weft_examples::image::Image;
use weft_examples::manifest::{Draw, Factors, Sampler, ShaderFile, Texture};
use weft_examples::scene::Scene;
use wgpu::util::DeviceExt as _;
use wgpu::{BindingResource, BindingType, BufferUsages, TextureFormat, TextureUsages};

const COLOR: TextureFormat = TextureFormat::Rgba16Float;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;

fn main() -> std::process::ExitCode {
    weft_examples::run(|scene| Engine::new(scene)?.picture())
}

struct Engine<'a> {
    scene: &'a Scene,
    device: wgpu::Device,
    queue: wgpu::Queue,
}

enum Resource {
    Buffer(wgpu::Buffer),
    Texture(wgpu::TextureView),
    Sampler(wgpu::Sampler),
}

type Group = BTreeMap<u32, (BindingType, Resource)>;

impl<'a> Engine<'a> {
    fn new(scene: &'a Scene) -> Result<Self> {
        let (backends, required_features) = match scene.manifest.target.as_str() {
            "wgsl" => (wgpu::Backends::PRIMARY, wgpu::Features::empty()),
            "spirv" => (wgpu::Backends::VULKAN, wgpu::Features::PASSTHROUGH_SHADERS),
            other => return Err(format!("wgpu cannot draw `{other}`").into()),
        };
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
        (descriptor.backends, descriptor.flags) = (backends, wgpu::InstanceFlags::empty());
        let instance = wgpu::Instance::new(descriptor);
        let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
        let required_limits = adapter.limits();
        let wanted =
            wgpu::DeviceDescriptor { required_features, required_limits, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&wanted))?;
        Ok(Self { scene, device, queue })
    }

    fn picture(&self) -> Result<Vec<f32>> {
        let size = self.scene.size();
        let (color, depth) = (self.target(size, COLOR), self.target(size, DEPTH));
        let accumulators = [(); 4].map(|()| self.target(size, COLOR));
        let mut encoder = self.device.create_command_encoder(&Default::default());
        for (index, draw) in self.scene.manifest.draws().enumerate() {
            let targets =
                if draw.output == "sums" { &accumulators } else { std::slice::from_ref(&color) };
            // A new texture is transparent black, so only the depth needs clearing.
            let kept = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
            let attach = |view| {
                Some(wgpu::RenderPassColorAttachment {
                    view,
                    depth_slice: None,
                    resolve_target: None,
                    ops: kept,
                })
            };
            let far = self.scene.manifest.conventions.far_depth();
            let load = if index == 0 { wgpu::LoadOp::Clear(far) } else { wgpu::LoadOp::Load };
            let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                color_attachments: &Vec::from_iter(
                    targets.iter().take(draw.color_targets.len()).map(attach),
                ),
                depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                    view: &depth,
                    depth_ops: Some(wgpu::Operations { load, store: wgpu::StoreOp::Store }),
                    stencil_ops: None,
                }),
                ..Default::default()
            });
            self.draw(&mut pass, draw, &accumulators)?;
        }
        self.read_back(encoder, color.texture())
    }

    fn draw(
        &self,
        pass: &mut wgpu::RenderPass,
        draw: &Draw,
        accumulators: &[wgpu::TextureView],
    ) -> Result<()> {
        let mut layouts = Vec::new();
        for (number, group) in (0..).zip(self.resources(draw, accumulators)?) {
            let (layout, group) = self.bind(&group);
            pass.set_bind_group(number, &group, &[]);
            layouts.push(layout);
        }
        for (slot, attribute) in (0..).zip(&draw.attributes) {
            let values = self.scene.attribute(&attribute.name);
            pass.set_vertex_buffer(slot, self.buffer(&values, BufferUsages::VERTEX).slice(..));
        }
        let indices = self.scene.indices();
        let buffer = self.buffer(&indices, BufferUsages::INDEX);
        pass.set_index_buffer(buffer.slice(..), wgpu::IndexFormat::Uint32);
        for cull in draw.state.cull_passes() {
            pass.set_pipeline(&self.pipeline(draw, &layouts, cull)?);
            pass.draw_indexed(0..indices.len() as u32, 0, 0..1);
        }
        Ok(())
    }

    fn resources(&self, draw: &Draw, accumulators: &[wgpu::TextureView]) -> Result<[Group; 3]> {
        let uniforms = |bytes: &[u8]| {
            let (ty, min_binding_size) = (wgpu::BufferBindingType::Uniform, None);
            let layout = BindingType::Buffer { ty, has_dynamic_offset: false, min_binding_size };
            (layout, Resource::Buffer(self.buffer(bytes, BufferUsages::UNIFORM)))
        };
        let mut groups = <[Group; 3]>::default();
        for block in &draw.uniform_blocks {
            groups[block.group as usize]
                .insert(block.binding, uniforms(&self.scene.block_bytes(block)?));
        }
        for texture in &draw.textures {
            let group = &mut groups[texture.group as usize];
            group.insert(texture.binding, self.texture(texture, accumulators)?);
            group.extend(texture.sampler.as_ref().map(|own| (own.binding, self.sampler(own))));
        }
        // wgpu renumbers Vulkan bindings to close gaps, and passthrough SPIR-V is not renumbered to
        // match.
        for group in &mut groups {
            for binding in 0..group.keys().max().copied().unwrap_or(0) {
                group.entry(binding).or_insert_with(|| uniforms(&[0; 16]));
            }
        }
        Ok(groups)
    }

    fn texture(
        &self,
        texture: &Texture,
        accumulators: &[wgpu::TextureView],
    ) -> Result<(BindingType, Resource)> {
        let mut sample_type = wgpu::TextureSampleType::Float { filterable: true };
        let mut view_dimension = wgpu::TextureViewDimension::D2;
        let view = if let Some(sum) = texture.sum() {
            accumulators[sum].clone()
        } else if texture.ty == "texture_depth_2d" {
            // With `shadows` off the atlas is not read, but something must be bound.
            sample_type = wgpu::TextureSampleType::Depth;
            self.target(1, DEPTH)
        } else {
            let Image { width, height, faces, levels } = Image::load(texture, self.scene.folder())?;
            if faces == 6 {
                view_dimension = wgpu::TextureViewDimension::Cube;
            }
            let descriptor = wgpu::TextureDescriptor {
                size: wgpu::Extent3d { width, height, depth_or_array_layers: faces },
                mip_level_count: levels.len() as u32,
                ..square(1, COLOR, TextureUsages::TEXTURE_BINDING)
            };
            let (order, dimension) = (wgpu::util::TextureDataOrder::MipMajor, Some(view_dimension));
            (self.device.create_texture_with_data(
                &self.queue,
                &descriptor,
                order,
                &levels.concat(),
            ))
            .create_view(&wgpu::TextureViewDescriptor { dimension, ..Default::default() })
        };
        let layout = BindingType::Texture { sample_type, view_dimension, multisampled: false };
        Ok((layout, Resource::Texture(view)))
    }

    fn sampler(&self, sampler: &Sampler) -> (BindingType, Resource) {
        let wrap = |name: &str| match name {
            "repeat" => wgpu::AddressMode::Repeat,
            "mirror" => wgpu::AddressMode::MirrorRepeat,
            _ => wgpu::AddressMode::ClampToEdge,
        };
        let (filter, mipmap_filter) = match sampler.filter.as_str() {
            "nearest" => (wgpu::FilterMode::Nearest, wgpu::MipmapFilterMode::Nearest),
            _ => (wgpu::FilterMode::Linear, wgpu::MipmapFilterMode::Linear),
        };
        let made = self.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: wrap(&sampler.wrap_u),
            address_mode_v: wrap(&sampler.wrap_v),
            mag_filter: filter,
            min_filter: filter,
            mipmap_filter,
            compare: sampler.compare.as_deref().map(comparison),
            ..Default::default()
        });
        let kind = match sampler.compare {
            Some(_) => wgpu::SamplerBindingType::Comparison,
            None => wgpu::SamplerBindingType::Filtering,
        };
        (BindingType::Sampler(kind), Resource::Sampler(made))
    }

    fn bind(&self, group: &Group) -> (wgpu::BindGroupLayout, wgpu::BindGroup) {
        let (mut kinds, mut entries) = (Vec::new(), Vec::new());
        for (&binding, &(ty, ref resource)) in group {
            let resource = match resource {
                Resource::Buffer(buffer) => buffer.as_entire_binding(),
                Resource::Texture(view) => BindingResource::TextureView(view),
                Resource::Sampler(sampler) => BindingResource::Sampler(sampler),
            };
            let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
            kinds.push(wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None });
            entries.push(wgpu::BindGroupEntry { binding, resource });
        }
        let layout = (self.device).create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: None,
            entries: &kinds,
        });
        let descriptor =
            wgpu::BindGroupDescriptor { label: None, layout: &layout, entries: &entries };
        let group = self.device.create_bind_group(&descriptor);
        (layout, group)
    }

    fn module(&self, stage: &ShaderFile) -> Result<wgpu::ShaderModule> {
        let bytes = std::fs::read(self.scene.folder().join(&stage.file))?;
        if self.scene.manifest.target == "wgsl" {
            let source = wgpu::ShaderSource::Wgsl(String::from_utf8(bytes)?.into());
            return Ok(self
                .device
                .create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }));
        }
        let (name, workgroup_size) = (stage.entry.as_str().into(), (0, 0, 0));
        let descriptor = wgpu::ShaderModuleDescriptorPassthrough {
            entry_points: vec![wgpu::PassthroughShaderEntryPoint { name, workgroup_size }].into(),
            spirv: Some(bytemuck::pod_collect_to_vec(&bytes).into()),
            ..Default::default()
        };
        // SAFETY: the driver trusts the module to be valid and to match the layout. The manifest
        // says that it is, so draw only exports that you trust.
        Ok(unsafe { self.device.create_shader_module_passthrough(descriptor) })
    }

    fn pipeline(
        &self,
        draw: &Draw,
        layouts: &[wgpu::BindGroupLayout],
        cull: &str,
    ) -> Result<wgpu::RenderPipeline> {
        let layout = self.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts: &Vec::from_iter(layouts.iter().map(Some)),
            ..Default::default()
        });
        let attributes =
            draw.attributes.iter().map(|own| wgpu::vertex_attr_array![own.location => Float32x4]);
        let attributes = Vec::from_iter(attributes);
        let buffers = attributes.iter().map(|attributes| {
            Some(wgpu::VertexBufferLayout {
                array_stride: 16,
                step_mode: Default::default(),
                attributes,
            })
        });
        let blend = (draw.state.blend.as_ref()).map(|own| wgpu::BlendState {
            color: component(&own.color),
            alpha: component(&own.alpha),
        });
        let target = wgpu::ColorTargetState { blend, ..COLOR.into() };
        // wgpu's Y is always up, so an export whose Y is down appears mirrored.
        let is_mirrored = self.scene.manifest.conventions.clip_space_y == "down";
        Ok(self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module: &self.module(&draw.stages.vertex)?,
                entry_point: Some(&draw.stages.vertex.entry),
                compilation_options: Default::default(),
                buffers: &Vec::from_iter(buffers),
            },
            fragment: Some(wgpu::FragmentState {
                module: &self.module(&draw.stages.fragment)?,
                entry_point: Some(&draw.stages.fragment.entry),
                compilation_options: Default::default(),
                targets: &vec![Some(target); draw.color_targets.len()],
            }),
            primitive: wgpu::PrimitiveState {
                front_face: if is_mirrored { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw },
                cull_mode: match cull {
                    "back" => Some(wgpu::Face::Back),
                    "front" => Some(wgpu::Face::Front),
                    _ => None,
                },
                ..Default::default()
            },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: DEPTH,
                depth_write_enabled: Some(draw.state.depth_write),
                depth_compare: Some(comparison(&draw.state.depth_compare)),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        }))
    }

    fn buffer<T: bytemuck::Pod>(&self, values: &[T], usage: BufferUsages) -> wgpu::Buffer {
        let contents = bytemuck::cast_slice(values);
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage,
        })
    }

    fn target(&self, side: u32, format: TextureFormat) -> wgpu::TextureView {
        let usage = TextureUsages::RENDER_ATTACHMENT
            | TextureUsages::TEXTURE_BINDING
            | TextureUsages::COPY_SRC;
        self.device.create_texture(&square(side, format, usage)).create_view(&Default::default())
    }

    fn read_back(
        &self,
        mut encoder: wgpu::CommandEncoder,
        color: &wgpu::Texture,
    ) -> Result<Vec<f32>> {
        let row = color.width() as usize * 4;
        let stride = (row * 2).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
        let usage = BufferUsages::COPY_DST | BufferUsages::MAP_READ;
        let buffer = self.buffer(&vec![0_u8; stride * color.height() as usize], usage);
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(stride as u32),
            ..Default::default()
        };
        let destination = wgpu::TexelCopyBufferInfo { buffer: &buffer, layout };
        encoder.copy_texture_to_buffer(color.as_image_copy(), destination, color.size());
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        let halves: Vec<f16> = bytemuck::pod_collect_to_vec(&buffer.get_mapped_range(..)?);
        Ok(halves
            .chunks(stride / 2)
            .flat_map(|line| &line[..row])
            .map(|half| half.to_f32())
            .collect())
    }
}

fn square(
    side: u32,
    format: TextureFormat,
    usage: TextureUsages,
) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    }
}

fn comparison(name: &str) -> wgpu::CompareFunction {
    match name {
        "less" => wgpu::CompareFunction::Less,
        "less-equal" => wgpu::CompareFunction::LessEqual,
        "greater" => wgpu::CompareFunction::Greater,
        "greater-equal" => wgpu::CompareFunction::GreaterEqual,
        _ => wgpu::CompareFunction::Always,
    }
}

fn component(factors: &Factors) -> wgpu::BlendComponent {
    let [src_factor, dst_factor] = [&factors.src, &factors.dst].map(|name| match name.as_str() {
        "zero" => wgpu::BlendFactor::Zero,
        "src-alpha" => wgpu::BlendFactor::SrcAlpha,
        "one-minus-src-alpha" => wgpu::BlendFactor::OneMinusSrcAlpha,
        _ => wgpu::BlendFactor::One,
    });
    wgpu::BlendComponent { src_factor, dst_factor, operation: wgpu::BlendOperation::Add }
}
