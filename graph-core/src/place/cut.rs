//! Chooses the border between the stages.
//!
//! A value that the pixel stage needs is either interpolated, at a price for each lane, or worked
//! out there, at the cost of its work and of needing its operands in turn. The cheapest mix is a
//! minimum cut. Of equally cheap ones it takes the one with the least pixel work, so a move that
//! needs no more components than staying is always made.

use fragment_lib::Scalar;
use fragment_lib::compiler::Mask;

use super::flow::{Network, UNLIMITED};
use super::pack::{self, Slot};
use super::{Mobility, Stage, Survey, Work, demand, mobility};
use crate::chain::ValueId;
use crate::simplify::Simplified;

/// Interpolating one component takes two multiply-adds.
const COMPONENT_PRICE: u64 = 2;

pub(super) struct Border {
    pub pixel: Stage,
    pub slots: Vec<Slot>,
    pub is_over_budget: bool,
}

/// The error is the fewest slots that can be had, which are still too many.
pub(super) fn choose(
    simplified: &Simplified,
    survey: &Survey,
    budget: usize,
) -> Result<Border, Vec<Slot>> {
    let stage = |computes: &dyn Fn(ValueId) -> bool| {
        demand::stage(
            simplified,
            Some(survey),
            mobility::targets(simplified),
            &simplified.effects,
            computes,
        )
    };
    // What the pixel stage needs if everything that can move does.
    let least = stage(&|value| survey.mobility[value] == Mobility::Pixel);
    let attempt = |price: u64, paid: &[ValueId]| {
        let stays = cheapest(simplified, survey, &least.inputs, price, paid);
        let pixel = (!stays.is_empty()).then(|| {
            stage(&|value| {
                survey.mobility[value] == Mobility::Pixel || stays.binary_search(&value).is_ok()
            })
        });
        let slots = pack::pack(simplified, survey, &pixel.as_ref().unwrap_or(&least).inputs);
        (pixel, slots)
    };
    let (ideal, slots) = attempt(COMPONENT_PRICE, &[]);
    if slots.len() <= budget {
        return Ok(Border { pixel: ideal.unwrap_or(least), slots, is_over_budget: false });
    }

    // Dearer components send work back. Past the cost of all work, their number is the least.
    let all_work: u64 = survey.work.iter().flatten().map(Work::cost).sum();
    let mut price = COMPONENT_PRICE;
    let tight = loop {
        price *= 2;
        match attempt(price, &[]) {
            tight if tight.1.len() <= budget => break tight,
            (_, slots) if price > all_work => return Err(slots),
            _ => {}
        }
    };

    // Equal moves all go back at the same price, so the room that is left is filled again.
    let mut inputs = tight.0.as_ref().unwrap_or(&least).inputs.clone();
    let mut wishes = ideal.as_ref().unwrap_or(&least).inputs.clone();
    wishes.retain(|&(value, _)| {
        survey.mobility[value] == Mobility::Free
            && inputs.binary_search_by_key(&value, |input| input.0).is_err()
    });
    wishes
        .sort_by_key(|&(value, _)| std::cmp::Reverse(survey.work[value].as_ref().map(Work::cost)));
    inputs.retain(|&(value, _)| survey.mobility[value].crosses());
    let mut paid = Vec::new();
    for wish in wishes {
        inputs.push(wish);
        if pack::count(simplified, &inputs) <= budget {
            paid.push(wish.0)
        } else {
            inputs.truncate(inputs.len() - 1)
        }
    }
    let filled = attempt(price, &paid);
    let (pixel, slots) = if filled.1.len() <= budget { filled } else { tight };
    Ok(Border { pixel: pixel.unwrap_or(least), slots, is_over_budget: true })
}

/// The free values that are best worked out per pixel, in order. Those in `paid` cross for nothing.
fn cheapest(
    simplified: &Simplified,
    survey: &Survey,
    needs: &[(ValueId, Mask)],
    price: u64,
    paid: &[ValueId],
) -> Vec<ValueId> {
    let chain = &simplified.chain;
    let mut network =
        Network::for_values(survey.mobility.iter().filter(|mobility| mobility.crosses()).count());
    // A value has a node for each lane, then one for its work. They are made when first needed.
    let mut first_node = vec![None; chain.values.len()];
    let (mut pending, mut free) = (Vec::new(), Vec::new());
    let mut lane_nodes =
        |value: ValueId, network: &mut Network, pending: &mut Vec<(ValueId, u32)>| {
            *first_node[value].get_or_insert_with(|| {
                let is_source = survey.mobility[value] == Mobility::Source;
                let first = network.node(if is_source { price } else { 0 });
                (1..chain.values[value].ty.components())
                    .for_each(|_| _ = network.node(if is_source { price } else { 0 }));
                if let Some(work) = survey.work[value].as_ref().filter(|_| !is_source) {
                    network.node(work.cost());
                    pending.push((value, first));
                }
                first
            })
        };

    let mut starts = Vec::new();
    for &(value, lanes) in needs.iter().filter(|&&(value, _)| survey.mobility[value].crosses()) {
        let first = lane_nodes(value, &mut network, &mut pending);
        starts.extend(simplified.unknown_lanes(value, lanes).map(|lane| first + lane as u32));
    }
    while let Some((value, first)) = pending.pop() {
        let (Some(step), Some(work)) = (chain.step_of(value), &survey.work[value]) else {
            continue;
        };
        let ty = chain.values[value].ty;
        let own = first + ty.components() as u32;
        free.push((value, own));
        // A whole number might not survive the trip as a float.
        let lane_price = if paid.contains(&value) {
            0
        } else if matches!(ty.scalar(), Scalar::Int | Scalar::Uint) {
            UNLIMITED
        } else {
            price
        };
        simplified
            .unknown_lanes(value, survey.demand[value])
            .for_each(|lane| network.edge(first + lane as u32, own, lane_price));
        for (operand, &lanes) in simplified.operands(&chain.steps[step]).zip(work.reads()) {
            if lanes != 0 && survey.mobility[operand].crosses() {
                let first = lane_nodes(operand, &mut network, &mut pending);
                simplified
                    .unknown_lanes(operand, lanes)
                    .for_each(|lane| network.edge(own, first + lane as u32, UNLIMITED));
            }
        }
    }

    starts.into_iter().for_each(|start| network.pull(start));
    let mut stays: Vec<ValueId> =
        free.into_iter().filter(|&(_, own)| network.is_near(own)).map(|(value, _)| value).collect();
    stays.sort_unstable();
    stays
}
