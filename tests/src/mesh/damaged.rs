//! A damaged file gives an error or a valid mesh, never a panic.

use serde_json::{Value, json};

use super::gltf_file::{GltfFile, UV};
use super::{assert_valid, gltf, obj, read, skins};

fn samples() -> [GltfFile; 3] {
    let mut rigged =
        skins::rigged("rotation", "LINEAR", &[[0.0, 0.0, 0.0, 1.0], [0.0, 1.0, 0.0, 0.0]]);
    rigged.attribute("TEXCOORD_0", &UV);
    rigged.attribute("NORMAL", &[[0.0, 0.0, 1.0]; 3]);
    [rigged, gltf::sparse(), gltf::compressed()]
}

/// Whether the file was refused.
fn refused(name: &str, bytes: &[u8]) -> bool {
    match read(name, bytes) {
        Ok(mesh) => assert_valid(&mesh),
        Err(error) => return error.to_string().contains(name),
    }
    false
}

fn leaves(value: &Value, pointer: String) -> Vec<String> {
    match value {
        Value::Array(items) => items
            .iter()
            .enumerate()
            .flat_map(|(at, v)| leaves(v, format!("{pointer}/{at}")))
            .collect(),
        Value::Object(items) => {
            items.iter().flat_map(|(key, v)| leaves(v, format!("{pointer}/{key}"))).collect()
        }
        _ => vec![pointer],
    }
}

#[test]
fn any_value_of_a_gltf_document_may_be_wrong() {
    for file in samples() {
        for pointer in leaves(&file.json, String::new()) {
            for wrong in [
                json!(0),
                json!(1),
                json!(2),
                json!(99),
                json!(-1),
                json!(u64::MAX),
                json!(null),
                json!("VEC2"),
            ] {
                let mut damaged = file.clone();
                *damaged.json.pointer_mut(&pointer).unwrap() = wrong;
                refused("a.glb", &damaged.glb());
            }
        }
    }
}

#[test]
fn any_byte_of_a_gltf_buffer_may_be_wrong() {
    for file in samples() {
        for (at, wrong) in
            (0..file.binary.len()).flat_map(|at| [(at, 0x01), (at, 0x7f), (at, 0xff)])
        {
            let mut damaged = file.clone();
            damaged.binary[at] = wrong;
            refused("a.glb", &damaged.glb());
        }
    }
}

#[test]
fn a_glb_file_cut_anywhere_is_refused() {
    let bytes = gltf::sparse().glb();
    for length in 0..bytes.len() {
        assert!(refused("a.glb", &bytes[..length]), "cut to {length} bytes");
    }
}

#[test]
fn any_byte_of_an_obj_file_may_be_wrong() {
    let text =
        format!("{}v 1 1 1 1 0 0\nv 0.2 0.2 0\ns 1\nf 1 2 4 5 3\n", obj::TRIANGLE).into_bytes();
    for at in 0..text.len() {
        refused("a.obj", &text[..at]);
        for wrong in *b"09-/\\\n\0\xff" {
            let mut damaged = text.clone();
            damaged[at] = wrong;
            refused("a.obj", &damaged);
        }
    }
}
