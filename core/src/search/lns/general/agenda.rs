//! How the budget is spent: first on a few founders, which are plans annealed whole, and then on parts of those.
//!
//! One annealing leaves its flaws here and there, and a longer one removes them only slowly. Annealing a few
//! neighbouring routes again, and keeping the result only if it is better, removes them one at a time.

use super::elite::{ELITES, Elite};
use super::tuning::Tuning;
use crate::random::Random;

/// The share of the budget that several founders take at most, and that a lone one takes at least.
const FOUNDING: f32 = 0.5;
/// Where vehicles have a price, a lone founder leaves the rest for trying other fleets.
const FOUNDING_A_PRICED_FLEET: f32 = 0.75;
/// A later cycle's iterations for each customer in its part, over the root of all iterations.
const EFFORT: f32 = 0.05;
/// The share of later cycles that take some routes from another elite plan.
const GRAFTING: f32 = 0.3;
/// A budget of more iterations is as good as endless, and is divided as if it had this many.
const ENDLESS: f32 = 1e9;

/// What a cycle's first plan is built on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Nothing,
    Best,
    /// Overload has led nowhere, so this cycle allows none.
    BestWithoutOverload,
    /// The elite plan in the task's place. Only a part of it is changed.
    Elite(Change),
}

/// What is tried with an elite plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Reheat,
    /// Takes some routes of the elite plan in this place.
    Graft(u8),
    RetireAVehicle,
    ServeMore,
}

/// What one cycle works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Task {
    pub origin: Origin,
    /// Of the elite plan that its result competes with.
    pub place: usize,
    /// The customer around whom its part lies.
    pub centre: usize,
}

impl Task {
    /// The team's founders are numbered from 0.
    pub fn founder(number: usize, origin: Origin) -> Self {
        Self { origin, place: number % ELITES, centre: 1 }
    }
}

/// The same for the whole team.
#[derive(Clone, Copy, Debug)]
pub(super) struct Agenda {
    pub founders: usize,
    /// How many of them each member anneals.
    rounds: usize,
    /// The share of the budget that was spent when it was drawn up, and the share of the rest that founders take.
    began: f32,
    founding: f32,
    /// Each member's, as far as they can be foreseen.
    iterations: f32,
    effort: f32,
}

/// How long a cycle lasts: until so much of the budget is spent, or for so many iterations if that is sooner.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Length {
    pub share_spent: f32,
    pub iterations: f32,
    /// The most iterations between two reviews of the prices.
    pub review: u32,
}

impl Length {
    pub const WHOLE_BUDGET: Self = Self { share_spent: 1.0, iterations: f32::INFINITY, review: u32::MAX };
}

impl Agenda {
    /// Cycles grow with the root of the budget, so that more time buys both longer ones and more of them.
    pub fn new(began: f32, iterations: f32, team_size: usize, tuning: &Tuning) -> Self {
        let iterations = iterations.clamp(1.0, ENDLESS);
        let (all, root) = (iterations * team_size as f32, libm::sqrtf(iterations * team_size as f32));
        let share = tuning.shortest_founder.max(tuning.settling * root) / all;
        let (founders, founding) = match (FOUNDING / share) as usize {
            0 | 1 if tuning.weighs_vehicles && share < 2.0 => (1, share.clamp(FOUNDING, FOUNDING_A_PRICED_FLEET)),
            0 | 1 => (1, share.clamp(FOUNDING, 1.0)),
            several => {
                let founders = several.min(ELITES).next_multiple_of(team_size);
                (founders, FOUNDING.min(founders as f32 * share))
            }
        };
        Self { founders, rounds: founders.div_ceil(team_size), began, founding, iterations, effort: EFFORT * root }
    }

    /// Whether a member that has ended so many cycles has a founder still to anneal.
    pub fn is_founding(&self, cycles: usize) -> bool {
        cycles < self.rounds
    }

    /// Of a member's next cycle, in which so many `customers` may move.
    pub fn length(&self, cycles: usize, customers: usize) -> Length {
        if !self.is_founding(cycles) {
            let iterations = 50.0 + self.effort * customers as f32;
            return Length { share_spent: 1.0, iterations, review: (iterations / 100.0) as u32 };
        }
        // The pace may have been misjudged, so a founder goes by the budget wherever that moves.
        let share = self.founding / self.rounds as f32;
        Length {
            share_spent: self.began + (1.0 - self.began) * share * (cycles + 1) as f32,
            iterations: if self.iterations < ENDLESS { f32::INFINITY } else { share * ENDLESS },
            review: (share * self.iterations / 30.0) as u32,
        }
    }

    /// The place of a plan to work on, and what to try. At first that is any elite plan, and by the end only the best.
    pub fn draw_parent(&self, elite: &Elite, spent: f32, random: &mut Random) -> Option<(usize, Change)> {
        let (count, left) = (elite.len(), (1.0 - spent) / ((1.0 - self.began) * (1.0 - self.founding)).max(1e-6));
        let rank = random.below(count.min(1 + (count as f32 * left.min(1.0)) as usize));
        let change = match count > 1 && random.chance(GRAFTING) {
            true => Change::Graft(elite.ranked((rank + 1 + random.below(count - 1)) % count)? as u8),
            false => Change::Reheat,
        };
        Some((elite.ranked(rank)?, change))
    }
}
