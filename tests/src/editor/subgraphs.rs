//! Grouping, going in and out, ports, and subgraphs as files.

use egui::{Event, Key, Modifiers, vec2};
use graph_core::{Inspect, Library, Material, Options, Subgraph, Wire, check, explain};
use serde_json::{Value, json};

use super::rig::{CTRL, CTRL_SHIFT, FILE, Fixture, NONE, Rig, chain};

/// `noise` goes through the group `fade`, whose one node scales it.
pub fn grouped() -> Value {
    json!({
        "settings": { "shading": "unlit" },
        "nodes": {
            "noise": { "type": "noise.value" },
            "fade": { "type": "subgraph:Fade", "inputs": { "x": { "from": "noise" } } }
        },
        "outputs": { "base_color": { "from": "fade" } },
        "subgraphs": { "Fade": {
            "parameters": { "x": { "type": "float" }, "by": { "type": "float", "value": 0.5 } },
            "nodes": { "scale": { "type": "math.multiply_add", "inputs": { "a": { "parameter": "x" }, "b": { "parameter": "by" } } } },
            "outputs": { "out": { "from": "scale" } }, "output_types": { "out": "f32" },
            "layout": { "nodes": { "scale": [0, 0] }, "output": [300, 0] }
        } },
        "layout": { "nodes": { "noise": [0, 0], "fade": [260, 0] }, "output": [520, 0] }
    })
}

fn inside(material: Value) -> Rig {
    let mut rig = Rig::open(material);
    go_in(&mut rig, "fade");
    rig
}

pub fn go_in(rig: &mut Rig, node: &str) {
    rig.double_click_at(rig.header(node));
    rig.settle();
}

fn leave(rig: &mut Rig) {
    rig.key(NONE, Key::U);
    rig.settle();
}

#[track_caller]
pub fn assert_no_problems(rig: &Rig) {
    assert_eq!(check(rig.material(), &Library::builtin()).diagnostics.to_string(), "");
}

fn pixel_cost(material: &Material) -> u64 {
    explain(material, &Library::builtin(), &Options::default()).unwrap().cost.pixel
}

#[test]
fn grouping_makes_named_ports_and_ungrouping_gives_the_graph_back() {
    let mut material = chain();
    material["parameters"] = json!({ "Gain": { "type": "float", "value": 2, "range": [0, 4] } });
    material["nodes"]["boost"]["inputs"]["b"] = json!({ "parameter": "Gain" });
    material["nodes"]["spare"]["inputs"] = json!({ "x": { "from": "boost" } });
    material["outputs"]["metallic"] = json!({ "from": "spare" });
    let mut rig = Rig::open(material);
    let before = rig.material().clone();
    rig.select(&["boost", "spare"]);
    rig.key(CTRL, Key::G);
    assert_eq!(
        rig.json("/nodes/group/inputs"),
        json!({ "Gain": { "parameter": "Gain" }, "Value Noise": { "from": "noise" } })
    );
    assert_eq!(
        rig.json("/subgraphs/Group/output_types"),
        json!({ "Metallic": "f32", "Roughness": "f32" })
    );
    assert_eq!(rig.json("/subgraphs/Group/parameters/Gain/range"), json!([0, 4]));
    assert_eq!(rig.source("material.metallic").unwrap(), "group.Metallic");
    assert_eq!(pixel_cost(rig.material()), pixel_cost(&before));
    assert_no_problems(&rig);

    rig.key(CTRL_SHIFT, Key::G);
    assert_eq!(*rig.material(), before);
    rig.undo();
    rig.undo();
    assert!(*rig.material() == before && !rig.shows("unsaved"));
}

#[test]
fn a_selection_that_would_feed_itself_is_refused() {
    let mut material = chain();
    material["nodes"]["spare"]["inputs"] = json!({ "x": { "from": "boost" } });
    let mut rig = Rig::open(material);
    rig.select(&["noise", "spare"]);
    rig.key(CTRL, Key::G);
    rig.frame([]);
    rig.expect("Multiply is fed by the selection and also feeds it");
    assert!(!rig.shows("unsaved"));
}

#[test]
fn ungrouping_keeps_defaults_and_what_a_port_converted() {
    let mut material = grouped();
    material["nodes"]["noise"] = json!({ "type": "input.position" });
    let mut rig = Rig::open(material);
    rig.select(&["fade"]);
    rig.key(CTRL_SHIFT, Key::G);
    assert_eq!(rig.json("/nodes/scale/inputs/b"), 0.5);
    assert_eq!(
        check(rig.material(), &Library::builtin()).types["scale"],
        [graph_core::Type::FLOAT]
    );
    assert_no_problems(&rig);
}

#[test]
fn groups_nest_and_the_breadcrumb_leads_out() {
    let mut rig = inside(grouped());
    assert_eq!(rig.editor().scope(), "fade/");
    rig.expect("scale rate: pixel");
    rig.select(&["scale"]);
    rig.key(CTRL, Key::G);
    rig.key(NONE, Key::I);
    rig.settle();
    assert_eq!(rig.editor().scope(), "fade/group/");
    rig.expect("scale rate: pixel");
    assert_no_problems(&rig);
    rig.click("Go to Fade");
    assert_eq!((rig.editor().scope(), rig.editor().selected()), ("fade/", vec!["group"]));
    rig.key(NONE, Key::I);
    rig.undo();
    assert_eq!(rig.editor().scope(), "fade/", "undoing the group leaves it");
    rig.click("Go to test");
    assert_eq!((rig.editor().scope(), rig.editor().selected()), ("", vec!["fade"]));

    rig.key(NONE, Key::F2);
    rig.frame([]);
    rig.enter("Dim 2.0");
    assert_eq!(rig.json("/nodes/fade/type"), "subgraph:Dim 2.0");
    assert_no_problems(&rig);
}

#[test]
fn changing_inputs_keeps_the_outer_wires_right() {
    let mut rig = inside(grouped());
    rig.click("Details of x");
    rig.click("Parameter name");
    rig.enter("Mask");
    assert_eq!(rig.json("/nodes/fade/inputs"), json!({ "Mask": { "from": "noise" } }));
    rig.click("Parameter type");
    rig.click("Vector of 2");
    assert_eq!(rig.json("/subgraphs/Fade/parameters/Mask/type"), "vec2");
    assert_eq!(rig.json("/nodes/fade/inputs/Mask/from"), "noise");
    rig.click("Parameter type");
    rig.click("Surface");
    assert_eq!(rig.json("/nodes/fade/inputs/Mask"), Value::Null);
    assert_no_problems(&rig);
    rig.undo();
    rig.click("Delete parameter");
    assert_eq!(rig.json("/nodes/fade/inputs/Mask"), Value::Null);
    assert_no_problems(&rig);
    rig.click("Add input");
    rig.click("Texture");
    rig.click("Go out of subgraph");
    rig.wait_a_second();
    rig.expect("fade.Texture input");
    rig.undo();
    assert_eq!(rig.editor().scope(), "fade/", "undo shows the graph that it changes");
}

#[test]
fn changing_outputs_keeps_the_outer_wires_right() {
    let mut rig = inside(grouped());
    rig.click("Name of output out");
    rig.enter("Dimmed");
    assert_eq!(rig.json("/outputs/base_color/from"), "fade.Dimmed");
    rig.click("Type of output Dimmed");
    rig.click("Vector of 3");
    assert_eq!(rig.json("/subgraphs/Fade/output_types"), json!({ "Dimmed": "vec3f" }));
    assert_eq!(rig.source("material.Dimmed").unwrap(), "scale");
    rig.click("Add output");
    rig.click("Number");
    rig.connect("scale.out", "material.Number");
    assert_eq!(rig.json("/subgraphs/Fade/outputs/Number/from"), "scale");
    rig.click_at(rig.at(150.0, 170.0));
    rig.click("Delete output Dimmed");
    assert_eq!(rig.json("/outputs/base_color"), Value::Null);
    rig.right_click_at(rig.canvas_center("scale.out output"));
    rig.click("Make it an output");
    assert_eq!(rig.graph().outputs.wires().count(), 2);
    assert_no_problems(&rig);
}

#[test]
fn a_problem_inside_marks_the_group_and_leads_to_its_node() {
    let mut material = grouped();
    material["subgraphs"]["Fade"]["nodes"]["scale"]["inputs"]["c"] = json!({ "from": "gone" });
    let mut rig = Rig::open(material);
    rig.expect("fade error: In Fade › Multiply Add");
    rig.click("Problems panel");
    rig.click("Problem in Fade › Multiply Add");
    assert_eq!((rig.editor().scope(), rig.editor().selected()), ("fade/", vec!["scale"]));
    rig.wait_a_second();
    rig.expect("scale error:");
}

#[test]
fn a_group_costs_what_its_nodes_do() {
    let mut rig = Rig::open(chain());
    let nodes = explain(rig.material(), &Library::builtin(), &Options::default()).unwrap().nodes;
    rig.select(&["noise", "boost"]);
    rig.key(CTRL, Key::G);
    rig.settle();
    rig.click("Cost panel");
    rig.expect(&format!(
        "Group costs {} per pixel",
        nodes["noise"].cost.pixel + nodes["boost"].cost.pixel
    ));
    rig.click("Chain panel");
    rig.click("Step Group › Value Noise");
    assert_eq!((rig.editor().scope(), rig.editor().selected()), ("group/", vec!["noise"]));
}

#[test]
fn copies_carry_their_subgraphs_and_none_goes_into_itself() {
    let mut rig = Rig::open(grouped());
    rig.select(&["fade"]);
    rig.frame([Event::Copy]);
    let paste = [Event::Paste(rig.copied.clone())];
    go_in(&mut rig, "fade");
    rig.frame(paste.clone());
    rig.frame([]);
    rig.expect("A subgraph cannot hold itself");
    rig.key(NONE, Key::Space);
    rig.type_text("Fade");
    assert!(!rig.search_results().contains(&"Fade".to_owned()) && !rig.shows("unsaved"));
    rig.key(NONE, Key::Escape);

    leave(&mut rig);
    rig.frame(paste.clone());
    assert_eq!((rig.material().nodes.len(), rig.material().subgraphs.len()), (3, 1));

    let mut other = grouped();
    other["subgraphs"]["Fade"]["parameters"]["by"]["value"] = json!(3);
    let mut rig = Rig::open(other);
    rig.frame(paste);
    assert_eq!(rig.json("/nodes/fade_2/type"), "subgraph:Fade 2");
    assert_eq!(rig.json("/subgraphs/Fade 2/parameters/by/value"), 0.5);
    rig.key(NONE, Key::Delete);
    assert_eq!(rig.material().subgraphs.len(), 1, "it goes with its last use");
}

#[test]
fn a_saved_subgraph_joins_the_library_and_is_edited_in_its_own_tab() {
    const SAVED: &str = "fragments/fade.subgraph.json";
    let mut rig = inside(grouped());
    rig.select(&["scale"]);
    rig.key(CTRL, Key::G);
    leave(&mut rig);
    rig.right_click_at(rig.header("fade"));
    rig.click("Save subgraph as file");
    let (id, saved) = Subgraph::from_json(&rig.fixture.read(SAVED)).unwrap();
    assert!(id == "custom.fade" && saved.body.subgraphs.contains_key("Group"));
    rig.expect("Category Custom");

    rig.add("custom.fade", rig.at(60.0, 230.0));
    assert_eq!(rig.json("/nodes/fade_2/type"), "custom.fade");
    go_in(&mut rig, "fade_2");
    rig.expect("Read-only");
    let before = rig.material().clone();
    rig.select(&["group"]);
    rig.key(NONE, Key::Delete);
    rig.drag_by(rig.header("group"), vec2(0.0, 60.0));
    assert_eq!(*rig.material(), before);

    rig.key(Modifiers::SHIFT, Key::I);
    rig.settle();
    rig.expect("Tab fade.subgraph");
    rig.add("custom.fade", rig.at(60.0, 150.0));
    rig.frame([]);
    rig.expect("A subgraph cannot hold itself");
    rig.click("Name of output out");
    rig.enter("Dimmed");
    rig.key(CTRL, Key::S);
    let (id, edited) = Subgraph::from_json(&rig.fixture.read(SAVED)).unwrap();
    assert!(id == "custom.fade" && edited.output_types.contains_key("Dimmed"));
    assert_eq!(edited.body.subgraphs, saved.body.subgraphs);
    rig.key(CTRL, Key::W);
    rig.wait_until("the new port", |rig| rig.shows("material.Dimmed input"));

    rig.key(CTRL_SHIFT, Key::S);
    rig.choose(&format!("moved/{FILE}"));
    assert_eq!(rig.fixture.read(&format!("moved/{SAVED}")), rig.fixture.read(SAVED));
}

#[test]
fn values_on_a_group_and_inside_it_compile_nothing_and_its_nodes_can_be_seen() {
    let mut rig = Fixture::with(grouped()).with_gpu().start();
    let drag = |rig: &mut Rig, from| {
        let before = rig.editor().preview().counters();
        rig.drag_by(from, vec2(30.0, 0.0));
        rig.settle();
        let after = rig.editor().preview().counters();
        assert!(
            after.compiles == before.compiles && after.frames > before.frames,
            "{before:?} {after:?}"
        );
    };
    let field = rig.canvas_center("fade.by");
    drag(&mut rig, field);
    rig.undo();
    go_in(&mut rig, "fade");
    for field in [rig.canvas_center("scale.c"), rig.rect("Parameter by").center()] {
        drag(&mut rig, field);
    }
    rig.select(&["scale"]);
    rig.key(NONE, Key::T);
    rig.key(NONE, Key::V);
    rig.settle();
    rig.expect("scale thumbnail: ready");
    assert_eq!(rig.editor().preview().alone(), Some(&Inspect::Node(Wire::parse("fade/scale"))));
    assert!(rig.editor().preview().problems().is_empty());
}

#[test]
fn the_library_lists_the_material_s_own_subgraphs() {
    let mut rig = Rig::open(grouped());
    rig.click("Category Subgraph");
    rig.click("Library Fade");
    assert_eq!(rig.json("/nodes/fade_2/type"), "subgraph:Fade");
    go_in(&mut rig, "fade");
    assert!(!rig.shows("Library Fade"), "it would hold itself");
}

#[test]
fn a_wire_dropped_on_the_outputs_makes_another() {
    let mut rig = inside(grouped());
    rig.drag(rig.canvas_center("scale.out output"), rig.at(380.0, 12.0));
    let types = json!({ "Multiply Add": "f32", "out": "f32" });
    assert_eq!(rig.json("/subgraphs/Fade/output_types"), types);
    assert_eq!(rig.source("material.Multiply Add").unwrap(), "scale");
}

#[test]
fn ports_are_ordered_by_their_groups_and_as_the_material_s_outputs() {
    let mut material = grouped();
    let fade = &mut material["subgraphs"]["Fade"];
    fade["parameters"]["by"]["group"] = "Detail".into();
    fade["output_types"] =
        json!({ "Emissive": "f32", "Roughness": "f32", "Cracks": "f32", "out": "f32" });
    let rig = Rig::open(material);
    let descends = |sockets: &[&str]| {
        sockets.iter().map(|name| rig.rect(&format!("fade.{name}")).top()).is_sorted()
    };
    assert!(descends(&["out output", "Roughness output", "Emissive output", "Cracks output"]));
    assert!(descends(&["x input", "by input"]));
}

#[test]
fn the_details_of_a_parameter_stay_with_its_graph() {
    let mut material = grouped();
    material["parameters"] = json!({ "by": { "type": "float" } });
    let mut rig = Rig::open(material);
    rig.click("Details of by");
    rig.expect("Find uses");
    go_in(&mut rig, "fade");
    assert!(!rig.shows("Find uses"));
}

#[test]
fn images_dropped_into_a_subgraph_leave_its_outputs_alone() {
    let mut rig = inside(grouped());
    let set =
        ["albedo", "normal"].map(|part| rig.fixture.image(&format!("oak_{part}.png"), [1, 2, 3]));
    for files in [&set[..1], &set[..]] {
        rig.drop_files(files, rig.at(0.0, -90.0));
        assert_eq!(rig.json("/subgraphs/Fade/outputs"), json!({ "out": { "from": "scale" } }));
        assert_no_problems(&rig);
        rig.wait_a_second();
    }
    assert!(rig.source("make.normal").is_some());
}
