//! `lns` for a fleet: ruin and recreate, and splices of routes.
//!
//! An iteration is one ruin and recreate ([`recreate`]) and a number of splices ([`moves`]). Both change [`routes`] in
//! spare slots, and [`accept`] keeps what the annealing allows. [`build`] makes a first plan, [`schedule`] cools and
//! restarts, [`elite`] breeds from the results, and [`team`] lets threads cooperate.

mod accept;
mod build;
mod elite;
mod insert;
mod moves;
mod neighbours;
mod queue;
mod recreate;
mod routes;
mod schedule;
mod splice;
mod splice_price;
mod team;
mod walk;

use super::prices::Prices;
use crate::evaluate::Tally;
use crate::memory::{Footprint, List, Memory};
use crate::problem::view::View;
use crate::search::Settings;
use crate::search::context::{Context, Work};
use build::Origin;
use neighbours::Neighbours;
use queue::Queue;
use routes::Routes;
use schedule::{Cycle, Tuning};
pub(in crate::search) use team::Member;
use team::Shared;

/// Iterations in a step. With rules an iteration may cost far more, and a step is one.
const STEP: u32 = 8;
/// Customers whose neighbours one step finds.
const NEIGHBOUR_BATCH: usize = 32;

/// With more customers, the matrix outgrows the cache. Moves then stay near one customer for a while, so that the rows
/// that they read stay in it.
const CACHED_CUSTOMERS: usize = 500;
const FOCUS_ITERATIONS: usize = 16;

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
    prices: Prices,
    unit_of_temperature: f32,
    temperature: f32,
    cycle: Cycle,
    origin: Origin,
    focus: usize,
    /// In iterations; infinite for one cooling over the whole budget, and `None` until that is chosen.
    cycle_length: Option<f32>,
    cycles: usize,

    team_size: usize,
    /// The team anneals one plan, by regions.
    is_divided: bool,
    has_mail: bool,
}

/// The state and its tables, for one step.
struct Lns<'a, 'step> {
    context: &'step mut Context<'a>,
    state: &'step mut State,
    shared: Shared<'step>,
    routes: Routes<'step>,
    /// For sorting vehicles.
    keys: &'step mut [u32],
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
    Routes::footprint(customers, vehicles, longest_route).plus(Shared::footprint(customers, vehicles)).plus(Footprint {
        floats: 0,
        words: customers + 1 + vehicles,
        shorts,
    })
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
            prices: Prices::default(),
            unit_of_temperature: 0.0,
            temperature: 0.0,
            cycle: Cycle::default(),
            origin: Origin::Best,
            focus: 1,
            cycle_length: None,
            cycles: 0,
            team_size: 1,
            is_divided: false,
            has_mail: false,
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
            // These three first, as in `member`.
            shared: Shared::cut(&view, memory),
            routes: Routes::cut(&view, self.longest_route, memory),
            keys: memory.words(view.vehicles()),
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
    /// The customer that a move starts from.
    #[inline(always)]
    fn draw_customer(&mut self) -> usize {
        if self.context.view.customers <= CACHED_CUSTOMERS {
            return self.draw_anywhere();
        }
        let random = &mut self.context.random;
        (0..2).fold(self.state.focus, |customer, _| {
            self.neighbours.of(customer)[random.below(self.neighbours.of(customer).len())].into()
        })
    }

    fn step(&mut self) -> u32 {
        let view = self.context.view;
        match self.state.phase {
            Phase::Neighbours(done) => {
                let last = view.customers.min(done + NEIGHBOUR_BATCH);
                (done + 1..=last).for_each(|customer| self.neighbours.find(&view, customer));
                self.state.phase = Phase::Neighbours(last);
                if last == view.customers {
                    self.shared.elite.clear();
                    self.start_building(Origin::Best);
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
                if core::mem::take(&mut self.state.has_mail) {
                    self.read_mail();
                }
                let iterations = self.context.allowance.min(if view.traits.rules { 1 } else { STEP });
                if view.customers > CACHED_CUSTOMERS
                    && self.context.random.below(FOCUS_ITERATIONS) < iterations as usize
                {
                    self.state.focus = self.draw_anywhere();
                }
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
