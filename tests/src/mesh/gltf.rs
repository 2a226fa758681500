//! The glTF reader, against values worked out from the specification.

use std::f32::consts::FRAC_1_SQRT_2;

use base64::Engine;
use glam::Vec3;
use meshopt_rs::index::IndexEncodingVersion;
use meshopt_rs::index::buffer::encode_index_buffer;
use meshopt_rs::vertex::VertexEncodingVersion;
use meshopt_rs::vertex::buffer::encode_vertex_buffer;
use serde_json::json;
use weft::mesh::Mesh;

use super::gltf_file::{GltfFile, TRIANGLE, UV};
use super::{areas, assert_corners, assert_valid, read};

#[test]
fn buffers_are_found_in_the_container_in_the_text_or_beside_it() {
    let mut file = GltfFile::new(&TRIANGLE);
    assert_corners(&file.read().unwrap(), "position", &TRIANGLE);

    let text = base64::engine::general_purpose::STANDARD.encode(&file.binary);
    file.json["buffers"][0]["uri"] = format!("data:application/octet-stream;base64,{text}").into();
    assert_corners(
        &read("a.gltf", format!("\u{feff}{}", file.json)).unwrap(),
        "position",
        &TRIANGLE,
    );

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.gltf");
    for (uri, name) in [("tr%C3%A8s%20beau.bin", "très beau.bin"), ("100%25.bin", "100%25.bin")] {
        file.json["buffers"][0]["uri"] = uri.into();
        std::fs::write(&path, file.json.to_string()).unwrap();
        assert!(Mesh::open(&path).unwrap_err().to_string().ends_with(".bin is missing"));
        std::fs::write(folder.path().join(name), &file.binary).unwrap();
        assert_corners(&Mesh::open(&path).unwrap(), "position", &TRIANGLE);
    }
}

#[test]
fn missing_normals_are_flat_and_missing_tangents_follow_the_uvs() {
    let mut file = GltfFile::new(&TRIANGLE);
    file.attribute("TEXCOORD_0", &UV);
    // The specification has these ignored, since there are no normals.
    file.attribute("TANGENT", &[[0.0, 1.0, 0.0, -1.0]; 3]);
    let mesh = file.read().unwrap();
    assert_corners(&mesh, "normal", &[[0.0, 0.0, 1.0]; 3]);
    assert_corners(&mesh, "tangent", &[[1.0, 0.0, 0.0, 1.0]; 3]);

    file.attribute("NORMAL", &[[0.0, 0.0, 1.0]; 3]);
    assert_corners(&file.read().unwrap(), "tangent", &[[0.0, 1.0, 0.0, -1.0]; 3]);
}

#[test]
fn transforms_nest_and_normals_take_the_inverse_transpose() {
    let mut file = GltfFile::new(&TRIANGLE);
    file.attribute("NORMAL", &[[FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2]; 3]);
    // A quarter turn about +Z, above a stretch along X.
    file.json["nodes"] = json!([
        {"children": [1], "translation": [0, 0, 5], "rotation": [0, 0, FRAC_1_SQRT_2, FRAC_1_SQRT_2]},
        {"mesh": 0, "matrix": [2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 1]},
        {"mesh": 0, "name": "in no scene"},
    ]);
    let mesh = file.read().unwrap();
    assert_corners(&mesh, "position", &[[0.0, 1.0, 5.0], [0.0, 3.0, 5.0], [-1.0, 1.0, 5.0]]);
    assert_corners(&mesh, "normal", &[[0.0, 0.2_f32.sqrt(), 0.8_f32.sqrt()]; 3]);
    assert_valid(&mesh);
}

#[test]
fn a_mirrored_node_keeps_its_front_and_its_bitangent() {
    let mut file = GltfFile::new(&TRIANGLE);
    file.attribute("TEXCOORD_0", &UV);
    file.json["nodes"][0]["scale"] = json!([-1, 1, 1]);
    let mesh = file.read().unwrap();
    assert_eq!(areas(&mesh), [Vec3::Z / 2.0]);
    assert_corners(&mesh, "normal", &[[0.0, 0.0, 1.0]; 3]);
    assert_corners(&mesh, "tangent", &[[-1.0, 0.0, 0.0, -1.0]; 3]);
}

#[test]
fn strips_and_fans_are_wound_alike() {
    let square = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]];
    for (mode, order) in [(5, &[0, 1, 2, 3][..]), (5, &[0, 0, 0, 1, 2, 3, 3]), (6, &[0, 1, 3, 2])] {
        let mut file = GltfFile::new(&square);
        file.primitive()["indices"] = file.accessor(order, 5121, "SCALAR", order.len()).into();
        file.primitive()["mode"] = mode.into();
        assert_eq!(areas(&file.read().unwrap()), [Vec3::Z / 2.0; 2], "mode {mode}");
    }
}

pub fn sparse() -> GltfFile {
    let mut file = GltfFile::new(&TRIANGLE);
    let places = file.view(&[1, 0, 2, 0]);
    file.floats(&[[3.0, 0.0, 0.0], [0.0, 4.0, 0.0]]);
    file.json["accessors"][0]["sparse"] = json!({
        "count": 2,
        "indices": {"bufferView": places, "componentType": 5123},
        "values": {"bufferView": places + 1},
    });
    file
}

#[test]
fn sparse_accessors_replace_a_base_or_zeros() {
    let expected = [[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 4.0, 0.0]];
    let mut file = sparse();
    assert_corners(&file.read().unwrap(), "position", &expected);
    file.json["accessors"][0].as_object_mut().unwrap().remove("bufferView");
    assert_corners(&file.read().unwrap(), "position", &expected);
}

#[test]
fn quantised_and_interleaved_accessors_are_decoded() {
    let mut file = GltfFile::new(&TRIANGLE);
    // Each vertex: a position of plain shorts, padding, then a normal of normalised bytes.
    let vertex =
        |x: i16, y: i16| [x.to_le_bytes(), y.to_le_bytes(), [0; 2], [0; 2], [0, 0], [0x80, 0]];
    let view =
        file.view([vertex(0, 0), vertex(-300, 0), vertex(0, 700)].as_flattened().as_flattened());
    file.json["bufferViews"][view]["byteStride"] = 12.into();
    file.json["accessors"] = json!([
        {"bufferView": view, "componentType": 5122, "type": "VEC3", "count": 3},
        {"bufferView": view, "byteOffset": 8, "componentType": 5120, "normalized": true, "type": "VEC3", "count": 3},
    ]);
    let uv = file.accessor(&[0, 0, 0, 0, 255, 255, 0, 0, 0, 0, 0x33, 0x33], 5123, "VEC2", 3);
    let color = file.accessor(&[255, 0, 51, 255, 0, 51, 255, 0, 51], 5121, "VEC3", 3);
    for accessor in [uv, color] {
        file.json["accessors"][accessor]["normalized"] = true.into();
    }
    file.primitive()["attributes"] =
        json!({"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": uv, "COLOR_0": color});
    file.json["extensionsRequired"] = json!(["KHR_mesh_quantization"]);
    let mesh = file.read().unwrap();
    assert_corners(&mesh, "position", &[[0.0, 0.0, 0.0], [-300.0, 0.0, 0.0], [0.0, 700.0, 0.0]]);
    assert_corners(&mesh, "normal", &[[0.0, 0.0, -1.0]; 3]);
    assert_corners(&mesh, "uv", &[[0.0, 0.0], [1.0, 0.0], [0.0, 0.2]]);
    assert_corners(&mesh, "color", &[[1.0, 0.0, 0.2, 1.0]; 3]);
}

pub fn compressed() -> GltfFile {
    let mut file = GltfFile::new(&TRIANGLE);
    let mut packed = [0; 1024];
    let mut add = |bytes: &[u8], mode: &str, stride: usize, accessor: (u32, &str)| {
        let index = file.accessor(bytes, accessor.0, accessor.1, 3);
        let mut extension = file.json["bufferViews"][index].take();
        extension["mode"] = mode.into();
        extension["byteStride"] = stride.into();
        extension["count"] = 3.into();
        file.json["bufferViews"][index] = json!({"buffer": 1, "byteLength": stride * 3, "extensions": {"EXT_meshopt_compression": extension}});
        index
    };
    let length = encode_vertex_buffer(&mut packed, &TRIANGLE, VertexEncodingVersion::V0).unwrap();
    let positions = add(&packed[..length], "ATTRIBUTES", 12, (5126, "VEC3"));
    let length = encode_index_buffer(&mut packed, &[0, 1, 2], IndexEncodingVersion::V1).unwrap();
    let indices = add(&packed[..length], "TRIANGLES", 2, (5123, "SCALAR"));
    *file.primitive() = json!({"attributes": {"POSITION": positions}, "indices": indices});
    file.json["extensionsRequired"] = json!(["EXT_meshopt_compression"]);
    file
}

#[test]
fn meshopt_compression_is_decoded() {
    assert_corners(&compressed().read().unwrap(), "position", &TRIANGLE);
}

#[test]
fn primitives_with_different_attributes_join_with_defaults() {
    let mut file = GltfFile::new(&TRIANGLE);
    file.attribute("TEXCOORD_0", &UV);
    let plain = file.primitive().clone();
    file.attribute("TEXCOORD_1", &[[0.5, 0.25]; 3]);
    file.attribute("COLOR_0", &[[0.1, 0.2, 0.3, 0.4]; 3]);
    file.push("/meshes/0/primitives", plain);
    file.push("/meshes/0/primitives", json!({"attributes": {"POSITION": 0}, "mode": 1}));
    let mesh = file.read().unwrap();
    assert_corners(&mesh, "uv1", &[[[0.5, 0.25]; 3], UV].concat());
    assert_corners(&mesh, "color", &[[[0.1, 0.2, 0.3, 0.4]; 3], [[1.0; 4]; 3]].concat());
    assert_eq!(mesh.warnings(), ["has points or lines, which are not shown"]);
}

#[test]
fn morph_targets_show_at_their_default_weights() {
    let mut file = GltfFile::new(&TRIANGLE);
    file.primitive()["targets"] = json!([{"POSITION": file.floats(&[[0.0, 0.0, 2.0]; 3])}]);
    file.json["meshes"][0]["weights"] = json!([0.25]);
    assert_eq!(file.read().unwrap().bounds().min.z, 0.5);
    file.json["nodes"][0]["weights"] = json!([1]);
    assert_eq!(file.read().unwrap().bounds().min.z, 2.0);
}

#[test]
fn an_error_names_the_file_the_place_and_the_cause() {
    for (pointer, value, expected) in [
        (
            "/extensionsRequired",
            json!(["KHR_draco_mesh_compression"]),
            "needs the extension KHR_draco_mesh_compression",
        ),
        ("/asset/version", json!("1.0"), "is glTF 1.0"),
        (
            "/accessors/0/count",
            json!(4),
            "mesh 0, primitive 0: accessor 0: its 4 elements end beyond buffer view 0",
        ),
        ("/nodes/0", json!({"children": [0]}), "its nodes form a loop"),
        ("/nodes/0/mesh", json!(7), "there is no mesh 7"),
        ("/nodes/0", json!({"mesh": 0, "scale": [1e300, 1, 1]}), "has coordinates too large"),
    ] {
        let mut file = GltfFile::new(&TRIANGLE);
        file.json["extensionsRequired"] = json!(["KHR_materials_unlit"]);
        *file.json.pointer_mut(pointer).unwrap() = value;
        let message = file.read().unwrap_err().to_string();
        assert!(message.contains(&format!("model.glb: {expected}")), "{message}");
    }
}
