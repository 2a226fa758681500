//! EXR and TIFF files with a single channel of floats, as height and mask maps
//! often are. The `image` crate refuses these.

use std::io::{BufRead, Seek};

use exr::meta::MetaData;
use exr::prelude::{ReadChannels, ReadLayers};
use image::ImageFormat;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::{SampleFormat, Tag};

use super::{Picture, Pixels};

/// The width and the height that its header gives. `None` if the file is not of this kind.
pub fn size(mut source: impl BufRead + Seek, format: ImageFormat) -> Option<(u32, u32)> {
    source.rewind().ok()?;
    match format {
        ImageFormat::OpenExr => {
            let meta = MetaData::read_from_buffered(source, false).ok()?;
            let header = meta.headers.first()?;
            let has_color = |header: &exr::meta::header::Header| header.channels.list.len() >= 3;
            let (width, height) = header.layer_size.into();
            let is_grey = header.channels.list.len() == 1 && !meta.headers.iter().any(has_color);
            (is_grey && !header.deep).then_some((width.try_into().ok()?, height.try_into().ok()?))
        }
        ImageFormat::Tiff => {
            let mut decoder = Decoder::new(source).ok()?;
            let kind = decoder.find_tag_unsigned_vec::<u16>(Tag::SampleFormat).ok()??;
            let is_grey = matches!(decoder.colortype().ok()?, tiff::ColorType::Gray(16 | 32));
            (is_grey && kind == [SampleFormat::IEEEFP.to_u16()])
                .then_some(decoder.dimensions().ok()?)
        }
        _ => None,
    }
}

/// Decodes a file whose [`size`] has been checked against the limit.
pub fn decode(mut source: impl BufRead + Seek, format: ImageFormat) -> Option<Picture> {
    source.rewind().ok()?;
    let ((width, height), values) = match format {
        ImageFormat::OpenExr => from_exr(source)?,
        _ => from_tiff(source)?,
    };
    let pixels = values.into_iter().flat_map(|value| [value, value, value, 1.0]).collect();
    Picture::new(width, height, Pixels::F32(pixels))
}

type Channel = ((u32, u32), Vec<f32>);

fn from_exr(source: impl BufRead + Seek) -> Option<Channel> {
    let reader = exr::prelude::read().no_deep_data().largest_resolution_level().all_channels();
    let image = reader.first_valid_layer().all_attributes().from_buffered(source).ok()?;
    let values = image.layer_data.channel_data.list.first()?.sample_data.values_as_f32().collect();
    let (width, height) = image.layer_data.size.into();
    Some(((width as u32, height as u32), values))
}

fn from_tiff(source: impl BufRead + Seek) -> Option<Channel> {
    let mut decoder = Decoder::new(source).ok()?;
    let size = decoder.dimensions().ok()?;
    let mut limits = Limits::default();
    let bytes = size.0 as usize * size.1 as usize * size_of::<f32>();
    limits.decoding_buffer_size = limits.decoding_buffer_size.max(bytes);
    limits.intermediate_buffer_size = limits.intermediate_buffer_size.max(bytes);
    let mut decoder = decoder.with_limits(limits);
    match decoder.read_image().ok()? {
        DecodingResult::F32(values) => Some((size, values)),
        DecodingResult::F16(values) => Some((size, values.into_iter().map(f32::from).collect())),
        _ => None,
    }
}
