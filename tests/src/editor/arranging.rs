//! Moving about the canvas, and moving things on it.

use egui::PointerButton::{Middle, Primary};
use egui::{Key, Modifiers, Pos2, Rect, pos2, vec2};
use serde_json::json;

use super::rig::{CTRL, NONE, Rig, chain};

fn zoom(rig: &Rig) -> f32 {
    rig.editor().screen_from_graph().scaling
}

#[test]
fn the_wheel_zooms_at_the_pointer_and_a_middle_drag_pans() {
    let mut rig = Rig::open(chain());
    let pointer = rig.header("boost");
    rig.move_to(pointer);
    rig.wheel(2.0);
    assert!(zoom(&rig) > 1.2);
    assert!(rig.header("boost").distance(pointer) < 1.5);

    // A pan may start on a value's field, and leaves the value alone.
    let (before, field) = (rig.material().clone(), rig.canvas_center("boost.b"));
    rig.drag_without_release(field, field + vec2(-90.0, 60.0), Middle);
    rig.release(Middle);
    assert!(rig.canvas_center("boost.b").distance(field + vec2(-90.0, 60.0)) < 1.5);
    assert_eq!(*rig.material(), before);
}

#[test]
fn a_box_selects_and_a_drag_moves_all_as_one_step() {
    let mut rig = Rig::open(chain());
    rig.drag(rig.at(100.0, 150.0), rig.at(300.0, 40.0));
    assert_eq!(rig.editor().selected(), ["boost", "noise"]);
    rig.hold(Modifiers::ALT);
    rig.drag_by(rig.header("noise"), vec2(24.0, 88.0));
    rig.hold(NONE);
    assert_eq!(
        (rig.position("noise"), rig.position("boost")),
        (pos2(24.0, 88.0), pos2(284.0, 88.0))
    );
    assert_eq!(rig.position("spare"), pos2(0.0, 220.0));
    rig.undo();
    assert_eq!((rig.position("noise"), rig.position("boost")), (Pos2::ZERO, pos2(260.0, 0.0)));

    rig.drag_without_release(rig.header("noise"), rig.at(90.0, 120.0), Primary);
    rig.key(NONE, Key::Escape);
    rig.release(Primary);
    assert_eq!(rig.position("noise"), Pos2::ZERO);
    rig.click_at(rig.at(300.0, 250.0));
    assert!(rig.editor().selected().is_empty());
}

#[test]
fn a_dragged_node_snaps_to_a_neighbour() {
    let mut rig = Rig::open(chain());
    rig.drag_by(rig.header("spare"), vec2(257.0, 0.0));
    assert_eq!(rig.position("spare"), pos2(260.0, 220.0));
}

#[test]
fn nodes_too_small_for_widgets_are_still_selected_and_moved() {
    let mut rig = Rig::open(chain());
    rig.move_to(rig.at(300.0, 150.0));
    rig.wheel(-10.0);
    assert!(!rig.shows("Node spare"));
    rig.drag_by(rig.header("spare"), vec2(0.0, 100.0) * zoom(&rig));
    assert_eq!((rig.editor().selected(), rig.position("spare")), (vec!["spare"], pos2(0.0, 320.0)));
}

#[test]
fn a_comment_frame_carries_its_nodes() {
    let mut rig = Rig::open(chain());
    rig.select(&["spare"]);
    rig.key(NONE, Key::C);
    rig.type_text("Spares");
    rig.key(NONE, Key::Enter);
    let frame = rig.material().layout.frames["comment"].clone();
    let area = Rect::from_min_size(frame.position.into(), frame.size.into());
    assert_eq!(frame.text, "Spares");
    assert!(area.contains_rect(rig.rect("Node spare")));

    rig.drag_by(rig.at(area.left() + 90.0, area.top() + 12.0), vec2(200.0, -30.0));
    assert_eq!((rig.position("spare"), rig.position("noise")), (pos2(200.0, 190.0), Pos2::ZERO));
    rig.drag_by(rig.at(area.right() + 194.0, area.bottom() - 36.0), vec2(40.0, 20.0));
    assert_eq!(
        rig.material().layout.frames["comment"].size,
        [frame.size[0] + 40.0, frame.size[1] + 20.0]
    );

    rig.key(NONE, Key::Escape);
    rig.key(NONE, Key::L);
    let frame = &rig.material().layout.frames["comment"];
    let area = Rect::from_min_size(frame.position.into(), frame.size.into());
    assert!(area.contains(rig.position("spare")) && !area.contains(rig.position("noise")));
}

#[test]
fn nodes_align_and_lay_themselves_out() {
    let mut rig = Rig::open(chain());
    rig.select(&["boost", "spare"]);
    rig.key(Modifiers::ALT, Key::ArrowRight);
    assert_eq!(rig.position("spare"), pos2(260.0, 220.0));
    rig.key(Modifiers::ALT, Key::ArrowUp);
    assert_eq!(rig.position("spare"), pos2(260.0, 0.0));
    rig.key(NONE, Key::Escape);
    rig.key(NONE, Key::L);
    rig.key(NONE, Key::A);
    rig.wait_a_second();
    let [noise, boost, spare, output] =
        ["noise", "boost", "spare", "material"].map(|node| rig.rect(&format!("Node {node}")));
    assert!(noise.right() < boost.left() && boost.right() < output.left());
    assert!([noise, boost, output].iter().all(|other| !other.intersects(spare)));
}

#[test]
fn a_file_without_a_layout_is_laid_out_and_stays_clean() {
    let mut material = chain();
    material.as_object_mut().unwrap().remove("layout");
    let rig = Rig::open(material);
    assert!(rig.rect("Node noise").right() < rig.rect("Node boost").left());
    assert!(!rig.shows("unsaved"));
}

#[test]
fn a_long_chain_that_one_node_feeds_throughout_is_laid_out_in_order() {
    let mut nodes = json!({ "n0": { "type": "input.uv" } });
    for number in 1..2000 {
        let inputs = json!({ "a": { "from": format!("n{}", number - 1) }, "b": { "from": "n0" } });
        nodes[format!("n{number}")] = json!({ "type": "math.add", "inputs": inputs });
    }
    let mut material = crate::support::shot::material(json!({ "nodes": nodes }));
    weft::editor::lay_out(&mut material, &crate::support::shot::LIBRARY);
    let left = |number: usize| material.layout.nodes[&format!("n{number}")][0];
    assert!((1..2000).all(|number| left(number - 1) + 184.0 < left(number)));
}

#[test]
fn find_frame_and_the_minimap_reach_a_far_node() {
    let mut material = chain();
    material["layout"]["nodes"]["spare"] = json!([4000, 2500]);
    let mut rig = Rig::open(material);
    let middle = rig.canvas_center("Canvas");
    assert!(zoom(&rig) < 0.2);
    rig.key(CTRL, Key::F);
    rig.enter("one min");
    rig.wait_a_second();
    assert_eq!(rig.editor().selected(), ["spare"]);
    assert!(rig.canvas_center("Node spare").distance(middle) < 2.0);
    assert!(!rig.shows("Node noise"), "a node out of view has no widget");

    rig.click_at(rig.rect("Map of the graph").lerp_inside(vec2(0.1, 0.1)));
    rig.expect("Node noise");
    rig.key(NONE, Key::F);
    rig.wait_a_second();
    assert_eq!(zoom(&rig), 1.0);
    assert!(rig.canvas_center("Node spare").distance(middle) < 2.0);
    rig.key(NONE, Key::A);
    rig.wait_a_second();
    assert!(rig.rect("Canvas").contains_rect(Rect::from_min_max(Pos2::ZERO, pos2(4184.0, 2550.0))));
}

#[test]
fn the_arrows_nudge_the_selection_with_what_its_frames_hold_but_not_from_a_field() {
    let mut rig = Rig::open(chain());
    rig.select(&["noise", "boost"]);
    for key in [Key::ArrowRight, Key::ArrowRight, Key::ArrowUp] {
        rig.key(NONE, key);
    }
    let places = |rig: &Rig| ["noise", "boost", "spare"].map(|node| rig.position(node));
    assert_eq!(places(&rig), [pos2(20.0, -10.0), pos2(280.0, -10.0), pos2(0.0, 220.0)]);
    rig.undo();
    assert_eq!(rig.position("noise"), pos2(20.0, 0.0));

    rig.click_on_canvas("boost.b");
    rig.key(NONE, Key::ArrowLeft);
    rig.key(NONE, Key::Escape);
    assert_eq!(rig.position("boost"), pos2(280.0, 0.0));

    rig.select(&["spare"]);
    rig.key(NONE, Key::C);
    rig.frame([]);
    rig.enter("Spares");
    let top = |rig: &Rig| rig.graph().layout.frames.values().next().unwrap().position[1];
    let before = top(&rig);
    rig.key(NONE, Key::ArrowDown);
    assert_eq!((rig.position("spare"), top(&rig)), (pos2(0.0, 230.0), before + 10.0));
}
