//! A baked `.glb` passes the Khronos validator, and imported again is the same material.

use std::process::Command;

use graph_core::{Inspect, Material, Output};
use serde_json::{Map, Value, json};
use weft::mesh::Mesh;

use super::{Project, floats, from, ramp};
use crate::support::shot::{largest_difference, mean_difference};

/// Bakes `baked.glb`, validates it, and imports it as `back.json`. Gives the glTF document.
fn round_trip(project: &Project, flags: &str) -> Value {
    project.bake(&format!("{flags} -o baked.glb")).ok();
    let validator = Command::new("node")
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/node/validate-gltf.js"))
        .arg(project.path("baked.glb"))
        .output()
        .expect("this test needs Node.js, which scripts/test installs");
    assert!(validator.status.success(), "{}", String::from_utf8_lossy(&validator.stderr));
    let issues: Value = serde_json::from_slice(&validator.stdout).unwrap();
    assert!(issues["numErrors"] == 0 && issues["numWarnings"] == 0, "{issues:#}");
    assert_eq!(project.run("import baked.glb -o back.json").ok().err, "");

    let bytes = std::fs::read(project.path("baked.glb")).unwrap();
    let length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    serde_json::from_slice(&bytes[20..][..length]).unwrap()
}

/// Asserts that the two materials have the same settings, and these outputs at every pixel.
fn assert_same<'a>(project: &Project, outputs: impl IntoIterator<Item = &'a str>, tolerance: f32) {
    let both =
        ["a.material.json", "back.json"].map(|file| Material::load(&project.path(file)).unwrap());
    assert_eq!(both[0].settings, both[1].settings);
    for name in outputs {
        let bake =
            |material| floats(material, project.0.path(), None, Inspect::Output(name.into()), 8);
        let difference = largest_difference(&bake(&both[0]), &bake(&both[1]));
        assert!(difference <= tolerance, "{name} differs by {difference}");
    }
}

/// The mean difference between the pictures of the original on `mesh` and of the whole `.glb`.
fn rendered_difference(project: &Project, mesh: &str, flags: &str) -> f32 {
    let render = |material, mesh| {
        let flags = format!("--size 48 --no-shadows --no-msaa --orbit 20,10{flags}");
        project.run(&format!("render {material} --mesh {mesh} {flags} -o seen.png")).ok();
        project.picture("seen.png")
    };
    mean_difference(&render("a.material.json", mesh), &render("back.json", "baked.glb"))
}

fn pixel_outputs() -> impl Iterator<Item = &'static str> {
    Output::ALL.iter().map(|output| output.name).filter(|name| *name != Output::VERTEX_OFFSET)
}

#[test]
fn every_output_that_varies_survives_in_a_texture() {
    let (mut nodes, mut outputs) = (Map::new(), Map::new());
    for (number, name) in pixel_outputs().filter(|name| *name != "ior").enumerate() {
        let (shift, along) = (number as f32 / 50.0, ["at.x", "at.y"][number % 2]);
        let mut node = match name {
            "emissive" | "specular_color" => {
                ramp(json!([0.2, 0, 1]), json!([3, 2.0 + shift, 0]), along)
            }
            "anisotropy_rotation" => ramp(json!(-2), json!(2.5), along),
            _ => ramp(json!([shift, 0.1, 0.9]), json!([0.95 - shift, 0.5, 0.6]), along),
        };
        if name.ends_with("normal") {
            nodes.insert(format!("{name}_long"), node);
            let inputs = json!({ "vector": from(&format!("{name}_long")) });
            node = json!({ "type": "vector.normalize", "inputs": inputs });
        }
        nodes.insert(name.to_owned(), node);
        outputs.insert(name.to_owned(), from(name));
    }
    let settings = json!({ "blend": "mask", "alpha_cutoff": 0.25, "double_sided": true });
    let project = Project::new(json!({ "settings": settings, "nodes": nodes, "outputs": outputs }));
    let document = round_trip(&project, "--size 8 --bits 16");
    assert_eq!(document["extensionsUsed"].as_array().unwrap().len(), 6, "all but the IOR's");
    assert_same(&project, pixel_outputs(), 2e-4);
}

#[test]
fn a_constant_output_becomes_a_factor() {
    let outputs = json!({
        "base_color": [0.1, 0.2, 0.3], "opacity": 0.4, "metallic": 0.25, "roughness": 0.6,
        "emissive": [6, 3, 0], "ior": 1.33, "specular": 0.7, "specular_color": [2, 1, 0.5],
        "coat": 0.8, "coat_roughness": 0.15, "sheen_color": [0.5, 0, 0.25], "sheen_roughness": 0.35,
        "anisotropy": 0.45, "anisotropy_rotation": 1.2, "transmission": 0.55,
    });
    let project = Project::new(json!({
        "settings": { "blend": "blend" },
        "nodes": { "all": { "type": "surface.make", "inputs": outputs } },
        "parameters": { "Varnish": { "type": "float", "value": 0.3 } },
        "outputs": { "surface": from("all"), "coat": { "parameter": "Varnish" } },
    }));
    let document = round_trip(&project, "--size 8");
    let material = &document["materials"][0];
    assert!(document["images"].is_null());
    assert_eq!(material["pbrMetallicRoughness"]["baseColorFactor"], json!([0.1, 0.2, 0.3, 0.4]));
    assert_eq!(material["emissiveFactor"], json!([1.0, 0.5, 0.0]));
    assert_eq!(material["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"], 6.0);
    assert_same(&project, pixel_outputs(), 1e-6);
}

#[test]
fn values_that_gltf_forbids_still_give_a_valid_file() {
    let outputs = json!({
        "base_color": [2, -1, 0.5], "roughness": 7, "metallic": -3, "emissive": [-1, 0, 2],
        "ior": 0.5, "occlusion": 0.2, "normal": [0.6, 0, 0.8], "specular_color": -1,
    });
    let project = Project::new(json!({ "outputs": outputs }));
    let document = round_trip(&project, "--size 4 --bits 16");
    assert_eq!(document["materials"][0]["extensions"]["KHR_materials_ior"]["ior"], 2.0);
    assert_same(&project, ["occlusion", "normal"], 1e-4);
}

#[test]
fn a_mesh_with_tiled_uvs_and_a_varying_ior_looks_the_same() {
    let project = Project::new(json!({
        "nodes": {
            "tint": ramp(json!([0.4, 0.02, 0]), json!([0.2, 0.1, 0.2]), "at.x"),
            "dense": ramp(json!(1.1), json!(3), "at.y"),
        },
        "outputs": { "base_color": from("tint"), "ior": from("dense"), "roughness": 0.3 },
    }));
    let document = round_trip(&project, "--size 64 --mesh torus");
    let map = &document["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"];
    assert_eq!(map["extensions"]["KHR_texture_transform"]["scale"], json!([0.5, 1.0]));
    assert!(rendered_difference(&project, "torus", "") < 1.0 / 255.0);
    project.bake("--mesh baked.glb --size 4 -o baked.glb").says(1, &["would replace it"]);
}

#[test]
fn a_skinned_mesh_is_written_in_its_pose() {
    let settings = json!({ "shading": "unlit" });
    let project =
        Project::new(json!({ "settings": settings, "outputs": { "base_color": [1, 0.5, 0] } }));
    round_trip(&project, "--size 4 --mesh skinned --time 0.7");
    assert_same(&project, ["base_color"], 0.0);
    let [skinned, baked] =
        ["skinned".into(), project.path("baked.glb")].map(|it| Mesh::open(&it).unwrap());
    let matrices = skinned.skin().unwrap().joint_matrices(0.7);
    let [joints, weights] =
        ["joints", "weights"].map(|name| skinned.attribute(name).unwrap().values);
    for (index, (&rest, &posed)) in skinned.positions().iter().zip(baked.positions()).enumerate() {
        let pull =
            |at: usize| matrices[joints[at] as usize].transform_point3(rest.into()) * weights[at];
        crate::support::shot::assert_near(
            posed.into(),
            (4 * index..4 * index + 4).map(pull).sum(),
            1e-4,
        );
    }
}

#[test]
fn added_light_is_blended_so_that_it_is_the_same_over_black() {
    let project = Project::new(json!({
        "settings": { "shading": "unlit", "blend": "add" },
        "outputs": { "base_color": from("uv"), "opacity": 0.5 },
    }));
    project.bake("--size 2 -o a.glb").says(0, &["cannot add light"]);
    round_trip(&project, "--size 64 --mesh plane");
    assert!(rendered_difference(&project, "plane", " --background 0,0,0") < 1.0 / 255.0);
}
