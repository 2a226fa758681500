//! Graphs whose shape would break a compiler that recurses, or that follows each path.
//! A quadratic pass would take hours on these; docs/performance.md has the measured growth.

use serde_json::{Value as Json, json};

use crate::support::case::{Case, components};

fn chain(length: usize, link: impl Fn(usize, String) -> Json) -> Json {
    let nodes =
        (1..=length).map(|index| (format!("n{index}"), link(index, format!("n{}", index - 1))));
    nodes
        .chain([
            ("n0".to_owned(), json!("input.uv")),
            ("result".to_owned(), json!(["math.sin", { "x": format!("n{length}") }])),
        ])
        .collect()
}

/// On a stack far too small for one frame a node.
fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn sixty_four_doublings_give_sixty_four_lines() {
    let explanation = Case::new(chain(64, |_, last| json!(["math.add", { "a": last, "b": last }])))
        .has_rates(&[("n64", "vertex")]);
    assert_eq!(explanation.program.wgsl.matches(" + ").count(), 64);
}

#[test]
fn a_chain_of_fifty_thousand_nodes_compiles() {
    on_small_stack(|| {
        let case = Case::new(chain(
            50_000,
            |index, last| json!([if index == 30_000 { "math.max" } else { "math.add" }, { "a": last, "b": index }]),
        ));
        let explanation =
            graph_core::explain(&case.material, &case.library, &case.options).unwrap();
        assert_eq!(
            ["n29999", "n30000", "n50000"].map(|id| explanation.nodes[id].rates[0].to_string()),
            ["vertex", "pixel", "pixel"]
        );
        assert_eq!(components(&explanation), 2);
    });
}

#[test]
fn a_very_long_stage_is_cut_into_functions_that_give_the_same_picture() {
    // Each pair of steps changes nothing, and the last reads the first across every cut.
    let link = |index: usize, last: String| match index {
        1 => json!(["math.multiply", { "a": last, "b": "$K" }]),
        2200 => json!(["math.abs", { "x": last }]),
        4401 => json!(["math.add", { "a": last, "b": "n1" }]),
        _ if (index % 2 == 1) == (index < 2200) => json!(["math.divide", { "a": last, "b": 2 }]),
        _ => json!(["math.add", { "a": last, "b": last }]),
    };
    let long = Case::new(chain(4401, link));
    let short = Case::new(chain(2, |index, last| match index {
        1 => link(1, last),
        _ => json!(["math.multiply", { "a": last, "b": 2 }]),
    }));
    let program = long.program();
    assert_eq!(program.wgsl.matches("\nfn part").count(), 4);
    let [found, expected] = [(&long, program), (&short, short.program())].map(|(case, program)| {
        super::by_hand::draw::sphere(&program.wgsl, &program, &case.material)
    });
    assert!(expected.iter().filter(|&&value| value > 0.1 && value < 0.9).count() > 1000);
    assert!(found.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-5));
}

#[test]
fn a_long_cycle_is_reported_briefly() {
    on_small_stack(|| {
        let case = Case::new(chain(
            20_000,
            |index, last| json!(["math.sin", { "x": if index == 1 { "n20000".to_owned() } else { last } }]),
        ));
        case.fails(&["cycle", "19988 more"]);
    });
}
