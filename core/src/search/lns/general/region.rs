//! The part of the plan that a search may change: all of it, a member's share of it, or some neighbouring routes.

use super::routes::Slots;
use crate::memory::{List, Memory};
use crate::problem::DEPOT;
use crate::problem::view::View;
use crate::random::Random;

/// With fewer routes than this, a part has too few moves.
const ROUTES_A_PART: usize = 6;

pub(super) struct Region<'a> {
    /// Whether it has each vehicle's route.
    owned: &'a mut [u16],
    /// None where it is the whole plan.
    customers: List<'a>,
}

impl<'a> Region<'a> {
    pub const fn shorts(customers: usize, vehicles: usize) -> usize {
        vehicles + customers + 1
    }

    pub fn cut(view: &View, memory: &mut Memory<'a>) -> Self {
        Self { owned: memory.shorts(view.vehicles()), customers: List::cut(memory, view.customers) }
    }

    /// The size of the whole fleet.
    pub fn vehicles(&self) -> usize {
        self.owned.len()
    }

    /// How many customers it has.
    pub fn size(&self, view: &View) -> usize {
        if self.customers.is_empty() { view.customers } else { self.customers.len() }
    }

    pub fn owns(&self, vehicle: usize) -> bool {
        self.owned[vehicle] != 0
    }

    pub fn own_everything(&mut self) {
        self.owned.fill(1);
        self.customers.clear();
    }

    pub fn own(&mut self, is_owned: impl Iterator<Item = bool>) {
        self.owned.iter_mut().zip(is_owned).for_each(|(cell, is_owned)| *cell = is_owned.into());
    }

    pub fn disown(&mut self, vehicle: usize) {
        self.owned[vehicle] = 0;
    }

    /// Owns the idle vehicles, and the routes that pass nearest to `centre` until those have so many `stops`.
    pub fn surround(&mut self, view: &View, slots: &Slots, keys: &mut [u32], centre: usize, stops: usize) {
        let (row, vehicles) = (view.row(centre), 0..view.vehicles());
        for (vehicle, key) in keys.iter_mut().enumerate() {
            let customers = slots.stops(vehicle).iter().filter(|&&stop| stop != DEPOT);
            *key = customers.map(|&stop| row[usize::from(stop)].to_bits()).min().unwrap_or(0);
        }
        self.own(vehicles.clone().map(|vehicle| slots.len(vehicle) == 0));
        let (mut taken, mut routes) = (0, 0);
        while (taken < stops || routes < ROUTES_A_PART)
            && let Some(next) = vehicles.clone().filter(|&other| !self.owns(other)).min_by_key(|&other| keys[other])
        {
            (self.owned[next], taken, routes) = (1, taken + slots.len(next), routes + 1);
        }
        // Leaving out a few routes would gain little, and might leave out the very one with room.
        if 4 * taken > 3 * view.customers {
            self.own_everything();
        }
    }

    /// Lists the customers on its routes. The others are hidden, so that no move reaches them.
    pub fn take_up(&mut self, view: &View, slots: &mut Slots) {
        self.customers.clear();
        for customer in 1..=view.customers {
            match slots.find(customer).vehicle {
                vehicle if vehicle < view.vehicles() && self.owns(vehicle) => self.customers.push(customer),
                _ => slots.forget(customer),
            }
        }
    }

    /// Any of its customers.
    pub fn draw(&self, view: &View, random: &mut Random) -> usize {
        match self.customers.len() {
            0 => 1 + random.below(view.customers),
            len => self.customers[random.below(len)].into(),
        }
    }
}
