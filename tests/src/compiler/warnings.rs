//! What compiles but has no effect, or is in the wrong space, says so. Its fix removes the warning.

use graph_core::{
    Blend, Diagnostic, Input, Library, Opened, Pipeline, Severity, Shading, check, check_pass,
};
use serde_json::{Value as Json, json};

use crate::folder::Folder;
use crate::support::case::{BUILTIN, Case, document};

fn lit(nodes: Json, outputs: Json) -> Case {
    Case::with_outputs(nodes, outputs).lit()
}

fn problems(case: &Case) -> Vec<Diagnostic> {
    check_pass(&case.material, &case.library, &case.options).diagnostics.0
}

#[track_caller]
fn is_silent(case: &Case) {
    assert_eq!(Vec::from_iter(problems(case).iter().map(ToString::to_string)), [""; 0]);
}

/// Asserts that there is one problem, which holds each of `words`.
#[track_caller]
fn says(case: &Case, words: &[&str]) -> Diagnostic {
    let found = problems(case);
    let [problem] = &found[..] else { panic!("{found:#?}") };
    words.iter().for_each(|word| assert!(problem.to_string().contains(word), "{problem}"));
    problem.clone()
}

/// As [`says`]; then applies the fix, which must leave no problem.
#[track_caller]
fn fixed(mut case: Case, words: &[&str]) -> Case {
    let problem = says(&case, words);
    assert_eq!(problem.severity, Severity::Warning);
    problem.fix.expect("no fix").edit(&case.material).unwrap().apply(&mut case.material);
    is_silent(&case);
    case.program();
    case
}

#[test]
fn opacity_and_its_cutoff_need_a_blend_mode() {
    let holes = || lit(json!({ "holes": "noise.value" }), json!({ "opacity": "holes" }));
    let blended = fixed(holes(), &["output `opacity`", "opaque"]);
    assert_eq!(blended.material.settings.blend, Blend::Blend);
    fixed(lit(json!({}), json!({ "opacity": "$K" })), &["output `opacity`"]);
    is_silent(&lit(json!({}), json!({ "opacity": "$On", "roughness": 0.1 })));

    for (mut case, blend, is_used) in [
        (lit(json!({}), json!({})), Blend::Opaque, false),
        (lit(json!({}), json!({})), Blend::Mask, false),
        (holes(), Blend::Add, false),
        (holes(), Blend::Mask, true),
        (holes(), Blend::Blend, true),
    ] {
        (case.material.settings.blend, case.material.settings.alpha_cutoff) = (blend, 0.25);
        if is_used { is_silent(&case) } else { drop(fixed(case, &["settings.alpha_cutoff"])) }
    }
}

#[test]
fn an_unlit_material_shows_only_its_base_color() {
    for output in graph_core::Output::ALL {
        let mut case = Case::with_outputs(json!({}), json!({ output.name: "$K" }));
        case.material.settings.blend = Blend::Blend;
        if ["base_color", "opacity", "vertex_offset"].contains(&output.name) {
            is_silent(&case);
        } else {
            let fix = says(&case, &[output.name, "unlit"]).fix.unwrap();
            fix.edit(&case.material).unwrap().apply(&mut case.material);
            assert_eq!(case.material.settings.shading, Shading::Lit);
        }
    }
}

#[test]
fn a_detail_of_a_layer_needs_that_layer() {
    for (detail, layer) in [
        ("coat_roughness", "coat"),
        ("coat_normal", "coat"),
        ("sheen_roughness", "sheen_color"),
        ("anisotropy_rotation", "anisotropy"),
    ] {
        fixed(lit(json!({}), json!({ detail: 0.3 })), &[detail, &format!("`{layer}` is 0")]);
        // A parameter or a switch may turn it on later.
        is_silent(&lit(json!({}), json!({ detail: 0.3, layer: "$Off" })));
        let zero = json!({ "zero": ["math.multiply", { "a": "$K", "b": 0 }] });
        let wired = says(&lit(zero, json!({ detail: 0.3, layer: "zero" })), &[detail]);
        assert_eq!(wired.fix, None);
    }
}

#[test]
fn outputs_are_followed_through_blended_surfaces() {
    let layers = |a: Json, b: Json| {
        let nodes = json!({
            "a": ["surface.make", a], "b": ["surface.make", b], "mask": "noise.value",
            "both": ["surface.blend", { "a": "a", "b": "b", "amount": "mask" }],
        });
        lit(nodes, json!({ "surface": "both" }))
    };
    is_silent(&layers(json!({ "coat_roughness": 0.3 }), json!({ "coat": 1 })));
    fixed(layers(json!({ "coat_roughness": 0.3 }), json!({})), &["`surface`", "`coat_roughness`"]);
    fixed(layers(json!({}), json!({ "opacity": 0.5 })), &["`surface`", "`opacity`"]);
    let mut unlit = layers(json!({ "metallic": 1 }), json!({ "roughness": 0.1 }));
    unlit.material.settings.shading = Shading::Unlit;
    fixed(unlit, &["its `metallic`, `roughness` have no effect"]);
}

#[test]
fn an_instance_that_sets_what_its_parent_ignores_is_warned() {
    let folder = Folder::new();
    let mut parent = document(&json!({}), &json!({ "opacity": "$K" }));
    parent["parameters"]["K"]["value"] = json!(1);
    folder.write("parent.material.json", parent.to_string());
    let instance = json!({ "format": "weft-instance", "version": 1, "parent": "parent.material.json", "parameters": { "K": 0.5 } });
    folder.write("faint.instance.json", instance.to_string());
    let layer = json!({ "layer": "material:faint.instance.json" });
    folder
        .write("over.material.json", document(&layer, &json!({ "surface": "layer" })).to_string());
    for (file, count) in
        [("parent.material.json", 0), ("faint.instance.json", 1), ("over.material.json", 1)]
    {
        let opened = Opened::load(&folder.path(file)).unwrap();
        let library: Library = BUILTIN.clone().with_files_of(&opened);
        let found = check(&opened.material, &library).diagnostics;
        assert_eq!(found.to_string().matches("no effect").count(), count, "{file}: {found}");
    }
}

fn with_forward(case: Case, steps: Json) -> Case {
    let passes = json!({ "forward": { "steps": steps, "targets": ["final_color"] } });
    let pipeline =
        json!({ "format": "weft-pipeline", "version": 1, "extends": "standard", "passes": passes });
    case.set(|options| {
        options.pipeline = Pipeline::from_json(&pipeline.to_string()).unwrap().into()
    })
}

#[test]
fn an_output_that_a_users_pipeline_reads_has_an_effect() {
    let case = Case::with_outputs(json!({}), json!({ "emissive": "$C", "metallic": 1 }));
    let steps =
        json!(["$vertex", "$material", { "set": "color", "to": "emissive" }, "output.color"]);
    says(&with_forward(case, steps), &["`metallic`"]);
}

#[test]
fn a_normal_keeps_its_space_through_other_nodes() {
    for through in [
        json!(["graph.reroute", { "value": "source" }]),
        json!(["vector.normalize", { "vector": "source" }]),
        json!(["math.blend", { "a": [0, 0, 1], "b": "source", "amount": "$K" }]),
        json!(["color.mix", { "a": "source" }]),
        json!(["math.multiply", { "a": "source", "b": [1, -1, 1] }]),
        json!(["logic.select", { "condition": "$On", "if_false": "source" }]),
        json!(["math.sin", { "x": "source" }, { "bypass": true }]),
    ] {
        let slope = json!(["mask.slope", { "normal": "through" }]);
        let nodes = |source| json!({ "source": source, "through": through, "slope": slope });
        let (to_slope, to_normal) =
            (json!({ "roughness": "slope" }), json!({ "normal": "through" }));

        let words = ["node `slope`, port `normal`", "in world space, but gets one in tangent"];
        let case = fixed(lit(nodes("texture.normal_map"), to_slope.clone()), &words);
        assert_eq!(case.material.nodes["to_world"].kind, "normal.to_world");
        is_silent(&lit(nodes("input.normal"), to_slope));
        fixed(lit(nodes("input.normal"), to_normal), &["output `normal`", "`normal.from_world`"]);
    }
}

#[test]
fn each_kind_of_port_asks_for_its_space() {
    let with = |node: Json| {
        let nodes = json!({ "bumps": "normal.flakes", "world": "input.normal", "eye": "input.tangent_view", "it": node });
        lit(nodes, json!({ "base_color": "it" }))
    };
    fixed(with(json!(["normal.strength", { "normal": "world" }])), &["port `normal`"]);
    fixed(with(json!(["vector.dot", { "a": "bumps", "b": "world" }])), &["port `a`"]);
    fixed(with(json!(["texture.triplanar", { "normal": "bumps" }])), &["port `normal`"]);
    fixed(
        with(json!(["surface.make", { "coat_normal": "world" }])).unwired(),
        &["port `coat_normal`"],
    );
    is_silent(&with(json!(["mask.fresnel", { "normal": "bumps", "view": "eye" }])));
    is_silent(&with(json!(["math.add", { "a": "bumps", "b": "world" }])));

    // An object's normal goes by way of the world.
    let case =
        fixed(lit(json!({ "n": "input.object_normal" }), json!({ "normal": "n" })), &["object"]);
    let by_hand = json!({
        "n": "input.object_normal",
        "normal": ["space.normal", { "normal": "n" }],
        "from_world": ["normal.from_world", { "normal": "normal" }],
    });
    assert_eq!(case.program().wgsl, lit(by_hand, json!({ "normal": "from_world" })).program().wgsl);
}

impl Case {
    fn unwired(mut self) -> Self {
        self.material.outputs = Default::default();
        self
    }
}

#[test]
fn a_mix_of_two_spaces_is_converted_before_it_is_mixed() {
    let nodes = json!({
        "bumps": "normal.flakes", "world": "input.normal",
        "mix": ["math.blend", { "a": "world", "b": "bumps", "amount": 0.5 }],
        "rim": ["mask.fresnel", { "normal": "mix" }],
    });
    let case = fixed(lit(nodes, json!({ "base_color": "rim" })), &["node `rim`", "a mix"]);
    assert_eq!(case.material.nodes["mix"].inputs.get("b"), Some(&Input::wire("to_world", "out")));
}

#[test]
fn a_conversion_goes_into_the_outermost_graph_that_has_the_wire() {
    let subgraph = |source: &str| {
        let body = document(
            &json!({ "bumps": "normal.flakes", "slope": ["mask.slope", { "normal": source }] }),
            &json!({ "out": "slope" }),
        );
        json!({ "parameters": { "n": { "type": "vec3", "value": [0, 1, 0] } }, "nodes": body["nodes"], "outputs": body["outputs"], "output_types": { "out": "f32" } })
    };
    for (source, is_outside) in [("$n", true), ("bumps", false)] {
        let nodes =
            json!({ "map": "texture.normal_map", "moss": ["subgraph:Moss", { "n": "map" }] });
        let mut file = document(&nodes, &json!({ "base_color": "moss" }));
        file["subgraphs"] = json!({ "Moss": subgraph(source) });
        let mut case = Case::new(json!({}));
        case.material = graph_core::Material::from_json(&file.to_string()).unwrap();
        let material = fixed(case, &["node `moss/slope`"]).material;
        assert_eq!(material.nodes.contains_key("to_world"), is_outside);
        assert_eq!(material.subgraphs["Moss"].body.nodes.contains_key("to_world"), !is_outside);
    }
}

const READERS: &str = "
/// @node my.sunlit
/// @param sunlit channel
fn in_sun(sunlit: f32) -> f32 { return sunlit; }
/// @node my.color
/// @param color channel
fn so_far(color: vec3f) -> vec3f { return color; }
/// @node my.implied
/// @param x default=@my.sunlit
fn implied(x: f32) -> f32 { return x; }
/// @step my.early
/// @writes base_color
fn early(sunlit: f32) -> vec3f { return vec3f(sunlit); }
/// @node my.depth
/// @param gbuffer_depth channel
fn depth(gbuffer_depth: texture_depth_2d) -> f32 { return textureLoad(gbuffer_depth, vec2i(0), 0); }
/// @node my.atlas
/// @param shadow_atlas channel
fn atlas(shadow_atlas: texture_depth_2d) -> f32 { return textureLoad(shadow_atlas, vec2i(0), 0); }";

#[test]
fn a_channel_that_is_read_before_it_is_written_is_named() {
    for kind in ["my.sunlit", "my.implied"] {
        let case = Case::new(json!({ "result": kind })).using(READERS);
        for case in [case.clone(), case.lit()] {
            let warning =
                says(&case, &["node `result`", "`sunlit` before the step `light.shadow`"]);
            assert_eq!(case.program().warnings.0, [warning]);
        }
    }
    let plain = || lit(json!({}), json!({})).using(READERS);
    let early = json!(["$vertex", "$material", "my.early", "$shade", "output.color"]);
    says(&with_forward(plain(), early), &["step `my.early`", "`sunlit`"]);
    let late = json!(["$vertex", "$material", "$shade", "my.early", "output.color"]);
    is_silent(&with_forward(plain(), late));

    // The pipeline sets this channel for the nodes, and another only after them.
    is_silent(&lit(json!({ "spin": "vertex.spin" }), json!({ "vertex_offset": "spin" })));
    let reader = Case::new(json!({ "result": "my.color" })).using(READERS);
    let set =
        json!(["$vertex", "$material", { "set": "color", "to": "base_color" }, "output.color"]);
    says(&with_forward(reader, set), &["node `result`", "`color` before"]);
}

#[test]
fn the_built_in_pipelines_read_nothing_early() {
    let all =
        json!({ "coat": "$K", "sheen_color": "$C", "transmission": "$K", "anisotropy": "$K" });
    for name in ["standard", "toon"] {
        let pipeline = std::sync::Arc::new(Pipeline::builtin(name).unwrap());
        for (pass, outputs) in
            pipeline.passes().flat_map(|pass| [(pass, json!({})), (pass, all.clone())])
        {
            is_silent(&lit(json!({}), outputs).set(|options| {
                (options.pipeline, options.pass) = (pipeline.clone(), pass.to_owned());
            }));
        }
    }
}

#[test]
fn a_texture_that_a_pass_cannot_have_is_an_error() {
    let reading = |kind: &str, output: &str| {
        let mut case = lit(json!({ "it": kind }), json!({ output: "it" })).using(READERS);
        case.material.settings.blend = Blend::Mask;
        case
    };
    let error = says(&reading("my.depth", "base_color"), &["node `it`", "`gbuffer_depth`"]);
    assert_eq!(error.severity, Severity::Error);
    is_silent(&reading("my.atlas", "base_color"));
    for output in ["opacity", "vertex_offset"] {
        says(&reading("my.atlas", output), &["node `it`", "`shadow_atlas`", "the pass `shadow`"]);
    }

    let folder = Folder::new();
    folder.write("fragments/readers.wgsl", READERS);
    for (kind, output, name) in
        [("my.depth", "base_color", "`gbuffer_depth`"), ("my.atlas", "opacity", "`shadow_atlas`")]
    {
        folder.write("m.material.json", reading(kind, output).material.to_json());
        for command in ["check", "render --size 8 -o a.png", "render --size 8 -o a.png --deferred"]
        {
            let words = Vec::from_iter(command.split(' ').chain(["m.material.json"]));
            crate::binary::run(folder.root(), &words).says(1, &["node `it`", name]);
        }
    }
}

#[test]
fn the_samples_have_no_warning() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../assets/samples");
    let files = fragment_lib::text::find_files(folder.as_ref(), ".json", &mut Vec::new());
    let files = Vec::from_iter(files.iter().map(|file| file.to_str().unwrap()));
    assert!(files.len() >= 28);
    assert_eq!(
        crate::binary::run(folder.as_ref(), &[&["check"], &files[..]].concat()).ok().err,
        ""
    );
}
