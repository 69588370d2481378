//! A search's state without its buffers, so that a unit can own both.

use super::context::{Context, Work};
#[cfg(feature = "lns")]
use super::exhaustive::Exhaustive;
#[cfg(feature = "lns-moves")]
use super::lns::general;
#[cfg(feature = "lns")]
use super::lns::solo;
use super::{Budget, Parameter, Settings};
use crate::error::Error;
use crate::evaluate::{LeftOut, Score};
use crate::memory::{Footprint, Memory};
use crate::plan::{Chains, Plan};
use crate::problem::Shape;
use crate::problem::view::View;
use crate::random::Random;
use crate::route::Tally;

/// A time budget also ends after this many steps in which the clock has not moved on. Even a clock of whole seconds
/// ticks sooner on a unit.
const STALLED_STEPS: u16 = 50_000;
/// A re-plan of few stops tries every order after this many iterations, or after the last of a smaller budget.
#[cfg(feature = "lns")]
const BEFORE_EXHAUSTIVE: u64 = 50;

/// Where a search stands after a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub enum Status {
    /// The first complete plan is still being made.
    Preparing,
    /// There is a plan, and budget left to improve it.
    Improving,
    /// The budget is spent. Further steps do nothing.
    Finished,
}

// There is no allocator to box the large one.
#[allow(clippy::large_enum_variant)]
enum Engine {
    #[cfg(feature = "lns")]
    Solo(solo::State),
    #[cfg(feature = "lns-moves")]
    General(general::State),
    #[cfg(feature = "thesis")]
    Thesis(super::thesis::State),
}

/// Every call must get the same view and the same memory as [`Run::new`] did.
pub(crate) struct Run {
    engine: Engine,
    /// While it has still to be done.
    #[cfg(feature = "lns")]
    exhaustive: Option<Exhaustive>,
    budget: Budget,
    random: Random,
    best_score: Score,
    iterations: u64,
    prepared: bool,
    /// The latest time that it has been told, and the steps since.
    latest_micros: u64,
    stalled_steps: u16,
}

impl Engine {
    fn new(view: &View, settings: &Settings) -> Result<Self, Error> {
        settings.validate()?;
        if let Some(rule) = view.rules.iter().find(|&rule| view.uses(rule) && !settings.algorithm.supports(rule)) {
            return Err(Error::Unsupported(rule));
        }
        match settings.algorithm {
            #[cfg(feature = "lns")]
            super::Algorithm::Lns if solo::suits(view) => Ok(Self::Solo(solo::State::new(view, settings))),
            #[cfg(feature = "lns-moves")]
            super::Algorithm::Lns if cfg!(feature = "fleet") || (view.is_working_day() && view.vehicles() == 1) => {
                Ok(Self::General(general::State::new(view, settings)))
            }
            #[cfg(feature = "thesis")]
            _ => super::thesis::State::new(view, settings).map(Self::Thesis),
            #[cfg(not(feature = "thesis"))]
            _ => Err(Error::AlgorithmNotBuilt),
        }
    }

    fn population(&self) -> Option<usize> {
        match self {
            #[cfg(feature = "thesis")]
            Self::Thesis(state) => Some(state.population()),
            #[allow(unreachable_patterns)]
            _ => None,
        }
    }

    fn footprint(&self, view: &View) -> Footprint {
        let own = match self {
            #[cfg(feature = "lns")]
            Self::Solo(_) => solo::footprint(view.customers),
            #[cfg(feature = "lns-moves")]
            Self::General(state) => state.sizes(view).footprint(),
            #[cfg(feature = "thesis")]
            Self::Thesis(state) => state.footprint(view),
        };
        own.plus(Footprint { floats: 0, words: 0, shorts: Chains::shorts(view.customers, view.vehicles()) })
    }
}

/// A workspace in which `lns`, as far as it is built, solves every problem of this size.
pub(crate) const fn lns_footprint(shape: Shape) -> Footprint {
    let (customers, vehicles) = (shape.customers as usize, shape.vehicles as usize);
    let engine = Footprint { floats: 0, words: 0, shorts: 0 };
    #[cfg(feature = "lns")]
    let engine = engine.max(solo::footprint(customers));
    #[cfg(feature = "lns-moves")]
    let engine = {
        let plain =
            general::Sizes { customers, vehicles, longest_route: customers, is_working_day: false, is_steady: true };
        let working = general::Sizes {
            longest_route: 2 * customers,
            is_working_day: true,
            is_steady: !shape.has_optional_tables(),
            ..plain
        };
        engine.max(plain.footprint()).max(if shape.is_working_day() { working } else { plain }.footprint())
    };
    engine.plus(Footprint { floats: 0, words: 0, shorts: Chains::shorts(customers, vehicles) })
}

impl Run {
    #[inline(never)]
    pub fn footprint(view: &View, settings: &Settings) -> Result<Footprint, Error> {
        Ok(Engine::new(view, settings)?.footprint(view))
    }

    pub fn fit(view: &View, settings: &mut Settings, available: Footprint) -> Option<u16> {
        let fits = |settings: &Settings| Self::footprint(view, settings).is_ok_and(|needed| available.holds(needed));
        if !cfg!(feature = "thesis") {
            return None;
        }
        let default = Engine::new(view, settings).ok()?.population()? as u16;
        if settings.get(Parameter::Population).is_some() || fits(settings) {
            return None;
        }
        let (mut fitting, mut too_many) = (Parameter::Population.range().0 as u16, default);
        while fitting + 1 < too_many {
            let middle = fitting.midpoint(too_many);
            settings.set(Parameter::Population, middle.into()).ok()?;
            *(if fits(settings) { &mut fitting } else { &mut too_many }) = middle;
        }
        settings.set(Parameter::Population, fitting.into()).ok().map(|()| fitting)
    }

    pub fn new(view: &View, settings: &Settings, mut memory: Memory) -> Result<Self, Error> {
        let engine = Engine::new(view, settings)?;
        memory.require(engine.footprint(view))?;
        Chains::cut(view, &mut memory).leave_everyone_out();
        let best_score = Tally::default().score(LeftOut::sum(view, 1..view.customers + 1));
        Ok(Self {
            engine,
            #[cfg(feature = "lns")]
            exhaustive: Exhaustive::of(view).filter(|_| settings.algorithm == super::Algorithm::Lns),
            budget: settings.budget,
            random: Random::new(settings.seed),
            best_score,
            iterations: 0,
            prepared: false,
            latest_micros: 0,
            stalled_steps: 0,
        })
    }

    /// Only before the first step.
    pub fn start_from<Route: IntoIterator<Item = u16>>(
        &mut self,
        view: &View,
        mut memory: Memory,
        routes: impl IntoIterator<Item = Route>,
    ) -> Result<(), Error> {
        self.best_score = Chains::cut(view, &mut memory).import(view, routes)?;
        Ok(())
    }

    /// The time spent. A clock that has stopped spends all there is.
    fn read_clock(&mut self, elapsed_micros: u64) -> u64 {
        if elapsed_micros > self.latest_micros {
            (self.latest_micros, self.stalled_steps) = (elapsed_micros, 0);
        }
        self.stalled_steps = self.stalled_steps.saturating_add(1);
        if self.stalled_steps > STALLED_STEPS { u64::MAX } else { elapsed_micros }
    }

    /// Whether the next step is one of the exhaustive search. Only a budget of time cuts that short.
    fn is_exhaustive(&self, allowance: u64) -> bool {
        #[cfg(feature = "lns")]
        if self.exhaustive.is_some() {
            return match self.budget {
                Budget::Microseconds(_) if allowance == 0 => false,
                _ => self.iterations >= BEFORE_EXHAUSTIVE || (self.iterations > 0 && allowance == 0),
            };
        }
        let _ = allowance;
        false
    }

    pub fn step(&mut self, view: &View, mut memory: Memory, elapsed_micros: u64) -> Status {
        let (spent, limit, allowance) = match self.budget {
            Budget::Iterations(limit) => (self.iterations, limit, limit.saturating_sub(self.iterations)),
            Budget::Evaluations(limit) => (self.evaluations(), limit, limit.saturating_sub(self.evaluations())),
            Budget::Microseconds(limit) => {
                let spent = self.read_clock(elapsed_micros);
                (spent, limit, if spent < limit { u64::MAX } else { 0 })
            }
        };
        let is_exhaustive = self.is_exhaustive(allowance);
        if view.customers == 0 || (self.prepared && allowance == 0 && !is_exhaustive) {
            return Status::Finished;
        }
        let mut context = Context {
            view,
            random: self.random.clone(),
            best: Chains::cut(view, &mut memory),
            best_score: self.best_score,
            progress: (spent as f32 / limit.max(1) as f32).min(1.0),
            allowance: allowance.try_into().unwrap_or(u32::MAX),
        };
        let work = match &mut self.engine {
            #[cfg(feature = "lns")]
            _ if is_exhaustive => {
                self.exhaustive.take_if(|orders| !orders.step(&mut context));
                Work::Iterations(0)
            }
            #[cfg(feature = "lns")]
            Engine::Solo(state) => state.step(&mut context, memory),
            #[cfg(feature = "lns-moves")]
            Engine::General(state) => state.step(&mut context, memory),
            #[cfg(feature = "thesis")]
            Engine::Thesis(state) => state.step(&mut context, memory),
        };
        (self.random, self.best_score) = (context.random, context.best_score);
        match work {
            Work::Preparing => Status::Preparing,
            Work::Iterations(count) => {
                self.iterations += u64::from(count);
                self.prepared = true;
                Status::Improving
            }
        }
    }

    pub fn best<'a>(&self, view: &View, mut memory: Memory<'a>) -> Plan<'a> {
        Chains::cut(view, &mut memory).into_plan(self.best_score)
    }

    #[cfg_attr(not(feature = "lns-moves"), allow(unused_variables))]
    pub fn join(&mut self, member: usize, team_size: usize) {
        #[cfg(feature = "lns-moves")]
        if let Engine::General(state) = &mut self.engine {
            state.join(member, team_size);
        }
    }

    /// What a team's conference needs of it, once it has a plan.
    #[cfg(feature = "lns-moves")]
    pub(super) fn member<'a>(
        &'a mut self,
        view: &View,
        mut memory: Memory<'a>,
    ) -> Option<(general::Member<'a>, &'a mut Random)> {
        Chains::cut(view, &mut memory);
        match &mut self.engine {
            Engine::General(state) if self.prepared => Some((state.member(view, memory), &mut self.random)),
            _ => None,
        }
    }

    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    pub fn evaluations(&self) -> u64 {
        match &self.engine {
            #[cfg(feature = "thesis")]
            Engine::Thesis(state) => state.evaluations(),
            #[allow(unreachable_patterns)]
            _ => self.iterations,
        }
    }
}
