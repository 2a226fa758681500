//! The text of each target for small materials, so that a review sees what a change does to it.

use graph_core::{ExportOptions, Pipeline, Target, translate};
use serde_json::json;

use super::outside::assert_valid;
use super::{Bench, languages, with_parameters};
use crate::support::case::Case;

const PIPELINE: &str = r#"{
    "format": "weft-pipeline",
    "version": 1,
    "name": "small",
    "attributes": {
        "position": { "type": "vec3f", "location": 0 },
        "uv": { "type": "vec2f", "location": 1 }
    },
    "uniforms": { "clip_from_world": { "type": "mat4x4f" } },
    "passes": {
        "forward": {
            "steps": [{ "call": "small.project", "stage": "vertex" }, "$material", "small.show"],
            "targets": ["final_color"]
        }
    }
}"#;

fn cases() -> [(&'static str, Case); 2] {
    let streak = json!({
        "blur": ["small.streak", { "image": "$Photo", "taps": "$Taps" }, { "title": "Motion blur" }],
        "result": ["small.solarize", { "color": "blur", "threshold": 0.75 }],
    });
    let bands = json!({
        "rows": ["small.bands", { "turn": "$Turn" }],
        "result": ["small.channel", { "index": "rows.index", "amount": "rows.edge" }],
    });
    let parameters = json!({
        "Photo": { "type": "texture" },
        "Taps": { "type": "int", "value": 4 },
        "Turn": { "type": "mat3x3f" },
    });
    [("streak", streak), ("bands", bands)].map(|(name, nodes)| {
        let case = Case::new(nodes)
            .using(include_str!("small.wgsl"))
            .set(|options| options.pipeline = Pipeline::from_json(PIPELINE).unwrap().into());
        (name, with_parameters(case, parameters.clone()))
    })
}

#[test]
fn small_materials_in_each_language() {
    let (bench, mut exports) = (Bench::new(), Vec::new());
    for (name, case) in cases() {
        let mut all = String::new();
        for target in languages().filter(|&target| target != Target::Spirv) {
            let shaders = translate(&case.program(), &ExportOptions::new(target)).unwrap();
            let mut files = vec![shaders.vertex().code, shaders.pixel().code];
            files.dedup();
            for code in files {
                all += &format!("======== {}\n{}\n", target.name(), str::from_utf8(code).unwrap());
            }
            exports.push(bench.export(name, &case, target));
        }
        insta::assert_snapshot!(name, all);
    }
    assert_valid(&exports);
}
