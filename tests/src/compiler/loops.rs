//! A loop that is known to run once, or not at all, is not written as a loop.

use fragment_lib::Library;
use fragment_lib::compiler::{Analyzer, Class, Fact, Style, all_lanes};
use serde_json::json;

use super::compute::on_cpu;
use super::random::fragments::reprinted;
use crate::support::case::Case;

/// Each changes `sum`, and runs `count` times at most.
const LOOPS: [&str; 12] = [
    "for (var i = 0; i < count; i++) { sum += sin(x + f32(i)); }",
    "for (var i = count; i > 0; i--) { sum += x * f32(i); }",
    "for (var t = 0.0; t < f32(count) - 0.5; t += 1.0) { sum = sum * x + t; }",
    "var i = 0; while i < count { sum += x; i++; } sum += f32(i);",
    "var i = 0; loop { if i >= count { break; } sum += x; continuing { i++; } }",
    "var i = 0; if count > 0 { loop { sum += x; continuing { i++; break if i >= count; } } }",
    "for (var i = 0; i < count && x > 0.0; i++) { sum += x; }",
    "for (var i = 0; x > 0.0 && i < count; i++) { sum += x; }",
    "for (var i = 0; i < count; i++) { sum += x; if x > 1.0 { break; } sum *= 3.0; }",
    "var i = 0; for (; i < count; i++) { if x > 0.0 { if x > 1.0 { continue; } sum += x; if x < 0.5 { break; } } sum *= 3.0; } sum += f32(i);",
    "for (var i = 0; i < count; i++) { switch i32(x) { case 1: { continue; } default: { sum += x; } } if x < 0.0 { return 7.0; } sum *= 3.0; }",
    "for (var i = 0; i < count; i++) { for (var j = i; j < count; j++) { sum += x * helper(x, count); } }",
];

fn source(code: &str) -> String {
    format!(
        "fn helper(x: f32, count: i32) -> f32 {{ var all = 1.0; for (var i = 0; i < count; i++) {{ all *= x; }} return all; }}
        /// @node test.repeat
        fn repeat(x: f32, count: i32) -> f32 {{ var sum = 0.5; {code} return sum; }}"
    )
}

fn has_loop(wgsl: &str) -> bool {
    ["for (", "while ", "loop {"].iter().any(|keyword| wgsl.contains(keyword))
}

#[test]
fn only_a_loop_that_can_repeat_is_linked_as_one() {
    for code in LOOPS {
        for (count, repeats) in
            [(json!(0), false), (json!(1), false), (json!(2), true), (json!("$N"), true)]
        {
            let nodes = json!({ "uv": "input.uv", "result": ["test.repeat", { "x": "uv", "count": count }] });
            let wgsl = Case::new(nodes).using(&source(code)).program().wgsl;
            assert_eq!(has_loop(&wgsl), repeats, "{count}: {code}\n{wgsl}");
        }
    }
}

#[test]
fn what_is_left_of_a_loop_computes_the_same() {
    // The last does work in a second iteration, before it leaves.
    let twice = "var i = 0; loop { sum += x; if i >= count { break; } i++; }";
    for code in LOOPS.into_iter().chain([twice]) {
        let library = Library::default().with_source("loop.wgsl", &source(code));
        let function = library.node("test.repeat").unwrap().default_function().unwrap();
        for count in [0.0, 1.0, 2.0] {
            let facts = [Fact::unknown(Class::Varying), Fact::known(count)];
            let analysis = Analyzer::default().analyze(function, &facts, Style::Shared);
            let (again, wgsl) = reprinted(function, &analysis, &facts, 0, all_lanes(1));
            for x in [-1.5, 0.25, 0.75, 1.5, 2.5] {
                let [found, expected] = [&again, function].map(|own| on_cpu(own, &[x, count]));
                assert_eq!(found, expected, "{x}, {count}: {code}\n{wgsl}");
            }
        }
    }
}
