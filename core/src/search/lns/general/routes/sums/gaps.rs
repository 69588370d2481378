//! Finding the cheapest gap for one customer.

use core::ops::Range;

use super::Sums;
use super::summary::Link;
use crate::problem::view::View;
use crate::search::lns::general::routes::{NOWHERE, Placing, Spot, Stretches, Terms};

#[derive(Clone, Copy)]
pub(in crate::search) struct Gap {
    pub vehicle: usize,
    pub after: usize,
    /// Overload included.
    price: f32,
    /// The same without the overload.
    pub own_price: f32,
}

pub(super) struct GapSearch<'a> {
    view: &'a View<'a>,
    terms: &'a Terms,
    routes: &'a Sums<'a>,
    customer: usize,
    stretches: Stretches,
    skip: Spot,
    /// A gap must cost less.
    worth: f32,
}

impl<'a> GapSearch<'a> {
    #[inline(always)]
    pub fn new(view: &'a View, terms: &'a Terms, routes: &'a Sums, placing: &Placing, skip: Option<Gap>) -> Self {
        let skip = skip
            .map_or(Spot { vehicle: NOWHERE, position: 0 }, |gap| Spot { vehicle: gap.vehicle, position: gap.after });
        Self {
            view,
            terms,
            routes,
            customer: placing.customer,
            stretches: placing.stretches,
            skip,
            worth: placing.worth,
        }
    }

    /// Routes with room go first, so that most full ones fall to the bound.
    #[inline(always)]
    pub fn cheapest(&self, vehicles: &mut [u16]) -> Option<Gap> {
        let (view, mut best) =
            (self.view, Gap { vehicle: NOWHERE, after: 0, price: self.worth.min(f32::MAX), own_price: 0.0 });
        let (load, mut full) = (view.loads[self.customer], 0);
        for index in 0..vehicles.len() {
            let vehicle = usize::from(vehicles[index]);
            if self.routes.load(vehicle) + load <= view.capacities[vehicle] {
                self.search_route(vehicle, 0.0, &mut best);
            } else {
                vehicles.swap(full, index);
                full += 1;
            }
        }
        for vehicle in vehicles[..full].iter().map(|&vehicle| usize::from(vehicle)) {
            let (before, capacity) = (self.routes.load(vehicle), view.capacities[vehicle]);
            let surcharge = self.terms.surcharge(before.saturating_sub(capacity), before + load - capacity, capacity);
            let least = view.rates(view.vehicle_type(vehicle), self.customer).loss(view.leg(0, self.customer), 1.0);
            if surcharge + least < best.price {
                self.search_route(vehicle, surcharge, &mut best);
            }
        }
        (best.vehicle != NOWHERE).then_some(best)
    }

    #[inline(always)]
    fn search_route(&self, vehicle: usize, surcharge: f32, best: &mut Gap) {
        let (view, slots, customer) = (self.view, &self.routes.slots, self.customer);
        if !view.suits(vehicle, customer) || slots.len(vehicle) == slots.longest() {
            return;
        }
        let (bound, skip) =
            (best.price - surcharge, if self.skip.vehicle == vehicle { self.skip.position } else { usize::MAX });
        let (price, after) = match self.stretches.is_whole() {
            true => self.scan(vehicle, 0..slots.len(vehicle) + 1, (bound, 0), skip),
            false => self.scan_stretches(vehicle, bound, skip),
        };
        if price < bound {
            *best = Gap { vehicle, after, price: price + surcharge, own_price: price };
        }
    }

    #[inline(never)]
    fn scan_stretches(&self, vehicle: usize, bound: f32, skip: usize) -> (f32, usize) {
        self.stretches.gaps(&self.routes.slots).fold((bound, 0), |best, gaps| self.scan(vehicle, gaps, best, skip))
    }

    /// The price and the position of the cheapest of some gaps, unless the `best` so far is cheaper.
    #[inline(always)]
    fn scan(&self, vehicle: usize, gaps: Range<usize>, best: (f32, usize), skip: usize) -> (f32, usize) {
        match self.view.traits.symmetric && skip == usize::MAX {
            true => self.scan_as::<true>(vehicle, gaps, best, skip),
            false => self.scan_as::<false>(vehicle, gaps, best, skip),
        }
    }

    /// At O(1) a gap. `PLAIN` is for symmetric travel and no gap to skip.
    #[inline(always)]
    fn scan_as<const PLAIN: bool>(
        &self,
        vehicle: usize,
        gaps: Range<usize>,
        best: (f32, usize),
        skip: usize,
    ) -> (f32, usize) {
        let (view, route, customer) = (self.view, self.routes.route(vehicle), self.customer);
        let (rates, service) = (view.rates(view.vehicle_type(vehicle), customer), view.service(customer));
        let (row, mut there) =
            (view.row(customer), view.leg(if gaps.start == 0 { 0 } else { route.place(gaps.start) }, customer));
        let mut own_openings = rates.per_opening * (gaps.start + 1) as f32 - view.driving_weight * service;
        let (mut least, mut after) = best;
        for (position, (&link, &next)) in
            (gaps.start..).zip(route.links[gaps.clone()].iter().zip(&route.places[gaps.start + 1..]))
        {
            let (link, next) = (Link::from(link), usize::from(next));
            let own = rates.per_minute * (link.leaves + there) + own_openings;
            // The customer's own loss only grows along the route.
            if PLAIN && own > least {
                break;
            }
            let on = row[next];
            let price = own + (link.per_minute * ((there + on) + (service - link.leg)) + link.per_opening);
            let cheaper = price < least && (PLAIN || position != skip);
            after = core::hint::select_unpredictable(cheaper, position, after);
            least = if cheaper { price } else { least };
            own_openings += rates.per_opening;
            there = if PLAIN { on } else { view.leg(next, customer) };
        }
        (least, after)
    }
}
