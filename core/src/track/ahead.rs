//! What is left of the truck's journey, and the choices that its schedule made: when trips leave, and where breaks lie.
//!
//! Choosing takes too long to do between two fixes, so it is done once for each route.

use heapless::Vec;

use super::{CUSTOMERS, Road, Tracker};
use crate::evaluate::Activity;
use crate::plan::tell_schedule;
use crate::problem::stop_set::{bit, bits};
use crate::problem::view::View;
use crate::problem::{DEPOT, MAX_BREAKS};
use crate::route::{AnyDay, Shift, Stops};

/// No driver moves a break to another leg for being late by less.
const BREAK_SLACK_MINUTES: f32 = 5.0;

/// A leg, by the customer at one end of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Way {
    To(u8),
    HomeFrom(u8),
}

impl Way {
    /// `next` is a customer, or else the truck goes to the depot.
    pub fn between(place: usize, next: Option<u16>) -> Self {
        next.filter(|&next| next != DEPOT).map_or(Self::HomeFrom(place as u8), |next| Self::To(next as u8))
    }
}

#[derive(Clone, Copy)]
pub(super) struct PlannedBreak {
    /// `None` where the planned day does not owe it.
    pub way: Option<Way>,
    /// A truck that is behind its schedule rests on an earlier leg, so as to begin by then.
    pub by: f32,
}

pub(crate) struct Ahead {
    /// In the order advised, with [`DEPOT`] for a reload.
    pub stops: Vec<u8, { 2 * CUSTOMERS }>,
    /// A bit for each customer of this trip, and of the next. They include those that the advice leaves out.
    pub(super) aboard: u64,
    pub(super) next_trip: u64,
    /// Where the driver has said how many breaks are behind.
    pub reported_breaks: Option<u8>,
    /// The whole day's route, which the rest is about.
    scheduled: Vec<u8, { 2 * CUSTOMERS }>,
    pub(super) breaks: Vec<PlannedBreak, MAX_BREAKS>,
    /// When each customer's trip leaves.
    departures: [f32; CUSTOMERS + 1],
}

impl Ahead {
    #[inline(always)]
    pub const fn new() -> Self {
        Self {
            stops: Vec::new(),
            aboard: 0,
            next_trip: 0,
            reported_breaks: None,
            scheduled: Vec::new(),
            breaks: Vec::new(),
            departures: [0.0; CUSTOMERS + 1],
        }
    }

    /// `remaining` has every stop to come, with its reloads. The advised `stops` are to be added.
    pub fn begin(&mut self, remaining: &[u16]) {
        let mut trips = remaining.split(|&stop| stop == DEPOT);
        let mut trip = || bits(trips.next().unwrap_or_default().iter().copied());
        (self.aboard, self.next_trip) = (trip(), trip());
        self.stops.clear();
    }

    pub(super) fn forget_schedule(&mut self) {
        self.scheduled.clear();
    }

    /// Takes the choices of the schedule of a whole day's `route`, unless it has them.
    #[inline(never)]
    pub fn follow_schedule(&mut self, view: &View, vehicle: usize, route: &[u16]) {
        let stops = route.iter().map(|&stop| stop as u8).take(self.scheduled.capacity());
        if stops.clone().eq(self.scheduled.iter().copied()) {
            return;
        }
        self.scheduled = stops.collect();
        self.breaks = view.breaks(vehicle).map(|rest| PlannedBreak { way: None, by: rest.latest }).collect();
        let (mut departure, mut last, mut resting) = (0.0, 0, 0..0);
        tell_schedule(view, vehicle, Stops::Listed(route), &mut |activity| {
            let way = match activity {
                Activity::Departure(trip) => {
                    // A day that begins after a break's `latest` does not owe it.
                    let passed = self.breaks.iter_mut().filter(|rest| last == 0 && rest.by <= trip.at);
                    passed.for_each(|rest| rest.by = f32::NEG_INFINITY);
                    return departure = trip.at;
                }
                Activity::Break(taken) => {
                    let number = usize::from(taken.number);
                    self.breaks[number].by = view.break_of(vehicle, number).latest.max(taken.starts);
                    return resting = if resting.is_empty() { number } else { resting.start }..number + 1;
                }
                Activity::Visit(visit) => {
                    (last, self.departures[usize::from(visit.customer)]) = (visit.customer as u8, departure);
                    Way::To(last)
                }
                Activity::Return(_) => Way::HomeFrom(last),
                Activity::Rest(_) => return,
            };
            for rest in &mut self.breaks[core::mem::take(&mut resting)] {
                *rest = PlannedBreak { way: Some(way), by: rest.by + BREAK_SLACK_MINUTES };
            }
        });
    }

    pub(super) fn next(&self) -> Option<u16> {
        self.stops.first().map(|&stop| stop.into())
    }

    /// The soonest that a later trip with these customers leaves. Its schedule may have held it back for a window, which
    /// is of no use once windows have changed.
    pub(super) fn departure(&self, road: &Road, customers: impl Iterator<Item = usize> + Clone) -> f32 {
        let planned = customers.clone().next().filter(|_| !road.has_new_windows());
        Shift::goods_ready::<AnyDay>(road, customers).max(planned.map_or(0.0, |customer| self.departures[customer]))
    }

    /// How many breaks are behind a truck that `leaves` this place then.
    pub(super) fn breaks_taken(&self, place: usize, leaves: f32) -> usize {
        let is_to_come = |customer: u8| self.stops.contains(&customer) || self.aboard & bit(customer.into()) != 0;
        let is_behind = |rest: &&PlannedBreak| {
            rest.by < leaves
                || match rest.way {
                    Some(Way::To(customer)) => !is_to_come(customer),
                    Some(Way::HomeFrom(customer)) => !is_to_come(customer) && usize::from(customer) != place,
                    None => false,
                }
        };
        self.reported_breaks.map_or_else(|| self.breaks.iter().take_while(is_behind).count(), usize::from)
    }
}

impl Tracker {
    /// Moves a shop that was shut to the end of the trip. The stops that the driver has `passed` over go there too, unless
    /// going back for them at once is the shorter way.
    pub fn put_off(&mut self, road: &Road, passed: u64) {
        let passed = if self.advice.came_too_late { 0 } else { passed };
        let end = self.ahead.stops.iter().position(|&stop| u16::from(stop) == DEPOT).unwrap_or(self.ahead.stops.len());
        let (here, trip) = (self.deliveries.last().map(|last| last.customer), &mut self.ahead.stops[..end]);
        let count = trip.iter().take_while(|&&stop| passed & bit(stop.into()) != 0).count();
        if let (Some(here), ([first, ..], [next, ..])) = (here, trip.split_at(count)) {
            let (depot, [last_passed, last]) = (self.depot as u8, [trip[count - 1], trip[end - 1]]);
            let minutes =
                |legs: [(u8, u8); 3]| legs.iter().map(|&(from, to)| road.minutes(from.into(), to.into())).sum::<f32>();
            if minutes([(here, *next), (last, *first), (last_passed, depot)])
                <= minutes([(here, *first), (last_passed, *next), (last, depot)])
            {
                trip.rotate_left(count);
            }
        }
        if let Some(shut) =
            self.denial.and_then(|denial| trip.iter().position(|&stop| u16::from(stop) == denial.customer))
        {
            trip[shut..].rotate_left(1);
        }
    }
}
