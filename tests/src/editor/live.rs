//! The editor with its preview: what compiles, what does not, and what reloads.

use egui::PointerButton::Primary;
use egui::{Key, ViewportId, vec2};
use graph_core::{Inspect, Wire};
use serde_json::{Value, json};

use super::rig::{CTRL_SHIFT, Fixture, NONE, Rig, chain};

/// An unlit material, whose shader a software driver compiles quickly.
fn unlit() -> Value {
    let mut material = chain();
    material["settings"] = json!({ "shading": "unlit" });
    material["outputs"] = json!({ "base_color": { "from": "boost" } });
    material
}

/// The counts of compiles, of pictures drawn and of analyses.
fn counts(rig: &Rig) -> (u64, u64, u64) {
    let counters = rig.editor().preview().counters();
    (counters.compiles, counters.frames, rig.editor().analyses())
}

#[test]
fn only_a_new_structure_compiles_and_an_idle_editor_does_not_repaint() {
    let mut rig = Fixture::with(unlit()).with_gpu().start();
    let (compiles, frames, analyses) = counts(&rig);
    assert_eq!((compiles, analyses), (1, 1));

    // One field has a value in the file, and the other only its default.
    for (field, drags) in [("boost.b", 0), ("noise.scale", 1)] {
        let from = rig.canvas_center(field);
        rig.drag_without_release(from, from + vec2(40.0, 0.0), Primary);
        rig.wait_until("a picture during the drag", |rig| !rig.editor().preview().is_busy());
        assert_eq!(rig.editor().analyses(), analyses + drags, "nothing is analysed during a drag");
        rig.release(Primary);
        rig.settle();
    }
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 2.4);
    assert!(counts(&rig).0 == compiles && counts(&rig).1 >= frames + 2);
    rig.undo();
    rig.undo();
    assert!(!rig.shows("unsaved"), "each drag is one step");

    rig.settle();
    let before = counts(&rig);
    rig.drag_by(rig.header("noise"), vec2(0.0, 70.0));
    rig.settle();
    assert_eq!(counts(&rig), before, "a move compiles, draws and analyses nothing");

    rig.connect("noise.out", "material.base_color");
    rig.settle();
    assert_eq!(counts(&rig).0, compiles + 1);
    let hits = rig.editor().preview().counters().cache_hits;
    rig.undo();
    rig.settle();
    assert_eq!(
        (counts(&rig).0, rig.editor().preview().counters().cache_hits),
        (compiles + 1, hits + 1)
    );

    rig.move_to(rig.at(300.0, 250.0));
    rig.wait_a_second();
    rig.wait_a_second();
    assert_eq!(
        rig.harness.output().viewport_output[&ViewportId::ROOT].repaint_delay,
        std::time::Duration::MAX
    );
}

#[test]
fn a_new_fragment_works_reloads_and_keeps_the_picture_when_broken() {
    let mut rig = Fixture::with(unlit()).with_gpu().start();
    rig.key(CTRL_SHIFT, Key::N);
    rig.frame([]);
    rig.enter("Candy stripes");
    rig.connect("candy_stripes.out", "material.base_color");
    rig.settle();
    rig.expect("candy_stripes rate: pixel");
    let (file, compiles) = ("fragments/candy_stripes.wgsl", counts(&rig).0);
    let template = rig.fixture.read(file);

    rig.fixture.write(file, template.replace("color * wave", "color"));
    rig.wait_until("the reload", |rig| rig.shows("candy_stripes rate: constant"));
    rig.settle();
    assert_eq!(counts(&rig).0, compiles + 1);

    let (before, frames) = (rig.material().clone(), counts(&rig).1);
    rig.fixture.write(file, template.replace("color * wave", "color *"));
    rig.wait_until("the error", |rig| rig.shows("candy_stripes error:"));
    rig.settle();
    assert!(rig.editor().preview().picture().is_some() && counts(&rig).1 == frames);
    assert_eq!(*rig.material(), before);
    rig.fixture.write(file, template);
    rig.wait_until("the mended node", |rig| {
        rig.shows("candy_stripes rate: pixel") && !rig.shows("candy_stripes error:")
    });
}

#[test]
fn an_image_that_appears_on_disk_clears_its_warning_and_is_drawn() {
    let mut material = unlit();
    material["nodes"]["noise"] =
        json!({ "type": "texture.sample", "inputs": { "texture": { "texture": "late.png" } } });
    let mut rig = Fixture::with(material).with_gpu().start();
    rig.expect("noise warning:");
    let (compiles, frames, _) = counts(&rig);
    rig.fixture.image("late.png", [255, 0, 0]);
    rig.wait_until("the image", |rig| !rig.shows("noise warning:") && counts(rig).1 > frames);
    assert_eq!(counts(&rig).0, compiles);
}

#[test]
fn thumbnails_are_made_in_view_only_and_a_fault_spoils_only_what_follows() {
    let mut material = unlit();
    material["nodes"]["boost"]["inputs"]["b"] = json!({ "parameter": "Gone" });
    material["nodes"]["spare"]["inputs"] = json!({ "x": { "from": "boost" } });
    material["nodes"]["far"] = json!({ "type": "pattern.checker" });
    material["layout"] = json!({
        "nodes": { "noise": [0, 0], "boost": [230, 0], "spare": [460, 0], "far": [0, 3000] },
        "output": [460, 2000], "thumbnails": ["far"]
    });
    let mut rig = Fixture::with(material).with_gpu().start();
    rig.select(&["noise", "boost", "spare"]);
    rig.key(NONE, Key::T);
    rig.key(NONE, Key::F);
    rig.wait_a_second();
    rig.settle();
    for state in ["noise thumbnail: ready", "boost thumbnail: broken", "spare thumbnail: broken"] {
        rig.expect(state);
    }
    assert_eq!(rig.editor().preview().counters().thumbnails, 1);

    rig.select(&["noise"]);
    rig.key(NONE, Key::V);
    rig.settle();
    assert_eq!(rig.editor().preview().alone(), Some(&Inspect::Node(Wire::parse("noise"))));
    assert!(rig.editor().preview().picture().is_some());
    rig.key(NONE, Key::V);
    assert_eq!(rig.editor().preview().alone(), None);
}

#[test]
fn the_start_screen_shows_samples_and_opens_them() {
    let mut rig = Fixture::with(unlit()).with_gpu().start();
    let sample = weft::samples::all()[0];
    let card = format!("Sample {}", sample.title());
    rig.click("Start screen");
    rig.wait_until("a thumbnail", |rig| rig.shows(", thumbnail ready"));
    rig.click(&card);
    assert_eq!(rig.material().nodes, sample.material().unwrap().nodes);
}
