//! What is pasted, duplicated or added never lands on a node or a frame.

use egui::{Event, Key, Rect, vec2};
use serde_json::{Value, json};

use super::rig::{CTRL, CTRL_SHIFT, NONE, Rig, chain};

/// Measured on the widgets, with the whole graph in view.
#[track_caller]
fn assert_apart(rig: &mut Rig) {
    rig.key(NONE, Key::Home);
    rig.wait_a_second();
    let ids = rig.graph().nodes.keys().map(String::as_str).chain(["material"]);
    let nodes = Vec::from_iter(ids.map(|id| (id, rig.rect(&format!("Node {id}")))));
    let frames = rig.graph().layout.frames.iter().map(|(id, frame)| {
        (id.as_str(), Rect::from_min_size(frame.position.into(), frame.size.into()))
    });
    for all in [nodes, frames.collect()] {
        for (at, (id, rect)) in all.iter().enumerate() {
            let under = all[..at].iter().find(|(_, other)| other.intersects(rect.shrink(1.0)));
            assert_eq!(under, None, "{id} at {rect:?}");
        }
    }
}

fn framed() -> Value {
    let mut material = chain();
    material["layout"]["frames"] =
        json!({ "note": { "text": "Noise", "position": [-20, -50], "size": [490, 200] } });
    material
}

#[test]
fn a_duplicated_frame_carries_only_its_own_nodes() {
    let mut rig = Rig::open(framed());
    let before = rig.material().clone();
    rig.click_at(rig.at(200.0, -38.0));
    rig.key(CTRL, Key::D);
    assert_apart(&mut rig);
    let [x, y] = rig.graph().layout.frames["comment"].position;
    let copy = rig.position("noise_2");
    rig.drag_by(rig.at(x + 200.0, y + 12.0), vec2(0.0, 30.0));
    assert!(rig.position("noise_2").y > copy.y);
    assert!(before.layout.nodes.iter().all(|(id, at)| rig.position(id) == at.into()));
    (0..2).for_each(|_| rig.undo());
    assert_eq!(*rig.material(), before);
}

#[test]
fn no_way_of_adding_covers_a_node() {
    let ways: [fn(&mut Rig); 7] = [
        |rig| (0..3).for_each(|_| rig.key(CTRL, Key::D)),
        |rig| {
            rig.frame([Event::Copy]);
            (0..3).for_each(|_| rig.frame([Event::Paste(rig.copied.clone())]));
        },
        |rig| rig.add("voronoi", rig.header("noise")),
        |rig| {
            rig.drag(rig.canvas_center("spare.out output"), rig.at(230.0, 10.0));
            rig.enter("multiply");
        },
        |rig| {
            let set = ["a_albedo.png", "a_normal.png", "a_orm.png", "a_gloss.png"];
            let files = set.map(|name| rig.fixture.image(name, [128; 3]));
            rig.drop_files(&files, rig.at(220.0, 60.0));
        },
        |rig| {
            rig.key(NONE, Key::Escape);
            (0..2).for_each(|_| {
                rig.key(NONE, Key::C);
                rig.key(NONE, Key::Enter);
                rig.key(NONE, Key::Escape);
            });
        },
        |rig| {
            rig.key(CTRL, Key::A);
            rig.key(CTRL, Key::G);
            rig.key(CTRL, Key::D);
            rig.key(CTRL_SHIFT, Key::G);
        },
    ];
    for (number, way) in ways.into_iter().enumerate() {
        let mut rig = Rig::open(framed());
        rig.select(&["boost"]);
        way(&mut rig);
        assert!(rig.graph().nodes.len() + rig.graph().layout.frames.len() > 4, "way {number}");
        assert_apart(&mut rig);
    }
}

#[test]
fn a_node_stays_where_it_is_put_if_there_is_room() {
    let mut material = framed();
    material["layout"]["frames"]["note"]["size"] = json!([520, 420]);
    let mut rig = Rig::open(material);
    rig.add("one minus", rig.at(284.0, 234.0));
    assert!(rig.position("one_minus").distance([260.0, 220.0].into()) < 2.0);
}

#[test]
fn a_node_with_no_position_is_laid_out_clear_of_the_frames() {
    let mut material = framed();
    material["layout"]["frames"]["note"]["size"] = json!([490, 600]);
    material["nodes"]["loose"] = json!({ "type": "math.one_minus" });
    assert!(Rig::open(material).position("loose").y > 550.0);
}
