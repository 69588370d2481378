//! A plan as its trucks' statuses show it to stand.

use anyhow::Result;

use super::Checker;
use crate::model::{Checked, Instance, RELOAD, Schedule, State, TruckStatus, stops};

/// The state of `plan`, in which each status is its truck's last report.
pub fn with_statuses(plan: &Checked, statuses: &[TruckStatus], warn: &mut dyn FnMut(String)) -> Result<State> {
    let (instance, mut state) = (plan.report.instance, plan.state.clone());
    let taken = Vec::from_iter(statuses.iter().filter(|status| state.take_status(instance, status, warn)));
    for status in &taken {
        if let Some(route) = own_order(instance, &state, status, warn)? {
            state.trucks[status.vehicle].route = route;
        }
    }
    for vehicle in state.vehicles() {
        let route = &state.trucks[vehicle].route;
        if taken.iter().any(|status| status.vehicle == vehicle) || *route != plan.state.trucks[vehicle].route {
            let schedule = Schedule::of(&Checker::new(instance, &state).part(&[(vehicle, route)], [])?.trips);
            state.trucks[vehicle].schedule = schedule;
        }
    }
    Ok(state)
}

/// The order that a truck has chosen for itself since the plan was made, unless that causes a breach or breaks a lock.
fn own_order(
    instance: &Instance,
    state: &State,
    status: &TruckStatus,
    warn: &mut dyn FnMut(String),
) -> Result<Option<Vec<usize>>> {
    let (vehicle, head, made) = (status.vehicle, &status.head, state.as_of());
    let given = &state.trucks[vehicle].route;
    let has_the_same_stops =
        stops(given).count() == stops(&status.route).count() && stops(given).all(|place| status.route.contains(&place));
    let own = match has_the_same_stops && state.admit(instance, vehicle, &status.route).is_ok() {
        true => state.trucks[vehicle].situation.keeping(&status.route, |_| true),
        false => {
            let (mut route, rank) =
                (given.clone(), |place: &usize| status.route.iter().position(|other| other == place));
            route
                .split_mut(|&place| place == RELOAD)
                .take(1)
                .for_each(|trip| trip.sort_by_key(|place| rank(place).unwrap_or(usize::MAX)));
            route
        }
    };
    let is_newer = head.label.revision.as_of >= made || head.advice.is_some_and(|advice| advice.at >= made);
    if own == *given || !is_newer || !state.fixed(instance, vehicle).stops.is_empty() {
        return Ok(None);
    }
    let checker = Checker::new(instance, state);
    if checker.part(&[(vehicle, given)], [])?.has_fewer_breaches_than(&checker.part(&[(vehicle, &own)], [])?) {
        warn(format!(
            "the order that {} now drives would cause a breach, so it is not adopted",
            instance.vehicles[vehicle].id
        ));
        return Ok(None);
    }
    Ok(Some(own))
}
