//! The estimated cost counts all the work, and gives it to the right node.

use serde_json::json;

use crate::support::case::Case;

const SOURCE: &str = "
/// @node my.sines
/// @param x default=@input.uv
fn sines(x: f32, count: i32) -> f32 {
    var sum = x;
    for (var i = 0; i < count; i++) { sum = sin(sum); }
    return sum;
}
/// @node my.wave
/// @param x default=@input.uv
fn wave(x: f32) -> f32 { return sin(x); }
/// @node my.reader
/// @param x default=@my.wave
fn reader(x: f32) -> f32 { return cos(x); }";

/// A sine or a cosine, in the unit of the estimate.
const SINE: u64 = 4;

#[test]
fn the_reference_placement_counts_each_trip_of_a_loop() {
    let cost = |count: u64| {
        let nodes = json!({
            "count": ["input.int", { "value": count }],
            "twin": ["my.sines", { "count": "count" }],
            "sines": ["my.sines", { "count": "count" }],
            "result": ["math.add", { "a": "sines", "b": "twin" }],
        });
        let nodes = Case::new(nodes).using(SOURCE).reference().explain().nodes;
        assert_eq!(nodes["sines"].cost, nodes["twin"].cost);
        nodes["sines"].cost.pixel
    };
    // Each trip also compares and increments.
    assert_eq!(cost(20) - cost(10), 10 * (SINE + 2));
}

#[test]
fn an_implied_node_counts_once_for_a_node_that_reads_it() {
    let nodes = json!({
        "dead": "my.reader",
        "live": "my.reader",
        "result": ["logic.select", { "condition": "$Off", "if_true": "dead", "if_false": "live" }],
    });
    let nodes = Case::new(nodes).using(SOURCE).explain().nodes;
    assert_eq!(nodes.values().map(|node| node.cost.pixel).sum::<u64>(), 2 * SINE);
    let alone = Case::new(json!({ "result": "my.reader" })).using(SOURCE).explain();
    assert_eq!(alone.nodes["result"].cost.pixel, 2 * SINE);
}
