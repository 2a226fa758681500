//! The errors for a program that is too large for its target. Each names the nodes to look at.

use std::collections::BTreeSet;

use super::{Mobility, Placed, PlacementAnalysis, Slot};
use crate::chain::{Definition, Image, ValueId};
use crate::resolve::Graph;
use crate::simplify::Simplified;
use crate::{Diagnostic, Place};

/// A longer list ends in a count.
const MAX_NAMED: usize = 40;

fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let names = BTreeSet::from_iter(names);
    let named = names.iter().take(MAX_NAMED).map(|name| format!("`{name}`"));
    let more = (names.len() > MAX_NAMED).then(|| format!("and {} more", names.len() - MAX_NAMED));
    Vec::from_iter(named.chain(more)).join(", ")
}

impl Placed<'_> {
    /// The textures that either stage reads, in order.
    pub fn textures(&self) -> BTreeSet<ValueId> {
        let values = &self.simplified.chain.values;
        let inputs = self.vertex.inputs.iter().chain(&self.pixel.inputs).map(|&(value, _)| value);
        inputs
            .filter(|&value| matches!(values[value].definition, Definition::Texture(..)))
            .collect()
    }

    pub fn check_textures(&self, graph: &Graph, limit: Option<usize>) -> Result<(), Diagnostic> {
        let Some((limit, textures)) = limit.map(|limit| (limit, self.textures())) else {
            return Ok(());
        };
        if textures.len() <= limit {
            return Ok(());
        }
        let chain = &self.simplified.chain;
        let engines: Vec<&str> = (textures.iter().map(|&value| &chain.values[value].definition))
            .filter_map(|definition| match definition {
                Definition::Texture(_, image) if let Image::Engine(name) = **image => Some(name),
                _ => None,
            })
            .collect();
        let readers = self.vertex.runs.iter().chain(&self.pixel.runs).filter_map(|run| {
            let step = &chain.steps[run.step];
            let mut read = self.simplified.operands(step).zip(run.work.reads());
            read.any(|(operand, &lanes)| lanes != 0 && textures.contains(&operand))
                .then_some(graph.nodes[step.origin.node()?].id)
        });
        let own = textures.len() - engines.len();
        let parts = [
            (own > 0).then(|| format!("{own} in the nodes {}", list(readers))),
            (!engines.is_empty()).then(|| format!("the pipeline's {}", list(engines))),
        ];
        let message = format!(
            "it reads {} textures, but the limit is {limit}: {}; raise `--max-textures`, or pack images into the channels of one",
            textures.len(),
            Vec::from_iter(parts.into_iter().flatten()).join(", and "),
        );
        Err(Diagnostic::error(Place::File, message))
    }
}

pub(super) fn too_many_slots(
    simplified: &Simplified,
    analysis: &PlacementAnalysis,
    graph: &Graph,
    slots: &[Slot],
    budget: usize,
) -> Diagnostic {
    let chain = &simplified.chain;
    let mut is_needed = vec![false; chain.values.len()];
    slots.iter().flat_map(|slot| &slot.lanes).for_each(|&(value, _)| is_needed[value] = true);
    let mut sources = BTreeSet::new();
    for value in (0..chain.values.len()).rev() {
        match (analysis.mobility[value], chain.step_of(value), chain.values[value].name) {
            _ if !is_needed[value] => {}
            (Mobility::Source, _, "") => _ = sources.insert("a vertex pin".to_owned()),
            (Mobility::Source, _, name) => _ = sources.insert(format!("`{name}`")),
            (Mobility::Free, Some(step), _) => simplified
                .operands(&chain.steps[step])
                .for_each(|operand| is_needed[operand] = true),
            _ => {}
        }
    }

    // An input node reads a source as it is, or by way of the pipeline's steps.
    let mut nodes = Vec::new();
    for step in
        chain.steps.iter().filter(|step| chain.reached[step.results.clone()].contains(&true))
    {
        let reads = chain.operands(step).iter().any(|&operand| is_needed[operand]);
        match step.origin.node() {
            Some(node) if reads || is_needed[step.results.clone()].contains(&true) => {
                nodes.push(graph.nodes[node].id)
            }
            None if reads => is_needed[step.results.clone()].fill(true),
            _ => {}
        }
    }
    let nodes = match nodes.is_empty() {
        true => String::new(),
        false => format!(", or read fewer mesh inputs in the nodes {}", list(nodes)),
    };
    let message = format!(
        "the pixel stage needs at least {} interpolator slots, for {}, but the limit is {budget}; raise `--max-interpolators`{nodes}",
        slots.len(),
        Vec::from_iter(sources).join(", "),
    );
    Diagnostic::error(Place::File, message)
}
