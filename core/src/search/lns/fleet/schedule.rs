//! Cooling, restarts, and when overload is allowed.

use super::{Lns, Phase};
use crate::problem::view::View;
use crate::search::{Parameter, Settings};

/// The share of a cycle for which the search may go without a plan that fits, before it stops overloading.
const PATIENCE: f32 = 0.3;

/// The parameters, with their defaults filled in.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// In units of the mean cost of a customer.
    start_temperature: f32,
    end_temperature: f32,
    /// Mean number of customers that a ruin removes.
    pub removed: usize,
    /// Splices tried in an iteration.
    pub splices: usize,
    /// Iterations of one cooling, unless the budget ends it sooner.
    cycle: f32,
    /// Chance that a customer passes over its cheapest gap.
    pub blink: f32,
}

impl Tuning {
    pub fn new(view: &View, settings: &Settings) -> Self {
        let customers = view.customers as f32;
        let get = |parameter, default| settings.get(parameter).unwrap_or(default);
        Self {
            start_temperature: get(Parameter::StartTemperature, 0.5),
            end_temperature: get(Parameter::EndTemperature, 0.01),
            removed: get(Parameter::Removed, 8.0) as usize,
            splices: get(Parameter::Splices, 20.0) as usize,
            cycle: get(Parameter::Cycle, 100.0 + 20.0 * customers * customers),
            blink: (1.0 / customers).clamp(0.02, 0.2),
        }
    }
}

/// One cooling from the start temperature to the end.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cycle {
    /// The share of the budget that was spent when it began.
    began: f32,
    iterations: u32,
    /// How far along it was when the plan last had no overload.
    last_fit: f32,
    next_review: u32,
}

impl Lns<'_, '_> {
    /// Starts to improve the plan that has just been built.
    pub(super) fn start_cycle(&mut self) {
        self.state.phase = Phase::Improving;
        self.state.cycle = Cycle { began: self.context.progress, ..Cycle::default() };
        self.state.may_overload =
            self.state.fleet_suffices && self.context.view.vehicles() > 1 && !self.state.gave_up_overload;
        self.state.gave_up_overload = false;
        self.set_scale(self.state.total.cost);
        self.follow_schedule(0);
    }

    /// Moves the schedule on by `iterations`.
    pub(super) fn follow_schedule(&mut self, iterations: u32) {
        let (tuning, cycle) = (self.state.tuning, &mut self.state.cycle);
        cycle.iterations = cycle.iterations.saturating_add(iterations);
        let by_budget = (self.context.progress - cycle.began) / (1.0 - cycle.began).max(1e-6);
        let along = by_budget.max(cycle.iterations as f32 / tuning.cycle);
        if self.state.overload == 0 {
            cycle.last_fit = along;
        }
        if along >= 1.0 && iterations > 0 {
            return self.start_building(false);
        }
        if along - cycle.last_fit > PATIENCE && self.context.best_score.unassigned as usize > self.state.hopeless {
            self.state.gave_up_overload = true;
            return self.start_building(true);
        }
        if cycle.iterations >= cycle.next_review {
            cycle.next_review = cycle.iterations.saturating_add(8 + self.context.view.customers as u32 / 2);
            let cooling = libm::expf(along * libm::logf(tuning.end_temperature / tuning.start_temperature));
            self.recount();
            self.state.temperature = self.state.scale * tuning.start_temperature * cooling;
            self.state.prices.review(self.state.total, self.state.overload > 0);
        }
    }
}
