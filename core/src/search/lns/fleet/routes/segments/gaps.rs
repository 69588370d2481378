//! Finding the cheapest gap for one customer.
//!
//! Every gap is estimated as the rise in its route's bound. What the bound leaves out, such as a break, is in the route
//! before and after, and so mostly cancels. The best few are then scheduled, until no other is likely to win.

use heapless::Vec;

use super::trips::{Day, Trip};
use super::{Scales, Segments, check_bound};
use crate::evaluate::{Leg, Load, Segment, Shift, Tally};
use crate::memory::List;
use crate::problem::view::View;
use crate::problem::{DEPOT, MAX_LOAD};
use crate::search::lns::fleet::routes::{Placing, Terms};

/// The gaps that may be scheduled, and the most of them on one route, where they tend to fail for one reason.
const SHORTLIST: usize = 6;
const ON_ONE_ROUTE: usize = 3;
/// Once a gap is found, no other is scheduled after this many legs.
const MOST_LEGS: u32 = 200;

/// Where a customer could go.
#[derive(Clone, Copy)]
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
struct Shortlist(Vec<Candidate, SHORTLIST>);

impl Shortlist {
    /// The rank of the candidate that one more of this vehicle would push out.
    fn weakest(&self, vehicle: u16) -> Option<usize> {
        let mut own = self.0.iter().enumerate().filter(|(_, other)| other.opening.vehicle == vehicle);
        own.nth(ON_ONE_ROUTE - 1).map(|(rank, _)| rank).or(self.0.is_full().then_some(SHORTLIST - 1))
    }

    /// Adds a candidate that beats the [`Self::weakest`].
    #[inline(never)]
    fn add(&mut self, candidate: Candidate) {
        if let Some(rank) = self.weakest(candidate.opening.vehicle) {
            self.0.remove(rank);
        }
        let rank = self.0.iter().take_while(|other| other.estimate <= candidate.estimate).count();
        let _ = self.0.insert(rank, candidate);
    }
}

/// One route's gaps.
struct Scan<'a> {
    day: Day<'a>,
    terms: &'a Terms,
    placing: &'a Placing,
    scales: Scales,
    /// What a gap has to beat.
    bar: Price,
    found: &'a mut Shortlist,
}

impl Scan<'_> {
    fn raise_the_bar(&mut self) {
        self.bar =
            self.found.weakest(self.day.shift.vehicle as u16).map_or(self.bar, |rank| self.found.0[rank].estimate);
    }

    fn offer(&mut self, candidate: Candidate) {
        // Idle vehicles of one kind would fill the list with one gap.
        let is_twin = |other: &Candidate| other.estimate == candidate.estimate && other.bound == candidate.bound;
        if self.placing.is_careful || !self.day.is_idle() || !self.found.0.iter().any(is_twin) {
            self.found.add(candidate);
            self.raise_the_bar();
        }
    }

    #[inline(never)]
    fn trip(&mut self, trip: Trip) {
        let (day, customer) = (self.day, self.placing.customer);
        let (view, shift, old) = (day.view, day.shift, day.stretches.bound(day.shift.vehicle));
        let (load, limit) = (day.load(trip, trip.len()), shift.limit_of(trip.number));
        let [before, after] = [load, load.plus(Load::of(view, customer))].map(|load| self.scales.overload(load, limit));
        let waived = if self.placing.waives_fixed_cost && day.is_idle() { shift.fixed_cost } else { 0.0 };
        let extra = self.terms.surcharge(before, after, MAX_LOAD) - waived;
        let least = Price { barred: -old.barred, amount: extra };
        if !shift.admits(view, trip.number, customer) || extra == f32::INFINITY || least >= self.bar {
            return;
        }
        let (stop, mut earlier, mut later) = (Segment::stop(view, shift, trip.number, customer), None, None);
        let (mut has_other_trips, never_waits) = (false, day.stretches.never_waits(shift.vehicle));
        let is_last = day.is_last(trip);
        for stops in 0..=trip.len() {
            let (head, from) = day.head(trip, stops);
            let next = (stops < trip.len()).then(|| usize::from(day.places[trip.first + stops]));
            let onwards = |from| next.map_or_else(|| day.way_home(from, is_last), |next| day.leg(from, next));
            let (there, on, bar) = (day.leg(from, customer), onwards(customer), self.bar);
            if old.barred == 0.0 && bar.barred <= 0.0 && (trip.len() > 0 || trip.is_new) {
                if head.earliest_end() > stop.latest + shift.max_late + 0.01 {
                    break;
                }
                // Most gaps fall to their driving, their openings and the delay that no waiting absorbs.
                let (bridged, reload) =
                    if trip.is_new { (Leg::default(), shift.reload_minutes) } else { (onwards(from), 0.0) };
                let delay = there.minutes + stop.minutes + on.minutes - bridged.minutes + reload;
                let ahead = next.map_or(Segment::EMPTY, |next| day.stretches.tail(next));
                let mut least =
                    there.cost + on.cost - bridged.cost + stop.cost + stop.per_opening * head.stops + ahead.per_opening;
                if never_waits {
                    least += (shift.cost_per_minute + ahead.per_minute) * delay
                        + stop.per_minute * (head.minutes + there.minutes);
                }
                // So do those that make this stop or the next ones late. A detour that saves time may mend lateness.
                let arrives = head.earliest_end() + there.minutes;
                let starts = if arrives > stop.earliest { arrives } else { stop.earliest };
                let (own, theirs) = (starts - stop.latest, starts + stop.minutes + on.minutes - ahead.latest);
                let late = (if own > theirs { own } else { theirs }) - old.late - 0.01;
                least += if late > 0.0 { self.terms.prices.late.value * late } else { 0.0 };
                if (least + extra >= bar.amount || late > shift.max_late) && (delay >= 0.0 || old.late == 0.0) {
                    continue;
                }
            }
            if !core::mem::replace(&mut has_other_trips, true) {
                day.add_before(&mut earlier, trip);
                day.add_after(&mut later, trip);
            }
            let bound = bound_with(&day, (&earlier, &later), head.join(there, &stop), on, next);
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
            if estimate < bar {
                self.offer(Candidate { opening, estimate, extra, bound });
            }
        }
    }
}

/// The bound on a day with earlier and later trips around one that goes from `head` along `on` to the customer `next`, or home.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
fn bound_with(
    day: &Day,
    (earlier, later): (&Option<Segment>, &Option<Segment>),
    head: Segment,
    on: Leg,
    next: Option<usize>,
) -> Tally {
    let (mut trips, tail) = (*earlier, next.map_or(Segment::EMPTY, |next| day.stretches.tail(next)));
    day.add(&mut trips, Some(&head.join(on, &tail).delivered()));
    day.add(&mut trips, later.as_ref());
    day.bound(&trips)
}

impl Segments<'_> {
    pub(super) fn find_gap(&mut self, view: &View, terms: &Terms, vehicles: &[u16], placing: &Placing) -> Option<Gap> {
        let limit = if placing.may_bar {
            Price { barred: f32::MAX, amount: 0.0 }
        } else {
            Price { barred: 0.0, amount: placing.worth }
        };
        let mut shortlist = Shortlist(Vec::new());
        // An estimate may be too high, and a route that a removal has barred may be mended in ways that it cannot see.
        let estimate_limit = if placing.is_careful { Price { barred: f32::MAX, amount: 0.0 } } else { limit };
        self.estimate_gaps(view, terms, vehicles, placing, estimate_limit, &mut shortlist);

        let (mut best, mut least, work_before) = (None, limit, self.work);
        for turn in 0..shortlist.0.len() {
            let rank = (turn + usize::from(placing.blinks)) % shortlist.0.len();
            if rank < turn && best.is_some() {
                break;
            }
            let Candidate { opening, estimate, extra, bound } = shortlist.0[rank];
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
        placing: &Placing,
        limit: Price,
        shortlist: &mut Shortlist,
    ) {
        for vehicle in vehicles.iter().map(|&vehicle| usize::from(vehicle)) {
            let (room, places) = (self.slots.longest() - self.slots.len(vehicle), self.slots.places(vehicle));
            if room == 0 || !view.may_serve(vehicle, placing.customer) {
                continue;
            }
            let shift = Shift::new(view, vehicle);
            self.work += self.stretches.freshen(view, &shift, places) + places.len() as u32 / 2;
            let day = Day { view, shift: &shift, places, stretches: &self.stretches };
            let mut scan = Scan { day, terms, placing, scales: self.scales(), bar: limit, found: shortlist };
            scan.raise_the_bar();
            for trip in day.trips() {
                scan.trip(trip);
            }
            for index in 0..if room > 1 { day.new_trips() } else { 0 } {
                scan.trip(day.new_trip(index));
            }
        }
    }
}
