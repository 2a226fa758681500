//! What a material does not use is not in its programs.

use graph_core::{Options, Program, TextureSource, UniformSource, compile};
use serde_json::{Value as Json, json};

use crate::support::shot::{LIBRARY, material};

fn program(pass: &str, body: Json) -> Program {
    let mut options = Options::default();
    options.pass = pass.to_owned();
    let program =
        compile(&material(body), &LIBRARY, &options).unwrap_or_else(|error| panic!("{error}"));
    program.validate().unwrap_or_else(|error| panic!("{error}"));
    program
}

fn attributes(program: &Program) -> Vec<&str> {
    program.attributes.iter().map(|attribute| attribute.name.as_str()).collect()
}

/// The engine's uniforms and textures that it reads, sorted.
fn supplied(program: &Program) -> Vec<&str> {
    let members = program.uniform_blocks.iter().flat_map(|block| &block.members);
    let uniforms = members.filter_map(|member| match &member.source {
        UniformSource::Engine(name) => Some(name.as_str()),
        _ => None,
    });
    let textures = program.textures.iter().filter_map(|texture| match &texture.source {
        TextureSource::Engine(name) => Some(name.as_str()),
        _ => None,
    });
    let mut names: Vec<_> = uniforms.chain(textures).collect();
    names.sort_unstable();
    names
}

#[test]
fn every_step_is_valid_wgsl() {
    assert_eq!(LIBRARY.problems(), []);
    assert!(LIBRARY.step("light.sun").is_some());
    for step in LIBRARY.steps() {
        step.default_function().unwrap_or_else(|error| panic!("{error}"));
    }
}

#[test]
fn an_unlit_material_and_a_plain_shadow_need_only_positions() {
    let bumpy = json!({ "nodes": { "bumps": { "type": "probe.bumps" } }, "outputs": { "normal": { "from": "bumps" } } });
    let unlit = json!({ "settings": { "shading": "unlit" } });
    for (pass, body) in [("forward", unlit), ("shadow", bumpy.clone()), ("depth", bumpy)] {
        let program = program(pass, body);
        assert_eq!(attributes(&program), ["position"], "{pass}");
        assert_eq!(supplied(&program), ["clip_from_world", "world_from_object"], "{pass}");
    }
}

#[test]
fn only_a_normal_map_or_anisotropy_needs_tangents() {
    for pass in ["forward", "gbuffer"] {
        let layered = json!({ "outputs": { "coat": 1, "sheen_color": 0.5, "transmission": 0.5 } });
        assert_eq!(attributes(&program(pass, layered)), ["position", "normal"], "{pass}");
        for outputs in [json!({ "anisotropy": 0.5 }), json!({ "normal": [0.6, 0, 0.8] })] {
            assert!(attributes(&program(pass, json!({ "outputs": outputs }))).contains(&"tangent"));
        }
    }
}

#[test]
fn a_lobe_with_no_weight_drops_all_that_feeds_it() {
    let lobes = [
        ("coat", "coat_roughness"),
        ("coat", "coat_normal"),
        ("sheen_color", "sheen_roughness"),
        ("anisotropy", "anisotropy_rotation"),
    ];
    for pass in ["forward", "gbuffer"] {
        for (weight, detail) in lobes {
            let reads_uv = |amount: f32| {
                let outputs = json!({ weight: amount, detail: { "from": "bumps" } });
                let body =
                    json!({ "nodes": { "bumps": { "type": "probe.bumps" } }, "outputs": outputs });
                attributes(&program(pass, body)).contains(&"uv")
            };
            assert!(reads_uv(0.5) && !reads_uv(0.0), "{detail} in {pass}");
        }
    }
}
