//! Choosing the gap for one customer: which routes are looked at.

use crate::memory::List;
use crate::problem::view::View;
use crate::random::Random;
use crate::search::lns::general::neighbours::Neighbours;
use crate::search::lns::general::region::Region;
use crate::search::lns::general::routes::{Placing, Routes, Slots, Terms};

pub(in crate::search::lns::general) struct Insertion<'a, 'memory> {
    pub view: &'a View<'a>,
    pub terms: &'a Terms,
    pub neighbours: &'a Neighbours<'memory>,
    pub region: &'a Region<'memory>,
    /// The vehicles to look at. A list of the whole fleet is used again, so it is cleared when the region changes.
    pub candidates: &'a mut List<'memory>,
    /// The routes of so many neighbours are looked at first; `None` for the whole fleet at once.
    pub nearby: Option<usize>,
}

impl<'memory> Insertion<'_, 'memory> {
    #[inline(always)]
    pub fn choose<R: Routes<'memory>>(
        &mut self,
        routes: &mut R,
        placing: &Placing,
        random: &mut Random,
    ) -> Option<R::Gap> {
        let mut nearby = self.nearby.filter(|_| self.view.has_several_vehicles());
        loop {
            if let Some(count) = nearby {
                self.candidates.clear();
                self.list_nearby_routes(routes.slots(), placing.customer, count, random);
            } else if self.candidates.len() < self.view.vehicles() {
                self.candidates.clear();
                (0..self.view.vehicles()).for_each(|vehicle| self.list(vehicle));
            }
            let gap = routes.cheapest_gap(self.view, self.terms, self.candidates, placing);
            // A customer who is too dear on the routes nearby is no cheaper further off.
            let has_a_limit = placing.worth < f32::INFINITY;
            if gap.is_some() || has_a_limit || nearby.take().is_none() {
                return gap;
            }
        }
    }

    /// The cheapest gap on the customer's usual vehicle, if it has one.
    pub fn on_the_usual_vehicle<R: Routes<'memory>>(&mut self, routes: &mut R, placing: &Placing) -> Option<R::Gap> {
        let vehicle = self.view.usual_vehicle(placing.customer).filter(|&vehicle| self.region.owns(vehicle))?;
        routes.cheapest_gap(self.view, self.terms, &mut [vehicle as u16], placing)
    }

    fn list(&mut self, vehicle: usize) {
        if self.region.owns(vehicle) {
            self.candidates.push(vehicle);
        }
    }

    /// The touched routes, the routes of the nearest customers, one at random, and the usual one.
    #[inline(always)]
    fn list_nearby_routes(&mut self, slots: &Slots, customer: usize, count: usize, random: &mut Random) {
        let vehicles = self.view.vehicles();
        let mut chosen = [0u32; 17];
        let mut choose = |vehicle: usize| chosen[(vehicle / 32).min(16)] |= 1 << (vehicle % 32);
        slots.touched.iter().for_each(|&vehicle| choose(vehicle.into()));
        self.neighbours.of(customer).iter().take(count).for_each(|&other| choose(slots.find(other.into()).vehicle));
        choose(random.below(vehicles));
        self.view.usual_vehicle(customer).into_iter().for_each(choose);
        for (word, mut bits) in chosen[..vehicles.div_ceil(32)].iter().copied().enumerate() {
            while bits != 0 {
                self.list(word * 32 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}
