//! Checks the images that an export copies.

use std::path::Path;

use graph_core::{Diagnostic, Export, Place};
use weft_assets::picture::Picture;

/// Warns about each image whose header Weft cannot read. An engine may know its format, but it may
/// also be damaged, or a private file that is not an image at all.
pub fn warn_of_unreadable(export: &mut Export, folder: &Path) {
    for path in export.manifest.images() {
        let file = folder.join(path);
        if let Some(Err(error)) = file.is_file().then(|| Picture::check_header(&file)) {
            let message = format!("the image `{path}` is copied as it is, but it {}", error.cause);
            export.warnings.0.push(Diagnostic::warning(Place::File, message));
        }
    }
}
