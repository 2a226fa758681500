//! A glTF square with materials and embedded images.

use std::io::Cursor;

use serde_json::{Value, json};

use crate::mesh::gltf_file::GltfFile;

/// The unit square. Its second UV set is the first, transposed.
pub fn square(materials: Value) -> GltfFile {
    let uvs = [[0.0, 1.0], [1.0, 1.0], [0.0, 0.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]];
    let mut file = GltfFile::new(&uvs.map(|[u, v]| [u, 1.0 - v, 0.0]));
    file.attribute("TEXCOORD_0", &uvs);
    file.attribute("TEXCOORD_1", &uvs.map(|[u, v]| [v, u]));
    file.primitive()["material"] = 0.into();
    file.json["materials"] = materials;
    for list in ["images", "textures", "samplers"] {
        file.json[list] = json!([]);
    }
    file
}

pub fn png(side: u32, pixel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let image = image::RgbaImage::from_fn(side, side, |x, y| pixel(x, y).into());
    image.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

/// Adds an image and a texture of it, and gives the texture's number.
pub fn embed(file: &mut GltfFile, name: &str, bytes: &[u8]) -> usize {
    let view = file.view(bytes);
    let image = file.push("/images", json!({ "name": name, "bufferView": view }));
    file.push("/textures", json!({ "source": image }))
}
