//! The parameters of a search, and their defaults.

use crate::problem::UNIT_CUSTOMERS;
use crate::problem::view::View;
use crate::rule::Rule;
use crate::search::lns::cooling::Temperatures;
use crate::search::{Parameter, Settings};

/// With more customers than this, overload stays dear; and with rules, ruins are larger and insertions look further.
pub(super) const SMALL_DAY: usize = 150;

/// Whether what a plan costs depends on which vehicles drive it, beyond their rates of loss.
fn weighs_vehicles(view: &View) -> bool {
    let has_a_price = |vehicle| {
        let (own, first) = (view.terms(vehicle), view.terms(0));
        own.fixed_cost > 0.0
            || (view.uses(Rule::PaidHours) && own.cost_per_minute > 0.0)
            || (own.cost_per_km, own.cost_per_minute) != (first.cost_per_km, first.cost_per_minute)
    };
    view.has_several_vehicles() && view.is_working_day() && (0..view.vehicles()).any(has_a_price)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// In units of what a leg between two customers costs.
    pub temperatures: Temperatures,
    /// Mean number of customers that a ruin removes, and whether that grows with the routes.
    pub removed: usize,
    grows: bool,
    /// Neighbours whose routes an insertion looks at; `None` for every route.
    pub nearby: Option<usize>,
    /// Pairs of places at which splices are tried in an iteration.
    pub splices: usize,
    /// A founder's iterations: the fewest, and over the root of all iterations.
    pub shortest_founder: f32,
    pub settling: f32,
    /// Chance that a customer passes over its cheapest gap.
    pub blink: f32,
    /// Chance that the evaluator checks an attempt's gaps. That matters most on a small day, which can also afford it.
    pub care: f32,
    /// Iterations between two reviews of the prices, and what the first price of lateness is multiplied by.
    pub review: u32,
    pub lateness: f32,
    /// Every other attempt places the narrowest windows first.
    pub windows_first: bool,
    /// Not all vehicles are twins.
    pub is_mixed: bool,
    pub weighs_vehicles: bool,
}

impl Tuning {
    pub fn new(view: &View, settings: &Settings) -> Self {
        let (customers, is_replan) = (view.customers as f32, view.outset_of(0).is_some());
        let (has_rules, is_lone) = (view.is_scheduled() || view.traits.rules, view.vehicles() == 1);
        // On a unit, a re-plan has time for few iterations, so each is small and prices move sooner.
        let is_hurried = is_replan && is_lone;
        // Rounds give a large plan its shape, so many small moves do better than fewer large ones.
        let is_large_plan = view.customers > UNIT_CUSTOMERS.into() && !is_replan;
        let has_rounds = is_large_plan && view.uses(Rule::UsualVehicle);
        let weighs_vehicles = weighs_vehicles(view);
        let timed_splices = if has_rounds { 2.0 } else { (libm::sqrtf(customers) / 3.0).clamp(2.0, 10.0) };
        let (start, end, splices) = match (has_rules, is_lone) {
            (true, _) if is_replan => (if is_lone { 0.7 } else { 0.25 }, 0.009, timed_splices),
            (true, _) => (1.2, if weighs_vehicles { 0.15 } else { 0.08 }, timed_splices),
            (false, true) => (1.0, 0.04, (customers / 16.0).clamp(12.0, 30.0)),
            // Where goods age, late stops weigh little and settle only in the cold.
            (false, false) if view.traits.ages => {
                (0.5, 0.02, f32::max(customers / 30.0, 0.5 * customers - 90.0).clamp(2.0, 40.0))
            }
            (false, false) => (0.7, 0.055, (customers / 20.0).clamp(2.0, 10.0)),
        };
        let scans_every_route = view.vehicles() <= if has_rules && is_large_plan { 3 } else { 8 };
        let (is_large, size) = (has_rules && view.customers > SMALL_DAY, customers.clamp(8.0, 200.0));
        // Rules make a large plan settle more slowly, unless rounds give it a good start.
        let slowness = match (has_rules, view.uses(Rule::UsualVehicle)) {
            (true, true) => 0.3,
            (true, false) => size * size / 5000.0,
            (false, _) => 1.0,
        };
        let removed = if is_hurried || has_rounds { 5.0 } else { (customers / 30.0).clamp(7.0, 9.0) };
        let get = |parameter, default| settings.get(parameter).unwrap_or(default);
        Self {
            temperatures: Temperatures::new(settings, start, end),
            removed: get(Parameter::Removed, removed) as usize,
            grows: is_large && !has_rounds && settings.get(Parameter::Removed).is_none(),
            nearby: (!scans_every_route).then_some(if is_large { 20 } else { 10 }),
            splices: get(Parameter::Splices, splices) as usize,
            shortest_founder: get(Parameter::Cycle, 50.0 + 6.0 * customers),
            settling: settings.get(Parameter::Cycle).map_or(slowness * customers * customers / 1000.0, |_| 0.0),
            blink: if is_hurried { 0.01 } else { (1.0 / customers).clamp(0.02, 0.2) },
            care: if is_hurried && view.customers > 16 { 1.0 } else { 32.0 } / (size * size),
            review: if is_hurried { 4 } else { 8 + view.customers as u32 / 4 },
            lateness: if is_hurried { 0.15 } else { 1.0 },
            windows_first: is_hurried,
            is_mixed: view.has_several_vehicles() && (1..view.vehicles()).any(|other| !view.are_twins(0, other)),
            weighs_vehicles,
        }
    }

    /// With rules, a long route changes its course only where many of its stops move at once.
    pub fn fit_to_routes(&mut self, mean_stops: usize) {
        if self.grows {
            self.removed = (9 + mean_stops / 7).min(16);
        }
    }
}
