//! Draws any WGSL with a program's bindings, with none of the renderer in between.

use glam::{Mat4, Vec3};
use graph_core::{Material, Program, Type, Value};
use weft::mesh::Shape;
use wgpu::util::DeviceExt as _;

use crate::support::shot::RENDERER;

const SIDE: u32 = 64;

fn engine(name: &str) -> Option<Value> {
    let eye = Vec3::new(1.0, 0.8, 2.2);
    let camera =
        Mat4::perspective_rh(0.8, 1.0, 0.1, 10.0) * Mat4::look_at_rh(eye, Vec3::ZERO, Vec3::Y);
    let (ty, numbers) = match name {
        "clip_from_world" => (Type::Matrix(4, 4), camera.to_cols_array().to_vec()),
        "world_from_object" => (Type::Matrix(4, 4), vec![1.0]),
        "normal_from_object" => (Type::Matrix(3, 3), vec![1.0]),
        "camera_position" => (Type::VEC3, eye.to_array().to_vec()),
        "sun_direction" => (Type::VEC3, vec![-0.48, 0.6, 0.64]),
        "time" => (Type::FLOAT, vec![1.3]),
        other => panic!("`{other}` is not supplied"),
    };
    Value::new(ty, &numbers.into_iter().map(f64::from).collect::<Vec<_>>())
}

/// The RGBA floats of the sphere. The program has no textures.
pub fn sphere(wgsl: &str, program: &Program, material: &Material) -> Vec<f32> {
    use wgpu::BufferUsages as Usage;
    let (device, mesh, format) =
        (RENDERER.gpu().device(), Shape::Sphere.mesh(), wgpu::TextureFormat::Rgba32Float);
    let buffer = |contents: &[u8], usage| {
        device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: None,
            contents,
            usage,
        })
    };
    let scope = device.push_error_scope(wgpu::ErrorFilter::Validation);
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(wgsl.into()),
    });
    let attributes: Vec<_> = program
        .attributes
        .iter()
        .map(|attribute| {
            let format = if attribute.ty == Type::VEC2 {
                wgpu::VertexFormat::Float32x2
            } else {
                wgpu::VertexFormat::Float32x3
            };
            [wgpu::VertexAttribute { format, offset: 0, shader_location: attribute.location }]
        })
        .collect();
    let layouts: Vec<_> = attributes
        .iter()
        .map(|attributes| {
            Some(wgpu::VertexBufferLayout {
                array_stride: attributes[0].format.size(),
                step_mode: Default::default(),
                attributes,
            })
        })
        .collect();
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &layouts,
        },
        primitive: wgpu::PrimitiveState { cull_mode: Some(wgpu::Face::Back), ..Default::default() },
        depth_stencil: None,
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(format.into())],
        }),
        multiview_mask: None,
        cache: None,
    });
    let size = wgpu::Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 };
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
    let target = device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    });
    let staging = buffer(&vec![0; (SIDE * SIDE * 16) as usize], Usage::MAP_READ | Usage::COPY_DST);

    let mut encoder = device.create_command_encoder(&Default::default());
    {
        let view = &target.create_view(&Default::default());
        let color = wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(color)],
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        for block in &program.uniform_blocks {
            let uniforms =
                buffer(&program.uniform_bytes(block, material, engine).unwrap(), Usage::UNIFORM);
            let entries = &[wgpu::BindGroupEntry {
                binding: block.binding,
                resource: uniforms.as_entire_binding(),
            }];
            let layout = &pipeline.get_bind_group_layout(block.group);
            pass.set_bind_group(
                block.group,
                &device.create_bind_group(&wgpu::BindGroupDescriptor {
                    label: None,
                    layout,
                    entries,
                }),
                &[],
            );
        }
        for (slot, attribute) in (0..).zip(&program.attributes) {
            pass.set_vertex_buffer(
                slot,
                buffer(
                    bytemuck::cast_slice(mesh.attribute(&attribute.name).unwrap().values),
                    Usage::VERTEX,
                )
                .slice(..),
            );
        }
        pass.set_index_buffer(
            buffer(bytemuck::cast_slice(mesh.indices()), Usage::INDEX).slice(..),
            wgpu::IndexFormat::Uint32,
        );
        pass.draw_indexed(0..mesh.indices().len() as u32, 0, 0..1);
    }
    let layout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(SIDE * 16),
        rows_per_image: None,
    };
    encoder.copy_texture_to_buffer(
        target.as_image_copy(),
        wgpu::TexelCopyBufferInfo { buffer: &staging, layout },
        size,
    );
    crate::compiler::compute::finish(encoder, scope, &staging)
}
