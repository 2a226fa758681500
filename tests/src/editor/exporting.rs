//! The export dialog.

use egui::Key;
use serde_json::Value;

use super::rig::{CTRL, Fixture, NONE, Rig, chain};
use crate::compiler::limits::terrain;

fn manifest(rig: &Rig, folder: &str) -> Value {
    serde_json::from_str(&rig.fixture.read(&format!("{folder}/manifest.json"))).unwrap()
}

fn set_number(rig: &mut Rig, name: &str, number: &str) {
    rig.click(name);
    rig.enter(number);
    rig.frame([]);
}

#[test]
fn the_target_passes_and_limits_are_chosen_and_kept() {
    let material = terrain(4, &[]).lit().material.to_json();
    let mut rig = Rig::open(serde_json::from_str(&material).unwrap());
    rig.key(CTRL, Key::E);
    rig.expect("Forward: 1 draw with 8 textures");
    rig.click("Export target");
    rig.click("HLSL for Direct3D 11 and 12");
    rig.click("Shadow");
    rig.click("By the shader");
    rig.click("At most");

    // A limit that cannot be met is told at once, and nothing can be exported with it.
    set_number(&mut rig, "Most textures", "2");
    rig.expect("splat");
    assert!(!rig.labels().contains(&"Export…".to_owned()));
    set_number(&mut rig, "Most textures", "6");
    rig.expect("Forward: split into 2 draws with up to 6 textures");
    rig.click("Export…");
    rig.choose("engine");
    rig.settle();
    rig.expect("Exported to");
    let (forward, shadow) = (manifest(&rig, "engine/forward"), manifest(&rig, "engine/shadow"));
    assert_eq!(
        [&forward["target"], &shadow["target"], &shadow["pass"]],
        ["hlsl", "hlsl", "shadow"]
    );
    assert_eq!(forward["further_draws"].as_array().unwrap().len(), 1);
    assert!(forward["textures"].as_array().unwrap().iter().any(|own| own["encoding"] == "srgb"));

    rig.key(CTRL, Key::E);
    rig.click("Forward");
    rig.click("Shadow");
    rig.expect("Choose at least one pass");
    rig.click("Depth");
    rig.key(NONE, Key::Enter);
    rig.choose("depth alone");
    rig.settle();
    let depth = manifest(&rig, "depth alone");
    assert_eq!([&depth["target"], &depth["pass"]], ["hlsl", "depth"]);
}

#[test]
fn an_image_in_another_letter_case_is_exported() {
    let fixture = Fixture::with(serde_json::json!({
        "nodes": { "map": { "type": "texture.sample", "inputs": { "texture": { "texture": "Maps/Oak.PNG" } } } },
        "outputs": { "base_color": { "from": "map" } },
    }));
    let image = fixture.image("maps/oak.png", [90, 60, 30]);
    let mut rig = fixture.start();
    assert!(!rig.shows("missing"));
    rig.key(CTRL, Key::E);
    rig.click("Export…");
    rig.choose("engine");
    rig.settle();
    let copy = manifest(&rig, "engine")["copied_files"][0].as_str().unwrap().to_owned();
    let copy = std::fs::read(rig.fixture.path("engine").join(copy)).unwrap();
    assert_eq!(copy, std::fs::read(image).unwrap());
}

#[test]
fn a_page_has_the_preview_s_model_only_on_request() {
    let fixture = Fixture::with(chain());
    fixture.write("wedge.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let mut rig = fixture.start();
    rig.drop_files(&[rig.fixture.path("wedge.obj")], rig.canvas_center("Canvas"));
    rig.key(CTRL, Key::E);
    rig.click("Export target");
    rig.click("A web page to share");
    rig.click("Export…");
    rig.choose("bare");
    rig.key(CTRL, Key::E);
    rig.click("Export…");
    // Backing out of the folder leads to the dialog again.
    rig.click("Cancel");
    rig.click("Include wedge.obj");
    rig.click("Export…");
    rig.choose("whole");
    rig.settle();
    let has_model = |page| rig.fixture.read(&format!("{page}/index.html")).contains("wedge.obj");
    assert_eq!(["bare", "whole"].map(has_model), [false, true]);
}

#[test]
fn each_target_is_offered_a_folder_of_its_own() {
    let mut rig = Rig::open(chain());
    for target in ["MSL for Metal", "HLSL for Direct3D 11 and 12"] {
        rig.key(CTRL, Key::E);
        for name in ["Export target", target, "Export…", "Choose"] {
            rig.click(name);
        }
        rig.settle();
    }
    assert_eq!(manifest(&rig, "test_msl")["target"], "msl");
    assert_eq!(manifest(&rig, "test_hlsl")["target"], "hlsl");
}
