//! Exports for meshes that have no tangents.

use graph_core::Target;
use serde_json::json;

use super::Bench;
use super::outside::draw;
use crate::support::case::Case;
use crate::support::shot::mean_difference;

#[test]
fn normals_are_the_same_without_tangents() {
    let bump = json!({
        "position": "input.position", "axes": ["vector.split", { "vector": "position" }],
        "normal": ["normal.from_height", { "height": "axes.z", "depth": 0.75 }],
    });
    let leaning = json!({ "normal": ["normal.strength", { "normal": [0.36, 0.48, 0.8] }] });
    let bench = Bench::new();
    for (mut nodes, attributes) in
        [(bump, &["position", "normal"][..]), (leaning, &["position", "normal", "uv"])]
    {
        nodes["result"] = json!(["normal.to_world", { "normal": "normal" }]);
        let whole = Case::new(nodes);
        let attributes = attributes.iter().map(|&name| name.to_owned()).collect();
        let bare = whole.clone().set(|options| options.attributes = Some(attributes));
        for target in [Target::Wgsl, Target::Glsl330] {
            let [whole, bare] = [("whole", &whole), ("bare", &bare)]
                .map(|(name, case)| draw(&bench.export(name, case, target), &["--size", "64"]));
            let gap = mean_difference(&whole, &bare);
            assert!(gap < 0.01 && whole.pixel(32, 32)[2] > 0.3, "{target:?}: {gap}");
        }
    }
}
