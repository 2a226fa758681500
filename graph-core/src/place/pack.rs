//! Packs the lanes that cross into `vec4` slots, flat ones apart from smooth ones.

use fragment_lib::Scalar;
use fragment_lib::compiler::{Class, Mask};

use super::PlacementAnalysis;
use crate::chain::ValueId;
use crate::simplify::Simplified;

pub(crate) struct Slot {
    pub is_flat: bool,
    /// Whether it is interpolated at the centroid, and not at the center of the pixel.
    pub is_centroid: bool,
    /// One to four, each a value and one of its lanes.
    pub lanes: Vec<(ValueId, usize)>,
}

fn is_flat(simplified: &Simplified, value: ValueId, lanes: Mask) -> bool {
    simplified.chain.values[value].ty.scalar() != Scalar::Float
        || simplified.class(value, lanes) <= Class::Uniform
}

/// How many slots [`pack`] needs for values that all cross.
pub(super) fn count(simplified: &Simplified, crossing: &[(ValueId, Mask)]) -> usize {
    let mut totals = [0_usize; 2];
    for &(value, lanes) in crossing {
        totals[usize::from(is_flat(simplified, value, lanes))] +=
            simplified.unknown_lanes(value, lanes).count();
    }
    totals.iter().map(|total| total.div_ceil(4)).sum()
}

/// The fewest slots for those of the pixel stage's `inputs` that cross. A value is split only if
/// no slot has room for all of it.
pub(super) fn pack(
    simplified: &Simplified,
    analysis: &PlacementAnalysis,
    inputs: &[(ValueId, Mask)],
) -> Vec<Slot> {
    let mut all = Vec::new();
    for flat in [false, true] {
        let is_centroid = !flat && simplified.chain.uses_centroids();
        let own = inputs.iter().filter(|&&(value, lanes)| {
            analysis.mobility[value].crosses() && is_flat(simplified, value, lanes) == flat
        });
        let mut values: Vec<Vec<_>> = own
            .map(|&(value, lanes)| {
                simplified.unknown_lanes(value, lanes).map(|lane| (value, lane)).collect()
            })
            .collect();
        values.sort_by_key(|lanes| std::cmp::Reverse(lanes.len()));
        let count = values.iter().map(Vec::len).sum::<usize>().div_ceil(4);
        let mut slots: Vec<Slot> =
            (0..count).map(|_| Slot { is_flat: flat, is_centroid, lanes: Vec::new() }).collect();
        // For each size, the first slot that may still have room for it.
        let mut first_with_room = [0; 5];
        let mut put = |lanes: &[(ValueId, usize)]| {
            let Some(at) = first_with_room.get_mut(lanes.len()) else { return false };
            *at +=
                slots[*at..].iter().take_while(|slot| slot.lanes.len() + lanes.len() > 4).count();
            slots.get_mut(*at).map(|slot| slot.lanes.extend(lanes)).is_some()
        };
        values.retain(|lanes| !lanes.is_empty() && !put(lanes));
        values.concat().chunks(1).for_each(|lane| _ = put(lane));
        all.extend(slots);
    }
    all
}
