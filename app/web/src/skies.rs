//! The environments of a page. The page renders their maps itself, so a built-in one costs only its
//! shader.

use std::path::Path;

use serde_json::{Value as Json, json};
use weft_render::{Sky, web_support};

use super::image;

/// The built-in skies and `requested` (a name or a path), and the name of the one to open with.
pub(super) fn gather(requested: Option<&Path>) -> Result<(Vec<Json>, String), String> {
    let mut skies = Vec::from(Sky::ALL.map(|sky| describe(sky.name(), sky, None)));
    let first = match (requested.and_then(Path::to_str).and_then(Sky::named), requested) {
        (None, Some(path)) => {
            let names = Sky::ALL.map(Sky::name).join(", ");
            let image =
                image::encode(path, Default::default(), Default::default()).map_err(|cause| {
                    format!("{} {cause}; the built-in environments are {names}", path.display())
                })?;
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let mut sky = describe(&name, Sky::default(), image.size.map(|[width, _]| width));
            sky["panorama"] = json!(image);
            skies.insert(0, sky);
            name
        }
        (sky, _) => sky.unwrap_or_default().name().to_owned(),
    };
    Ok((skies, first))
}

/// The `Sky` of `page/environment.js`, with the sun of `sky`.
fn describe(name: &str, sky: Sky, panorama_width: Option<u32>) -> Json {
    let sun = sky.sun();
    let [azimuth, elevation] = [sun.azimuth, sun.elevation].map(f32::to_degrees);
    let color = (sun.color * sun.intensity).to_array();
    json!({
        "name": name,
        "sun": { "azimuth": azimuth, "elevation": elevation, "color": color },
        "recipe": web_support::maps(panorama_width),
    })
}
