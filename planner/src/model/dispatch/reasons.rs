//! Why the re-plan of a fleet leaves a customer out.

use super::{DaySoFar, TruckDay};
use crate::model::{Instance, Loads, RELOAD, Remainder, TripReport, short};

pub struct Reasons<'a> {
    instance: &'a Instance,
    loads: &'a Loads,
    day: &'a DaySoFar,
    /// By vehicle: the stops of each trip that has not left, and none for one more if it may make it.
    open_trips: Vec<Vec<Vec<usize>>>,
}

impl<'a> Reasons<'a> {
    pub fn new(instance: &'a Instance, loads: &'a Loads, day: &'a DaySoFar, trips: &[TripReport]) -> Self {
        let mut open_trips = vec![Vec::new(); day.trucks.len()];
        for trip in trips.iter().filter(|trip| !trip.is_under_way) {
            open_trips[trip.vehicle()].push(trip.places().collect());
        }
        for (truck, trips) in day.trucks.iter().zip(&mut open_trips) {
            let planned = trips.len() + usize::from(truck.situation.departed.is_some());
            trips.extend((planned < truck.trips_left(instance)).then(Vec::new));
        }
        Self { instance, loads, day, open_trips }
    }

    pub fn of(&self, place: usize) -> String {
        let Some(truck) = self.day.trucks.iter().find(|truck| truck.aboard().any(|other| other == place)) else {
            return self.find_a_trip(place).err().unwrap_or_else(|| self.with_room_to_spare(place));
        };
        let route = truck.aboard().chain([RELOAD]).collect();
        let rest = Remainder { situation: truck.situation.clone(), route, stranded: Vec::new() };
        let id = &self.instance.vehicles[truck.situation.vehicle].id;
        format!("is aboard {id}, and {}", rest.why_left_out(self.instance, place))
    }

    /// Narrows the fleet rule by rule.
    fn find_a_trip(&self, place: usize) -> Result<(), String> {
        let (Self { instance, loads, day, open_trips }, customer) = (self, self.instance.customer(place));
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
        narrow(
            &|vehicle| !open_trips[vehicle].is_empty(),
            format!("is not aboard, and no {kind} has a trip left under max_trips"),
        )?;
        let has_room = |vehicle: usize| {
            let fits = |stops: &Vec<usize>| {
                [&loads.volume, &loads.weight]
                    .iter()
                    .all(|measure| measure.fits(vehicle, stops.iter().copied().chain([place])))
            };
            open_trips[vehicle].iter().any(fits)
        };
        let load = short(instance.load(customer), 6);
        narrow(&has_room, format!("no {kind} has room for its load of {load} on a trip that has not left"))?;
        match instance.max_late_minutes {
            Some(limit) => Err(format!("fits on no trip to come within max_late_minutes, which is {limit}{cure}")),
            None => Ok(()),
        }
    }

    fn with_room_to_spare(&self, place: usize) -> String {
        match self.instance.customer(place).ready.filter(|&ready| ready > self.day.now) {
            Some(_) => "fits on no trip that leaves after its goods are ready".into(),
            None => "fits on no trip to come; some legs to or from it may be closed".into(),
        }
    }
}
