//! Why a day under way leaves a customer out.

use super::{State, TruckDay};
use crate::model::unassigned::lack_of_a_position;
use crate::model::{Instance, Loads, TripReport, short, stops};

pub struct Reasons<'a> {
    instance: &'a Instance,
    loads: &'a Loads,
    day: &'a State,
    /// By vehicle: the stops of each trip that can take on more, and none for one more if it may make it.
    open_trips: Vec<Vec<Vec<usize>>>,
    /// By vehicle: the customers of its whole day.
    stops: Vec<usize>,
    is_any_loading: bool,
}

impl<'a> Reasons<'a> {
    pub fn new(instance: &'a Instance, loads: &'a Loads, day: &'a State, trips: &[TripReport]) -> Self {
        let mut open_trips = vec![Vec::new(); day.trucks.len()];
        let mut planned =
            Vec::from_iter(day.trucks.iter().map(|truck| usize::from(truck.situation.departed.is_some())));
        let mut is_any_loading = false;
        for trip in trips.iter().filter(|trip| !trip.is_under_way) {
            planned[trip.vehicle()] += 1;
            let is_loading = day.is_loading(instance, trip.outset.now);
            open_trips[trip.vehicle()].extend((!is_loading).then(|| trip.places().collect()));
            is_any_loading |= is_loading;
        }
        for ((truck, trips), planned) in day.trucks.iter().zip(&mut open_trips).zip(planned) {
            trips.extend((planned < truck.trips_left(instance)).then(Vec::new));
        }
        let mut stops = Vec::from_iter(day.trucks.iter().map(|truck| truck.situation.served.len()));
        trips.iter().for_each(|trip| stops[trip.vehicle()] += trip.stops.len());
        Self { instance, loads, day, stops, open_trips, is_any_loading }
    }

    pub fn of(&self, place: usize) -> String {
        let (instance, trucks) = (self.instance, &self.day.trucks);
        if let Some(reason) = lack_of_a_position(instance, place) {
            return reason;
        }
        match (self.day.only, trucks.iter().find(|truck| truck.carries(place))) {
            (Some(vehicle), _) => self.of_one_truck(&trucks[vehicle], place),
            (_, Some(truck)) => {
                format!(
                    "is aboard {}, and {}",
                    instance.vehicles[truck.situation.vehicle].id,
                    self.of_one_truck(truck, place)
                )
            }
            _ => {
                let reason = self.find_a_trip(place).err().unwrap_or_else(|| self.with_room_to_spare(place));
                reason
                    + if self.is_any_loading {
                        "; a trip that leaves within loading_minutes takes on no stop"
                    } else {
                        ""
                    }
            }
        }
    }

    fn of_one_truck(&self, truck: &TruckDay, place: usize) -> String {
        let (instance, situation) = (self.instance, &truck.situation);
        let is_aboard = truck.carries(place);
        if !is_aboard && truck.trips_left(instance) <= situation.departed.is_some().into() {
            return "is not aboard, and the truck has no trip left under max_trips".into();
        }
        let mut ends = stops(&truck.route).chain(truck.aboard()).chain([instance.home(situation.vehicle)]);
        let leg = |from, to| situation.leg(instance, from, to);
        let has_closed_legs = situation.first_leg(instance, place).is_infinite()
            || ends.any(|other| (leg(other, place) + leg(place, other)).is_infinite());
        match (instance.max_late_minutes, has_closed_legs) {
            (Some(limit), false) if is_aboard => {
                format!("cannot be served with the rest of the day kept within max_late_minutes, which is {limit}")
            }
            (Some(limit), false) => format!("fits on no trip to come within max_late_minutes, which is {limit}"),
            (Some(limit), true) => {
                format!("cannot be served past the closed legs within max_late_minutes, which is {limit}")
            }
            (None, false) if !is_aboard => "fits on none of the truck's trips to come".into(),
            (None, false) => "has been taken off its route; re-plan to put it back, or report it with `cancel`".into(),
            (None, true) => "cannot be reached: no order of the remaining stops avoids the closed legs".into(),
        }
    }

    /// Narrows the fleet rule by rule.
    fn find_a_trip(&self, place: usize) -> Result<(), String> {
        let (Self { instance, loads, day, open_trips, .. }, customer) = (self, self.instance.customer(place));
        let mut fleet = Vec::from_iter(0..day.trucks.len());
        let is_cold = instance.needs_refrigeration(customer);
        fleet.retain(|&vehicle| !is_cold || day.trucks[vehicle].situation.has_cooling(instance));
        fleet.retain(|&vehicle| instance.admits(customer, vehicle) && day.trucks[vehicle].broke_down.is_none());
        let (cooled, allowed) =
            (is_cold.then_some(" with cooling"), customer.carriers.as_ref().map(|_| " that may serve it"));
        let kind = format!("truck{}{}", cooled.unwrap_or_default(), allowed.unwrap_or_default());
        let is_spare = |truck: &&TruckDay| truck.has_missed_its_departure(instance);
        let cure = match fleet.iter().map(|&vehicle| &day.trucks[vehicle]).find(is_spare) {
            Some(spare) => {
                let id = &instance.vehicles[spare.situation.vehicle].id;
                format!("; {id} is past its departs_by, so to send it out, report it with 0 served")
            }
            None => String::new(),
        };
        let mut narrow = |suits: &dyn Fn(usize) -> bool, reason: String| {
            fleet.retain(|&vehicle| suits(vehicle));
            if fleet.is_empty() { Err(reason + &cure) } else { Ok(()) }
        };
        narrow(&|_| true, format!("needs a {kind}, and none is in service"))?;
        let suits = |vehicle: usize| {
            instance.at_the_wrong_temperature(customer, vehicle, day.trucks[vehicle].situation.warmth()).is_none()
        };
        narrow(&suits, format!("no {kind} that is in service has the right temperatures for its goods"))?;
        narrow(
            &|vehicle| !open_trips[vehicle].is_empty(),
            format!("is not aboard, and no {kind} has a trip left under max_trips"),
        )?;
        let is_below_its_limit =
            |vehicle: usize| instance.vehicles[vehicle].max_stops.is_none_or(|most| self.stops[vehicle] < most);
        narrow(&is_below_its_limit, format!("every {kind} has as many customers as its max_stops allows"))?;
        let has_room =
            |vehicle: usize| open_trips[vehicle].iter().any(|stops| loads.has_a_gap(instance, vehicle, stops, place));
        let load = short(instance.load(customer), 6);
        narrow(&has_room, format!("no {kind} has room for its load of {load} on a trip that has not left"))?;
        match instance.max_late_minutes {
            Some(limit) => Err(format!("fits on no trip to come within max_late_minutes, which is {limit}{cure}")),
            None => Ok(()),
        }
    }

    fn with_room_to_spare(&self, place: usize) -> String {
        match self.instance.customer(place).ready.filter(|&ready| Some(ready) > self.day.now) {
            Some(_) => "fits on no trip that leaves after its goods are ready".into(),
            None => {
                "is on no trip to come, though a truck has room; if a search has left it out, some legs may be closed"
                    .into()
            }
        }
    }
}
