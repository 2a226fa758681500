//! A parameter's former names still reach it.

use serde_json::{Value as Json, json};

use super::Project;

/// `gain.json` has a roughness of `Gain`, which was `First` and then `Second`.
fn project() -> Project {
    let project = Project::new();
    let material = json!({
        "parameters": {
            "Gain": { "type": "float", "value": 0.5, "was": ["First", "Second"] },
            "Metal": { "type": "switch", "value": false, "was": ["Shiny"] },
        },
        "outputs": { "roughness": { "parameter": "Gain" }, "metallic": { "parameter": "Metal" } },
    });
    project.document("gain.json", "material", material);
    project
}

fn instance(project: &Project, name: &str, parent: &str, parameters: Json) {
    project.document(name, "instance", json!({ "parent": parent, "parameters": parameters }));
}

fn roughness(project: &Project, arguments: &str) -> f32 {
    project.bake(&format!("{arguments} --output roughness"))[0]
}

#[test]
fn instances_and_set_reach_former_names_and_the_newest_name_wins() {
    let project = project();
    instance(&project, "old.json", "gain.json", json!({ "First": 0.25 }));
    assert_eq!(project.run("check old.json").ok().err, "");
    assert_eq!(roughness(&project, "old.json"), 0.25);
    assert_eq!(roughness(&project, "old.json --set Second=0.75"), 0.75);

    instance(&project, "both.json", "gain.json", json!({ "Gain": 0.125, "Second": 0.25 }));
    project.run("check both.json").says(0, &["`Second`", "older name of `Gain`"]);
    assert_eq!(roughness(&project, "both.json"), 0.125);
    instance(&project, "two.json", "gain.json", json!({ "First": 0.125, "Second": 0.25 }));
    assert_eq!(roughness(&project, "two.json"), 0.25);

    // A child overrides its parent, whichever names the two use.
    instance(&project, "child.json", "both.json", json!({ "First": 1 }));
    assert_eq!(roughness(&project, "child.json"), 1.0);
}

#[test]
fn nodes_reach_the_former_names_of_materials_and_subgraphs() {
    let project = project();
    let layer = |inputs: Json| {
        let nodes = json!({ "layer": { "type": "material:gain.json", "inputs": inputs } });
        let outputs = json!({ "surface": { "from": "layer" } });
        project.document("uses.json", "material", json!({ "nodes": nodes, "outputs": outputs }));
    };
    layer(json!({ "First": 0.25 }));
    assert_eq!(project.run("check uses.json").ok().err, "");
    assert_eq!(roughness(&project, "uses.json"), 0.25);
    layer(json!({ "First": 0.25, "Gain": 0.75 }));
    project.run("check uses.json").says(0, &["`layer`", "`First`", "older name of `Gain`"]);
    assert_eq!(roughness(&project, "uses.json"), 0.75);

    let pass = json!({
        "id": "my.pass",
        "parameters": { "new": { "type": "float", "was": ["old"] } },
        "outputs": { "out": { "parameter": "new" } },
        "output_types": { "out": "f32" },
    });
    project.document("fragments/pass.subgraph.json", "subgraph", pass);
    let material = json!({
        "nodes": {
            "flip": { "type": "math.one_minus", "inputs": { "x": 0.75 } },
            "pass": { "type": "my.pass", "inputs": { "old": { "from": "flip" } } },
        },
        "outputs": { "roughness": { "from": "pass" } },
    });
    project.document("group.json", "material", material);
    assert_eq!(roughness(&project, "group.json"), 0.25);
}

#[test]
fn a_build_sets_a_switch_and_a_number_by_their_former_names() {
    let project = project();
    project.write("game/gain.material.json", project.read("gain.json"));
    instance(&project, "game/old.instance.json", "gain.material.json", json!({ "Shiny": true }));
    project.run("build game --target wgsl -o out --no-cache --set First=0.375").ok();
    let manifests =
        fragment_lib::text::find_files(&project.path("out"), "manifest.json", &mut Vec::new());
    let parameters = manifests.iter().map(|file| {
        let manifest: Json = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
        ["Gain", "Metal"].map(|name| manifest["parameters"][name]["value"].to_string()).join(" ")
    });
    let found = std::collections::BTreeSet::from_iter(parameters);
    assert_eq!(Vec::from_iter(found), ["0.375 false", "0.375 true"]);
}

#[test]
fn a_present_name_comes_before_a_former_one() {
    let project = Project::new();
    let material = json!({
        "parameters": {
            "A": { "type": "float", "value": 0.5, "was": ["B"] },
            "B": { "type": "float", "value": 0.5, "was": "A" },
        },
        "outputs": { "roughness": { "parameter": "A" } },
    });
    project.document("swap.json", "material", material);
    project.run("check swap.json").says(0, &["`B` in its `was` has no effect", "a list of names"]);
    assert_eq!(roughness(&project, "swap.json --set B=1"), 0.5);
}
