//! Checking a plan. The core decides when trips leave and where breaks lie, and the model works out the figures.

use anyhow::Result;

use super::Buffers;
use super::compile::compile_with;
use super::decisions::Decisions;
use super::{Purpose, Replanning, Selection};
use crate::model::{
    Instance, Loads, RELOAD, Remainder, Report, Routes, Schedule, Situation, TripReport, joined, stops, trips,
};

/// Whether there is anything to decide.
fn has_a_choice(instance: &Instance, situation: &Situation, route: &[usize]) -> bool {
    let truck = &instance.vehicles[situation.vehicle];
    let may_wait = situation.departed.is_none()
        && (situation.trip > 0 || situation.first_trip_cancelled || truck.last_departure() > situation.now);
    may_wait || situation.breaks_taken < truck.breaks.len() || route.contains(&RELOAD)
}

/// One vehicle's trips, as planned in the morning.
pub fn drive<'a>(
    instance: &'a Instance,
    loads: &Loads,
    vehicle: usize,
    route: &[usize],
) -> Result<Vec<TripReport<'a>>> {
    instance.require_travel()?;
    let (morning, route) = (Situation::morning(instance, vehicle), joined(trips(route)));
    if route.is_empty() {
        return Ok(Vec::new());
    }
    if !has_a_choice(instance, &morning, &route) {
        return Ok(morning.drive(instance, &route, &Schedule::default()));
    }
    let with_margin = |margin_minutes: f64| {
        let (mut selection, mut tables) =
            (Selection::new(instance, stops(&route), vec![vehicle], [], Purpose::Schedule), Buffers::default());
        selection.margin_minutes = margin_minutes;
        let (problem, mut decisions) =
            (compile_with(instance, loads, &selection, None, &mut tables)?, Decisions::new(None));
        problem.schedule(0, &selection.numbers(&route), |activity| decisions.note(activity))?;
        anyhow::Ok(morning.drive(instance, &route, &decisions.schedule))
    };
    let trips = with_margin(instance.margin_minutes)?;
    if instance.margin_minutes == 0.0 {
        return Ok(trips);
    }
    // A margin is never worth a breach.
    let [careful, plain] = [trips, with_margin(0.0)?].map(|trips| Report::of_trips(instance, loads, trips));
    Ok(if plain.has_fewer_breaches_than(&careful) { plain.trips } else { careful.trips })
}

/// What a whole day's plan comes to.
pub fn check<'a>(instance: &'a Instance, routes: &Routes) -> Result<Report<'a>> {
    let (loads, mut trips) = (Loads::new(instance), Vec::new());
    for (vehicle, route) in routes.iter().enumerate() {
        trips.extend(drive(instance, &loads, vehicle, route)?);
    }
    Ok(Report::new(instance, &loads, trips))
}

/// What the rest of one truck's day comes to, if it drives `route`.
pub fn check_rest<'a>(instance: &'a Instance, rest: &Remainder, route: &[usize]) -> Result<Report<'a>> {
    let (situation, mut schedule) = (&rest.situation, Schedule::default());
    if has_a_choice(instance, situation, route) {
        schedule = Replanning::new(instance, situation, route, 0.0).schedule()?;
    }
    Ok(rest.report(instance, route, &schedule))
}
