//! One iteration: a ruin and recreate, and then some splices. The annealing decides what is kept.

use super::agenda::{Change, Origin};
use super::moves::{Attempt, Insertion, Recreate, Ruin, draw_pairing, swap_vehicles};
use super::queue::Order;
use super::routes::Routes;
use super::{Lns, work_of_a_step};

/// With more customers, the matrix outgrows the cache. Moves then stay near one customer for a while, so that the rows
/// that they read stay in it.
const CACHED_CUSTOMERS: usize = 500;
const FOCUS_ITERATIONS: usize = 250;
/// Without rules, this share of the temperature goes by how thinly customers are spread. Otherwise a town would still
/// boil when the country around it has long frozen.
const LOCAL_HEAT: f32 = 0.6;
/// With rules and a mixed fleet, the share of ruins that also change a route's vehicle.
const SWAPS: f32 = 0.08;

/// How far an iteration on a day with rules has come. A whole one would be too long for a unit's step.
#[derive(Clone, Copy, Debug, Default)]
pub(super) enum Stage {
    #[default]
    Ruin,
    Evaluate,
    Recreate,
    /// So many are left.
    Splices(usize),
}

impl<'memory, R: Routes<'memory>> Lns<'_, 'memory, R> {
    /// Whole iterations.
    pub(super) fn iterate(&mut self, iterations: u32) {
        self.move_focus(iterations);
        for _ in 0..iterations {
            self.ruin();
            while self.routes.after_removals(self.context.view) {}
            while self.recreate() {}
            self.splice_several(self.state.tuning.splices);
            self.routes.take_work();
        }
    }

    /// Goes on for a step's work, and returns whether that ended an iteration.
    pub(super) fn iterate_in_part(&mut self) -> bool {
        // With the cold truck's rules, a leg is several times the work.
        let (mut work, enough) = (0, work_of_a_step(self.context.view) / if self.state.is_steady { 1 } else { 4 });
        while work < enough {
            let stage = self.state.stage;
            self.state.stage = match stage {
                Stage::Ruin => {
                    self.move_focus(1);
                    self.ruin();
                    Stage::Evaluate
                }
                Stage::Evaluate if self.routes.after_removals(self.context.view) => Stage::Evaluate,
                Stage::Evaluate => Stage::Recreate,
                Stage::Recreate if self.recreate() => Stage::Recreate,
                Stage::Recreate => Stage::Splices(self.state.tuning.splices),
                Stage::Splices(0) => {
                    self.state.stage = Stage::Ruin;
                    return true;
                }
                Stage::Splices(left) => {
                    self.splice_several(1);
                    Stage::Splices(left - 1)
                }
            };
            work += 1 + self.routes.take_work();
        }
        false
    }

    fn move_focus(&mut self, iterations: u32) {
        let (view, random) = (self.context.view, &mut self.context.random);
        if self.region.size(view) > CACHED_CUSTOMERS && random.below(FOCUS_ITERATIONS) < iterations as usize {
            self.state.focus = self.region.draw(view, random);
        }
    }

    /// The customer that a move starts from.
    fn draw_customer(&mut self) -> usize {
        let (view, random) = (self.context.view, &mut self.context.random);
        if self.region.size(view) <= CACHED_CUSTOMERS {
            return self.region.draw(view, random);
        }
        (0..2).fold(self.state.focus, |customer, _| {
            self.neighbours.of(customer)[random.below(self.neighbours.of(customer).len())].into()
        })
    }

    #[inline(always)]
    fn temperature_at(&self, customer: usize) -> f32 {
        let (temperature, mean) = (self.state.heat.temperature(), self.state.mean_reach);
        if R::IS_TIMED || mean == 0.0 {
            return temperature;
        }
        temperature * (1.0 - LOCAL_HEAT + LOCAL_HEAT * self.neighbours.reach(self.context.view, customer) / mean)
    }

    fn ruin_with(&mut self, retried: usize) -> (Ruin<'_, 'memory>, &mut R) {
        let (view, random) = (self.context.view, &mut self.context.random);
        let (queue, unassigned) = (&mut self.queue, &mut self.unassigned);
        (Ruin { view, neighbours: &self.neighbours, random, queue, unassigned, retried }, &mut self.routes)
    }

    /// Leaves the queue in the order in which it is to be placed.
    // A unit keeps these apart, so that the stack of one is not added to the other's.
    #[inline(never)]
    fn ruin(&mut self) {
        self.queue.clear();
        self.left_out.clear();
        let (mut ruin, _) = self.ruin_with(0);
        let (seed, retried) = (ruin.retry_unassigned(), ruin.retried);
        let (seed, removed) = (seed.unwrap_or_else(|| self.draw_customer()), self.state.tuning.removed);
        let (mut ruin, routes) = self.ruin_with(retried);
        ruin.around(routes, seed, removed);

        let (retried, temperature) = (ruin.retried, self.temperature_at(seed));
        let (view, random) = (self.context.view, &mut self.context.random);
        if R::IS_TIMED && view.has_several_vehicles() && self.state.tuning.is_mixed && random.chance(SWAPS) {
            swap_vehicles(view, &mut self.routes, &self.region, random);
        }
        let (attempt, retried) = (&mut self.state.attempt, &self.unassigned[self.unassigned.len() - retried..]);
        *attempt = Attempt::new(view, retried, temperature * random.exponential());
        if view.has_several_vehicles() && self.state.cycle.squeeze.is_some() {
            attempt.relief = Some(self.state.terms.scale * self.claims.retry(view, retried));
        }
        let order = if attempt.at_stake.unassigned > 0 && random.chance(0.25) {
            Order::Smallest
        } else if R::IS_TIMED && self.state.tuning.windows_first && random.coin() {
            Order::NarrowestWindow
        } else {
            Order::draw(view, random)
        };
        self.queue.arrange(order, view, random);
        if R::IS_TIMED {
            attempt.vary(view, self.state.heat, self.state.tuning.care, random);
            if attempt.relief.is_some() && self.state.task.origin == Origin::Elite(Change::ServeMore) {
                attempt.give_up_optional_customers();
            }
        }
    }

    /// Places or drops one customer, or else keeps or undoes the attempt. Returns whether it goes on.
    #[inline(never)]
    fn recreate(&mut self) -> bool {
        let (view, terms, attempt) = (self.context.view, &self.state.terms, &mut self.state.attempt);
        if R::IS_TIMED && attempt.is_checked() && self.routes.evaluate_one(view) {
            return true;
        }
        let room = attempt.room(view, self.queue.len(), || self.routes.price_of_change(view, terms)) + terms.tolerance;
        if room <= 0.0 {
            self.routes.undo(view);
            return false;
        }
        let (neighbours, region, candidates) = (&self.neighbours, &self.region, &mut self.candidates);
        let mut recreate = Recreate {
            insertion: Insertion { view, terms, neighbours, region, candidates, nearby: self.state.tuning.nearby },
            random: &mut self.context.random,
            attempt: &mut self.state.attempt,
            left_out: &mut self.left_out,
            claims: &self.claims,
            blink: self.state.tuning.blink,
        };
        let may_succeed = match self.queue.pop() {
            Some(customer) => Some(recreate.place(&mut self.routes, customer, room)),
            None if R::IS_TIMED && self.routes.slots().is_unchanged() => Some(false),
            None if R::IS_TIMED && self.routes.evaluate_one(view) => Some(true),
            None if R::IS_TIMED => recreate.drop_an_infeasible_stop(&mut self.routes),
            None => None,
        };
        match may_succeed {
            Some(true) => return true,
            None if self.is_accepted() => self.keep_attempt(),
            _ => self.routes.undo(view),
        }
        false
    }

    fn is_accepted(&self) -> bool {
        let attempt = &self.state.attempt;
        attempt.serves_more()
            || (self.routes.price_of_change(self.context.view, &self.state.terms) + attempt.skipping()
                < attempt.threshold
                && (R::IS_TIMED || !self.routes.slots().is_unchanged()))
    }

    #[inline(never)]
    fn keep_attempt(&mut self) {
        if self.state.attempt.retried > 0 || !self.left_out.is_empty() {
            for _ in 0..self.state.attempt.retried {
                self.unassigned.pop();
            }
            while let Some(customer) = self.left_out.pop() {
                self.routes.slots_mut().forget(customer);
                self.unassigned.push(customer);
            }
            self.count_left_out();
        }
        // With rules, `recreate` has had them evaluated one by one.
        if !R::IS_TIMED {
            self.routes.evaluate_touched(self.context.view, &self.state.terms);
        }
        self.accept();
    }

    #[inline(never)]
    fn splice_several(&mut self, count: usize) {
        for _ in 0..count {
            self.splice();
        }
    }

    fn splice(&mut self) {
        let customer = self.draw_customer();
        let temperature = self.temperature_at(customer);
        let (view, random) = (self.context.view, &mut self.context.random);
        let pairing = draw_pairing(customer, self.routes.slots(), &self.neighbours, &self.region, temperature, random);
        if let Some(pairing) = pairing
            && self.routes.splice(view, &self.state.terms, &self.neighbours, &pairing)
        {
            self.accept();
        }
    }
}
