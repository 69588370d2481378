//! The current plan, with what makes its prices cheap.
//!
//! [`Slots`] holds the stops and their undo. Around it, a day without rules keeps running [`sums`], and
//! any other [`timetables`]. The moves see only [`Routes`], so a day pays for its own kind alone.

mod slots;
mod splices;
mod stretches;
#[cfg(feature = "fleet")]
pub(super) mod sums;
pub(super) mod timetables;

pub(super) use slots::{NOWHERE, Slots, Spot};
pub(super) use splices::Pairing;
pub(super) use stretches::Stretches;

use super::Sizes;
use super::neighbours::Neighbours;
use crate::memory::Memory;
use crate::problem::view::View;
use crate::route::Tally;
use crate::search::lns::prices::Prices;

/// What a change is priced with.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Terms {
    pub prices: Prices,
    pub may_overload: bool,
    /// The mean cost of a customer.
    pub scale: f32,
    /// The mean order, in the unit of overload.
    pub mean_load: f32,
    /// By how much an estimate may be too high.
    pub tolerance: f32,
    /// For the debug check of prices.
    pub rounding: Tally,
}

impl Terms {
    /// The price of going from one overload to another; infinite where it is past `allowed`.
    pub fn surcharge(&self, before: u32, after: u32, allowed: u32) -> f32 {
        if before | after == 0 {
            return 0.0;
        }
        let allowed = if self.may_overload { allowed } else { 0 };
        if after <= allowed { self.prices.of_overload(after as i32 - before as i32) } else { f32::INFINITY }
    }

    /// No splice is likely to save this much.
    pub fn largest_saving(&self) -> f32 {
        4.0 * self.scale
    }
}

/// How one customer is to be placed. From `may_violate` on, it is for days with rules.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Placing {
    pub customer: usize,
    /// Passes over the cheapest gap where there is another, which keeps recreation from repeating itself.
    pub blinks: bool,
    /// On one long route, the stretches that are worth a look.
    pub stretches: Stretches,
    /// A gap must cost less.
    pub worth: f32,
    /// Takes a gap that breaks a hard rule where there is no other. Later stops may mend that, or else one is dropped.
    pub may_violate: bool,
    /// Chooses as if an idle vehicle had no fixed cost, since one customer alone never earns that.
    pub waives_fixed_cost: bool,
    /// Has the evaluator price so many of the best gaps. With [`MOST_CHECKS`], it does however high their estimates.
    pub checks: usize,
}

pub(super) const MOST_CHECKS: usize = 6;

pub(super) trait Routes<'a>: Sized {
    const IS_TIMED: bool;

    /// A place for a customer.
    type Gap: Copy;

    fn cut(sizes: Sizes, slots: Slots<'a>, memory: &mut Memory<'a>) -> Self;

    /// The mean order in the unit of overload, given its volume.
    fn mean_order(volume: f32) -> f32 {
        volume
    }

    fn slots(&self) -> &Slots<'a>;

    fn slots_mut(&mut self) -> &mut Slots<'a>;

    /// Sends every vehicle home empty.
    fn clear(&mut self, view: &View);

    /// Replaces a route. `stops` must be no more than [`Slots::longest`].
    fn replace(&mut self, view: &View, vehicle: usize, stops: impl Iterator<Item = u16>);

    /// Takes out the customers at `count` positions. Nothing else is asked until [`Self::after_removals`].
    fn remove(&mut self, view: &View, vehicle: usize, from: usize, count: usize);

    /// Gives each of two vehicles the other's stops, if it may serve them. The first is touched. It counts as a removal.
    fn swap(&mut self, _: &View, _vehicles: [usize; 2]) {}

    /// Prices what removals have left. Returns whether that was only a part, and it has to be called again.
    fn after_removals(&mut self, _: &View) -> bool {
        false
    }

    /// Replaces the estimate of one touched route by its true tally. Returns whether there was any.
    fn evaluate_one(&mut self, _: &View) -> bool {
        false
    }

    /// The cheapest gap on these vehicles. It may reorder them.
    fn cheapest_gap(
        &mut self,
        view: &View,
        terms: &Terms,
        vehicles: &mut [u16],
        placing: &Placing,
    ) -> Option<Self::Gap>;

    fn insert(&mut self, view: &View, gap: Self::Gap, customer: usize);

    /// Where a route breaks a hard rule, the position of a customer whose going may mend that. `is_later` picks the
    /// later of two.
    fn culprit(&mut self, _: &View, _vehicle: usize, _is_later: impl FnOnce() -> bool) -> Option<usize> {
        None
    }

    /// Makes the first splice of this pairing that costs less than its threshold, and says whether there was one.
    fn splice(&mut self, view: &View, terms: &Terms, neighbours: &Neighbours, pairing: &Pairing) -> bool;

    /// How the touched routes differ from the kept ones: in their tallies, and in their overload.
    fn change(&self, view: &View) -> (Tally, i64);

    /// Has the evaluator replace the sums of prices of the touched routes, unless that is left to [`Self::evaluate_kept`].
    fn evaluate_touched(&mut self, view: &View, terms: &Terms);

    /// Makes the touched routes part of the kept plan.
    fn keep(&mut self, view: &View);

    /// Makes sure that the tallies of the kept plan are the evaluator's. No route may be touched.
    fn evaluate_kept(&mut self, _: &View) {}

    /// Goes back to the kept plan.
    fn undo(&mut self, view: &View);

    /// What the kept plan's mean leg between two customers costs: about how far apart good plans are. The way from
    /// the depot is left out, since it can be far longer, and few moves change it.
    fn unit_of_temperature(&mut self, view: &View, terms: &Terms, total: Tally) -> f32;

    /// The work since the last call, where it is counted. That bounds a step.
    fn take_work(&mut self) -> u32 {
        0
    }

    fn price_of_change(&self, view: &View, terms: &Terms) -> f32 {
        let (change, overload) = self.change(view);
        terms.prices.of(change) + terms.prices.of_overload(overload.clamp(i32::MIN.into(), i32::MAX.into()) as i32)
    }
}
