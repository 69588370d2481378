//! A re-plan's state without its buffers, so that a unit can own both.

use super::patch::{self, Patch};
use super::situation::validate_stops;
use super::{Proposal, Situation};
use crate::error::Error;
use crate::evaluate::Score;
use crate::memory::{Footprint, Memory};
use crate::problem::Shape;
use crate::problem::tables::Tables;
use crate::problem::view::{Traits, View};
use crate::search::run::{Run, lns_footprint};
use crate::search::{Settings, Status};

/// Gains below this share of the cost are `f32` rounding.
const ROUNDING: f32 = 2e-6;

/// A workspace in which `lns` re-plans any route of a problem of this shape.
pub(crate) const fn lns_replan_footprint(shape: Shape, events: usize) -> Footprint {
    patch::footprint(shape, events).plus(lns_footprint(shape.customers as usize, 1))
}

/// The tables stay patched from [`ReplanRun::new`] to [`ReplanRun::undo`]. Every call must get the same ones, and the
/// same memory.
pub(crate) struct ReplanRun {
    patch: Patch,
    traits: Traits,
    run: Run,
    /// Of the present order, without what is lost already. It has unassigned stops where it cannot be driven.
    unchanged: Score,
    min_gain: f32,
}

/// Checks a request. Returns a view with the sizes of the rest of the day, and the room that the patch takes.
pub(crate) fn sizes<'a>(
    tables: &'a Tables,
    route: &[u16],
    situation: &Situation,
) -> Result<(View<'a>, Footprint), Error> {
    let view = View::new(tables, Traits::default());
    situation.validate(&view)?;
    validate_stops(&view, route)?;
    let rest = view.narrowed(situation.remaining(route).count(), situation.vehicle.into());
    Ok((rest, patch::footprint(tables.header.shape, situation.events.len())))
}

impl ReplanRun {
    /// On an error, the tables are as they were.
    pub fn new(
        tables: &mut Tables,
        route: &[u16],
        situation: &Situation,
        settings: &Settings,
        mut memory: Memory,
    ) -> Result<Self, Error> {
        let (rest, for_patch) = sizes(tables, route, situation)?;
        memory.require(Run::footprint(&rest, settings)?.plus(for_patch))?;
        let mut patch = Patch::new(&View::new(tables, Traits::default()), route, situation);
        let mut log = patch.cut(tables.header.shape, &mut memory);
        patch.apply(tables, &mut log, route, situation);
        let mut view = View::new(tables, Traits::default()).narrowed(patch.stops, patch.vehicle);
        view.traits = view.survey();
        let started = Run::new(&view, settings, memory.reborrow()).and_then(|mut run| {
            run.start_from(&view, memory.reborrow(), core::iter::once(1..patch.stops as u16 + 1))?;
            let unchanged = run.best(&view, memory).score();
            Ok(Self { patch, traits: view.traits, run, unchanged, min_gain: situation.min_gain_percent / 100.0 })
        });
        started.inspect_err(|_| patch.undo(tables, &log))
    }

    fn view<'a>(&self, tables: &'a Tables) -> View<'a> {
        View::new(tables, self.traits).narrowed(self.patch.stops, self.patch.vehicle)
    }

    pub fn step(&mut self, tables: &Tables, mut memory: Memory, elapsed_micros: u64) -> Status {
        self.patch.cut(tables.header.shape, &mut memory);
        self.run.step(&self.view(tables), memory, elapsed_micros)
    }

    pub fn best<'a>(&self, tables: &Tables, mut memory: Memory<'a>) -> Proposal<'a> {
        let (view, log) = (self.view(tables), self.patch.cut(tables.header.shape, &mut memory));
        let plan = self.run.best(&view, memory);
        let lost = |place: u16| self.patch.history.loss(|kind| view.rates(kind, place.into()));
        let all = 1..self.patch.stops as u16 + 1;
        let found = Score { cost: plan.score().cost + plan.route(0).map(lost).sum::<f32>(), ..plan.score() };
        let unchanged = Score { cost: self.unchanged.cost + all.map(lost).sum::<f32>(), ..self.unchanged };
        let unchanged = Some(unchanged).filter(|score| score.unassigned == 0);
        let saves_enough =
            |kept: &Score| self.unchanged.cost - plan.score().cost > (self.min_gain + ROUNDING) * kept.cost;
        let kept = unchanged.filter(|kept| !found.fewer_breaches(kept).unwrap_or_else(|| saves_enough(kept)));
        Proposal {
            present_order: &log.originals[1..=self.patch.stops],
            new_order: kept.is_none().then_some(plan),
            score: kept.unwrap_or(found),
            unchanged,
        }
    }

    pub fn iterations(&self) -> u64 {
        self.run.iterations()
    }

    pub fn undo(&self, tables: &mut Tables, mut memory: Memory) {
        self.patch.undo(tables, &self.patch.cut(tables.header.shape, &mut memory));
    }
}
