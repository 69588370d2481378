//! What each truck has done so far.

use serde::Serialize;

use super::{State, Visit, WholeDay};
use crate::model::{Report, clock};

/// One truck's day so far. Clock times are minutes since midnight.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Logbook<'a> {
    /// The truck's id.
    pub vehicle: &'a str,
    /// Where it is, in words.
    pub whereabouts: String,
    /// When a breakdown ended its day.
    pub broke_down: Option<f64>,
    /// Whether it should cool, and does not.
    pub cooling_lost: bool,
    /// Its fixed cost, and that of its kilometres and hours.
    pub vehicle_cost: f64,
    /// Where it has been, in order. The times are those of its status, and otherwise estimates.
    pub stops: Vec<LoggedStop<'a>>,
}

/// A delivery, or a try at one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LoggedStop<'a> {
    /// The customer's id.
    pub customer: &'a str,
    /// From 1.
    pub trip: usize,
    /// When the truck was there.
    pub at: f64,
    /// How long after the customer's last window that was.
    pub late_minutes: f64,
    /// The value of the freshness that its goods had lost.
    pub loss_cost: f64,
    /// For how long any of them that need cold had been without cooling.
    pub uncooled_minutes: f64,
    /// Why nothing was delivered, which may be empty.
    pub failed: Option<String>,
}

impl State {
    /// `rest` is what its routes come to.
    pub fn logbooks<'a>(&self, rest: &Report<'a>) -> Vec<Logbook<'a>> {
        let instance = rest.instance;
        let logbook = |vehicle: usize| {
            let (truck, mut day, mut stops) = (&self.trucks[vehicle], WholeDay::default(), Vec::new());
            let note = |visit: &Visit, loss_cost| {
                let closes = truck.situation.customer(instance, visit.place).span().latest;
                let warm = truck.situation.warm_between(visit.departed, visit.at);
                let warm = warm.filter(|warm| warm.as_type.endangers(instance, vehicle, visit.place));
                stops.push(LoggedStop {
                    customer: instance.place_id(visit.place),
                    trip: visit.trip + 1,
                    at: visit.at,
                    late_minutes: closes
                        .map_or(0.0, |closes| clock::minutes(clock::seconds((visit.at - closes).max(0.0)))),
                    loss_cost,
                    uncooled_minutes: warm.map_or(0.0, |warm| warm.minutes),
                    failed: visit.failure.clone(),
                });
            };
            truck.add_what_is_done(instance, rest.trips_of(vehicle), &mut day, note);
            Logbook {
                vehicle: &instance.vehicles[vehicle].id,
                whereabouts: truck.whereabouts(instance),
                broke_down: truck.broke_down,
                cooling_lost: truck.situation.cooling_lost().is_some(),
                vehicle_cost: day.vehicle_cost,
                stops,
            }
        };
        self.vehicles().map(logbook).collect()
    }
}
