//! What each kind of edit costs, and what is shown meanwhile.

use std::sync::Arc;
use std::time::Duration;

use graph_core::{Input, Inspect, Library, Node, Parameter, ParameterValue, Wire};
use serde_json::json;

use super::rig::{BLUE, GREEN, PROBES, RED, Rig, chain, literal, middle, shows, unlit};

#[test]
fn dragging_a_value_compiles_nothing() {
    let mut rig = Rig::new(chain());
    rig.assert_shows(RED);
    let compiles = rig.counters().compiles;
    // `by` starts at its default, with no literal in the document.
    for step in 1..=10 {
        rig.set("shown", "by", literal(&[1.0 - step as f32 * 0.075]));
    }
    rig.assert_shows([0.25, 0.0, 0.0]);
    rig.set("paint", "color", literal(&[0.0, 2.0, 0.4]));
    rig.assert_shows([0.0, 0.5, 0.1]);
    assert_eq!(rig.counters().compiles, compiles);
}

#[test]
fn a_parameter_is_a_value_and_a_switch_is_structure() {
    let mut rig = Rig::new(chain());
    for (first, second, compiles) in [
        (ParameterValue::Float(0.3), ParameterValue::Float(1.0), 0),
        (ParameterValue::Switch(false), ParameterValue::Switch(true), 1),
    ] {
        rig.edit(|material| drop(material.parameters.insert("Gain".into(), Parameter::new(first))));
        rig.set("shown", "by", Input::Parameter("Gain".into()));
        rig.settle();
        assert!(!shows(middle(&rig.picture()), RED));
        let before = rig.counters().compiles;
        rig.edit(|material| {
            drop(material.parameters.insert("Gain".into(), Parameter::new(second)))
        });
        rig.assert_shows(RED);
        assert_eq!(rig.counters().compiles - before, compiles);
    }
}

#[test]
fn a_value_that_changes_a_type_or_displaces_an_implied_wire_is_structure() {
    let mut rig =
        Rig::new(unlit(json!({"shown": {"type": "probe.scale", "inputs": {"value": 0.5}}})));
    rig.assert_shows([0.5; 3]);
    rig.set("shown", "value", literal(&GREEN));
    rig.assert_shows(GREEN);

    rig.edit(|material| drop(material.nodes.insert("shown".into(), Node::new("probe.ramp"))));
    rig.assert_shows([0.5, 0.5, 0.0]);
    rig.set("shown", "uv", literal(&[1.0, 0.0]));
    rig.assert_shows(RED);
}

#[test]
fn the_first_value_of_an_output_shows() {
    let mut rig = Rig::new(json!({"settings": {"shading": "unlit"}}));
    rig.assert_shows([1.0; 3]);
    rig.edit(|material| material.outputs.set("base_color", literal(&BLUE)));
    rig.assert_shows(BLUE);
    let compiles = rig.counters().compiles;
    rig.edit(|material| material.outputs.set("base_color", literal(&GREEN)));
    rig.assert_shows(GREEN);
    assert_eq!(rig.counters().compiles, compiles);
}

#[test]
fn edits_that_the_picture_does_not_depend_on_cost_nothing() {
    let mut rig = Rig::new(chain());
    let before = rig.counters();
    rig.edit(|material| material.layout.nodes.extend([("paint".into(), [40.0, 80.0])]));
    rig.edit(|material| material.nodes.get_mut("paint").unwrap().title = Some("Paint".into()));
    rig.edit(|material| drop(material.nodes.insert("loose".into(), Node::new("probe.swap"))));
    rig.edit(|material| drop(material.nodes.insert("lost".into(), Node::new("no.such_node"))));
    rig.settle();
    assert_eq!(rig.counters(), before);
}

#[test]
fn a_structural_edit_compiles_once_and_going_back_is_a_cache_hit() {
    let mut rig = Rig::new(chain());
    let before = rig.counters();
    for (kind, color) in [("probe.swap", BLUE), ("probe.color", RED), ("probe.swap", BLUE)] {
        rig.set_kind("paint", kind);
        rig.assert_shows(color);
    }
    let after = rig.counters();
    assert_eq!((after.compiles - before.compiles, after.cache_hits - before.cache_hits), (1, 2));
}

#[test]
fn shader_and_uniforms_swap_together() {
    let mut rig = Rig::new(chain());
    // The old shader with the new value, or the new shader with the old one, would give blue.
    rig.edit(|material| {
        let paint = material.nodes.get_mut("paint").unwrap();
        paint.kind = "probe.swap".into();
        paint.inputs.set("color", literal(&[0.0, 0.0, 0.5]));
    });
    rig.until(|rig| {
        let pixel = middle(&rig.picture());
        assert!(shows(pixel, RED) || shows(pixel, [0.5, 0.0, 0.0]), "{pixel:?}");
        !rig.preview().is_busy()
    });
    rig.assert_shows([0.5, 0.0, 0.0]);
}

/// Puts `count` nodes between `paint` and `shown`, each in an edit of its own.
fn insert_one_by_one(rig: &mut Rig, kind: &str, count: usize) {
    let mut last = "paint".to_owned();
    for step in 0..count {
        let mut node = Node::new(kind);
        node.inputs.set("color", Input::wire(&last, "out"));
        last = format!("inserted{step}");
        rig.edit(|material| {
            material.nodes.insert(last.clone(), node);
            material.nodes.get_mut("shown").unwrap().inputs.set("value", Input::wire(&last, "out"));
        });
    }
}

#[test]
fn a_value_still_shows_when_there_are_too_many_for_uniforms() {
    let mut rig = Rig::new(chain());
    insert_one_by_one(&mut rig, "probe.bulky", 17);
    rig.assert_shows(RED);
    let compiles = rig.counters().compiles;
    rig.set("shown", "by", literal(&[0.5]));
    rig.assert_shows([0.5, 0.0, 0.0]);
    assert_eq!(rig.counters().compiles, compiles + 1);
}

#[test]
fn after_a_burst_of_edits_the_newest_is_shown() {
    let mut rig = Rig::new(chain());
    insert_one_by_one(&mut rig, "probe.swap", 21);
    rig.assert_shows(BLUE);
}

#[test]
fn the_last_good_picture_stays_through_an_error_and_follows_the_controls() {
    let mut rig = Rig::new(chain());
    rig.edit(|material| {
        material.nodes.get_mut("shown").unwrap().inputs.set("by", literal(&[0.5]));
        material.nodes.get_mut("paint").unwrap().kind = "no.such_node".into();
    });
    rig.assert_shows(RED);
    assert!(rig.says("Showing the last good picture: node `paint`"));

    let on_plane = rig.picture();
    rig.click(&["Mesh", "Sphere"]);
    rig.assert_shows(RED);
    assert_ne!(rig.picture(), on_plane);

    rig.set_kind("paint", "probe.color");
    rig.assert_shows([0.5, 0.0, 0.0]);
    assert!(!rig.says("last good"));
}

#[test]
fn a_cycle_is_an_error_that_can_be_undone() {
    let mut rig = Rig::new(chain());
    rig.set("paint", "color", Input::wire("shown", "out"));
    rig.assert_shows(RED);
    assert!(rig.says("last good"));
    rig.set("paint", "color", literal(&GREEN));
    rig.assert_shows(GREEN);
}

#[test]
fn another_document_never_shows_the_last_ones_picture() {
    let mut rig = Rig::new(chain());
    rig.window().subject.document = 2;
    rig.set_kind("paint", "no.such_node");
    rig.settle();
    assert_eq!(rig.preview().picture(), None);
    assert!(rig.says("No picture: node `paint`"));
}

#[test]
fn changed_fragments_show_and_broken_ones_keep_the_picture() {
    let mut rig = Rig::new(chain());
    for body in ["return color.grb;", "return colour;"] {
        let source = PROBES.replace("return color;", body);
        rig.window().subject.library =
            Arc::new(Library::builtin().with_source("probe.wgsl", &source));
        rig.assert_shows(GREEN);
    }
    assert!(rig.says("last good"));
}

#[test]
fn any_value_can_be_shown_alone() {
    let mut rig = Rig::new(chain());
    rig.edit(|material| {
        material.nodes.insert("loose".into(), Node::new("probe.color"));
        material.outputs.set("roughness", literal(&[0.2]));
    });
    rig.click(&["Preview view", "One output", "Roughness"]);
    rig.assert_shows([0.2; 3]);
    rig.click(&["Back to the shaded view"]);
    rig.assert_shows(RED);

    rig.preview().show_alone(Some(Inspect::Node(Wire::parse("loose"))));
    rig.assert_shows([1.0; 3]);
    rig.set("loose", "color", literal(&BLUE));
    rig.assert_shows(BLUE);
    rig.edit(|material| drop(material.nodes.remove("loose")));
    rig.assert_shows(RED);
    assert_eq!(rig.preview().alone(), None);
}

#[test]
fn an_idle_preview_asks_for_no_frames_and_a_hidden_one_does_no_work() {
    let mut rig = Rig::new(chain());
    let before = rig.counters();
    std::thread::sleep(Duration::from_millis(700));
    assert!(!rig.harness.ctx.has_requested_repaint());

    rig.window().panel_visible = false;
    rig.set_kind("paint", "probe.swap");
    rig.settle();
    assert_eq!(rig.counters(), before);
    rig.window().panel_visible = true;
    rig.assert_shows(BLUE);
}
