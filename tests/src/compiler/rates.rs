//! The rate of a node comes from its code. Each row is a function body and the rate it must get.

use serde_json::json;

use crate::support::case::Case;

const HELPERS: &str = "
struct Pair { first: vec2f, second: vec2f }
fn twice(v: vec2f) -> vec2f { return v + v; }
fn product(a: vec2f, b: vec2f) -> vec2f { return a * b; }
fn shift(place: ptr<function, vec2f>, by: vec2f) { *place += by; }
fn bend(place: ptr<function, Pair>) { (*place).second = abs((*place).second); }
fn first_positive(a: f32, v: vec2f) -> vec2f { if a > 0.0 { return v; } return -v; }
";

/// In each body `uv` is a source, `k` and `n` are parameters, and `half` is the constant 0.5.
const AFFINE: &[&str] = &[
    "return uv;",
    "return uv.yx;",
    "return uv * k + half;",
    "return -uv / k;",
    "return uv * sin(k) + vec2f(pow(k, 2.0), floor(k));",
    "return mat2x2f(cos(k), sin(k), -sin(k), cos(k)) * uv;",
    "return uv * transpose(mat2x2f(k, 1.0, 2.0, half));",
    "return mat2x2f(uv, uv.yx) * vec2f(k, 2.0);",
    "return mix(vec2f(k, 1.0), vec2f(2.0, half), uv);",
    "return mix(uv, uv.yx, k);",
    "return vec2f(dot(uv, vec2f(k, 2.0)), uv.y);",
    "return cross(vec3f(uv, 1.0), vec3f(k, 1.0, 2.0)).xy;",
    "return reflect(uv, normalize(vec2f(k, 1.0)));",
    "return fma(uv, vec2f(k), radians(uv));",
    "return select(uv, uv.yx, k > 0.5);",
    "return twice(twice(uv));",
    "return product(uv, vec2f(k));",
    "let unused = product(uv, uv); return product(uv, vec2f(k));",
    "var v = uv; shift(&v, uv * k); return v;",
    "var p = Pair(uv * k, uv); bend(&p); return p.first;",
    "var v = fract(uv); v = uv * k; return v;",
    "var v = fract(uv); v.x = uv.y; v.y = uv.x * k; return v;",
    "if k > 0.5 { return uv; } return uv.yx * 2.0;",
    "return first_positive(k, uv);",
    "var v = uv; var other = 0.0; if uv.x > 0.5 { other = 1.0; } return v * k;",
    "var v = uv; switch n { case 1, 2: { v *= 2.0; } case 3: { v = v.yx; } default: {} } return v;",
    "var v = vec2f(); for (var i = 0; i < 4; i++) { v += uv * f32(i); } return v;",
    "var v = vec2f(); for (var i = 0; i < 1000; i++) { v += uv * f32(i); } return v;",
    "var v = uv; for (var i = 0; i < n; i++) { if i == 2 { continue; } v = v * k + uv; } return v;",
    "var v = uv; var i = 0; loop { v += uv; continuing { i++; break if i >= n; } } return v;",
    "var all = array(uv, uv * 2.0, uv.yx, vec2f(k)); all[n & 1] += uv; return all[n & 3];",
    "let all = array(uv, fract(uv)); return all[0] * k;",
    "if half > 1.0 { return fract(uv); } return uv * k;",
    "return uv * k + fract(uv) * (half - 0.5);",
    "return mix(uv * k, sin(uv), half * 0.0);",
    "return uv * select(uv.x, k, max(0.6, uv.x) > 0.3);",
];

const NOT_AFFINE: &[&str] = &[
    "return uv * uv.yx;",
    "return vec2f(uv.x * uv.y, uv.x);",
    "return k / uv;",
    "return uv % k;",
    "return normalize(uv);",
    "return abs(uv);",
    "return fract(uv);",
    "return min(uv, vec2f(k));",
    "return saturate(uv);",
    "return step(vec2f(k), uv);",
    "return vec2f(length(uv), distance(uv, vec2f(k)));",
    "return vec2f(vec2i(uv * 8.0));",
    "return bitcast<vec2f>(bitcast<vec2u>(uv) >> vec2u(1));",
    "return mix(uv, vec2f(k), uv);",
    "return vec2f(dot(uv, uv));",
    "return mat2x2f(uv, vec2f(k)) * uv;",
    "return vec2f(determinant(mat2x2f(uv, uv.yx)));",
    "return reflect(vec2f(k), uv);",
    "return select(uv, -uv, uv.x > 0.5);",
    "return dpdx(uv);",
    "return fwidth(vec2f(k));",
    "return product(uv, twice(uv));",
    "var p = Pair(uv, uv); bend(&p); return p.second;",
    "var v = uv; let alias_of = &v; *alias_of = *alias_of * v; return v;",
    "var v = uv; v.y = fract(v.y); return v;",
    "if uv.x > 0.5 { return vec2f(1.0); } return vec2f(0.0);",
    "if uv.x > 0.5 { return uv; } return uv * 2.0;",
    "return first_positive(uv.x - 0.5, vec2f(k));",
    "var v = uv; if uv.x > 0.5 { v = vec2f(k); } return v;",
    "var s = 1.0; if uv.x > 0.5 && k > 0.0 { s = 2.0; } return uv * s;",
    "var v = uv; if k > 0.5 { v = v * v; } return v;",
    "var v = uv; switch i32(uv.x * 3.0) { case 1: { v *= 2.0; } default: {} } return v;",
    "var v = vec2f(); for (var i = 0; i < i32(uv.x * 4.0); i++) { v += k; } return v;",
    "var v = vec2f(); for (var i = 0; i < 4; i++) { if f32(i) > uv.x * 4.0 { break; } v += 1.0; } return v;",
    "var v = vec2f(); for (var i = 0; i < 4; i++) { if f32(i) > uv.x * 4.0 { continue; } v += 1.0; } return v;",
    "for (var i = 0; i < 4; i++) { if f32(i) > uv.x * 4.0 { return vec2f(f32(i)); } } return uv;",
    "var v = vec2f(1.0); for (var i = 0; i < n; i++) { v *= uv; } return v;",
    "var a = vec2f(); var b = a; var c = a; for (var i = 0; i < n; i++) { c = b; b = a; a = fract(uv); } return c;",
    "var v = uv; for (var i = 0; i < 200; i++) { if i == 150 { v = abs(v); } } return v;",
    "var t = 0.0; while t < uv.x { t += 0.25; } return vec2f(t);",
    "let all = array(1.0, 2.0, 3.0, k); return vec2f(all[i32(uv.x * 3.0)]);",
    "var all = array(uv, uv); all[i32(uv.x > 0.5)] = vec2f(k); return all[0];",
    "if uv.x > 0.5 { discard; } return uv;",
];

fn case(body: &str, uv: serde_json::Value) -> Case {
    let source = format!(
        "{HELPERS}\n/// @node test.row\nfn row(uv: vec2f, k: f32, n: i32, half: f32) -> vec2f {{ {body} }}"
    );
    Case::new(json!({ "uv": "input.uv", "result": ["test.row", { "uv": uv, "k": "$K", "n": "$N", "half": 0.5 }] })).using(&source)
}

#[test]
fn affine_code_runs_per_vertex() {
    for body in AFFINE {
        case(body, json!("uv")).has_rates(&[("result", "vertex"), ("uv", "vertex")]);
        case(body, json!("uv")).reference().has_rates(&[("result", "pixel")]);
    }
}

#[test]
fn other_code_runs_per_pixel() {
    for body in NOT_AFFINE {
        case(body, json!("uv")).has_rates(&[("result", "pixel")]);
        case(body, json!("uv")).reference().program();
    }
}

#[test]
fn the_same_code_runs_per_draw_on_parameters() {
    for body in NOT_AFFINE {
        let needs_pixels = ["dpdx", "fwidth", "discard"].iter().any(|word| body.contains(word));
        case(body, json!("$V"))
            .has_rates(&[("result", if needs_pixels { "pixel" } else { "draw" }), ("uv", "")]);
    }
}

#[test]
fn each_output_has_a_rate_of_its_own() {
    let source = "struct Out { moved: vec2f, bent: f32, fixed: f32, spare: f32 }
        /// @node test.four
        fn four(uv: vec2f, k: f32) -> Out { return Out(uv * k, fract(uv.x), 2.0, cos(uv.y)); }";
    let nodes = json!({
        "uv": "input.uv",
        "four": ["test.four", { "uv": "uv", "k": "$K" }],
        "sum": ["math.add", { "a": "four.moved", "b": "four.bent" }],
        "result": ["math.multiply", { "a": "sum", "b": "four.fixed" }],
    });
    let explanation = Case::new(nodes)
        .using(source)
        .has_rates(&[("four", "constant vertex pixel"), ("sum", "pixel")]);
    assert_eq!(
        explanation.nodes["four"].outputs.keys().collect::<Vec<_>>(),
        ["bent", "fixed", "moved"]
    );
    assert!(explanation.nodes["four"].outputs["moved"].interpolated);
    assert!(!explanation.program.wgsl.contains("cos("));
}

#[test]
fn the_four_rates_and_their_reasons() {
    let explanation = Case::new(json!({
        "wave": ["math.sin", { "x": 0.5 }],
        "time": "input.time",
        "phase": ["math.multiply", { "a": "time", "b": "wave" }],
        "uv": "input.uv",
        "scroll": ["math.add", { "a": "uv", "b": "phase" }],
        "repeat": ["math.fract", { "x": "scroll" }],
        "result": ["texture.sample", { "texture": "$Image", "uv": "repeat" }],
        "spare": ["math.cos", { "x": "uv" }],
    }))
    .has_rates(&[
        ("wave", "constant"),
        ("time", "draw"),
        ("phase", "draw"),
        ("scroll", "vertex"),
        ("repeat", "pixel"),
        ("result", "pixel"),
        ("spare", ""),
    ]);
    let reason = |node: &str| explanation.nodes[node].reason.as_str();
    assert!(reason("repeat").starts_with("Fract is not linear in UV"), "{}", reason("repeat"));
    assert!(reason("scroll").contains("linear in UV"));
    assert_eq!(reason("result"), "it reads a texture");
}

#[test]
fn what_is_derived_per_pixel_is_no_source() {
    for input in [
        "input.normal",
        "input.tangent",
        "input.view_direction",
        "input.screen_position",
        "input.front_facing",
    ] {
        Case::new(json!({ "in": input, "result": ["math.multiply", { "a": "in", "b": "$K" }] }))
            .has_rates(&[("in", "pixel"), ("result", "pixel")]);
    }
    for input in ["input.position", "input.displaced_position", "input.uv1", "input.vertex_color"] {
        Case::new(json!({ "in": input, "result": ["math.multiply", { "a": "in", "b": "$K" }] }))
            .has_rates(&[("in", "vertex"), ("result", "vertex")]);
    }
}

#[test]
fn a_texture_is_never_read_on_the_cpu() {
    let case = Case::new(
        json!({ "result": ["texture.sample", { "texture": "$Image", "uv": [0.5, 0.5] }] }),
    );
    case.set(|options| options.preshader = true).has_rates(&[("result", "pixel")]);
}
