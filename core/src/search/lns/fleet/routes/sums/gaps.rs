//! Finding the cheapest gap for one customer.

use super::Sums;
use super::route::Link;
use super::walk::Walk;
use crate::evaluate::{Tally, Truck, drivable};
use crate::problem::view::View;
use crate::search::lns::fleet::routes::splices::Span;
use crate::search::lns::fleet::routes::{NOWHERE, Spot, Terms};
use crate::search::lns::prices::closes_a_leg;

/// With rules, how many of a route's most promising gaps get an exact price. It bounds the work of a step.
const WALKS: usize = 3;

#[derive(Clone, Copy)]
pub(in crate::search) struct Gap {
    pub vehicle: usize,
    pub after: usize,
    /// Breaches and overload included.
    price: f32,
    /// The same without the overload.
    pub own_price: f32,
}

/// Minutes of lateness for a lower bound, which must leave out what may be rounding.
#[inline(always)]
fn surely_late(minutes: f32) -> f32 {
    if minutes > 0.01 { minutes } else { 0.0 }
}

impl Gap {
    pub fn closes_a_leg(&self) -> bool {
        closes_a_leg(self.price)
    }
}

pub(super) struct GapSearch<'a> {
    view: &'a View<'a>,
    terms: &'a Terms,
    routes: &'a Sums<'a>,
    customer: usize,
    skip: Spot,
}

impl<'a> GapSearch<'a> {
    #[inline(always)]
    pub fn new(view: &'a View, terms: &'a Terms, routes: &'a Sums, customer: usize, skip: Option<Gap>) -> Self {
        let skip = skip
            .map_or(Spot { vehicle: NOWHERE, position: 0 }, |gap| Spot { vehicle: gap.vehicle, position: gap.after });
        Self { view, terms, routes, customer, skip }
    }

    /// Routes with room go first, so that most full ones fall to the bound.
    #[inline(always)]
    pub fn cheapest(&self, vehicles: &mut [u16]) -> Option<Gap> {
        let (view, mut best) = (self.view, Gap { vehicle: NOWHERE, after: 0, price: f32::MAX, own_price: 0.0 });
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
            let least =
                view.rates(view.vehicle_type(vehicle), self.customer).loss(drivable(view.leg(0, self.customer)).0, 1.0);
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
        let (price, after) = if view.traits.rules {
            self.scan_with_rules(vehicle, customer, bound, skip)
        } else if view.traits.symmetric && skip == usize::MAX {
            self.scan::<true>(vehicle, customer, bound, skip)
        } else {
            self.scan::<false>(vehicle, customer, bound, skip)
        };
        if price < bound {
            *best = Gap { vehicle, after, price: price + surcharge, own_price: price };
        }
    }

    /// The cheapest gap of a route, at O(1) a gap. `PLAIN` is for symmetric travel and no gap to skip.
    #[inline(always)]
    fn scan<const PLAIN: bool>(&self, vehicle: usize, customer: usize, bound: f32, skip: usize) -> (f32, usize) {
        let (view, route) = (self.view, self.routes.route(vehicle));
        let (rates, service) = (view.rates(view.vehicle_type(vehicle), customer), view.service(customer));
        let (row, mut there) = (view.row(customer), view.leg(0, customer));
        let (mut own_openings, mut least, mut after) = (rates.per_opening - view.driving_weight * service, bound, 0);
        for (position, (&link, &next)) in route.links.iter().zip(&route.places[1..]).enumerate() {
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

    /// Bounds every gap from below at O(1), then walks only those that may still win.
    fn scan_with_rules(&self, vehicle: usize, customer: usize, mut bound: f32, skip: usize) -> (f32, usize) {
        let (view, prices, route) = (self.view, &self.terms.prices, self.routes.route(vehicle));
        let (truck, service) = (Truck::new(view, vehicle), view.service(customer));
        let (slack, last_wait) = (self.routes.slack(vehicle), self.routes.last_wait(vehicle));
        let breaches = Tally { cost: 0.0, barred: 0.0, ..self.routes.slots.tally(vehicle) };
        let mut found = (f32::MAX, 0);
        let mut shortlist = [(f32::MAX, 0); WALKS];
        let (rates, due, row) =
            (view.rates(truck.vehicle_type, customer), truck.due(view, customer), view.row(customer));
        let is_regular = view.traits.symmetric && !view.traits.closed_legs;
        for (after, (&link, ends)) in route.links.iter().zip(route.places.windows(2)).enumerate() {
            let link = Link::from(link);
            if is_regular && after > 0 {
                // Most gaps fall to this shorter form of the bound below.
                let worth_a_look = if shortlist[WALKS - 1].0 < bound { shortlist[WALKS - 1].0 } else { bound };
                let start = truck.start::<true>(view, customer, link.leaves + row[usize::from(ends[0])]);
                let own = rates.loss(start, after as f32 + 1.0) + prices.late.value * surely_late(start - due);
                if own >= worth_a_look {
                    break;
                }
                let delay = start + service + row[usize::from(ends[1])] - (link.leaves + link.leg);
                let ahead = (link.per_minute - view.driving_weight) * delay + link.per_opening;
                if own + ahead + prices.late.value * surely_late(delay - slack[after]) >= worth_a_look {
                    continue;
                }
            }
            let (there, there_closed) = drivable(view.leg(ends[0].into(), customer));
            let (on, on_closed) = drivable(view.leg(customer, ends[1].into()));
            let (leg, was_closed) = drivable(link.leg);
            let start = truck.start::<true>(view, customer, link.leaves + there);
            let delay = start + service + on - (link.leaves + leg);
            let mut least = truck.serve::<true>(view, customer, start, after as f32 + 1.0);
            least.cost += (link.per_minute - view.driving_weight) * delay + link.per_opening;
            least.cost += view.driving_weight * (there + on - leg);
            least.barred = there_closed + on_closed - was_closed;
            let overrun = delay - slack[after];
            least.late += surely_late(overrun);
            if delay < 0.0 {
                // A detour that saves time may mend the stops ahead.
                least = least - breaches;
            }
            let price = prices.of(least);
            if price >= bound || after == skip {
                continue;
            }
            if delay >= 0.0 && overrun <= 0.0 && after >= last_wait && !view.traits.limits && route.len() > 0 {
                (bound, found) = (price, (price, after));
            } else if price < shortlist[WALKS - 1].0 {
                let mut rank = WALKS - 1;
                while rank > 0 && shortlist[rank - 1].0 > price {
                    shortlist[rank] = shortlist[rank - 1];
                    rank -= 1;
                }
                shortlist[rank] = (price, after);
            }
        }
        for (least, after) in shortlist {
            if least >= bound {
                break;
            }
            let mut walk = Walk::new(view, self.routes, vehicle, after);
            walk.add(customer);
            let change =
                walk.through([vehicle; 2], core::iter::once(Span::new(0, after + 1, route.len() + 1)), f32::MAX);
            if let Some(price) = change.map(|change| prices.of(change)).filter(|&price| price < bound) {
                (bound, found) = (price, (price, after));
            }
        }
        found
    }
}
