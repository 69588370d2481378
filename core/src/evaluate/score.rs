//! What a plan costs, and how plans rank.

use core::ops::{Add, AddAssign, Sub};

use super::drivable;
use crate::problem::view::View;

/// Lateness that differs by less than this many minutes is rounding, and a tie.
const LATE_TIE: f32 = 0.002;

/// How good a plan is. The fields are in the order in which they rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// Customers on no route.
    pub unassigned: u16,
    /// Stops at which a product is past its `max_loss`.
    pub spoiled: u16,
    /// Minutes late, at customers and back at the depot.
    pub late_minutes: f32,
    /// Freshness lost, plus the weighted driving.
    pub cost: f32,
}

impl Score {
    /// Ranks below every real plan.
    pub(crate) const WORST: Self = Self { unassigned: u16::MAX, spoiled: 0, late_minutes: 0.0, cost: 0.0 };

    /// Whether this plan ranks strictly above `other`.
    #[inline]
    pub fn beats(&self, other: &Self) -> bool {
        self.fewer_breaches(other).unwrap_or(self.cost < other.cost)
    }

    /// `None` where the two tie on breaches.
    #[inline]
    pub(crate) fn fewer_breaches(&self, other: &Self) -> Option<bool> {
        let (mine, theirs) = ((self.unassigned, self.spoiled), (other.unassigned, other.spoiled));
        if mine != theirs {
            return Some(mine < theirs);
        }
        let (mine, theirs) = (self.late_minutes, other.late_minutes);
        ((mine - theirs).abs() > LATE_TIE + 1e-6 * mine).then_some(mine < theirs)
    }
}

/// As it is kept in a workspace.
impl Score {
    pub(crate) fn to_cells(self) -> [f32; 4] {
        [self.unassigned.into(), self.spoiled.into(), self.late_minutes, self.cost]
    }

    pub(crate) fn from_cells([unassigned, spoiled, late_minutes, cost]: [f32; 4]) -> Self {
        Self { unassigned: unassigned as u16, spoiled: spoiled as u16, late_minutes, cost }
    }
}

/// Cost and breaches of a stop, a route or a plan, or the difference between two of them.
///
/// The counts are floats, which hold them exactly, so that a tally is one vector.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tally {
    pub cost: f32,
    pub late: f32,
    pub spoiled: f32,
    /// Closed legs driven. No plan that leaves the search has any.
    pub closed: f32,
}

impl Tally {
    pub fn score(self, unassigned: usize) -> Score {
        Score { unassigned: unassigned as u16, spoiled: self.spoiled as u16, late_minutes: self.late, cost: self.cost }
    }

    /// A price is a difference of sums, so it rounds like the largest sums that the problem can produce.
    pub fn rounding_bound(view: &View) -> Self {
        let places = 0..=view.customers;
        let legs = places.clone().flat_map(|from| &view.row(from)[places.clone()]).map(|&leg| drivable(leg).0);
        let stay = places.clone().map(|place| view.service(place)).fold(0.0, f32::max);
        let (stops, step) = (view.customers as f32, legs.fold(0.0, f32::max) + stay);
        let losses = (0..view.vehicles()).flat_map(|vehicle| {
            places.clone().map(move |place| view.rates(view.vehicle_type(vehicle), place).loss(step, 1.0))
        });
        let cost = losses.fold(0.0, f32::max) + view.driving_weight * step;
        Tally { cost: 1e-3 * stops * stops * cost, late: 1e-3 * stops * stops * step, ..Tally::default() }
    }

    /// Whether a price agrees with the full evaluation of a tally of size `whole`, up to `f32` rounding.
    ///
    /// A stop right on its limit may round to either side, so spoiled stops may be off by one.
    pub fn agrees(self, other: Self, whole: Self) -> bool {
        let gap = self - other;
        gap.cost.abs() <= 1e-3 * whole.cost + f32::MIN_POSITIVE
            && gap.late.abs() <= 1e-3 * whole.late + 0.05
            && gap.spoiled.abs() <= 1.0
            && gap.closed == 0.0
    }
}

impl From<[f32; 4]> for Tally {
    #[inline(always)]
    fn from([cost, late, spoiled, closed]: [f32; 4]) -> Self {
        Self { cost, late, spoiled, closed }
    }
}

impl From<Tally> for [f32; 4] {
    #[inline(always)]
    fn from(tally: Tally) -> Self {
        [tally.cost, tally.late, tally.spoiled, tally.closed]
    }
}

impl Add for Tally {
    type Output = Self;

    #[inline(always)]
    fn add(self, b: Self) -> Self {
        [self.cost + b.cost, self.late + b.late, self.spoiled + b.spoiled, self.closed + b.closed].into()
    }
}

impl Sub for Tally {
    type Output = Self;

    #[inline(always)]
    fn sub(self, b: Self) -> Self {
        [self.cost - b.cost, self.late - b.late, self.spoiled - b.spoiled, self.closed - b.closed].into()
    }
}

impl AddAssign for Tally {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plans_rank_by_unassigned_then_spoiled_then_late_then_cost() {
        let score = |unassigned, spoiled, late_minutes, cost| Score { unassigned, spoiled, late_minutes, cost };
        let ranked = [
            score(0, 0, 0.001, 5.0),
            score(0, 0, 0.0, 9.0),
            score(0, 0, 90.0, 1.0),
            score(0, 7, 0.0, 0.5),
            score(1, 0, 0.0, 0.0),
        ];
        for (i, a) in ranked.iter().enumerate() {
            for (j, b) in ranked.iter().enumerate() {
                assert_eq!(a.beats(b), i < j, "{a:?} against {b:?}");
            }
        }
    }
}
