//! Textures, meshes and environments from files, and pictures to files.

use std::path::Path;

use egui::pos2;
use graph_core::Severity;
use serde_json::json;
use weft::editor::preview::FileRequest;
use weft::picture::{Picture, Pixels};

use super::rig::{BLUE, GREEN, RED, Rig, chain, literal, middle, shows, unlit};

/// Pictures of different widths, so that files differ in size even where times are coarse.
fn write_solid(path: &Path, width: u32, [r, g, b]: [f32; 3]) {
    let pixels = [r, g, b, 1.0].repeat(width as usize * width as usize / 2);
    Picture::new(width, width / 2, Pixels::F32(pixels)).unwrap().write(path).unwrap();
}

#[test]
fn a_texture_follows_its_file_and_survives_its_damage() {
    let mut body = unlit(
        json!({"shown": {"type": "texture.sample", "inputs": {"texture": {"parameter": "Map"}}}}),
    );
    body["parameters"] =
        json!({"Map": {"type": "texture", "value": "map.png", "fallback": [0, 0, 1, 1]}});
    let mut rig = Rig::new(body);
    rig.assert_shows(BLUE);
    assert!(rig.says("map.png: is missing. Showing its fallback color"));
    let (path, compiles) = (rig.folder.path().join("map.png"), rig.counters().compiles);

    write_solid(&path, 2, RED);
    rig.until(|rig| shows(middle(&rig.picture()), RED));
    rig.settle();
    assert!(!rig.says("map.png"));

    std::fs::write(&path, b"\x89PNG\r\n\x1a\n half saved").unwrap();
    rig.until(|rig| rig.says("map.png: is damaged"));
    rig.assert_shows(RED);
    assert_eq!(rig.preview().problems()[0].severity, Severity::Warning);

    write_solid(&path, 64, GREEN);
    rig.until(|rig| shows(middle(&rig.picture()), GREEN));
    assert_eq!((rig.preview().problems(), rig.counters().compiles), (Vec::new(), compiles));
}

#[test]
fn a_dropped_mesh_is_framed_and_reloads_under_the_same_camera() {
    let mut rig = Rig::new(chain());
    let path = rig.folder.path().join("Far Away.OBJ");
    let square =
        |low: u32| format!("v {low} 0 0\nv 900 0 0\nv 900 100 0\nv {low} 100 0\nf 1 2 3 4");
    std::fs::write(&path, square(800)).unwrap();
    assert!(rig.preview().offer_file(&path, None));
    rig.harness.run_steps(1);
    rig.assert_shows(RED);
    let camera = rig.preview().settings().camera;
    assert_eq!(camera.target, glam::vec3(850.0, 50.0, 0.0));
    assert!(rig.says("Far Away.OBJ: has no UVs"));
    rig.click(&["Dismiss"]);
    assert!(!rig.says("has no UVs"));

    std::fs::write(&path, square(880) + "\n").unwrap();
    rig.until(|rig| !shows(middle(&rig.picture()), RED));
    assert_eq!(rig.preview().settings().camera, camera);

    rig.click(&["Mesh", "Sphere"]);
    rig.settle();
    rig.click(&["Mesh", "Far Away.OBJ"]);
    rig.settle();
    assert_eq!(rig.preview().settings().camera.target.x, 890.0);
    // A program would keep the mesh that it was made for in memory.
    assert_eq!(rig.preview().kept().programs, 1);
}

#[test]
fn a_mesh_that_cannot_be_read_leaves_the_old_one() {
    let mut rig = Rig::new(chain());
    rig.click(&["Mesh", "Open mesh…"]);
    assert_eq!(rig.window().request, Some(FileRequest::OpenMesh));
    let (path, before) = (rig.folder.path().join("bad.obj"), rig.picture());
    std::fs::write(&path, "v 0 0 0\nv 1,5 0 0").unwrap();
    rig.preview().open_mesh(path);
    rig.settle();
    assert!(rig.says("bad.obj: line 2: `1,5` has a comma"));
    assert_eq!(rig.picture(), before);
    rig.click(&["Dismiss"]);
    rig.settle();
    assert_eq!(rig.preview().problems(), []);
}

#[test]
fn a_panorama_dropped_on_the_picture_becomes_the_environment() {
    let mut rig = Rig::new(chain());
    let path = rig.folder.path().join("room.exr");
    write_solid(&path, 16, [0.0, 0.25, 0.5]);
    assert!(!rig.preview().offer_file(&path, Some(pos2(20.0, 20.0))), "elsewhere it is a texture");
    let on_picture = Some(rig.center_of("Preview picture"));
    assert!(!rig.preview().offer_file(Path::new("map.png"), on_picture));
    assert!(rig.preview().offer_file(&path, on_picture));
    rig.settle();
    assert!(shows(rig.picture()[(3, 3)], [0.0, 0.25, 0.5]), "{:?}", rig.picture()[(3, 3)]);
    assert_eq!(rig.preview().settings().sun, None);
}

/// A pipe keeps the load waiting for as long as the test likes.
#[cfg(unix)]
#[test]
fn edits_still_show_while_a_file_loads() {
    let mut rig = Rig::new(chain());
    let path = rig.folder.path().join("slow.obj");
    assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
    rig.preview().open_mesh(&path);
    rig.until(|rig| rig.says("Loading slow.obj"));
    rig.set("paint", "color", literal(&GREEN));
    rig.until(|rig| shows(middle(&rig.picture()), GREEN));
    assert!(rig.says("Loading slow.obj"));

    std::fs::write(&path, "v 4 0 0\nv 6 0 0\nv 5 2 0\nf 1 2 3").unwrap();
    rig.until(|rig| rig.preview().settings().camera.target.x == 5.0);
}

#[test]
fn a_saved_picture_is_of_the_newest_material() {
    let mut rig = Rig::new(chain());
    rig.click(&["Camera", "Picture size", "512 pixels", "Camera", "Save picture…"]);
    assert_eq!(rig.window().request, Some(FileRequest::SavePicture));
    rig.set("shown", "by", literal(&[4.0]));
    rig.set_kind("paint", "probe.swap");
    for (name, blue) in [("shot.png", 1.0), ("shot.exr", 4.0)] {
        let path = rig.folder.path().join(name);
        rig.preview().save_picture(&path);
        rig.until(|rig| rig.says(&format!("{name}: saved")));
        let saved = Picture::read(&path).unwrap();
        // The panel's picture is 300 by 160.
        assert_eq!((saved.width(), saved.height()), (512, 273));
        assert_eq!(saved.pixel(256, 136), [0.0, 0.0, blue, 1.0]);
    }
    let blocked = rig.folder.path().join("shot.png/inside.png");
    rig.preview().save_picture(blocked);
    rig.until(|rig| rig.says("inside.png: cannot be written"));
}
