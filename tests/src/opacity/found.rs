//! Whether an image holds opacity follows from what the graph does with it.

use graph_core::ImageOpacities;
use serde_json::{Value as Json, json};

use super::leaf;
use crate::support::shot::{LIBRARY, material};

type Found = (bool, Option<(usize, f64)>);
const DATA: Found = (false, None);

fn found(body: Json) -> Found {
    let opacity = ImageOpacities::new(&material(body), &LIBRARY, None).of("leaf.png");
    (opacity.in_alpha, opacity.cutout.map(|cutout| (cutout.channel, cutout.cutoff)))
}

/// The leaf, with `output` fed by a node of this `kind`. `other` is a second image.
fn through(blend: &str, output: &str, kind: &str, inputs: Json) -> Json {
    let mut body = leaf(blend, "leaf.png", "w");
    body["parameters"]["Share"] = json!({ "type": "float", "value": 0.8 });
    body["nodes"]["other"] =
        json!({ "type": "texture.sample", "inputs": { "texture": { "texture": "other.png" } } });
    body["nodes"]["node"] = json!({ "type": kind, "inputs": inputs });
    body["outputs"][output] = from("node");
    body
}

fn from(wire: &str) -> Json {
    json!({ "from": wire })
}

#[test]
fn alpha_that_hides_the_surface_is_opacity() {
    assert_eq!(found(leaf("mask", "leaf.png", "w")), (true, Some((3, 0.5))));
    assert_eq!(found(leaf("blend", "leaf.png", "w")), (true, None));
    assert_eq!(found(leaf("add", "leaf.png", "w")), (true, None));
    assert_eq!(found(leaf("opaque", "leaf.png", "w")), DATA);

    let scaled =
        |b| through("mask", "opacity", "math.multiply", json!({ "a": from("parts.w"), "b": b }));
    assert_eq!(found(scaled(json!({ "parameter": "Share" }))), (true, Some((3, 0.625))));
    let stepped = json!({ "x": from("parts.w"), "edge": 0.25 });
    assert_eq!(found(through("mask", "opacity", "math.step", stepped)), (true, Some((3, 0.25))));

    let mut projected = leaf("mask", "leaf.png", "w");
    projected["nodes"]["leaf"]["type"] = json!("texture.triplanar");
    assert_eq!(found(projected), (true, Some((3, 0.5))));
}

#[test]
fn a_color_channel_cuts_out_unless_it_is_also_shown() {
    let mut body = leaf("mask", "leaf.png", "y");
    assert_eq!(found(body.clone()), DATA);
    body["outputs"]["base_color"] = from("parts.x");
    assert_eq!(found(body), (false, Some((1, 0.5))));
}

#[test]
fn the_alpha_of_a_layer_is_opacity() {
    let layers = json!({ "base": from("other"), "layer": from("leaf") });
    for kind in ["blend.multiply", "blend.hue", "composite.matte"] {
        assert_eq!(
            found(through("opaque", "base_color", kind, layers.clone())),
            (true, None),
            "{kind}"
        );
    }
    let decal = json!({ "b": from("leaf"), "amount": from("parts.w") });
    assert_eq!(found(through("opaque", "base_color", "color.mix", decal)), (true, None));

    let below = json!({ "base": from("leaf"), "layer": from("other") });
    let mut body = through("blend", "base_color", "blend.screen", below);
    body["nodes"]["shape"] =
        json!({ "type": "vector.split", "inputs": { "vector": from("node") } });
    body["outputs"]["opacity"] = from("shape.w");
    assert_eq!(found(body), (true, None));
}

#[test]
fn alpha_is_followed_into_a_subgraph() {
    let mut body = leaf("mask", "leaf.png", "w");
    body["subgraphs"]["Alpha"] = json!({
        "parameters": { "Image": { "type": "texture" } },
        "nodes": {
            "read": { "type": "texture.sample", "inputs": { "texture": { "parameter": "Image" } } },
            "parts": { "type": "vector.split", "inputs": { "vector": from("read") } },
        },
        "output_types": { "out": "f32" },
        "outputs": { "out": from("parts.w") },
    });
    body["nodes"]["group"] =
        json!({ "type": "subgraph:Alpha", "inputs": { "Image": { "parameter": "Leaf" } } });
    body["outputs"]["opacity"] = from("group");
    assert_eq!(found(body), (true, Some((3, 0.5))));
}

#[test]
fn any_other_alpha_is_left_alone() {
    let alpha = || from("parts.w");
    for (blend, output, kind, inputs) in [
        ("opaque", "roughness", "math.one_minus", json!({ "x": alpha() })),
        ("mask", "opacity", "math.one_minus", json!({ "x": alpha() })),
        ("blend", "opacity", "math.max", json!({ "a": alpha(), "b": 0.5 })),
        ("mask", "opacity", "math.step", json!({ "x": alpha(), "edge": { "parameter": "Share" } })),
        ("mask", "opacity", "input.float", json!({ "value": from("other") })),
        ("mask", "base_color", "color.unpremultiply", json!({ "color": from("leaf") })),
        (
            "opaque",
            "base_color",
            "composite.over",
            json!({ "base": from("other"), "layer": from("leaf") }),
        ),
        ("opaque", "base_color", "blend.multiply", json!({ "base": from("leaf"), "layer": 0.5 })),
    ] {
        assert_eq!(found(through(blend, output, kind, inputs)), DATA, "{kind} to {output}");
    }
}
