//! What a day comes to from its first departure to its last return: what is done, and what is to come.

use super::{State, TruckDay, Visit};
use crate::model::{Drive, Event, Instance, Openings, RELOAD, Report, Road, TripReport};

/// The whole day's figures, with what is done and what is to come.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct WholeDay<'a> {
    /// The sum of `vehicle_cost`, `loss_cost`, `driving_cost`, `skip_cost` and `change_cost`.
    pub cost: f64,
    /// The fixed costs, kilometres and hours of the trucks that leave.
    pub vehicle_cost: f64,
    /// The freshness that is lost on the way, and `written_off_cost`.
    pub loss_cost: f64,
    /// The whole `value` of the goods that were replaced.
    pub written_off_cost: f64,
    /// From the day's `driving_weight`.
    pub driving_cost: f64,
    /// Of the optional customers who are left out.
    pub skip_cost: f64,
    /// Of the stops that another truck serves than their usual one. It is there only on a day with a `usual_vehicle_cost`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change_cost: Option<f64>,
    /// Driven by all trucks. It has no value where the day has no distances.
    pub kilometres: Option<f64>,
    /// Driven by all trucks.
    pub driving_minutes: f64,
    /// The customers who have been served, and then those who are on a route.
    pub delivered: Vec<&'a str>,
    /// All others: cancelled, failed, unassigned or skipped.
    pub not_delivered: Vec<&'a str>,
}

impl State {
    /// `rest` is what its routes come to.
    pub fn whole_day<'a>(&self, rest: &Report<'a>) -> WholeDay<'a> {
        let (instance, delivered) = (rest.instance, Vec::from_iter(self.served().chain(rest.places())));
        let mut is_missed = vec![true; instance.places()];
        delivered.iter().chain(&self.others).for_each(|&place| is_missed[place] = false);
        let ids = |places: &mut dyn Iterator<Item = usize>| places.map(|place| instance.place_id(place)).collect();
        let mut day = WholeDay {
            vehicle_cost: rest.vehicle_cost(),
            loss_cost: rest.loss_cost(),
            skip_cost: rest.skip_cost(),
            change_cost: (instance.usual_vehicle_cost > 0.0).then(|| rest.change_cost()),
            kilometres: rest.kilometres(),
            driving_minutes: rest.driving_minutes(),
            delivered: ids(&mut delivered.into_iter()),
            not_delivered: ids(&mut instance.customer_places().filter(|&place| is_missed[place])),
            ..WholeDay::default()
        };
        for vehicle in self.vehicles() {
            self.trucks[vehicle].add_what_is_done(instance, rest.trips_of(vehicle), &mut day, |_, _| {});
        }
        for event in &self.events {
            let Event::Replace { customer } = *event else { continue };
            for &(product, quantity) in &instance.customer(customer).demand {
                day.written_off_cost += instance.units_counted(quantity) * instance.products[product].value;
            }
        }
        day.loss_cost += day.written_off_cost;
        day.driving_cost = instance.driving_weight * day.driving_minutes / 60.0;
        WholeDay {
            cost: day.loss_cost + day.driving_cost + day.vehicle_cost + day.skip_cost + day.change_cost.unwrap_or(0.0),
            ..day
        }
    }
}

impl TruckDay {
    /// `note` hears of each visit to a customer, with the cost of its loss.
    pub(super) fn add_what_is_done(
        &self,
        instance: &Instance,
        ahead: &[TripReport],
        day: &mut WholeDay,
        mut note: impl FnMut(&Visit, f64),
    ) {
        let (situation, home) = (&self.situation, instance.home(self.situation.vehicle));
        let Some(began) = situation.first_departed else { return };
        let (mut driven, mut from, mut openings) = (self.begun_leg(instance, ahead), home, Openings::default());
        for visit in &self.log {
            let to = if visit.place == RELOAD { home } else { visit.place };
            driven.kilometres += instance.kilometres(std::mem::replace(&mut from, to), to);
            driven.minutes += visit.driving_minutes;
            if visit.place == RELOAD {
                openings = Openings::default();
            } else if visit.failure.is_some() {
                note(visit, 0.0);
            } else {
                let loss_cost = self.loss_cost(instance, visit, openings);
                note(visit, loss_cost);
                day.loss_cost += loss_cost;
                day.change_cost = day.change_cost.map(|cost| cost + instance.change_cost(situation.vehicle, to));
                openings = openings.after(instance.type_of(situation.vehicle), instance.customer(to));
            }
        }
        let leaves = |visit: &Visit| {
            visit.at
                + if visit.place == RELOAD { 0.0 } else { instance.service_minutes(instance.customer(visit.place)) }
        };
        // The trips ahead are paid from where the truck stands.
        let paid_until = match ahead.iter().any(|trip| trip.outset.departed.is_some()) {
            true => situation.now,
            false => self
                .broke_down
                .filter(|_| situation.departed.is_some())
                .or(self.log.last().map(leaves))
                .unwrap_or(began),
        };
        let costs = instance.vehicles[situation.vehicle].costs;
        day.vehicle_cost += costs.of_a_day(paid_until - began) + costs.per_km * driven.kilometres;
        day.kilometres = day.kilometres.map(|ahead| ahead + driven.kilometres);
        day.driving_minutes += driven.minutes;
    }

    /// What it has driven since its last visit: as much as the way to its next place is shorter than from there.
    fn begun_leg(&self, instance: &Instance, ahead: &[TripReport]) -> Road {
        let trip = ahead.first().filter(|trip| trip.is_under_way);
        let Some((trip, rest)) = trip.and_then(|trip| Some((trip, trip.legs().next()?.road))) else {
            return Road::default();
        };
        let next = trip.places().next().unwrap_or(instance.home(trip.vehicle()));
        let whole = self.situation.road(instance, trip.outset.place, next);
        match whole.minutes.is_finite() && whole.minutes > rest.minutes {
            true => Road {
                minutes: whole.minutes - rest.minutes,
                kilometres: (whole.kilometres - rest.kilometres).max(0.0),
            },
            false => Road::default(),
        }
    }

    /// Of a delivery that followed so many openings.
    fn loss_cost(&self, instance: &Instance, visit: &Visit, openings: Openings) -> f64 {
        let mut drive = Drive::new(instance, self.situation.vehicle);
        drive.depart(visit.departed);
        // Its rests are among the minutes up to the visit.
        (drive.now, drive.openings, drive.rested) = (visit.at, openings, Vec::new());
        drive.was_warm = self.situation.warm_between(visit.departed, visit.at);
        let (leg, mut customer) =
            (drive.travel(visit.place, Road::default(), []), instance.customer(visit.place).clone());
        customer.windows.clear();
        drive.serve(leg, &customer).loss_cost
    }
}
