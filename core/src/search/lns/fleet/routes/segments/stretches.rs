//! For each customer on a route, the segments of its trip up to it and from it on.

use super::trips::{Day, trips};
use crate::evaluate::{Leg, Load, Segment, Shift, Tally};
use crate::memory::{Footprint, Memory};
use crate::problem::view::View;

/// Kept by customer and not by position, they take the same room however many vehicles there are.
pub(super) struct Stretches<'a> {
    /// From the trip's departure through the customer.
    heads: &'a mut [[f32; Segment::FLOATS]],
    head_loads: &'a mut [[u32; 2]],
    /// From the customer to the trip's end. Their loads follow from the heads'.
    tails: &'a mut [[f32; Segment::FLOATS]],
    /// By vehicle: the bound on its route as it stands, and whether its stretches are up to date.
    bounds: &'a mut [[f32; 4]],
    is_fresh: &'a mut [u16],
    /// By vehicle: whether some time of leaving avoids all waiting.
    never_waits: &'a mut [u16],
}

impl<'a> Stretches<'a> {
    pub const fn footprint(customers: usize, vehicles: usize) -> Footprint {
        Footprint { floats: 2 * Segment::FLOATS * customers + 4 * vehicles, words: 2 * customers, shorts: 2 * vehicles }
    }

    pub fn cut(view: &View, memory: &mut Memory<'a>) -> Self {
        Self {
            heads: memory.float_rows(view.customers),
            head_loads: memory.word_rows(view.customers),
            tails: memory.float_rows(view.customers),
            bounds: memory.float_rows(view.vehicles()),
            never_waits: memory.shorts(view.vehicles()),
            is_fresh: memory.shorts(view.vehicles()),
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn head(&self, customer: usize) -> Segment {
        Segment::from_row(self.heads[customer - 1], self.head_load(customer))
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn head_load(&self, customer: usize) -> Load {
        self.head_loads[customer - 1].into()
    }

    /// Without its load.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn tail(&self, customer: usize) -> Segment {
        Segment::from_row(self.tails[customer - 1], Load::default())
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn bound(&self, vehicle: usize) -> Tally {
        self.bounds[vehicle].into()
    }

    pub fn never_waits(&self, vehicle: usize) -> bool {
        self.never_waits[vehicle] != 0
    }

    pub fn mark_stale(&mut self, vehicle: usize) {
        self.is_fresh[vehicle] = 0;
    }

    /// Brings a vehicle's up to date, and returns the joins that it took.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn freshen(&mut self, view: &View, shift: &Shift, places: &[u16]) -> u32 {
        if core::mem::replace(&mut self.is_fresh[shift.vehicle], 1) == 1 {
            return 0;
        }
        self.work_out(view, shift, places);
        self.sum_up(view, shift, places);
        places.len() as u32
    }

    #[inline(never)]
    fn sum_up(&mut self, view: &View, shift: &Shift, places: &[u16]) {
        let (day, mut trips) = (Day { view, shift, places, stretches: self }, None);
        day.add_trips(&mut trips, 0..usize::MAX, false, true);
        self.bounds[shift.vehicle] = day.bound(&trips).into();
        self.never_waits[shift.vehicle] = trips.is_some_and(|trips| trips.earliest < trips.latest).into();
    }

    #[inline(never)]
    fn work_out(&mut self, view: &View, shift: &Shift, places: &[u16]) {
        for trip in trips(view, places) {
            let customers = places[trip.first..trip.end].iter().map(|&stop| usize::from(stop));
            let (mut head, mut place) = (Segment::departure(shift, trip.number), shift.start_of(trip.number));
            for customer in customers.clone() {
                head = head.join(shift.leg(view, place, customer), &Segment::stop(view, shift, trip.number, customer));
                (self.heads[customer - 1], self.head_loads[customer - 1], place) =
                    (head.row(), head.load.into(), customer);
            }
            let is_open = !shift.returns && trip.end == places.len() - 1;
            let (mut tail, mut next) = (Segment::EMPTY, (!is_open).then_some(shift.depot));
            for customer in customers.rev() {
                let leg = next.map_or(Leg::default(), |next| shift.leg(view, customer, next));
                tail = Segment::stop(view, shift, trip.number, customer).join(leg, &tail);
                (self.tails[customer - 1], next) = (tail.row(), Some(customer));
            }
        }
    }
}
