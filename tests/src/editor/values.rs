//! Editing values and parameters.

use egui::{Key, vec2};
use serde_json::{Value, json};

use super::rig::{Fixture, NONE, Rig, chain};

/// A node that the editor can know only by reflection.
const KNOBS: &str = "
/// @node test.knobs
/// @param amount default=0.5 range=0..2
/// @param tint default=1,1,1 color
/// @param mode choices=soft|hard
/// @param ramp default=0,0,0,0,1,1,1,1 gradient
/// @param shape default=0,0,1,1,1,1,1,1 curve
fn knobs(amount: f32, tint: vec3f, mode: i32, on: bool, ramp: array<vec4f, 8>, shape: array<vec4f, 8>) -> f32 {
    return amount;
}";

fn knobs() -> Rig {
    let fixture = Fixture::with(json!({
        "nodes": { "k": { "type": "test.knobs" }, "map": { "type": "texture.sample" } },
        "layout": { "nodes": { "k": [0, 0], "map": [260, 0] }, "output": [520, 0] }
    }));
    fixture.write("fragments/knobs.wgsl", KNOBS);
    fixture.image("textures/stone_roughness.png", [7, 7, 7]);
    fixture.start()
}

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[test]
fn typed_numbers_take_either_decimal_mark_and_nonsense_changes_nothing() {
    let mut rig = Rig::open(chain());
    for (typed, value) in [("0,25", 0.25), ("1,000.5", 0.25), ("3/2", 1.5), ("x", 1.5)] {
        rig.click_on_canvas("boost.b");
        rig.type_text(typed);
        rig.key(NONE, Key::Enter);
        assert_eq!(rig.json("/nodes/boost/inputs/b"), value, "{typed}");
    }
    rig.click_on_canvas("boost.b");
    rig.type_text("9");
    rig.key(NONE, Key::Escape);
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 1.5);

    // Clicking another node replaces the inspector, and must not lose what was typed there.
    rig.select(&["boost"]);
    rig.click("Inspector boost.b");
    rig.type_text("7,5");
    rig.select(&["noise"]);
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 7.5);
}

#[test]
fn sliders_choices_switches_and_colors_come_from_reflection() {
    let mut rig = knobs();
    rig.drag_by(rig.canvas_center("k.amount"), vec2(300.0, 0.0));
    assert_eq!(rig.json("/nodes/k/inputs/amount"), 2, "a drag stops at the end of the range");
    rig.click_on_canvas("k.amount");
    rig.enter("5");
    assert_eq!(rig.json("/nodes/k/inputs/amount"), 5, "typing does not");
    rig.click_on_canvas("k.mode");
    rig.click("Hard");
    rig.click_on_canvas("k.on");
    assert_eq!(
        (rig.json("/nodes/k/inputs/mode"), rig.json("/nodes/k/inputs/on")),
        (json!(1), json!(true))
    );

    rig.click_on_canvas("k.tint");
    rig.frame([]);
    let square = rig.rect("Saturation and value");
    rig.drag(square.center(), square.right_center() + vec2(4.0, 0.0));
    // Red at half value: sRGB 0.5 is 0.21404 in linear light.
    assert_eq!(numbers(&rig.json("/nodes/k/inputs/tint")), [0.21404, 0.0, 0.0]);
    rig.undo();
    assert_eq!(rig.input("k.tint"), None);
    assert_eq!(rig.position("k"), egui::Pos2::ZERO);
}

#[test]
fn gradients_and_curves_gain_move_and_lose_points() {
    let mut rig = knobs();
    rig.click_on_canvas("k.ramp");
    rig.click("Gradient stops");
    assert_eq!(
        rig.json("/nodes/k/inputs/ramp"),
        json!([[0, 0, 0, 0], [0.5, 0.5, 0.5, 0.5], [1, 1, 1, 1]])
    );
    rig.click("Stop position");
    rig.enter("0,2");
    rig.click("Reverse");
    assert_eq!(
        rig.json("/nodes/k/inputs/ramp"),
        json!([[1, 1, 1, 0], [0.5, 0.5, 0.5, 0.8], [0, 0, 0, 1]])
    );
    rig.click("Remove stop");
    assert_eq!(rig.json("/nodes/k/inputs/ramp"), json!([[1, 1, 1, 0], [0, 0, 0, 1]]));
    rig.key(NONE, Key::Escape);

    rig.click_on_canvas("k.shape");
    rig.frame([]);
    let plot = rig.rect("Curve points");
    rig.drag(plot.center(), plot.center_top() + vec2(0.0, 2.0));
    assert_eq!(
        rig.json("/nodes/k/inputs/shape"),
        json!([[0, 0, 2, 2], [0.5, 1, 0, 0], [1, 1, 0, 0]])
    );
    rig.undo();
    assert_eq!(rig.input("k.shape"), None);
}

#[test]
fn gradients_and_curves_become_parameters_and_are_edited_there() {
    let mut rig = knobs();
    for port in ["k.shape", "k.ramp"] {
        rig.right_click_at(rig.canvas_center(port));
        rig.click("Promote to parameter");
    }
    assert_eq!(rig.json("/nodes/k/inputs/shape/parameter"), "Shape");
    assert_eq!(rig.json("/parameters/Shape/type"), "curve");
    rig.wait_a_second();
    rig.click("Parameter Ramp");
    rig.click("Reverse");
    let reversed = json!({ "type": "gradient", "value": [[1, 1, 1, 0], [0, 0, 0, 1]] });
    assert_eq!(rig.json("/parameters/Ramp"), reversed);
}

#[test]
fn the_texture_picker_offers_nearby_images_and_the_sampler() {
    let mut rig = knobs();
    rig.click_on_canvas("map.texture");
    rig.click("stone_roughness.png");
    rig.click("Nearest");
    let expected = json!({ "texture": "textures/stone_roughness.png", "color_space": "linear", "filter": "nearest" });
    assert_eq!(rig.json("/nodes/map/inputs/texture"), expected);
}

#[test]
fn an_input_becomes_a_parameter_that_is_grouped_ranged_and_renamed_safely() {
    let mut rig = knobs();
    rig.right_click_at(rig.canvas_center("k.tint"));
    rig.click("Promote to parameter");
    rig.right_click_at(rig.canvas_center("k.amount"));
    rig.click("Promote to parameter");
    assert_eq!(rig.json("/parameters/Tint"), json!({ "type": "color3", "value": [1, 1, 1] }));
    assert_eq!(
        rig.json("/parameters/Amount"),
        json!({ "type": "float", "value": 0.5, "range": [0, 2] })
    );

    rig.wait_a_second();
    rig.click("Max");
    rig.enter("4");
    rig.click("Parameter group");
    rig.enter("Wear");
    rig.wait_a_second();
    rig.drag(rig.rect("Drag Amount").center(), rig.canvas_center("material.metallic"));
    rig.click("Parameter name");
    rig.enter("Tint");
    rig.settle();
    rig.expect("There is already a parameter called Tint");
    rig.click("Parameter name");
    rig.enter("Rust \"amount\"");
    let name = "Rust \"amount\"";
    assert_eq!(
        rig.json("/parameters")[name],
        json!({ "type": "float", "value": 0.5, "range": [0, 4], "group": "Wear", "was": ["Amount"] })
    );
    assert_eq!(rig.json("/nodes/k/inputs/amount/parameter"), name);
    assert_eq!(rig.json("/outputs/metallic/parameter"), name);

    rig.move_to(rig.rect("Parameter name").center());
    rig.wheel(-6.0);
    rig.click("Delete parameter");
    assert_eq!(
        (rig.json("/nodes/k/inputs/amount"), rig.json("/outputs/metallic")),
        (json!(0.5), json!(0.5))
    );
}

#[test]
fn a_long_image_name_shows_its_end_and_its_tooltip_the_whole_path() {
    let path = "maps/weathered_oak_planks_from_the_old_barn_4k_roughness.png";
    let sample = json!({ "type": "texture.sample", "inputs": { "texture": { "texture": path } } });
    let mut rig = Rig::open(json!({ "nodes": { "map": sample } }));
    let is_end = |shape: &egui::epaint::ClippedShape| {
        matches!(&shape.shape, egui::Shape::Text(text) if !text.galley.elided
            && text.galley.text().starts_with('…') && text.galley.text().ends_with("_roughness"))
    };
    assert!(rig.harness.output().shapes.iter().any(is_end));
    let has_tip = |rig: &Rig| rig.labels().iter().any(|label| label == path);
    assert!(!has_tip(&rig));
    rig.move_to(rig.canvas_center("map.texture"));
    rig.wait_a_second();
    assert!(has_tip(&rig));
}
