//! The whole loop: each truck has a real unit, and only manifests and statuses pass between it and the office.

mod link;
mod office;
#[cfg(test)]
mod tests;
mod truck;

use anyhow::Result;

use super::shift::Driven;
use super::world::World;
use super::{Policy, Simulation};
use office::{Calls, Office};
use truck::ConnectedTruck;

/// The office re-plans at each call, and at least so often.
const REPLAN_MINUTES: f64 = 30.0;

struct Fleet<'a> {
    /// With the incidents of every truck.
    world: &'a World<'a>,
    office: Office<'a>,
    trucks: Vec<ConnectedTruck<'a>>,
    /// It goes by whole minutes.
    now: f64,
    replanned: f64,
    /// When a truck last had something to do, or was out of reach.
    busy_until: f64,
}

/// That of the fleet, and then each truck's.
fn worlds<'a>(simulation: &Simulation<'a>, day: usize) -> Vec<World<'a>> {
    let own = (0..simulation.instance().vehicles.len()).map(|vehicle| World::new(simulation, day, vehicle));
    std::iter::once(World::of_the_fleet(simulation, day)).chain(own).collect()
}

/// One day. The last entry is for the orders that no truck has served or brought home, and the others are by vehicle.
pub fn drive(simulation: &Simulation, day: usize, policy: Policy) -> Result<Vec<Driven>> {
    let worlds = worlds(simulation, day);
    let mut fleet = Fleet::new(simulation, &worlds, policy)?;
    while !fleet.is_done() {
        fleet.pass_a_minute()?;
    }
    let (world, mut unserved) = (fleet.world, Driven::default());
    fleet.trucks.iter_mut().for_each(|truck| drop(truck.shift.hand_in()));
    let is_left = |&place: &usize| !world.is_cancelled(place) && fleet.is_at_the_depot(place, f64::INFINITY);
    let orders = world.instance.customer_places().filter(|place| !fleet.office.plan.state.others.contains(place));
    orders.filter(is_left).for_each(|place| unserved.leave_out(world.instance, place));
    Ok(fleet.trucks.into_iter().map(|truck| truck.shift.finish()).chain([unserved]).collect())
}

impl<'a> Fleet<'a> {
    fn new(simulation: &'a Simulation<'a>, worlds: &'a [World<'a>], policy: Policy) -> Result<Self> {
        let (world, plan) = (&worlds[0], simulation.plan);
        let (office, mut trucks) = (Office::new(simulation, world)?, Vec::new());
        let now = plan.trips.iter().map(|trip| trip.outset.now).reduce(f64::min).unwrap_or(0.0).floor();
        let mut busy_until = world.late_orders().map(|order| order.0).fold(now, f64::max);
        for (vehicle, own) in worlds[1..].iter().enumerate() {
            let minutes = if policy == Policy::Outage { world.scenario.outage_minutes } else { 0.0 };
            // A truck without a trip may be needed at any time of the day.
            let trips = Some(plan.trips_of(vehicle)).filter(|trips| !trips.is_empty()).unwrap_or(&plan.trips);
            let from = trips.first().map_or(now, |trip| trip.outset.now);
            let until = trips.iter().map(|trip| trip.returns - minutes).fold(from, f64::max);
            let begins = own.of_the_link(vehicle, 2).between(from, until);
            busy_until = busy_until.max(begins + minutes);
            let replans = policy != Policy::Office;
            trucks.push(ConnectedTruck::new(
                simulation,
                own,
                vehicle,
                &office.plan.state,
                replans,
                begins..begins + minutes,
            )?);
        }
        Ok(Self { world, office, trucks, now: now - 1.0, replanned: now, busy_until })
    }

    /// The office has had time to find work for the idle trucks, and they to hear of it.
    fn is_done(&self) -> bool {
        let has_work = (0..self.trucks.len()).any(|vehicle| self.office.has_work_for(vehicle));
        self.replanned > self.busy_until + if has_work { 2.0 * REPLAN_MINUTES } else { 0.0 }
    }

    fn pass_a_minute(&mut self) -> Result<()> {
        self.now += 1.0;
        while let Some((at, vehicle)) = self.next_to_move().filter(|next| next.0 <= self.now) {
            self.move_on(vehicle, at)?;
        }
        let calls = self.calls();
        if self.office.has_news(&calls) || self.now >= self.replanned + REPLAN_MINUTES {
            self.replan(calls)?;
        }
        for vehicle in 0..self.trucks.len() {
            let truck = &mut self.trucks[vehicle];
            if truck.exchange(self.now, &mut self.office.statuses[vehicle])? && truck.shift.is_between_trips(self.now) {
                self.heed(vehicle, self.now)?;
            }
        }
        if self.next_to_move().is_some() {
            self.busy_until = self.busy_until.max(self.now + 1.0);
        }
        Ok(())
    }

    fn calls(&self) -> Calls {
        let broken_down = (0..self.trucks.len()).filter(|&vehicle| self.trucks[vehicle].shift.has_broken_down());
        Calls::by(self.now, self.world, broken_down.collect())
    }

    fn replan(&mut self, calls: Calls) -> Result<()> {
        self.replanned = self.now;
        self.office.replan(self.now, calls)?;
        self.trucks.iter_mut().try_for_each(|truck| truck.dispatch(&self.office.plan.state, self.office.replans))
    }

    fn next_to_move(&self) -> Option<(f64, usize)> {
        let free =
            self.trucks.iter().enumerate().filter_map(|(vehicle, truck)| Some((truck.shift.free_at()?, vehicle)));
        free.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn move_on(&mut self, vehicle: usize, at: f64) -> Result<()> {
        let truck = &mut self.trucks[vehicle];
        if truck.shift.decide(&mut truck.navigator)?.now > at || truck.shift.has_broken_down() {
            return Ok(());
        }
        truck.equipment.feed(truck.shift.log(), at)?;
        self.heed(vehicle, at)?;
        let truck = &mut self.trucks[vehicle];
        let situation = truck.shift.decide(&mut truck.navigator)?;
        truck.shift.move_on(&mut truck.navigator, &situation)
    }

    fn heed(&mut self, vehicle: usize, now: f64) -> Result<()> {
        let places = 0..self.world.instance.places();
        let can_be_loaded = Vec::from_iter(places.map(|place| self.is_at_the_depot(place, now)));
        self.trucks[vehicle].heed(now, self.world, |place| can_be_loaded[place])
    }

    /// An order has one set of goods, whatever a unit believes. They are made anew only after a breakdown.
    fn is_at_the_depot(&self, place: usize, now: f64) -> bool {
        !self.trucks.iter().any(|truck| truck.shift.has_taken(place, now))
    }
}
