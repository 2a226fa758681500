//! A baked material on its mesh, as one binary glTF file.

mod file;
mod material;
mod texture;

use std::collections::BTreeMap;
use std::path::Path;

use graph_core::{Output, Place};
use serde_json::{Value, json};

use super::baker::Baker;
use super::layer::Layer;
use super::{BakeError, Progress, fault, set};
use file::{File, Target};
use weft_assets::mesh::Mesh;

/// The attributes that are written. Vertex colors are in the pictures, and would count twice.
const ATTRIBUTES: &[(&str, &str)] = &[
    ("position", "POSITION"),
    ("normal", "NORMAL"),
    ("tangent", "TANGENT"),
    ("uv", "TEXCOORD_0"),
    ("uv1", "TEXCOORD_1"),
];

/// The bytes of the file that is to be at `path`.
pub fn build(baker: &mut Baker, path: &Path, progress: Progress) -> Result<Vec<u8>, BakeError> {
    let defaults = Output::ALL.iter().map(|it| (it.name, Layer::of(&it.default_value())));
    let mut layers = BTreeMap::from_iter(defaults);
    set::each_output(baker, progress, |_, output, layer| {
        layers.insert(output.name, layer);
        Ok(())
    })?;
    if !layers[Output::VERTEX_OFFSET].is(&[0.0; 3]) {
        let loss = "a glTF material cannot move vertices, so the mesh is written as it is";
        baker.warn(Place::Output(Output::VERTEX_OFFSET.to_owned()), loss);
    }
    if baker.mesh().skin().is_some() {
        baker.warn(Place::File, "the mesh is written in one pose, without its skin");
    }

    let mut file = File::new();
    let material = material::write(baker, &mut file, layers)?;
    let name = baker.source.name;
    file.push("materials", material);
    let primitive = primitive(&mut file, &baker.mesh().posed(baker.plan.time));
    file.push("meshes", json!({ "name": name, "primitives": [primitive] }));
    file.push("nodes", json!({ "name": name, "mesh": 0 }));
    file.push("scenes", json!({ "nodes": [0] }));
    file.into_bytes().ok_or_else(|| fault(path, "a .glb holds up to 4 GiB; bake at a smaller size"))
}

fn primitive(file: &mut File, mesh: &Mesh) -> Value {
    const FLOAT: u32 = 5126;
    const UNSIGNED_INT: u32 = 5125;
    let mut attributes = json!({});
    for (name, semantic) in ATTRIBUTES {
        let Some(attribute) = mesh.attribute(name) else { continue };
        let bytes = Vec::from_iter(attribute.values.iter().flat_map(|value| value.to_le_bytes()));
        let mut accessor = json!({
            "bufferView": file.view(&bytes, Target::Vertices),
            "componentType": FLOAT,
            "count": mesh.positions().len(),
            "type": format!("VEC{}", attribute.components),
        });
        if *name == "position" {
            let bounds = mesh.bounds();
            (accessor["min"], accessor["max"]) =
                (json!(bounds.min.to_array()), json!(bounds.max.to_array()));
        }
        attributes[semantic] = file.push("accessors", accessor).into();
    }
    let bytes = Vec::from_iter(mesh.indices().iter().flat_map(|index| index.to_le_bytes()));
    let indices = json!({
        "bufferView": file.view(&bytes, Target::Indices),
        "componentType": UNSIGNED_INT,
        "count": mesh.indices().len(),
        "type": "SCALAR",
    });
    json!({ "attributes": attributes, "indices": file.push("accessors", indices), "material": 0 })
}
