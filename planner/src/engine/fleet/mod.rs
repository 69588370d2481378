//! Re-planning the fleet on the host, with no more change than is worth it.

mod question;

use std::time::Instant;

use anyhow::{Result, ensure};
use freshroute_core::{Algorithm, Budget};

use super::{Buffers, Request, SearchSummary, Task};
use crate::model::{DaySoFar, Instance, Report, Routes, stops};
pub(super) use question::FleetQuestion;

/// What the rest of the day comes to.
pub struct FleetAnswer<'a> {
    pub found: Report<'a>,
    /// With the routes as they are.
    pub kept: Report<'a>,
    pub search: SearchSummary,
}

/// Plans anew for `orders`, which are the customers still to be served, or some of them.
///
/// A first search charges the least gain for each stop that changes truck, so it moves few. A second is all but free,
/// and wins only where it mends a breach or saves more than the least gain in all.
pub fn replan_fleet<'a>(
    instance: &'a Instance,
    day: &DaySoFar,
    orders: &[usize],
    request: &Request,
    min_gain_percent: f32,
) -> Result<FleetAnswer<'a>> {
    ensure!(request.algorithm == Algorithm::Lns, "only lns re-plans a fleet; leave out --algorithm");
    let (began, mut tables) = (Instant::now(), Buffers::default());
    let question = FleetQuestion::new(instance, day, orders, &mut tables)?;
    let (kept, share) = (question.report(&day.routes())?, f64::from(min_gain_percent) / 100.0);
    let least_gain = share * question.scale(&kept);
    let movable = question.movable_stops();
    let searches = if least_gain > 0.0 && movable > 0 { 2 } else { 1 };
    let budget = match request.settings(Task::ReplanFleet, instance, orders.len())?.budget() {
        Budget::Iterations(count) => Budget::Iterations(count.div_ceil(searches)),
        // The routes have still to be compared.
        Budget::Microseconds(micros) => Budget::Microseconds(micros / searches * 9 / 10),
        other => other,
    };
    let (settings, mut iterations) = (request.settings_with(request.seed, budget)?, 0);
    let mut search = |start: &Routes, transfer_cost: f64| {
        let (routes, done) = question.search(start, transfer_cost, &settings, &*request.monitor)?;
        iterations += done;
        question.report(&question.keep_old_orders(routes, |own_cost| share * own_cost)?)
    };
    let mut found = search(&day.routes(), least_gain)?;
    if searches == 2 {
        // So little that all transfers together cannot hide a gain that is worth it.
        let free = search(&found.routes(), least_gain / movable as f64)?;
        if free.is_worth_changing_from(&found, share * found.cost()) {
            found = free;
        }
    }
    let old_vehicles = day.vehicles_by_place(instance);
    let has_transfers = (0..)
        .zip(found.routes())
        .any(|(new, route)| stops(&route).any(|place| old_vehicles[place].is_some_and(|old| old != new)));
    if kept.mends(&found) && kept.hard_breach().is_none()
        || has_transfers && !found.is_worth_changing_from(&kept, share * kept.cost())
    {
        found = kept.clone();
    }
    Ok(FleetAnswer { found, kept, search: SearchSummary::new(request, iterations, began) })
}
