//! Panics in the editor, and what the next start makes of them.

use std::panic::{AssertUnwindSafe, catch_unwind};

use egui::{Event, Key};
use graph_core::Material;

use super::rig::{CTRL, FILE, Fixture, NONE, Rig, chain, panic_in_frames, text_of};

/// The copies of unsaved work below the folder `state`.
pub fn autosaves(fixture: &Fixture, state: &str) -> Vec<String> {
    let folders = fixture.path(state).join("recovery").read_dir().into_iter().flatten().flatten();
    let files = folders.filter_map(|folder| folder.path().read_dir().ok()).flatten().flatten();
    files
        .map(|file| file.path())
        .filter(|file| file.extension().is_some_and(|ending| ending == "json"))
        .filter_map(|file| std::fs::read_to_string(file).ok())
        .collect()
}

fn press(key: Key) -> Event {
    Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers: NONE }
}

fn lacks_spare(copies: &[String]) -> bool {
    matches!(copies, [only] if only.contains("boost") && !only.contains("spare"))
}

#[test]
fn a_panic_writes_the_edit_of_its_own_frame_before_anything_unwinds() {
    let mut rig = Rig::open(chain());
    rig.select(&["spare"]);
    panic_in_frames(&rig.harness.ctx);
    // The editor outlives this panic, so nothing that it does on being dropped can help.
    assert!(catch_unwind(AssertUnwindSafe(|| rig.frame([press(Key::Delete)]))).is_err());
    assert!(lacks_spare(&autosaves(&rig.fixture, "state")));

    let mut rig = rig.stop().start();
    rig.click("Recover");
    assert_eq!(Vec::from_iter(rig.material().nodes.keys()), ["boost", "noise"]);
}

#[test]
fn a_panic_on_another_thread_writes_the_work_and_the_editor_goes_on() {
    let mut fixture = Fixture::with(chain());
    fixture.renderer = Some(|| panic!("a fault in a driver"));
    let mut rig = fixture.start();
    assert!(rig.editor().preview().problems()[0].message.contains("a fault in a driver"));
    rig.select(&["spare"]);
    rig.frame([press(Key::Delete)]);
    assert!(std::thread::spawn(|| panic!("a fault in a worker")).join().is_err());
    assert!(lacks_spare(&autosaves(&rig.fixture, "state")));
    rig.key(CTRL, Key::S);
    assert!(!rig.fixture.read(FILE).contains("spare"));
}

#[test]
fn what_crashed_a_start_is_not_opened_again_unasked() {
    // With no file, the editor opens a sample.
    for fixture in [Fixture::with(chain()), Fixture::new()] {
        assert!(catch_unwind(AssertUnwindSafe(|| fixture.launch(panic_in_frames))).is_err());
        let mut rig = fixture.start();
        rig.expect("Weft stopped the last time that it opened");
        rig.key(NONE, Key::Enter);
        assert!(rig.editor().material().is_none());

        let mut rig = rig.stop().start();
        rig.click("Open anyway");
        rig.settle();
        assert!(rig.editor().material().is_some());
        // It has now been shown, so a later crash is not blamed on it.
        let rig = rig.crash(Vec::new()).start();
        assert!(rig.editor().material().is_some() && !rig.shows("Weft stopped"));
    }
}

#[test]
fn a_background_tab_is_blamed_only_for_a_crash_when_it_is_first_activated() {
    let fixture = Fixture::new();
    let files = ["behind", "front"].map(|name| {
        let name = format!("{name}.material.json");
        fixture.write(&name, text_of(chain()));
        fixture.path(&name)
    });
    let mut rig = fixture.start();
    rig.drop_files(&files, rig.canvas_center("Canvas"));
    let rig = rig.stop().start().crash(Vec::new()).start();
    assert!(rig.shows("Tab behind") && !rig.shows("Weft stopped"));

    let (key, modifiers) = (Key::PageUp, CTRL);
    let turn = Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
    let mut rig = rig.crash(vec![turn]).start();
    rig.expect("Weft stopped the last time that it opened behind");
    rig.click("Leave it closed");
    assert!(rig.shows("Tab front") && !rig.shows("Tab behind") && !rig.shows("Weft stopped"));
}

/// An editor after one that crashed while it recovered the deletion of `spare`.
fn after_a_fatal_recovery() -> Rig {
    let mut rig = Rig::open(chain());
    rig.select(&["spare"]);
    let rig = rig.crash(vec![press(Key::Delete)]).start();
    rig.expect("Recover unsaved work?");
    let rig = rig.crash(vec![press(Key::Enter)]).start();
    rig.expect("Weft stopped the last time that it opened the unsaved work on test");
    assert!(rig.material().nodes.contains_key("spare"));
    rig
}

#[test]
fn work_whose_recovery_crashed_is_kept_and_can_be_tried_again() {
    let mut rig = after_a_fatal_recovery();
    rig.click("Not now");
    let mut rig = rig.stop().start();
    rig.click("Try again");
    assert!(!rig.material().nodes.contains_key("spare"));
}

#[test]
fn work_whose_recovery_crashed_can_be_saved_without_being_opened() {
    let mut rig = after_a_fatal_recovery();
    rig.fixture.write("recovered-test.material.json", "an earlier one");
    rig.key(NONE, Key::Enter);
    let saved = Material::load(&rig.fixture.path("recovered-2-test.material.json")).unwrap();
    assert_eq!(Vec::from_iter(saved.nodes.keys()), ["boost", "noise"]);
    assert_eq!(rig.fixture.read("recovered-test.material.json"), "an earlier one");
    let rig = rig.stop().start();
    assert!(!rig.shows("Weft stopped") && !rig.shows("Recover"));
}

#[test]
fn a_copy_that_could_not_be_written_is_tried_again_at_the_end() {
    let fixture = Fixture::with(chain());
    fixture.write("state/recovery", "a file in the way");
    let mut rig = fixture.start();
    rig.select(&["spare"]);
    rig.key(NONE, Key::Delete);
    rig.wait_until("the notice", |rig| rig.shows("Autosave cannot write"));
    std::fs::remove_file(rig.fixture.path("state/recovery")).unwrap();
    assert!(lacks_spare(&autosaves(&rig.stop(), "state")));
}

#[test]
fn a_save_that_fails_says_why_and_keeps_both_versions() {
    let mut rig = Rig::open(chain());
    let before = rig.fixture.read(FILE);
    let mut permissions = rig.fixture.path(FILE).metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(rig.fixture.path(FILE), permissions).unwrap();
    rig.select(&["spare"]);
    rig.key(NONE, Key::Delete);
    rig.key(CTRL, Key::S);
    rig.expect("the file is read-only");
    rig.expect("Tab test, unsaved");
    assert_eq!(rig.fixture.read(FILE), before);
}
