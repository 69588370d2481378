//! `lns` for a fleet, and for any working day: ruin and recreate, and splices of routes.
//!
//! An [`iterate`]ion tries [`moves`] on the [`routes`], in spare slots, and the [`ledger`] keeps what the annealing
//! allows. The [`agenda`] divides the budget into [`cycles`]. Each has [`build`] make a plan, perhaps from the [`elite`]
//! results of earlier ones, and cools it. A [`squeeze`] finds room for those left out, and [`team`] lets threads cooperate.

mod agenda;
mod build;
mod cycles;
mod elite;
mod iterate;
mod ledger;
mod moves;
mod neighbours;
mod queue;
mod region;
mod routes;
mod squeeze;
mod team;
mod tuning;

use crate::evaluate::LeftOut;
use crate::memory::{Footprint, List, Memory};
use crate::problem::UNIT_CUSTOMERS;
use crate::problem::view::View;
#[cfg(feature = "fleet")]
use crate::route::WindowsOnly;
use crate::route::{AnyDay, Scope, SteadyDay, Tally};
use crate::search::Settings;
use crate::search::context::{Context, Work};
use crate::search::lns::cooling::Heat;
use agenda::{Agenda, Origin, Task};
use build::Inheritance;
use cycles::Cycle;
use iterate::Stage;
use ledger::{Ledger, Totals};
use moves::Attempt;
use neighbours::Neighbours;
use queue::Queue;
use region::Region;
use routes::timetables::Timetables;
use routes::{Routes, Slots, Terms};
use squeeze::Claims;
pub(in crate::search) use team::Member;
use team::Shared;
use tuning::Tuning;

/// Iterations in a step, but for a day with rules that a unit could hold.
const STEP: u32 = 8;
/// Customers whose neighbours one step finds.
const NEIGHBOUR_BATCH: usize = 32;

/// On a day with rules that a unit could hold, a step ends with its iteration, or after this much of
/// [`Routes::take_work`].
fn work_of_a_step(view: &View) -> u32 {
    if view.customers <= UNIT_CUSTOMERS.into() { 600 } else { u32::MAX }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// This many customers have their neighbours.
    Neighbours(usize),
    /// A cycle is about to begin.
    Restarting,
    Inheriting(Inheritance),
    Building,
    Improving,
}

/// What lasts from step to step, beside the workspace.
#[derive(Debug)]
pub(in crate::search) struct State {
    phase: Phase,
    stage: Stage,
    attempt: Attempt,
    tuning: Tuning,
    longest_route: usize,
    #[cfg(feature = "fleet")]
    has_only_windows: bool,
    is_steady: bool,
    has_plan: bool,

    totals: Totals,
    /// Customers that no plan can serve, which the search leaves alone.
    hopeless: LeftOut,

    terms: Terms,
    fleet_suffices: bool,
    heat: Heat,
    cycle: Cycle,
    task: Task,
    focus: usize,
    /// Of all customers; see [`Neighbours::reach`].
    mean_reach: f32,
    /// `None` until the pace is known.
    agenda: Option<Agenda>,
    cycles: usize,
    /// The other iterations less those of squeezes, which so take about half at most.
    time_to_squeeze: i64,
    /// Cycles in a row that did without a vehicle, only to cost more. Each makes another such try rarer.
    dear_retirements: usize,

    team_size: usize,
    /// Its number in the team.
    member: usize,
    /// The team anneals one plan, by regions.
    is_divided: bool,
    has_mail: bool,
    /// During a conference: its region is of the leader's plan.
    is_in_step: bool,
}

/// The state and its tables, for one step. It hands each move the parts that the move needs.
struct Lns<'a, 'memory, R> {
    context: &'memory mut Context<'a>,
    state: &'memory mut State,
    shared: Shared<'memory>,
    region: Region<'memory>,
    routes: R,
    ledger: Ledger<'memory>,
    neighbours: Neighbours<'memory>,
    queue: Queue<'memory>,
    claims: Claims<'memory>,
    unassigned: List<'memory>,
    /// Customers that the running iteration could not place.
    left_out: List<'memory>,
    /// Vehicles that an insertion looks at.
    candidates: List<'memory>,
}

/// The sizes that the tables depend on.
#[derive(Clone, Copy)]
pub(in crate::search) struct Sizes {
    pub customers: usize,
    pub vehicles: usize,
    /// Stops and reloads.
    pub longest_route: usize,
    pub is_working_day: bool,
    /// Whether [`SteadyDay`] has its rules.
    pub is_steady: bool,
}

impl Sizes {
    /// It also holds a route while a child is bred.
    const fn queue(self) -> usize {
        if self.longest_route > self.customers { self.longest_route } else { self.customers }
    }

    pub const fn footprint(self) -> Footprint {
        let Self { customers, vehicles, longest_route, .. } = self;
        if !self.is_working_day && !cfg!(feature = "fleet") {
            return Footprint { floats: 0, words: 0, shorts: 0 };
        }
        let routes = routes::timetables::footprint(self);
        // A re-plan is sized before its events are applied, and those may bring the first rule.
        #[cfg(feature = "fleet")]
        let routes = if self.is_working_day {
            routes
        } else {
            routes.max(routes::sums::Sums::footprint(vehicles, longest_route))
        };
        let lists =
            2 * (customers + 1) + (vehicles + 1) + Ledger::shorts(vehicles) + Claims::shorts(customers, vehicles);
        let shorts = customers * neighbours::width(customers, vehicles) + Region::shorts(customers, vehicles) + lists;
        let own = Footprint { floats: 0, words: self.queue() + 1, shorts };
        own.plus(routes)
            .plus(Slots::footprint(customers, vehicles, longest_route))
            .plus(Shared::footprint(customers, vehicles))
    }
}

impl State {
    pub fn new(view: &View, settings: &Settings) -> Self {
        let rounding = if cfg!(debug_assertions) { Tally::rounding_bound(view) } else { Tally::default() };
        Self {
            phase: Phase::Neighbours(0),
            stage: Stage::default(),
            attempt: Attempt::default(),
            tuning: Tuning::new(view, settings),
            longest_route: build::longest_route(view),
            #[cfg(feature = "fleet")]
            has_only_windows: WindowsOnly::covers(view),
            is_steady: SteadyDay::has_every_rule_of(view),
            has_plan: false,
            totals: Totals::default(),
            hopeless: LeftOut::default(),
            terms: Terms { rounding, ..Terms::default() },
            fleet_suffices: true,
            heat: Heat::default(),
            cycle: Cycle::default(),
            task: Task::founder(0, Origin::Best),
            focus: 1,
            mean_reach: 0.0,
            agenda: None,
            cycles: 0,
            time_to_squeeze: 0,
            dear_retirements: 0,
            team_size: 1,
            member: 0,
            is_divided: false,
            has_mail: false,
            is_in_step: false,
        }
    }

    /// Whether a plan that leaves out so much priority leaves out someone who might be served.
    fn may_serve_more(&self, left_out: u32) -> bool {
        left_out > self.hopeless.priority
    }

    pub fn sizes(&self, view: &View) -> Sizes {
        let (customers, vehicles, is_working_day) = (view.customers, view.vehicles(), view.is_working_day());
        Sizes { customers, vehicles, longest_route: self.longest_route, is_working_day, is_steady: self.is_steady }
    }

    pub fn step(&mut self, context: &mut Context, mut memory: Memory) -> Work {
        let iterations = match context.view.traits.rules {
            #[cfg(feature = "fleet")]
            true if self.has_only_windows => self.step_on::<Timetables<WindowsOnly>>(context, memory.reborrow()),
            true if self.is_steady => self.step_on::<Timetables<SteadyDay>>(context, memory.reborrow()),
            true => self.step_on::<Timetables<AnyDay>>(context, memory.reborrow()),
            #[cfg(feature = "fleet")]
            false => self.step_on::<routes::sums::Sums>(context, memory.reborrow()),
            #[allow(unreachable_patterns)]
            _ => 0,
        };
        if self.has_plan { Work::Iterations(iterations) } else { Work::Preparing }
    }

    /// Apart, so that the stack of one kind of day is not added to the other's.
    #[inline(never)]
    fn step_on<'memory, R: Routes<'memory>>(
        &'memory mut self,
        context: &'memory mut Context,
        memory: Memory<'memory>,
    ) -> u32 {
        self.cut::<R>(context, memory).step()
    }

    #[inline(never)]
    fn cut<'a, 'memory, R: Routes<'memory>>(
        &'memory mut self,
        context: &'memory mut Context<'a>,
        mut memory: Memory<'memory>,
    ) -> Lns<'a, 'memory, R> {
        let (view, memory) = (context.view, &mut memory);
        let sizes = self.sizes(view);
        Lns {
            // These three first, as in `member`.
            shared: Shared::cut(view, memory),
            region: Region::cut(view, memory),
            routes: R::cut(sizes, Slots::cut(view, sizes.longest_route, memory), memory),
            ledger: Ledger::cut(view, memory),
            neighbours: Neighbours::cut(view, memory),
            queue: Queue::cut(sizes.queue(), memory),
            claims: Claims::cut(view, memory),
            unassigned: List::cut(memory, view.customers),
            left_out: List::cut(memory, view.customers),
            candidates: List::cut(memory, view.vehicles()),
            context,
            state: self,
        }
    }
}

impl<'memory, R: Routes<'memory>> Lns<'_, 'memory, R> {
    /// Returns the iterations that it ended.
    fn step(&mut self) -> u32 {
        match self.state.phase {
            Phase::Neighbours(done) => {
                let view = self.context.view;
                let last = view.customers.min(done + NEIGHBOUR_BATCH);
                for customer in done + 1..last + 1 {
                    self.neighbours.find(view, customer);
                    self.state.mean_reach +=
                        if R::IS_TIMED { 0.0 } else { self.neighbours.reach(view, customer) / view.customers as f32 };
                }
                self.state.phase = Phase::Neighbours(last);
                if last == view.customers {
                    self.shared.elite.clear();
                    self.state.phase = Phase::Restarting;
                }
                0
            }
            Phase::Restarting => {
                self.start_building();
                // Without rules, one step has room for all the routes.
                while !R::IS_TIMED
                    && let Phase::Inheriting(inheritance) = self.state.phase
                {
                    self.inherit(inheritance);
                }
                0
            }
            Phase::Inheriting(inheritance) => {
                self.inherit(inheritance);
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
                let is_in_parts = R::IS_TIMED && work_of_a_step(self.context.view) < u32::MAX;
                let iterations = self.context.allowance.min(if is_in_parts { 1 } else { STEP });
                if !is_in_parts {
                    self.iterate(iterations);
                } else if !self.iterate_in_part() {
                    return 0;
                }
                self.follow_cycle(iterations);
                iterations
            }
        }
    }

    fn accept(&mut self) {
        self.ledger.accept(self.context, &mut self.routes, &mut self.state.totals);
    }

    fn recount(&mut self) {
        self.state.totals.recount(self.context.view, &mut self.routes);
    }

    /// While a plan is built, those in the queue are on no route either.
    fn count_left_out(&mut self) {
        let queued = if self.state.phase == Phase::Building { self.queue.len() } else { 0 };
        let customers = self.unassigned.iter().copied().chain(self.queue.customers().take(queued)).map(usize::from);
        self.state.totals.left_out = self.state.hopeless
            + if R::IS_TIMED {
                LeftOut::sum(self.context.view, customers)
            } else {
                LeftOut::plain(self.unassigned.len() + queued)
            };
    }
}
