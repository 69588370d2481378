//! Finding the cheapest place for one customer.

use super::Lns;
use super::routes::{Link, NOWHERE};
use super::splice::Span;
use super::walk::Walk;
use crate::evaluate::{Tally, Truck, drivable};

/// A fleet up to this size is searched whole; in a larger one, only the routes nearby.
const WHOLE_FLEET: usize = 8;
/// Neighbours whose routes count as nearby.
const NEARBY: usize = 10;
/// With rules, how many of a route's most promising gaps get an exact price. It bounds the work of a step.
const WALKS: usize = 3;
const NO_GAP: (usize, usize) = (NOWHERE, 0);

#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub vehicle: usize,
    pub after: usize,
    /// Breaches and overload included.
    pub price: f32,
    /// The same without the overload.
    pub own_price: f32,
}

/// Minutes of lateness for a lower bound, which must leave out what may be rounding.
#[inline(always)]
fn surely_late(minutes: f32) -> f32 {
    if minutes > 0.01 { minutes } else { 0.0 }
}

impl Lns<'_, '_> {
    /// The cheapest gap, or now and then the second cheapest: the "blink" that keeps recreation from repeating itself.
    #[inline(always)]
    pub(super) fn choose_gap(&mut self, customer: usize, blink: bool) -> Option<Gap> {
        let mut skip = NO_GAP;
        let mut cheapest = None;
        for _ in 0..1 + usize::from(blink) {
            let Some(gap) = self.cheapest_gap(customer, skip) else { break };
            (skip, cheapest) = ((gap.vehicle, gap.after), Some(gap));
        }
        cheapest
    }

    fn cheapest_gap(&mut self, customer: usize, skip: (usize, usize)) -> Option<Gap> {
        let vehicles = self.context.view.vehicles();
        let mut best = Gap { vehicle: NOWHERE, after: 0, price: f32::MAX, own_price: 0.0 };
        self.candidates.clear();
        if vehicles > WHOLE_FLEET && !self.state.is_building() {
            self.list_nearby_routes(customer);
            self.search_routes(customer, skip, &mut best);
            self.candidates.clear();
        }
        if best.vehicle == NOWHERE {
            (0..vehicles).for_each(|vehicle| self.candidates.push(vehicle));
            self.search_routes(customer, skip, &mut best);
        }
        (best.vehicle != NOWHERE).then_some(best)
    }

    /// The touched routes, the routes of the nearest customers, and one at random.
    #[inline(always)]
    fn list_nearby_routes(&mut self, customer: usize) {
        let vehicles = self.context.view.vehicles();
        let mut chosen = [0u32; 17];
        let mut choose = |vehicle: usize| chosen[(vehicle / 32).min(16)] |= 1 << (vehicle % 32);
        self.routes.touched.iter().for_each(|&vehicle| choose(vehicle.into()));
        self.neighbours.of(customer).iter().take(NEARBY).for_each(|&other| choose(self.routes.find(other.into()).0));
        choose(self.context.random.below(vehicles));
        for (word, mut bits) in chosen[..vehicles.div_ceil(32)].iter().copied().enumerate() {
            while bits != 0 {
                self.candidates.push(word * 32 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }

    /// Routes with room go first, so that most full ones fall to the bound.
    fn search_routes(&mut self, customer: usize, skip: (usize, usize), best: &mut Gap) {
        let view = self.context.view;
        let (load, mut full) = (view.loads[customer], 0);
        for index in 0..self.candidates.len() {
            let vehicle = usize::from(self.candidates[index]);
            if self.routes.load(vehicle) + load <= view.capacities[vehicle] {
                self.search_route(vehicle, customer, 0.0, skip, best);
            } else {
                self.candidates[full] = vehicle as u16;
                full += 1;
            }
        }
        for index in 0..full {
            let vehicle = usize::from(self.candidates[index]);
            let before = self.routes.load(vehicle);
            let Some(surcharge) = self.surcharge(vehicle, before, before + load) else { continue };
            let least = view.rates(view.vehicle_type(vehicle), customer).loss(drivable(view.leg(0, customer)).0, 1.0);
            if surcharge + least < best.price {
                self.search_route(vehicle, customer, surcharge, skip, best);
            }
        }
    }

    #[inline(always)]
    fn search_route(&mut self, vehicle: usize, customer: usize, surcharge: f32, skip: (usize, usize), best: &mut Gap) {
        let view = &self.context.view;
        if !view.suits(vehicle, customer)
            || !self.shared.owns(vehicle)
            || self.routes.len(vehicle) == self.routes.longest()
        {
            return;
        }
        let (bound, skip) = (best.price - surcharge, if skip.0 == vehicle { skip.1 } else { usize::MAX });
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
        let (view, route) = (&self.context.view, self.routes.route(vehicle));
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
    fn scan_with_rules(&mut self, vehicle: usize, customer: usize, mut bound: f32, skip: usize) -> (f32, usize) {
        let (view, prices, route) = (&self.context.view, &self.state.prices, self.routes.route(vehicle));
        let (truck, service) = (Truck::new(view, vehicle), view.service(customer));
        let (slack, last_wait) = (self.routes.slack(vehicle), self.routes.last_wait(vehicle));
        let breaches = Tally { cost: 0.0, closed: 0.0, ..self.routes.tally(vehicle) };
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
            least.closed = there_closed + on_closed - was_closed;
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
            let mut walk = Walk::new(view, &self.routes, vehicle, after);
            walk.add(customer);
            let change = walk.through([vehicle; 2], &[Span::new(0, after + 1, route.len() + 1)], f32::MAX);
            if let Some(price) = change.map(|change| prices.of(change)).filter(|&price| price < bound) {
                (bound, found) = (price, (price, after));
            }
        }
        found
    }
}
