//! Decodes picture files without losing depth.

use std::error::Error;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use image::{ColorType, DynamicImage, ImageError, ImageFormat, ImageReader, Limits};

use super::{Picture, PictureError, Pixels, grey};

/// The endings of the files that can be read.
pub const EXTENSIONS: &[&str] =
    &["png", "jpg", "jpeg", "tga", "bmp", "gif", "webp", "tif", "tiff", "hdr", "exr"];

/// Room for a 16,384 by 16,384 picture of floats. A damaged header can claim far more.
const MAX_BYTES: u64 = 4 << 30;

impl Picture {
    /// Reads a file. Its content decides the format, and its name only where the content cannot (TGA).
    pub fn read(path: &Path) -> Result<Self, PictureError> {
        let file = File::open(path).map_err(|error| PictureError {
            path: path.to_owned(),
            cause: format!("cannot be opened: {error}"),
        })?;
        Self::read_from(BufReader::new(file), path)
    }

    /// Decodes the bytes of the file called `name`.
    pub fn decode(bytes: &[u8], name: &Path) -> Result<Self, PictureError> {
        Self::read_from(Cursor::new(bytes), name)
    }

    /// Decodes the file called `name` from a stream.
    pub fn read_from(source: impl BufRead + Seek, name: &Path) -> Result<Self, PictureError> {
        // Nine decoders read untrusted bytes here, and a fault in one must not end the editor.
        catch_unwind(AssertUnwindSafe(|| decode(source, name)))
            .unwrap_or_else(|_| Err("is damaged: its decoder failed".to_owned()))
            .map_err(|cause| PictureError { path: name.to_owned(), cause })
    }
}

fn decode(mut source: impl BufRead + Seek, name: &Path) -> Result<Picture, String> {
    let mut reader = ImageReader::new(&mut source);
    if let Ok(format) = ImageFormat::from_path(name) {
        reader.set_format(format);
    }
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(MAX_BYTES);
    reader.limits(limits);
    let reader =
        reader.with_guessed_format().map_err(|error| format!("cannot be read: {error}"))?;
    let format = reader.format();
    let image = match reader.decode() {
        Ok(image) => image,
        Err(error) => {
            let max_bytes = usize::try_from(MAX_BYTES).unwrap_or(usize::MAX);
            let grey = format.and_then(|format| grey::decode(source, format, max_bytes));
            return grey.ok_or_else(|| describe(error));
        }
    };
    let (width, height) = (image.width(), image.height());
    Picture::new(width, height, widen(image)).ok_or_else(|| "has no pixels".to_owned())
}

fn widen(image: DynamicImage) -> Pixels {
    match image.color() {
        ColorType::L8 | ColorType::La8 | ColorType::Rgb8 | ColorType::Rgba8 => {
            Pixels::U8(image.into_rgba8().into_raw())
        }
        ColorType::L16 | ColorType::La16 | ColorType::Rgb16 | ColorType::Rgba16 => {
            Pixels::U16(image.into_rgba16().into_raw())
        }
        _ => Pixels::F32(image.into_rgba32f().into_raw()),
    }
}

fn describe(error: ImageError) -> String {
    match error {
        ImageError::Unsupported(error) => format!(
            "cannot be read ({error}); save it as PNG, JPEG, TGA, BMP, GIF, WebP, TIFF, HDR or EXR"
        ),
        ImageError::Limits(_) => "is damaged or too large: its pixels need over 4 GiB".to_owned(),
        other => {
            let cause = other.source().map_or_else(|| other.to_string(), ToString::to_string);
            format!("is damaged: {}", cause.trim_end().trim_end_matches('.'))
        }
    }
}
