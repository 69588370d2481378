//! Keeping a change: totals, and the best plan so far.

use super::Lns;
use crate::evaluate::Tally;

impl Lns<'_, '_> {
    /// The change in the price of overload when a vehicle's load goes from `before` to `after`, if that is allowed.
    #[inline(always)]
    pub(super) fn surcharge(&self, vehicle: usize, before: u32, after: u32) -> Option<f32> {
        let capacity = self.context.view.capacities[vehicle];
        let (before, after) = (before.saturating_sub(capacity), after.saturating_sub(capacity));
        let allowed = if self.state.may_overload { capacity } else { 0 };
        (after <= allowed).then(|| self.state.prices.overload.value * (after as i32 - before as i32) as f32)
    }

    /// How the touched routes differ from the kept ones: in their tallies, and in load past capacity.
    #[inline(always)]
    fn change(&self) -> (Tally, i64) {
        self.routes.touched.iter().fold((Tally::default(), 0), |(change, overload), &vehicle| {
            let vehicle = usize::from(vehicle);
            let excess = |load: u32| i64::from(load.saturating_sub(self.context.view.capacities[vehicle]));
            let (tally, load) = self.routes.kept(vehicle);
            (change + (self.routes.tally(vehicle) - tally), overload + excess(self.routes.load(vehicle)) - excess(load))
        })
    }

    #[inline(always)]
    pub(super) fn price_of_change(&self) -> f32 {
        let (change, overload) = self.change();
        self.state.prices.of(change)
            + self.state.prices.overload.value * overload.clamp(i32::MIN.into(), i32::MAX.into()) as i32 as f32
    }

    /// Replaces the sums of prices on the touched routes by full evaluations. With rules, they already are.
    pub(super) fn evaluate_touched(&mut self) {
        let view = self.context.view;
        if !view.traits.rules {
            let priced = self.change().0;
            for index in 0..self.routes.touched.len() {
                self.routes.refresh(&view, self.routes.touched[index].into());
            }
            self.check_price(priced);
        }
    }

    /// In debug builds, checks a price against the full evaluation of the touched routes.
    pub(super) fn check_price(&self, priced: Tally) {
        if cfg!(debug_assertions) {
            let size = |sum: Tally, &vehicle: &u16| {
                sum + self.routes.tally(vehicle.into()) + self.routes.kept(vehicle.into()).0
            };
            let whole = self.routes.touched.iter().fold(self.state.rounding, size);
            let evaluated = self.change().0;
            debug_assert!(priced.agrees(evaluated, whole), "priced {priced:?}, evaluated {evaluated:?}");
        }
    }

    /// Keeps the touched routes, and notes the plan if it is the best so far.
    pub(super) fn accept(&mut self) {
        let (change, overload) = self.change();
        self.state.total += change;
        self.state.overload += overload;
        for &vehicle in self.routes.touched.iter() {
            if core::mem::replace(&mut self.is_stale[usize::from(vehicle)], 1) == 0 {
                self.stale.push(vehicle.into());
            }
        }
        self.routes.keep(&self.context.view);
        if self.state.overload == 0 && self.beats_best() {
            self.recount();
            if self.beats_best() {
                self.save_best();
            }
        }
    }

    pub(super) fn left_over(&self) -> usize {
        self.state.hopeless + self.unassigned.len() + if self.state.is_building() { self.queue.len() } else { 0 }
    }

    fn beats_best(&self) -> bool {
        self.state.total.score(self.left_over()).beats(&self.context.best_score)
    }

    /// Sums the routes afresh, since a running total gathers rounding.
    pub(super) fn recount(&mut self) {
        let vehicles = 0..self.context.view.vehicles();
        self.state.total = vehicles.fold(Tally::default(), |sum, vehicle| sum + self.routes.tally(vehicle));
    }

    /// Copies only the routes that changed since the last best plan.
    fn save_best(&mut self) {
        while let Some(vehicle) = self.stale.pop() {
            self.is_stale[vehicle] = 0;
            self.context.best.set_route(vehicle, self.routes.route(vehicle).stops());
        }
        self.context.best_score = self.state.total.score(self.left_over());
    }
}
