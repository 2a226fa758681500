//! The rates, costs, code and problems that the editor shows.

use egui::{Key, Modifiers};
use serde_json::{Value, json};

use super::rig::{CTRL, Fixture, NONE, Rig, chain};

/// A wave of scrolling UVs: per draw, then per vertex, then per pixel.
fn wave() -> Value {
    json!({
        "nodes": {
            "clock": { "type": "input.time" },
            "scroll": { "type": "uv.scroll", "inputs": { "time": { "from": "clock" } } },
            "wave": { "type": "noise.value", "inputs": { "uv": { "from": "scroll" } } },
            "half": { "type": "input.float", "inputs": { "value": 0.5 } },
            "idle": { "type": "math.cos" }
        },
        "outputs": { "roughness": { "from": "wave" }, "metallic": { "from": "half" } },
        "layout": {
            "nodes": { "clock": [0, 160], "scroll": [0, 0], "wave": [260, 0], "half": [260, 160], "idle": [0, 240] },
            "output": [520, 0]
        }
    })
}

#[test]
fn nodes_and_wires_show_their_rates_and_hovering_says_why() {
    let mut rig = Rig::open(wave());
    for text in [
        "half rate: constant",
        "clock rate: draw",
        "scroll rate: vertex",
        "wave rate: pixel",
        "idle rate: unused",
        "interpolated",
    ] {
        rig.expect(text);
    }
    assert!(!rig.shows("not linear"));
    rig.move_to(rig.canvas_center("wave rate"));
    rig.wait_a_second();
    rig.expect("not linear");
    rig.move_to(rig.wire("wave.uv"));
    rig.wait_a_second();
    rig.expect("passes into the pixel stage");
    rig.move_to(rig.wire("material.roughness"));
    rig.wait_a_second();
    rig.expect("Value Noise: number");
    assert!(!rig.shows("passes into the pixel stage"));
}

#[test]
fn a_pin_that_changes_the_picture_says_so() {
    let mut rig = Rig::open(wave());
    rig.select(&["scroll"]);
    rig.key(Modifiers::ALT, Key::V);
    rig.settle();
    assert!(!rig.shows("changes the picture"));
    rig.select(&["wave"]);
    rig.click("Vertex");
    rig.settle();
    assert_eq!(rig.json("/nodes/wave/rate"), "vertex");
    rig.expect("wave rate: vertex");
    rig.expect("wave warning:");
    rig.expect("changes the picture");
}

#[test]
fn the_chain_the_code_and_the_costs_follow_the_selection() {
    let mut rig = Rig::open(wave());
    rig.click("Step Scroll, vertex");
    assert_eq!(rig.editor().selected(), ["scroll"]);
    rig.click("Code panel");
    rig.frame([]);
    rig.expect("let scroll =");

    rig.click("Cost panel");
    rig.click("Value Noise costs");
    assert_eq!(rig.editor().selected(), ["wave"]);
    rig.key(NONE, Key::H);
    assert!(
        rig.labels()
            .iter()
            .any(|label| label.starts_with("wave rate: ") && label.ends_with(" per pixel"))
    );
    rig.click("Code panel");
    rig.frame([]);
    assert!(rig.labels().iter().any(|label| label.starts_with("Marked line")));
    assert!(!rig.shows("let scroll ="));
}

#[test]
fn a_problem_leads_to_its_node_or_to_its_line() {
    let mut material = chain();
    material["nodes"]["boost"]["inputs"]["b"] = json!({ "parameter": "Gone" });
    material["nodes"]["spare"] = json!({ "type": "test.faulty" });
    let fixture = Fixture::with(material);
    fixture.write(
        "fragments/faulty.wgsl",
        "/// @node test.faulty\nfn faulty(x: f32) -> f32 {\n    return x * oops;\n}\n",
    );
    let mut rig = fixture.start();
    rig.expect("boost error: B: there is no parameter ‘Gone’");
    rig.click("2 errors");
    rig.click("Problem in Multiply");
    assert_eq!(rig.editor().selected(), ["boost"]);
    rig.click("Problem in test.faulty");
    rig.frame([]);
    rig.expect("Marked line 3: return x * oops;");
}

#[test]
fn a_reason_names_a_node_by_its_title() {
    let mut rig = Rig::open(chain());
    rig.select(&["boost"]);
    rig.expect("It needs Value Noise, which is worked out per pixel");
}

#[test]
fn the_code_panel_leaves_a_fragment_when_another_tab_comes_to_the_front() {
    let fixture = Fixture::with(json!({ "nodes": { "own": { "type": "custom.own" } } }));
    fixture.write("fragments/own.wgsl", "/// @node custom.own\nfn own() -> f32 { return lost; }\n");
    let mut rig = fixture.start();
    rig.click("Problems panel");
    let row = rig.labels().into_iter().rfind(|label| label.contains("lost")).unwrap();
    rig.click(&row);
    rig.frame([]);
    rig.expect("Back to the shader");
    rig.key(CTRL, Key::N);
    assert!(!rig.shows("Back to the shader"));
}

#[test]
fn a_warning_shows_on_its_node_and_one_click_fixes_it() {
    let mut rig = Rig::open(json!({
        "nodes": {
            "bumps": { "type": "normal.flakes" },
            "moss": { "type": "mask.slope", "inputs": { "normal": { "from": "bumps" } } }
        },
        "outputs": { "opacity": { "from": "moss" } },
        "layout": { "nodes": { "bumps": [0, 0], "moss": [460, 0] }, "output": [720, 0] }
    }));
    rig.expect("material warning: Opacity: it has no effect");
    rig.click_on_canvas("Convert to world space");
    rig.settle();
    assert_eq!(rig.source("moss.normal").as_deref(), Some("to_world"));
    assert!(rig.position("to_world").x < rig.position("moss").x);
    assert!(!rig.shows("moss warning"));
    rig.undo();
    rig.settle();
    rig.expect("moss warning");
}
