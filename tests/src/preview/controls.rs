//! The panel's gestures, menus and time bar.

use std::f32::consts::{FRAC_PI_4, TAU};

use egui::{Event, Modifiers, MouseWheelUnit, PointerButton, TouchPhase, vec2};
use egui_kittest::kittest::Queryable;
use serde_json::json;
use weft::render::{Settings, Sky, ToneMap, View};

use super::rig::{RED, Rig, chain, middle, shows, unlit};

const PICTURE: &str = "Preview picture";

/// The first column of the middle row that shows the red plane, and how many do.
fn red_span(rig: &mut Rig) -> (usize, usize) {
    rig.settle();
    let picture = rig.picture();
    let mut red = (0..picture.width()).filter(|&x| shows(picture[(x, picture.height() / 2)], RED));
    (red.next().unwrap(), red.count() + 1)
}

#[test]
fn the_pointer_pans_zooms_and_orbits_without_a_compile() {
    let mut rig = Rig::new(chain());
    let (start, compiles) = (red_span(&mut rig), rig.counters().compiles);

    rig.drag(PICTURE, PointerButton::Middle, Modifiers::NONE, vec2(30.0, 0.0));
    assert_eq!(red_span(&mut rig), (start.0 + 30, start.1), "the mesh keeps under the pointer");
    rig.drag(PICTURE, PointerButton::Primary, Modifiers::SHIFT, vec2(-30.0, 0.0));
    assert_eq!(red_span(&mut rig), start);

    let delta = vec2(0.0, -400.0 * 2_f32.ln());
    rig.harness.event(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta,
        phase: TouchPhase::Move,
        modifiers: Modifiers::NONE,
    });
    assert!(red_span(&mut rig).1.abs_diff(start.1 / 2) <= 2);

    // The picture is 160 high, and a drag of that length is half a turn.
    rig.drag(PICTURE, PointerButton::Primary, Modifiers::NONE, vec2(40.0, 40.0));
    let camera = rig.preview().settings().camera;
    assert!(
        (camera.yaw - (TAU - FRAC_PI_4)).abs() < 1e-4 && (camera.pitch - FRAC_PI_4).abs() < 1e-4,
        "{camera:?}"
    );

    rig.harness.run_steps(60);
    let pos = rig.center_of(PICTURE);
    for pressed in [true, false, true, false] {
        rig.harness.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }
    assert_eq!(red_span(&mut rig), start);
    assert_eq!((rig.picture().size, rig.counters().compiles), ([300, 160], compiles));
}

#[test]
fn the_right_button_moves_the_sun_and_the_environment() {
    let mut rig = Rig::new(chain());
    rig.click(&["Environment", "Sunset"]);
    rig.settle();
    let sun = Sky::Sunset.sun();
    assert_eq!(rig.preview().settings().sun, Some(sun));
    rig.drag(PICTURE, PointerButton::Secondary, Modifiers::NONE, vec2(40.0, -40.0));
    rig.drag(PICTURE, PointerButton::Secondary, Modifiers::SHIFT, vec2(-40.0, 0.0));
    let settings = rig.preview().settings();
    let moved = settings.sun.unwrap();
    for turned in [
        moved.azimuth - sun.azimuth,
        moved.elevation - sun.elevation,
        -settings.environment_rotation,
    ] {
        assert!((turned - FRAC_PI_4).abs() < 1e-4, "{turned}");
    }
}

#[test]
fn exposure_is_in_stops() {
    let mut rig = Rig::new(chain());
    rig.click(&["Rendering", "Exposure"]);
    rig.harness.event(Event::Text("-2".into()));
    rig.harness.key_press(egui::Key::Enter);
    rig.assert_shows([0.25, 0.0, 0.0]);
}

#[test]
fn each_switch_reaches_the_picture() {
    type Holds = fn(&Settings) -> bool;
    let steps: [(&[&str], Holds); 11] = [
        (&["Lighting", "Sun", "Lighting"], |s| s.sun.is_none()),
        (&["Lighting", "Point light", "Lighting"], |s| s.lights.len() == 1),
        (&["Lighting", "Spot light", "Lighting"], |s| s.lights[1].cone.is_some()),
        (&["Lighting", "Plain", "Lighting"], |s| {
            matches!(s.background, weft::render::Background::Color(_))
        }),
        (&["Rendering", "AgX", "Rendering"], |s| s.tone_map == ToneMap::Agx),
        (&["Rendering", "Ground", "Rendering"], |s| s.ground),
        (&["Rendering", "Deferred", "Rendering"], |s| s.deferred),
        (&["Preview view", "UVs"], |s| s.view == View::Uv),
        (&["Preview view", "Wireframe"], |s| s.overlay.wireframe),
        (&["Rendering", "Field of copies", "Rendering"], |s| s.field),
        (&["Preview view", "Split by placement"], |s| s.view == View::Split),
    ];
    let mut rig = Rig::new(json!({}));
    for (clicks, holds) in steps {
        let before = rig.picture();
        rig.click(clicks);
        rig.settle();
        assert!(holds(&rig.preview().settings()), "{clicks:?}");
        assert!(!rig.says("last good"), "{clicks:?}");
        assert!(rig.picture() != before, "{clicks:?} changed nothing");
        assert_eq!(rig.preview().problems(), [], "{clicks:?}");
    }
}

#[test]
fn the_quality_and_debug_switches_reach_the_renderer() {
    type Setting = fn(&Settings) -> bool;
    let switches: [(&[&str], Setting); 6] = [
        (&["Preview view", "NaN pixels"], |s| s.overlay.non_finite),
        (&["Preview view", "Shadow cascades"], |s| s.overlay.cascades),
        (&["Rendering", "Sun shadows", "Rendering"], |s| s.shadows),
        (&["Rendering", "4× antialiasing", "Rendering"], |s| s.msaa),
        (&["Rendering", "Deferred", "Rendering"], |s| s.deferred),
        (&["Rendering", "Ambient occlusion", "Rendering"], |s| s.ambient_occlusion),
    ];
    let mut rig = Rig::new(json!({}));
    for (clicks, setting) in switches {
        let before = setting(&rig.preview().settings());
        rig.click(clicks);
        rig.settle();
        assert_ne!(setting(&rig.preview().settings()), before, "{clicks:?}");
        assert_eq!(rig.preview().problems(), [], "{clicks:?}");
    }
}

#[test]
fn time_plays_pauses_scrubs_and_rewinds() {
    let seconds = json!({
        "clock": {"type": "input.time"},
        "shown": {"type": "probe.scale", "inputs": {"value": {"from": "clock"}, "by": 0.01}},
    });
    let mut rig = Rig::new(chain());
    assert!(!rig.says("Pause"), "a still material has no time bar");
    rig.edit(|material| *material = crate::support::shot::material(unlit(seconds)));
    rig.until(|rig| (5..200).contains(&middle(&rig.picture()).g()));

    rig.click(&["Pause"]);
    let paused = rig.preview().settings().time;
    rig.assert_shows([paused * 0.01; 3]);
    rig.harness.run_steps(10);
    assert_eq!(rig.preview().settings().time, paused);

    rig.drag("Time", PointerButton::Primary, Modifiers::NONE, vec2(100.0, 0.0));
    let scrubbed = rig.preview().settings().time;
    assert!(scrubbed > paused + 2.0);
    rig.assert_shows([scrubbed * 0.01; 3]);
    rig.click(&["Rewind"]);
    rig.assert_shows([0.0; 3]);
    rig.click(&["Play"]);
    rig.until(|rig| middle(&rig.picture()).g() > 5);
}

#[test]
fn the_turntable_turns_until_it_is_switched_off() {
    let mut rig = Rig::new(chain());
    let face_on = red_span(&mut rig).1;
    rig.click(&["Camera", "Turntable"]);
    rig.until(|rig| (1.0..TAU - 0.6).contains(&rig.preview().settings().camera.yaw));
    rig.click(&["Camera", "Turntable"]);
    assert!(red_span(&mut rig).1 < face_on * 9 / 10);
    rig.click(&["Camera", "Frame the mesh"]);
    assert_eq!(red_span(&mut rig).1, face_on);
}

#[test]
fn a_material_that_names_a_mesh_has_its_own_choice() {
    let mut rig = Rig::new(chain());
    let turn_to = |rig: &mut Rig, document, mesh: Option<&str>| {
        rig.window().subject.document = document;
        rig.edit(|material| material.layout.mesh = mesh.map(str::to_owned));
        rig.settle();
        rig.harness.get_by_label("Mesh").value().unwrap()
    };
    assert_eq!(turn_to(&mut rig, 2, Some("torus")), "Torus");
    assert!(!shows(middle(&rig.picture()), RED), "the hole is in the middle");
    rig.click(&["Mesh", "Cube"]);
    assert_eq!(turn_to(&mut rig, 1, None), "Plane");
    assert_eq!(turn_to(&mut rig, 2, Some("torus")), "Cube");
}
