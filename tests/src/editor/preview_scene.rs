//! The preview's mesh and environment: kept with a material, and from one run to the next.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Key;
use serde_json::json;

use super::rig::{CTRL, CTRL_SHIFT, FILE, Fixture, NONE, Rig, chain};

const KEEP: &str = "Keep this mesh with the material";

fn mesh(rig: &Rig) -> PathBuf {
    rig.editor().preview().mesh()
}

fn choose_mesh(rig: &mut Rig, row: &str) {
    rig.click("Mesh");
    rig.click(row);
    rig.frame([]);
}

/// Shows the material on a mesh from a file, and gives its path.
fn drop_chair(rig: &mut Rig) -> PathBuf {
    rig.fixture.write("models/chair.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let chair = rig.fixture.path("models/chair.obj");
    rig.drop_files(std::slice::from_ref(&chair), rig.canvas_center("Canvas"));
    chair
}

#[test]
fn a_mesh_is_kept_with_the_material_as_a_step_that_can_be_undone() {
    let mut rig = Rig::open(chain());
    choose_mesh(&mut rig, "Torus");
    assert!(!rig.shows("unsaved"));
    choose_mesh(&mut rig, KEEP);
    assert_eq!(rig.json("/layout/mesh"), "torus");

    let chair = drop_chair(&mut rig);
    assert_eq!(rig.json("/layout/mesh"), "torus");
    choose_mesh(&mut rig, KEEP);
    assert_eq!(rig.json("/layout/mesh"), "models/chair.obj");
    rig.undo();
    assert_eq!((rig.json("/layout/mesh"), mesh(&rig)), (json!("torus"), "torus".into()));
    rig.key(CTRL_SHIFT, Key::Z);
    rig.key(CTRL, Key::S);

    rig.key(CTRL, Key::N);
    assert_eq!(mesh(&rig), Path::new("torus"), "other materials have their own choice");
    let mut rig = rig.stop().start();
    assert_eq!(mesh(&rig), chair);
    choose_mesh(&mut rig, KEEP);
    assert_eq!((rig.json("/layout/mesh"), mesh(&rig)), (json!(null), chair));
}

#[test]
fn a_kept_mesh_is_still_found_by_an_undo_after_the_material_has_moved() {
    let mut rig = Rig::open(chain());
    drop_chair(&mut rig);
    choose_mesh(&mut rig, KEEP);
    choose_mesh(&mut rig, KEEP);
    rig.fixture.write("deeper/note.txt", "");
    rig.key(CTRL_SHIFT, Key::S);
    rig.choose("deeper/moved.material.json");
    rig.undo();
    assert_eq!(rig.json("/layout/mesh"), "../models/chair.obj");
}

#[test]
fn a_start_that_asks_a_question_still_has_the_preview_s_choices() {
    let mut rig = Rig::open(chain());
    let chair = drop_chair(&mut rig);
    rig.select(&["spare"]);
    rig.key(NONE, Key::Delete);
    let rig = rig.stop().start();
    rig.expect("Recover unsaved work?");
    assert_eq!(mesh(&rig), chair);
}

#[test]
fn a_mesh_that_was_loading_at_a_crash_is_left_out_and_one_that_had_been_shown_is_not() {
    let unlit = json!({ "settings": { "shading": "unlit" } });
    let mut rig = Fixture::with(unlit).with_gpu().start();
    let chair = drop_chair(&mut rig);
    rig.click("Environment");
    rig.click("Night");
    let rig = rig.stop().start().crash(Vec::new()).start();
    assert_eq!(mesh(&rig), chair);

    // The file cannot be opened, so no document has a crash marker.
    let fixture = rig.stop();
    fixture.write(FILE, "damaged");
    let panic_at_once = |ctx: &egui::Context| {
        ctx.on_begin_pass("fault", Arc::new(|_| panic!("a fault that the test has planted")))
    };
    assert!(catch_unwind(AssertUnwindSafe(|| fixture.launch(panic_at_once))).is_err());
    // The settings name the mesh until they are stored, so a second crash must not bring it back.
    let rig = fixture.start().crash(Vec::new()).start();
    rig.expect("starts without chair.obj");
    assert_eq!(mesh(&rig), Path::new("plane"));
    assert_eq!(rig.editor().preview().environment(), Path::new("night"));
    assert!(!rig.stop().start().shows("starts without"));
}
