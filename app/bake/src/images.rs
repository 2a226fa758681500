//! Loads a material's images at full precision, for pictures that are written to files.

use std::cell::LazyCell;
use std::path::Path;

use graph_core::{Diagnostic, ImageOpacities, Library, Material, Place};
use weft_assets::picture::Picture;
use weft_render::{Prepared, Renderer, Textures, Upload};

/// Loads the images that `prepared` reads and that are not in `textures` yet. An unusable image
/// gives a warning at each place that names it.
pub fn load_images(
    renderer: &Renderer,
    prepared: &Prepared,
    (material, library, folder): (&Material, &Library, &Path),
    mipmaps: bool,
    textures: &mut Textures,
) -> Vec<Diagnostic> {
    let opacities = LazyCell::new(|| ImageOpacities::new(material, library, prepared.inspected()));
    let mut warnings = Vec::new();
    for key @ (path, color_space) in &prepared.images(material) {
        if textures.contains_key(key) {
            continue;
        }
        let how =
            Upload { color_space: *color_space, opacity: opacities.of(path), mipmaps, exact: true };
        let uploaded = Picture::read(&folder.join(path))
            .map_err(|error| format!("it {}", error.cause))
            .and_then(|picture| {
                renderer.upload_texture(&picture, how).map_err(|error| error.to_string())
            });
        match uploaded {
            Ok(texture) => drop(textures.insert(key.clone(), texture)),
            Err(cause) => {
                let message = format!("the image `{path}` reads as its fallback color: {cause}");
                let users = material.textures().filter(|(_, texture)| {
                    texture.path.as_ref() == Some(path) && texture.color_space == *color_space
                });
                let mut places = Vec::from_iter(users.map(|(place, _)| place));
                // It may come from a subgraph file or another material.
                places.extend(places.is_empty().then_some(Place::File));
                warnings
                    .extend(places.into_iter().map(|place| Diagnostic::warning(place, &message)));
            }
        }
    }
    warnings
}
