//! One step of N2's tabu search: sample the swaps of a particle, and make the best that is allowed.

use super::super::pool::{BEST, Pool, TRIALS};
use super::Particle;
use crate::evaluate::Score;

/// Equation 53's weight of the mean permanence rate.
const PERMANENCE_WEIGHT: f32 = 10.0;
/// Neighbours priced in one advance, unless one needs a full evaluation first.
const BATCH: usize = 64;
/// The neighbour that is being tried, and the one that is chosen so far.
const TRIED: usize = TRIALS[0];
const CHOSEN: usize = TRIALS[1];
const NO_CUSTOMERS: [u16; 2] = [0; 2];

pub(super) struct TabuStep {
    pairs: usize,
    /// Pairs passed over or tried, and neighbours still to try.
    passed: usize,
    remaining: usize,
    best_before: Score,
    /// The counts of the particle as it stands, where swaps have O(1) prices.
    own_total: Option<i32>,
    /// The best value so far (equation 53), and the customers whose swap gives it.
    choice: Option<(Score, [u16; 2])>,
}

/// Equations 49 and 50: all swaps, and how many of them are tried.
fn neighbour_counts(len: usize, share: f32) -> (usize, usize) {
    let pairs = len * (len - 1) / 2;
    (pairs, ((pairs as f32 * share) as usize).max(1).min(pairs))
}

/// Numbers the pairs of positions, by their distance around the permutation.
fn nth_pair(number: usize, len: usize) -> (usize, usize) {
    let (first, distance) = (number % len, number / len + 1);
    if first + distance < len { (first, first + distance) } else { (first + distance - len, first) }
}

impl TabuStep {
    pub fn begin(pool: &mut Pool, particle: &mut Particle, share: f32) -> Self {
        let (pairs, remaining) = neighbour_counts(pool.len(), share);
        let mut own_total = None;
        if pool.has_fixed_vehicles() && !pool.context.view.traits.rules && pool.score(particle.row).unassigned == 0 {
            pool.evaluate(particle.row);
            particle.prices.snapshot(pool.context.view, pool.order(particle.row), &pool.decoder);
            own_total = Some(particle.frequencies.total(pool.order(particle.row), pool.decoder.vehicles));
        }
        Self { pairs, passed: 0, remaining, best_before: pool.score(BEST), own_total, choice: None }
    }

    /// Returns whether the step is complete.
    pub fn advance(&mut self, pool: &mut Pool, particle: &mut Particle) -> bool {
        if self.remaining > 0 {
            (0..BATCH.min(self.remaining)).all(|_| self.try_next(pool, particle));
            return false;
        }
        // Entries age in every iteration, even in one without a move.
        particle.tabu.push(self.choice.map_or(NO_CUSTOMERS, |(_, customers)| customers));
        if self.choice.is_some() {
            pool.copy(CHOSEN, particle.row);
            pool.evaluate(particle.row);
            particle.frequencies.record(pool, particle.row);
            pool.improve(particle.own_best, particle.row);
        }
        true
    }

    /// Tries one pair from the next equal share of all pairs, so none is tried twice. Returns whether that was cheap.
    fn try_next(&mut self, pool: &mut Pool, particle: &Particle) -> bool {
        let share = (self.pairs - self.passed) / self.remaining;
        let (a, b) = nth_pair(self.passed + pool.context.random.below(share), pool.len());
        (self.passed, self.remaining) = (self.passed + share, self.remaining - 1);
        let make_neighbour = |pool: &mut Pool| {
            pool.copy(particle.row, TRIED);
            pool.order_mut(TRIED).swap(a, b);
        };
        let (order, frequencies) = (pool.order(particle.row), &particle.frequencies);
        let (first, second) = (order[a], order[b]);
        let priced =
            self.own_total.and_then(|total| Some((total, particle.prices.price(pool.context.view, order, a, b)?)));
        let (score, total) = if let Some((total, price)) = priced {
            let change = |at: usize, old, new| {
                frequencies.count(new, at, particle.prices.vehicles[at])
                    - frequencies.count(old, at, particle.prices.vehicles[at])
            };
            pool.evaluations.count_one();
            let own = pool.score(particle.row);
            (Score { cost: own.cost + price, ..own }, total + change(a, first, second) + change(b, second, first))
        } else {
            make_neighbour(pool);
            pool.evaluate(TRIED);
            (pool.score(TRIED), frequencies.total(pool.order(TRIED), pool.decoder.vehicles))
        };
        let value = Score { cost: score.cost + PERMANENCE_WEIGHT * frequencies.permanence(total), ..score };
        let customers = [first.min(second), first.max(second)];
        let is_allowed = || score.beats(&self.best_before) || particle.tabu.iter().all(|pair| pair != customers);
        if self.choice.is_none_or(|(chosen, _)| value.beats(&chosen)) && is_allowed() {
            if priced.is_some() {
                make_neighbour(pool);
            }
            pool.copy(TRIED, CHOSEN);
            self.choice = Some((value, customers));
        }
        priced.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_of_the_swaps_is_tried_and_at_least_one() {
        assert_eq!([100, 5, 1].map(|len| neighbour_counts(len, 0.07)), [(4950, 346), (10, 1), (0, 0)]);
    }

    #[test]
    fn every_pair_has_one_number() {
        for len in 2..10 {
            for pair in (0..len).flat_map(|b| (0..b).map(move |a| (a, b))) {
                assert_eq!(
                    (0..neighbour_counts(len, 1.0).0).filter(|&number| nth_pair(number, len) == pair).count(),
                    1
                );
            }
        }
    }
}
