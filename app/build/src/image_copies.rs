//! Prepares the images that an export copies.

use std::path::Path;

use graph_core::{ColorSpace, Diagnostic, Export, ExportFile, Place};
use weft_assets::picture::{Picture, Pixels};

/// Fills the clear texels of each image whose alpha is opacity, so that an engine's filtering and
/// mipmaps do not darken it.
///
/// Warns about each image that Weft cannot read. An engine may know its format, but it may also be
/// damaged, or a private file that is not an image at all.
pub fn prepare(export: &mut Export, folder: &Path) {
    for path in export.manifest.images() {
        let file = folder.join(path);
        let replacement = match export.image_opacities.of(path).in_alpha {
            _ if !file.is_file() => continue,
            true => filled(&file),
            false => Picture::check_header(&file).map(|_| None).map_err(|error| error.cause),
        };
        match replacement {
            Ok(file) => export.replaced_images.extend(file.map(|file| (path.to_owned(), file))),
            Err(cause) => {
                let message = format!("the image `{path}` is copied as it is, but it {cause}");
                export.warnings.0.push(Diagnostic::warning(Place::File, message));
            }
        }
    }
}

/// `None` if no texel would change. The error completes a sentence about the file.
fn filled(file: &Path) -> Result<Option<ExportFile>, String> {
    let picture = Picture::read(file).map_err(|error| error.cause)?;
    // The colors that fill are means of visible ones, which serve in either color space.
    let filled = picture.with_clear_texels_filled(ColorSpace::Srgb)?;
    let Some(filled) = filled.filter(|filled| *filled != picture) else { return Ok(None) };
    let ending = if matches!(filled.pixels(), Pixels::F32(_)) { "exr" } else { "png" };
    let name = Path::new(file.file_name().unwrap_or_default()).with_extension(ending);
    let bytes = filled.encode(&name).map_err(|error| error.cause)?;
    Ok(Some(ExportFile { name: name.to_string_lossy().into_owned(), bytes }))
}
