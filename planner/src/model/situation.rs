//! Where a truck is in its day, and what has happened to it.

use std::borrow::Cow;

use super::{CoolingLost, Customer, Drive, Event, Instance, Place, RELOAD, Road, WarmSpell, Window, joined, trips};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Situation {
    pub vehicle: usize,
    pub now: f64,
    /// All day.
    pub served: Vec<usize>,
    /// Trips completed.
    pub trip: usize,
    /// How many of the served stops were theirs.
    pub served_earlier: usize,
    /// When this trip left; `None` where the truck is at its depot, reloaded.
    pub departed: Option<f64>,
    /// `None` where it has not begun its day.
    pub first_departed: Option<f64>,
    /// It has not begun its day, and is a spare or has had every stop of its first trip cancelled. It leaves when it likes.
    pub first_trip_cancelled: bool,
    pub breaks_taken: usize,
    /// On this trip.
    pub extra_openings: u32,
    /// Between stops: minutes from the truck to each place.
    pub minutes_to: Option<Vec<f64>>,
    /// On real roads, the place that it reported, which `minutes_to` are from.
    pub at: Option<Place>,
    pub events: Vec<Event>,
    /// All day, in order, and all as one type.
    pub warm_spells: Vec<WarmSpell>,
}

impl Situation {
    /// Before anything has happened.
    pub fn morning(instance: &Instance, vehicle: usize) -> Self {
        Self { vehicle, now: instance.vehicles[vehicle].departs, ..Self::default() }
    }

    pub fn served_on_this_trip(&self) -> &[usize] {
        &self.served[self.served_earlier..]
    }

    /// This trip's last served stop, or else the depot.
    pub fn last_place(&self, instance: &Instance) -> usize {
        self.served_on_this_trip().last().copied().unwrap_or(instance.home(self.vehicle))
    }

    pub fn is_cancelled(&self, place: usize) -> bool {
        self.events.contains(&Event::Cancel { customer: place })
    }

    pub fn is_pending(&self, place: usize) -> bool {
        !self.served.contains(&place) && !self.is_cancelled(place)
    }

    /// What is still to be driven of `route`, whose first trip is this one. That stays, even empty, if it has left.
    pub fn remaining(&self, route: &[usize]) -> Vec<usize> {
        self.keeping(route, |place| self.is_pending(place))
    }

    /// Such a route with only some of its stops.
    pub fn keeping(&self, route: &[usize], is_kept: impl Fn(usize) -> bool) -> Vec<usize> {
        let pending: Vec<usize> = route.iter().copied().filter(|&place| place == RELOAD || is_kept(place)).collect();
        let mut rest = joined(trips(&pending));
        if self.departed.is_some() && pending.first() == Some(&RELOAD) && !rest.is_empty() {
            rest.insert(0, RELOAD);
        }
        rest
    }

    /// A leg's minutes after the events.
    pub fn leg(&self, instance: &Instance, from: usize, to: usize) -> f64 {
        self.events.iter().fold(instance.minutes(from, to), |usual, event| match *event {
            Event::SlowLeg { from: a, to: b, minutes } if (a, b) == (from, to) => usual + minutes,
            Event::ClosedLeg { from: a, to: b } if (a, b) == (from, to) => f64::INFINITY,
            _ => usual,
        })
    }

    /// Minutes from where the truck is.
    pub fn first_leg(&self, instance: &Instance, to: usize) -> f64 {
        let from_the_stop = || self.leg(instance, self.last_place(instance), to);
        self.minutes_to.as_ref().map_or_else(from_the_stop, |minutes| minutes[to])
    }

    /// A slow leg is no longer than usual.
    pub fn road(&self, instance: &Instance, from: usize, to: usize) -> Road {
        let minutes = self.leg(instance, from, to);
        Road { minutes, kilometres: if minutes.is_finite() { instance.kilometres(from, to) } else { 0.0 } }
    }

    /// From where the truck is. Between stops, it drives at the usual speed of the leg from its last place.
    pub fn first_road(&self, instance: &Instance, to: usize) -> Road {
        let from = self.last_place(instance);
        let Some(minutes) = self.minutes_to.as_ref().map(|minutes| minutes[to]) else {
            return self.road(instance, from, to);
        };
        let kilometres = minutes * instance.kilometres(from, to) / instance.minutes(from, to);
        Road { minutes, kilometres: if kilometres.is_finite() { kilometres } else { 0.0 } }
    }

    /// A customer after the events.
    pub fn customer<'a>(&self, instance: &'a Instance, place: usize) -> Cow<'a, Customer> {
        let mut given = Cow::Borrowed(instance.customer(place));
        for event in &self.events {
            if let Event::Window { customer, earliest, latest } = *event
                && customer == place
            {
                given.to_mut().windows = given.windows_moved(Window { earliest, latest });
            }
        }
        given
    }

    /// The truck as it stands.
    pub fn outset<'a>(&self, instance: &'a Instance) -> Drive<'a> {
        let mut drive = Drive::new(instance, self.vehicle);
        let openings = self.served_on_this_trip().len() as u32 + self.extra_openings;
        (drive.place, drive.now, drive.openings) = (self.last_place(instance), self.now, openings);
        (drive.trip, drive.departed, drive.first_departed) = (self.trip, self.departed, self.first_departed);
        drive.replanned_at = self.first_departed.map(|_| self.now);
        drive.must_leave_in_time = !self.first_trip_cancelled;
        drive.cooling_lost = self.cooling_lost().map(|(as_type, since)| {
            let left_cold = self.departed.is_some_and(|departed| departed <= since);
            CoolingLost { as_type, since, openings: if left_cold { openings } else { 0 } }
        });
        drive.was_warm = self.warm_minutes();
        drive
    }
}
