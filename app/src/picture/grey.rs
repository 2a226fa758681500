//! EXR and TIFF files with a single channel of floats, as height and mask maps
//! often are. The `image` crate refuses these.

use std::io::{BufRead, Seek};

use exr::meta::MetaData;
use exr::prelude::{ReadChannels, ReadLayers};
use image::ImageFormat;
use tiff::decoder::{Decoder, DecodingResult, Limits};

use super::{Picture, Pixels};

/// `None` if the file is not of this kind, or would need more than `max_bytes`.
pub fn decode(
    mut source: impl BufRead + Seek,
    format: ImageFormat,
    max_bytes: usize,
) -> Option<Picture> {
    source.rewind().ok()?;
    let max_pixels = max_bytes / size_of::<[f32; 4]>();
    let ((width, height), values) = match format {
        ImageFormat::OpenExr => from_exr(source, max_pixels)?,
        ImageFormat::Tiff => from_tiff(source, max_pixels)?,
        _ => return None,
    };
    let pixels = values.into_iter().flat_map(|value| [value, value, value, 1.0]).collect();
    Picture::new(width, height, Pixels::F32(pixels))
}

type Channel = ((u32, u32), Vec<f32>);

fn from_exr(mut source: impl BufRead + Seek, max_pixels: usize) -> Option<Channel> {
    let meta = MetaData::read_from_buffered(&mut source, false).ok()?;
    let header = meta.headers.first()?;
    let (width, height) = header.layer_size.into();
    if header.deep || header.channels.list.len() != 1 || width.checked_mul(height)? > max_pixels {
        return None;
    }
    source.rewind().ok()?;
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels();
    let image = reader.first_valid_layer().all_attributes().from_buffered(source).ok()?;
    let values = image.layer_data.channel_data.list.first()?.sample_data.values_as_f32().collect();
    Some(((width as u32, height as u32), values))
}

fn from_tiff(source: impl BufRead + Seek, max_pixels: usize) -> Option<Channel> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = max_pixels * size_of::<f32>();
    let mut decoder = Decoder::new(source).ok()?.with_limits(limits);
    let size = decoder.dimensions().ok()?;
    let tiff::ColorType::Gray(_) = decoder.colortype().ok()? else {
        return None;
    };
    match decoder.read_image().ok()? {
        DecodingResult::F32(values) => Some((size, values)),
        DecodingResult::F16(values) => Some((size, values.into_iter().map(f32::from).collect())),
        _ => None,
    }
}
