//! Renaming a parameter leaves its instances, and the nodes that use its material, working.

use egui::Key;
use serde_json::{Value, json};

use super::rig::{CTRL, FILE, Fixture, Rig, text_of};

fn rename(rig: &mut Rig, new: &str) {
    rig.wait_a_second();
    rig.click("Parameter name");
    rig.enter(new);
}

#[test]
fn each_former_name_belongs_to_the_last_parameter_that_had_it() {
    let float = json!({ "type": "float" });
    let mut rig = Rig::open(json!({ "parameters": { "Number": float, "A": float } }));
    rig.click("Details of Number");
    for name in ["First", "Second", "First"] {
        rename(&mut rig, name);
    }
    assert_eq!(rig.json("/parameters/First/was"), json!(["Number", "Second"]));

    rig.click("Details of A");
    rename(&mut rig, "Second");
    rig.settle();
    rig.expect("First was once called Second");
    assert_eq!(rig.json("/parameters/First/was"), json!(["Number"]));
    assert_eq!(rig.json("/parameters/Second/was"), json!(["A"]));

    // A new parameter does not take over the overrides of an old name.
    rig.click("Add parameter");
    rig.click("Number");
    assert_eq!(Vec::from_iter(rig.material().parameters.keys()), ["First", "Number 2", "Second"]);
}

fn renamed() -> String {
    text_of(json!({
        "parameters": { "New": { "type": "float", "value": 0.5, "was": ["Old"] } },
        "outputs": { "roughness": { "parameter": "New" } }
    }))
}

#[test]
fn an_instance_shows_and_resets_an_override_under_a_former_name() {
    let fixture = Fixture::new();
    fixture.write("parent.material.json", renamed());
    let instance = json!({
        "format": "weft-instance", "version": 1,
        "parent": "parent.material.json", "parameters": { "Old": 0.25 }
    });
    fixture.write(FILE, instance.to_string());
    let mut rig = fixture.start();
    rig.expect("1 of 1 parameter overridden");
    assert!(rig.json("/parameters/New/value") == 0.25 && !rig.shows("unsaved"));
    rig.click("Reset New");
    assert_eq!(rig.json("/parameters/New/value"), 0.5);
    rig.undo();
    assert_eq!(rig.json("/parameters/New/value"), 0.25);
}

#[test]
fn a_material_node_s_wire_moves_to_the_present_name() {
    let fixture = Fixture::with(json!({
        "nodes": {
            "noise": { "type": "noise.value" },
            "layer": { "type": "material:parent.material.json", "inputs": { "Old": { "from": "noise", "kept": 1 } } }
        },
        "outputs": { "surface": { "from": "layer" } }
    }));
    fixture.write("parent.material.json", renamed());
    let mut rig = fixture.start();
    rig.expect("layer.New input");
    assert!(!rig.shows("layer.Old"));
    rig.key(CTRL, Key::S);
    let saved: Value = serde_json::from_str(&rig.fixture.read(FILE)).unwrap();
    assert_eq!(saved["nodes"]["layer"]["inputs"], json!({ "New": { "from": "noise", "kept": 1 } }));
}
