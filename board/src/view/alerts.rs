//! What needs the dispatcher's eye, the worst first.

use std::collections::HashMap;

use freshroute_planner::{Breach, BreachKind, Plan, Sighting};
use serde::Serialize;

use crate::failure::in_the_boards_words;

/// On the road, a stop with less time than this to spare is at risk.
const TIGHT_MINUTES: f64 = 10.0;
/// A truck that is out, and has said nothing for longer, is pointed out.
const SILENT_MINUTES: f64 = 15.0;

#[derive(Serialize)]
pub struct Alert<'a> {
    /// Otherwise it is only a risk.
    is_breach: bool,
    vehicle: Option<&'a str>,
    customer: Option<&'a str>,
    text: String,
}

impl<'a> From<Breach<'a>> for Alert<'a> {
    fn from(Breach { kind, vehicle, customer, message, .. }: Breach<'a>) -> Self {
        // The page puts the names in front.
        let text = customer.or(vehicle).and_then(|id| message.strip_prefix(id)?.strip_prefix(": ")).unwrap_or(&message);
        let lateness = text.split_once(" min after ").filter(|_| kind == BreachKind::Late);
        let text = match lateness.and_then(|(minutes, due)| Some((minutes.parse::<f64>().ok()?, due))) {
            Some((minutes, due)) => format!("is {} min late for {due}", minutes.ceil()),
            None => in_the_boards_words(text),
        };
        Self { is_breach: true, vehicle, customer, text }
    }
}

/// The unassigned have a list of their own.
pub fn of<'a>(plan: &'a Plan, sightings: &[Sighting<'a>]) -> Vec<Alert<'a>> {
    let mut alerts = Vec::new();
    let has_goods =
        |truck: &&Sighting| plan.trips().any(|trip| trip.vehicle == truck.vehicle && !trip.stops.is_empty());
    for truck in sightings.iter().filter(has_goods) {
        for probe in truck.probes.iter().filter(|probe| probe.is_too_warm) {
            let reading = probe.celsius.map_or(String::new(), |celsius| format!(", at {celsius:.1} °C"));
            let text = format!("has a {} that is too warm{reading}", probe.compartment.unwrap_or("box"));
            alerts.push(Alert { is_breach: true, vehicle: Some(truck.vehicle), customer: None, text });
        }
    }
    alerts.extend(plan.breach_details().filter(|breach| breach.kind != BreachKind::Unassigned).map(Alert::from));
    let Some(now) = plan.now() else { return alerts };
    let closes: HashMap<&str, f64> =
        plan.day().visits().filter_map(|visit| Some((visit.id, visit.windows.last()?.1?))).collect();
    for trip in plan.trips() {
        let risk = |customer, text| Alert { is_breach: false, vehicle: Some(trip.vehicle), customer, text };
        let heard = sightings.iter().find(|truck| truck.vehicle == trip.vehicle).and_then(|truck| truck.at);
        let silence = heard.map(|at| now - at).filter(|&minutes| trip.has_left && minutes > SILENT_MINUTES);
        alerts.extend(silence.map(|minutes| risk(None, format!("has sent nothing for {minutes:.0} min"))));
        for stop in trip.stops.iter().filter(|stop| stop.late_minutes == 0.0) {
            let spare = closes
                .get(stop.customer)
                .map(|closes| closes - stop.starts)
                .filter(|spare| (0.0..TIGHT_MINUTES).contains(spare));
            alerts.extend(
                spare.map(|spare| risk(Some(stop.customer), format!("has under {} min to spare", spare.floor() + 1.0))),
            );
        }
    }
    alerts
}
