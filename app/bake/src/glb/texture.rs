//! A baked picture as a glTF texture: its image, its sampler and its place in UV space.

use std::path::Path;

use serde_json::{Value, json};

use super::file::{File, Target};
use crate::baker::{Baker, Window};
use crate::{BakeError, Encoding, FileKind};

/// Adds a PNG of `pixel`, and gives what a material names it by.
pub fn texture(
    baker: &Baker,
    file: &mut File,
    name: &str,
    encoding: Encoding,
    pixel: impl Fn(usize) -> [f32; 4],
) -> Result<Value, BakeError> {
    const LINEAR: u32 = 9729;
    const LINEAR_MIPMAP_LINEAR: u32 = 9987;
    const REPEAT: u32 = 10497;
    const CLAMP_TO_EDGE: u32 = 33071;
    let picture = baker.picture(FileKind::Png, encoding, pixel);
    let view = file.view(&picture.encode(&Path::new(name).with_extension("png"))?, Target::Image);
    let image =
        file.push("images", json!({ "name": name, "bufferView": view, "mimeType": "image/png" }));
    // The square's picture is a tile. A mesh's has unrelated islands at its opposite edges.
    let wrap = if baker.source.mesh.is_some() { CLAMP_TO_EDGE } else { REPEAT };
    let sampler = file.push(
        "samplers",
        json!({ "magFilter": LINEAR, "minFilter": LINEAR_MIPMAP_LINEAR, "wrapS": wrap, "wrapT": wrap }),
    );
    let mut info =
        json!({ "index": file.push("textures", json!({ "source": image, "sampler": sampler })) });
    if baker.window != Window::UNIT {
        let Window { corner, size } = baker.window;
        let transform =
            json!({ "scale": size.recip().to_array(), "offset": (-corner / size).to_array() });
        file.extend(&mut info, "KHR_texture_transform", transform);
    }
    Ok(info)
}
