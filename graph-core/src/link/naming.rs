//! Names the values of the entry points. The artist's names are given out first, so they stay.

use fragment_lib::compiler::shader::Names;
use smol_str::SmolStr;

use crate::Program;
use crate::chain::{Operation, Origin, ValueId};
use crate::place::{Placed, Run};
use crate::resolve::Graph;

/// What the entry points and their structs are called.
pub(super) const FIXED: [&str; 8] = [
    Program::VERTEX_ENTRY,
    Program::PIXEL_ENTRY,
    "Attributes",
    "Varyings",
    "Targets",
    "mesh",
    "in",
    "out",
];
const BLOCK_TYPES: [&str; 3] = ["FrameUniforms", "MaterialUniforms", "ObjectUniforms"];

/// A value has one name in both stages. One that needs none has an empty one.
pub(crate) struct Naming {
    pub values: Vec<SmolStr>,
    /// For the steps that return a struct.
    pub steps: rustc_hash::FxHashMap<usize, SmolStr>,
}

/// Whether a run gives each result a `let` of its own, and not one struct. Taking a vector apart
/// reads best that way.
pub(super) fn is_split(run: &Run) -> bool {
    let discards = matches!(&run.work, crate::place::Work::Call(slice) if slice.discards);
    run.wanted.iter().filter(|&&lanes| lanes != 0).count() == 1
        || (run.work.cost() == 0 && !discards)
}

pub(super) fn name_values(placed: &Placed, graph: &Graph, taken: &[&str]) -> (Names, Naming) {
    let chain = &placed.simplified.chain;
    let runs = || placed.vertex.runs.iter().chain(&placed.pixel.runs);
    let mut names = Names::with_capacity(runs().count() + 128);
    FIXED.iter().chain(&BLOCK_TYPES).chain(taken).for_each(|name| names.reserve(name));
    let mut naming =
        Naming { values: vec![SmolStr::default(); chain.values.len()], steps: Default::default() };

    let step_name = |step: usize| match (chain.steps[step].origin, chain.steps[step].operation) {
        (Origin::Node { node, .. }, _) => graph.nodes[node].id,
        (Origin::Pipeline, Operation::Call(fragment, _)) => {
            fragment.id().split_once('.').map_or("", |(_, name)| name)
        }
        (_, Operation::Call(fragment, _)) => fragment.id().rsplit('.').next().unwrap_or_default(),
        (_, Operation::Convert) => "",
    };
    let name = |value: ValueId, names: &mut Names, naming: &mut Naming| {
        if !naming.values[value].is_empty() {
            return;
        }
        // A conversion is named after what it converts.
        let mut origin = value;
        while let Some(step) = chain
            .step_of(origin)
            .map(|step| &chain.steps[step])
            .filter(|step| step.origin == Origin::Wire)
        {
            origin = placed.simplified.values[chain.operands(step)[0]].replacement;
        }
        let wish = chain.values[origin].name;
        naming.values[value] = match chain
            .step_of(origin)
            .filter(|_| wish.is_empty())
            .map(|step| (step, &chain.steps[step]))
        {
            Some((index, step)) => match step.operation {
                Operation::Call(_, function) if step.results.len() > 1 => {
                    names.unique_inline(&format!(
                        "{}_{}",
                        step_name(index),
                        function.outputs()[origin - step.results.start].name
                    ))
                }
                _ => names.unique_inline(step_name(index)),
            },
            None => names.unique_inline(wish),
        };
    };
    for artists in [true, false] {
        for run in runs() {
            let step = &chain.steps[run.step];
            if matches!(step.origin, Origin::Node { .. }) != artists || step.origin == Origin::Wire
            {
                continue;
            }
            if is_split(run) {
                step.results
                    .clone()
                    .zip(&run.wanted)
                    .filter(|(_, lanes)| **lanes != 0)
                    .for_each(|(value, _)| name(value, &mut names, &mut naming));
            } else if run.wanted.iter().any(|&lanes| lanes != 0) {
                let wish = || {
                    if artists {
                        step_name(run.step).to_owned()
                    } else {
                        format!("{}_out", step_name(run.step))
                    }
                };
                naming.steps.entry(run.step).or_insert_with(|| names.unique_inline(&wish()));
            }
        }
    }
    let inputs = placed.vertex.inputs.iter().chain(&placed.pixel.inputs).map(|&(value, _)| value);
    let is_builtin = |value: ValueId| {
        matches!(chain.values[value].definition, crate::chain::Definition::Builtin(_))
    };
    let crossing = placed
        .pixel
        .inputs
        .iter()
        .map(|&(value, _)| value)
        .filter(|&value| placed.analysis.mobility[value].crosses());
    let passed = inputs
        .filter(|&value| is_builtin(value) || placed.analysis.is_derived(&placed.simplified, value))
        .chain(crossing);
    passed.for_each(|value| name(value, &mut names, &mut naming));
    (names, naming)
}
