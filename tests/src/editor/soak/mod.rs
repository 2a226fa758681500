//! Seeded random work in the editor, with its preview. `WEFT_EFFORT` multiplies the number of
//! actions, and `WEFT_SEED` chooses others.
//!
//! The work comes in rounds, and each ends with the same material alone shown. What the editor
//! holds at the end of the late rounds is compared with the early ones.
#![cfg(target_os = "linux")]

mod long_runs;
mod metrics;
mod random_user;

use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use egui::accesskit::Toggled;
use egui::{Key, pos2};
use egui_kittest::Node;
use egui_kittest::kittest::{NodeT as _, Queryable as _};
use serde_json::{Value, json};

use super::rig::{CTRL, FILE, Fixture, Rig, chain, text_of};
use crate::support::case::seeds;
use crate::support::model::{embed, png, square};
use metrics::{DEVICE, Reading};
use random_user::RandomUser;

const ACTIONS: u64 = 180;
const FEWEST_ROUNDS: u64 = 6;
const LONGEST_ROUND: u64 = 500;

/// Set for the process in which the soak runs, where no other test moves the metrics.
const IN_OWN_PROCESS: &str = "WEFT_SOAK_ALONE";

static PANICS: AtomicUsize = AtomicUsize::new(0);

#[test]
fn random_work_breaks_nothing_and_leaks_nothing() {
    if std::env::var_os(IN_OWN_PROCESS).is_some() {
        return soak();
    }
    let name = std::thread::current().name().unwrap().to_owned();
    let mut alone = Command::new(std::env::current_exe().unwrap());
    // Otherwise glibc keeps what is freed, in a heap for each thread, and that looks like growth.
    alone.env("MALLOC_ARENA_MAX", "1").env("MALLOC_MMAP_THRESHOLD_", "131072");
    // And lavapipe keeps a scene of many megabytes for each that its threads have fallen behind by,
    // up to 64, so that a busy moment on the machine looks like growth too.
    alone.env("LP_NUM_THREADS", "0");
    let output =
        alone.args([&name, "--exact", "--nocapture"]).env(IN_OWN_PROCESS, "1").output().unwrap();
    let (out, err) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    println!("{out}");
    let last = Vec::from_iter(err.lines().skip(err.lines().count().saturating_sub(60)));
    assert!(output.status.success() && out.contains("1 passed"), "{}", last.join("\n"));
}

/// Unlit, since a software driver compiles that quickly. The random user may change it.
fn work() -> Value {
    let mut material = chain();
    material["settings"] = json!({ "shading": "unlit" });
    material["parameters"] = json!({ "Gain": { "type": "float", "value": 2 } });
    material["nodes"]["boost"]["inputs"]["b"] = json!({ "parameter": "Gain" });
    material["nodes"]["map"] =
        json!({ "type": "texture.sample", "inputs": { "texture": { "texture": "a.png" } } });
    material["layout"]["nodes"]["map"] = json!([260, 220]);
    material["nodes"]["boost"]["inputs"]["a"] = json!({ "from": "map" });
    material["outputs"] = json!({ "base_color": { "from": "boost" } });
    material
}

fn write_files(fixture: &Fixture) {
    for name in [FILE, "other.material.json", "rest.material.json"] {
        fixture.write(name, text_of(work()));
    }
    fixture.image("a.png", [200, 30, 30]);
    fixture.image("b.png", [30, 30, 200]);
    let texture = json!({ "baseColorTexture": { "index": 0 } });
    let unlit = json!({ "KHR_materials_unlit": {} });
    let mut model = square(json!([{ "pbrMetallicRoughness": texture, "extensions": unlit }]));
    embed(&mut model, "wood", &png(1, |_, _| [90, 60, 30, 255]));
    fixture.write("model.glb", model.glb());
}

fn soak() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        PANICS.fetch_add(1, Relaxed);
        report(panic);
    }));
    long_runs::playing_holds_no_more_memory_as_it_goes_on();
    long_runs::dragging_holds_no_more_memory_as_it_goes_on();
    let seed = std::env::var("WEFT_SEED").map_or(1, |seed| seed.parse().unwrap());
    let total = seeds(ACTIONS).end;
    let actions = LONGEST_ROUND.min(total / FEWEST_ROUNDS);
    let rounds = total / actions;
    let mut fixture = Fixture::new();
    write_files(&fixture);
    fixture.renderer = Some(|| DEVICE.renderer.clone());
    let mut user = RandomUser::new(fixture.start(), seed);
    user.warm_up(total > ACTIONS);

    let mut readings = Vec::new();
    for round in 1..=rounds {
        for _ in 0..actions {
            user.act();
            assert_eq!(fault(), None);
        }
        reset_to_idle(&mut user);
        let reading = Reading::of(&user.rig);
        println!("after {} actions: {reading}", round * actions);
        readings.push(reading);
        write_files(&user.rig.fixture);
        user.open(FILE);
        close_all_but(&mut user.rig, "test");
    }
    let (counters, edits) = (user.rig.editor().preview().counters(), user.edits);
    println!("{edits} actions changed a material; {counters:?}");
    assert!(edits > total / 10 && counters.frames > 3 * rounds, "the work was idle");
    assert_eq!((fault(), metrics::growth(&readings)), (None, Vec::new()));
    check_that_faults_are_detected(&mut user, readings);
}

/// A panic on any thread, caught or not, or anything that wgpu objected to.
fn fault() -> Option<String> {
    let panicked = (PANICS.load(Relaxed) > 0).then(|| "a panic".to_owned());
    panicked.or_else(|| DEVICE.renderer.gpu().first_error())
}

fn reset_to_idle(user: &mut RandomUser) {
    user.close_popups();
    user.open("rest.material.json");
    close_all_but(&mut user.rig, "rest");
    user.rig.click("View");
    user.rig.click("Reset panels");
    // The mesh may be animated, and the camera may be turning.
    user.rig.wait_until("the picture", |rig| rig.editor().preview().picture().is_some());
    if user.rig.labels().iter().any(|label| label == "Pause") {
        user.rig.click("Pause");
    }
    let frames = |rig: &Rig| rig.editor().preview().counters().frames;
    let (before, is_still) = (frames(&user.rig), |rig: &Rig| !rig.editor().preview().is_busy());
    user.rig.wait_until("the picture", |rig| is_still(rig) || frames(rig) > before + 8);
    if !is_still(&user.rig) {
        user.rig.click("Camera");
        user.rig.click("Turntable");
        user.close_popups();
    }
    user.rig.move_to(pos2(1.0, 1.0));
    user.rig.settle();
}

fn close_all_but(rig: &mut Rig, name: &str) {
    let kept = format!("Tab {name}");
    for _ in 0..1000 {
        rig.frame([]);
        let tabs = Vec::from_iter(rig.labels().into_iter().filter(|it| it.starts_with("Tab ")));
        if tabs == [kept.as_str()] {
            return;
        }
        let is_in_front = |tab: &Node| tab.accesskit_node().toggled() == Some(Toggled::True);
        if rig.harness.query_all_by_label(&kept).any(|tab| is_in_front(&tab)) {
            rig.key(CTRL, Key::PageDown);
        }
        rig.key(CTRL, Key::W);
        rig.frame([]);
        if rig.shows("Save your changes?") {
            rig.click("Don't save");
        }
    }
    panic!("the tabs do not close: {:?}", rig.labels());
}

/// Causes each kind of fault on purpose, and expects the checks to detect it.
fn check_that_faults_are_detected(user: &mut RandomUser, mut readings: Vec<Reading>) {
    reset_to_idle(user);
    let _leak = metrics::leak(&user.rig);
    let late = readings.len() * 2 / 3;
    readings[late..].fill(Reading::of(&user.rig));
    assert_eq!(metrics::growth(&readings), metrics::names());

    let unusable = wgpu::BufferDescriptor {
        label: None,
        size: 4,
        usage: wgpu::BufferUsages::empty(),
        mapped_at_creation: false,
    };
    drop(DEVICE.renderer.gpu().device().create_buffer(&unusable));
    assert!(fault().is_some_and(|fault| fault.contains("Validation")));
    assert!(std::thread::spawn(|| panic!("planted")).join().is_err());
    assert_eq!(fault().unwrap(), "a panic");
}
