//! What breaches cost while the search passes through them.
//!
//! The fleet is fixed and often tight, so the way between two good plans often leads through an overload or a late
//! stop. Each price rises while the current plan has that breach and falls while it has not. On a day that cannot be
//! done cleanly, the prices climb to their ceilings, whose order is the order in which plans rank.

use crate::route::Tally;

/// Above any other price, and still finite when multiplied by a count.
const VIOLATION: f32 = 1e33;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Price {
    pub value: f32,
    floor: f32,
    ceiling: f32,
    /// Reviews in a row with the breach, or if negative without it.
    streak: i32,
}

impl Price {
    fn new(value: f32, ceiling: f32) -> Self {
        Self { value: value.min(1e22), floor: value * 1e-3, ceiling: ceiling.min(1e22), streak: 0 }
    }

    /// Long streaks take bigger steps, so that a price far from its level gets there soon.
    fn review(&mut self, breached: bool) {
        self.streak = if breached { self.streak.max(0) + 1 } else { self.streak.min(0) - 1 }.clamp(-64, 64);
        let step = 1.02 + 0.02 * self.streak.abs() as f32;
        self.value = if breached { self.value * step } else { self.value / step }.max(self.floor).min(self.ceiling);
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Prices {
    /// For each unit of load past a capacity.
    pub overload: Price,
    /// For each minute.
    pub late: Price,
    pub spoiled: Price,
}

impl Prices {
    /// The mean cost of a customer: the unit of temperatures and prices.
    pub fn scale(cost: f32, customers: usize) -> f32 {
        let mean = cost / customers as f32;
        if mean > 1e-30 { mean } else { 1.0 }
    }

    /// `scale` is the mean cost of a customer.
    pub fn new(scale: f32, mean_load: f32) -> Self {
        Self {
            overload: Price::new(2.0 * scale / mean_load, 1e13 * scale),
            late: Price::new(0.1 * scale, 1e4 * scale),
            spoiled: Price::new(4.0 * scale, 1e9 * scale),
        }
    }

    /// Moves each price this share of the way to its ceiling, on a logarithmic scale. At 1, breaches rank strictly
    /// above cost.
    #[cfg(feature = "lns-moves")]
    pub fn raised(mut self, share: f32) -> Self {
        for price in [&mut self.overload, &mut self.late, &mut self.spoiled] {
            price.value *= libm::expf(share * libm::logf(price.ceiling / price.value));
        }
        self
    }

    /// Keeps overload dear. Where vehicles or driving cost something, overload that is cheaper than a further route
    /// makes routes merge all over a large plan, and mending that undoes the annealing.
    #[cfg(feature = "lns-moves")]
    pub fn hold_overload(&mut self) {
        self.overload.floor = 2.5 * self.overload.value;
    }

    #[inline(never)]
    pub fn review(&mut self, total: Tally, overloaded: bool) {
        self.overload.review(overloaded);
        // Rising in step, lateness would keep outbidding the spoiled stop that ranks above it.
        let is_outranked = total.spoiled > 0.0 && self.spoiled.value < 300.0 * self.late.value;
        self.late.review(total.late > 0.0 && !is_outranked);
        self.spoiled.review(total.spoiled > 0.0);
    }

    /// The surcharge for this much more load past the capacities.
    #[cfg(feature = "lns-moves")]
    #[inline(always)]
    pub fn of_overload(&self, more: i32) -> f32 {
        self.overload.value * more as f32
    }

    /// The price of a change in cost and breaches.
    #[inline(always)]
    pub fn of(&self, change: Tally) -> f32 {
        // At a high price, rounding in the lateness would drown the cost.
        let late = if change.late.abs() < 5e-4 { 0.0 } else { change.late };
        change.cost + self.late.value * late + self.spoiled.value * change.spoiled + VIOLATION * change.violations
    }
}
