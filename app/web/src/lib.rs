//! The application's part in the `html` and `three` exports: images in forms that a browser can
//! read, and a page's renderer with its meshes, skies and shaders. None of it needs a GPU.

mod effects;
mod image;
mod meshes;
mod pack;
mod page;
mod skies;

use std::path::Path;

use clap::ValueEnum as _;
use graph_core::internal::{WebHost, WebStage};
use graph_core::{Material, files};
use serde_json::{Value as Json, json};
use weft_render::ToneMap;

/// The host for exporting the material or instance in `file`. A page opens with `mesh`, which is a
/// built-in name or a path.
pub fn host(file: &Path, mesh: Option<&Path>) -> WebHost {
    WebHost {
        title: files::name_of(file).replace('_', " "),
        mesh: mesh.map(Path::to_owned),
        environment: None,
        image: image::encode,
        stage,
    }
}

fn stage(host: &WebHost, material: &Material) -> Result<WebStage, String> {
    let meshes = meshes::gather(material, host.mesh.as_deref())?;
    let (skies, environment) = skies::gather(host.environment.as_deref())?;
    let tone_map = |map: ToneMap| {
        let name = map.to_possible_value().map(|value| value.get_name().to_owned());
        json!({ "name": name, "title": map.title(), "number": map as u32 })
    };
    let json = json!({
        "effects": effects::translated()?,
        "skies": skies,
        "environment": environment,
        "tone_maps": Json::from_iter(ToneMap::ALL.map(tone_map)),
        "meshes": meshes.packed,
        "mesh": meshes.first,
    });
    Ok(WebStage {
        template: page::TEMPLATE,
        style: page::STYLE,
        modules: page::modules(),
        json,
        attributes: meshes.attributes,
    })
}
