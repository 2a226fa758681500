//! What a wired port keeps is saved, and affects nothing else.

use graph_core::{Library, Material, Options, Pipeline, compile};
use serde_json::{Value as Json, json};

use super::Project;

fn material(kept: Option<[Json; 3]>) -> Json {
    let mut material = json!({
        "format": "weft-material",
        "version": 1,
        "parameters": { "Image": { "type": "texture" }, "Tint": { "type": "color3" } },
        "nodes": {
            "read": { "type": "texture.sample", "inputs": { "texture": { "parameter": "Image" } } },
            "noise": { "type": "noise.value" },
            "flip": { "type": "math.one_minus", "inputs": { "x": { "from": "noise" } } },
        },
        "outputs": { "base_color": { "from": "read" }, "roughness": { "from": "flip" } },
    });
    let ports = ["/nodes/read/inputs/texture", "/nodes/flip/inputs/x", "/outputs/base_color"];
    for (port, kept) in ports.into_iter().zip(kept.into_iter().flatten()) {
        material.pointer_mut(port).unwrap()["kept"] = kept;
    }
    material
}

fn keeping() -> Json {
    let image = json!({ "texture": "gone.png", "color_space": "linear", "note": 1 });
    material(Some([image, json!([1, 2, 3]), json!({ "parameter": "Tint", "kept": [0, 1, 0] })]))
}

#[test]
fn kept_inputs_change_no_shader_type_warning_or_cache_key() {
    let library = Library::builtin();
    let [plain, keeping] = [material(None), keeping()].map(|json| {
        let material = Material::from_json(&json.to_string()).unwrap();
        let sources = graph_core::internal::sources(
            &library,
            &material,
            &Pipeline::builtin("standard").unwrap(),
        );
        let checked = graph_core::check(&material, &library);
        let program = compile(&material, &library, &Options::default()).unwrap();
        let problems = checked.diagnostics.to_string();
        (program.wgsl, checked.types, problems, sources.key, sources.images)
    });
    assert_eq!(plain, keeping);
}

#[test]
fn kept_inputs_survive_formatting_and_an_image_follows_a_move() {
    let project = Project::new();
    project.write("kept.json", keeping().to_string());
    assert_eq!(project.run("check kept.json").ok().err, "");
    project.run("fmt kept.json").ok();
    let saved: Json = serde_json::from_str(&project.read("kept.json")).unwrap();
    assert_eq!([&saved["nodes"], &saved["outputs"]], [&keeping()["nodes"], &keeping()["outputs"]]);

    let mut moved = Material::load(&project.path("kept.json")).unwrap();
    moved.relocate(project.root(), &project.path("art work"));
    assert!(moved.to_json().contains(r#""kept": { "texture": "../gone.png""#));
}

#[test]
fn a_kept_key_that_cannot_be_used_is_saved_as_it_was() {
    let odd = material(Some([
        json!({ "texture": "a.png", "wrap": 3 }),
        json!({ "from": "read" }),
        json!(0),
    ]));
    let read = Material::from_json(&odd.to_string()).unwrap();
    assert_eq!(read.nodes["flip"].inputs.with_kept("x").count(), 1);
    assert_eq!(serde_json::from_str::<Json>(&read.to_json()).unwrap()["nodes"], odd["nodes"]);
}
