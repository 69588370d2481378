//! A vehicle's route as trips, and the bound on its day when some of them change.

use core::ops::Range;

use super::Stretches;
use crate::evaluate::{Leg, Load, Segment, Shift, Tally};
use crate::problem::DEPOT;
use crate::problem::view::View;
use crate::rule::Rule;

/// Positions `first..end` of a route.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Trip {
    pub number: usize,
    pub first: usize,
    pub end: usize,
    /// It is not there yet, and would come before the trip that now has its number.
    pub is_new: bool,
}

impl Trip {
    pub fn len(&self) -> usize {
        self.end - self.first
    }

    /// The number of the first trip that follows it.
    pub fn following(&self) -> usize {
        self.number + usize::from(!self.is_new)
    }

    /// For two trips of one route.
    pub fn is_before(&self, other: &Self) -> bool {
        self.following() <= other.number
    }
}

/// One vehicle's route, with all that a bound reads. Its stretches must be up to date.
#[derive(Clone, Copy)]
pub(super) struct Day<'a> {
    pub view: &'a View<'a>,
    pub shift: &'a Shift<'a>,
    /// By position, so with [`DEPOT`] at both ends.
    pub places: &'a [u16],
    pub stretches: &'a Stretches<'a>,
}

/// The trips of a route. One with no stop has one empty trip.
pub(super) fn trips<'a>(view: &View, places: &'a [u16]) -> impl Iterator<Item = Trip> + use<'a> {
    let (has_reloads, last) = (view.uses(Rule::Trips) || view.outset.is_some(), places.len() - 1);
    let from = move |number, first: usize| {
        let reload = has_reloads.then(|| places[first..last].iter().position(|&stop| stop == DEPOT)).flatten();
        Trip { number, first, end: reload.map_or(last, |at| first + at), is_new: false }
    };
    core::iter::successors(Some(from(0, 1)), move |trip| (trip.end < last).then(|| from(trip.number + 1, trip.end + 1)))
}

impl Day<'_> {
    pub fn trips(&self) -> impl Iterator<Item = Trip> {
        trips(self.view, self.places)
    }

    pub fn is_idle(&self) -> bool {
        self.places.len() == 2 && !self.shift.has_left(0)
    }

    /// How many trips could be added: one before each that has not left, and one after the last.
    pub fn new_trips(&self) -> usize {
        let count = if self.shift.max_trips > 1 { self.trips().count() } else { 1 };
        if count < self.shift.max_trips && !self.is_idle() { count + usize::from(!self.shift.has_left(0)) } else { 0 }
    }

    /// One of those.
    pub fn new_trip(&self, index: usize) -> Trip {
        let number = index + usize::from(self.shift.has_left(0));
        let first = self.trips().nth(number).map_or(self.places.len() - 1, |trip| trip.first);
        Trip { number, first, end: first, is_new: true }
    }

    /// Whether no trip follows it.
    pub fn is_last(&self, trip: Trip) -> bool {
        trip.end == self.places.len() - 1
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn leg(&self, from: usize, to: usize) -> Leg {
        self.shift.leg(self.view, from, to)
    }

    /// The way home from `place`, which an open route does not drive at the end of its day.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn way_home(&self, place: usize, is_last: bool) -> Leg {
        if is_last && !self.shift.returns { Leg::default() } else { self.leg(place, self.shift.depot) }
    }

    /// A trip from its departure through its first `stops` stops, and the place where that ends.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn head(&self, trip: Trip, stops: usize) -> (Segment, usize) {
        if stops == 0 {
            return (Segment::departure(self.shift, trip.number), self.shift.start_of(trip.number));
        }
        let place = self.places[trip.first + stops - 1].into();
        (self.stretches.head(place), place)
    }

    /// The same, where it no longer has to leave when the first trip does.
    #[inline(never)]
    pub fn head_after_a_new_trip(&self, trip: Trip, stops: usize) -> (Segment, usize) {
        if trip.number > 0 {
            return self.head(trip, stops);
        }
        let (mut head, mut place) = (Segment::EMPTY, self.shift.depot);
        for &customer in &self.places[trip.first..][..stops] {
            self.extend(&mut head, 1, &mut place, customer.into());
        }
        (head, place)
    }

    /// What a trip's first `stops` stops take.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn load(&self, trip: Trip, stops: usize) -> Load {
        if stops == 0 { Load::default() } else { self.stretches.head_load(self.places[trip.first + stops - 1].into()) }
    }

    /// Adds the trips with these numbers to `so_far`. `follows_a_new_trip` where they come after one that is not there
    /// yet, and `ends_the_day` where nothing comes after them.
    pub fn add_trips(
        &self,
        so_far: &mut Option<Segment>,
        numbers: Range<usize>,
        follows_a_new_trip: bool,
        ends_the_day: bool,
    ) {
        for trip in self.trips().take(if self.is_idle() { 0 } else { numbers.end }).skip(numbers.start) {
            let (mut whole, place) = if follows_a_new_trip {
                self.head_after_a_new_trip(trip, trip.len())
            } else {
                self.head(trip, trip.len())
            };
            self.close(&mut whole, place, ends_the_day && (trip.following() == numbers.end || self.is_last(trip)));
            self.add(so_far, Some(&whole));
        }
    }

    /// Adds the trips before one, as long as that has a stop.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn add_before(&self, so_far: &mut Option<Segment>, trip: Trip) {
        if trip.number > 0 {
            self.add_trips(so_far, 0..trip.number, false, false);
        }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn add_after(&self, so_far: &mut Option<Segment>, trip: Trip) {
        if !self.is_last(trip) {
            self.add_trips(so_far, trip.following()..usize::MAX, trip.is_new, true);
        }
    }

    /// Adds a customer to a trip that has come to `place`.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn extend(&self, trip: &mut Segment, number: usize, place: &mut usize, customer: usize) {
        let leg = self.leg(core::mem::replace(place, customer), customer);
        *trip = trip.join(leg, &Segment::stop(self.view, self.shift, number, customer));
    }

    /// Ends a trip that has come to `place`.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn close(&self, trip: &mut Segment, place: usize, is_last: bool) {
        *trip = trip.join(self.way_home(place, is_last), &Segment::EMPTY).delivered();
    }

    /// Adds whole trips to those before them.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn add(&self, so_far: &mut Option<Segment>, next: Option<&Segment>) {
        match (&mut *so_far, next) {
            (Some(so_far), Some(next)) => *so_far = so_far.reload_and(self.shift, next),
            (None, next) => *so_far = next.copied(),
            (Some(_), None) => {}
        }
    }

    /// The least that a day of these trips comes to.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn bound(&self, trips: &Option<Segment>) -> Tally {
        trips.as_ref().map_or(Tally::default(), |trips| trips.day_bound(self.shift))
    }
}
