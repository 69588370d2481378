//! A cycle from its start to its end: its cooling, its prices, and what becomes of its plan.

use super::agenda::{Agenda, Change, Length, Origin, Task};
use super::routes::Routes;
use super::squeeze::Squeeze;
use super::{Lns, Phase};
use crate::evaluate::Score;
use crate::search::lns::cooling::Cooling;

/// The first iterations accept nothing worse: so many for each customer, or this share of the budget if that is less.
const DESCENT: usize = 10;
const DESCENT_SHARE: f32 = 0.03;
/// The share of a cycle for which the search may go without a plan that fits, before it stops overloading.
const PATIENCE: f32 = 0.3;
/// Over this last share of a cycle the temperature falls to 0, so that it ends at the bottom of its basin.
const QUENCH: f32 = 0.05;
/// The shares of the start temperature from which an elite plan is annealed again. A child is to keep more of its parents.
const PART_HEAT: f32 = 0.75;
const TIMED_PART_HEAT: f32 = 0.45;
const CHILD_HEAT: f32 = 0.35;
/// A founder squeezes while it cools, for this share of its cycle at most.
const FOUNDER_SQUEEZES: f32 = 0.6;

/// One cooling from the start temperature to the end.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cycle {
    cooling: Cooling,
    pub length: Length,
    /// How far along it was when the plan last had no overload.
    last_fit: f32,
    next_review: u32,
    /// The best score when it began.
    to_beat: Score,
    /// Where it works on an elite plan, the cooling waits for this to succeed.
    pub squeeze: Option<Squeeze>,
}

impl<'memory, R: Routes<'memory>> Lns<'_, 'memory, R> {
    /// Starts to improve the plan that has just been built.
    pub(super) fn start_cycle(&mut self) {
        let (view, origin) = (self.context.view, self.state.task.origin);
        if let Origin::Elite(_) = origin {
            self.region.take_up(view, self.routes.slots_mut());
        }
        let squeeze = self.squeeze_to_begin_with().filter(|_| view.has_several_vehicles());
        self.claims.clear();
        let state = &mut *self.state;
        state.phase = Phase::Improving;
        state.cycle = Cycle { to_beat: self.context.best_score, squeeze, ..Cycle::default() };
        let may_fit = match origin {
            Origin::Nothing | Origin::Best => true,
            Origin::BestWithoutOverload => false,
            // Where no founder has found room for everyone, those left out would come in as overload that never ends.
            Origin::Elite(_) => !state.may_serve_more(self.context.best_score.unassigned_priority()),
        };
        state.terms.may_overload = may_fit && state.fleet_suffices && view.has_several_vehicles();
        self.begin_cooling();
        self.follow_cycle(0);
    }

    fn squeeze_to_begin_with(&self) -> Option<Squeeze> {
        let (state, left_out) = (&*self.state, self.state.totals.left_out.priority);
        let Origin::Elite(change) = state.task.origin else {
            let may_serve_all = state.fleet_suffices && state.may_serve_more(left_out);
            return may_serve_all.then(|| Squeeze::new(state.hopeless.priority, false));
        };
        let parent = self.shared.elite.score(state.task.place);
        let goal = parent.unassigned_priority().saturating_sub((change == Change::ServeMore).into());
        (left_out > goal || change == Change::RetireAVehicle)
            .then(|| Squeeze::new(goal, R::IS_TIMED && !parent.serves_badly()))
    }

    /// With the prices that a cycle starts from.
    fn begin_cooling(&mut self) {
        let best = self.context.best_score;
        self.set_scale(best.cost);
        let (state, size) = (&mut *self.state, self.region.size(self.context.view));
        let (cycle, prices) = (&mut state.cycle, &mut state.terms.prices);
        (cycle.cooling, cycle.next_review) = (Cooling::begin(self.context.progress), 0);
        cycle.length = state.agenda.map_or(Length::WHOLE_BUDGET, |agenda| agenda.length(state.cycles, size));
        if cycle.squeeze.is_some_and(|squeeze| squeeze.is_strict) {
            *prices = prices.raised(1.0);
        } else if state.cycles == 0 {
            prices.late.value *= state.tuning.lateness;
        } else if best.serves_badly() {
            // On a day with breaches, a short cycle would end before the prices had climbed to where they rank first.
            *prices = prices.raised(self.context.random.unit());
        }
    }

    /// After the first descent, the pace is known, and so is what the legs of a fair plan cost.
    fn take_stock(&mut self) {
        let (view, cooling) = (self.context.view, self.state.cycle.cooling);
        let share = cooling.by_budget(self.context.progress, 1.0);
        if share < DESCENT_SHARE && (cooling.iterations as usize) < DESCENT * view.customers {
            return;
        }
        let (state, spent) = (&mut *self.state, self.context.progress);
        let left = cooling.iterations as f32 * (1.0 / share.max(1e-9) - 1.0);
        state.agenda = Some(Agenda::new(spent, left, state.team_size, &state.tuning));
        state.heat.unit = self.routes.unit_of_temperature(view, &state.terms, state.totals.tally);
        if R::IS_TIMED {
            let in_use = (0..view.vehicles()).filter(|&vehicle| self.routes.slots().len(vehicle) > 0).count();
            state.tuning.fit_to_routes(view.customers / in_use.max(1));
        }
        self.begin_cooling();
    }

    /// Moves the cycle on by `iterations`.
    pub(super) fn follow_cycle(&mut self, iterations: u32) {
        let cooling = &mut self.state.cycle.cooling;
        cooling.iterations = cooling.iterations.saturating_add(iterations);
        if self.state.agenda.is_none() {
            self.take_stock();
        }
        let Some(along) = self.follow_squeeze(iterations) else { return self.end_cycle() };
        let (state, best) = (&mut *self.state, self.context.best_score);
        if state.totals.overload == 0 {
            state.cycle.last_fit = along;
        }
        // Past its end, a cycle waits a while for the prices to drive its breaches out.
        let is_sound = state.totals.overload == 0
            && state.totals.tally.late <= best.late_minutes + 0.01
            && state.totals.tally.spoiled <= best.spoiled.into();
        let is_in_vain = along - state.cycle.last_fit > PATIENCE && state.may_serve_more(best.unassigned_priority());
        if iterations > 0 && (along >= 1.0 + PATIENCE || (along >= 1.0 && is_sound)) {
            self.end_cycle();
        } else if is_in_vain && !state.is_divided {
            (state.task.origin, state.phase) = (Origin::BestWithoutOverload, Phase::Restarting);
        } else if state.cycle.cooling.iterations >= state.cycle.next_review {
            self.review(along);
        }
    }

    /// Returns how far along the cooling is; `None` where a squeeze has failed, and the cycle with it.
    fn follow_squeeze(&mut self, iterations: u32) -> Option<f32> {
        let state = &mut *self.state;
        let Cycle { cooling, length, .. } = state.cycle;
        let along = cooling.along(self.context.progress, length.share_spent, length.iterations);
        let Some(squeeze) = state.cycle.squeeze.as_mut().filter(|_| self.context.view.has_several_vehicles()) else {
            state.time_to_squeeze += i64::from(iterations);
            return Some(along);
        };
        state.time_to_squeeze -= i64::from(iterations);
        let (is_done, is_hopeless) = (squeeze.is_done(&state.totals), squeeze.is_hopeless(along));
        let Origin::Elite(_) = state.task.origin else {
            state.cycle.squeeze.take_if(|_| is_done || is_hopeless || along > FOUNDER_SQUEEZES);
            return Some(along);
        };
        if is_done {
            state.cycle.squeeze = None;
            self.begin_cooling();
        }
        (is_done || !is_hopeless).then_some(0.0)
    }

    /// Brings the temperature and the prices up to date.
    fn review(&mut self, along: f32) {
        self.recount();
        let (view, state) = (self.context.view, &mut *self.state);
        let (cycle, totals) = (&mut state.cycle, state.totals);
        let interval = state.tuning.review.min(cycle.length.review);
        cycle.next_review = cycle.cooling.iterations.saturating_add(interval);
        // The legs get shorter as the first plan takes shape.
        if state.cycles == 0 {
            let unit = self.routes.unit_of_temperature(view, &state.terms, totals.tally);
            state.heat.unit = state.heat.unit.min(unit);
        }
        let temperatures = state.tuning.temperatures.starting_at(match state.task.origin {
            Origin::Elite(Change::Graft(_)) => CHILD_HEAT,
            Origin::Elite(_) if R::IS_TIMED && cycle.squeeze.is_none() => TIMED_PART_HEAT,
            Origin::Elite(_) => PART_HEAT,
            _ => 1.0,
        });
        state.heat.degree = temperatures.at(along) * ((1.0 - along) / QUENCH).clamp(0.0, 1.0);
        if !cycle.squeeze.is_some_and(|squeeze| squeeze.is_strict) {
            state.terms.prices.review(totals.tally, totals.overload > 0);
        }
    }

    fn end_cycle(&mut self) {
        let (view, place, fits) = (self.context.view, self.state.task.place, self.state.totals.overload == 0);
        if fits {
            self.catch_up();
            self.recount();
        }
        let (best, elite) = (self.context.best_score, &mut self.shared.elite);
        if self.state.task.origin == Origin::Elite(Change::RetireAVehicle) && self.state.cycle.squeeze.is_none() {
            let has_paid = fits && self.state.totals.score().beats(&elite.score(place));
            self.state.dear_retirements = if has_paid { 0 } else { self.state.dear_retirements + 1 };
        }
        if self.state.cycles == 0 || best.beats(&self.state.cycle.to_beat) {
            elite.admit(view, place, best).into_iter().for_each(|mut plan| plan.copy_from(&self.context.best));
        } else if fits {
            elite.offer(view, place, self.state.totals.score(), self.routes.slots());
        }
        (self.state.cycles, self.state.is_divided) = (self.state.cycles + 1, false);
        (self.state.task, self.state.phase) = (self.next_task(), Phase::Restarting);
    }

    fn next_task(&mut self) -> Task {
        let (view, state, random) = (self.context.view, &*self.state, &mut self.context.random);
        let agenda = state.agenda.filter(|agenda| !agenda.is_founding(state.cycles));
        let parent = agenda.and_then(|agenda| agenda.draw_parent(&self.shared.elite, self.context.progress, random));
        let Some((place, change)) = parent else {
            return Task::founder(state.cycles * state.team_size + state.member, Origin::Nothing);
        };
        let leaves_out = state.may_serve_more(self.shared.elite.score(place).unassigned_priority());
        let change = match view.has_several_vehicles() && state.time_to_squeeze > 0 && random.coin() {
            true if leaves_out => Change::ServeMore,
            true if state.tuning.weighs_vehicles && random.below(1 + 2 * state.dear_retirements) == 0 => {
                Change::RetireAVehicle
            }
            _ => change,
        };
        Task { origin: Origin::Elite(change), place, centre: 1 + random.below(view.customers) }
    }
}
