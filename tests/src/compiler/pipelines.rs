//! Pipelines as JSON.

use std::sync::Arc;

use glam::Vec3;
use graph_core::{Pipeline, Type, Value};
use serde_json::{Value as Json, json};
use weft::mesh::Shape;

use crate::support::case::Case;
use crate::support::shot::{Shot, assert_near};

fn pipeline(mut body: Json) -> Result<Pipeline, String> {
    (body["format"], body["version"]) = (json!("weft-pipeline"), json!(1));
    Pipeline::from_json(&body.to_string()).map_err(|errors| errors.to_string())
}

fn toon() -> Case {
    Case::new(json!({ "result": "input.uv" }))
        .lit()
        .set(|options| options.pipeline = Arc::new(Pipeline::builtin("toon").unwrap()))
}

#[test]
fn every_pass_of_the_built_in_pipelines_links() {
    for case in [toon(), toon().set(|options| options.pipeline = Pipeline::standard())] {
        for pass in case.options.pipeline.passes() {
            let case = case.clone().set(|options| options.pass = pass.to_owned());
            case.program();
            case.reference().program();
        }
    }
}

#[test]
fn unused_fog_costs_nothing() {
    assert!(toon().program().wgsl.contains("fog_height("));
    let clear = toon().set(|options| {
        drop(options.constants.insert("fog_density".into(), Value::zero(Type::FLOAT)))
    });
    assert!(!clear.program().wgsl.contains("fog"));
}

#[test]
fn toon_lighting_is_banded_and_fogged() {
    let mut shot =
        Shot::new(Shape::Plane, json!({ "outputs": { "base_color": [1.0, 0.5, 0.25] } }));
    shot.settings.options.pipeline = toon().options.pipeline;
    shot.settings.shadows = false;
    // The plane faces +Z, so n·l is 0.5, in the second of three bands.
    shot.settings.sun = Some(weft::render::Sun {
        azimuth: 60_f32.to_radians(),
        elevation: 0.0,
        color: Vec3::ONE,
        intensity: std::f32::consts::PI,
    });
    let lit = Vec3::new(1.0, 0.5, 0.25) * (Vec3::new(0.16, 0.18, 0.26) + 2.0 / 3.0);
    // The fog between the eye and the origin, summed in small steps.
    let eye = shot.settings.camera.eye();
    let depth: f32 = (0..1000)
        .map(|step| {
            0.06 * (-4.0 * eye.y * (step as f32 + 0.5) / 1000.0).exp() * eye.length() / 1000.0
        })
        .sum();
    let fogged = Vec3::new(0.55, 0.62, 0.75).lerp(lit, (-depth).exp());
    assert_near(shot.centre(), fogged, 2e-3);
    shot.settings.deferred = true;
    assert_near(shot.centre(), fogged, 2e-3);
}

#[test]
fn an_unlit_material_keeps_its_colour_under_toon_lighting() {
    let body = json!({ "settings": { "shading": "unlit" }, "outputs": { "base_color": [1.0, 0.5, 0.25] } });
    let mut shot = Shot::new(Shape::Plane, body);
    shot.settings.options.pipeline = toon().options.pipeline;
    for deferred in [false, true] {
        shot.settings.deferred = deferred;
        assert_near(shot.centre(), Vec3::new(1.0, 0.5, 0.25), 1e-3);
    }
}

/// The manual's walk-through is run as it is printed.
#[test]
fn the_manual_s_pipeline_works() {
    let page = include_str!("../../../docs/pipelines.md");
    let blocks = |language: &str| {
        page.split(&format!("```{language}\n"))
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    let [extended, bare] = &blocks("json")[..] else { panic!("the page has two pipelines") };
    let case = |text: &str| {
        toon()
            .using(&blocks("wgsl").concat())
            .set(|options| options.pipeline = Arc::new(Pipeline::from_json(text).unwrap()))
    };
    let wgsl = case(extended).program().wgsl;
    assert!(
        wgsl.contains("// studio.bands")
            && wgsl.contains("frame.haze")
            && !wgsl.contains("harmonics"),
        "{wgsl}"
    );
    assert_eq!(case(bare).program().attributes.len(), 2);
}

#[test]
fn a_wrong_pipeline_says_where_and_why() {
    let forward = |steps: Json| json!({ "extends": "standard", "name": "mine", "passes": { "forward": { "steps": steps, "targets": ["color"] } } });
    for (body, words) in [
        (json!({ "extends": "standrd" }), &["did you mean `standard`"][..]),
        (json!({ "pases": {} }), &["did you mean `passes`"]),
        (json!({ "uniforms": { "m": { "type": "mat2x2f" } } }), &["uniforms.m", "layout"]),
        (
            json!({ "extends": "standard", "attributes": { "extra": { "type": "f32", "location": 3 } } }),
            &["attributes.extra", "`uv`"],
        ),
        (forward(json!(["$vertx"])), &["passes.forward", "did you mean `vertex`"]),
        (
            forward(json!(["$vertex", { "call": "x.y", "wen": "lit" }])),
            &["step 2", "did you mean `when`"],
        ),
        (
            json!({ "sequences": { "a": ["$a"] }, "passes": { "p": { "steps": ["$a"] } } }),
            &["`$a` holds itself"],
        ),
    ] {
        let message = pipeline(body).unwrap_err();
        words.iter().for_each(|word| assert!(message.contains(word), "no `{word}` in: {message}"));
    }
    for (steps, words) in [
        (
            json!(["$vertex", "light.sunn"]),
            &["pipeline `mine`, step `light.sunn`", "did you mean `light.sun`"][..],
        ),
        (
            json!(["mesh.project"]),
            &["step `mesh.project`", "no earlier step writes the channel `displaced_position`"],
        ),
        (
            json!(["$vertex", { "call": "fog.height", "inputs": { "colour": 1 } }]),
            &["no input `colour`", "did you mean `color`"],
        ),
        (
            json!(["$vertex", { "set": "color", "to": "clip_from_world" }]),
            &["`mat4x4f`, not a `vec3f`"],
        ),
        (json!([]), &["pass `forward`", "`clip_position`"]),
    ] {
        toon()
            .set(|options| options.pipeline = Arc::new(pipeline(forward(steps)).unwrap()))
            .fails(words);
    }
    toon().set(|options| options.pass = "foward".into()).fails(&["did you mean `forward`"]);
}

#[test]
fn a_step_can_be_repeated_for_each_output() {
    let program = |steps: serde_json::Value, pixel: serde_json::Value| {
        let pass = serde_json::json!({ "steps": steps, "functions": { "pixel": pixel } });
        let file = serde_json::json!({ "format": "weft-pipeline", "version": 1, "extends": "standard", "passes": { "forward": pass } });
        graph_core::Pipeline::from_json(&file.to_string()).unwrap()
    };
    let set = |name: &str| serde_json::json!({ "set": name, "to": 0.5, "when": name });
    let mut each = set("$output");
    each["for_each"] = "lit_fraction".into();
    let fractions = "metallic roughness occlusion specular coat coat_roughness sheen_roughness anisotropy transmission";
    let outputs =
        graph_core::Output::ALL.iter().map(|it| it.name).filter(|it| *it != "vertex_offset");
    assert_eq!(
        program([each].into(), ["$outputs"].into()),
        program(fractions.split(' ').map(set).collect(), outputs.collect())
    );
}
