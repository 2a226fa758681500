//! From afar, green stripes on clear black stay green, and cover three eighths.

use std::process::Command;

use glam::Vec4;
use serde_json::{Value as Json, json};
use weft::picture::Picture;

use super::{leaf, stripes};
use crate::binary;
use crate::folder::Folder;
use crate::support::shot::material;

struct Project(Folder);

impl Project {
    fn new(body: Json, file: &str, image: &Picture) -> Self {
        let folder = Folder::new();
        material(body).save(&folder.path("m.material.json")).unwrap();
        image.write(&folder.path(file)).unwrap();
        Self(folder)
    }

    fn run(&self, line: &str) {
        binary::run(self.0.root(), &Vec::from_iter(line.split(' '))).ok();
    }

    fn picture(&self, name: &str) -> Picture {
        Picture::read(&self.0.path(name)).unwrap()
    }

    fn rendered(&self) -> Vec4 {
        let view = "--mesh plane --orbit 0,0 --background transparent --no-msaa --size 64";
        self.run(&format!("render m.material.json {view} -o seen.exr"));
        middle(&self.picture("seen.exr"))
    }
}

/// The mean of the middle half of a picture.
fn middle(picture: &Picture) -> Vec4 {
    let side = picture.width() / 2;
    let pixel = |index| Vec4::from(picture.pixel(side / 2 + index % side, side / 2 + index / side));
    (0..side * side).map(pixel).sum::<Vec4>() / (side * side) as f32
}

#[track_caller]
fn assert_stripes(seen: Vec4, what: &str) {
    assert!((seen.w - 0.375).abs() < 0.07 && seen.y / seen.w > 0.99, "{what}: {seen}");
}

#[test]
fn a_render_keeps_color_and_coverage_at_any_size_and_depth() {
    for (blend, file, [width, height], bits) in [
        ("blend", "a.png", [256, 256], 8),
        ("mask", "a.png", [512, 128], 8),
        ("mask", "a.png", [601, 77], 16),
        ("mask", "a.exr", [203, 333], 32),
    ] {
        let project = Project::new(leaf(blend, file, "w"), file, &stripes(width, height, bits));
        assert_stripes(project.rendered(), &format!("{blend} {width} {bits}"));
    }
}

#[test]
fn coverage_lasts_when_a_tile_is_smaller_than_a_pixel() {
    let mut body = leaf("mask", "a.png", "y");
    // Each pixel is 2.62 by 2.41 tiles, so that the pixels fall evenly over the tile.
    body["nodes"]["far"] = json!({ "type": "uv.tile", "inputs": { "tiling": [102.2, 94.2] } });
    body["nodes"]["leaf"]["inputs"]["uv"] = json!({ "from": "far" });
    body["outputs"]["base_color"] = json!([0, 1, 0]);
    assert_stripes(Project::new(body, "a.png", &stripes(64, 64, 8)).rendered(), "tiled");
}

#[test]
fn data_in_alpha_is_averaged_and_copied_as_it_is() {
    let project = Project::new(leaf("opaque", "a.png", "w"), "a.png", &stripes(64, 64, 8));
    project.run("bake m.material.json --from leaf --size 4 -o far.exr");
    assert!(
        middle(&project.picture("far.exr")).abs_diff_eq(Vec4::new(0.0, 0.375, 0.0, 0.375), 1e-3)
    );
    project.run("export m.material.json --target wgsl -o out");
    let [source, copy] =
        ["a.png", "out/textures/a.png"].map(|it| std::fs::read(project.0.path(it)));
    assert_eq!(source.unwrap(), copy.unwrap());
    assert!(!project.0.read("out/manifest.json").contains("cutout"));
}

/// Asserts that every texel is green, and that alpha is that of the stripes.
#[track_caller]
fn assert_filled(picture: &Picture) {
    for (x, y) in (0..64 * 64).map(|index| (index % 64, index / 64)) {
        assert_eq!(picture.pixel(x, y), [0.0, 1.0, 0.0, f32::from(x % 8 < 3)], "at {x}, {y}");
    }
}

#[test]
fn exported_built_and_baked_images_have_no_dark_texels() {
    let project = Project::new(leaf("mask", "a.png", "w"), "a.png", &stripes(64, 64, 8));
    project.run("export m.material.json --target wgsl -o out");
    project.run("build . --target wgsl -o built --cache cache");
    for folder in ["out", "built/wgsl/m.material/forward"] {
        let manifest = project.0.read(&format!("{folder}/manifest.json"));
        let texture = &serde_json::from_str::<Json>(&manifest).unwrap()["textures"][0];
        assert_eq!(texture["alpha"], "opacity");
        assert_eq!(texture["cutout"], json!({ "channel": 3, "cutoff": 0.5 }));
        assert_filled(&project.picture(&format!("{folder}/{}", texture["file"].as_str().unwrap())));
    }
    assert_eq!(project.picture("a.png"), stripes(64, 64, 8));

    // Here the graph itself makes the clear texels black.
    let mut body = leaf("blend", "a.png", "w");
    body["nodes"]["dark"] =
        json!({ "type": "color.premultiply", "inputs": { "color": { "from": "leaf" } } });
    body["outputs"]["base_color"] = json!({ "from": "dark" });
    let project = Project::new(body, "a.png", &stripes(64, 64, 8));
    project.run("bake m.material.json --size 64 -o m.glb");
    project.run("import m.glb -o back/m.material.json");
    let image = std::fs::read_dir(project.0.path("back/textures")).unwrap().next().unwrap();
    assert_filled(&Picture::read(&image.unwrap().path()).unwrap());
}

#[test]
fn the_example_engines_follow_the_manifest() {
    let project = Project::new(leaf("mask", "a.png", "w"), "a.png", &stripes(512, 512, 8));
    for (target, engine) in [("wgsl", "draw-wgpu"), ("glsl330", "draw-opengl")] {
        project.run(&format!("export m.material.json --target {target} -o out"));
        let mut command = Command::new(binary::path().with_file_name(engine));
        command.args(["out/manifest.json", "seen.exr", "--size", "64"]).env_remove("DISPLAY");
        binary::Run::of(command.current_dir(project.0.root())).ok();
        assert_stripes(middle(&project.picture("seen.exr")), engine);
    }
}
