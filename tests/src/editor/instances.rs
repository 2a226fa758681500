//! The editor of an instance, and switches.

use egui::{Key, vec2};
use graph_core::Instance;
use serde_json::{Value, json};

use super::rig::{CTRL, CTRL_SHIFT, FILE, Fixture, NONE, Rig, text_of};

const CHILD: &str = "looks/pale.instance.json";

fn parent() -> Value {
    json!({
        "settings": { "shading": "unlit" },
        "parameters": {
            "Gain": { "type": "float", "value": 0.5, "group": "Look" },
            "Noisy": { "type": "switch", "value": true },
            "Albedo": { "type": "texture", "value": "red.png" }
        },
        "nodes": {
            "noise": { "type": "noise.value" },
            "image": { "type": "texture.sample", "inputs": { "texture": { "parameter": "Albedo" } } },
            "pick": { "type": "math.blend", "inputs": { "a": { "from": "image" }, "b": { "from": "noise" }, "amount": { "parameter": "Noisy" } } },
            "boost": { "type": "math.multiply", "inputs": { "a": { "from": "pick" }, "b": { "parameter": "Gain" } } }
        },
        "outputs": { "base_color": { "from": "boost" } }
    })
}

fn new_instance(fixture: Fixture, name: &str) -> Rig {
    fixture.image("red.png", [255, 0, 0]);
    let mut rig = fixture.start();
    rig.key(CTRL_SHIFT, Key::I);
    rig.choose(name);
    rig.settle();
    rig
}

fn on_disk(rig: &Rig, name: &str) -> Value {
    serde_json::from_str(&rig.fixture.read(name)).unwrap()
}

fn set_gain(rig: &mut Rig, text: &str) {
    rig.click("Parameter Gain");
    rig.enter(text);
}

#[test]
fn an_instance_overrides_resets_undoes_and_saves() {
    let mut rig = new_instance(Fixture::with(parent()), CHILD);
    assert_eq!(on_disk(&rig, CHILD)["parent"], format!("../{FILE}"));
    rig.expect("0 of 3 parameters overridden");
    set_gain(&mut rig, "0.75");
    rig.click("Override Albedo");
    rig.expect("Tab pale.instance, unsaved");
    rig.key(CTRL, Key::S);
    assert_eq!(on_disk(&rig, CHILD)["parameters"], json!({ "Gain": 0.75, "Albedo": "../red.png" }));

    rig.click("Reset Gain");
    assert_eq!(rig.json("/parameters/Gain/value"), 0.5);
    rig.undo();
    assert!(rig.json("/parameters/Gain/value") == 0.75 && !rig.shows("unsaved"));
    rig.key(CTRL, Key::A);
    rig.key(CTRL, Key::G);
    assert!(!rig.shows("unsaved"));

    rig.key(CTRL, Key::E);
    rig.click("Export…");
    rig.choose("out");
    rig.settle();
    rig.expect("Exported to");
    assert!(rig.fixture.read("out/manifest.json").contains("0.75"));

    rig.key(CTRL_SHIFT, Key::S);
    rig.choose("beside.instance.json");
    let moved = on_disk(&rig, "beside.instance.json");
    assert_eq!(
        (&moved["parent"], &moved["parameters"]["Albedo"]),
        (&json!(FILE), &json!("red.png"))
    );
    rig.click(FILE);
    rig.expect("Node boost");
    assert_eq!(rig.fixture.read(FILE), text_of(parent()));
}

#[test]
fn an_instance_follows_its_parent_and_keeps_what_no_longer_fits() {
    let mut rig = new_instance(Fixture::with(parent()), CHILD);
    set_gain(&mut rig, "0.75");
    let renamed = text_of(parent()).replace("Gain", "Strength");
    rig.fixture.write(FILE, &renamed);
    rig.wait_until("the new parameter", |rig| rig.shows("Override Strength"));
    rig.expect("Remove the override of Gain");
    rig.fixture.write(FILE, "{");
    rig.wait_until("the fault", |rig| rig.shows("Key ‘parent’"));
    rig.key(CTRL, Key::S);
    assert!(Instance::from_json(&rig.fixture.read(CHILD)).unwrap().overrides.contains_key("Gain"));
    rig.fixture.write(FILE, text_of(parent()));
    rig.wait_until("the override", |rig| rig.json("/parameters/Gain/value") == 0.75);
}

#[test]
fn unsaved_overrides_are_recovered() {
    let mut rig = new_instance(Fixture::with(parent()), CHILD);
    set_gain(&mut rig, "0.75");
    let mut rig = rig.stop().start();
    rig.click("Recover");
    rig.expect("Tab pale.instance, unsaved");
    rig.key(CTRL, Key::S);
    assert_eq!(on_disk(&rig, CHILD)["parameters"], json!({ "Gain": 0.75 }));
}

#[test]
fn only_a_switch_compiles_and_each_variant_once() {
    let mut rig = new_instance(Fixture::with(parent()).with_gpu(), CHILD);
    let counters = |rig: &Rig| rig.editor().preview().counters();
    let opened = counters(&rig);
    rig.drag_by(rig.rect("Parameter Gain").center(), vec2(30.0, 0.0));
    rig.settle();
    assert!(counters(&rig).compiles == 1 && counters(&rig).frames > opened.frames);

    let toggle = |rig: &mut Rig| {
        rig.click("Parameter Noisy");
        rig.settle();
        (counters(rig).compiles, counters(rig).cache_hits - opened.cache_hits)
    };
    assert_eq!([(); 3].map(|()| toggle(&mut rig)), [(2, 0), (2, 1), (2, 2)]);
    let frames = counters(&rig).frames;
    rig.fixture.image("looks/blue.png", [0, 0, 255]);
    rig.click("Parameter Albedo");
    rig.click("blue.png");
    rig.key(NONE, Key::Escape);
    rig.settle();
    assert_eq!(rig.json("/parameters/Albedo/value"), "blue.png");
    assert!(counters(&rig).compiles == 2 && counters(&rig).frames > frames);

    rig.click("Tab test");
    rig.settle();
    assert_eq!([(); 2].map(|()| toggle(&mut rig)), [(2, 4), (2, 5)]);
}
