//! The whole loop: each truck has a real unit, and only manifests and statuses pass between it and the office.

mod convoy;
mod link;
mod office;
mod playback;
#[cfg(test)]
mod tests;
mod truck;

use anyhow::Result;

use super::shift::Driven;
use super::world::World;
use super::{Policy, Simulation};
use convoy::Convoy;
use office::{Calls, Office};
pub use playback::{Heard, Script, play};
use truck::ConnectedTruck;

/// The office re-plans at each call, and at least so often.
const REPLAN_MINUTES: f64 = 30.0;

struct Fleet<'a> {
    convoy: Convoy<'a>,
    office: Office<'a>,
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
    let (world, mut unserved) = (fleet.convoy.world, Driven::default());
    fleet.convoy.trucks.iter_mut().for_each(|truck| drop(truck.shift.hand_in()));
    let is_left = |&place: &usize| !world.is_cancelled(place) && fleet.convoy.is_at_the_depot(place, f64::INFINITY);
    let orders = world.instance.customer_places().filter(|place| !fleet.office.plan.state.others.contains(place));
    orders.filter(is_left).for_each(|place| unserved.leave_out(world.instance, place));
    Ok(fleet.convoy.trucks.into_iter().map(|truck| truck.shift.finish()).chain([unserved]).collect())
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
        Ok(Self { convoy: Convoy { world, trucks, now: now - 1.0 }, office, replanned: now, busy_until })
    }

    /// The office has had time to find work for the idle trucks, and they to hear of it.
    fn is_done(&self) -> bool {
        let has_work = (0..self.convoy.trucks.len()).any(|vehicle| self.office.has_work_for(vehicle));
        self.replanned > self.busy_until + if has_work { 2.0 * REPLAN_MINUTES } else { 0.0 }
    }

    fn pass_a_minute(&mut self) -> Result<()> {
        self.convoy.drive_a_minute()?;
        let calls = self.calls();
        if self.office.has_news(&calls) || self.convoy.now >= self.replanned + REPLAN_MINUTES {
            self.replan(calls)?;
        }
        self.convoy.exchange(&mut self.office.statuses)?;
        if self.convoy.next_to_move().is_some() {
            self.busy_until = self.busy_until.max(self.convoy.now + 1.0);
        }
        Ok(())
    }

    fn calls(&self) -> Calls {
        let broken_down =
            (0..self.convoy.trucks.len()).filter(|&vehicle| self.convoy.trucks[vehicle].shift.has_broken_down());
        Calls::by(self.convoy.now, self.convoy.world, broken_down.collect())
    }

    fn replan(&mut self, calls: Calls) -> Result<()> {
        self.replanned = self.convoy.now;
        self.office.replan(self.convoy.now, calls)?;
        self.convoy.trucks.iter_mut().try_for_each(|truck| truck.dispatch(&self.office.plan.state, self.office.replans))
    }
}
