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
/// The shorter the list, the more gaps fall to their first bound.
const USUAL_SHORTLIST: usize = 2;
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
struct Shortlist {
    candidates: Vec<Candidate, SHORTLIST>,
    most: usize,
}

impl Shortlist {
    /// The rank of the candidate that one more of this vehicle would push out.
    fn weakest(&self, vehicle: u16) -> Option<usize> {
        let mut own = self.candidates.iter().enumerate().filter(|(_, other)| other.opening.vehicle == vehicle);
        own.nth(ON_ONE_ROUTE - 1).map(|(rank, _)| rank).or((self.candidates.len() == self.most).then(|| self.most - 1))
    }

    /// Adds a candidate that beats the [`Self::weakest`].
    #[inline(never)]
    fn add(&mut self, candidate: Candidate) {
        if let Some(rank) = self.weakest(candidate.opening.vehicle) {
            self.candidates.remove(rank);
        }
        let rank = self.candidates.iter().take_while(|other| other.estimate <= candidate.estimate).count();
        let _ = self.candidates.insert(rank, candidate);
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
        self.bar = self
            .found
            .weakest(self.day.shift.vehicle as u16)
            .map_or(self.bar, |rank| self.found.candidates[rank].estimate);
    }

    fn offer(&mut self, candidate: Candidate) {
        // Idle vehicles of one kind would fill the list with one gap.
        let is_twin = |other: &Candidate| other.estimate == candidate.estimate && other.bound == candidate.bound;
        if self.placing.is_careful || !self.day.is_idle() || !self.found.candidates.iter().any(is_twin) {
            self.found.add(candidate);
            self.raise_the_bar();
        }
    }

    /// Minutes of lateness with which a gap is barred, or on a route that is in time cannot beat the bar.
    #[inline(always)]
    fn too_late(&self, late_already: f32, extra: f32) -> f32 {
        let too_dear =
            if late_already == 0.0 { (self.bar.amount - extra) / self.terms.prices.late.value } else { f32::INFINITY };
        too_dear.min(self.day.shift.max_late + late_already) + 0.01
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
        let is_symmetric = view.traits.symmetric && shift.cost_per_step == 0.0;
        for stops in 0..=trip.len() {
            let next = (stops < trip.len()).then(|| usize::from(day.places[trip.first + stops]));
            let (ahead, bar) = (next.map_or(Segment::EMPTY, |next| day.stretches.tail(next)), self.bar);
            let is_usual = old.barred == 0.0 && bar.barred <= 0.0 && (trip.len() > 0 || trip.is_new);
            // The clock alone rules out the first gaps and the last, before any leg is fetched from memory.
            let too_late = self.too_late(old.late, extra);
            if is_usual && old.late == 0.0 && stop.earliest + stop.minutes - ahead.latest > too_late {
                continue;
            }
            let (head, from) = day.head(trip, stops);
            if is_usual && head.earliest_end() - stop.latest > too_late {
                break;
            }
            let to = next.or((shift.returns || !is_last).then_some(shift.depot));
            // The customer's own row of the matrix is in the cache, and its column is not.
            let there = if is_symmetric && stops > 0 { day.leg(customer, from) } else { day.leg(from, customer) };
            let on = if let Some(to) = to { day.leg(customer, to) } else { Leg::default() };
            if is_usual {
                // Most gaps fall to their driving, their openings and the delay that no waiting absorbs.
                let bridged =
                    if let Some(to) = to.filter(|_| !trip.is_new) { day.leg(from, to) } else { Leg::default() };
                let reload = if trip.is_new { shift.reload_minutes } else { 0.0 };
                let delay = there.minutes + stop.minutes + on.minutes - bridged.minutes + reload;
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
        let most = if placing.is_thorough() { SHORTLIST } else { USUAL_SHORTLIST + usize::from(placing.blinks) };
        let mut shortlist = Shortlist { candidates: Vec::new(), most };
        // An estimate may be too high, and a route that a removal has barred may be mended in ways that it cannot see.
        let estimate_limit = if placing.is_careful { Price { barred: f32::MAX, amount: 0.0 } } else { limit };
        self.estimate_gaps(view, terms, vehicles, placing, estimate_limit, &mut shortlist);

        let (mut best, mut least, work_before) = (None, limit, self.work);
        for turn in 0..shortlist.candidates.len() {
            let rank = (turn + usize::from(placing.blinks)) % shortlist.candidates.len();
            if rank < turn && best.is_some() {
                break;
            }
            let Candidate { opening, estimate, extra, bound } = shortlist.candidates[rank];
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
