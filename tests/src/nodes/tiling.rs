//! A tileable node repeats with the unit square, or else it gets a warning.

use graph_core::check;
use serde_json::json;

use super::call::Call;
use super::{assert_none, every_node};
use crate::support::case::Case;
use crate::support::shot::{LIBRARY, material};

/// Whether every output that needs no GPU is the same one and several tiles further on.
fn repeats(call: &Call) -> bool {
    let at = |uv: [f64; 2]| call.clone().with("uv", &uv).on_cpu();
    let points =
        (0..24).map(f64::from).map(|i| [(0.13 + i * 0.618).fract(), (0.07 + i * 0.755).fract()]);
    points.zip([[1.0, 0.0], [0.0, 1.0], [-3.0, -1.0]].into_iter().cycle()).all(|([u, v], shift)| {
        let pairs = at([u, v]).into_iter().zip(at([u + shift[0], v + shift[1]]));
        call.function.outputs().iter().zip(pairs).all(|(port, pair)| {
            let (Some(here), Some(there)) = pair else { return true };
            // These are places in the plane.
            let moves = call.id == "uv.warp" || port.name == "center";
            let carried = shift.map(|shift| if moves { shift } else { 0.0 });
            here.iter().zip(there).zip(carried).all(|((a, b), by)| (a + by - b).abs() < 2e-3)
        })
    })
}

#[test]
fn a_tileable_node_warns_exactly_when_it_does_not_repeat() {
    let sizes = ["scale=1", "scale=5", "scale=-3", "scale=2.5", "scale=4.2"].into_iter().chain([
        "count=4,8",
        "count=3,2",
        "count=4,5",
        "count=2.5,4",
        "count=3,4.5",
        "count=-3,-6",
    ]);
    let others = ["seed=3", "lacunarity=2.37", "stagger=0", "stagger=0.3", "stagger=1"];
    let (mut faults, mut warned) = (Vec::new(), 0);
    for call in every_node().into_iter().filter(|call| call.port("tileable").is_some()) {
        let has = |setting: &&str| call.port(setting.split('=').next().unwrap()).is_some();
        // Wide scratches cover some of the points.
        let wide = ["width=0.2"].into_iter().find(has).unwrap_or_default();
        for size in sizes.clone().filter(has) {
            for other in others.into_iter().filter(has) {
                let call = call.clone().with_all(&format!("tileable=1 {size} {other} {wide}"));
                let warns = !check(&material(call.material()), &LIBRARY).diagnostics.is_empty();
                faults.extend((warns == repeats(&call)).then(|| call.to_string()));
                warned += usize::from(warns);
            }
        }
    }
    assert!(warned > 20);
    assert_none(faults);
}

#[test]
fn a_warning_follows_what_is_known() {
    let warnings = |scale: serde_json::Value, tileable: bool| {
        let case = Case::new(json!({
            "twice": ["math.multiply", { "a": "$K", "b": 2 }],
            "passed": ["graph.reroute", { "value": "twice" }],
            "whole": ["math.multiply", { "a": "$K", "b": 4 }],
            "time": "input.time",
            "result": ["noise.gradient", { "scale": scale, "tileable": tileable }],
        }));
        check(&case.material, &case.library).diagnostics.to_string()
    };
    for scale in [json!(2.5), json!("$K"), json!("passed")] {
        let said = warnings(scale, true);
        assert!(said.contains("`result`") && said.contains("cannot tile"), "{said}");
    }
    for (scale, tileable) in [(json!(2.5), false), (json!("whole"), true), (json!("time"), true)] {
        assert_eq!(warnings(scale, tileable), "");
    }
}

#[test]
fn a_warning_that_cannot_be_tested_is_reported() {
    for (test, cause) in [("missing", "not a function"), ("other", "only inputs of the node")] {
        let case = Case::new(json!({ "result": "test.node" })).using(&format!(
            "fn other(y: f32) -> bool {{ return y > 0.0; }}
            /// @node test.node
            /// @warn {test} -- it is wrong
            fn node(x: f32) -> f32 {{ return x; }}"
        ));
        let said = check(&case.material, &case.library).diagnostics.to_string();
        assert!(said.contains(cause) && said.contains("test.wgsl:3"), "{said}");
    }
}
