//! Type checking, generics, and errors in a graph.

use graph_core::{Inspect, Place, Severity, Wire, check};
use serde_json::{Value as Json, json};

use crate::support::case::Case;

#[test]
fn a_generic_takes_the_first_type_that_holds_its_inputs() {
    let chosen = |node: Json| {
        let case =
            Case::new(json!({ "uv": "input.uv", "paint": "input.vertex_color", "result": node }))
                .using(
                    "alias T = vec2f;
            /// @node test.short
            /// @generic T = i32 vec2f vec3f
            fn short(a: T, other: vec4f) -> T { return a; }
            /// @node test.implied
            /// @generic T = f32 vec2f vec3f
            /// @param a default=@input.uv
            fn implied(a: T) -> T { return a; }",
                );
        case.program();
        check(&case.material, &case.library).types["result"][0].to_string()
    };
    assert_eq!(chosen(json!("math.add")), "f32");
    assert_eq!(chosen(json!(["math.add", { "a": "$N", "b": true }])), "f32");
    assert_eq!(chosen(json!(["math.add", { "a": "uv", "b": 1 }])), "vec2f");
    assert_eq!(chosen(json!(["math.add", { "a": "uv", "b": [1, 2, 3] }])), "vec3f");
    assert_eq!(chosen(json!(["math.add", { "a": "$C", "b": "paint" }])), "vec4f");
    assert_eq!(chosen(json!(["math.blend", { "amount": "paint" }])), "f32");
    assert_eq!(
        chosen(json!(["math.add", { "a": "paint" }, { "types": { "T": "vec2f" } }])),
        "vec2f"
    );
    assert_eq!(chosen(json!(["test.short", { "a": "$N", "other": "paint" }])), "i32");
    assert_eq!(chosen(json!(["test.short", { "a": 0.5 }])), "vec2f");
    assert_eq!(chosen(json!(["test.short", { "a": "paint" }])), "vec3f");
    assert_eq!(chosen(json!("test.implied")), "vec2f");
}

#[test]
fn each_error_names_its_place_and_cause() {
    for (node, words) in [
        (
            json!("math.sine"),
            &["node `result`", "unknown node type `math.sine`", "did you mean `math.sin"][..],
        ),
        (json!(["math.add", { "aa": 1 }]), &["node `result`, port `aa`", "no such input", "`a`"]),
        (json!(["math.add", { "a": "nowhere" }]), &["port `a`", "`nowhere`", "no such node"]),
        (json!(["math.add", { "a": "uv.u" }]), &["port `a`", "no output `u`", "`out`"]),
        (
            json!(["math.add", { "a": "$Imag" }]),
            &["port `a`", "no parameter `Imag`", "did you mean `Image`"],
        ),
        (json!(["math.add", { "a": "$Image" }]), &["port `a`", "wrong type", "texture"]),
        (
            json!(["texture.sample", { "texture": "uv" }]),
            &["port `texture`", "wrong type", "vec2f"],
        ),
        (json!(["math.add", { "a": [1, 2, 3, 4, 5] }]), &["port `a`", "[1, 2, 3, 4, 5]"]),
        (json!(["math.add", { "a": 1e300 }]), &["port `a`", "1e300"]),
        (json!(["math.add", { "a": { "form": "uv" } }]), &["port `a`", "did you mean `from`"]),
        (json!(["math.add", { "a": { "source": "uv" } }]), &["port `a`", "not an input"]),
        (
            json!(["math.add", {}, { "types": { "T": "bool" } }]),
            &["node `result`", "cannot be `bool`"],
        ),
        (json!(["math.add", {}, { "types": { "U": "f32" } }]), &["node `result`", "`U`"]),
        (
            json!(["math.add", { "aa": 1 }, { "types": { "T": "bool", "U": "f32" } }]),
            &["cannot be `bool`", "`U`", "no such input"],
        ),
        (json!(["math.add", { "a": "result" }]), &["node `result`, port `a`", "cycle"]),
    ] {
        Case::new(json!({ "uv": "input.uv", "result": node })).fails(words);
    }
    Case::with_outputs(json!({}), json!({ "base_colour": 1 }))
        .fails(&["output `base_colour`", "did you mean `base_color`"]);
    let ring = json!({ "a": ["math.sin", { "x": "c" }], "b": ["math.sin", { "x": "a" }], "c": ["math.sin", { "x": "b" }], "result": ["math.sin", { "x": "b" }] });
    Case::new(ring).fails(&["cycle", "`a` → `b`", "`b` → `c`"]);
}

#[test]
fn a_broken_node_spoils_only_what_follows_it() {
    let case = Case::new(
        json!({ "bad": "no.such", "after": ["math.sin", { "x": "bad.any" }], "result": "input.uv" }),
    );
    let problems = check(&case.material, &case.library).diagnostics;
    assert_eq!(
        problems.iter().map(|problem| (problem.severity, &problem.place)).collect::<Vec<_>>(),
        [(Severity::Error, &Place::Node("bad".into()))]
    );
    assert_eq!(case.program().warnings.len(), 1);
    let show = |node: &str| {
        case.clone().set(|options| {
            (options.pass, options.inspect) =
                ("inspect".into(), Some(Inspect::Node(Wire::parse(node))))
        })
    };
    show("result").program();
    show("after").fails(&["node `bad`"]);
}

#[test]
fn defaults_that_lead_to_each_other_are_an_error() {
    let source = "/// @node test.a\n/// @param x default=@test.b\n/// @param y default=@test.b\nfn a(x: f32, y: f32) -> f32 { return x + y; }
        /// @node test.b\n/// @param x default=@test.a\n/// @param y default=@test.a\nfn b(x: f32, y: f32) -> f32 { return x * y; }";
    Case::new(json!({ "result": "test.a" })).using(source).fails(&["node `result`", "cycle"]);
}

#[test]
fn a_normal_map_that_is_marked_srgb_is_a_warning() {
    let warnings = |kind: &str, image: Json, outputs: Json| {
        let case = Case::with_outputs(
            json!({ "read": [kind, { "texture": image }], "signed": ["math.multiply_add", { "a": "read", "b": 2, "c": -1 }] }),
            outputs,
        )
        .lit();
        check(&case.material, &case.library).diagnostics.to_string()
    };
    let (srgb, as_normal) = (json!({ "texture": "bumps.png" }), json!({ "normal": "signed" }));
    for found in [
        warnings("texture.normal_map", srgb.clone(), json!({})),
        warnings("texture.sample", srgb.clone(), as_normal.clone()),
    ] {
        assert!(
            found.starts_with("warning: node `read`, port `texture`: `bumps.png`")
                && found.contains("`linear`"),
            "{found}"
        );
    }
    assert_eq!(warnings("texture.normal_map", json!("$Image"), as_normal.clone()), "");
    assert_eq!(warnings("texture.normal_map", json!({ "texture": "bumps.EXR" }), as_normal), "");
    assert_eq!(
        warnings("texture.sample", srgb, json!({ "normal": "signed", "base_color": "read" })),
        ""
    );
}

#[test]
fn a_misspelt_choice_gets_the_nearest_one() {
    let node = json!({ "type": "space.point", "inputs": { "from_space": "wrld" } });
    let material = crate::support::shot::material(json!({ "nodes": { "point": node } }));
    let problems = check(&material, &crate::support::case::BUILTIN).diagnostics.to_string();
    assert!(problems.ends_with("is not one of its choices; did you mean `world`?"), "{problems}");
}
