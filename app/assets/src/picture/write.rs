//! Writes PNG and EXR files, atomically.

use std::fmt::Display;
use std::io::Cursor;
use std::path::Path;

use graph_core::files::{folder_of, write_atomically};
use image::codecs::openexr::OpenExrEncoder;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageResult};

use super::{Picture, PictureError, Pixels};

fn write_error(path: &Path, cause: impl Display) -> PictureError {
    PictureError { path: path.to_owned(), cause: format!("cannot be written: {cause}") }
}

impl Picture {
    /// Writes a `.png` or a 32-bit float `.exr`, according to the path's extension.
    ///
    /// No transfer curve is applied. PNG keeps the depth of an integer picture,
    /// and rounds a float one to 8 bits.
    pub fn write(&self, path: &Path) -> Result<(), PictureError> {
        let bytes = self.encode(path)?;
        let written = std::fs::create_dir_all(folder_of(path));
        written.and_then(|()| write_atomically(path, &bytes)).map_err(|it| write_error(path, it))
    }

    /// The bytes that [`Picture::write`] would put at `path`.
    pub fn encode(&self, path: &Path) -> Result<Vec<u8>, PictureError> {
        let bytes = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("png") => self.png(),
            Some("exr") => self.exr(),
            _ => return Err(write_error(path, "its name must end in .png or .exr")),
        };
        bytes.map_err(|error| write_error(path, error))
    }

    fn png(&self) -> ImageResult<Vec<u8>> {
        let rounded: Vec<u8>;
        let (values, color) = match &self.pixels {
            Pixels::U8(values) => (values.as_slice(), ExtendedColorType::Rgba8),
            Pixels::U16(values) => (bytemuck::cast_slice(values), ExtendedColorType::Rgba16),
            Pixels::F32(values) => {
                rounded = values.iter().map(|value| (value * 255.0).round() as u8).collect();
                (rounded.as_slice(), ExtendedColorType::Rgba8)
            }
        };
        let mut bytes = Vec::new();
        PngEncoder::new(&mut bytes).write_image(values, self.width, self.height, color)?;
        Ok(bytes)
    }

    fn exr(&self) -> ImageResult<Vec<u8>> {
        let mut bytes = Cursor::new(Vec::new());
        OpenExrEncoder::new(&mut bytes).write_image(
            bytemuck::cast_slice(&self.to_f32()),
            self.width,
            self.height,
            ExtendedColorType::Rgba32F,
        )?;
        Ok(bytes.into_inner())
    }
}
