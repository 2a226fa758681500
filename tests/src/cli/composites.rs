//! Files that use other files: subgraphs in the library, materials as nodes, and instances.

use std::sync::Arc;

use graph_core::{Library, Opened, Options, ProgramCache};
use serde_json::{Value as Json, json};

use super::Project;

/// The gold of the project's image, in linear light: sRGB 188 is 0.5029.
fn is_gold(color: [f32; 4]) -> bool {
    color
        .iter()
        .zip([1.0, 0.5029, 0.0, 1.0])
        .all(|(found, expected)| (found - expected).abs() < 1e-4)
}

impl Project {
    pub(super) fn document(&self, name: &str, format: &str, mut body: Json) {
        (body["format"], body["version"]) = (json!(format!("weft-{format}")), json!(1));
        self.write(name, body.to_string());
    }
}

#[test]
fn a_subgraph_file_shows_in_the_library_with_its_own_images() {
    let project = Project::new();
    let gilt = json!({
        "id": "my.gilt",
        "doc": "Gold leaf.",
        "parameters": { "leaf": { "type": "texture", "value": "../art work/gold.png" } },
        "nodes": { "read": { "type": "texture.sample", "inputs": { "texture": { "parameter": "leaf" } } } },
        "outputs": { "out": { "from": "read" } },
        "output_types": { "out": "vec3f" },
    });
    project.document("fragments/gilt.subgraph.json", "subgraph", gilt);
    project.document("uses.json", "material", json!({ "nodes": { "g": { "type": "my.gilt" } }, "outputs": { "base_color": { "from": "g" } } }));
    project.run("fmt fragments/gilt.subgraph.json").ok();
    assert!(project.run("nodes --fragments fragments").ok().out.contains("Gold leaf."));
    assert!(is_gold(project.bake("uses.json --output base_color")));
    project.run("export uses.json --target wgsl -o out").ok();
    assert!(project.read("out/manifest.json").contains("\"textures/gold.png\""));
}

#[test]
fn another_material_is_a_node_with_its_own_fragments() {
    let project = Project::new();
    let uses = |path: &str| json!({ "nodes": { "layer": { "type": format!("material:{path}"), "inputs": { "By": 4 } } }, "outputs": { "surface": { "from": "layer" } } });
    project.document("levels/ground.json", "material", uses("../m.json"));
    assert!(is_gold(project.bake("levels/ground.json --output base_color")));
    assert_eq!(project.bake("levels/ground.json --from layer/stretch"), [1.5, 2.5, 0.0, 1.0]);

    project.document("lost.json", "material", uses("nowhere.json"));
    project.run("check lost.json").says(1, &["node `layer`", "nowhere.json", "cannot read"]);
    project.document("ring.json", "material", uses("./levels/../ring.json"));
    project.run("check ring.json").says(1, &["node `layer`", "cannot hold itself"]);
}

#[test]
fn an_instance_overrides_parameters_and_shares_the_program() {
    let project = Project::new();
    project.material("m.json", |material| {
        material["parameters"]["Flip"] = json!({ "type": "switch", "value": false });
        material["outputs"]["metallic"] = json!({ "parameter": "Flip" });
    });
    project.document(
        "kin/child.json",
        "instance",
        json!({ "parent": "..\\m.json", "parameters": { "By": 8, "Gold": "blue.png" } }),
    );
    project.document(
        "grandchild.json",
        "instance",
        json!({ "parent": "kin/child.json", "parameters": { "Flip": true, "Byy": 1 } }),
    );
    image::RgbImage::from_pixel(1, 1, image::Rgb([0, 0, 255]))
        .save(project.path("kin/blue.png"))
        .unwrap();
    assert_eq!(project.bake("grandchild.json --from stretch"), [3.0, 5.0, 0.0, 1.0]);
    assert_eq!(project.bake("grandchild.json --output base_color"), [0.0, 0.0, 1.0, 1.0]);
    project
        .run("check grandchild.json")
        .says(0, &["warning", "parameter `Byy`", "did you mean `By`"]);
    project.run("fmt kin/child.json").ok();
    assert!(project.read("kin/child.json").contains("\"parent\": \"../m.json\""));
    assert_eq!(
        project.run("variants m.json --json").json(),
        json!([{ "switches": [{ "Flip": false }] }, { "switches": [{ "Flip": true }] }])
    );

    let (cache, library) = (ProgramCache::default(), Library::load(&[project.path("fragments")]));
    let [parent, child, grandchild] = ["m.json", "kin/child.json", "grandchild.json"].map(|name| {
        cache
            .compile(
                &Opened::load(&project.path(name)).unwrap().material,
                &library,
                &Options::default(),
            )
            .unwrap()
    });
    assert!(Arc::ptr_eq(&parent, &child) && !Arc::ptr_eq(&parent, &grandchild));

    for (body, words) in [
        (json!({ "parent": "bad.json" }), &["`parent`", "cycle"][..]),
        (json!({ "parent": "gone.json" }), &["gone.json", "cannot read"]),
        (
            json!({ "parent": "m.json", "parameters": { "By": [1, 2] } }),
            &["parameter `By`", "one number"],
        ),
        (json!({}), &["needs `parent`"]),
    ] {
        project.document("bad.json", "instance", body);
        project.run("check bad.json").says(1, words);
    }
}

#[test]
fn gradients_and_matrices_are_parameters_that_an_instance_overrides() {
    let project = Project::new();
    let doubling = json!([[2, 0, 0, 0], [0, 2, 0, 0], [0, 0, 2, 0], [1, 0, 0, 1]]);
    let body = json!({
        "parameters": {
            "Ramp": { "type": "gradient", "value": [[0, 0, 0, 0], [1, 2, 4, 1]] },
            "Frame": { "type": "mat4x4f", "value": doubling },
        },
        "nodes": {
            "ramp": { "type": "color.gradient", "inputs": { "x": 0.25, "stops": { "parameter": "Ramp" } } },
            "moved": {
                "type": "matrix.transform_point",
                "inputs": { "matrix": { "parameter": "Frame" }, "position": { "from": "ramp" } },
            },
        },
        "outputs": { "base_color": { "from": "moved" } },
    });
    project.document("m.json", "material", body);
    project.run("fmt m.json").ok();
    for flags in ["", " --preshader", " --placement pixel"] {
        assert_eq!(project.bake(&format!("m.json --from moved{flags}")), [1.5, 1.0, 2.0, 1.0]);
    }
    project.run("export m.json --target wgsl -o out").ok();
    let manifest: serde_json::Value =
        serde_json::from_str(&project.read("out/manifest.json")).unwrap();
    assert_eq!(
        manifest["parameters"]["Frame"],
        json!({ "type": "mat4x4f", "value": doubling, "identifier": "Frame" })
    );
    let mut stops = vec![[1, 2, 4, 1]; 8];
    stops[0] = [0; 4];
    assert!(manifest.to_string().contains(&json!(stops).to_string()), "{manifest}");

    let child = |stops| json!({ "parent": "m.json", "parameters": { "Ramp": stops } });
    project.document("child.json", "instance", child(json!([[4, 4, 4, 0], [0, 0, 0, 1]])));
    assert_eq!(project.bake("child.json --from moved"), [7.0, 6.0, 6.0, 1.0]);
    project.document("child.json", "instance", child(json!(vec![[0, 0, 0, 0]; 9])));
    project.run("check child.json").says(1, &["parameter `Ramp`", "up to eight"]);
}
