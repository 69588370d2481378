//! Whom a dispatcher has to phone after a re-plan of the fleet, and what to say.

use super::FleetRevision;
use crate::model::{Instance, Report, Stop, TripReport, clock, late, stops};

/// A customer is told of a time that moves by this much, even inside its window.
const NOTICEABLE_MINUTES: f64 = 60.0;
/// One who has been told of a late delivery is told again if it moves by this much.
const LATER_STILL_MINUTES: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Party {
    /// Of this vehicle.
    Driver(usize),
    /// Where this vehicle is loaded.
    Depot(usize),
    /// At this place.
    Customer(usize),
}

pub struct Call {
    pub party: Party,
    pub message: String,
}

impl Call {
    pub const HEADINGS: [&'static str; 3] = ["Who", "Phone", "What to say"];

    pub fn phone<'a>(&self, instance: &'a Instance) -> Option<&'a str> {
        if let Party::Customer(place) = self.party { instance.customer(place).details.phone.as_deref() } else { None }
    }

    pub fn row(&self, instance: &Instance) -> [String; 3] {
        let who = match self.party {
            Party::Driver(vehicle) => format!("Driver of {}", instance.vehicles[vehicle].id),
            Party::Depot(vehicle) => format!("Loading at {}", instance.place_name(instance.home(vehicle))),
            Party::Customer(place) => instance.place_label(place),
        };
        [who, self.phone(instance).unwrap_or_default().into(), self.message.clone()]
    }
}

fn labels(instance: &Instance, places: impl IntoIterator<Item = usize>) -> Option<String> {
    let labels: Vec<String> = places.into_iter().map(|place| instance.place_label(place)).collect();
    (!labels.is_empty()).then(|| labels.join(", "))
}

impl FleetRevision<'_> {
    /// Drivers, then the depot, then the customers who get nothing, and then those whose time has changed.
    pub fn calls(&self, after: &Report) -> Vec<Call> {
        let call = |party, message: Option<String>| Some(Call { party, message: message? });
        let drivers =
            (0..self.sheets.len()).map(|vehicle| call(Party::Driver(vehicle), self.for_driver(after, vehicle)));
        let depots = after.trips.iter().map(|trip| call(Party::Depot(trip.vehicle()), self.for_depot(trip)));
        let missed = after.left_out().filter(|left| !self.left_out.contains(&left.place));
        let missed = missed.map(|left| call(Party::Customer(left.place), Some("No delivery today.".into())));
        let visits = after.trips.iter().flat_map(|trip| trip.stops.iter().map(move |stop| (trip, stop)));
        let visits = visits.map(|(trip, stop)| call(Party::Customer(stop.place), self.for_customer(trip, stop)));
        drivers.chain(depots).chain(missed).chain(visits).flatten().collect()
    }

    fn for_driver(&self, after: &Report, vehicle: usize) -> Option<String> {
        let (instance, truck, trips) = (after.instance, &self.before.trucks[vehicle], after.trips_of(vehicle));
        let (route, reordering) = (after.route(vehicle), self.reordering(after, vehicle));
        let is_aboard = |place: &usize| {
            trips.first().is_some_and(|trip| trip.is_under_way && trip.places().any(|own| own == *place))
        };
        let was_planned = |place: &usize| self.sheets[vehicle].contains_key(place);
        let passed_over = truck.aboard().filter(|place| was_planned(place) && !route.contains(place));
        let mut sentences = Vec::from_iter(labels(instance, passed_over).map(|who| format!("Leave out {who}.")));
        let again = truck.left_aboard.iter().copied().filter(|place| is_aboard(place) && !was_planned(place));
        let moved = reordering.moves().into_iter().map(|stop| stop.place).filter(is_aboard);
        sentences.extend(again.chain(moved).map(|place| format!("Now {}.", reordering.move_in_words(place))));

        let old_trips = self.kept.trips_of(vehicle).iter().filter(|trip| !trip.is_under_way);
        let new_trips = trips.iter().filter(|trip| !trip.is_under_way);
        let is_new = |trip: &&TripReport| !old_trips.clone().any(|old| old.places().eq(trip.places()));
        let leaves = |trip: &TripReport| {
            format!("Trip {} leaves at {} with a new sheet.", trip.number(), clock::show(trip.outset.now))
        };
        sentences.extend(new_trips.clone().filter(is_new).map(leaves));
        let dropped = old_trips.clone().skip(new_trips.count());
        sentences.extend(dropped.map(|trip| format!("There is no trip {}.", trip.number())));
        (!sentences.is_empty()).then(|| sentences.join(" "))
    }

    /// What a trip that has not left takes, beside what was picked for it.
    fn for_depot(&self, trip: &TripReport) -> Option<String> {
        let (instance, vehicle) = (self.kept.instance, trip.vehicle());
        let old = self.kept.trips_of(vehicle).iter().find(|old| old.number() == trip.number());
        let (old, new): (Vec<usize>, Vec<usize>) =
            (old.iter().flat_map(|old| old.places()).collect(), trip.places().collect());
        let more = labels(instance, stops(&new).filter(|place| !old.contains(place))).map(|who| format!("add {who}"));
        let less =
            labels(instance, stops(&old).filter(|place| !new.contains(place))).map(|who| format!("take off {who}"));
        let changes = more.into_iter().chain(less).collect::<Vec<_>>().join("; ");
        (!trip.is_under_way && !changes.is_empty())
            .then(|| format!("For {} at {}: {changes}.", trip.name(), clock::show(trip.outset.now)))
    }

    fn for_customer(&self, trip: &TripReport, stop: &Stop) -> Option<String> {
        let comes = format!("{} comes at {}", trip.outset.truck().id, clock::show(stop.starts));
        let lateness =
            (stop.late_minutes >= 1.0).then(|| format!(", {} min after the window closes", late(stop.late_minutes)));
        let Some(&promised) = self.promised.get(&stop.place) else {
            // A stop that was presumed served has no time in the plan, and its truck is behind.
            let is_news = lateness.is_some() || !self.sheets[trip.vehicle()].contains_key(&stop.place);
            return is_news.then(|| format!("{comes}{}.", lateness.unwrap_or_default()));
        };
        let least = if lateness.is_some() { LATER_STILL_MINUTES.min(stop.late_minutes) } else { NOTICEABLE_MINUTES };
        ((stop.starts - promised).abs() >= least)
            .then(|| format!("{comes} instead of {}{}.", clock::show(promised), lateness.unwrap_or_default()))
    }
}
