//! The explanation for people.

use std::path::Path;

use graph_core::{Explanation, Rate};

use super::change::{Change, Pair, by_name, components};
use crate::cli::report::table;

pub fn explanation(explanation: &Explanation, budget: usize) -> String {
    let mut text = String::new();
    for steps in explanation.chain.chunk_by(|a, b| a.rate == b.rate) {
        let (heading, prefix) = match steps[0].rate {
            Rate::Constant => ("Constant", "folded"),
            Rate::Draw => ("Per draw", "per draw"),
            Rate::Vertex => ("Per vertex", "per vertex"),
            Rate::Pixel => ("Per pixel", "per pixel"),
        };
        let row = |step: &graph_core::StepReport| {
            [
                step.node.as_deref().unwrap_or("·").to_owned(),
                step.fragment.clone(),
                format!("{prefix}: {}", step.reason),
            ]
        };
        text += &format!("{heading}\n{}\n", table(&steps.iter().map(row).collect::<Vec<_>>()));
    }
    let unused: Vec<&str> = explanation
        .nodes
        .iter()
        .filter(|(_, report)| report.rates.is_empty())
        .map(|(id, _)| id.as_str())
        .collect();
    if !unused.is_empty() {
        text += &format!("Unused\n  {}\n\n", unused.join(", "));
    }

    let slot = |(index, slot): (usize, &graph_core::Slot)| {
        [
            index.to_string(),
            if slot.flat { "flat" } else { "smooth" }.to_owned(),
            slot.components.join(", "),
        ]
    };
    text += &format!(
        "Interpolators: {} of {budget} slots, {} components\n",
        explanation.slots.len(),
        components(explanation)
    );
    text += &table(&explanation.slots.iter().enumerate().map(slot).collect::<Vec<_>>());

    let mut costs: Vec<_> = by_name(explanation)
        .into_iter()
        .map(|(name, (_, cost))| (name, cost))
        .filter(|(_, cost)| *cost != Default::default())
        .collect();
    costs.sort_by_key(|(_, cost)| std::cmp::Reverse((cost.pixel, cost.vertex, cost.draw)));
    costs.push(("total", explanation.cost));
    let heading = ["".to_owned(), " pixel".to_owned(), "vertex".to_owned(), "   CPU".to_owned()];
    let rows = costs.into_iter().map(|(name, cost)| {
        [name.to_owned(), figure(cost.pixel), figure(cost.vertex), figure(cost.draw)]
    });
    text + "\nEstimated cost, in operations\n"
        + &table(&[heading].into_iter().chain(rows).collect::<Vec<_>>())
}

fn figure(cost: u64) -> String {
    if cost == 0 { format!("{:>6}", "·") } else { format!("{cost:>6}") }
}

pub fn change(change: &Change, other: &Path) -> String {
    let total = |(name, pair): (&str, Pair)| {
        [name.to_owned(), format!("{} → {}", pair.before, pair.after), pair.difference()]
    };
    let totals = [
        ("cost per pixel", change.pixel_cost),
        ("cost per vertex", change.vertex_cost),
        ("interpolator slots", change.slots),
        ("components", change.components),
        ("textures", change.textures),
    ];
    let steps = change.steps.iter().map(|step| {
        let what = match (step.rates_before.join(" and "), step.rates_after.join(" and ")) {
            (before, after) if before.is_empty() => format!("added, {after}"),
            (before, after) if after.is_empty() => format!("gone, was {before}"),
            (before, after) if before == after => after,
            (before, after) => format!("{before} → {after}"),
        };
        [
            step.name.clone(),
            what,
            format!("{} per pixel", step.pixel_cost.difference()),
            format!("{} per vertex", step.vertex_cost.difference()),
        ]
    });
    format!(
        "\nAgainst {}\n{}\n{}",
        other.display(),
        table(&totals.map(total)),
        table(&steps.collect::<Vec<_>>())
    )
}
