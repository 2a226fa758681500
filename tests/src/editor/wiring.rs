//! Adding, wiring, removing and copying nodes.

use egui::PointerButton::{Primary, Secondary};
use egui::{Event, Key, Modifiers, vec2};
use graph_core::{Inspect, Wire};
use serde_json::json;

use super::rig::{CTRL, CTRL_SHIFT, Fixture, NONE, Rig, chain, text_of};
use super::subgraphs::assert_no_problems;

#[test]
fn the_search_opens_four_ways_and_adds_the_best_match_at_the_pointer() {
    let mut rig = Rig::open(chain());
    let at = rig.at(300.0, 250.0);
    rig.move_to(at);
    for (modifiers, key) in [(NONE, Key::Space), (NONE, Key::Tab), (Modifiers::SHIFT, Key::A)] {
        rig.key(modifiers, key);
        rig.expect("Add a node");
        rig.key(NONE, Key::Escape);
        assert!(rig.search_results().is_empty());
    }
    rig.right_click_at(at);
    for (query, best) in [("mltply", "Multiply"), ("panner", "Scroll"), ("multiply", "Multiply")] {
        rig.key(CTRL, Key::A);
        rig.type_text(query);
        assert_eq!(rig.search_results()[0], best, "{query}");
    }
    assert_eq!(rig.search_results()[1], "Multiply Add");
    rig.key(NONE, Key::ArrowDown);
    rig.key(NONE, Key::Enter);
    assert_eq!(rig.editor().selected(), ["multiply_add"]);
    assert!(rig.rect("Node multiply_add").contains([300.0, 250.0].into()));
}

#[test]
fn a_wire_dropped_on_empty_space_offers_what_fits_and_connects_it() {
    let mut rig = Rig::open(chain());
    rig.drag(rig.canvas_center("noise.out output"), rig.at(260.0, 230.0));
    rig.type_text("time");
    assert!(!rig.search_results().contains(&"Time".to_owned()), "it has no input");
    rig.enter("cos");
    assert_eq!(rig.source("cos.x").unwrap(), "noise");

    rig.drag(rig.canvas_center("material.metallic input"), rig.at(440.0, 150.0));
    rig.enter("time");
    assert_eq!(rig.source("material.metallic").unwrap(), "time");
}

#[test]
fn wires_are_made_moved_and_unplugged() {
    let mut rig = Rig::open(chain());
    rig.drag(rig.canvas_center("noise.out output"), rig.header("spare"));
    assert_eq!(rig.source("spare.x").unwrap(), "noise", "a drop on the node takes its free input");
    rig.drag(
        rig.canvas_center("material.roughness input"),
        rig.canvas_center("material.metallic input"),
    );
    assert_eq!(
        (rig.source("material.roughness"), rig.source("material.metallic")),
        (None, Some("boost".into()))
    );
    rig.drag(rig.canvas_center("material.metallic input"), rig.at(400.0, 250.0));
    assert_eq!(rig.source("material.metallic"), None);
    rig.undo();
    rig.undo();
    assert_eq!(rig.source("material.roughness").unwrap(), "boost");
}

#[test]
fn a_wire_that_cannot_connect_says_why() {
    let mut material = chain();
    material["nodes"]["spare"] = json!({ "type": "texture.sample" });
    let mut rig = Rig::open(material);
    let before = rig.material().clone();
    for (target, reason) in [
        ("spare.texture input", "Texture takes a texture, not a number"),
        ("noise.scale input", "would make a loop"),
        ("noise.out output", "Both ends are outputs"),
    ] {
        rig.drag_without_release(
            rig.canvas_center("boost.out output"),
            rig.canvas_center(target),
            Primary,
        );
        rig.expect(reason);
        rig.release(Primary);
        assert_eq!(*rig.material(), before);
    }
}

#[test]
fn a_node_dropped_on_a_wire_goes_into_it_and_rejoins_it_when_deleted() {
    let mut rig = Rig::open(chain());
    rig.drag(rig.header("spare"), rig.wire("boost.a"));
    assert_eq!(
        (rig.source("spare.x").unwrap(), rig.source("boost.a").unwrap()),
        ("noise".into(), "spare".into())
    );
    assert_eq!([rig.position("spare").x, rig.position("boost").x], [230.0, 460.0], "room is made");
    rig.key(NONE, Key::M);
    assert!(rig.material().nodes["spare"].bypass);
    rig.key(CTRL, Key::Delete);
    assert_eq!(rig.source("boost.a").unwrap(), "noise");
    rig.undo();
    rig.select(&["spare"]);
    rig.key(NONE, Key::Delete);
    assert_eq!(rig.source("boost.a"), None);
    assert!(!rig.material().to_json().contains("spare"));
}

#[test]
fn wires_take_reroutes_and_are_cut_by_a_stroke() {
    let mut rig = Rig::open(chain());
    rig.double_click_at(rig.wire("material.roughness"));
    assert_eq!(rig.source("material.roughness").unwrap(), "reroute");
    assert_eq!(rig.source("reroute.value").unwrap(), "boost");

    rig.hold(CTRL);
    rig.drag_without_release(rig.at(222.0, -20.0), rig.at(222.0, 120.0), Secondary);
    rig.release(Secondary);
    assert_eq!(rig.source("boost.a"), None);
    assert_eq!(rig.source("reroute.value").unwrap(), "boost");
}

#[test]
fn nodes_travel_between_windows_as_json_with_their_images() {
    let fixture = Fixture::with(json!({
        "parameters": { "Albedo": { "type": "texture", "value": "maps/brick.png" } },
        "nodes": {
            "scroll": { "type": "uv.scroll" },
            "noise": { "type": "texture.sample", "inputs": { "texture": { "parameter": "Albedo" }, "uv": { "from": "scroll" } } }
        }
    }));
    let image = fixture.image("maps/brick.png", [9, 9, 9]);
    let mut first = fixture.start();
    first.key(CTRL, Key::A);
    first.frame([Event::Cut]);
    assert!(first.material().nodes.is_empty());
    graph_core::Material::from_json(&first.copied).unwrap();

    let mut second = Rig::open(chain());
    second.move_to(second.at(250.0, 200.0));
    second.frame([Event::Paste(first.copied.clone())]);
    assert_eq!(second.editor().selected(), ["noise_2", "scroll"]);
    assert_eq!(second.source("noise_2.uv").unwrap(), "scroll");
    assert_eq!(second.position("scroll").x, 250.0);
    let path = second.json("/parameters/Albedo/value");
    assert!(path.as_str().unwrap().starts_with("../"));
    assert_eq!(second.fixture.path(path.as_str().unwrap()).canonicalize().unwrap(), image);

    let before = second.material().clone();
    second.frame([Event::Paste("not nodes".into())]);
    second.settle();
    second.expect("The clipboard holds no nodes");
    assert_eq!(*second.material(), before);
}

#[test]
fn a_duplicate_keeps_what_feeds_it_and_a_copy_does_not() {
    let mut rig = Rig::open(chain());
    rig.select(&["boost"]);
    rig.frame([Event::Copy]);
    assert!(rig.copied.contains("math.multiply") && !rig.copied.contains("noise"));
    rig.click("Edit");
    rig.click("Duplicate");
    rig.key(CTRL, Key::D);
    assert_eq!(rig.json("/nodes/boost_3"), rig.json("/nodes/boost"));
    assert_eq!(rig.source("material.roughness").unwrap(), "boost");
}

#[test]
fn the_library_adds_by_drag_and_by_click() {
    let mut rig = Rig::open(chain());
    rig.click("Filter nodes");
    rig.type_text("saturate");
    rig.drag(rig.rect("Library Saturate").center(), rig.wire("material.roughness"));
    assert_eq!(rig.source("material.roughness").unwrap(), "saturate");
    rig.click("Library Saturate");
    let added = rig.rect("Node saturate_2");
    assert!(
        ["noise", "boost", "spare"]
            .iter()
            .all(|node| !rig.rect(&format!("Node {node}")).intersects(added))
    );
}

#[test]
fn a_dropped_image_becomes_a_node_and_a_set_is_wired() {
    let mut rig = Rig::open(json!({}));
    let at = rig.editor().screen_from_graph() * rig.rect("Canvas").min + vec2(60.0, 80.0);
    rig.drop_files(&[rig.fixture.image("photo.png", [1, 2, 3])], at);
    assert_eq!(
        rig.json("/nodes/sample/inputs/texture"),
        json!({ "texture": "photo.png", "color_space": "srgb" })
    );
    rig.drop_files(&[rig.fixture.image("other.png", [1, 2, 3])], rig.header("sample"));
    assert_eq!(
        (rig.material().nodes.len(), rig.json("/nodes/sample/inputs/texture/texture")),
        (1, "other.png".into())
    );
    rig.undo();
    rig.undo();

    let parts = [
        ("albedo", "base_color", "srgb"),
        ("normal", "normal", "linear"),
        ("roughness", "roughness", "linear"),
        ("ao", "occlusion", "linear"),
    ];
    rig.drop_files(
        &parts.map(|(part, ..)| rig.fixture.image(&format!("maps/brick_{part}.png"), [1, 2, 3])),
        at,
    );
    for (part, output, space) in parts {
        let node = rig.source(&format!("material.{output}")).unwrap();
        let name = rig.json(&format!("/nodes/{node}/inputs/texture/parameter"));
        let parameter = rig.json(&format!("/parameters/{}", name.as_str().unwrap()));
        assert_eq!(parameter["value"], format!("maps/brick_{part}.png"));
        assert_eq!(parameter["color_space"], space);
        assert_eq!(rig.material().nodes[&node].kind == "texture.normal_map", part == "normal");
    }
    assert_eq!(*graph_core::check(rig.material(), &graph_core::Library::builtin()).diagnostics, []);
    rig.undo();
    assert!(rig.material().nodes.is_empty() && rig.material().parameters.is_empty());
}

#[test]
fn every_kind_of_image_in_a_set_finds_its_nodes_in_the_library() {
    let mut rig = Rig::open(json!({}));
    let files = ["a_normal_dx", "a_gloss", "a_orm", "a_opacity"]
        .map(|name| rig.fixture.image(&format!("{name}.png"), [1, 2, 3]));
    rig.drop_files(&files, rig.canvas_center("Canvas"));
    assert_eq!(*graph_core::check(rig.material(), &graph_core::Library::builtin()).diagnostics, []);
    assert_eq!(rig.source("material.metallic").unwrap(), "split.z");
    assert_eq!(rig.json("/nodes/normal_map/inputs/green"), 1);
    assert_eq!(rig.json("/settings/blend"), "mask");
}

#[test]
fn no_tooltip_covers_a_new_node_until_the_pointer_moves() {
    let has_tip = |rig: &Rig| {
        rig.harness.ctx.memory(|memory| {
            memory.areas().visible_layer_ids().iter().any(|it| it.order == egui::Order::Tooltip)
        })
    };
    let mut rig = Rig::open(chain());
    let at = rig.at(280.0, 260.0);
    rig.add("checker", at);
    rig.settle();
    rig.wait_a_second();
    assert!(!has_tip(&rig));
    rig.move_to(rig.header("checker") + egui::vec2(30.0, 0.0));
    rig.wait_a_second();
    assert!(has_tip(&rig));
}

#[test]
fn a_texture_set_is_tiled_by_one_node_and_brought_into_view() {
    let mut rig = Rig::open(json!({}));
    let files = ["albedo", "normal", "roughness", "ao", "height"]
        .map(|name| rig.fixture.image(&format!("oak_{name}.png"), [1, 2, 3]));
    rig.drop_files(&files, rig.canvas_center("Canvas"));
    rig.wait_a_second();
    let view = rig.rect("Canvas");
    for node in rig.material().nodes.keys() {
        assert!(view.contains_rect(rig.rect(&format!("Node {node}"))), "{node} is out of view");
        assert!(node == "tile" || rig.source(&format!("{node}.uv")).unwrap() == "tile");
    }
}

#[test]
fn a_replaced_node_keeps_the_wires_and_values_that_fit() {
    let mut rig = Rig::open(chain());
    let before = rig.material().clone();
    let replace = |rig: &mut Rig, query| {
        rig.key(Modifiers::SHIFT, Key::S);
        rig.enter(query);
        assert_no_problems(rig);
    };
    rig.select(&["boost"]);
    replace(&mut rig, "divide");
    let divide = json!({ "type": "math.divide", "inputs": { "a": { "from": "noise" }, "b": 2 } });
    assert_eq!(rig.json("/nodes/boost"), divide);

    // No port has the same name.
    replace(&mut rig, "separate xyz");
    assert_eq!(rig.json("/nodes/boost/inputs"), json!({ "vector": { "from": "noise" } }));
    assert_eq!(rig.source("material.roughness").unwrap(), "boost.x");
    rig.undo();
    rig.undo();
    assert_eq!(*rig.material(), before);
}

#[test]
fn a_node_of_an_unknown_kind_is_mended_in_the_inspector() {
    let mut material = chain();
    material["nodes"]["boost"]["type"] = "math.multiplyy".into();
    let mut rig = Rig::open(material);
    rig.select(&["boost"]);
    rig.click("Replace with…");
    rig.enter("multiply");
    assert_eq!(rig.material().to_json(), text_of(chain()));
}

#[test]
fn the_clicks_of_other_editors_cut_wires_and_show_a_node_alone() {
    let mut rig = Rig::open(chain());
    rig.hold(CTRL_SHIFT);
    rig.click_at(rig.header("noise"));
    assert_eq!(rig.editor().preview().alone(), Some(&Inspect::Node(Wire::parse("noise"))));
    rig.hold(Modifiers::ALT);
    rig.click_at(rig.wire("material.roughness"));
    assert!(rig.input("material.roughness").is_none() && rig.input("boost.a").is_some());
    rig.click_on_canvas("noise.out output");
    assert!(rig.input("boost.a").is_none());
}

#[test]
fn the_search_adds_a_comment_and_puts_the_importer_s_nodes_last() {
    let mut rig = Rig::open(chain());
    rig.add("comment", rig.at(300.0, 260.0));
    assert_eq!(rig.material().layout.frames.len(), 1);
    rig.key(NONE, Key::Enter);
    rig.frame([]);
    rig.key(NONE, Key::Space);
    rig.type_text("to hsv");
    let search_results = rig.search_results();
    let first = search_results.iter().position(|offer| offer.starts_with("MaterialX")).unwrap();
    assert!(search_results[..first].contains(&"To HSV".to_owned()), "{search_results:?}");
}
