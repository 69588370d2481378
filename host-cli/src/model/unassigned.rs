//! Why a customer is on no route.

use super::drive::GRACE_MINUTES;
use super::{Customer, Drive, Instance, Loads, Situation, TripReport, clock, short};

/// What one trip has room for.
#[derive(Clone, Copy)]
struct Room {
    volume: u64,
    weight: u64,
}

pub struct Reasons<'a> {
    instance: &'a Instance,
    loads: &'a Loads,
    /// By vehicle, for each trip of the plan and for one more if it may make it.
    rooms: Vec<Vec<Room>>,
}

impl<'a> Reasons<'a> {
    pub fn new(instance: &'a Instance, loads: &'a Loads, trips: &[TripReport]) -> Self {
        let room = |vehicle: usize, places: &[usize]| {
            let [volume, weight] = [&loads.volume, &loads.weight].map(|measure| {
                u64::from(measure.capacities[vehicle]).saturating_sub(measure.total(places.iter().copied()))
            });
            Room { volume, weight }
        };
        let mut rooms = vec![Vec::new(); instance.vehicles.len()];
        for trip in trips {
            rooms[trip.vehicle()].push(room(trip.vehicle(), &trip.places().collect::<Vec<_>>()));
        }
        for (vehicle, rooms) in rooms.iter_mut().enumerate() {
            rooms.extend((rooms.len() < instance.vehicles[vehicle].max_trips).then(|| room(vehicle, &[])));
        }
        Self { instance, loads, rooms }
    }

    pub fn of(&self, place: usize) -> String {
        let instance = self.instance;
        let others = || (0..instance.places()).filter(|&other| other != place);
        let may_end_there = instance.vehicles.iter().any(|vehicle| !vehicle.returns);
        if others().all(|other| instance.minutes(other, place).is_infinite()) {
            "cannot be reached: no leg to it can be driven".into()
        } else if !may_end_there && others().all(|other| instance.minutes(place, other).is_infinite()) {
            "cannot be reached and left again: no leg from it can be driven".into()
        } else if let Err(reason) = self.find_a_vehicle(place) {
            let is_cold = instance.needs_refrigeration(instance.customer(place));
            format!("{}{reason}", if is_cold { "needs refrigeration, and " } else { "" })
        } else if others().any(|other| (instance.minutes(other, place) + instance.minutes(place, other)).is_infinite())
        {
            "is on no route; some legs to or from it cannot be driven".into()
        } else if let Some(limit) = instance.max_late_minutes {
            format!("is on no route; a vehicle has room, but perhaps not the time with max_late_minutes at {limit}")
        } else {
            "is on no route, though a vehicle has room".into()
        }
    }

    /// Narrows the fleet rule by rule. The rule that leaves no vehicle is the reason.
    fn find_a_vehicle(&self, place: usize) -> Result<(), String> {
        let (Self { instance, loads, rooms }, customer) = (self, self.instance.customer(place));
        let is_cold = instance.needs_refrigeration(customer);
        let mut fleet: Vec<usize> = (0..instance.vehicles.len()).collect();
        let mut narrow = |suits: &dyn Fn(usize) -> bool, reason: String| {
            fleet.retain(|&vehicle| suits(vehicle));
            if fleet.is_empty() { Err(reason) } else { Ok(()) }
        };
        let kind = if is_cold { "refrigerated vehicle" } else { "vehicle" };
        narrow(&|vehicle| !is_cold || instance.type_of(vehicle).refrigerated, format!("the fleet has no {kind}"))?;
        if let Some(carriers) = &customer.carriers {
            let allowed = instance.carrier_ids(carriers).join(", ");
            let reason = format!("the fleet has no {kind} among its vehicles, which are [{allowed}]");
            narrow(&|vehicle| instance.admits(customer, vehicle), reason)?;
        }
        let kind = if customer.carriers.is_some() { format!("{kind} that may serve it") } else { kind.into() };
        let [load, weight] = [instance.load(customer), instance.weight(customer)].map(|amount| short(amount, 6));
        narrow(
            &|vehicle| loads.volume.fits(vehicle, [place]),
            format!("its load of {load} is more than the capacity of any {kind}"),
        )?;
        narrow(
            &|vehicle| loads.weight.fits(vehicle, [place]),
            format!("its weight of {weight} is more than the max_weight of any {kind}"),
        )?;
        let ready = customer.ready.unwrap_or(0.0);
        let misses_first_trip = |vehicle: usize| ready > instance.vehicles[vehicle].last_departure();
        let usable = |vehicle: usize| rooms[vehicle].iter().skip(misses_first_trip(vehicle).into());
        narrow(
            &|vehicle| usable(vehicle).next().is_some(),
            format!(
                "its goods are ready at {}, after the last trip of any {kind} has left; give one a later departs_by, or other stops and a second trip",
                clock::exact(ready)
            ),
        )?;
        if let Some(limit) = instance.max_late_minutes {
            narrow(
                &|vehicle| is_in_time_alone(instance, vehicle, place, customer, limit),
                format!("even by itself it would make any {kind} later than max_late_minutes, which is {limit}"),
            )?;
        }
        let [volume_needed, weight_needed] = [&loads.volume, &loads.weight].map(|measure| measure.total([place]));
        narrow(
            &|vehicle| usable(vehicle).any(|room| room.volume >= volume_needed),
            format!("no {kind} has room for its load of {load}"),
        )?;
        narrow(
            &|vehicle| usable(vehicle).any(|room| room.volume >= volume_needed && room.weight >= weight_needed),
            format!("no {kind} has room under its max_weight for a weight of {weight}"),
        )
    }
}

/// Whether a trip to this customer alone could keep within `limit`, at best.
fn is_in_time_alone(instance: &Instance, vehicle: usize, place: usize, customer: &Customer, limit: f64) -> bool {
    let (mut drive, morning) = (Drive::new(instance, vehicle), Situation::morning(instance, vehicle));
    let (truck, home) = (drive.truck(), drive.place);
    drive.depart(drive.soonest_departure(&[place]));
    let leg = drive.travel(place, morning.road(instance, home, place), []);
    let stop = drive.serve(leg, customer);
    if truck.returns {
        drive.travel(home, morning.road(instance, place, home), []);
    }
    let could_leave_later = (stop.starts - stop.arrives).min(truck.last_departure() - stop.leg.leaves).max(0.0);
    let overrun = drive.overrun();
    stop.late_minutes.max(overrun.back_by).max(overrun.max_hours - could_leave_later) <= limit + GRACE_MINUTES
}
