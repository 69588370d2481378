//! Re-planning: the best order for the stops that a truck has left.

mod patch;
pub(crate) mod run;
pub(crate) mod situation;

pub use situation::{Event, Situation};

use crate::error::Error;
use crate::evaluate::Score;
use crate::memory::{Footprint, Memory};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::search::run::Run;
use crate::search::{Settings, Status};
use run::ReplanRun;

/// A re-plan in progress, stepped like a [`Search`](crate::Search).
///
/// It works inside the problem's own memory, and puts that back as it was when dropped.
pub struct Replan<'a, 'tables> {
    problem: &'a mut Problem<'tables>,
    memory: Memory<'a>,
    run: ReplanRun,
}

impl<'a, 'tables> Replan<'a, 'tables> {
    /// The workspace that [`Replan::new`] needs.
    ///
    /// # Errors
    /// As for [`Replan::new`].
    pub fn footprint(
        problem: &Problem,
        route: &[u16],
        situation: &Situation,
        settings: &Settings,
    ) -> Result<Footprint, Error> {
        let (rest, for_patch) = run::sizes(&problem.tables, route, situation)?;
        Ok(Run::footprint(&rest, settings)?.plus(for_patch))
    }

    /// Prepares to reorder `route`, the truck's present order. Its served and cancelled stops are passed over.
    ///
    /// # Errors
    /// The situation or the route names something unknown or twice, a time is out of range, `now` is before the
    /// vehicle departs, the algorithm is not in this build, or the workspace is too small.
    pub fn new(
        problem: &'a mut Problem<'tables>,
        route: &[u16],
        situation: &Situation,
        settings: &Settings,
        mut workspace: Memory<'a>,
    ) -> Result<Self, Error> {
        let run = ReplanRun::new(&mut problem.tables, route, situation, settings, workspace.reborrow())?;
        Ok(Self { problem, memory: workspace, run })
    }

    /// Does a bounded piece of work, as [`Search::step`](crate::Search::step) does.
    pub fn step(&mut self, elapsed_micros: u64) -> Status {
        self.run.step(&self.problem.tables, self.memory.reborrow(), elapsed_micros)
    }

    /// What the truck should do, by what is known so far. It is never worse than keeping the order.
    pub fn best(&mut self) -> Proposal<'_> {
        self.run.best(&self.problem.tables, self.memory.reborrow())
    }

    /// Iterations done so far.
    pub fn iterations(&self) -> u64 {
        self.run.iterations()
    }
}

impl Drop for Replan<'_, '_> {
    fn drop(&mut self) {
        self.run.undo(&mut self.problem.tables, self.memory.reborrow());
    }
}

/// The order in which to serve the remaining stops. Scores cover those stops, from the truck's departure on.
#[derive(Clone, Copy, Debug)]
pub struct Proposal<'a> {
    present_order: &'a [u16],
    /// In positions of the present order, from 1.
    new_order: Option<Plan<'a>>,
    score: Score,
    unchanged: Option<Score>,
}

impl<'a> Proposal<'a> {
    /// The remaining customers, without any that closed legs have cut off.
    pub fn stops(&self) -> impl Iterator<Item = u16> + Clone + use<'a> {
        let present = self.present_order;
        let reordered = self
            .new_order
            .into_iter()
            .flat_map(|plan| plan.route(0))
            .map(move |number| present[usize::from(number) - 1]);
        reordered.chain(present.iter().copied().take(if self.new_order.is_none() { present.len() } else { 0 }))
    }

    /// The remaining customers that closed legs have cut off. Their goods are still aboard.
    pub fn unreachable(&self) -> impl Iterator<Item = u16> + use<'a> {
        let stops = self.stops();
        self.present_order.iter().copied().filter(move |&customer| !stops.clone().any(|stop| stop == customer))
    }

    /// Whether the order differs from the present one.
    pub fn is_changed(&self) -> bool {
        self.new_order.is_some()
    }

    /// How this order ranks.
    pub fn score(&self) -> Score {
        self.score
    }

    /// How the present order ranks; `None` where it can no longer be driven.
    pub fn unchanged(&self) -> Option<Score> {
        self.unchanged
    }
}
