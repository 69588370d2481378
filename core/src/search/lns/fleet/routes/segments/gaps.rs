//! Finding the cheapest gap for one customer.
//!
//! Every gap is estimated as the rise in its route's bound. What the bound leaves out, such as a break, is in the route
//! before and after, and so mostly cancels. The best few are then scheduled, until no other is likely to win.

use heapless::Vec;

use super::trips::{Day, Trip};
use super::{Scales, Segments, check_bound};
use crate::evaluate::{Load, Segment, Shift, Tally};
use crate::memory::List;
use crate::problem::view::View;
use crate::problem::{DEPOT, MAX_LOAD};
use crate::search::lns::fleet::routes::{Placing, Terms};

/// The gaps that may be scheduled, and the most of them on one route, where they tend to fail for one reason.
const SHORTLIST: usize = 8;
const ON_ONE_ROUTE: usize = 3;
/// Once a gap is found, no other is scheduled after this many legs.
const MOST_LEGS: u32 = 250;

/// Where a customer could go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Opening {
    pub vehicle: u16,
    /// The stops and reloads before it.
    after: u16,
    is_own_trip: bool,
}

impl Opening {
    pub fn write(self, trial: &mut List, stops: &[u16], customer: usize) {
        let ((head, tail), customer) = (stops.split_at(self.after.into()), customer as u16);
        trial.clear();
        trial.extend(head);
        match (self.is_own_trip, tail.is_empty()) {
            (false, _) => trial.extend(&[customer]),
            (true, true) => trial.extend(&[DEPOT, customer]),
            (true, false) => trial.extend(&[customer, DEPOT]),
        }
        trial.extend(tail);
    }
}

#[derive(Clone, Copy)]
pub(in crate::search) struct Gap {
    pub(super) opening: Opening,
    /// Of the whole route with the customer in it.
    pub(super) tally: Tally,
}

/// Breaking a hard rule ranks below any amount.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Price {
    barred: f32,
    amount: f32,
}

impl Price {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn of(terms: &Terms, change: Tally, extra: f32) -> Self {
        Self { barred: change.barred, amount: terms.prices.of(Tally { barred: 0.0, ..change }) + extra }
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    opening: Opening,
    estimate: Price,
    /// For overload, less any fixed cost that is waived.
    extra: f32,
    /// The bound on the whole route with the customer in it.
    bound: Tally,
}

/// The cheapest few, in order.
struct Shortlist<const N: usize>(Vec<Candidate, N>);

impl<const N: usize> Shortlist<N> {
    /// What a candidate has to beat, if it has to beat `limit` in any case.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn bar(&self, limit: Price) -> Price {
        self.0.get(N - 1).map_or(limit, |last| last.estimate)
    }

    fn add(&mut self, candidate: Candidate) {
        let rank = self.0.iter().take_while(|other| other.estimate <= candidate.estimate).count();
        if rank < N {
            self.0.truncate(N - 1);
            let _ = self.0.insert(rank, candidate);
        }
    }
}

/// One route's gaps.
struct Scan<'a> {
    day: Day<'a>,
    terms: &'a Terms,
    placing: &'a Placing,
    scales: Scales,
    skip: Option<Opening>,
    limit: Price,
    found: Shortlist<ON_ONE_ROUTE>,
}

impl Scan<'_> {
    #[inline(never)]
    fn trip(&mut self, trip: Trip) {
        let (day, customer) = (self.day, self.placing.customer);
        let (view, shift, old) = (day.view, day.shift, day.stretches.bound(day.shift.vehicle));
        let (load, limit) = (day.load(trip, trip.len()), shift.limit_of(trip.number));
        let [before, after] = [load, load.plus(Load::of(view, customer))].map(|load| self.scales.overload(load, limit));
        let waived = if self.placing.waives_fixed_cost && day.is_idle() { shift.fixed_cost } else { 0.0 };
        let extra = self.terms.surcharge(before, after, MAX_LOAD) - waived;
        let least = Price { barred: -old.barred, amount: extra };
        if !shift.admits(view, trip.number, customer) || extra == f32::INFINITY || least >= self.found.bar(self.limit) {
            return;
        }
        let (stop, earlier, later) =
            (Segment::stop(view, shift, trip.number, customer), day.before(trip), day.after(trip));
        let (is_last, is_sound) = (day.is_last(trip), old.barred + old.late == 0.0);
        for stops in 0..=trip.len() {
            let (head, from) = day.head(trip, stops);
            let next = (stops < trip.len()).then(|| usize::from(day.places[trip.first + stops]));
            let onwards = |from| next.map_or_else(|| day.way_home(from, is_last), |next| day.leg(from, next));
            let (there, on, bar) = (day.leg(from, customer), onwards(customer), self.found.bar(self.limit));
            if is_sound && bar.barred <= 0.0 && trip.len() > 0 {
                if head.earliest_end() > stop.latest + shift.max_late + 0.01 {
                    break;
                }
                // Most gaps fall to their driving alone.
                if there.cost + on.cost - onwards(from).cost + extra >= bar.amount {
                    continue;
                }
            }
            let tail = next.map_or(Segment::EMPTY, |next| day.stretches.tail(next));
            let whole = head.join(there, &stop).join(on, &tail).delivered();
            let bound = day.bound(day.then(day.then(earlier, Some(whole)), later));
            let mut change = bound - old;
            if change.late > shift.max_late + 0.01 {
                change.barred += 1.0;
            }
            let opening = Opening {
                vehicle: shift.vehicle as u16,
                after: (trip.first + stops - 1) as u16,
                is_own_trip: trip.is_new,
            };
            let estimate = Price::of(self.terms, change, extra);
            if estimate < bar && self.skip != Some(opening) {
                self.found.add(Candidate { opening, estimate, extra, bound });
            }
        }
    }
}

impl Segments<'_> {
    pub(super) fn find_gap(
        &mut self,
        view: &View,
        terms: &Terms,
        vehicles: &[u16],
        placing: &Placing,
        skip: Option<Gap>,
    ) -> Option<Gap> {
        let limit = if placing.may_bar {
            Price { barred: f32::MAX, amount: 0.0 }
        } else {
            Price { barred: 0.0, amount: placing.worth }
        };
        let mut shortlist = Shortlist(Vec::new());
        // An estimate may be too high, and a route that a removal has barred may be mended in ways that it cannot see.
        let estimate_limit = if placing.is_careful { Price { barred: f32::MAX, amount: 0.0 } } else { limit };
        self.estimate_gaps(
            view,
            terms,
            vehicles,
            (placing, skip.map(|gap| gap.opening)),
            estimate_limit,
            &mut shortlist,
        );

        let (mut best, mut least, work_before) = (None, limit, self.work);
        for Candidate { opening, estimate, extra, bound } in shortlist.0.iter().copied() {
            let (vehicle, is_costly) = (usize::from(opening.vehicle), self.work - work_before > MOST_LEGS);
            let old = self.slots.tally(vehicle);
            let proven = Price::of(terms, bound - old, extra);
            if (if placing.is_careful { proven } else { estimate }) >= least {
                continue;
            }
            if is_costly && (best.is_some() || self.work - work_before > 2 * MOST_LEGS) {
                break;
            }
            opening.write(&mut self.trial, self.slots.stops(vehicle), placing.customer);
            let tally = Self::schedule(view, &Shift::new(view, vehicle), &self.trial, &mut self.work).tally;
            check_bound(terms, bound, tally);
            let price = Price::of(terms, tally - old, extra);
            if price < least {
                (best, least) = (Some(Gap { opening, tally }), price);
            }
        }
        best.filter(|_| least.amount < placing.worth)
    }

    #[inline(never)]
    fn estimate_gaps(
        &mut self,
        view: &View,
        terms: &Terms,
        vehicles: &[u16],
        (placing, skip): (&Placing, Option<Opening>),
        limit: Price,
        shortlist: &mut Shortlist<SHORTLIST>,
    ) {
        for vehicle in vehicles.iter().map(|&vehicle| usize::from(vehicle)) {
            let (room, places) = (self.slots.longest() - self.slots.len(vehicle), self.slots.places(vehicle));
            if room == 0 || !view.may_serve(vehicle, placing.customer) {
                continue;
            }
            let shift = Shift::new(view, vehicle);
            self.work += self.stretches.freshen(view, &shift, places) + places.len() as u32 / 2;
            let (day, limit) = (Day { view, shift: &shift, places, stretches: &self.stretches }, shortlist.bar(limit));
            let mut scan =
                Scan { day, terms, placing, scales: self.scales(), skip, limit, found: Shortlist(Vec::new()) };
            day.trips().for_each(|trip| scan.trip(trip));
            if room > 1 && shift.max_trips > 1 {
                day.new_trips().for_each(|trip| scan.trip(trip));
            }
            for &candidate in &scan.found.0 {
                // Idle vehicles of one kind would fill the list with one gap.
                let is_twin =
                    |other: &Candidate| other.estimate == candidate.estimate && other.bound == candidate.bound;
                if placing.is_careful || !day.is_idle() || !shortlist.0.iter().any(is_twin) {
                    shortlist.add(candidate);
                }
            }
        }
    }
}
