//! The trucks of the whole loop, as they move from minute to minute.

use anyhow::Result;

use super::truck::ConnectedTruck;
use crate::studies::simulation::shift::next_to_move;
use crate::studies::simulation::world::World;

pub struct Convoy<'a> {
    /// With the incidents of every truck.
    pub world: &'a World<'a>,
    pub trucks: Vec<ConnectedTruck<'a>>,
    /// It goes by whole minutes.
    pub now: f64,
}

impl Convoy<'_> {
    pub fn drive_a_minute(&mut self) -> Result<()> {
        self.now += 1.0;
        while let Some((at, vehicle)) = self.next_to_move().filter(|next| next.0 <= self.now) {
            self.move_on(vehicle, at)?;
        }
        Ok(())
    }

    /// Lets a minute's messages pass. `heard` has the office's status of each truck.
    pub fn exchange(&mut self, heard: &mut [Option<Vec<u8>>]) -> Result<()> {
        for (vehicle, heard) in heard.iter_mut().enumerate() {
            let truck = &mut self.trucks[vehicle];
            if self.now <= truck.falls_silent
                && truck.exchange(self.now, heard)?
                && truck.shift.is_between_trips(self.now)
            {
                self.heed(vehicle, self.now)?;
            }
        }
        Ok(())
    }

    pub fn next_to_move(&self) -> Option<(f64, usize)> {
        next_to_move(self.trucks.iter().map(|truck| &truck.shift))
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
    pub fn is_at_the_depot(&self, place: usize, now: f64) -> bool {
        !self.trucks.iter().any(|truck| now <= truck.falls_silent && truck.shift.has_taken(place, now))
    }
}
