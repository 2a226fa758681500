//! Walks the chain backwards from what a stage must give, to find the steps and lanes it needs.

use std::sync::Arc;

use fragment_lib::compiler::{Mask, Slice};
use smallvec::SmallVec;

use super::{PlacementAnalysis, StageWork};
use crate::chain::{Converted, Operation, ValueId, converted};
use crate::simplify::Simplified;

/// One step in one stage.
pub(crate) struct Run {
    pub step: usize,
    /// The lanes that it gives of each result.
    pub wanted: SmallVec<[Mask; 1]>,
    pub work: Work,
}

/// The code that computes some lanes of a step's results.
#[derive(Clone)]
pub(crate) enum Work {
    Call(Arc<Slice>),
    Convert { reads: Mask, cost: u64 },
}

impl Work {
    pub fn new(simplified: &Simplified, index: usize, wanted: &[Mask]) -> Self {
        let (chain, step) = (&simplified.chain, &simplified.chain.steps[index]);
        if let (Operation::Call(_, function), Some(variant)) =
            (step.operation, &simplified.variants[index])
        {
            return Self::Call(variant.slice(function, wanted));
        }
        let (from, to) =
            (chain.values[chain.operands(step)[0]].ty, chain.values[step.results.start].ty);
        let read = |lane: usize| match converted(from, lane) {
            Converted::Lane(source) => (wanted[0] >> lane & 1) << source,
            Converted::Padding(_) => 0,
        };
        // The conversion names its operand even if only its padding is read.
        let reads = (0..to.components().min(128)).fold(0, |all, lane| all | read(lane)).max(1);
        Self::Convert {
            reads,
            cost: if from.scalar() == to.scalar() { 0 } else { reads.count_ones().into() },
        }
    }

    /// The lanes that it reads of each operand.
    pub fn reads(&self) -> &[Mask] {
        match self {
            Self::Call(slice) => &slice.reads,
            Self::Convert { reads, .. } => std::slice::from_ref(reads),
        }
    }

    pub fn cost(&self) -> u64 {
        match self {
            Self::Call(slice) => slice.cost,
            Self::Convert { cost, .. } => *cost,
        }
    }
}

/// The stage that gives `roots` and runs `effects`. It computes the results for which `computes`
/// holds, and takes the rest as inputs. With `analysis`, slices that it already holds are reused.
pub(super) fn stage(
    simplified: &Simplified,
    analysis: Option<&PlacementAnalysis>,
    roots: impl Iterator<Item = (ValueId, Mask)>,
    effects: &[usize],
    computes: impl Fn(ValueId) -> bool,
) -> StageWork {
    let chain = &simplified.chain;
    let mut needed: Vec<Mask> = vec![0; chain.values.len()];
    roots.for_each(|(value, lanes)| needed[value] |= lanes);
    let (mut runs, mut wanted) = (Vec::with_capacity(chain.steps.len()), Vec::new());
    for (index, step) in chain.steps.iter().enumerate().rev() {
        let is_wanted = |value: ValueId, needed: &[Mask]| {
            needed[value] != 0 && !simplified.values[value].is_constant && computes(value)
        };
        if !step.results.clone().any(|value| is_wanted(value, &needed))
            && effects.binary_search(&index).is_err()
        {
            continue;
        }
        wanted.clear();
        for value in step.results.clone() {
            wanted.push(if is_wanted(value, &needed) {
                std::mem::take(&mut needed[value])
            } else {
                0
            });
        }
        let first = step.results.start;
        let work = match (analysis, &wanted[..]) {
            (Some(analysis), &[lanes])
                if analysis.demand[first] == lanes
                    && let Some(work) = &analysis.work[first] =>
            {
                work.clone()
            }
            _ => Work::new(simplified, index, &wanted),
        };
        simplified
            .operands(step)
            .zip(work.reads())
            .for_each(|(operand, lanes)| needed[operand] |= lanes);
        runs.push(Run { step: index, wanted: SmallVec::from_slice(&wanted), work });
    }
    runs.reverse();
    StageWork {
        runs,
        inputs: needed.into_iter().enumerate().filter(|&(_, lanes)| lanes != 0).collect(),
    }
}
