//! Choosing the gap for one customer: which routes are looked at.

use crate::memory::List;
use crate::problem::view::View;
use crate::random::Random;
use crate::search::lns::fleet::neighbours::Neighbours;
use crate::search::lns::fleet::region::Region;
use crate::search::lns::fleet::routes::{Placing, Routes, Slots, Terms};

/// A fleet up to this size is searched whole; in a larger one, only the routes nearby.
const WHOLE_FLEET: usize = 8;
/// Neighbours whose routes count as nearby.
const NEARBY: usize = 10;

pub(in crate::search::lns::fleet) struct Insertion<'a, 'memory> {
    pub view: &'a View<'a>,
    pub terms: &'a Terms,
    pub neighbours: &'a Neighbours<'memory>,
    pub region: &'a Region<'memory>,
    /// The vehicles to look at. A list of the whole fleet is used again, so it is cleared when the region changes.
    pub candidates: &'a mut List<'memory>,
    /// While a plan is first built, there are no routes nearby to go by.
    pub looks_everywhere: bool,
}

impl<'memory> Insertion<'_, 'memory> {
    #[inline(always)]
    pub fn choose<R: Routes<'memory>>(
        &mut self,
        routes: &mut R,
        placing: &Placing,
        random: &mut Random,
    ) -> Option<R::Gap> {
        let mut is_nearby = self.view.vehicles() > WHOLE_FLEET && !self.looks_everywhere;
        loop {
            if is_nearby {
                self.candidates.clear();
                self.list_nearby_routes(routes.slots(), placing.customer, random);
            } else if self.candidates.len() < self.view.vehicles() {
                self.candidates.clear();
                (0..self.view.vehicles()).for_each(|vehicle| self.list(vehicle));
            }
            let gap = routes.cheapest_gap(self.view, self.terms, self.candidates, placing);
            // An optional customer that is not worth a route nearby is not worth one further off.
            let is_optional = R::IS_WORKING_DAY && placing.worth < f32::INFINITY;
            if gap.is_some() || is_optional || !core::mem::take(&mut is_nearby) {
                return gap;
            }
        }
    }

    #[inline(always)]
    fn list(&mut self, vehicle: usize) {
        if self.region.owns(vehicle) {
            self.candidates.push(vehicle);
        }
    }

    /// The touched routes, the routes of the nearest customers, and one at random.
    #[inline(always)]
    fn list_nearby_routes(&mut self, slots: &Slots, customer: usize, random: &mut Random) {
        let vehicles = self.view.vehicles();
        let mut chosen = [0u32; 17];
        let mut choose = |vehicle: usize| chosen[(vehicle / 32).min(16)] |= 1 << (vehicle % 32);
        slots.touched.iter().for_each(|&vehicle| choose(vehicle.into()));
        self.neighbours.of(customer).iter().take(NEARBY).for_each(|&other| choose(slots.find(other.into()).vehicle));
        choose(random.below(vehicles));
        for (word, mut bits) in chosen[..vehicles.div_ceil(32)].iter().copied().enumerate() {
            while bits != 0 {
                self.list(word * 32 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}
