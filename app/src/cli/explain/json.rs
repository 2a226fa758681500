//! The explanation as JSON.

use graph_core::{Cost, Explanation, NodeReport, Rate, StepReport};
use serde_json::{Value as Json, json};

use super::Timings;
use super::change::{Change, components};

fn cost(cost: Cost) -> Json {
    json!({ "draw": cost.draw, "vertex": cost.vertex, "pixel": cost.pixel })
}

fn rates(rates: &[Rate]) -> Json {
    rates.iter().map(ToString::to_string).collect()
}

fn node(report: &NodeReport) -> Json {
    let outputs = report.outputs.iter().map(|(name, port)| {
        (name, json!({ "rates": rates(&port.rates), "interpolated": port.interpolated }))
    });
    json!({
        "rates": rates(&report.rates),
        "reason": report.reason,
        "cost": cost(report.cost),
        "pin_changes_picture": report.pin_changes_picture,
        "outputs": outputs.collect::<Json>(),
    })
}

fn step(step: &StepReport) -> Json {
    json!({ "node": step.node, "fragment": step.fragment, "rate": step.rate.to_string(), "reason": step.reason, "cost": cost(step.cost) })
}

pub fn explanation(explanation: &Explanation, timings: &Timings, change: Option<&Change>) -> Json {
    let layout = explanation
        .slots
        .iter()
        .map(|slot| json!({ "flat": slot.flat, "components": slot.components }));
    let mut json = json!({
        "nodes": explanation.nodes.iter().map(|(id, report)| (id, node(report))).collect::<Json>(),
        "chain": explanation.chain.iter().map(step).collect::<Json>(),
        "interpolators": { "slots": explanation.slots.len(), "components": components(explanation), "layout": layout.collect::<Json>() },
        "cost": cost(explanation.cost),
        "timings_ms": timings,
    });
    if let Some(change) = change {
        json["against"] = json!(change);
    }
    json
}
