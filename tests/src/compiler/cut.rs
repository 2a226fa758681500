//! The border between the stages: its cost, its budget, pins, and what feeds the vertex offset.

use graph_core::{Rate, UniformSource};
use serde_json::{Value as Json, json};

use crate::support::case::{Case, components};

const SOURCE: &str = "
/// @node test.spread
fn spread(x: f32) -> vec3f { return vec3f(x, x + 1.0, x); }
/// @node test.slope
fn slope(x: vec2f) -> vec2f { return dpdx(x); }
/// @node test.dear
fn dear(x: f32) -> f32 { return pow(sin(x) + 2.0, cos(x)); }
/// @node test.heavy
/// @param uv default=@input.uv
fn heavy(uv: vec2f, k: f32) -> vec2f { return ((uv * k + uv.yx) * k + uv * 3.0).yx * k - uv; }
";

/// The sum of the sines of `count` different affine functions of the UVs.
pub fn fan(count: usize) -> Case {
    let mut nodes = json!({ "sum0": ["input.float", { "value": 0 }] });
    for index in 1..=count {
        nodes[format!("moved{index}")] = json!(["test.heavy", { "k": 0.3 + index as f64 / 64.0 }]);
        nodes[format!("wave{index}")] = json!(["math.sin", { "x": format!("moved{index}") }]);
        let id = if index == count { "result".to_owned() } else { format!("sum{index}") };
        nodes[id] =
            json!(["math.add", { "a": format!("sum{}", index - 1), "b": format!("wave{index}") }]);
    }
    Case::new(nodes).using(SOURCE)
}

#[test]
fn a_move_that_needs_no_more_components_is_made() {
    let case = Case::new(json!({
        "position": "input.position",
        "height": ["vector.dot", { "a": "position", "b": "$C" }],
        "result": ["math.sin", { "x": "height" }],
    }));
    assert_eq!(components(&case.has_rates(&[("height", "vertex")])), 1);
    assert_eq!(components(&case.reference().explain()), 3);
}

#[test]
fn a_move_that_costs_more_than_it_saves_is_not() {
    let case = Case::new(json!({ "uv": "input.uv", "wide": ["test.spread", { "x": "uv" }], "result": ["math.sin", { "x": "wide" }] })).using(SOURCE);
    let explanation = case.has_rates(&[("wide", "pixel")]);
    assert_eq!(components(&explanation), 1);
    assert!(explanation.nodes["wide"].reason.contains("costs less"));
}

#[test]
fn components_are_packed_into_the_fewest_slots() {
    let explanation = Case::new(json!({
        "a": "input.position", "b": "input.object_position", "c": "input.uv",
        "ab": ["math.multiply", { "a": "a", "b": "b" }],
        "result": ["math.multiply", { "a": "ab", "b": "c" }],
    }))
    .explain();
    // The padding of the UVs is 0, but 3 + 3 + 2 components are read all the same.
    assert_eq!((explanation.slots.len(), components(&explanation)), (2, 8));
}

#[test]
fn the_budget_sends_only_as_much_back_as_it_must() {
    let moved = |budget: usize| {
        let explanation = fan(40).set(|options| options.max_interpolators = budget).explain();
        assert!(explanation.slots.len() <= budget);
        assert_eq!(
            explanation
                .program
                .wgsl
                .split("struct Varyings")
                .nth(1)
                .unwrap()
                .split('}')
                .next()
                .unwrap()
                .matches("@location")
                .count(),
            explanation.slots.len()
        );
        explanation
            .nodes
            .iter()
            .filter(|(id, report)| id.starts_with("moved") && report.rates == [Rate::Vertex])
            .count()
    };
    // Two fit a slot, and once any stays the UVs need half of one.
    assert_eq!([moved(20), moved(15), moved(4), moved(1)], [40, 29, 7, 1]);
    fan(40).set(|options| options.max_interpolators = 0).fails(&[
        "at least 1 interpolator",
        "`uv`",
        "limit is 0",
    ]);
}

#[test]
fn dear_per_draw_work_is_passed_flat_and_cheap_work_stays() {
    let case = |work: Json| {
        Case::new(json!({ "work": work, "uv": "input.uv", "wave": ["math.sin", { "x": "uv" }], "result": ["math.multiply", { "a": "wave", "b": "work" }] })).using(SOURCE)
    };
    let dear = case(json!(["test.dear", { "x": "$K" }])).has_rates(&[("work", "draw")]);
    assert_eq!(
        dear.slots.iter().map(|slot| (slot.flat, slot.components.len())).collect::<Vec<_>>(),
        [(false, 2), (true, 1)]
    );
    assert_eq!(dear.nodes["work"].cost.pixel, 0);
    assert!(dear.program.wgsl.contains("@interpolate(flat) work: f32"));

    assert_eq!(
        case(json!(["math.negate", { "x": "$K" }])).has_rates(&[("work", "draw")]).slots.len(),
        1
    );
    let tight = case(json!(["test.dear", { "x": "$K" }]))
        .set(|options| options.max_interpolators = 1)
        .has_rates(&[("work", "draw")]);
    assert!(tight.nodes["work"].cost.pixel > 0);
}

#[test]
fn a_preshader_takes_per_draw_work_out_of_the_shaders() {
    let nodes = json!({ "work": ["test.dear", { "x": "$K" }], "uv": "input.uv", "result": ["math.multiply", { "a": "uv", "b": "work" }] });
    let case = Case::new(nodes).using(SOURCE).set(|options| options.preshader = true);
    let program = case.has_rates(&[("work", "draw"), ("result", "vertex")]).program;
    assert!(!program.wgsl.contains("pow("));
    let block = program.uniform_blocks.iter().find(|block| block.name == "material").unwrap();
    assert_eq!(
        block.members.iter().map(|member| &member.source).collect::<Vec<_>>(),
        [&UniformSource::Derived(0)]
    );
    let value = program.derived_values(&case.material, |_| None).unwrap()[0].components()[0];
    assert!((value - (0.75_f64.sin() + 2.0).powf(0.75_f64.cos())).abs() < 1e-6);
}

#[test]
fn pins_overrule_the_choice() {
    let case = |pin: &str, kind: &str| {
        Case::new(
            json!({ "uv": "input.uv", "pinned": [kind, { "x": "uv" }, { "rate": pin }], "result": ["math.multiply", { "a": "pinned", "b": "$K" }] }),
        )
    };
    let bent = case("vertex", "math.sin").has_rates(&[("pinned", "vertex"), ("result", "vertex")]);
    assert!(
        bent.nodes["pinned"].pin_changes_picture
            && bent.nodes["pinned"].reason.contains("changes the picture")
    );
    assert!(!case("vertex", "math.negate").explain().nodes["pinned"].pin_changes_picture);
    case("pixel", "math.negate").has_rates(&[("pinned", "pixel"), ("result", "pixel")]);
    case("vertex", "math.sin").reference().has_rates(&[("pinned", "pixel")]);
    case("vertex", "test.slope").using(SOURCE).fails(&[
        "node `pinned`",
        "derivative",
        "remove its pin",
    ]);
}

fn displaced(nodes: Json) -> Case {
    Case::with_outputs(nodes, json!({ "base_color": "result", "vertex_offset": "push" }))
        .using(SOURCE)
}

#[test]
fn what_feeds_offset_and_color_runs_in_both_stages() {
    let case = displaced(json!({
        "uv": "input.uv",
        "wave": ["math.sin", { "x": "uv" }],
        "push": ["math.multiply", { "a": "wave", "b": "$K" }],
        "result": ["math.add", { "a": "wave", "b": 1 }],
    }));
    case.has_rates(&[("wave", "vertex pixel"), ("push", "vertex"), ("result", "pixel")]);
    case.reference().has_rates(&[("wave", "vertex pixel"), ("push", "vertex")]);
    case.set(|options| options.pass = "shadow".into())
        .has_rates(&[("wave", "vertex"), ("result", "")]);
}

#[test]
fn the_vertex_stage_reads_a_texture_at_level_zero() {
    let read = json!(["texture.sample", { "texture": "$Image" }]);
    let wgsl = displaced(json!({ "push": read, "result": read }))
        .has_rates(&[("push", "vertex"), ("result", "pixel")])
        .program
        .wgsl;
    let (vertex, pixel) = wgsl.split_once("@fragment").unwrap();
    assert!(
        vertex.contains("textureSampleLevel(Image, Image_sampler, mesh.uv, 0.0)")
            && pixel.contains("textureSample("),
        "{wgsl}"
    );
}

#[test]
fn what_only_a_pixel_has_cannot_feed_the_offset() {
    let case = |late: Json| {
        displaced(
            json!({ "uv": "input.uv", "late": late, "push": ["math.sin", { "x": "late" }], "result": "input.uv" }),
        )
    };
    for (late, cause) in [
        (json!(["test.slope", { "x": "uv" }]), "derivative"),
        (json!("input.front_facing"), "only a pixel"),
        (json!("input.displaced_position"), "before the offset"),
        (json!("input.screen_position"), "before the offset"),
    ] {
        case(late.clone()).fails(&["node `late`", "vertex_offset", cause]);
        case(late).reference().fails(&["node `late`", cause]);
    }
}
