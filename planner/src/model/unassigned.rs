//! Why a customer is on no route.

use super::drive::GRACE_MINUTES;
use super::loads::Measure;
use super::{Customer, Dimension, Drive, Instance, Loads, Situation, TripReport, clock, short};

/// What one trip has room for.
#[derive(Clone)]
struct Room {
    stops: Vec<usize>,
    volume: u64,
    weight: u64,
}

/// The rule that leaves no vehicle.
struct Obstacle {
    rules_passed: usize,
    reason: String,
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
            Room { stops: places.into(), volume, weight }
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

    /// For a fleet that has nothing else to carry.
    pub fn with_all_the_room(instance: &'a Instance, loads: &'a Loads) -> Self {
        let mut reasons = Self::new(instance, loads, &[]);
        // A second trip stands for all those that may leave late.
        for (vehicle, rooms) in instance.vehicles.iter().zip(&mut reasons.rooms) {
            rooms.extend_from_within(..usize::from(vehicle.max_trips > 1));
        }
        reasons
    }

    pub fn of(&self, place: usize) -> String {
        let instance = self.instance;
        let others = || (0..instance.places()).filter(|&other| other != place);
        let may_end_there = instance.vehicles.iter().any(|vehicle| !vehicle.returns);
        if let Some(reason) = lack_of_a_position(instance, place) {
            reason
        } else if others().all(|other| instance.minutes(other, place).is_infinite()) {
            "cannot be reached: no leg to it can be driven".into()
        } else if !may_end_there && others().all(|other| instance.minutes(place, other).is_infinite()) {
            "cannot be reached and left again: no leg from it can be driven".into()
        } else if let Some(reason) = self.why_no_vehicle(place) {
            reason
        } else if others().any(|other| (instance.minutes(other, place) + instance.minutes(place, other)).is_infinite())
        {
            "is on no route; some legs to or from it cannot be driven".into()
        } else if let Some(limit) = instance.max_late_minutes {
            format!("is on no route; a vehicle has room, but perhaps not the time with max_late_minutes at {limit}")
        } else {
            "is on no route, though a vehicle has room".into()
        }
    }

    /// Refrigeration is a cause only where a dry vehicle would pass the rule that stops the others.
    pub fn why_no_vehicle(&self, place: usize) -> Option<String> {
        let is_cold = self.instance.needs_refrigeration(self.instance.customer(place));
        let obstacle = self.find_a_vehicle(place, is_cold).err()?;
        Some(match self.find_a_vehicle(place, false) {
            Err(for_any) if for_any.rules_passed == obstacle.rules_passed => for_any.reason,
            _ => format!("needs refrigeration, and {}", obstacle.reason),
        })
    }

    /// Narrows the fleet rule by rule.
    fn find_a_vehicle(&self, place: usize, is_cold: bool) -> Result<(), Obstacle> {
        let (Self { instance, loads, rooms }, customer) = (self, self.instance.customer(place));
        let (mut fleet, mut rules_passed) = (Vec::from_iter(0..instance.vehicles.len()), 0);
        let mut narrow = |suits: &dyn Fn(usize) -> bool, reason: String| {
            fleet.retain(|&vehicle| suits(vehicle));
            if fleet.is_empty() {
                return Err(Obstacle { rules_passed, reason });
            }
            rules_passed += 1;
            Ok(())
        };
        let kind = if is_cold { "refrigerated vehicle" } else { "vehicle" };
        narrow(&|vehicle| !is_cold || instance.type_of(vehicle).refrigerated, format!("the fleet has no {kind}"))?;
        let is_wrong = |vehicle| instance.at_the_wrong_temperature(customer, vehicle, None);
        narrow(&|vehicle| is_wrong(vehicle).is_none(), temperatures_lacking(instance, customer))?;
        if let Some(carriers) = &customer.carriers {
            let allowed = instance.carrier_ids(carriers).join(", ");
            let reason = format!("the fleet has no {kind} among its vehicles, which are [{allowed}]");
            narrow(&|vehicle| instance.admits(customer, vehicle), reason)?;
        }
        let is_choosy =
            customer.carriers.is_some() || (0..instance.vehicles.len()).any(|vehicle| is_wrong(vehicle).is_some());
        let kind = if is_choosy { format!("{kind} that may serve it") } else { kind.into() };
        let [load, weight] = Dimension::BOTH.map(|dimension| instance.size_of_pickup(customer, dimension));
        let in_parts = advice_on_splitting(instance);
        let fits = |measure: &Measure, vehicle: usize| measure.pickups[place] <= measure.capacities[vehicle];
        narrow(
            &|vehicle| fits(&loads.volume, vehicle) && fits(&loads.weight, vehicle),
            format!(
                "its pickup, with a load of {} and a weight of {}, is more than any {kind} can carry{in_parts}",
                short(load, 6),
                short(weight, 6)
            ),
        )?;
        let [load, weight] = [instance.load(customer), instance.weight(customer)].map(|amount| short(amount, 6));
        narrow(
            &|vehicle| loads.volume.fits(vehicle, [place]),
            format!("its load of {load} is more than the capacity of any {kind}{in_parts}"),
        )?;
        narrow(
            &|vehicle| loads.weight.fits(vehicle, [place]),
            format!("its weight of {weight} is more than the max_weight of any {kind}{in_parts}"),
        )?;
        narrow(
            &|vehicle| loads.overfilled(instance, vehicle, [place].into_iter()).is_none(),
            format!("its order is more than the compartment for it holds, on any {kind}{in_parts}"),
        )?;
        let minutes = instance.service_minutes(customer);
        narrow(
            &|vehicle| {
                instance.vehicles[vehicle].rests.iter().all(|rest| !rest.counts_work || minutes <= rest.after_minutes)
            },
            format!("its service of {} min is longer than the after_work_minutes of any {kind}", short(minutes, 1)),
        )?;
        let stops = |vehicle: usize| rooms[vehicle].iter().map(|room| room.stops.len()).sum::<usize>();
        narrow(
            &|vehicle| instance.vehicles[vehicle].max_stops.is_none_or(|most| stops(vehicle) < most),
            format!("every {kind} has as many customers as its max_stops allows"),
        )?;
        let ready = customer.ready.unwrap_or(0.0);
        if let Some(limit) = instance.max_late_minutes {
            let is_in_time = |vehicle, ready| is_in_time_alone(instance, vehicle, place, ready, limit);
            let closes = customer.windows.last().and_then(|window| window.latest).filter(|&closes| closes < ready);
            let why = match closes.map(clock::exact) {
                Some(closes) => format!("after its window closes at {closes}, and max_late_minutes is {limit}"),
                None => format!("too late for any {kind} to keep within max_late_minutes, which is {limit}"),
            };
            narrow(
                &|vehicle| is_in_time(vehicle, 0.0),
                format!("even by itself it would make any {kind} later than max_late_minutes, which is {limit}"),
            )?;
            narrow(
                &|vehicle| is_in_time(vehicle, ready),
                format!("its goods are ready at {}, {why}", clock::exact(ready)),
            )?;
        }
        let misses_first_trip = |vehicle: usize| ready > instance.vehicles[vehicle].last_departure();
        let usable = |vehicle: usize| rooms[vehicle].iter().skip(misses_first_trip(vehicle).into());
        narrow(
            &|vehicle| usable(vehicle).next().is_some(),
            format!(
                "its goods are ready at {}, after the last trip of any {kind} has left; give one a later departs_by, or other stops and a second trip",
                clock::exact(ready)
            ),
        )?;
        let [volume_needed, weight_needed] = [&loads.volume, &loads.weight].map(|measure| measure.total([place]));
        narrow(
            &|vehicle| usable(vehicle).any(|room| room.volume >= volume_needed),
            format!("no {kind} has room left for its load of {load}"),
        )?;
        narrow(
            &|vehicle| usable(vehicle).any(|room| room.volume >= volume_needed && room.weight >= weight_needed),
            format!("no {kind} has room under its max_weight for a weight of {weight}"),
        )?;
        let has_room_behind_a_door = |vehicle: usize, room: &Room| {
            loads.overfilled(instance, vehicle, room.stops.iter().copied().chain([place])).is_none()
        };
        narrow(
            &|vehicle| usable(vehicle).any(|room| has_room_behind_a_door(vehicle, room)),
            format!("no {kind} has room for its order in the compartment that suits it"),
        )?;
        narrow(
            &|vehicle| usable(vehicle).any(|room| loads.has_a_gap(instance, vehicle, &room.stops, place)),
            format!("no {kind} has room for both its order and its pickup, among those of the other stops"),
        )
    }
}

pub(super) fn lack_of_a_position(instance: &Instance, place: usize) -> Option<String> {
    let why = || instance.customer(place).details.why_unplaced();
    instance.is_unplaced(place).then(|| format!("has no position, and {}", why()))
}

/// For an order that no one truck can carry.
fn advice_on_splitting(instance: &Instance) -> &'static str {
    match (instance.is_benchmark, instance.split_orders) {
        (true, _) => "",
        (_, true) => "; it cannot be split into parts that fit",
        (_, false) => "; to deliver it in parts, set split_orders",
    }
}

/// For a customer whom no truck's compartments suit.
fn temperatures_lacking(instance: &Instance, customer: &Customer) -> String {
    let ranged = || customer.ordered().filter(|&product| instance.products[product].has_a_range());
    let is_homeless =
        |&product: &usize| (0..instance.vehicles.len()).all(|vehicle| !instance.type_of(vehicle).suits(product));
    let needs = |product: usize| {
        format!("{}, which needs {}", instance.products[product].id, instance.products[product].needs_in_words())
    };
    match ranged().find(is_homeless) {
        Some(product) => format!("no vehicle has a compartment for {}", needs(product)),
        None => {
            let all = ranged().map(needs).collect::<Vec<_>>().join(", and ");
            format!("no one vehicle has compartments for {all}{}", advice_on_splitting(instance))
        }
    }
}

/// Whether a trip to this customer alone could keep within `limit`, at best, with its goods ready at `ready`.
fn is_in_time_alone(instance: &Instance, vehicle: usize, place: usize, ready: f64, limit: f64) -> bool {
    let (mut drive, morning) = (Drive::new(instance, vehicle), Situation::morning(instance, vehicle));
    let (truck, home) = (drive.truck(), drive.place);
    drive.depart(drive.now.max(ready));
    let leg = drive.travel(place, morning.road(instance, home, place), []);
    let stop = drive.serve(leg, instance.customer(place));
    if truck.returns {
        drive.travel(home, morning.road(instance, place, home), []);
    }
    let could_leave_later = (stop.starts - stop.arrives).min(truck.last_departure() - stop.leg.leaves).max(0.0);
    let overrun = drive.overrun();
    stop.late_minutes.max(overrun.back_by).max(overrun.max_hours - could_leave_later) <= limit + GRACE_MINUTES
}
