//! A key acts only on the panel that has the focus.

use egui::{Event, Key, vec2};

use super::rig::{CTRL, FILE, Fixture, NONE, Rig, chain, text_of};

fn press_canvas_keys(rig: &mut Rig) {
    for key in [Key::Backspace, Key::Delete, Key::X, Key::M, Key::C, Key::L, Key::ArrowUp, Key::R] {
        rig.key(NONE, key);
    }
    rig.key(CTRL, Key::D);
    rig.frame([Event::Cut]);
    rig.frame([Event::Paste(text_of(chain()))]);
}

#[test]
fn the_canvas_ignores_keys_after_a_click_in_any_other_panel() {
    let mut rig = Rig::open(chain());
    let before = rig.material().clone();
    for panel in
        ["Library", "Parameters", "Preview", "Inspector", "Problems", "Chain", "Cost", "Code"]
    {
        let tab = format!("{panel} panel");
        for in_body in [false, true] {
            rig.select(&["spare"]);
            // The Inspector starts with a text field, which would take the keys as text.
            if in_body && panel != "Inspector" {
                rig.click_at(rig.rect(&tab).center_bottom() + vec2(0.0, 4.0));
            } else {
                rig.click(&tab);
            }
            // Pointing at the canvas does not give it the focus.
            rig.move_to(rig.at(300.0, 250.0));
            press_canvas_keys(&mut rig);
            assert_eq!(*rig.material(), before, "{panel}");
            rig.expect("noise rate");
        }
    }
    rig.select(&["spare"]);
    rig.key(NONE, Key::Backspace);
    assert!(!rig.material().nodes.contains_key("spare"));
}

#[test]
fn undo_save_and_the_menus_work_from_any_panel() {
    let mut rig = Fixture::with(chain()).start();
    rig.select(&["spare"]);
    rig.click("Code panel");
    rig.click("Edit");
    rig.click("Delete");
    rig.key(CTRL, Key::S);
    assert!(!rig.fixture.read(FILE).contains("spare"));
    rig.undo();
    assert!(rig.material().nodes.contains_key("spare"));
}

#[test]
fn an_open_popup_has_the_focus() {
    let mut rig = Rig::open(chain());
    rig.select(&["spare"]);
    let before = rig.material().clone();
    rig.click_on_canvas("material.base_color");
    press_canvas_keys(&mut rig);
    assert_eq!(*rig.material(), before);
}

#[test]
fn the_focus_returns_to_the_canvas_from_a_hidden_panel() {
    let mut rig = Rig::open(chain());
    rig.select(&["spare"]);
    rig.click("Code panel");
    rig.key(CTRL, Key::Space);
    rig.wait_a_second();
    rig.key(NONE, Key::Backspace);
    assert!(!rig.material().nodes.contains_key("spare"));
}
