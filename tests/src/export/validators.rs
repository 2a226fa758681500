//! Every sample and every node, through each target's validator.

use fragment_lib::Type;
use graph_core::{ClipSpace, ExportOptions, NormalMaps, Pipeline, Target};
use serde_json::json;

use super::outside::{assert_valid, validate};
use super::{Bench, Exported, awkward, case_of, in_parallel, in_pass, languages, sample};
use crate::compiler::limits::terrain;
use crate::samples::samples;
use crate::support::case::Case;

pub const MATERIAL_PASSES: [&str; 5] = ["forward", "depth", "shadow", "gbuffer", "surface"];

fn in_every_language(bench: &Bench, cases: &[(String, Case)]) -> Vec<Exported> {
    let all = |(name, case): &(String, Case)| {
        Vec::from_iter(languages().map(|target| bench.export(name, case, target)))
    };
    in_parallel(cases, all).concat()
}

#[test]
fn every_sample_is_valid_in_every_pass_and_target() {
    let cases = samples().flat_map(|(name, material)| {
        let case = case_of(material);
        MATERIAL_PASSES.map(|pass| (name.to_owned(), in_pass(&case, pass)))
    });
    let bench = Bench::new();
    let exports = in_every_language(&bench, &Vec::from_iter(cases));
    assert!(exports.len() >= 20 * 5 * 7);
    assert_valid(&exports);
}

#[test]
fn every_node_is_valid_in_every_target() {
    let is_number = |ty: &str| ty.parse::<Type>().is_ok_and(Type::is_numbers);
    let listed = crate::binary::run(std::path::Path::new("."), &["nodes", "--json"]).json();
    let listed = Vec::from_iter(super::list(&listed));
    assert!(listed.len() > 300);
    let cases = listed.chunks(64).map(|chunk| {
        let (mut nodes, mut sum) = (json!({}), json!(0));
        for (index, node) in chunk.iter().enumerate() {
            nodes[format!("n{index}")] = json!([node["id"]]);
            for port in
                super::list(&node["outputs"]).filter(|port| is_number(super::text(&port["type"])))
            {
                let port = super::text(&port["name"]);
                let id = format!("n{index}-{port}");
                nodes[&id] = json!(["math.add", { "a": sum, "b": format!("n{index}.{port}") }]);
                sum = json!(id);
            }
        }
        // With nothing folded, all of a node's code is in the shader.
        let case = Case::with_outputs(nodes, json!({ "base_color": sum })).reference();
        (super::text(&chunk[0]["id"]).to_owned(), case)
    });
    let bench = Bench::new();
    assert_valid(&in_every_language(&bench, &Vec::from_iter(cases)));
}

#[test]
fn other_passes_options_and_names_are_valid_in_every_target() {
    let (plain, stones) = (Case::with_outputs(json!({}), json!({})).lit(), sample("mossy_stones"));
    let others = ["deferred_shadow", "deferred_light", "uv", "wireframe", "cascades", "non_finite"];
    let mut cases = Vec::from_iter(others.map(|pass| in_pass(&plain, pass)));
    let skinned = ["position", "normal", "joints", "weights"].map(str::to_owned);
    let (numbers, _) = awkward(&json!({ "type": "float" }));
    cases.extend([
        plain.clone().set(|options| options.attributes = Some(skinned.into())),
        plain.clone().set(|options| options.pipeline = Pipeline::builtin("toon").unwrap().into()),
        sample("hologram").set(|options| options.preshader = true),
        sample("flag").reference(),
        stones
            .set(|options| (options.srgb_textures, options.normal_maps) = (false, NormalMaps::Ag)),
        terrain(4, &["normal"]).lit().set(|options| options.max_textures = Some(7)),
        in_pass(&numbers, "surface"),
        numbers.reference(),
        awkward(&json!({ "type": "texture" })).0,
    ]);
    let bench = Bench::new();
    let named = (0..).zip(cases).map(|(index, case)| (format!("case{index}"), case));
    let mut exports = in_every_language(&bench, &Vec::from_iter(named));
    for (target, space) in
        [(Target::Spirv, ClipSpace::Vulkan), (Target::Glsl450, ClipSpace::Vulkan)]
    {
        let mut options = ExportOptions::new(target);
        options.clip_space = Some(space);
        exports.push(bench.export_with("down", &in_pass(&plain, "deferred_light"), &options));
    }
    assert_valid(&exports);
}

#[test]
fn each_validator_refuses_a_broken_shader() {
    let (bench, case) = (Bench::new(), Case::with_outputs(json!({}), json!({})));
    for target in languages().filter(|&target| target != Target::Msl) {
        let export = bench.export("broken", &case, target);
        let file = export.stage(&export.manifest, "fragment").0;
        let bytes = std::fs::read(&file).unwrap();
        std::fs::write(file, &bytes[..bytes.len() - 8]).unwrap();
        assert!(!validate(&[export]).is_empty(), "{target:?}");
    }
}

#[test]
fn positions_are_invariant_so_that_passes_agree_on_depth() {
    let (bench, case) = (Bench::new(), sample("toon"));
    for (target, mark) in [
        (Target::Wgsl, "@builtin(position) @invariant"),
        (Target::Glsl330, "invariant gl_Position;"),
        (Target::Glsl450, "invariant gl_Position;"),
        (Target::Essl300, "invariant gl_Position;"),
        (Target::Hlsl, "precise float4"),
        (Target::Msl, "[[position, invariant]]"),
    ] {
        for pass in ["depth", "forward"] {
            let source = bench.export(pass, &in_pass(&case, pass), target).source("vertex");
            assert!(source.contains(mark), "{target:?} {pass}:\n{source}");
        }
    }
}
