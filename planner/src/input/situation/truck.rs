//! Where one truck now stands: as it reports, or else as its plan has it.

use anyhow::{Result, bail};

use super::news::{News, TruckNews};
use super::report::TruckReport;
use crate::fields::TRUCK;
use crate::input::json::Object;
use crate::input::times::in_order;
use crate::model::{Event, Situation, TruckDay, TruckStatus, clock, count, stops};

/// A status that is no older than so many minutes is as good as one of this moment.
const FRESH_MINUTES: f64 = 2.0;

/// `entry` may be empty.
pub fn read(news: &News, own: TruckNews, entry: &Object) -> Result<TruckDay> {
    let (News { instance, now, .. }, TruckNews { mut situation, has_broken_down, delay_minutes }) = (news, own);
    let (planned, id) = (&news.planned.trucks[situation.vehicle], &instance.vehicles[situation.vehicle].id);
    situation.events.extend(&news.events);
    // Goods that are written off leave their truck's day as those of a cancelled order would.
    let lasting = situation.events.len();
    situation.events.extend(news.replaced.iter().map(|&customer| Event::Cancel { customer }));
    let mut truck = planned.presumed_at(instance, *now, situation.events.clone());
    truck.situation.warm_spells.clone_from(&situation.warm_spells);
    let (was_held, presumed_served) = (truck.held_until, truck.situation.served.len());
    // A new delay may end the old one, but no stop or break that has begun.
    if was_held.is_some_and(|until| truck.situation.now <= until + 1e-6) {
        truck.situation.now = situation.now;
    }
    let tells_progress =
        TRUCK.keys().any(|key| !["vehicle", "now", "events"].contains(&key.name) && entry.get(key.name).is_some());
    let mut failures = Vec::from_iter(news.failures.iter().filter(|failure| failure.vehicle == situation.vehicle));
    if tells_progress || news.planned.only.is_some() || failures.iter().any(|failure| failure.shows_where_the_truck_is)
    {
        truck = reported(news, entry, situation, &truck)?;
    } else if let Some(heard) =
        news.statuses.iter().find(|own| own.vehicle == situation.vehicle).and_then(TruckStatus::now)
    {
        truck.presumed.take_if(|since| {
            now - heard <= FRESH_MINUTES
                && since.route.is_empty()
                && since.reported.departed == truck.situation.departed
        });
    } else if has_broken_down && planned.broke_down.is_none() {
        news.source.warn(format!(
            "{id} is taken to have served {} before it broke down, as planned; say how many it has",
            count(truck.situation.served.len(), "stop")
        ));
    }
    if let Some(&place) = truck.situation.served.iter().find(|&&place| truck.situation.is_withdrawn(place)) {
        let (what, cure) = match (news.replaced.contains(&place), truck.situation.is_cancelled(place)) {
            (true, _) => ("replaced", "if its goods were refused, report it as failed too"),
            (_, true) => ("cancelled", "uncancel it, or name the stops that are served"),
            _ => ("failed", "name only the stops that are served, or have it tried again"),
        };
        bail!("{:?} is both served by {id} and {what}; {cure}", instance.place_id(place));
    }
    truck.drop_what_is_done();
    truck.situation.events.truncate(lasting);
    truck.left_aboard.retain(|place| !news.replaced.contains(place));
    let is_retried = |place: &usize| truck.situation.is_pending(*place) && !news.replaced.contains(place);
    let retried = Vec::from_iter(failures.iter().map(|failure| failure.visit.place).filter(is_retried));
    if !retried.is_empty() {
        let aboard = Vec::from_iter(retried.iter().filter(|place| truck.trip_under_way().contains(place)));
        truck.left_aboard.extend(aboard);
        truck.route = truck.situation.keeping(&truck.route, |place| !retried.contains(&place));
        truck.retry(instance, &retried);
    }
    if news.planned.only.is_none() {
        truck.stand_by(instance);
    }
    // A truck that has served another stop is evidently free again.
    let still_held = was_held.filter(|_| truck.situation.served.len() <= presumed_served && failures.is_empty());
    truck.held_until = delay_minutes.map(|minutes| now + minutes).or(still_held).filter(|until| until > now);
    truck.situation.now = truck.situation.now.max(truck.held_until.unwrap_or(*now));
    if truck.presumed.is_some() {
        warn_of_late_cancellations(news, planned, *now);
    }
    failures.retain(|failure| failure.is_a_visit || truck.situation.stands_at == Some(failure.visit.place));
    truck.record(instance, planned, &Vec::from_iter(failures.into_iter().map(|failure| failure.visit.clone())), *now);
    if has_broken_down {
        truck.break_down(*now);
    }
    Ok(truck)
}

fn warn_of_late_cancellations(news: &News, planned: &TruckDay, now: f64) {
    let served = planned.presumed_at(news.instance, now, planned.situation.events.clone()).situation.served;
    for place in served.into_iter().filter(|&customer| news.events.contains(&Event::Cancel { customer })) {
        let id = news.instance.place_id(place);
        news.source.warn(format!(
            "by the plan {id:?} has been served already; since it is cancelled, it is taken not to have been"
        ));
    }
}

/// A truck whose entry says how far it has come. `by_the_plan` is where it would be taken to be without that.
fn reported(news: &News, entry: &Object, mut situation: Situation, by_the_plan: &TruckDay) -> Result<TruckDay> {
    let (&News { source, instance, customers, now, .. }, vehicle) = (news, situation.vehicle);
    let (last, id) = (&news.planned.trucks[vehicle], &instance.vehicles[vehicle].id);
    let (mut plan, is_alone) = (last.as_reported(), news.planned.only.is_some());
    plan.situation.first_trip_cancelled |= !is_alone && plan.is_spare(instance, now);
    let number = entry.get("served").and_then(|field| field.number().ok()).unwrap_or(0.0) as usize;
    if let Some(time) = last.broke_down.filter(|_| number > last.situation.served.len()) {
        return Err(entry.error(format!(
            "{id}'s other stops were taken off it when it broke down at {}; to correct its count, re-plan from the result before that",
            clock::show(time)
        )));
    }
    let report = TruckReport { source, root: entry, instance, customers, plan: &plan };
    let failures = news.failures.iter().filter(|failure| failure.vehicle == vehicle);
    let failed = Vec::from_iter(failures.clone().map(|failure| failure.visit.place));
    let has_reached = |place: &usize| {
        failures.clone().any(|failure| failure.visit.place == *place && failure.shows_where_the_truck_is)
    };
    situation.served = match plan
        .route
        .iter()
        .rposition(has_reached)
        .filter(|_| !is_alone && entry.get("served").is_none())
    {
        Some(position) => {
            let before = stops(&plan.route[..position])
                .filter(|&place| !failed.contains(&place) && !situation.is_withdrawn(place));
            let served = Vec::from_iter(plan.situation.served.iter().copied().chain(before));
            let (who, stops) = (instance.place_id(plan.route[position]), count(served.len(), "stop"));
            source.warn(format!("{id} is taken to be at {who:?} now, with the {stops} before it served; if it is not, say how many it has served"));
            served
        }
        None => report.served(&failed, |field, place| news.require_own(field, place, vehicle, true))?,
    };
    let ahead = plan.route.iter().rposition(|place| situation.served.contains(place)).map_or(0, |last| last + 1);
    let is_next = |place: &usize| failed.contains(place) && stops(&plan.route[ahead..]).next() == Some(*place);
    let has_moved = situation.served.len() != plan.situation.served.len();
    situation.stands_at = stops(&plan.route[ahead..]).filter(|place| has_reached(place) || is_next(place)).last();
    situation.stands_at = situation.stands_at.or(plan.situation.stands_at.filter(|_| !has_moved));
    if now < situation.now {
        let has_left = situation.last_stop().is_some()
            || ["at", "minutes_to", "departed"].iter().any(|key| entry.get(key).is_some());
        in_order(("the departure at", has_left.then_some(situation.now)), ("now", Some(now)))
            .map_err(|error| entry.error(error))?;
    } else {
        report.settle(&mut situation)?;
    }
    let is_same_load = situation.trip == last.situation.trip && situation.departed.is_some();
    situation.extra_openings =
        report.extra_openings()?.unwrap_or(if is_same_load && !is_alone { last.situation.extra_openings } else { 0 });
    let truck = TruckDay {
        route: plan.route_from(situation.trip),
        left_aboard: if is_same_load { last.left_aboard.clone() } else { Vec::new() },
        broke_down: last.broke_down,
        sheets: last.sheets.clone(),
        loaded_at: last.loaded_at.clone(),
        situation,
        ..TruckDay::default()
    };
    let to_go: Vec<usize> = truck.aboard().filter(|&place| truck.situation.is_pending(place)).collect();
    report.require_minutes_to(&to_go)?;
    if !is_alone {
        warn_of_haste(news, &truck.situation);
        warn_of_a_guess(news, entry, &truck, by_the_plan, to_go.is_empty());
    }
    Ok(truck)
}

/// A count that is too high cannot be lowered later, so one that no truck could have reached is pointed out.
fn warn_of_haste(news: &News, situation: &Situation) {
    let (instance, served) = (news.instance, situation.served_on_this_trip());
    let legs = std::iter::once(instance.home(situation.vehicle)).chain(served.iter().copied()).zip(served);
    let driving: f64 = legs.map(|(from, &to)| instance.minutes(from, to)).filter(|minutes| minutes.is_finite()).sum();
    if situation.departed.is_some_and(|departed| driving > 2.0 * (situation.now - departed)) {
        let (id, stops) = (&instance.vehicles[situation.vehicle].id, count(served.len(), "stop"));
        news.source.warn(format!("{id} has served {stops} in less than half of the time that they take to drive; check the count and the time"));
    }
}

/// A count of stops does not tell whether a truck is at its depot, and that decides whose goods can change truck.
fn warn_of_a_guess(news: &News, entry: &Object, truck: &TruckDay, by_the_plan: &TruckDay, is_empty: bool) {
    let (now, planned) = (&truck.situation, &by_the_plan.situation);
    let (vehicle, has_position) =
        (&news.instance.vehicles[now.vehicle], now.minutes_to.is_some() || entry.get("at").is_some());
    let left = planned.departed.filter(|_| planned.trip == now.trip);
    if has_position || truck.broke_down.is_some() {
        return;
    }
    if now.departed.is_none() && (left.is_some() || planned.trip > now.trip) {
        let when = left.map_or(String::new(), |time| format!(" at {}", clock::show(time)));
        news.source.warn(format!(
            "{} was to leave{when} and has served nothing since, so it is taken to be still at its depot; if it has left, give \"departed\"",
            vehicle.id
        ));
    } else if now.departed.is_some() && is_empty && planned.trip > now.trip && now.trip + 1 < vehicle.max_trips {
        news.source.warn(format!(
            "{} is taken to be at the last stop of its trip; if it is back and reloaded, give \"trip\" as {}",
            vehicle.id,
            now.trip + 2
        ));
    }
}
