//! Thumbnails of nodes, samples and image files.

use std::sync::Arc;

use graph_core::{Input, Node};
use serde_json::json;
use weft::editor::preview::{PreviewDocument, Thumbnail};
use weft::picture::{Picture, Pixels};

use super::rig::{BLUE, GREEN, RED, Rig, chain, literal, middle, shows, unlit};
use crate::support::shot::material;

fn show(rig: &mut Rig, nodes: &[&'static str]) {
    rig.window().nodes = nodes.iter().map(|&id| (id, Thumbnail::Pending)).collect();
    rig.settle();
}

#[track_caller]
fn assert_thumbnail(rig: &mut Rig, id: &str, linear: [f32; 3]) {
    rig.settle();
    let thumbnail = rig.window().nodes[id];
    let pixel = middle(&rig.image(thumbnail));
    assert!(shows(pixel, linear), "{id}: {pixel:?} is not {linear:?}");
}

#[test]
fn a_thumbnail_lays_the_value_out_over_uv_space() {
    let mut rig = Rig::new(unlit(json!({"shown": {"type": "probe.ramp"}})));
    show(&mut rig, &["shown"]);
    let thumbnail = rig.window().nodes["shown"];
    let image = rig.image(thumbnail);
    let uv = |pixel: usize| (pixel as f32 + 0.5) / image.width() as f32;
    for (x, y) in [(10, 100), (120, 30)] {
        assert!(shows(image[(x, y)], [uv(x), uv(y), 0.0]), "{:?} at {x}, {y}", image[(x, y)]);
    }
}

#[test]
fn a_value_that_depends_on_the_normal_is_shown_on_a_sphere() {
    let mut rig = Rig::new(unlit(json!({"shown": {"type": "input.normal"}})));
    show(&mut rig, &["shown"]);
    let thumbnail = rig.window().nodes["shown"];
    let image = rig.image(thumbnail);
    // The normal's Y is near 1 at the top, and negative at the bottom.
    assert!(image[(64, 16)].g() > 230 && image[(64, 112)].g() == 0 && image[(2, 2)].a() == 0);
}

#[test]
fn only_visible_nodes_that_an_edit_reaches_are_worked_on() {
    let mut rig = Rig::new(chain());
    show(&mut rig, &["paint"]);
    assert_thumbnail(&mut rig, "paint", RED);
    let work = |rig: &mut Rig| (rig.counters().thumbnail_compiles, rig.counters().thumbnails);
    assert_eq!(work(&mut rig), (1, 1));

    show(&mut rig, &["paint", "shown"]);
    rig.set("shown", "by", literal(&[0.5]));
    assert_thumbnail(&mut rig, "shown", [0.5, 0.0, 0.0]);
    assert_eq!(work(&mut rig), (2, 3));

    show(&mut rig, &["shown"]);
    rig.set("paint", "color", literal(&GREEN));
    assert_thumbnail(&mut rig, "shown", [0.0, 0.5, 0.0]);
    assert_eq!(work(&mut rig), (2, 4));
    show(&mut rig, &["paint"]);
    assert_thumbnail(&mut rig, "paint", GREEN);
}

#[test]
fn many_thumbnails_come_a_few_at_a_time() {
    let ids = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"];
    let mut rig = Rig::new(chain());
    rig.edit(|material| {
        material.nodes.extend(ids.map(|id| (id.to_owned(), Node::new("probe.color"))))
    });
    rig.window().nodes = ids.map(|id| (id, Thumbnail::Pending)).into();
    let mut drawn = 0;
    rig.until(|rig| {
        let before = std::mem::replace(&mut drawn, rig.counters().thumbnails);
        assert!(drawn - before <= 4);
        drawn == 10
    });
    ids.iter().for_each(|id| assert_thumbnail(&mut rig, id, [1.0; 3]));
}

#[test]
fn a_broken_node_spoils_only_itself_and_what_follows() {
    let mut rig = Rig::new(chain());
    rig.edit(|material| {
        let mut between = Node::new("no.such_node");
        between.inputs.set("color", Input::wire("paint", "out"));
        material.nodes.insert("between".into(), between);
        material.nodes.get_mut("shown").unwrap().inputs.set("value", Input::wire("between", "out"));
        material.outputs.set("vertex_offset", Input::wire("between", "out"));
    });
    show(&mut rig, &["paint", "between", "shown"]);
    assert_thumbnail(&mut rig, "paint", RED);
    assert_eq!(
        [rig.window().nodes["between"], rig.window().nodes["shown"]],
        [Thumbnail::Broken; 2]
    );

    rig.set_kind("between", "probe.swap");
    assert_thumbnail(&mut rig, "shown", BLUE);
}

#[test]
fn a_sample_is_a_sphere_on_nothing() {
    let mut rig = Rig::new(chain());
    let green =
        material(json!({"settings": {"shading": "unlit"}, "outputs": {"base_color": [0, 0.5, 0]}}));
    let subject =
        PreviewDocument { document: 7, material: Arc::new(green), ..rig.window().subject.clone() };
    rig.window().sample = Some((subject, Thumbnail::Pending));
    rig.assert_shows(RED);
    let thumbnail = rig.window().sample.as_ref().unwrap().1;
    let image = rig.image(thumbnail);
    // PBR Neutral leaves a color alone when it is below 0.76 and one channel is zero.
    assert!(shows(middle(&image), [0.0, 0.5, 0.0]), "{:?}", middle(&image));
    assert_eq!((middle(&image).a(), image[(4, 4)].a()), (255, 0));

    let (subject, _) = rig.window().sample.as_mut().unwrap();
    Arc::make_mut(&mut subject.material).layout.mesh = Some("torus".into());
    subject.revision += 1;
    rig.settle();
    assert_eq!(middle(&rig.image(thumbnail)).a(), 0, "the hole is in the middle");
}

#[test]
fn an_image_file_shrinks_in_proportion() {
    let mut rig = Rig::new(chain());
    let path = rig.folder.path().join("wide.png");
    rig.window().swatch = Some((path.clone(), Thumbnail::Pending));
    let swatch = |rig: &mut Rig| rig.window().swatch.as_ref().unwrap().1;
    rig.until(|rig| swatch(rig) == Thumbnail::Broken);

    Picture::new(512, 64, Pixels::U8([10, 20, 30, 255].repeat(512 * 64)))
        .unwrap()
        .write(&path)
        .unwrap();
    rig.until(|rig| swatch(rig) != Thumbnail::Broken);
    let thumbnail = swatch(&mut rig);
    let image = rig.image(thumbnail);
    assert_eq!((image.size, middle(&image).to_array()), ([128, 16], [10, 20, 30, 255]));
}
