//! Random graphs of the whole library and of random fragments.

use fastrand::Rng;
use fragment_lib::{Fragment, Type};
use graph_core::{Pin, ProgramCache, Rate, check, compile};
use serde_json::{Value as Json, json};

use super::code::{HELPERS, fragment};
use crate::compiler::pictures::{Comparison, compare};
use crate::support::case::{Case, seeds};

/// Nodes that can be affine, so that there is much to move.
const LINEAR: [&str; 12] = [
    "math.add",
    "math.subtract",
    "math.multiply",
    "math.blend",
    "math.divide",
    "vector.split",
    "vector.combine3",
    "vector.dot",
    "uv.rotate",
    "uv.scroll",
    "test.f0",
    "test.f1",
];

fn graph(seed: u64) -> Case {
    let mut rng = Rng::with_seed(seed);
    let source = format!("{HELPERS}{}{}", fragment("f0", 2 * seed), fragment("f1", 2 * seed + 1));
    let library = Case::new(json!({})).using(&source).library;
    let all: Vec<&Fragment> = library.nodes().collect();
    let mut nodes = json!({ "uv": "input.uv", "position": "input.position", "time": "input.time" });
    let mut wires: Vec<(String, Type)> = vec![
        ("time".into(), Type::FLOAT),
        ("uv".into(), Type::VEC2),
        ("position".into(), Type::VEC3),
    ];
    let mut unread = Vec::new();
    for index in 0..rng.usize(3..14) {
        let fragment = if rng.u8(..5) < 3 {
            library.node(LINEAR[rng.usize(..LINEAR.len())]).unwrap()
        } else {
            all[rng.usize(..all.len())]
        };
        let function = fragment.default_function().unwrap();
        let mut inputs = json!({});
        for port in function.inputs() {
            let fitting: Vec<&String> = wires
                .iter()
                .filter(|(_, ty)| ty.converts_to(port.ty))
                .map(|(wire, _)| wire)
                .collect();
            inputs[&port.name] = match rng.u8(..10) {
                _ if port.ty == Type::TEXTURE => json!("$Image"),
                0..=4 if !fitting.is_empty() && port.ty != Type::INT => {
                    let wire = fitting[rng.usize(..fitting.len()).max(rng.usize(..fitting.len()))];
                    unread.retain(|other| other != wire);
                    json!(wire)
                }
                5 | 6 if port.ty.is_numbers() => {
                    json!(["$K", "$V", "$C", "$N", "$On"][rng.usize(..5)])
                }
                7 if port.ty.is_numbers() => json!([0.0, 1.0, rng.f64() * 2.0][rng.usize(..3)]),
                _ => continue,
            };
        }
        nodes[format!("n{index}")] = json!([fragment.id(), inputs]);
        for port in function.outputs() {
            wires.push((format!("n{index}.{}", port.name), port.ty));
            unread.extend(port.ty.is_numbers().then(|| format!("n{index}.{}", port.name)));
        }
    }
    // Everything shows in the picture.
    let mut last = "uv".to_owned();
    for (index, wire) in unread.iter().enumerate() {
        nodes[format!("sum{index}")] = json!(["math.add", { "a": last, "b": wire }]);
        last = format!("sum{index}");
    }
    nodes["sway"] = json!(["math.sin", { "x": "position" }]);
    nodes["push"] = json!(["math.multiply", { "a": "sway", "b": if seed.is_multiple_of(4) { 0.1 } else { 0.0 } }]);
    let outputs: Json = json!({ "base_color": last, "vertex_offset": "push" });
    let case = Case { library, ..Case::with_outputs(nodes, outputs) };
    // Random wires mix spaces and random counts do not tile, which are only warnings.
    let problems = check(&case.material, &case.library).diagnostics;
    let expected = ["it takes a vector in", "it cannot tile"];
    let is_expected = |message: &str| expected.iter().any(|start| message.starts_with(start));
    assert!(problems.iter().all(|it| is_expected(&it.message)), "{problems}");
    case.set(|options| {
        options.preshader = seed.is_multiple_of(3);
        options.max_interpolators = if seed.is_multiple_of(5) { 7 } else { 15 };
    })
}

#[test]
fn automatic_placement_gives_the_reference_picture() {
    let (mut moved, mut compared, mut covered) = (0, 0, 0);
    for seed in seeds(40) {
        let case = graph(seed);
        let explanation = case.explain();
        moved += explanation
            .nodes
            .iter()
            .filter(|(id, report)| id.starts_with('n') && report.rates == [Rate::Vertex])
            .count();
        let comparison = compare(&case);
        assert!(
            comparison.is_same(),
            "seed {seed}: {comparison:?}\n{}\n{}",
            case.material.to_json(),
            explanation.program.wgsl
        );
        (compared, covered) = (compared + comparison.compared, covered + Comparison::PIXELS);
    }
    assert!(
        moved >= 20 && compared * 4 > covered * 3,
        "{moved} nodes moved, and {compared} of {covered} pixels were compared"
    );
}

/// Moving by connectivity alone is what a vertex pin on any node does.
#[test]
fn moving_what_is_not_affine_is_caught() {
    let (mut tried, mut caught) = (0, 0);
    for seed in 0..200 {
        let mut case = graph(seed);
        let explanation = case.explain();
        let Some((id, _)) =
            explanation.nodes.iter().find(|(_, report)| report.reason.contains("is not linear in"))
        else {
            continue;
        };
        case.material.nodes.get_mut(id).unwrap().pin = Some(Pin::Vertex);
        if compile(&case.material, &case.library, &case.options).is_ok() {
            (tried, caught) = (tried + 1, caught + usize::from(!compare(&case).is_same()));
        }
        if tried == 10 {
            break;
        }
    }
    // Some are linear on this mesh, as `abs` is on its UVs, or are hidden by what follows them.
    assert!(tried == 10 && caught >= 5, "{caught} of {tried}");
}

#[test]
fn every_program_is_valid_and_the_cache_gives_the_right_one() {
    let cache = ProgramCache::default();
    for seed in seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let mut case = graph(seed + 1_000_000).set(|options| options.live = seed % 4 == 1);
        for node in case.material.nodes.values_mut() {
            node.pin = [Some(Pin::Pixel), None, None, None, None, None][rng.usize(..6)];
            node.bypass = rng.u8(..12) == 0;
        }
        let tight =
            case.clone().set(|options| options.attributes = Some(["position".to_owned()].into()));
        for case in [case.reference(), tight, case] {
            let program = case.explain().program;
            assert_eq!(
                cache.compile(&case.material, &case.library, &case.options).unwrap().wgsl,
                program.wgsl,
                "seed {seed}"
            );
        }
    }
}
