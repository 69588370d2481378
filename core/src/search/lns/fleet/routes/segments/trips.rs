//! A vehicle's route as trips, and the bound on its day when some of them change.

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

    /// The trips that could be added: one before each that has not left, and one after the last.
    pub fn new_trips(&self) -> impl Iterator<Item = Trip> {
        let (count, last) = (if self.shift.max_trips > 1 { self.trips().count() } else { 1 }, self.places.len() - 1);
        let starts = self.trips().map(|trip| trip.first).chain([last]).enumerate();
        let starts = starts.take(if count < self.shift.max_trips && !self.is_idle() { count + 1 } else { 0 });
        starts.filter(|&(number, _)| !self.shift.has_left(number)).map(|(number, first)| Trip {
            number,
            first,
            end: first,
            is_new: true,
        })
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
        let customers = self.places[trip.first..][..stops].iter().map(|&stop| usize::from(stop));
        customers.fold((Segment::EMPTY, self.shift.depot), |(head, place), customer| {
            (head.join(self.leg(place, customer), &Segment::stop(self.view, self.shift, 1, customer)), customer)
        })
    }

    /// What a trip's first `stops` stops take.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn load(&self, trip: Trip, stops: usize) -> Load {
        if stops == 0 { Load::default() } else { self.stretches.head_load(self.places[trip.first + stops - 1].into()) }
    }

    /// The trips with these numbers, joined. `follows_a_new_trip` where they come after one that is not there yet, and
    /// `ends_the_day` where nothing comes after them.
    pub fn joined(
        &self,
        numbers: core::ops::Range<usize>,
        follows_a_new_trip: bool,
        ends_the_day: bool,
    ) -> Option<Segment> {
        let mut joined = None;
        let mut trips = self.trips().take(if self.is_idle() { 0 } else { numbers.end }).skip(numbers.start).peekable();
        while let Some(trip) = trips.next() {
            let (whole, place) = if follows_a_new_trip {
                self.head_after_a_new_trip(trip, trip.len())
            } else {
                self.head(trip, trip.len())
            };
            let home = self.way_home(place, ends_the_day && trips.peek().is_none());
            joined = self.then(joined, Some(whole.join(home, &Segment::EMPTY).delivered()));
        }
        joined
    }

    /// The trips before one, as long as that has a stop.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn before(&self, trip: Trip) -> Option<Segment> {
        if trip.number == 0 { None } else { self.joined(0..trip.number, false, false) }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn after(&self, trip: Trip) -> Option<Segment> {
        if self.is_last(trip) { None } else { self.joined(trip.following()..usize::MAX, trip.is_new, true) }
    }

    /// Some trips, and then some more.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn then(&self, first: Option<Segment>, second: Option<Segment>) -> Option<Segment> {
        match (&first, &second) {
            (Some(first), Some(second)) => Some(first.reload_and(self.shift, second)),
            _ => first.or(second),
        }
    }

    /// The least that a day of these trips comes to.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn bound(&self, trips: Option<Segment>) -> Tally {
        trips.map_or(Tally::default(), |trips| trips.day_bound(self.shift))
    }
}
