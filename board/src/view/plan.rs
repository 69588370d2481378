//! A day's plan, truck by truck.

use std::collections::HashMap;

use freshroute_planner::{BreachKind, Logbook, Plan, Sighting, Stop, Trip};
use serde::Serialize;
use serde_json::{Value as Json, json};

use super::alerts::{self, Alert};
use crate::failure::{Result, in_the_boards_words};
use crate::office::{DayResult, Desk, Office};

const COUNTED_APART: [BreachKind; 3] = [BreachKind::Late, BreachKind::Spoiled, BreachKind::Unassigned];

#[derive(Serialize)]
struct PlanView<'a> {
    now: Option<f64>,
    trucks: Vec<Truck<'a>>,
    #[serde(flatten)]
    verdict: Verdict<'a>,
}

/// What a plan comes to, without its routes, whose lines take a search on the roads.
#[derive(Serialize)]
pub(super) struct Verdict<'a> {
    figures: Figures,
    left_out: Vec<LeftOut<'a>>,
    alerts: Vec<Alert<'a>>,
}

/// Of the whole day, but for lateness and spoiling, which are of the stops to come.
#[derive(Serialize)]
pub(super) struct Figures {
    cost: f64,
    money: f64,
    freshness: f64,
    kilometres: Option<f64>,
    late_minutes: f64,
    spoiled: usize,
    left_out: usize,
    other_breaches: usize,
}

#[derive(Serialize)]
struct Truck<'a> {
    #[serde(flatten)]
    logbook: Logbook<'a>,
    colour: String,
    sighting: Option<Sighting<'a>>,
    trips: Vec<TripView<'a>>,
}

#[derive(Serialize)]
pub(super) struct TripView<'a> {
    number: usize,
    departs: f64,
    returns: f64,
    has_left: bool,
    is_locked: bool,
    /// The whole truck, and then each compartment that has a limit of its own.
    fills: Vec<Fill<'a>>,
    weight: f64,
    /// Each with its start and its end.
    breaks: Vec<(f64, f64)>,
    stops: Vec<StopView<'a>>,
    line: Vec<[f64; 2]>,
}

#[derive(Serialize)]
struct Fill<'a> {
    compartment: Option<&'a str>,
    load: f64,
    capacity: f64,
}

#[derive(Serialize)]
struct StopView<'a> {
    id: &'a str,
    number: usize,
    arrives: f64,
    starts: f64,
    leaves: f64,
    late_minutes: f64,
    is_spoiled: bool,
    lock: Option<&'static str>,
    /// The largest share of its shelf life that any product has lost.
    loss: f64,
}

#[derive(Serialize)]
struct LeftOut<'a> {
    id: &'a str,
    reason: String,
}

impl Figures {
    pub fn of(plan: &Plan) -> Self {
        let day = plan.whole_day();
        Self {
            cost: day.cost,
            money: day.vehicle_cost,
            freshness: day.loss_cost,
            kilometres: day.kilometres,
            late_minutes: plan.late_minutes(),
            spoiled: plan.spoiled(),
            left_out: plan.unassigned().count(),
            other_breaches: plan.breach_details().filter(|breach| !COUNTED_APART.contains(&breach.kind)).count(),
        }
    }
}

impl<'a> StopView<'a> {
    fn new(stop: &Stop<'a>) -> Self {
        Self {
            id: stop.customer,
            number: stop.number,
            arrives: stop.arrives,
            starts: stop.starts,
            leaves: stop.leaves,
            late_minutes: stop.late_minutes,
            is_spoiled: stop.spoiled,
            lock: stop.lock.map(|lock| lock.name()),
            loss: stop.products.iter().map(|(_, goods)| goods.unit_loss).fold(0.0, f64::max),
        }
    }
}

impl<'a> TripView<'a> {
    pub fn new(trip: &Trip<'a>, line: Vec<[f64; 2]>) -> Self {
        let whole = Fill { compartment: None, load: trip.peak_load.unwrap_or(trip.load), capacity: trip.capacity };
        let limited = trip.compartments.iter().filter(|own| own.capacity < trip.capacity);
        let own = limited.map(|own| Fill { compartment: Some(own.id), load: own.load, capacity: own.capacity });
        Self {
            number: trip.number,
            departs: trip.departs,
            returns: trip.returns,
            has_left: trip.has_left,
            is_locked: trip.locked,
            fills: [whole].into_iter().chain(own).collect(),
            weight: trip.weight,
            breaks: trip.breaks.iter().map(|taken| (taken.starts, taken.starts + taken.minutes)).collect(),
            stops: trip.stops.iter().map(StopView::new).collect(),
            line,
        }
    }
}

impl<'a> PlanView<'a> {
    fn new(plan: &'a Plan, sightings: &[Sighting<'a>]) -> Self {
        // A routing server that has gone away must not cost the plan its view. The page then draws straight lines.
        let lines = plan.lines().unwrap_or_default().into_iter().chain(std::iter::repeat(Vec::new()));
        let mut trips = HashMap::<&str, Vec<TripView>>::new();
        plan.trips()
            .zip(lines)
            .for_each(|(trip, line)| trips.entry(trip.vehicle).or_default().push(TripView::new(&trip, line)));
        let truck = |(logbook, colour): (Logbook<'a>, String)| Truck {
            sighting: sightings.iter().find(|truck| truck.vehicle == logbook.vehicle).cloned(),
            trips: trips.remove(logbook.vehicle).unwrap_or_default(),
            logbook,
            colour,
        };
        Self {
            now: plan.now(),
            trucks: plan.logbooks().into_iter().zip(plan.day().colours()).map(truck).collect(),
            verdict: Verdict::new(plan, sightings),
        }
    }
}

impl<'a> Verdict<'a> {
    pub fn new(plan: &'a Plan, sightings: &[Sighting<'a>]) -> Self {
        Self {
            figures: Figures::of(plan),
            left_out: plan.left_out().map(|(id, reason)| LeftOut { id, reason: in_the_boards_words(reason) }).collect(),
            alerts: alerts::of(plan, sightings),
        }
    }
}

/// While the day is being searched, it has the best plan so far.
pub fn of_the_day(office: &Office, desk: &Desk) -> Result<Json> {
    let draft = office.work().filter(|work| work.day == Some(desk.id)).and_then(|work| work.draft());
    let shown = desk.snapshot();
    let (plan, sightings) =
        (draft.as_ref().map_or(&shown.standing, |(plan, _)| plan), shown.plan.sightings(&shown.statuses));
    let outstanding = office.outstanding(desk.id, &shown)?;
    Ok(json!({
        "id": desk.id,
        "serial": shown.serial,
        "revision": shown.revision,
        "document": shown.version.document,
        "draft": draft.as_ref().map(|(_, count)| count),
        "undo": (shown.version.number > 0).then_some(&shown.version.label),
        "redo": shown.redo,
        "plan": PlanView::new(plan, &sightings.unwrap_or_default()),
        "warnings": Vec::from_iter(shown.noted().warnings(plan.warnings()).iter().map(in_the_boards_words)),
        "fault": shown.fault,
        "calls": office.calls(desk.id, &shown)?,
        "playing": shown.playing.map(|(now, is_over)| json!({"now": now, "is_over": is_over})),
        "result": shown.version.result.as_deref().map(serde_json::from_str::<DayResult>).transpose()?,
        "has_broker": office.settings.broker.is_some(),
        "outstanding": outstanding,
    }))
}
