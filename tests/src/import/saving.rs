//! `weft import`: which files it writes, and which it leaves alone.

use std::fs;
use std::path::Path;

use graph_core::Material;
use graph_core::import::{self, Choice};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::binary::{self, Run};
use crate::support::model::{embed, png, square};

/// A folder with `in/model.glb`, whose materials have these names and share one image.
fn project(names: &[&str], image: &str) -> TempDir {
    let material = |name| {
        let core = json!({ "metallicRoughnessTexture": { "index": 0 } });
        json!({ "name": name, "pbrMetallicRoughness": core, "extensions": { "ACME_fur": {} } })
    };
    let mut file = square(names.iter().map(material).collect());
    embed(&mut file, image, &png(1, |_, _| [9; 4]));
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("in")).unwrap();
    fs::write(folder.path().join("in/model.glb"), file.glb()).unwrap();
    folder
}

fn run(folder: &TempDir, line: &str) -> Run {
    binary::run(folder.path(), &Vec::from_iter(line.split(' ')))
}

/// Every file below `root`.
fn files(root: &Path) -> Vec<String> {
    let (mut pending, mut found) = (vec![root.to_owned()], Vec::new());
    while let Some(folder) = pending.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            match path.is_dir() {
                true => pending.push(path),
                false => found.push(graph_core::files::relative_path(&path, root)),
            }
        }
    }
    found.sort();
    found
}

const IMPORT: &str = "import in/model.glb -o out/m.material.json";

#[test]
fn the_first_material_goes_to_out_and_the_others_beside_it() {
    let folder = project(&["Oak", "Steel", "steel", "../up/a:b"], "../wood.png");
    let printed = run(&folder, &format!("{IMPORT} --json"))
        .says(0, &["`Oak`", "`ACME_fur` is not shown"])
        .json();
    assert_eq!(printed["materials"][1]["name"], "Steel");
    assert_eq!(printed["materials"][1]["report"][0]["name"], "ACME_fur");
    assert_eq!(
        files(folder.path()),
        [
            "in/model.glb",
            "out/m-Steel.material.json",
            "out/m-steel-2.material.json",
            "out/m-up_a_b.material.json",
            "out/m.material.json",
            "out/textures/model-wood.png",
        ]
    );
    assert_eq!(run(&folder, "check out/m.material.json out/m-Steel.material.json").ok().err, "");
    run(&folder, "fmt --check out/m.material.json").ok();

    let layout = Material::load(&folder.path().join("out/m.material.json")).unwrap().layout;
    let [map, split] =
        ["map", "channels"].map(|end| layout.nodes[&format!("metallic_roughness_{end}")][0]);
    assert!(map + 184.0 < split && split + 184.0 < layout.output.unwrap()[0]);
    assert_eq!(layout.mesh.unwrap(), "../in/model.glb");
}

#[test]
fn other_files_are_kept_and_importing_twice_adds_nothing() {
    let folder = project(&["Oak", "Steel"], "wood");
    let path = |name: &str| folder.path().join("out").join(name);
    fs::create_dir_all(path("textures")).unwrap();
    let mine = ["m-Steel.material.json", "textures/model-wood.png"];
    mine.iter().for_each(|name| fs::write(path(name), "mine").unwrap());

    run(&folder, IMPORT).ok();
    let first = files(folder.path());
    run(&folder, IMPORT).ok();
    assert_eq!((first.len(), &first), (6, &files(folder.path())));
    assert!(mine.iter().all(|name| fs::read(path(name)).unwrap() == b"mine"));
    assert!(fs::read_to_string(path("m.material.json")).unwrap().contains("model-wood-2.png"));

    run(&folder, &format!("{IMPORT} --replace")).ok();
    assert!(mine.iter().all(|name| fs::read(path(name)).unwrap() != b"mine"));
}

#[cfg(unix)]
#[test]
fn linked_folders_neither_take_images_out_nor_break_paths() {
    let folder = project(&["Oak"], "wood");
    let path = |name: &str| folder.path().join(name);
    ["shared", "deep/down"].iter().for_each(|name| fs::create_dir_all(path(name)).unwrap());
    std::os::unix::fs::symlink(path("deep/down"), path("out")).unwrap();
    std::os::unix::fs::symlink(path("shared"), path("out/textures")).unwrap();
    run(&folder, IMPORT).ok();
    assert!(files(&path("shared")).is_empty() && path("out/textures-2/model-wood.png").is_file());
    let mesh = Material::load(&path("out/m.material.json")).unwrap().layout.mesh.unwrap();
    assert!(path("out").join(mesh).is_file());
}

#[test]
fn an_image_beside_the_source_is_pointed_to_or_copied() {
    let folder = project(&[], "unused");
    let mut file = square(json!([{ "occlusionTexture": { "index": 0 } }]));
    (file.json["images"], file.json["textures"]) =
        (json!([{ "uri": "ao.png" }]), json!([{ "source": 0 }]));
    fs::write(folder.path().join("in/model.glb"), file.glb()).unwrap();
    fs::write(folder.path().join("in/ao.png"), png(1, |_, _| [9; 4])).unwrap();
    for (flag, expected) in [("", "../in/ao.png"), (" --copy-images", "textures/ao.png")] {
        run(&folder, &format!("{IMPORT}{flag}")).ok();
        let text = fs::read_to_string(folder.path().join("out/m.material.json")).unwrap();
        let saved: Value = serde_json::from_str(&text).unwrap();
        assert_eq!(saved["parameters"]["Occlusion Map"]["value"], expected);
        assert!(folder.path().join("out").join(expected).is_file());
    }

    file.json["images"][0]["uri"] = "notes.txt".into();
    fs::write(folder.path().join("in/model.glb"), file.glb()).unwrap();
    fs::write(folder.path().join("in/notes.txt"), "not an image").unwrap();
    run(&folder, &format!("{IMPORT} --copy-images")).ok();
    assert_eq!(files(&folder.path().join("out/textures")), ["ao.png"]);
}

#[test]
fn one_material_is_picked_and_wrong_requests_write_nothing() {
    let folder = project(&["Oak", "Steel"], "wood");
    fs::write(folder.path().join("in/torn.gltf"), "{\"asset\":\n[").unwrap();
    for (line, code, words) in [
        ("in/model.glb -o m.json --material Stel", 1, &["model.glb", "`Oak`, `Steel`"][..]),
        ("in/model.glb -o m.json --element a/b", 1, &["only MaterialX"]),
        ("in/none.glb -o m.json", 1, &["none.glb", "no such file"]),
        ("in/torn.gltf -o m.json", 1, &["torn.gltf", "line 2"]),
        ("in/model.fbx -o m.json", 1, &[".mtlx, .gltf and .glb"]),
        ("in/model.glb -o in/model.glb", 2, &["name the material to write"]),
        ("in/model.glb -o in", 2, &["name the material to write"]),
    ] {
        run(&folder, &format!("import {line}")).says(code, words);
    }
    assert_eq!(files(folder.path()), ["in/model.glb", "in/torn.gltf"]);
    for choice in ["Steel", "1"] {
        let printed = run(&folder, &format!("{IMPORT} --json --material {choice}")).json();
        assert_eq!(printed["materials"][0]["name"], "Steel");
        assert_eq!(files(&folder.path().join("out")).len(), 2);
    }
}

#[test]
fn a_material_that_is_asked_for_is_imported_though_another_is_wrong() {
    let folder = TempDir::new().unwrap();
    let gltf = r#"{ "asset": { "version": "2.0" },
        "materials": [{ "name": "bad", "alphaMode": "blend" }, { "name": "good" }] }"#;
    let mtlx = r#"<materialx version="1.39">
        <gltf_pbr name="bad" type="surfaceshader"><input name="ior" type="float" value="x"/></gltf_pbr>
        <gltf_pbr name="good" type="surfaceshader"/></materialx>"#;
    for (name, text) in [("a.gltf", gltf), ("a.mtlx", mtlx)] {
        let (file, mut choice) = (folder.path().join(name), Choice::default());
        fs::write(&file, text).unwrap();
        assert!(import::read(&file, &choice).is_err());
        choice.material = Some("good".to_owned());
        let materials = import::read(&file, &choice).unwrap().materials;
        assert!(matches!(&materials[..], [only] if only.name == "good" && only.index == 1));
    }
}
