//! Encodes an image so that a browser gets exactly the values that Weft reads from its file.
//!
//! Browsers read few formats, keep only 8 bits, and apply Exif rotation. A file that they can read
//! keeps its compression and loses its metadata.

use std::path::Path;

use base64::prelude::*;
use graph_core::internal::WebImage;
use graph_core::{ColorSpace, ImageOpacity};
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder as _};
use weft_assets::memory::check_available;
use weft_assets::picture::{Picture, Pixels};

use super::pack::{pack, pack_floats};

/// Packing holds four copies at its peak: raw, reordered, compressed and base64.
const PACKING_COPIES: u64 = 4;

pub(super) fn encode(
    path: &Path,
    color_space: ColorSpace,
    opacity: ImageOpacity,
) -> Result<WebImage, String> {
    let bytes = std::fs::read(path).map_err(|error| format!("cannot be opened: {error}"))?;
    let picture = Picture::decode(&bytes, path).map_err(|error| error.cause)?;
    let Some(levels) = picture.mipmaps(color_space, opacity)? else {
        return encode_level(&picture, &bytes);
    };
    let source = if levels[0] == picture { &bytes[..] } else { &[] };
    let mipmaps = levels[1..].iter().map(|level| encode_level(level, &[]));
    Ok(WebImage {
        mipmaps: Some(mipmaps.collect::<Result<_, _>>()?),
        ..encode_level(&levels[0], source)?
    })
}

/// `bytes` are those of a file that holds `picture`, or none.
fn encode_level(picture: &Picture, bytes: &[u8]) -> Result<WebImage, String> {
    let [width, height] = [picture.width(), picture.height()];
    let (encoding, data) = match picture.pixels() {
        Pixels::U8(values) => {
            let mut file = strip_png_metadata(bytes)
                .or_else(|| strip_jpeg_metadata(bytes))
                .unwrap_or_default();
            // A PNG of noise is as large as its pixels, and its buffer grows by doubling.
            check_available(4 * if file.is_empty() { values.len() } else { file.len() } as u64)?;
            if file.is_empty() {
                let png = PngEncoder::new(&mut file);
                png.write_image(values, width, height, ExtendedColorType::Rgba8)
                    .map_err(|error| format!("cannot be converted: {error}"))?;
            }
            ("file", BASE64_STANDARD.encode(file))
        }
        Pixels::U16(values) => {
            check_available(PACKING_COPIES * size_of_val(&values[..]) as u64)?;
            let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
            ("uint16", pack(&bytes, 8))
        }
        Pixels::F32(values) => {
            check_available(PACKING_COPIES * size_of_val(&values[..]) as u64)?;
            ("float32", pack_floats(values.iter().copied(), 4))
        }
    };
    Ok(WebImage { encoding, size: Some([width, height]), data, mipmaps: None })
}

/// A PNG file with only the chunks that hold its pixels.
fn strip_png_metadata(file: &[u8]) -> Option<Vec<u8>> {
    const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
    let (mut kept, mut rest) = (SIGNATURE.to_vec(), file.strip_prefix(SIGNATURE)?);
    loop {
        let length = usize::try_from(u32::from_be_bytes(*rest.first_chunk()?)).ok()?;
        let chunk;
        (chunk, rest) = rest.split_at_checked(length.checked_add(12)?)?;
        match &chunk[4..8] {
            b"IHDR" | b"PLTE" | b"tRNS" | b"IDAT" => kept.extend(chunk),
            b"IEND" => return Some([&kept, chunk].concat()),
            _ => {}
        }
    }
}

/// A grey or color JPEG file without its Exif data, its profile and its comments.
fn strip_jpeg_metadata(file: &[u8]) -> Option<Vec<u8>> {
    const START: &[u8] = b"\xff\xd8";
    let (mut kept, mut rest) = (START.to_vec(), file.strip_prefix(START)?);
    loop {
        let &[0xff, marker, high, low] = rest.first_chunk()? else { return None };
        if marker == 0xda {
            return Some([&kept, rest].concat());
        }
        let segment;
        (segment, rest) =
            rest.split_at_checked(usize::from(u16::from_be_bytes([high, low])) + 2)?;
        match marker {
            // Decoders differ in how they turn CMYK into RGB.
            0xc0..=0xc2 if segment.get(9) == Some(&4) => return None,
            // APP0 and APP14 stay, since they say how the channels are encoded.
            0xe1..=0xed | 0xef | 0xfe => {}
            _ => kept.extend(segment),
        }
    }
}
