//! Reading and saving materials.

use graph_core::{Material, ParameterValue, Severity, Texture, check};
use serde_json::{Value as Json, json};

use crate::support::case::BUILTIN;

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
        ("[".repeat(10_000), &["line 1", "limit of 127 levels"]),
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

#[test]
fn one_wrong_value_hides_no_other_problem() {
    let folder = tempfile::TempDir::new().unwrap();
    let errors = |sum: Json| {
        let file = json!({
            "format": "weft-material",
            "version": 1,
            "settings": { "shading": "lid", "blend": "maks" },
            "parameters": { "Map": { "type": "texture", "wrap": "tile", "filter": "soft" } },
            "nodes": {
                "read": {
                    "type": "texture.sample",
                    "rate": "draw",
                    "inputs": { "texture": { "parameter": "Map" }, "vu": { "from": "sum" } },
                },
                "sum": sum,
            },
            "layout": { "output": 3 },
        });
        std::fs::write(folder.path().join("a.material.json"), file.to_string()).unwrap();
        let words = ["`lit`", "`mask`", "`wrap`", "`filter`", "`rate`", "`output`"];
        crate::binary::run(folder.path(), &["check", "a.material.json"]).says(1, &words).err
    };
    let all = errors(json!({ "type": "math.add" }));
    assert!(all.contains("port `vu`") && all.lines().count() == 7, "{all}");
    // Without a node, the wires from it would be blamed too.
    let unread = errors(json!({}));
    assert!(unread.contains("needs `type`") && unread.lines().count() == 7, "{unread}");
}

#[test]
fn an_unknown_key_that_an_edit_gives_a_meaning_is_saved_once() {
    let tint = json!({ "type": "color3", "color_space": "linear" });
    let mut material = crate::support::shot::material(json!({ "parameters": { "Tint": tint } }));
    let texture = ParameterValue::Texture(Texture::default());
    material.parameters.get_mut("Tint").unwrap().value = texture.clone();
    let saved = Material::from_json(&material.to_json()).unwrap();
    assert_eq!(saved.parameters["Tint"].value, texture);
}

#[test]
fn the_path_of_a_mesh_may_have_backslashes() {
    let material = crate::support::shot::material(json!({ "layout": { "mesh": "art\\wall.obj" } }));
    assert_eq!(material.layout.mesh.as_deref(), Some("art/wall.obj"));
}
