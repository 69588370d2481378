//! `lns` for a fleet: ruin and recreate, and splices of routes.
//!
//! An iteration is one ruin and recreate ([`recreate`]) and a number of splices ([`moves`]). Both change [`routes`] in
//! spare slots, and [`accept`] keeps what the annealing allows. [`build`] makes the first plan, and [`schedule`] cools
//! and restarts.

mod accept;
mod build;
mod insert;
mod moves;
mod neighbours;
mod queue;
mod recreate;
mod routes;
mod schedule;
mod splice;
mod walk;

use super::prices::Prices;
use crate::evaluate::Tally;
use crate::memory::{Footprint, List, Memory};
use crate::problem::view::View;
use crate::search::Settings;
use crate::search::context::{Context, Work};
use neighbours::Neighbours;
use queue::Queue;
use routes::Routes;
use schedule::{Cycle, Tuning};

/// Iterations in a step. With rules an iteration may cost far more, and a step is one.
const STEP: u32 = 8;
/// Customers whose neighbours one step finds.
const NEIGHBOUR_BATCH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// This many customers have their neighbours.
    Neighbours(usize),
    Building,
    Improving,
}

/// What lasts from step to step, beside the workspace.
#[derive(Debug)]
pub(in crate::search) struct State {
    phase: Phase,
    tuning: Tuning,
    longest_route: usize,
    has_plan: bool,

    /// Of the kept plan.
    total: Tally,
    overload: i64,
    /// Customers that no plan can serve, which the search leaves alone.
    hopeless: usize,

    /// The mean cost of a customer.
    scale: f32,
    /// For the debug check of prices.
    rounding: Tally,
    mean_load: f32,
    fleet_suffices: bool,
    may_overload: bool,
    gave_up_overload: bool,
    prices: Prices,
    temperature: f32,
    cycle: Cycle,
}

/// The state and its tables, for one step.
struct Lns<'a, 'step> {
    context: &'step mut Context<'a>,
    state: &'step mut State,
    routes: Routes<'step>,
    neighbours: Neighbours<'step>,
    queue: Queue<'step>,
    unassigned: List<'step>,
    /// Customers that the running iteration could not place.
    left_out: List<'step>,
    /// Vehicles that an insertion looks at.
    candidates: List<'step>,
    /// Vehicles whose routes differ from the best plan's, as a list and as flags.
    stale: List<'step>,
    is_stale: &'step mut [u16],
}

pub(in crate::search) const fn footprint(customers: usize, vehicles: usize, longest_route: usize) -> Footprint {
    let lists = (customers + 1) + (recreate::RETRIED + 1) + 2 * (vehicles + 1) + vehicles;
    let shorts = customers * neighbours::width(customers, vehicles) + lists;
    Routes::footprint(customers, vehicles, longest_route).plus(Footprint { floats: 0, words: customers + 1, shorts })
}

impl State {
    pub fn new(view: &View, settings: &Settings) -> Self {
        Self {
            phase: Phase::Neighbours(0),
            tuning: Tuning::new(view, settings),
            longest_route: build::longest_route(view),
            has_plan: false,
            total: Tally::default(),
            overload: 0,
            hopeless: 0,
            scale: 1.0,
            rounding: if cfg!(debug_assertions) { Tally::rounding_bound(view) } else { Tally::default() },
            mean_load: 1.0,
            fleet_suffices: true,
            may_overload: false,
            gave_up_overload: false,
            prices: Prices::default(),
            temperature: 0.0,
            cycle: Cycle::default(),
        }
    }

    pub fn footprint(&self, view: &View) -> Footprint {
        footprint(view.customers, view.vehicles(), self.longest_route)
    }

    fn is_building(&self) -> bool {
        self.phase == Phase::Building
    }

    pub fn step(&mut self, context: &mut Context, mut memory: Memory) -> Work {
        let (view, memory) = (context.view, &mut memory);
        let mut lns = Lns {
            routes: Routes::cut(&view, self.longest_route, memory),
            neighbours: Neighbours::cut(&view, memory),
            queue: Queue::cut(&view, memory),
            unassigned: List::cut(memory, view.customers),
            left_out: List::cut(memory, recreate::RETRIED),
            candidates: List::cut(memory, view.vehicles()),
            stale: List::cut(memory, view.vehicles()),
            is_stale: memory.shorts(view.vehicles()),
            context,
            state: self,
        };
        let iterations = lns.step();
        if self.has_plan { Work::Iterations(iterations) } else { Work::Preparing }
    }
}

impl Lns<'_, '_> {
    fn step(&mut self) -> u32 {
        let view = self.context.view;
        match self.state.phase {
            Phase::Neighbours(done) => {
                let last = view.customers.min(done + NEIGHBOUR_BATCH);
                (done + 1..=last).for_each(|customer| self.neighbours.find(&view, customer));
                self.state.phase = Phase::Neighbours(last);
                if last == view.customers {
                    self.start_building(true);
                }
                0
            }
            Phase::Building => {
                if self.build() {
                    self.state.has_plan = true;
                    self.start_cycle();
                }
                0
            }
            Phase::Improving => {
                let iterations = self.context.allowance.min(if view.traits.rules { 1 } else { STEP });
                for _ in 0..iterations {
                    self.ruin_and_recreate();
                    (0..self.state.tuning.splices).for_each(|_| self.splice_at_random());
                }
                self.follow_schedule(iterations);
                iterations
            }
        }
    }
}
