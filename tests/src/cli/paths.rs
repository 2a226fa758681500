//! Paths that only Windows or macOS would accept, and paths through symbolic links.

use std::fs;
use std::os::unix::fs::{MetadataExt as _, chown, symlink};

use serde_json::json;

use super::Project;

/// The color of `art work/gold.png`, whose green is sRGB 188.
fn assert_gold(color: [f32; 4]) {
    let close = |(found, right): (&f32, f32)| (found - right).abs() < 0.005;
    assert!(color.iter().zip([1.0, 0.503, 0.0, 1.0]).all(close), "{color:?}");
}

fn layered(project: &Project, name: &str, layer: &str) {
    let material = json!({
        "format": "weft-material",
        "version": 1,
        "nodes": { "layer": { "type": format!("material:{layer}") } },
        "outputs": { "surface": { "from": "layer" } },
    });
    project.write(name, material.to_string());
}

fn instance(project: &Project, name: &str, parent: &str) {
    let instance = json!({ "format": "weft-instance", "version": 1, "parent": parent });
    project.write(name, instance.to_string());
}

#[test]
fn includes_parents_layers_and_fragments_are_found_in_another_case_or_unicode_form() {
    let project = Project::new();
    let code = project.read("fragments/mine.wgsl").replace("uv * by", "same(uv) * by");
    fs::remove_dir_all(project.path("fragments")).unwrap();
    project.write("FRAGMENTS/MINE.WGSL", format!("//! @include ../p\u{e2}te/same.wgsl\n{code}"));
    project.write("pa\u{302}te/Same.WGSL", "fn same(uv: vec2f) -> vec2f { return uv; }");
    fs::rename(project.path("m.json"), project.path("M.JSON")).unwrap();
    layered(&project, "e\u{301}.material.json", "m.json");
    instance(&project, "i.instance.json", "\u{c9}.material.json");
    assert_eq!(project.run("check i.instance.json").ok().err, "");
    assert_gold(project.bake("i.instance.json --output base_color"));

    let build = || project.run("build . --target wgsl -o out --cache cache --json").json();
    assert_eq!((build()["failed"].clone(), build()["cached"].clone()), (json!(0), json!(2)));
    project.write("FRAGMENTS/again.wgsl", code.replace("same(uv)", "uv"));
    project.run("build . --target wgsl -o out --cache cache").says(1, &["my.stretch"]);
}

#[test]
fn an_image_of_a_layer_or_a_subgraph_file_is_warned_of_by_a_short_path() {
    let project = Project::new();
    layered(&project, "top.json", "m.json");
    for (path, words) in [
        ("art work/GOLD.png", "`art work/GOLD.png` is read from `art work/gold.png`"),
        ("art work/lead.png", "`art work/lead.png` is missing"),
        ("art work\nickel.png", "`art work\\nickel.png` is missing"),
    ] {
        project.material("m.json", |it| it["parameters"]["Gold"]["value"] = json!(path));
        project.material("s.json", |it| {
            it["parameters"]["Gold"]["value"] = json!(path);
            (it["format"], it["id"], it["outputs"]) =
                (json!("weft-subgraph"), json!("a.b"), json!({}));
        });
        for command in ["check top.json", "export top.json --target wgsl -o .out", "check s.json"] {
            let run = project.run(command).says(0, &[words, "`Gold`"]);
            assert_eq!(run.err.lines().count(), 1, "{}", run.err);
        }
    }
}

#[test]
fn a_path_leads_up_from_where_a_linked_folder_really_is() {
    let project = Project::new();
    instance(&project, "real/i.json", "../m.json");
    layered(&project, "real/l.json", "../m.json");
    fs::create_dir_all(project.path("far/away")).unwrap();
    symlink(project.path("real"), project.path("far/away/link")).unwrap();
    assert_gold(project.bake("far/away/link/i.json --output base_color"));
    assert_gold(project.bake("far/away/link/l.json --output base_color"));

    let gltf = json!({
        "asset": { "version": "2.0" },
        "materials": [{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": "art%20work/gold.png" }],
    });
    project.write("a.gltf", gltf.to_string());
    project.run("import a.gltf -o far/away/link/a.json").ok();
    assert!(project.read("real/a.json").contains("\"../art work/gold.png\""));
    assert_gold(project.bake("far/away/link/a.json --output base_color"));
}

#[test]
fn a_save_keeps_the_owners_of_a_file() {
    let project = Project::new();
    let path = project.path("m.json");
    let owners = || path.metadata().map(|file| (file.uid(), file.gid(), file.ino())).unwrap();
    // Only root can change a file's owner.
    if owners().0 == 0 {
        chown(&path, Some(4321), Some(4322)).unwrap();
    }
    let (user, group, old) = owners();
    project.run("fmt m.json").ok();
    assert!(matches!(owners(), (u, g, new) if (u, g) == (user, group) && new != old));
}
