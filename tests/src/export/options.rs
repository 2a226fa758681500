//! What an engine's programmer can ask of an export, and what it is warned of.

use std::collections::BTreeSet;
use std::sync::Arc;

use graph_core::{Export, ExportOptions, ProgramCache, RegisterBase, Target, Wrap, translate};
use serde_json::{Value as Json, json};

use super::outside::{assert_valid, draw};
use super::pixels::{at, drawable};
use super::{Bench, case_of, in_parallel, in_pass, languages, list, sample, text, with_parameters};
use crate::support::case::Case;

/// The sum of `count` textures, of which the first `clamped` are clamped and the rest repeat.
fn textured(count: usize, clamped: usize) -> Case {
    let (mut nodes, mut parameters, mut sum) = (json!({}), json!({}), json!(0));
    for index in 0..count {
        let wrap = if index < clamped { "clamp" } else { "repeat" };
        parameters[format!("T{index}")] = json!({ "type": "texture", "wrap": wrap });
        nodes[format!("read{index}")] =
            json!(["texture.sample", { "texture": format!("$T{index}") }]);
        nodes[format!("sum{index}")] =
            json!(["math.add", { "a": sum, "b": format!("read{index}") }]);
        sum = json!(format!("sum{index}"));
    }
    with_parameters(Case::with_outputs(nodes, json!({ "base_color": sum })), parameters)
}

fn warnings(case: &Case, options: &ExportOptions) -> String {
    let export = Export::new(&case.material, ".".as_ref(), &case.library, &case.options, options);
    export.unwrap().warnings.to_string()
}

#[test]
fn equal_samplers_are_one_in_hlsl_and_msl() {
    let bench = Bench::new();
    for target in [Target::Hlsl, Target::Msl] {
        let export = bench.export("many", &textured(20, 3), target);
        let samplers = list(&export.manifest["textures"]).map(|texture| &texture["sampler"]);
        let samplers = BTreeSet::from_iter(
            samplers.map(|own| (own["binding"].as_u64(), text(&own["wrap_u"]))),
        );
        assert_eq!(Vec::from_iter(samplers), [(Some(0), "clamp"), (Some(1), "repeat")]);
    }

    // A cached program must not bring the samplers of another material.
    let (cache, mut case) = (ProgramCache::default(), textured(2, 0));
    let linked = |case: &Case| cache.compile(&case.material, &case.library, &case.options).unwrap();
    let samplers = |case: &Case| {
        let shaders = translate(&linked(case), &ExportOptions::new(Target::Hlsl)).unwrap();
        str::from_utf8(shaders.pixel().code).unwrap().matches("register(s").count()
    };
    assert_eq!((samplers(&case), samplers(&textured(2, 1))), (1, 2));
    let first = linked(&case);
    for parameter in case.material.parameters.values_mut() {
        if let graph_core::ParameterValue::Texture(texture) = &mut parameter.value {
            texture.wrap = [Wrap::Mirror; 2];
        }
    }
    assert!(Arc::ptr_eq(&first, &linked(&case)));
}

#[test]
fn an_export_past_a_guaranteed_limit_is_warned_of() {
    for target in languages() {
        let options = ExportOptions::new(target);
        assert_eq!(warnings(&textured(16, 0), &options), "", "{target:?}");
        let has_more = matches!(target, Target::Hlsl | Target::Msl);
        let found = warnings(&textured(17, 0), &options);
        assert_eq!(
            found.contains("17 texture slots") && found.contains("only 16"),
            !has_more,
            "{found}"
        );
    }
    let mut options = ExportOptions::new(Target::Hlsl);
    options.register_base = RegisterBase { buffers: 12, textures: 0, samplers: 15 };
    let found = warnings(&textured(2, 1), &options);
    assert!(
        found.contains("17 sampler slots") && found.contains("15 uniform buffer slots"),
        "{found}"
    );

    let source = "/// @node test.last\nfn last(all: array<vec4f, 1025>, at: i32) -> vec4f { return all[at]; }";
    let case =
        Case::new(json!({ "result": ["test.last", { "all": "$All", "at": "$At" }] })).using(source);
    let case = with_parameters(
        case,
        json!({ "All": { "type": "array<vec4f, 1025>" }, "At": { "type": "int" } }),
    );
    assert!(warnings(&case, &ExportOptions::new(Target::Essl300)).contains("only 16384"));
    assert_eq!(warnings(&case, &ExportOptions::new(Target::Wgsl)), "");
}

#[test]
fn with_a_fixed_layout_one_buffer_serves_every_sample_and_pass() {
    let bench = Bench::new();
    for target in [Target::Spirv, Target::Hlsl] {
        // Each thing that the engine binds, with where and how.
        let mut layouts = BTreeSet::new();
        for (index, (name, material)) in crate::samples::samples().enumerate() {
            let pass = ["forward", "depth", "forward", "deferred_light"][index % 4];
            let case = in_pass(&case_of(material), pass).set(|options| options.fixed_layout = true);
            let manifest = bench.export(name, &case, target).manifest;
            assert_eq!(manifest["fixed_layout"], true);
            let blocks =
                list(&manifest["uniform_blocks"]).filter(|block| block["name"] != "material");
            let textures =
                list(&manifest["textures"]).filter(|texture| texture["source"] == "engine");
            layouts.extend(blocks.chain(textures).map(|own| {
                let place =
                    json!([own["binding"], own["sampler"]["binding"], own["size"], own["members"]]);
                (text(&own["name"]).to_owned(), place.to_string())
            }));
        }
        let names = BTreeSet::from_iter(layouts.iter().map(|(name, _)| name));
        assert!(names.len() > 6 && names.len() == layouts.len(), "{layouts:#?}");
    }
}

#[test]
fn no_option_changes_the_picture() {
    let (bench, case) = (Bench::new(), sample("flag"));
    let arguments = ["--size", "32"];
    let expected = draw(&bench.export("plain", &case, Target::Wgsl), &arguments).to_f32();
    assert!(expected.iter().step_by(4).any(|&red| red > 0.02));
    let fixed = case.set(|options| options.fixed_layout = true);
    in_parallel(&drawable(), |&target| {
        let mut options = ExportOptions::new(target);
        // Many locals start with this too.
        options.prefix = "s".to_owned();
        if target != Target::Hlsl {
            options.register_base = RegisterBase { buffers: 2, textures: 2, samplers: 2 };
        }
        let found = draw(&bench.export_with("moved", &fixed, &options), &arguments).to_f32();
        let wrong = found.iter().zip(&expected).filter(|(a, b)| (*a - *b).abs() > 0.01).count();
        assert!(wrong <= found.len() / 200, "{target:?}: {wrong} numbers differ");
    });
}

#[test]
fn two_materials_with_prefixes_share_a_file() {
    let bench = Bench::new();
    for target in [Target::Wgsl, Target::Hlsl] {
        let [first, second] = [("brick", 0), ("marble", 5)].map(|(name, base)| {
            let mut options = ExportOptions::new(target);
            options.prefix = format!("{name}_");
            options.register_base = RegisterBase { buffers: base, textures: base, samplers: base };
            let export = bench.export_with(name, &in_pass(&sample(name), "surface"), &options);
            assert_eq!(export.manifest["functions"]["fragment"], format!("{name}_material_pixel"));
            export
        });
        // WGSL takes a directive only at the top.
        let directive = "diagnostic(off, derivative_uniformity);";
        let both = (first.source("vertex") + &second.source("vertex")).replace(directive, "");
        let both = if target == Target::Wgsl { directive.to_owned() + &both } else { both };
        for export in [&first, &second] {
            std::fs::write(export.stage(&export.manifest, "vertex").0, &both).unwrap();
        }
        assert_valid(&[first, second]);
    }
}

const DEPTHS: &str = "
/// @node test.depths
/// @param uv default=@input.uv
/// @param pixel_position channel
/// @param clip_position channel
/// @param clip_from_world channel
/// @param world_from_clip channel
fn depths(uv: vec2f, pixel_position: vec4f, clip_position: vec4f, clip_from_world: mat4x4f, world_from_clip: mat4x4f) -> vec3f {
    let near = world_from_clip * vec4f(0.0, 0.0, 0.0, 1.0);
    let point = clip_from_world * vec4f(0.0, 0.0, 5.5, 1.0);
    let bands = array(vec3f(pixel_position.z, clip_position.z / clip_position.w, point.z / point.w), near.xyz / near.w);
    return bands[min(i32(uv.x * 2.0), 1)];
}";

#[test]
fn reversed_depth_means_the_same_inside_the_shader() {
    let (bench, case) = (Bench::new(), Case::new(json!({ "result": "test.depths" })).using(DEPTHS));
    let arguments = ["--plane", "--size", "64"];
    let expected = draw(&bench.export("usual", &case, Target::Wgsl), &arguments);
    let reversed = |case: &Case, target| {
        let mut options = ExportOptions::new(target);
        options.reversed_depth = true;
        bench.export_with("reversed", case, &options)
    };
    in_parallel(&drawable(), |&target| {
        let found = draw(&reversed(&case, target), &arguments);
        for u in [0.25, 0.75] {
            let [found, expected] = [&found, &expected].map(|picture| at(picture, u, 0.5));
            let is_close =
                found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 0.002 * b.abs().max(0.01));
            assert!(is_close && expected[2] > 0.5, "{target:?}: {found:?} is not {expected:?}");
        }
    });

    let depth = |pass| {
        let export = reversed(&in_pass(&sample("toon"), pass), Target::Essl300);
        assert_valid(std::slice::from_ref(&export));
        let manifest: &Json = &export.manifest;
        json!([manifest["conventions"]["depth_range"], manifest["state"]["depth_compare"]])
    };
    assert_eq!(depth("gbuffer"), json!([[1, -1], "greater"]));
    assert_eq!(depth("deferred_light"), json!([[1, -1], "less"]));
    assert_eq!(depth("shadow"), json!([[-1, 1], "less"]));
}

#[test]
fn the_command_line_takes_the_options_and_refuses_what_a_target_lacks() {
    let (bench, file) =
        (Bench::new(), super::repository().join("assets/samples/toon.material.json"));
    let export = |flags: &str| {
        let words =
            ["export", file.to_str().unwrap(), "-o", "out"].into_iter().chain(flags.split(' '));
        crate::binary::run(bench.folder.path(), &Vec::from_iter(words))
    };
    export("--target hlsl --fixed-layout --reversed-depth --prefix toon_ --register-base b4,s2 --register-space 1").ok();
    let manifest = super::Exported::open(bench.path("out")).manifest;
    let frame = &manifest["uniform_blocks"][0];
    assert_eq!(
        json!([frame["identifier"], frame["register"], frame["space"]]),
        json!(["toon_frame", "b4", 1])
    );
    assert_eq!(
        json!([manifest["fixed_layout"], manifest["state"]["depth_compare"]]),
        json!([true, "greater"])
    );

    export("--target msl --register-space 1").says(2, &["`msl` has no register spaces"]);
    export("--target spirv --register-base t4").says(2, &["`spirv`", "one register base"]);
    export("--target three --reversed-depth").says(2, &["`three` cannot have reversed depth"]);
    export("--target hlsl --prefix 2d").says(2, &["`2d` cannot start a name"]);
    export("--target hlsl --register-base x4").says(2, &["`x4`"]);
}
