//! Folding, merging, and dropping what cannot affect the picture.

use serde_json::{Value as Json, json};

use crate::support::case::Case;

/// `dear` reads a texture by the second UV set, and feeds `result` only through `gate`.
fn gated(gate: Json) -> Case {
    Case::new(json!({
        "uv1": "input.uv1",
        "dear": ["texture.sample", { "texture": "$Image", "uv": "uv1" }],
        "zero": ["math.subtract", { "a": 2, "b": 2 }],
        "gate": gate,
        "result": ["math.add", { "a": "gate", "b": "$C" }],
    }))
    .using(
        "/// @node test.branch
        fn branch(mode: i32, dear: vec4f, t: texture_2d<f32>, s: sampler) -> vec4f {
            if mode == 1 { return dear + textureSample(t, s, dear.xy); }
            return vec4f(0.25);
        }
        /// @node test.range
        fn range(x: f32) -> f32 { return select(x, 0.25, max(0.6, x) > 0.3 && sin(x) < 1.5 && floor(0.5 * fract(x)) == 0.0); }",
    )
}

#[test]
fn a_known_value_drops_a_branch_with_its_textures_and_attributes() {
    for gate in [
        json!(["math.multiply", { "a": "dear", "b": 0 }]),
        json!(["math.multiply", { "a": "zero", "b": "dear" }]),
        json!(["math.blend", { "a": "$K", "b": "dear", "amount": "zero" }]),
        json!(["math.blend", { "a": "dear", "b": "$K", "amount": 1 }]),
        json!(["logic.select", { "condition": "$Off", "if_true": "dear", "if_false": "$K" }]),
        json!(["test.branch", { "mode": 0, "dear": "dear", "t": "$Image" }]),
        json!(["test.range", { "x": "dear" }]),
    ] {
        let program = gated(gate.clone()).has_rates(&[("dear", ""), ("uv1", "")]).program;
        assert_eq!((program.textures.len(), program.attributes.len()), (0, 1), "{gate}");
        assert!(!program.wgsl.contains("texture"), "{gate}");
        assert_eq!(gated(gate).reference().program().textures.len(), 1);
    }
    gated(json!(["math.multiply", { "a": "zero", "b": "dear" }])).has_rates(&[
        ("zero", "constant"),
        ("gate", "constant"),
        ("result", "draw"),
    ]);
    gated(json!(["math.multiply", { "a": "$K", "b": "dear" }]))
        .has_rates(&[("zero", ""), ("dear", "pixel")]);
}

#[test]
fn a_guard_against_nan_is_kept() {
    let source = "/// @node test.guarded\n/// @param uv default=@input.uv\nfn guarded(uv: vec2f) -> f32 { return max(sqrt(uv.x - 0.5), 0.0); }";
    assert!(
        Case::new(json!({ "result": "test.guarded" }))
            .using(source)
            .program()
            .wgsl
            .contains("max(sqrt(")
    );
}

#[test]
fn equal_steps_are_merged() {
    let read = json!(["texture.sample", { "texture": { "texture": "a.png" } }]);
    let case = Case::new(
        json!({ "one": read, "two": read, "result": ["math.add", { "a": "one", "b": "two" }] }),
    );
    let program = case.has_rates(&[("one", "pixel"), ("two", "pixel")]).program;
    assert_eq!((program.wgsl.matches("textureSample(").count(), program.textures.len()), (1, 1));
    assert_eq!(case.reference().program().wgsl.matches("textureSample(").count(), 2);
}

#[test]
fn constants_fold_through_loops_and_helpers() {
    let source = "fn square(x: i32) -> i32 { return x * x; }
        /// @node test.sum
        fn sum(count: i32) -> f32 { var total = 0; for (var i = 1; i <= count; i++) { total += square(i); } return f32(total); }";
    let program = Case::new(json!({ "result": ["test.sum", { "count": 300 }] }))
        .using(source)
        .has_rates(&[("result", "constant")])
        .program;
    // n (n + 1) (2n + 1) / 6
    assert!(
        program.wgsl.contains("vec4f(9045050.0, 9045050.0, 9045050.0, 1.0)"),
        "{}",
        program.wgsl
    );
}

#[test]
fn what_is_not_finite_stays_in_the_shader() {
    for body in [
        "1.0 / x",
        "sqrt(x - 1.0)",
        "normalize(vec3f(x)).x",
        "log(x)",
        "pow(x - 2.0, 0.5)",
        "exp(x + 1000.0)",
        "smoothstep(x, x, 0.0) / x",
        "f32(7 / i32(x)) / x",
    ] {
        let source = format!("/// @node test.edge\nfn edge(x: f32) -> f32 {{ return {body}; }}");
        let case = Case::new(json!({ "result": ["test.edge", { "x": 0 }] })).using(&source);
        let rates = case.explain().nodes["result"].rates.clone();
        assert!(rates.len() == 1 && rates[0] >= graph_core::Rate::Vertex, "{body}: {rates:?}");
        case.reference().program();
        assert!(
            case.set(|options| options.preshader = true)
                .program()
                .uniform_blocks
                .iter()
                .all(|block| block.name != "material")
        );
    }
}

#[test]
fn a_folded_value_is_never_one_that_wgsl_refuses_as_a_constant() {
    for body in [
        "return f32(i32(uv.x * 9.0) / i32(k - 1.0)) + f32(u32(uv.y) % u32(k - 1.0));",
        "return f32(u32(uv.x) >> u32(k * 40.0)) + ldexp(uv.y, i32(k * 300.0));",
        "return clamp(uv.x, k + uv.y, k) + smoothstep(k, k, uv.y);",
        "let whole = vec2i(uv * 8.0); return f32((whole / vec2i(whole.y, whole.x + 1)).y + (7 % vec2i(whole.x, whole.y + 1)).y);",
        "let by = vec2i(i32(k) - 1, i32(uv.y)); return f32(dot(vec2i(uv * 8.0) / by, vec2i(1)));",
        "return f32(dot(vec2u(uv * 8.0) << vec2u(u32(k * 32.0), u32(uv.y)).xy, vec2u(1)));",
        "let all = array(uv.x, uv.y); return all[i32(k * 5.0)];",
        "var parts = modf(k * 1.5); if uv.x > 0.5 { parts = modf(uv.y); } return parts.fract;",
        "var parts = frexp(k); if uv.x > 0.5 { parts = frexp(uv.x); } else { parts = frexp(uv.y); } return parts.fract;",
    ] {
        let source = format!(
            "/// @node test.edge\n/// @param uv default=@input.uv\nfn edge(uv: vec2f, k: f32) -> f32 {{ {body} }}"
        );
        let case = Case::new(json!({ "result": ["test.edge", { "k": 1 }] })).using(&source);
        // With many calls the function is shared, and its constants are passed.
        let calls = (0..6).map(|at| {
            (
                if at == 5 { "result".to_owned() } else { format!("n{at}") },
                json!(["test.edge", { "k": 1, "uv": format!("n{}", at - 1) }]),
            )
        });
        Case::new(calls.chain([("n-1".to_owned(), json!("input.uv"))]).collect())
            .using(&source)
            .program();
        case.program();
        case.reference().program();
    }
}

#[test]
fn a_fragment_that_never_ends_does_not_hang() {
    for body in [
        "var y = x; loop { y += 1.0; } return y;",
        "var y = x; while y > 0.0 { y = y * 0.5 + 1.0; } return y;",
        "var y = x; for (var i = 0u; i < 4000000000u; i++) { y = fract(y * 1.7); } return y;",
        "var y = x; for (var i = 0; i < 60; i++) { for (var j = 0; j < 60; j++) { for (var k = 0; k < 60; k++) { for (var l = 0; l < 60; l++) { y = sin(y); } } } } return y;",
    ] {
        let source = format!("/// @node test.endless\nfn endless(x: f32) -> f32 {{ {body} }}");
        let explanation =
            Case::new(json!({ "result": ["test.endless", { "x": 1 }] })).using(&source).explain();
        assert!(explanation.nodes["result"].rates[0] >= graph_core::Rate::Vertex, "{body}");
    }
}

#[test]
fn a_discard_is_kept_even_if_its_result_is_not() {
    let source = "/// @node test.clip\n/// @param uv default=@input.uv\nfn clip(uv: vec2f, on: bool) -> f32 { if on && uv.x > 0.5 { discard; } return uv.y; }";
    let case = |on: bool| {
        Case::new(json!({ "clip": ["test.clip", { "on": on }], "result": ["math.multiply", { "a": "clip", "b": 0 }] })).using(source)
    };
    assert!(case(true).has_rates(&[("clip", "pixel")]).program.wgsl.contains("discard;"));
    assert!(
        case(true).set(|options| options.pass = "depth".into()).program().wgsl.contains("discard;")
    );
    assert!(!case(false).has_rates(&[("clip", "")]).program.wgsl.contains("discard;"));
}

#[test]
fn a_bypassed_node_and_a_reroute_pass_their_input_on() {
    let case = Case::new(json!({
        "uv": "input.uv",
        "off": ["math.multiply", { "a": 3, "b": "uv" }, { "bypass": true }],
        "image": ["graph.reroute", { "value": "$Image" }],
        "bend": ["graph.reroute", { "value": "off" }],
        "result": ["texture.sample", { "texture": "image", "uv": "bend" }],
    }));
    let wgsl =
        case.has_rates(&[("off", "vertex"), ("bend", "vertex"), ("image", "draw")]).program.wgsl;
    assert!(wgsl.contains("textureSample(Image, Image_sampler, uv)"), "{wgsl}");
    case.reference().program();
}

#[test]
fn a_live_program_holds_no_values() {
    let case = |b: f64| {
        Case::new(json!({ "uv": "input.uv", "result": ["math.multiply", { "a": "uv", "b": b }] }))
            .lit()
            .set(|options| options.live = true)
    };
    let (zero, other) = (case(0.0).program(), case(2.5).program());
    assert!(zero.is_live && zero.wgsl == other.wgsl);
    let block = zero.uniform_blocks.iter().find(|block| block.name == "material").unwrap();
    let offset = block.members.iter().find(|member| member.identifier == "result_b").unwrap().offset
        as usize;
    let bytes = zero.uniform_bytes(block, &case(2.5).material, |_| None).unwrap();
    assert_eq!(bytes[offset..offset + 8], [2.5_f32.to_le_bytes(); 2].concat());
}
