//! The current plan, with the running sums that make prices O(1), and its undo.
//!
//! Each vehicle has two slots. A change is made in the spare one, so undoing it copies nothing, and a route that an
//! iteration does not touch is never read or written.

use crate::evaluate::{Tally, Trip, drivable};
use crate::memory::{Footprint, List, Memory};
use crate::problem::view::View;

/// The vehicle of a customer who is on no route.
pub(super) const NOWHERE: usize = u16::MAX as usize;

/// The gap that follows position `i` of a route; position 0 is the depot.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// When the truck leaves position `i`.
    pub leaves: f32,
    /// Minutes to the next place.
    pub leg: f32,
    /// Cost of making this leg a minute longer: the driving weight, and the rates of the stops ahead as far as the
    /// first at which the truck waits anyway.
    pub per_minute: f32,
    /// Cost, to all stops ahead, of one more opening.
    pub per_opening: f32,
}

impl From<[f32; 4]> for Link {
    #[inline(always)]
    fn from([leaves, leg, per_minute, per_opening]: [f32; 4]) -> Self {
        Self { leaves, leg, per_minute, per_opening }
    }
}

/// One route as it stands.
#[derive(Clone, Copy)]
pub(super) struct Route<'a> {
    /// The depot, the stops, and the depot again.
    pub places: &'a [u16],
    /// One [`Link`] for each place but the last.
    pub links: &'a [[f32; 4]],
}

impl<'a> Route<'a> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.links.len() - 1
    }

    #[inline(always)]
    pub fn place(&self, position: usize) -> usize {
        self.places[position].into()
    }

    #[inline(always)]
    pub fn link(&self, position: usize) -> Link {
        self.links[position].into()
    }

    pub fn stops(&self) -> &'a [u16] {
        &self.places[1..self.links.len()]
    }
}

pub(super) struct Routes<'a> {
    /// Cells that a route has in each table.
    stride: usize,

    // By slot, and up to date after every change.
    places: &'a mut [u16],
    links: &'a mut [[f32; 4]],
    /// With rules: how much longer each leg may take before anyone is later.
    slack: &'a mut [f32],
    tallies: &'a mut [[f32; 4]],
    loads: &'a mut [u32],
    /// Stops, and the last position at which the truck waits.
    sizes: &'a mut [[u16; 2]],

    // By vehicle or customer, and up to date only for the kept plan.
    /// For reversals: a clock that runs along the route's legs backwards, and the prefix sum that pairs with it.
    mirrors: &'a mut [[f32; 2]],
    loaded: &'a mut [u32],
    /// Vehicle and position.
    whereabouts: &'a mut [[u16; 2]],

    /// The slot in use and the slot of the kept plan, by vehicle.
    slots: &'a mut [[u16; 2]],
    /// Vehicles whose two differ.
    pub touched: List<'a>,
}

impl<'a> Routes<'a> {
    pub const fn footprint(customers: usize, vehicles: usize, longest: usize) -> Footprint {
        let cells = vehicles * (longest + 2);
        Footprint {
            floats: 12 * cells + 8 * vehicles,
            words: cells + 2 * vehicles,
            shorts: 2 * cells + 7 * vehicles + 2 * (customers + 1) + 1,
        }
    }

    pub fn cut(view: &View, longest: usize, memory: &mut Memory<'a>) -> Self {
        let (vehicles, stride) = (view.vehicles(), longest + 2);
        let cells = vehicles * stride;
        Self {
            stride,
            places: memory.shorts(2 * cells),
            links: memory.float_rows(2 * cells),
            slack: memory.floats(2 * cells),
            tallies: memory.float_rows(2 * vehicles),
            loads: memory.words(2 * vehicles),
            sizes: memory.short_rows(2 * vehicles),
            mirrors: memory.float_rows(cells),
            loaded: memory.words(cells),
            whereabouts: memory.short_rows(view.customers + 1),
            slots: memory.short_rows(vehicles),
            touched: List::cut(memory, vehicles),
        }
    }

    /// Sends every vehicle home empty.
    pub fn clear(&mut self, view: &View) {
        self.whereabouts.fill([NOWHERE as u16, 0]);
        self.touched.clear();
        for vehicle in 0..view.vehicles() {
            self.slots[vehicle] = [2 * vehicle as u16; 2];
            self.write(2 * vehicle, core::iter::empty());
            self.refresh(view, vehicle);
            self.index(view, vehicle);
        }
    }

    /// The most stops that a route holds.
    #[inline(always)]
    pub fn longest(&self) -> usize {
        self.stride - 2
    }

    #[inline(always)]
    fn slot(&self, vehicle: usize) -> usize {
        self.slots[vehicle][0].into()
    }

    #[inline(always)]
    fn kept_slot(&self, vehicle: usize) -> usize {
        self.slots[vehicle][1].into()
    }

    #[inline(always)]
    fn route_in(&self, slot: usize) -> Route<'_> {
        let (first, len) = (slot * self.stride, usize::from(self.sizes[slot][0]));
        Route { places: &self.places[first..][..len + 2], links: &self.links[first..][..len + 1] }
    }

    #[inline(always)]
    pub fn route(&self, vehicle: usize) -> Route<'_> {
        self.route_in(self.slot(vehicle))
    }

    #[inline(always)]
    pub fn len(&self, vehicle: usize) -> usize {
        self.sizes[self.slot(vehicle)][0].into()
    }

    #[inline(always)]
    pub fn last_wait(&self, vehicle: usize) -> usize {
        self.sizes[self.slot(vehicle)][1].into()
    }

    #[inline(always)]
    pub fn slack(&self, vehicle: usize) -> &[f32] {
        &self.slack[self.slot(vehicle) * self.stride..][..=self.len(vehicle)]
    }

    #[inline(always)]
    pub fn load(&self, vehicle: usize) -> u32 {
        self.loads[self.slot(vehicle)]
    }

    #[inline(always)]
    pub fn tally(&self, vehicle: usize) -> Tally {
        self.tallies[self.slot(vehicle)].into()
    }

    /// Tally and load in the kept plan.
    #[inline(always)]
    pub fn kept(&self, vehicle: usize) -> (Tally, u32) {
        let slot = self.kept_slot(vehicle);
        (self.tallies[slot].into(), self.loads[slot])
    }

    /// The load so far, and the sums for reversals, at the first `len` positions of a kept route.
    #[inline(always)]
    pub fn kept_sums(&self, vehicle: usize, len: usize) -> (&[u32], &[[f32; 2]]) {
        (&self.loaded[vehicle * self.stride..][..len], &self.mirrors[vehicle * self.stride..][..len])
    }

    /// A customer's vehicle, or [`NOWHERE`], and position in the kept plan.
    #[inline(always)]
    pub fn find(&self, customer: usize) -> (usize, usize) {
        let [vehicle, position] = self.whereabouts[customer];
        (vehicle.into(), position.into())
    }

    pub fn forget(&mut self, customer: usize) {
        self.whereabouts[customer] = [NOWHERE as u16, 0];
    }

    #[inline(always)]
    pub fn is_touched(&self, vehicle: usize) -> bool {
        self.slot(vehicle) != self.kept_slot(vehicle)
    }

    /// Whether the touched routes have come back to what they were.
    pub fn is_unchanged(&self) -> bool {
        let same = |vehicle| self.route(vehicle).places == self.route_in(self.kept_slot(vehicle)).places;
        self.touched.iter().all(|&vehicle| same(vehicle.into()))
    }

    /// Moves a vehicle to its spare slot, and returns that.
    #[inline(always)]
    fn touch(&mut self, vehicle: usize) -> usize {
        if !self.is_touched(vehicle) {
            self.slots[vehicle][0] ^= 1;
            self.touched.push(vehicle);
        }
        self.slot(vehicle)
    }

    /// The same, with a copy of the route in it.
    #[inline(always)]
    fn touch_copy(&mut self, vehicle: usize) -> usize {
        let (from, to) = (self.slot(vehicle), self.touch(vehicle));
        if from != to {
            let (source, target, len) = (from * self.stride, to * self.stride, usize::from(self.sizes[from][0]));
            self.places.copy_within(source..source + len + 2, target);
            self.links.copy_within(source..source + len + 1, target);
            (self.tallies[to], self.loads[to], self.sizes[to]) =
                (self.tallies[from], self.loads[from], self.sizes[from]);
        }
        to
    }

    fn write(&mut self, slot: usize, stops: impl Iterator<Item = u16>) {
        let places = &mut self.places[slot * self.stride..][..self.stride];
        let len = places[1..].iter_mut().zip(stops).map(|(cell, stop)| *cell = stop).count();
        (places[0], places[len + 1]) = (0, 0);
        self.sizes[slot][0] = len as u16;
    }

    /// Replaces a route. `stops` must be no more than [`Self::longest`].
    pub fn replace(&mut self, view: &View, vehicle: usize, stops: impl Iterator<Item = u16>) {
        let slot = self.touch(vehicle);
        self.write(slot, stops);
        self.refresh(view, vehicle);
    }

    /// Replaces a route by stops of the kept plan, each given as vehicle and position.
    pub fn assemble(&mut self, view: &View, vehicle: usize, sources: impl Iterator<Item = (usize, usize)>) {
        let slot = self.touch(vehicle);
        let (first, mut len) = (slot * self.stride, 0);
        sources.for_each(|(source, position)| {
            len += 1;
            self.places[first + len] = self.places[self.kept_slot(source) * self.stride + position];
        });
        (self.places[first], self.places[first + len + 1]) = (0, 0);
        self.sizes[slot][0] = len as u16;
        self.refresh(view, vehicle);
    }

    /// Puts `customer` behind position `after`. Without rules, `price` must be what that costs.
    #[inline(always)]
    pub fn insert(&mut self, view: &View, vehicle: usize, after: usize, customer: usize, price: f32) {
        let slot = self.touch_copy(vehicle);
        let (first, len) = (slot * self.stride, usize::from(self.sizes[slot][0]));
        self.sizes[slot][0] += 1;
        let places = &mut self.places[first..][..len + 3];
        if view.traits.rules {
            places.copy_within(after + 1..len + 2, after + 2);
            places[after + 1] = customer as u16;
            return self.refresh(view, vehicle);
        }
        let links = &mut self.links[first..][..len + 2];
        let (there, on) = (view.leg(places[after].into(), customer), view.leg(customer, places[after + 1].into()));
        let (gap, rates) = (Link::from(links[after]), view.rates(view.vehicle_type(vehicle), customer));
        let stay = there + view.service(customer);
        let delay = [stay + on - gap.leg, 0.0, 0.0, 0.0];
        places[len + 2] = 0;
        for position in (after + 1..len + 1).rev() {
            links[position + 1] = add(links[position], delay);
            places[position + 1] = places[position];
        }
        links[after + 1] = [gap.leaves + stay, on, gap.per_minute, gap.per_opening];
        places[after + 1] = customer as u16;
        for link in &mut links[..after + 1] {
            *link = add(*link, [0.0, 0.0, rates.per_minute, rates.per_opening]);
        }
        links[after][1] = there;
        self.tallies[slot][0] += price;
        self.loads[slot] += view.loads[customer];
    }

    /// Takes out `count` stops from position `from`. With rules, the route needs a [`Self::refresh`] afterwards.
    #[inline(always)]
    pub fn remove(&mut self, view: &View, vehicle: usize, from: usize, count: usize) {
        let slot = self.touch_copy(vehicle);
        let (first, len) = (slot * self.stride, usize::from(self.sizes[slot][0]));
        self.sizes[slot][0] -= count as u16;
        let places = &mut self.places[first..][..len + 2];
        if view.traits.rules {
            return places.copy_within(from + count.., from);
        }
        let links = &mut self.links[first..][..len + 1];
        let (vehicle_type, mut saved) = (view.vehicle_type(vehicle), 0.0);
        for position in from..from + count {
            let (place, before) = (usize::from(places[position]), Link::from(links[position - 1]));
            saved += view.rates(vehicle_type, place).loss(before.leaves + before.leg, position as f32);
            saved += view.driving_weight * before.leg;
            self.loads[slot] -= view.loads[place];
        }
        let (before, last) = (Link::from(links[from - 1]), Link::from(links[from + count - 1]));
        let bridge = view.leg(places[from - 1].into(), places[from + count].into());
        let delay = before.leaves + bridge - last.leaves - last.leg;
        let ahead = (last.per_minute - view.driving_weight) * delay - last.per_opening * count as f32;
        self.tallies[slot][0] += ahead + view.driving_weight * (bridge - last.leg) - saved;
        let lighter = [0.0, 0.0, last.per_minute - before.per_minute, last.per_opening - before.per_opening];
        for link in &mut links[..from] {
            *link = add(*link, lighter);
        }
        links[from - 1][1] = bridge;
        for position in from + count..len + 1 {
            links[position - count] = add(links[position], [delay, 0.0, 0.0, 0.0]);
            places[position - count] = places[position];
        }
        places[len + 1 - count] = 0;
    }

    /// Evaluates a route in full, which also clears the rounding that insertions and removals leave.
    pub fn refresh(&mut self, view: &View, vehicle: usize) {
        if view.traits.rules { self.evaluate::<true>(view, vehicle) } else { self.evaluate::<false>(view, vehicle) }
    }

    fn evaluate<const RULES: bool>(&mut self, view: &View, vehicle: usize) {
        let slot = self.slot(vehicle);
        let (first, len) = (slot * self.stride, usize::from(self.sizes[slot][0]));
        let (stops, links) = (&self.places[first + 1..][..len], &mut self.links[first..][..len + 1]);
        let slack = &mut self.slack[first..][..len + 1];
        let (mut trip, mut load) = (Trip::depart(view, vehicle), 0);
        let truck = trip.truck;
        // On the way out, a link notes its next stop's own rates and waiting; the way back sums them up.
        for ((&stop, link), wait) in stops.iter().zip(&mut *links).zip(&mut *slack) {
            let (place, leaves) = (usize::from(stop), trip.leaves);
            let (leg, rates) = (view.leg(trip.place, place), view.rates(truck.vehicle_type, place));
            let waited = trip.visit::<RULES>(view, place);
            *link = [leaves, leg, rates.per_minute, rates.per_opening];
            if RULES {
                *wait = waited;
            }
            load += view.loads[place];
        }
        let home = view.leg(trip.place, 0);
        let (mut per_minute, mut per_opening, mut last_wait) = (view.driving_weight, 0.0, 0);
        let mut room = (truck.due_back - trip.leaves - drivable(home).0).max(0.0);
        (links[len], slack[len]) = ([trip.leaves, home, per_minute, 0.0], room);
        for position in (0..len).rev() {
            let own = Link::from(links[position]);
            per_minute += own.per_minute;
            per_opening += own.per_opening;
            if RULES {
                let waited = slack[position];
                let spare = truck.due(view, stops[position].into()) - (own.leaves + drivable(own.leg).0 + waited);
                if spare < room {
                    room = if spare > 0.0 { spare } else { 0.0 };
                }
                if waited > 0.0 {
                    (per_minute, room, last_wait) = (view.driving_weight, room + waited, last_wait.max(position + 1));
                }
                slack[position] = room;
            }
            links[position] = [own.leaves, own.leg, per_minute, per_opening];
        }
        (self.tallies[slot], self.loads[slot]) = (trip.finish::<RULES>(view).into(), load);
        self.sizes[slot][1] = last_wait as u16;
    }

    /// Fills in what only the kept plan needs.
    fn index(&mut self, view: &View, vehicle: usize) {
        let slot = self.slot(vehicle);
        let (first, len) = (slot * self.stride, usize::from(self.sizes[slot][0]));
        let (places, links) = (&self.places[first..][..len + 1], &self.links[first..][..len + 1]);
        let mirrors = &mut self.mirrors[vehicle * self.stride..][..len + 1];
        let loaded = &mut self.loaded[vehicle * self.stride..][..len + 1];
        let (vehicle_type, mut clock, mut moment) = (view.vehicle_type(vehicle), 0.0, 0.0);
        (mirrors[0], loaded[0]) = ([0.0; 2], 0);
        for position in 1..len + 1 {
            let (place, before) = (usize::from(places[position]), Link::from(links[position - 1]));
            let back = if view.traits.symmetric { before.leg } else { view.leg(place, places[position - 1].into()) };
            clock += view.service(place) + drivable(back).0;
            moment += view.rates(vehicle_type, place).loss(clock + before.leaves + before.leg, 2.0 * position as f32);
            mirrors[position] = [clock, moment];
            loaded[position] = loaded[position - 1] + view.loads[place];
            self.whereabouts[place] = [vehicle as u16, position as u16];
        }
    }

    /// Makes the touched routes part of the kept plan.
    pub fn keep(&mut self, view: &View) {
        while let Some(vehicle) = self.touched.pop() {
            self.slots[vehicle][1] = self.slots[vehicle][0];
            self.index(view, vehicle);
        }
    }

    /// Goes back to the kept plan.
    pub fn undo(&mut self) {
        while let Some(vehicle) = self.touched.pop() {
            self.slots[vehicle][0] = self.slots[vehicle][1];
        }
    }
}

#[inline(always)]
fn add(a: [f32; 4], b: [f32; 4]) -> [f32; 4] {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]]
}
