//! The built-in nodes: what they compute, that it is finite, where it runs, and their reference.

mod blending;
mod call;
mod chance;
mod finite;
mod lanewise;
mod model;
mod noise;
mod pictures;
mod rates;
mod reference;
mod rows;
mod seams;
mod surfaces;
mod tiling;

use std::collections::{BTreeMap, BTreeSet};

use fragment_lib::{Library, Widget};

use crate::support::shot::LIBRARY;
use call::{Call, Case};

/// Checks every case, and reports all that fail.
#[track_caller]
fn assert_all(cases: Vec<Case>) {
    assert!(!cases.is_empty());
    assert_none(cases.iter().filter_map(Case::failure).collect());
}

#[track_caller]
fn assert_none(failures: Vec<String>) {
    let shown = &failures[..failures.len().min(60)];
    assert!(failures.is_empty(), "{} failures:\n{}", failures.len(), shown.join("\n"));
}

/// A call with the defaults, for every built-in node at every type.
fn every_node() -> Vec<Call> {
    Library::builtin().nodes().flat_map(|node| Call::at_every_type(node.id())).collect()
}

#[test]
fn every_output_at_every_type_has_an_expected_value() {
    let cases = [
        rows::cases,
        blending::cases,
        lanewise::cases,
        noise::cases,
        chance::cases,
        surfaces::cases,
    ];
    let key = |call: &Call, output: &str| format!("{} {output}", call.name());
    let tested: BTreeSet<_> =
        cases.iter().flat_map(|cases| cases()).map(|case| key(&case.call, &case.output)).collect();
    let outputs = |call: &Call| {
        call.function.outputs().iter().map(|port| key(call, &port.name)).collect::<Vec<_>>()
    };
    assert_none(every_node().iter().flat_map(outputs).filter(|o| !tested.contains(o)).collect());
}

#[test]
fn the_library_is_large_and_loads_cleanly() {
    let library = Library::builtin();
    assert!(library.problems().is_empty(), "{:?}", library.problems());
    assert!(library.nodes().count() >= 230);
}

#[test]
fn nodes_are_described_and_told_apart_by_title() {
    let (library, mut titles, mut faults) = (Library::builtin(), BTreeMap::new(), Vec::new());
    for node in library.nodes() {
        if !node.doc().ends_with('.') {
            faults.push(format!("{} needs a sentence", node.id()));
        }
        if let Some(other) = titles.insert(node.title(), node.id()) {
            faults.push(format!("{} and {other} have one title", node.id()));
        }
    }
    assert_none(faults);
}

#[test]
fn ports_follow_the_conventions() {
    let mut faults = Vec::new();
    for call in every_node() {
        for port in call.function.inputs() {
            let implied = fragment_lib::compiler::FragmentSource(LIBRARY.node(&call.id).unwrap())
                .implied_node(&port.name);
            let is_right = match (port.name.as_str(), &port.widget) {
                ("uv", _) => implied == Some("input.uv"),
                ("time", _) => implied == Some("input.time"),
                ("angle", _) => port.doc.to_lowercase().contains("degrees"),
                (_, Widget::Choices(names)) => names.len() > 1,
                _ => implied.is_none_or(|id| LIBRARY.node(id).is_some()),
            };
            faults.extend((!is_right).then(|| format!("{} {}", call.id, port.name)));
        }
    }
    assert_none(faults);
}
