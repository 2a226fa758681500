//! Values worked out by hand, in the files of `tables/`.
//!
//! A row is `id inputs -> outputs`, and an indented row has the id of the one above.
//!
//! - An input is `port=1,2`, `port=@input.uv` or `texture=ramp`. It may also name a channel. What is
//!   left out has its default.
//! - `@2,5` bakes the node, and reads that column and row.
//! - `T=vec3f` picks a type. Without it the row holds at every type, with its vectors cut to fit.
//! - An output is `port=1,2`, or just the numbers for `out`. `~0.01` sets the tolerance.

use fragment_lib::Value;

use super::call::{Call, Case, numbers};

const TABLES: [&str; 6] = [
    include_str!("tables/color.txt"),
    include_str!("tables/input.txt"),
    include_str!("tables/materialx.txt"),
    include_str!("tables/math.txt"),
    include_str!("tables/pattern.txt"),
    include_str!("tables/texture.txt"),
];

fn calls(id: &str, inputs: &str) -> Vec<Call> {
    let mut calls = Call::at_every_type(id);
    for word in inputs.split_whitespace() {
        if let Some(place) = word.strip_prefix('@').and_then(numbers) {
            calls.iter_mut().for_each(|call| call.pixel = Some([place[0] as u32, place[1] as u32]));
        } else if let Some(("T" | "M", ty)) = word.split_once('=') {
            calls.retain(|call| call.function.generic_types() == [ty.parse().unwrap()]);
        } else {
            calls = calls.into_iter().map(|call| call.with_all(word)).collect();
        }
    }
    assert!(!calls.is_empty(), "{id} {inputs}");
    calls
}

pub fn cases() -> Vec<Case> {
    let (mut cases, mut id) = (Vec::new(), "");
    let lines = TABLES.iter().flat_map(|table| table.lines());
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (first, row) = line.split_once(' ').unwrap();
        id = if first.is_empty() { id } else { first };
        let (inputs, outputs) = row.split_once("->").unwrap();
        let (outputs, tolerance) = match outputs.split_once('~') {
            Some((outputs, tolerance)) => (outputs, tolerance.parse().unwrap()),
            None => (outputs, Case::TOLERANCE),
        };
        for call in calls(id, inputs) {
            for output in outputs.split_whitespace() {
                let (port, text) = output.split_once('=').unwrap_or(("out", output));
                let value = Value::new(call.output_type(port), &numbers(text).unwrap()).unwrap();
                let case = Case::new(call.clone(), port, value.components().to_vec());
                cases.push(Case { tolerance, ..case });
            }
        }
    }
    cases
}

#[test]
fn nodes_give_the_values_in_the_tables() {
    super::assert_all(cases());
}
