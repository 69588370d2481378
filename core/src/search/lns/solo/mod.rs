//! `lns` for one truck that can carry everything: the case of a re-plan, and of the smallest unit.
//!
//! An iteration lifts a string of stops out, perhaps turns it round, and prices every gap for it ([`shift`]). The best
//! one is taken if the annealing accepts it.

mod shift;
mod tour;

use super::cooling::{Cooling, Temperatures};
use super::prices::Prices;
use crate::evaluate::LeftOut;
use crate::memory::{Footprint, Memory};
use crate::problem::view::View;
use crate::route::Tally;
use crate::search::context::{Context, Work};
use crate::search::{Parameter, Settings};
use tour::Tour;

/// Beyond this, scanning every gap no longer pays against the neighbour lists of `general`.
const MOST_STOPS: usize = 64;
/// Shifts in an iteration.
const SHIFTS: usize = 4;
/// Iterations in a step, which spreads the cost of setting one up. With rules an iteration may cost far more, and a
/// step is one.
const STEP: u32 = 4;

pub(in crate::search) struct State {
    /// In units of the mean cost of a stop.
    temperatures: Temperatures,
    /// Iterations in a whole cooling.
    cycle: f32,
    cooling: Cooling,
    started: bool,
    served: usize,
    total: Tally,
    prices: Prices,
}

struct Solo<'a, 'step> {
    context: &'step mut Context<'a>,
    state: &'step mut State,
    tour: Tour<'step>,
    temperature: f32,
}

pub(in crate::search) fn suits(view: &View) -> bool {
    let mut room = view.capacities[0];
    let mut takes =
        |place| view.suits(0, place) && room.checked_sub(view.loads[place]).map(|left| room = left).is_some();
    !view.is_working_day()
        && view.vehicles() == 1
        && view.customers <= MOST_STOPS
        && (view.is_loaded || (1..view.customers + 1).all(&mut takes))
}

pub(in crate::search) const fn footprint(customers: usize) -> Footprint {
    Tour::footprint(customers)
}

impl State {
    pub fn new(view: &View, settings: &Settings) -> Self {
        let stops = view.customers as f32;
        Self {
            temperatures: Temperatures::new(settings, 0.2, 0.005),
            cycle: settings.get(Parameter::Cycle).unwrap_or(100.0 + 4.0 * stops * stops),
            cooling: Cooling::default(),
            started: false,
            served: 0,
            total: Tally::default(),
            prices: Prices::default(),
        }
    }

    #[inline(never)]
    pub fn step(&mut self, context: &mut Context, mut memory: Memory) -> Work {
        let mut memory = memory.reborrow();
        let tour = Tour::cut(context.view, &mut memory);
        let mut solo = Solo { context, state: self, tour, temperature: 0.0 };
        if !solo.state.started {
            solo.start();
            return Work::Iterations(0);
        }
        let iterations = solo.context.allowance.min(if solo.context.view.traits.rules { 1 } else { STEP });
        (0..iterations).for_each(|_| solo.iterate());
        Work::Iterations(iterations)
    }
}

impl Solo<'_, '_> {
    /// From the best plan so far, with everyone else behind it.
    fn start(&mut self) {
        self.tour.arrange(&self.context.best);
        self.drive_as_far_as_possible(f32::INFINITY);
        self.begin_cycle();
        self.state.started = true;
    }

    fn begin_cycle(&mut self) {
        let (state, best) = (&mut *self.state, self.context.best_score);
        state.cooling = Cooling::begin(self.context.progress);
        state.prices = Prices::new(Prices::scale(best.cost, self.context.view.customers), 1.0);
    }

    fn iterate(&mut self) {
        let state = &mut *self.state;
        let along = state.cooling.along(self.context.progress, 1.0, state.cycle);
        state.cooling.iterations += 1;
        if along >= 1.0 {
            // At any price short of a stop cut off, so that the new cycle starts somewhere else.
            (0..4).for_each(|_| self.leap(1e30));
            return self.begin_cycle();
        }
        if state.cooling.iterations.is_multiple_of(2) {
            state.prices.review(state.total, false);
        }
        let scale = Prices::scale(self.context.best_score.cost, self.context.view.customers);
        self.temperature = scale * state.temperatures.at(along);
        for _ in 0..SHIFTS {
            self.shift();
        }
        if self.context.view.traits.closed_legs {
            // Closed legs can cut stops off, and wall in an order so that no single shift leaves it.
            self.leap(self.temperature);
        }
    }

    /// Moves a few stops at random, those that are cut off included, if the price is below `threshold`.
    fn leap(&mut self, threshold: f32) {
        let (random, stops) = (&mut self.context.random, self.context.view.customers);
        self.tour.trial.copy_from_slice(self.tour.order);
        for _ in 0..1 + random.below(3) {
            let (from, to) = (1 + random.below(stops), 1 + random.below(stops));
            tour::move_string(self.tour.trial, from, from, to - usize::from(to <= from), false);
        }
        self.drive_as_far_as_possible(threshold);
    }

    /// Serves the trial order but for the stops that closed legs cut off, and keeps that if its price is below `threshold`.
    fn drive_as_far_as_possible(&mut self, threshold: f32) {
        let (view, Tour { trial, scratch, .. }) = (self.context.view, &mut self.tour);
        let Ok(score) = scratch.import(view, core::iter::once(trial[1..=view.customers].iter().copied())) else {
            return;
        };
        let served = view.customers - usize::from(score.unassigned);
        let found =
            Tally { cost: score.cost, late: score.late_minutes, spoiled: score.spoiled.into(), violations: 0.0 };
        let change = Tally { violations: self.state.served as f32 - served as f32, ..found - self.state.total };
        if self.state.prices.of(change) < threshold {
            self.state.served = served;
            self.tour.adopt_scratch();
            self.settle(1);
        }
    }

    /// Evaluates the order from position `from` on, and notes it if it is the best so far.
    fn settle(&mut self, from: usize) {
        let (context, served) = (&mut *self.context, self.state.served);
        self.state.total = self.tour.evaluate(context.view, from, served);
        let score = self.state.total.score(LeftOut::plain(context.view.customers - served));
        if score.beats(&context.best_score) {
            context.best_score = score;
            context.best.set_route(0, self.tour.order[1..=served].iter().copied());
        }
    }
}
