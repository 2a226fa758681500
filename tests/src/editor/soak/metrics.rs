//! What the process and the graphics device hold, as the system and wgpu count it.

use std::alloc::System;
use std::any::Any;
use std::sync::LazyLock;

use cap::Cap;
use weft::editor::preview::CacheSizes;
use weft::render::{Gpu, Renderer};

use crate::editor::rig::Rig;

/// Counts what Rust code holds, apart from the driver and from what the heap has not given back.
#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

pub struct Device {
    instance: wgpu::Instance,
    pub renderer: Renderer,
}

pub static DEVICE: LazyLock<Device> = LazyLock::new(|| {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    (descriptor.backends, descriptor.flags) =
        (wgpu::Backends::PRIMARY, wgpu::InstanceFlags::empty());
    let instance = wgpu::Instance::new(descriptor);
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).unwrap();
    let request = adapter.request_device(&Gpu::device_descriptor(&adapter));
    let (device, queue) = pollster::block_on(request).unwrap();
    Device { renderer: Renderer::new(Gpu::new(&adapter, device, queue)), instance }
});

/// Each metric, and by how much it may differ between like states: with the mesh, the environment
/// and the effects that happen to be chosen, and with what is made on first use.
const METRICS: [(&str, usize); 8] = [
    ("MB of memory", 64),
    ("MB of our own", 24),
    ("threads", 2),
    ("pipelines", 6),
    ("buffers", 16),
    ("textures", 8),
    ("bind groups", 0),
    ("pictures in the interface", 4),
];

/// What is kept in case it is wanted again, and the most that there may be of each. A cache that is
/// still filling would look like a leak, so the metrics leave these out.
const CACHES: [(&str, usize); 3] = [("pipelines", 64), ("images", 13), ("swatches", 50)];

#[derive(Clone, Copy)]
pub struct Reading {
    values: [usize; METRICS.len()],
    cached: [usize; CACHES.len()],
}

fn status(field: &str) -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}

/// The memory of the whole process, with the driver's.
pub fn megabytes() -> usize {
    (status("RssAnon:") + status("RssShmem:") + status("VmSwap:")) >> 10
}

pub fn own_megabytes() -> usize {
    HEAP.allocated() >> 20
}

impl Reading {
    pub fn of(rig: &Rig) -> Self {
        let CacheSizes { images, image_thumbnails, .. } = rig.editor().preview().kept();
        let cached = [DEVICE.renderer.forget_pipelines(), images, image_thumbnails];
        for (count, (name, most)) in cached.into_iter().zip(CACHES) {
            assert!(count <= most, "{count} {name} are kept");
        }
        DEVICE.renderer.gpu().wait().unwrap();
        let hub = DEVICE.instance.generate_report().unwrap().hub;
        let values = [
            megabytes(),
            own_megabytes(),
            status("Threads:") - images - image_thumbnails,
            hub.render_pipelines.num_kept_from_user,
            hub.buffers.num_kept_from_user,
            hub.textures
                .num_kept_from_user
                .max(hub.texture_views.num_kept_from_user)
                .saturating_sub(images),
            hub.bind_groups.num_kept_from_user,
            rig.harness.ctx.tex_manager().read().num_allocated().saturating_sub(image_thumbnails),
        ];
        Self { values, cached }
    }
}

impl std::fmt::Display for Reading {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        for (value, name) in self.values.iter().zip(names()) {
            write!(out, "{value} {name}, ")?;
        }
        let cached =
            self.cached.iter().zip(CACHES).map(|(count, (name, _))| format!("{count} {name}"));
        write!(out, "and kept for later {}", Vec::from_iter(cached).join(", "))
    }
}

pub fn names() -> Vec<&'static str> {
    METRICS.map(|(name, _)| name).into()
}

/// The metrics that stand higher in all of the last third of `readings` than in any of the first.
pub fn growth(readings: &[Reading]) -> Vec<&'static str> {
    let third = readings.len() / 3;
    let (early, late) = (&readings[..third], &readings[readings.len() - third..]);
    let grown = METRICS.iter().enumerate().filter(|&(at, (_, slack))| {
        let value = |reading: &Reading| reading.values[at];
        late.iter().map(value).min().unwrap() > early.iter().map(value).max().unwrap() + slack
    });
    grown.map(|(_, (name, _))| *name).collect()
}

/// Holds a few dozen of each thing that is counted, until the result is dropped.
pub fn leak(rig: &Rig) -> Box<dyn Any> {
    let device = DEVICE.renderer.gpu().device();
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(
            "@vertex fn v() -> @builtin(position) vec4f { return vec4f(); }
             @fragment fn f() -> @location(0) vec4f { return vec4f(); }"
                .into(),
        ),
    });
    let format = wgpu::TextureFormat::Rgba8Unorm;
    let layout = device
        .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &[] });
    let one_of_each = |_| {
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                targets: &[Some(format.into())],
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: 4,
            usage: wgpu::BufferUsages::UNIFORM,
            mapped_at_creation: false,
        });
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: Default::default(),
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        let view = texture.create_view(&Default::default());
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout,
            entries: &[],
        });
        let picture =
            rig.harness.ctx.load_texture("leak", egui::ColorImage::example(), Default::default());
        let (alive, dropped) = std::sync::mpsc::channel::<()>();
        std::thread::spawn(move || dropped.recv());
        (pipeline, buffer, texture, view, group, picture, alive, vec![1_u8; 8 << 20])
    };
    Box::new(Vec::from_iter((0..48).map(one_of_each)))
}
