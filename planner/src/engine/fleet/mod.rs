//! Re-planning the fleet on the host, with no more change than is worth it.

mod question;

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use anyhow::{Result, ensure};
use freshroute_core::{Algorithm, Budget};

use super::random::mix;
use super::{Buffers, Request, SearchSummary, Task};
use crate::model::{DaySoFar, Instance, Report, Routes};
pub(super) use question::FleetQuestion;

/// What the rest of the day comes to.
pub struct FleetAnswer<'a> {
    pub found: Report<'a>,
    /// With the routes as they are.
    pub kept: Report<'a>,
    pub search: SearchSummary,
}

/// The budget's shares, in fifths: of each of the two first searches, and of the one that may follow.
const FIRST_SEARCH: u64 = 2;
const LAST_SEARCH: u64 = 1;

/// Plans anew for `orders`, which are the customers still to be served, or some of them.
///
/// One search charges the least gain for each stop that changes truck, so it moves few. Another is all but free, and wins
/// only where it mends a breach or saves more than the least gain in all.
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
    let (routes, share) = (day.routes(), f64::from(min_gain_percent) / 100.0);
    let kept = question.report(&routes)?;
    let (least_gain, movable) = (share * gain_base(&kept), question.movable_stops());
    let (budget, iterations) =
        (request.settings(Task::ReplanFleet, instance, orders.len())?.budget(), AtomicU64::new(0));
    let search = |start: &Routes, transfer_cost: f64, fifths: u64, seed: u64| {
        let settings = request.settings_with(seed, part_of(budget, fifths))?;
        let (routes, done) = question.search(start, transfer_cost, &settings, &*request.monitor)?;
        iterations.fetch_add(done, Ordering::Relaxed);
        question.report(&question.keep_old_orders(routes, |own_cost| share * own_cost)?)
    };
    let sparing = || search(&routes, least_gain, FIRST_SEARCH, request.seed);
    // So little that all transfers together cannot hide a gain that is worth it.
    let free = || search(&routes, least_gain / movable.max(1) as f64, FIRST_SEARCH, mix(&[request.seed, 1]));
    let (sparing, free) = if request.threads > 1 { rayon::join(sparing, free) } else { (sparing(), free()) };
    let (mut found, free) = (sparing?, free?);
    let needed = if has_transfers(day, &free) { share * found.cost() } else { 0.0 };
    if free.mends(&found) {
        // Not each of its transfers need have a part in the mending.
        let fewer = search(&free.routes(), least_gain, LAST_SEARCH, request.seed)?;
        found = if free.is_worth_changing_from(&fewer, needed) { free } else { fewer };
    } else if free.is_worth_changing_from(&found, needed) {
        found = free;
    }
    let is_worse = kept.hard_breach().is_none() && kept.mends(&found);
    if is_worse || (has_transfers(day, &found) && !found.is_worth_changing_from(&kept, share * kept.cost())) {
        found = kept.clone();
    }
    Ok(FleetAnswer { found, kept, search: SearchSummary::new(request, iterations.into_inner(), began) })
}

/// The routes as they are, for a day that a search has seen already.
pub fn keep_fleet<'a>(instance: &'a Instance, day: &DaySoFar, request: &Request) -> Result<FleetAnswer<'a>> {
    let (began, mut tables) = (Instant::now(), Buffers::default());
    let kept = FleetQuestion::new(instance, day, &day.pending(instance), &mut tables)?.report(&day.routes())?;
    Ok(FleetAnswer { found: kept.clone(), kept, search: SearchSummary::new(request, 0, began) })
}

fn part_of(budget: Budget, fifths: u64) -> Budget {
    match budget {
        Budget::Iterations(count) => Budget::Iterations(count / 5 * fifths + count % 5 * fifths / 5),
        // The routes have still to be compared.
        Budget::Microseconds(micros) => Budget::Microseconds(micros / 6 * fifths),
        other => other,
    }
}

/// Whether a stop is on another truck than `day` has it on.
fn has_transfers(day: &DaySoFar, plan: &Report) -> bool {
    let old = day.vehicles_by_place(plan.instance);
    plan.trips.iter().any(|trip| trip.places().any(|place| old[place].is_some_and(|old| old != trip.vehicle())))
}

/// The cost of which a gain is a share. Where nothing costs anything, any amount will keep stops in their place.
pub(super) fn gain_base(plan: &Report) -> f64 {
    Some(plan.cost()).filter(|&cost| cost > 0.0).unwrap_or(1.0)
}
