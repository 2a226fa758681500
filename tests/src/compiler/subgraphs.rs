//! Subgraphs, layers and switches.

use glam::{Vec2, Vec3};
use graph_core::{
    Edit, Input, Literal, Material, Node, Parameter, ParameterValue, Subgraph, check, variants,
};
use serde_json::{Value as Json, json};

use super::pictures::bakes;
use crate::support::case::{Case, document};

/// A subgraph from the short forms of [`document`].
fn subgraph(ports: Json, nodes: Json, outputs: Json, types: Json) -> Json {
    let long = document(&nodes, &outputs);
    json!({ "parameters": ports, "nodes": long["nodes"], "outputs": long["outputs"], "output_types": types })
}

fn load(nodes: Json, outputs: Json, subgraphs: Json) -> Result<Material, String> {
    let mut text = document(&nodes, &outputs);
    text["subgraphs"] = subgraphs;
    Material::from_json(&text.to_string()).map_err(|errors| errors.to_string())
}

fn case(nodes: Json, subgraphs: Json) -> Case {
    Case {
        material: load(nodes, json!({ "base_color": "result" }), subgraphs).unwrap(),
        ..Case::new(json!({}))
    }
}

/// `Outer` gives `(at * by + 1)²` and `at * by + 1`, through `Inner`.
fn nested() -> Json {
    let ports = json!({ "at": { "type": "vec2" }, "by": { "type": "float", "value": 2 } });
    json!({
        "Inner": subgraph(ports.clone(), json!({ "line": ["math.multiply_add", { "a": "$at", "b": "$by", "c": 1 }] }), json!({ "out": "line" }), json!({ "out": "vec2f" })),
        "Outer": subgraph(
            ports,
            json!({ "inner": ["subgraph:Inner", { "at": "$at", "by": "$by" }], "square": ["math.multiply", { "a": "inner", "b": "inner" }] }),
            json!({ "square": "square", "line": "inner" }),
            json!({ "square": "vec2f", "line": "f32" }),
        ),
    })
}

fn twice() -> Case {
    let nodes = json!({
        "position": "input.position",
        "one": ["subgraph:Outer", { "at": "position" }],
        "two": ["subgraph:Outer", { "at": "position", "by": "$K" }],
        "result": ["math.add", { "a": "one.square", "b": "two.line" }],
    });
    case(nodes, nested())
}

#[test]
fn work_is_placed_across_the_borders_of_nested_subgraphs() {
    twice().has_rates(&[
        ("one/inner/line", "vertex"),
        ("one/square", "pixel"),
        ("one", "pixel"),
        ("two", "vertex"),
        ("two/square", ""),
    ]);
    assert!(twice().program().wgsl.contains("let one_inner_line ="));
    bakes(&twice(), |uv| {
        ((Vec2::new(uv.x, 1.0 - uv.y) * 2.0 + 1.0).powf(2.0) + (uv.x * 0.75 + 1.0)).extend(0.0)
    });
}

#[test]
fn a_live_program_follows_the_value_on_a_subgraphs_output() {
    let table = json!({ "Flat": subgraph(json!({}), json!({}), json!({ "out": 0.25 }), json!({ "out": "f32", "unset": "f32" })) });
    let mut case =
        case(json!({ "result": "subgraph:Flat" }), table).set(|options| options.live = true);
    let program = case.program();
    assert!(program.is_live);
    case.material
        .subgraphs
        .get_mut("Flat")
        .unwrap()
        .body
        .outputs
        .set("out", Input::Literal(Literal::Number(0.8125)));
    let block = program.uniform_blocks.iter().find(|block| block.name == "material").unwrap();
    let bytes = program.uniform_bytes(block, &case.material, |_| None).unwrap();
    assert!(bytes.chunks(4).any(|word| word == 0.8125f32.to_le_bytes()));
}

#[test]
fn a_live_program_follows_values_inside_subgraphs() {
    let mut case = twice().set(|options| options.live = true);
    let program = case.program();
    let block = program.uniform_blocks.iter().find(|block| block.name == "material").unwrap();
    let read = |material: &Material, name: &str| {
        let offset =
            block.members.iter().find(|member| member.identifier == name).unwrap().offset as usize;
        f32::from_le_bytes(
            program.uniform_bytes(block, material, |_| None).unwrap()[offset..][..4]
                .try_into()
                .unwrap(),
        )
    };
    assert!(program.is_live);
    assert_eq!(
        (read(&case.material, "one_by"), read(&case.material, "two_inner_line_c")),
        (2.0, 1.0)
    );

    let before = case.material.to_json();
    let mut line = case.material.subgraphs["Inner"].body.nodes["line"].clone();
    line.inputs.remove("c");
    let inside = |name: &str, edit| Edit::Inside(name.to_owned(), Box::new(edit));
    let edits = vec![
        inside("Inner", Edit::Node("line".into(), Some(line))),
        inside(
            "Outer",
            Edit::Parameter("by".into(), Some(Parameter::new(ParameterValue::Float(5.0)))),
        ),
    ];
    let undo = Edit::Batch(edits).apply(&mut case.material);
    assert_eq!(
        (read(&case.material, "one_by"), read(&case.material, "two_inner_line_c")),
        (5.0, 0.0)
    );
    assert_eq!(case.program().wgsl, program.wgsl);
    undo.apply(&mut case.material);
    assert_eq!(Material::from_json(&case.material.to_json()).unwrap().to_json(), before);
}

#[test]
fn errors_name_the_path_inside() {
    let broken = |change: &dyn Fn(&mut Json), inputs: Json| {
        let mut subgraphs = nested();
        change(&mut subgraphs);
        case(
            json!({ "group": ["subgraph:Outer", inputs], "result": ["math.sin", { "x": "group.line" }] }),
            subgraphs,
        )
    };
    broken(&|all| all["Inner"]["nodes"]["line"]["type"] = json!("math.nope"), json!({}))
        .fails(&["node `group/inner/line`", "math.nope"]);
    broken(
        &|all| all["Inner"]["nodes"]["line"]["inputs"]["b"]["parameter"] = json!("bye"),
        json!({}),
    )
    .fails(&["node `group/inner/line`, port `b`", "no input `bye`"]);
    broken(&|all| all["Inner"]["outputs"]["out"]["from"] = json!("gone"), json!({}))
        .fails(&["inside `group/inner`, output `out`"]);
    broken(&|_| (), json!({ "by": "$Image" })).fails(&["node `group`, port `by`", "wrong type"]);
    broken(&|_| (), json!({ "bye": 1 })).fails(&["node `group`, port `bye`", "did you mean `by`"]);
    broken(&|_| (), json!({ "by": "result" })).fails(&["cycle"]);
    broken(&|all| drop(all.as_object_mut().unwrap().remove("Inner")), json!({}))
        .fails(&["node `group/inner`", "no such subgraph"]);
}

#[test]
fn recursion_is_refused_on_load_on_save_and_on_compile() {
    let mut subgraphs = nested();
    subgraphs["Inner"]["nodes"]["again"] = json!({ "type": "subgraph:Outer" });
    assert!(
        load(json!({}), json!({}), subgraphs)
            .unwrap_err()
            .contains("`subgraph:Inner` → `subgraph:Outer` → `subgraph:Inner`")
    );

    let (mut case, folder) = (twice(), tempfile::tempdir().unwrap());
    case.material
        .subgraphs
        .get_mut("Inner")
        .unwrap()
        .body
        .nodes
        .insert("again".into(), Node::new("subgraph:Inner"));
    assert!(
        case.material
            .save(&folder.path().join("m.json"))
            .unwrap_err()
            .to_string()
            .contains("cannot hold itself")
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    case.fails(&["node `one`", "cannot hold itself"]);

    for (own, other) in [("a", "b"), ("b", "a")] {
        let mut subgraph = Subgraph::default();
        subgraph.body.nodes.insert("other".into(), Node::new(format!("my.{other}")));
        assert!(subgraph.save(&format!("my.{other}"), &folder.path().join("refused")).is_err());
        subgraph
            .save(&format!("my.{own}"), &folder.path().join(format!("{own}.subgraph.json")))
            .unwrap();
    }
    let library = case.library.with_folder(folder.path());
    assert!(
        library.broken("my.a").unwrap().message.contains("cycle") && library.problems().len() == 2
    );
}

#[test]
fn depth_and_size_are_limited_before_anything_is_written_out() {
    let tower = |levels: usize, uses: usize| {
        let level = |level: usize| {
            let below = (0..uses)
                .filter(|_| level > 1)
                .map(|at| (format!("n{at}"), json!([format!("subgraph:L{}", level - 1)])));
            (
                format!("L{level}"),
                subgraph(
                    json!({}),
                    below.collect(),
                    json!({ "out": if level > 1 { json!("n0") } else { json!(0.5) } }),
                    json!({ "out": "f32" }),
                ),
            )
        };
        load(
            json!({ "result": format!("subgraph:L{levels}") }),
            json!({ "base_color": "result" }),
            (1..=levels).map(level).collect(),
        )
    };
    Case { material: tower(64, 1).unwrap(), ..Case::new(json!({})) }
        .has_rates(&[("result", "constant")]);
    assert!(
        tower(65, 1).unwrap_err().contains("64 deep")
            && tower(5000, 1).unwrap_err().contains("64 deep")
    );
    assert!(tower(40, 2).unwrap_err().contains("more than 300000 nodes"));
}

fn layered(blend: Json) -> Case {
    let nodes = json!({
        "uv": "input.uv",
        "parts": ["vector.split", { "vector": "uv" }],
        "rock": ["surface.make", { "base_color": [1, 0, 0], "roughness": 1 }],
        "base": ["surface.make", { "base_color": "$C", "metallic": 1 }],
        "sand": ["surface.make", { "surface": "base", "roughness": 0.25 }],
        "turn": ["graph.reroute", { "value": "sand" }],
        "both": blend,
        "split": ["surface.split", { "surface": "both" }],
        "result": ["vector.combine3", { "x": "split.base_color", "y": "split.roughness", "z": "split.metallic" }],
    });
    Case::new(nodes)
}

#[test]
fn surfaces_blend_by_a_mask_and_by_height() {
    let (rock, sand) = (Vec3::new(1.0, 1.0, 0.0), Vec3::new(0.9, 0.25, 1.0));
    bakes(
        &layered(json!(["surface.blend", { "a": "rock", "b": "turn", "amount": "parts.x" }])),
        |uv| rock.lerp(sand, uv.x),
    );
    let by_height = |amount: f64| {
        layered(
            json!(["surface.height_blend", { "a": "rock", "b": "turn", "amount": amount, "height_a": "parts.x", "height_b": "parts.y", "softness": 0.25 }]),
        )
    };
    bakes(&by_height(0.5), |uv| rock.lerp(sand, (0.5 + 2.0 * (uv.y - uv.x)).clamp(0.0, 1.0)));
    bakes(&by_height(0.0), |_| rock);
    bakes(&by_height(1.0), |_| sand);
    layered(json!(["surface.blend", { "a": "uv" }]))
        .fails(&["node `both`, port `a`", "wrong type"]);
}

#[test]
fn a_surface_feeds_the_outputs_and_its_unused_parts_cost_nothing() {
    let mut case =
        layered(json!(["surface.blend", { "a": "rock", "b": "sand", "amount": "mask" }])).lit();
    case.material.nodes.insert("mask".into(), Node::new("pattern.checker"));
    case.material.outputs.remove("base_color");
    case.material.outputs.set("surface", Input::wire("both", "out"));
    case.material.outputs.set("roughness", Input::Literal(Literal::Number(0.3)));
    assert_eq!(check(&case.material, &case.library).diagnostics.to_string(), "");
    let program = case
        .has_rates(&[
            ("both/base_color", "pixel"),
            ("both/metallic", "pixel"),
            ("both/roughness", ""),
            ("both/coat", "constant"),
        ])
        .program;
    assert!(
        !program.wgsl.contains("coat")
            && program.attributes.iter().all(|attribute| attribute.name != "tangent")
    );
    case.reference().program();
    case.set(|options| options.live = true).program();
}

fn with_switches(mut case: Case, count: usize) -> Case {
    case.material.parameters.extend(
        (0..count).map(|at| (format!("S{at}"), Parameter::new(ParameterValue::Switch(false)))),
    );
    case
}

#[test]
fn twenty_nested_switches_give_twenty_one_programs() {
    let level = |at: usize| {
        let deeper = if at == 19 { json!(99) } else { json!(format!("n{}", at + 1)) };
        (
            if at == 0 { "result".to_owned() } else { format!("n{at}") },
            json!(["logic.select", { "condition": format!("$S{}", at * 7 % 20), "if_true": deeper, "if_false": at }]),
        )
    };
    let mut case = with_switches(Case::new((0..20).map(level).collect()), 20);
    let found = variants(&case.material, &case.library, &case.options).unwrap();
    assert_eq!(found.iter().map(|variant| variant.switches.len()).collect::<Vec<_>>(), [1; 21]);
    // A switch that a variant leaves out makes no difference to it.
    for variant in found {
        for at in 0..20 {
            let on = variant.switches[0].get(&format!("S{at}")).copied().unwrap_or(true);
            case.material.parameters.get_mut(&format!("S{at}")).unwrap().value =
                ParameterValue::Switch(on);
        }
        assert_eq!(case.program().wgsl, variant.program.wgsl);
    }
}

#[test]
fn settings_that_give_one_program_are_one_variant() {
    let case =
        with_switches(Case::new(json!({ "result": ["math.add", { "a": "$S0", "b": "$S1" }] })), 3);
    let found = variants(&case.material, &case.library, &case.options).unwrap();
    assert_eq!(found.iter().map(|variant| variant.switches.len()).collect::<Vec<_>>(), [1, 2, 1]);
}
