//! Surfaces on wires, and other materials as nodes.

use egui::{Key, Modifiers, vec2};
use serde_json::{Value, json};

use super::rig::{CTRL_SHIFT, FILE, Fixture, NONE, Rig, text_of};
use super::subgraphs::{assert_no_problems, go_in};

fn blank() -> Value {
    json!({
        "settings": { "shading": "unlit" },
        "nodes": { "make": { "type": "surface.make" } },
        "layout": { "nodes": { "make": [0, 0] }, "output": [520, 0] }
    })
}

fn moss(parameter: &str) -> String {
    text_of(json!({
        "parameters": { parameter: { "type": "float", "value": 0.2 } },
        "nodes": { "flip": { "type": "math.one_minus", "inputs": { "x": { "parameter": parameter } } } },
        "outputs": { "base_color": { "from": "flip" } }
    }))
}

#[test]
fn a_surface_connects_only_to_surfaces_and_supplies_the_other_outputs() {
    let mut rig = Rig::open(blank());
    let has_field = |rig: &Rig| rig.labels().contains(&"material.roughness".to_owned());
    rig.connect("make.out", "material.roughness");
    assert!(rig.input("material.roughness").is_none() && has_field(&rig));
    rig.connect("make.out", "material.surface");
    assert_eq!(rig.source("material.surface").unwrap(), "make");
    assert!(!has_field(&rig), "an inherited part has no value of its own");

    rig.drag(rig.canvas_center("make.out output"), rig.at(270.0, 60.0));
    let mut search_results = rig.search_results();
    search_results.sort();
    assert_eq!(
        search_results,
        ["Blend Surfaces", "Blend Surfaces by Height", "Make Surface", "Reroute", "Split Surface"]
    );
    rig.enter("by height");
    assert_eq!(rig.source("height_blend.a").unwrap(), "make");
    assert_no_problems(&rig);
}

#[test]
fn a_value_that_displaces_an_inherited_part_compiles_once() {
    let mut material = blank();
    material["outputs"] = json!({ "surface": { "from": "make" } });
    let mut rig = Fixture::with(material).with_gpu().start();
    let compiles = rig.editor().preview().counters().compiles;
    rig.right_click_at(rig.canvas_center("material.roughness input"));
    rig.click("Use a value");
    rig.settle();
    assert_eq!(rig.json("/outputs/roughness"), 0.5);
    for field in ["material.roughness", "make.metallic"] {
        rig.drag_by(rig.canvas_center(field), vec2(30.0, 0.0));
        rig.settle();
    }
    assert_eq!(rig.editor().preview().counters().compiles, compiles + 1);
}

#[test]
fn another_material_is_a_node_that_follows_its_file() {
    let mut rig = Rig::open(blank());
    rig.fixture.write("layers/moss.material.json", moss("Wet"));
    rig.key(CTRL_SHIFT, Key::M);
    rig.choose(FILE);
    rig.frame([]);
    rig.expect("cannot use itself");

    rig.hold(Modifiers::SHIFT);
    rig.drop_files(&[rig.fixture.path("layers/moss.material.json")], rig.at(280.0, 60.0));
    rig.hold(NONE);
    assert_eq!(rig.json("/nodes/moss/type"), "material:layers/moss.material.json");
    rig.connect("moss.out", "material.surface");
    rig.settle();
    rig.expect("moss.Wet input");
    assert!(rig.shows("moss rate: constant") && !rig.shows("moss error"));
    rig.fixture.write("layers/moss.material.json", moss("Dampness"));
    rig.wait_until("the new parameter", |rig| rig.shows("moss.Dampness input"));

    rig.key(CTRL_SHIFT, Key::S);
    rig.choose("layers/moss.material.json");
    rig.click("Replace");
    rig.frame([]);
    rig.expect("would then hold itself");
    assert_eq!(rig.fixture.read("layers/moss.material.json"), moss("Dampness"));
    rig.key(NONE, Key::Escape);

    rig.key(CTRL_SHIFT, Key::S);
    rig.choose("deep/er/ground.material.json");
    rig.settle();
    assert_eq!(rig.json("/nodes/moss/type"), "material:../../layers/moss.material.json");
    assert!(rig.shows("moss rate: constant") && !rig.shows("moss error"));

    rig.select(&["moss"]);
    rig.key(CTRL_SHIFT, Key::G);
    assert_eq!(rig.json("/nodes/flip/inputs/x"), 0.2, "ungrouping copies its nodes in");
    assert_no_problems(&rig);
    rig.undo();
    // The view has followed the ungrouped nodes to the free place that they were put in.
    rig.key(NONE, Key::A);
    rig.wait_a_second();

    go_in(&mut rig, "moss");
    rig.expect("Read-only");
    rig.expect("Node flip");
    rig.click("Open in its own tab");
    rig.expect("Tab moss");
}

#[test]
fn split_surface_shows_its_rarer_parts_when_wired_or_asked() {
    let mut rig = Rig::open(json!({
        "nodes": { "split": { "type": "surface.split" } },
        "outputs": { "metallic": { "from": "split.transmission" } },
        "layout": { "nodes": { "split": [0, 0] }, "output": [300, 0] }
    }));
    assert!(rig.shows("split.roughness output") && !rig.shows("split.coat output"));
    rig.connect("split.transmission", "material.roughness");
    assert_eq!(rig.source("material.roughness").unwrap(), "split.transmission");
    let foot = rig.rect("Node split").center_bottom();
    rig.click_at(rig.at(foot.x, foot.y - 10.0));
    assert!(rig.shows("split.coat output") && !rig.shows("material.coat input"));
}

#[test]
fn a_texture_set_feeds_the_layer_that_it_falls_on_or_else_becomes_one() {
    let mut material = blank();
    material["outputs"] = json!({ "surface": { "from": "make" } });
    let mut rig = Rig::open(material);
    let set =
        ["albedo", "opacity"].map(|part| rig.fixture.image(&format!("oak_{part}.png"), [1, 2, 3]));
    for (at, layer) in [([260.0, 200.0], "make_2"), ([60.0, 13.0], "make")] {
        rig.drop_files(&set, rig.at(at[0], at[1]));
        assert!(rig.source(&format!("{layer}.base_color")).is_some(), "{layer}");
        assert_eq!(rig.json("/outputs"), json!({ "surface": { "from": "make" } }));
        assert_eq!(rig.material().settings.blend, graph_core::Blend::Opaque);
        rig.wait_a_second();
        let cards = Vec::from_iter(
            rig.widgets()
                .into_iter()
                .filter(|(name, _)| name.starts_with("Node ") && name != "Node title"),
        );
        for (name, card) in &cards {
            assert_eq!(
                cards.iter().filter(|(_, other)| other.intersects(*card)).count(),
                1,
                "{name}"
            );
        }
        // Only the layer that is wired to the output brings an opacity that the material ignores.
        let problems =
            graph_core::check(rig.material(), &graph_core::Library::builtin()).diagnostics;
        let ignored = problems.iter().filter(|it| it.message.contains("`opacity` has no effect"));
        assert_eq!(
            [problems.len(), ignored.count()],
            [usize::from(layer == "make"); 2],
            "{problems}"
        );
        rig.undo();
        rig.wait_a_second();
    }
}
