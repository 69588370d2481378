//! Where splices are tried. Each makes a customer follow a place on some route, mostly one of its neighbours.

use crate::random::Random;
use crate::search::lns::general::neighbours::Neighbours;
use crate::search::lns::general::region::Region;
use crate::search::lns::general::routes::{NOWHERE, Pairing, Slots, Spot};

/// `None` where the draw falls on a customer who is on no route, or outside the region.
#[inline(always)]
pub(in crate::search::lns::general) fn draw_pairing(
    customer: usize,
    slots: &Slots,
    neighbours: &Neighbours,
    region: &Region,
    temperature: f32,
    random: &mut Random,
) -> Option<Pairing> {
    let (bits, target, neighbours) = (random.bits(), slots.find(customer), neighbours.of(customer));
    let is_far = bits & 7 == 0 || neighbours.is_empty();
    let source = if is_far {
        // Any route, at about the same depth: this reaches idle vehicles, and suits days that openings dominate.
        let other = random.below(region.vehicles());
        let len = slots.len(other);
        let position = match other == target.vehicle {
            true => random.below(len + 1),
            false => target.position.saturating_sub(bits as usize >> 3 & 1).min(len),
        };
        Spot { vehicle: if region.owns(other) { other } else { NOWHERE }, position }
    } else {
        // The product of two draws favours the nearest.
        let rank = (((bits >> 24) * (bits >> 16 & 255)) as usize * neighbours.len().min(32)) >> 16;
        slots.find(neighbours[rank].into())
    };
    if source.vehicle == NOWHERE || target.vehicle == NOWHERE {
        return None;
    }
    Some(Pairing {
        source,
        target,
        threshold: temperature * random.exponential(),
        long: 1 + random.below(slots.len(target.vehicle)),
        short: 2 + (bits as usize >> 4 & 1) + (bits as usize >> 5 & 1),
        reversed: bits >> 6 & 1 == 0,
        rejoin: bits as usize >> 7 & 3,
        is_far,
        is_brief: false,
        spare_bits: bits >> 9,
    })
}
