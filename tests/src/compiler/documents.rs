//! Reading and saving materials.

use graph_core::{Material, Severity, check};
use serde_json::{Value as Json, json};

use super::case::BUILTIN;

const CANONICAL: &str = r#"{
  "format": "weft-material",
  "version": 1,
  "settings": {
    "shading": "lit",
    "blend": "mask",
    "alpha_cutoff": 0.25,
    "double_sided": true,
    "studio": "ours"
  },
  "parameters": {
    "Albedo": {
      "type": "texture",
      "value": "textures/brick.png",
      "color_space": "linear",
      "wrap": ["clamp", "mirror"],
      "filter": "nearest",
      "fallback": [1, 0, 1, 1]
    },
    "Tint \"色\"": {
      "type": "color3",
      "value": [1, 0.1, 0.30000000000000004],
      "range": [0, 2],
      "group": "Look",
      "tooltip": "kept"
    }
  },
  "nodes": {
    "albedo": {
      "type": "texture.sample",
      "rate": "pixel",
      "inputs": {
        "texture": { "parameter": "Albedo" }
      }
    },
    "future": {
      "type": "studio.secret",
      "inputs": {
        "curve": {
          "keys": [1, 2.5]
        },
        "mode": "overlay",
        "tiny": 1e-40,
        "x": { "from": "albedo.rgb", "muted": true }
      },
      "seed": 18446744073709551615
    }
  },
  "outputs": {
    "base_color": { "from": "albedo" },
    "roughness": -0.0
  },
  "layout": {
    "nodes": {
      "albedo": [0.1, -40]
    },
    "guides": [3]
  },
  "zzz": null
}
"#;

fn reversed(json: &Json) -> Json {
    json.as_object().map_or(json.clone(), |map| {
        map.iter().rev().map(|(key, value)| (key.clone(), reversed(value))).collect()
    })
}

#[test]
fn saving_is_canonical_and_keeps_what_is_unknown() {
    assert_eq!(Material::from_json(CANONICAL).unwrap().to_json(), CANONICAL);
    let shuffled = reversed(&serde_json::from_str(CANONICAL).unwrap()).to_string();
    let spelt_otherwise = shuffled
        .replace(r#""from":"albedo"}"#, r#""from":"albedo.out"}"#)
        .replace("textures/", r"textures\\")
        .replace("[0,2]", "[0.0,2e0]");
    assert_eq!(Material::from_json(&spelt_otherwise).unwrap().to_json(), CANONICAL);
}

#[test]
fn unknown_keys_are_warnings() {
    let material =
        Material::from_json(r#"{"format": "weft-material", "version": 1, "ouputs": {}}"#).unwrap();
    let problems = check(&material, &BUILTIN).diagnostics;
    assert!(
        matches!(&problems[..], [only] if only.severity == Severity::Warning && only.message.contains("did you mean `outputs`"))
    );
}

#[test]
fn a_file_that_cannot_be_kept_whole_is_refused_with_its_place() {
    let with = |key: &str, value: Json| {
        json!({ "format": "weft-material", "version": 1, key: value }).to_string()
    };
    for (text, words) in [
        (String::new(), &["empty"][..]),
        (
            "{\n  \"format\": \"weft-material\",\n  \"version\": 1,\n}".into(),
            &["line 4, column 1", "trailing comma"],
        ),
        ("{\n  // note\n}".into(), &["line 2", "comments"]),
        ("{\n<<<<<<< HEAD\n}".into(), &["line 2", "merge"]),
        ("{\"nodes\": {\"a\": {},\n\"a\": {}}}".into(), &["line 2", "duplicate key `a`"]),
        ("[".repeat(10_000), &["line 1", "recursion"]),
        ("[]".into(), &["must be an object"]),
        ("{}".into(), &["\"format\": \"weft-material\""]),
        (with("version", json!(7)), &["version 7", "update Weft"]),
        (with("settings", json!({ "blend": "maks" })), &["settings", "did you mean `mask`"]),
        (with("nodes", json!([])), &["`nodes` must be an object"]),
        (
            with("nodes", json!({ "a.b": { "type": "math.add" } })),
            &["node `a.b`", "letters, digits"],
        ),
        (with("nodes", json!({ "a": {} })), &["node `a`", "`type`"]),
        (
            with("nodes", json!({ "a": { "type": "math.add", "rate": "draw" } })),
            &["node `a`", "`vertex`, `pixel`"],
        ),
        (
            with("parameters", json!({ "P": { "type": "colour3" } })),
            &["parameter `P`", "did you mean `color3`"],
        ),
        (
            with("parameters", json!({ "P": { "type": "vec2", "value": [1, 2, 3] } })),
            &["parameter `P`", "two numbers"],
        ),
        (with("parameters", json!({ "P": { "type": "int", "value": 0.5 } })), &["whole number"]),
        (with("layout", json!({ "nodes": { "a": [1e40, 0] } })), &["position of `a`"]),
    ] {
        let message = Material::from_json(&text).unwrap_err().to_string();
        words.iter().for_each(|word| assert!(message.contains(word), "no `{word}` in: {message}"));
    }
}
