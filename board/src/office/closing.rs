//! Closing a day: what was planned in the morning, beside what happened.

use std::collections::{HashMap, HashSet};

use freshroute_planner::{Logbook, Plan};
use serde::{Deserialize, Serialize};

use super::desk::{Noted, Sitting};
use super::road;
use crate::failure::{Failure, Result};
use crate::store::NewVersion;

/// A simulated day is driven to its end in steps of so many minutes.
const STEP_MINUTES: f64 = 30.0;

/// It is stored as JSON, so a new field needs a default.
#[derive(Deserialize, Serialize)]
pub struct DayResult {
    pub currency: Option<String>,
    pub planned: Totals,
    pub actual: Totals,
    pub drops: Vec<Drop>,
    pub not_delivered: Vec<NotDelivered>,
}

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct Totals {
    /// For trucks and drivers. Costs that only steer the search, such as that of a change of truck, are in neither figure.
    pub money: f64,
    /// The value of what the goods lost, and of any that were written off.
    pub freshness: f64,
    pub kilometres: Option<f64>,
    pub driving_minutes: f64,
    pub drops: usize,
    pub late_drops: usize,
}

/// One delivery. Clock times are minutes since midnight.
#[derive(Deserialize, Serialize)]
pub struct Drop {
    pub customer: String,
    pub name: String,
    pub vehicle: String,
    pub at: f64,
    /// Whether a truck's status confirms it. Otherwise its time is an estimate.
    pub is_recorded: bool,
    pub late_minutes: f64,
    pub uncooled_minutes: f64,
    pub planned_vehicle: Option<String>,
    pub planned_at: Option<f64>,
    /// An equal share of what its truck has cost.
    pub money: f64,
    pub freshness: f64,
}

#[derive(Deserialize, Serialize)]
pub struct NotDelivered {
    pub customer: String,
    pub name: String,
    pub reason: String,
}

impl Totals {
    fn of(plan: &Plan, late_drops: usize) -> Self {
        let day = plan.whole_day();
        Self {
            money: day.vehicle_cost,
            freshness: day.loss_cost,
            kilometres: day.kilometres,
            driving_minutes: day.driving_minutes,
            drops: day.delivered.len(),
            late_drops,
        }
    }
}

/// Less than a minute is not late enough to count.
fn is_late(minutes: f64) -> bool {
    minutes >= 1.0
}

impl DayResult {
    /// `last` has every truck at home.
    fn new(morning: &Plan, last: &Plan, recorded: &HashSet<&str>) -> Self {
        let names: HashMap<&str, &str> = last.day().visits().map(|visit| (visit.id, visit.name)).collect();
        let stops = || morning.trips().flat_map(|trip| trip.stops.into_iter().map(move |stop| (trip.vehicle, stop)));
        let planned: HashMap<&str, (&str, f64)> =
            stops().map(|(truck, stop)| (stop.customer, (truck, stop.starts))).collect();
        let (logbooks, mut drops) = (last.logbooks(), Vec::new());
        for Logbook { vehicle, vehicle_cost, stops, .. } in &logbooks {
            let served = Vec::from_iter(stops.iter().filter(|stop| stop.failed.is_none()));
            drops.extend(served.iter().map(|stop| Drop {
                customer: stop.customer.into(),
                name: names[stop.customer].into(),
                vehicle: (*vehicle).into(),
                at: stop.at,
                is_recorded: recorded.contains(stop.customer),
                late_minutes: stop.late_minutes,
                uncooled_minutes: stop.uncooled_minutes,
                planned_vehicle: planned.get(stop.customer).map(|&(truck, _)| truck.into()),
                planned_at: planned.get(stop.customer).map(|&(_, at)| at),
                money: vehicle_cost / served.len() as f64,
                freshness: stop.loss_cost,
            }));
        }
        let left_out: HashSet<&str> = last.left_out().map(|(id, _)| id).collect();
        let not_delivered = |id: &str| {
            let failed = logbooks
                .iter()
                .flat_map(|truck| &truck.stops)
                .rfind(|stop| stop.customer == id)
                .and_then(|stop| stop.failed.clone());
            let reason =
                if left_out.contains(id) { "no truck took it".into() } else { failed.unwrap_or("cancelled".into()) };
            NotDelivered { customer: id.into(), name: names[id].into(), reason }
        };
        Self {
            currency: last.day().keys()["currency"].as_str().map(String::from),
            planned: Totals::of(morning, stops().filter(|(_, stop)| is_late(stop.late_minutes)).count()),
            actual: Totals::of(last, drops.iter().filter(|drop| is_late(drop.late_minutes)).count()),
            not_delivered: last.whole_day().not_delivered.into_iter().map(not_delivered).collect(),
            drops,
        }
    }
}

impl Sitting<'_> {
    /// The last plan before any truck left, on the day as it was then.
    pub(super) fn morning(&mut self) -> Result<(Plan, Noted)> {
        let versions = self.office.store.since_the_morning(self.desk.id, self.shown.version.number)?;
        let first = versions.first().ok_or_else(|| Failure::broken("the store has lost the morning's plan"))?;
        let noted = self.drawer.day(self.office, self.desk.id, first.document)?;
        Ok((first.plan_on(&noted.day)?, noted))
    }

    /// Stops of which nothing has been heard are taken to have gone as planned.
    pub(super) fn close(&mut self) -> Result<()> {
        self.require_open()?;
        while let Some((now, false)) = self.shown.playing {
            self.drive_until(now + STEP_MINUTES)?;
        }
        let ((morning, _), shown) = (self.morning()?, self.shown.clone());
        if let Some(fault) = &shown.fault {
            return Err(Failure::refused(format!(
                "The trucks' statuses do not fit the plan, so the day cannot be closed: {fault}"
            )));
        }
        let ends = shown.standing.trips().map(|trip| trip.returns).chain(shown.standing.now()).reduce(f64::max);
        let ends = ends
            .ok_or_else(|| Failure::refused("No truck has a route, so there is nothing to close. Press Plan first."))?;
        let last = shown.standing.as_it_stands(&[], Some(road::at(ends.ceil() + 1.0)?))?;
        let recorded = shown.plan.sightings(&shown.statuses)?.into_iter().flat_map(|truck| truck.served).collect();
        let result = Some(serde_json::to_string(&DayResult::new(&morning, &last, &recorded))?);
        self.commit(NewVersion { result, calls: "[]".into(), ..NewVersion::of("Close the day".into(), &last)? }, None)
    }
}
