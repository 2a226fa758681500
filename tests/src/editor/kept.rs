//! An input's value survives being wired, and comes back when it is disconnected.

use egui::{Event, Key, Modifiers, vec2};
use serde_json::{Value, json};

use super::rig::{CTRL, CTRL_SHIFT, NONE, Rig, chain};

/// `boost.b` was 2, and is now wired from `spare`.
fn wired() -> Rig {
    let mut rig = Rig::open(chain());
    rig.connect("spare.out", "boost.b");
    assert_eq!(rig.json("/nodes/boost/inputs/b"), json!({ "from": "spare", "kept": 2 }));
    rig
}

fn cut(rig: &mut Rig, port: &str) {
    rig.wait_a_second();
    rig.hold(Modifiers::ALT);
    rig.click_on_canvas(&format!("{port} input"));
    rig.hold(NONE);
}

#[test]
fn every_way_to_remove_a_wire_brings_the_value_back() {
    let ways: [fn(&mut Rig); 6] = [
        |rig| cut(rig, "boost.b"),
        |rig| rig.drag(rig.canvas_center("boost.b input"), rig.at(330.0, 260.0)),
        |rig| {
            rig.drag(
                rig.canvas_center("boost.b input"),
                rig.canvas_center("material.metallic input"),
            )
        },
        |rig| {
            rig.select(&["spare"]);
            rig.key(NONE, Key::Delete);
        },
        |rig| {
            rig.select(&["spare"]);
            rig.key(Modifiers::ALT, Key::X);
        },
        |rig| {
            rig.right_click_at(rig.canvas_center("boost.b input"));
            rig.click("Disconnect");
        },
    ];
    let mut rig = wired();
    for (number, way) in ways.into_iter().enumerate() {
        way(&mut rig);
        assert_eq!(rig.json("/nodes/boost/inputs/b"), 2, "way {number}");
        rig.undo();
        assert_eq!(rig.json("/nodes/boost/inputs/b/kept"), 2, "way {number}");
    }
}

#[test]
fn a_value_survives_rewiring_inserting_replacing_and_reopening() {
    let mut rig = wired();
    rig.connect("noise.out", "boost.b");
    rig.double_click_at(rig.wire("boost.b"));
    assert_eq!(rig.source("boost.b").unwrap(), "reroute");
    rig.select(&["boost"]);
    rig.key(Modifiers::SHIFT, Key::S);
    rig.enter("subtract");
    assert_eq!(rig.json("/nodes/boost/type"), "math.subtract");
    rig.key(CTRL, Key::S);
    let mut rig = rig.stop().start();
    cut(&mut rig, "boost.b");
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 2);
}

#[test]
fn a_copy_without_the_wire_has_the_value() {
    let mut rig = wired();
    rig.select(&["boost"]);
    rig.frame([Event::Copy]);
    rig.move_to(rig.at(260.0, 220.0));
    rig.frame([Event::Paste(rig.copied.clone())]);
    assert_eq!(rig.json("/nodes/boost_2/inputs"), json!({ "b": 2 }));
}

#[test]
fn a_group_s_input_defaults_to_the_value_and_ungrouping_restores_it() {
    let mut rig = wired();
    let before = rig.json("/nodes");
    rig.select(&["boost"]);
    rig.key(CTRL, Key::G);
    assert_eq!(rig.json("/subgraphs/Group/parameters/One Minus/value"), 2);
    rig.key(CTRL_SHIFT, Key::G);
    assert_eq!(rig.json("/nodes"), before);
}

fn with_parameter() -> Value {
    let mut material = chain();
    material["parameters"] = json!({ "Gain": { "type": "float", "value": 3 } });
    material["nodes"]["boost"]["inputs"]["b"] = json!({ "parameter": "Gain" });
    material["outputs"]["metallic"] = json!(0.25);
    material
}

#[test]
fn a_parameter_under_a_wire_follows_grouping_renaming_and_deleting() {
    let mut rig = Rig::open(with_parameter());
    rig.connect("spare.out", "boost.b");
    let before = rig.json("/nodes");
    for group in [&["boost"][..], &["boost", "spare"]] {
        rig.select(group);
        rig.key(CTRL, Key::G);
        assert!(rig.json("/nodes/group/inputs").to_string().contains(r#""parameter":"Gain""#));
        rig.key(CTRL_SHIFT, Key::G);
        assert_eq!(rig.json("/nodes"), before);
        (0..2).for_each(|_| rig.undo());
        rig.wait_a_second();
    }
    rig.click("Details of Gain");
    rig.click("Parameter name");
    rig.enter("Power");
    cut(&mut rig, "boost.b");
    assert_eq!(rig.json("/nodes/boost/inputs/b"), json!({ "parameter": "Power" }));
    rig.undo();
    rig.move_to(rig.rect("Parameter name").center());
    rig.wheel(-6.0);
    rig.click("Delete parameter");
    assert_eq!(rig.json("/nodes/boost/inputs/b"), json!({ "from": "spare", "kept": 3 }));
}

#[test]
fn an_output_keeps_its_value_under_a_parameter_and_a_wire() {
    let mut rig = Rig::open(with_parameter());
    rig.drag(rig.rect("Drag Gain").center(), rig.canvas_center("material.metallic"));
    rig.connect("spare.out", "material.metallic");
    cut(&mut rig, "material.metallic");
    assert_eq!(rig.json("/outputs/metallic"), json!({ "parameter": "Gain", "kept": 0.25 }));
    rig.right_click_at(rig.canvas_center("material.metallic input") + vec2(20.0, 0.0));
    rig.click("Disconnect");
    assert_eq!(rig.json("/outputs/metallic"), 0.25);
}
