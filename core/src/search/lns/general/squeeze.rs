//! Finding room for customers who are left out.
//!
//! Elsewhere no change may leave out more, so a customer who needs the place of two others never gets it. In a squeeze,
//! leaving a customer out has a price instead, its claim, and that grows with each try that fails. Those who are hard
//! to place then push out those who are easy. The idea is the absence counter of Christiaens and Vanden Berghe (2020).

use super::ledger::Totals;
use crate::evaluate::LeftOut;
use crate::memory::Memory;
use crate::problem::view::View;

/// For each point of priority, in the mean cost of a customer: at first, and for each try.
const FIRST_CLAIM: f32 = 2.0;
const CLAIM_A_TRY: f32 = 0.3;
/// A squeeze that has come within one point of priority of its goal lasts so many cycles. One that is further off ends
/// sooner in proportion, down to that of [`FAR_OFF`] points.
const PATIENCE: f32 = 4.0;
const FAR_OFF: u32 = 20;

#[derive(Clone, Copy, Debug)]
pub(super) struct Squeeze {
    /// The priority that may stay left out.
    goal: u32,
    /// The least by which that has been missed.
    nearest: u32,
    /// Nothing else may give way: no overload, lateness or spoilage.
    pub is_strict: bool,
}

impl Squeeze {
    pub fn new(goal: u32, is_strict: bool) -> Self {
        Self { goal, nearest: FAR_OFF, is_strict }
    }

    /// Notes the kept plan, and returns whether that meets the goal.
    pub fn is_done(&mut self, totals: &Totals) -> bool {
        if !self.is_strict || (totals.overload == 0 && !totals.tally.has_breaches()) {
            self.nearest = self.nearest.min(totals.left_out.priority.saturating_sub(self.goal));
        }
        self.nearest == 0
    }

    /// Once it has lasted for so many cycles.
    pub fn is_hopeless(&self, cycles: f32) -> bool {
        cycles * self.nearest as f32 > PATIENCE
    }
}

pub(super) struct Claims<'a> {
    /// By customer. A lone truck, which has the least memory and time, never squeezes and has none.
    tries: &'a mut [u16],
}

impl<'a> Claims<'a> {
    pub const fn shorts(customers: usize, vehicles: usize) -> usize {
        if vehicles > 1 { customers + 1 } else { 0 }
    }

    pub fn cut(view: &View, memory: &mut Memory<'a>) -> Self {
        Self { tries: memory.shorts(Self::shorts(view.customers, view.vehicles())) }
    }

    pub fn clear(&mut self) {
        self.tries.fill(0);
    }

    /// In the mean cost of a customer. An optional one has no claim beside its skip cost.
    pub fn of(&self, view: &View, customer: usize) -> f32 {
        LeftOut::of(view, customer).priority as f32 * (FIRST_CLAIM + CLAIM_A_TRY * f32::from(self.tries[customer]))
    }

    /// Counts one more try for each of some customers, and returns the sum of their claims.
    pub fn retry(&mut self, view: &View, customers: &[u16]) -> f32 {
        customers.iter().map(|&customer| usize::from(customer)).fold(0.0, |sum, customer| {
            self.tries[customer] = self.tries[customer].saturating_add(1);
            sum + self.of(view, customer)
        })
    }
}
