//! Copies textures back to the CPU.

use std::sync::mpsc;

use half::f16;
use half::slice::HalfFloatSliceExt;
use weft_assets::memory::check_available;
use weft_assets::picture::{Picture, Pixels};

use super::{Gpu, RenderError};

/// A large picture is read back in bands, since buffers have their own size limit.
const BAND_BYTES: u32 = 64 << 20;

/// One level of an RGBA texture of bytes, half floats or floats, with its layers stacked
/// vertically.
pub(super) fn read(gpu: &Gpu, texture: &wgpu::Texture, level: u32) -> Result<Picture, RenderError> {
    let size = texture.size().mip_level_size(level, texture.dimension());
    let bytes = |texel| gpu.catch_errors(|| read_bytes(gpu, texture, level, size, texel));
    let pixels = match texture.format() {
        wgpu::TextureFormat::Rgba32Float => Pixels::F32(bytemuck::pod_collect_to_vec(&bytes(16)?)),
        wgpu::TextureFormat::Rgba16Float => {
            Pixels::F32(bytemuck::pod_collect_to_vec::<_, f16>(&bytes(8)?).to_f32_vec())
        }
        _ => Pixels::U8(bytes(4)?),
    };
    Picture::new(size.width, size.height * size.depth_or_array_layers, pixels)
        .ok_or_else(|| RenderError::Driver("a picture came back incomplete".to_owned()))
}

fn read_bytes(
    gpu: &Gpu,
    texture: &wgpu::Texture,
    level: u32,
    size: wgpu::Extent3d,
    texel_bytes: u32,
) -> Result<Vec<u8>, RenderError> {
    let row = size.width * texel_bytes;
    let stride = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let band = (BAND_BYTES / stride).clamp(1, size.height);
    let buffer = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("readback"),
        size: u64::from(stride * band),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let length = u64::from(row) * u64::from(size.height * size.depth_or_array_layers);
    // Half floats are widened, and every picture is copied once more when it is encoded.
    check_available(length * if texel_bytes == 8 { 4 } else { 3 })
        .map_err(|_| RenderError::OutOfMemory)?;
    let mut bytes = Vec::with_capacity(length as usize);
    for z in 0..size.depth_or_array_layers {
        for y in (0..size.height).step_by(band as usize) {
            let rows = band.min(size.height - y);
            let source = wgpu::TexelCopyTextureInfo {
                mip_level: level,
                origin: wgpu::Origin3d { x: 0, y, z },
                ..texture.as_image_copy()
            };
            let destination = wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout: wgpu::TexelCopyBufferLayout {
                    bytes_per_row: Some(stride),
                    ..Default::default()
                },
            };
            let extent =
                wgpu::Extent3d { width: size.width, height: rows, depth_or_array_layers: 1 };
            gpu.submit(|encoder| encoder.copy_texture_to_buffer(source, destination, extent));
            let mapped = map(gpu, &buffer)?;
            for line in mapped.chunks(stride as usize).take(rows as usize) {
                bytes.extend_from_slice(&line[..row as usize]);
            }
            drop(mapped);
            buffer.unmap();
        }
    }
    Ok(bytes)
}

fn map(gpu: &Gpu, buffer: &wgpu::Buffer) -> Result<wgpu::BufferView, RenderError> {
    let failed = |cause: &dyn std::fmt::Display| {
        RenderError::Driver(format!("a picture could not be read back: {cause}"))
    };
    let (sender, receiver) = mpsc::channel();
    buffer.map_async(wgpu::MapMode::Read, .., move |result| {
        // The receiver is gone only if waiting failed, which has been reported.
        let _ = sender.send(result);
    });
    gpu.wait()?;
    let mapped = receiver.recv().map_err(|error| failed(&error))?;
    mapped.map_err(|error| failed(&error))?;
    buffer.get_mapped_range(..).map_err(|error| failed(&error))
}
