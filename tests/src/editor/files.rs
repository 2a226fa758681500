//! Tabs, saving, and never losing work.

use std::path::Path;

use egui::{Event, Key, ViewportCommand, ViewportEvent, ViewportId, vec2};
use serde_json::json;

use super::rig::{CTRL, CTRL_SHIFT, FILE, Fixture, NONE, Rig, chain, text_of};

fn edit(rig: &mut Rig, value: &str) {
    rig.click_on_canvas("boost.b");
    rig.enter(value);
}

fn sent(rig: &Rig, command: ViewportCommand) -> bool {
    rig.harness.output().viewport_output[&ViewportId::ROOT].commands.contains(&command)
}

#[test]
fn each_tab_has_its_own_history_and_dirty_mark() {
    let mut rig = Rig::open(chain());
    edit(&mut rig, "3");
    rig.expect("Tab test, unsaved");
    rig.key(CTRL, Key::N);
    rig.undo();
    rig.click("Tab test");
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 3);
    rig.undo();
    assert!(!rig.shows("unsaved"));
    rig.key(CTRL_SHIFT, Key::Z);
    rig.expect("Tab test, unsaved");

    // Save takes a value that is still being typed.
    rig.click_on_canvas("boost.b");
    rig.type_text("4");
    rig.key(CTRL, Key::S);
    assert!(!rig.shows("unsaved"));
    assert!(rig.fixture.read(FILE).contains("\"b\": 4"));
    rig.key(CTRL, Key::Tab);
    assert!(rig.material().nodes.is_empty());
}

#[test]
fn closing_a_tab_or_the_window_asks_first() {
    let mut rig = Rig::open(chain());
    edit(&mut rig, "3");
    rig.key(CTRL, Key::W);
    rig.click("Cancel");
    rig.harness
        .input_mut()
        .viewports
        .entry(ViewportId::ROOT)
        .or_default()
        .events
        .push(ViewportEvent::Close);
    rig.frame([]);
    assert!(sent(&rig, ViewportCommand::CancelClose));
    rig.frame([]);
    rig.expect("Save your changes?");
    rig.frame([Event::Key {
        key: Key::Enter,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: NONE,
    }]);
    assert!(sent(&rig, ViewportCommand::Close));
    assert!(rig.fixture.read(FILE).contains("\"b\": 3"));

    let mut rig = rig.stop().start();
    edit(&mut rig, "5");
    rig.click("Close test");
    rig.click("Don't save");
    assert!(rig.editor().material().is_none() && rig.fixture.read(FILE).contains("\"b\": 3"));
    rig.click("Recent test");
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 3);
    assert!(!rig.stop().start().shows("Recover"));
}

#[test]
fn a_material_without_a_file_is_named_on_its_way_out() {
    let mut rig = Rig::open(chain());
    rig.key(CTRL, Key::N);
    rig.add("checker", rig.canvas_center("Canvas"));
    rig.key(CTRL, Key::S);
    rig.click("Cancel");
    rig.key(CTRL, Key::W);
    rig.click("Save");
    rig.choose("kept");
    assert!(rig.fixture.read("kept.material.json").contains("pattern.checker"));
    assert!(!rig.shows("Tab kept"));
}

#[test]
fn unsaved_work_is_offered_until_it_is_recovered_or_discarded() {
    let mut rig = Rig::open(chain());
    edit(&mut rig, "3");
    let mut rig = rig.stop().start();
    rig.click("Not now");
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 2);
    let mut rig = rig.stop().start();
    rig.click("Recover");
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 3);
    rig.expect("Tab test, unsaved");
    assert!(!rig.shows("changed on disk"));

    let fixture = rig.stop();
    let later = std::time::SystemTime::now() + std::time::Duration::from_secs(60);
    std::fs::File::options()
        .write(true)
        .open(fixture.path(FILE))
        .unwrap()
        .set_modified(later)
        .unwrap();
    let mut rig = fixture.start();
    rig.click("Recover");
    rig.expect("changed on disk");
    let mut rig = rig.stop().start();
    rig.click("Discard");
    assert!(!rig.stop().start().shows("Recover"));
}

#[test]
fn a_change_on_disk_is_noticed_and_neither_version_is_lost_unasked() {
    let mut rig = Rig::open(chain());
    edit(&mut rig, "3");
    let mut theirs = chain();
    theirs["nodes"]["boost"]["inputs"]["b"] = 77.into();
    rig.fixture.write(FILE, text_of(theirs));
    rig.wait_until("the notice", |rig| rig.shows("The file has changed on disk"));
    rig.key(CTRL, Key::S);
    rig.expect("Overwrite the newer file?");
    rig.click("Cancel");
    rig.click("Reload");
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 77);
    assert!(!rig.shows("unsaved") && !rig.shows("changed on disk"));
    rig.undo();
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 3);
}

#[test]
fn save_as_keeps_images_fragments_and_undo_right() {
    let fixture = Fixture::with(json!({ "nodes": {
        "map": { "type": "texture.sample", "inputs": { "texture": { "texture": "maps/old.png" } } },
        "own": { "type": "test.own" }
    }}));
    fixture.write("fragments/own.wgsl", "/// @node test.own\nfn own() -> f32 { return 1.0; }");
    fixture.image("maps/old.png", [1, 1, 1]);
    let mut rig = fixture.start();
    rig.drop_files(&[rig.fixture.image("maps/new.png", [2, 2, 2])], rig.header("map"));
    rig.key(CTRL_SHIFT, Key::S);
    rig.choose("deep/er/copy");
    rig.settle();
    assert!(rig.fixture.read("deep/er/copy.material.json").contains("\"../../maps/new.png\""));
    assert!(!rig.shows("own error") && !rig.shows("map warning"));
    rig.undo();
    assert_eq!(rig.json("/nodes/map/inputs/texture/texture"), "../../maps/old.png");
}

#[test]
fn a_save_that_fails_or_would_replace_a_file_says_so() {
    let mut rig = Rig::open(chain());
    edit(&mut rig, "3");
    rig.fixture.write("other.material.json", "theirs");
    rig.key(CTRL_SHIFT, Key::S);
    rig.choose("other");
    rig.expect("exists already");
    rig.choose("other.material.json/below");
    rig.frame([]);
    rig.expect("Cannot save");
    rig.expect("Tab test, unsaved");
    assert_eq!(rig.fixture.read("other.material.json"), "theirs");
}

#[test]
fn broken_json_names_its_line_and_is_left_alone() {
    let fixture = Fixture::new();
    fixture.write(FILE, "{\n\"format\": oops }");
    let mut rig = fixture.start();
    rig.expect("Line 2");
    rig.click("Close");
    rig.expect("Samples");
    assert_eq!(rig.fixture.read(FILE), "{\n\"format\": oops }");
}

#[test]
fn a_placeholder_keeps_its_values_and_wires_through_copy_and_save() {
    let mut material = chain();
    let lost = json!({ "type": "studio.lost", "inputs": { "grain": [1, 2], "x": { "from": "noise" } }, "vendor": 1 });
    material["nodes"]["spare"] = lost.clone();
    material["nodes"]["boost"]["inputs"]["c"] = json!({ "from": "spare.rgb" });
    let mut rig = Rig::open(material);
    for name in ["spare error:", "spare.grain input", "spare.rgb output", "boost.c input"] {
        rig.expect(name);
    }
    rig.drag_by(rig.header("spare"), vec2(30.0, -40.0));
    rig.frame([Event::Copy]);
    assert!(rig.copied.contains("grain") && rig.copied.contains("vendor"));
    rig.key(CTRL, Key::S);
    let saved: serde_json::Value = serde_json::from_str(&rig.fixture.read(FILE)).unwrap();
    assert_eq!(saved["layout"]["nodes"]["spare"], json!([30, 180]));
    assert_eq!(saved["nodes"]["spare"], lost);
    assert_eq!(saved["nodes"]["boost"]["inputs"]["c"]["from"], "spare.rgb");
}

#[test]
fn docks_and_the_theme_are_remembered() {
    let mut rig = Rig::open(chain());
    let before = rig.rect("Preview panel");
    rig.drag_by(before.left_center() + vec2(-1.5, 100.0), vec2(-120.0, 0.0));
    let moved = rig.rect("Preview panel");
    assert!(moved.left() < before.left() - 60.0);
    rig.key(CTRL_SHIFT, Key::T);
    let mut rig = rig.stop().start();
    assert_eq!(rig.rect("Preview panel"), moved);
    rig.key(CTRL, Key::Space);
    assert!(!rig.shows("Library panel"));
    assert_eq!(rig.harness.ctx.theme(), egui::Theme::Light);
}

#[test]
fn a_saved_name_always_has_the_whole_ending() {
    let mut rig = Rig::open(chain());
    for (typed, written) in [
        ("oak.json", "oak.material.json"),
        ("elm.material", "elm.material.json"),
        ("ash v1.2", "ash v1.2.material.json"),
        ("Yew.Material.JSON", "Yew.Material.JSON"),
    ] {
        rig.key(CTRL_SHIFT, Key::S);
        rig.choose(typed);
        assert!(rig.fixture.path(written).is_file(), "{typed}");
    }
}

#[test]
fn the_next_start_has_the_same_tabs_and_a_cancelled_quit_drops_nothing() {
    let fixture = Fixture::new();
    let files = ["a", "b", "gone"].map(|name| {
        let name = format!("{name}.material.json");
        fixture.write(&name, text_of(chain()));
        fixture.path(&name)
    });
    let mut rig = fixture.start();
    rig.drop_files(&files, rig.canvas_center("Canvas"));
    for tab in ["Tab b", "Tab a"] {
        rig.click(tab);
        edit(&mut rig, "3");
    }
    rig.key(CTRL, Key::Q);
    rig.click("Don't save");
    rig.click("Cancel");
    rig.expect("Tab a, unsaved");

    rig.key(CTRL, Key::Q);
    rig.click("Save");
    rig.click("Don't save");
    rig.click("Tab a");
    std::fs::remove_file(&files[2]).unwrap();
    let mut rig = rig.stop().start();
    let tabs = rig.labels().into_iter().filter(|label| label.starts_with("Tab "));
    assert_eq!(Vec::from_iter(tabs), ["Tab a", "Tab b"]);
    assert!(!rig.shows("Recover") && !rig.shows("Cannot open"));
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 3);
    rig.click("Tab b");
    assert_eq!(rig.json("/nodes/boost/inputs/b"), 2);
}

#[test]
fn the_preview_s_choices_are_remembered_but_not_a_material_s_own_mesh() {
    let mut rig = Rig::open(chain());
    for name in ["Mesh", "Torus", "Environment", "Night", "Rendering", "Ground", "Rendering"] {
        rig.click(name);
    }
    rig.fixture.write("own.material.json", text_of(json!({ "layout": { "mesh": "cube" } })));
    rig.drop_files(&[rig.fixture.path("own.material.json")], rig.canvas_center("Canvas"));
    assert_eq!(rig.editor().preview().mesh(), Path::new("cube"));
    let rig = rig.stop().start();
    let preview = rig.editor().preview();
    assert_eq!([preview.mesh(), preview.environment()], ["torus", "night"].map(Path::new));
    assert!(preview.settings().ground);
}

#[test]
fn an_open_menu_follows_the_pointer_along_the_bar() {
    let mut rig = Rig::open(chain());
    rig.move_to(rig.rect("Edit").center());
    rig.frame([]);
    assert!(!rig.shows("Select all"));
    rig.click("File");
    rig.move_to(rig.rect("Edit").center());
    rig.wait_a_second();
    assert!(rig.shows("Select all") && !rig.shows("Save as…"));
}
