//! The unit's own truck on the road.

use heapless::Vec;
use serde::{Deserialize, Serialize};

use super::progress::Part;
use super::routes::{CUSTOMERS, Route, TRIPS_ENDED, append};
use crate::error::{Error, Field, in_range, known};
use crate::format::{Malformed, put, take, take_list};
use crate::problem::draft::{is_time, is_time_or_never};
use crate::problem::stop_set::{bit, bits};
use crate::problem::view::View;
use crate::problem::{CLOSED, DEPOT, MAX_BREAKS};
use crate::profile::{EVENTS, WORKING_UNIT};
use crate::protocol::Update;
use crate::replan::situation::validate_windows;
use crate::replan::{Event, Situation};
use crate::rule::Rule;
use crate::search::{Algorithm, Budget, Settings};

/// A report may be this much behind the last, since some senders give whole minutes. It counts as of the same time.
const SLACK_MINUTES: f32 = 1.0;

pub(super) struct Journey {
    pub vehicle: u16,
    pub settings: Settings,
    min_gain_percent: f32,
    now: f32,
    served: Vec<u16, CUSTOMERS>,
    pub extra_openings: u16,
    events: Vec<Event, EVENTS>,
    /// Empty while the truck stands at a stop.
    minutes_to: Vec<f32, { WORKING_UNIT.places() }>,
    /// A bit for each remaining customer that the last re-plan left out, from the lowest for customer 1.
    pub left_out: u64,
    stage: Stage,
}

/// How far a working day has come. The order of the fields is the stored form.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Stage {
    trip: u16,
    departed: Option<f32>,
    first_departed: Option<f32>,
    breaks_taken: u8,
    are_breaks_reported: bool,
}

impl Journey {
    /// Until the stored ones are read.
    pub const NO_SETTINGS: Settings = Settings::new(Algorithm::Lns, 0, Budget::Iterations(0));

    pub fn new(vehicle: u16, settings: Settings, min_gain_percent: f32, now: f32) -> Self {
        let (served, events, minutes_to) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            vehicle,
            settings,
            min_gain_percent,
            now,
            served,
            extra_openings: 0,
            events,
            minutes_to,
            left_out: 0,
            stage: Stage::default(),
        }
    }

    pub fn write<'a>(&self, part: Part, buffer: &'a mut [u8]) -> &'a [u8] {
        match part {
            Part::Plan => &[],
            Part::Start => put(&(true, self.vehicle, &self.settings, self.min_gain_percent), buffer),
            Part::Now => put(&self.now, buffer),
            Part::Served => put(&(&self.served, self.extra_openings), buffer),
            Part::Events => put(&self.events, buffer),
            Part::MinutesTo => put(&self.minutes_to, buffer),
            Part::Stage => put(&(self.left_out.count_ones() as u8, self.left_out, self.stage), buffer),
        }
    }

    /// The start is read from after its `true`.
    pub fn read(&mut self, part: Part, route: &[u16], bytes: &mut &[u8]) -> Result<(), Malformed> {
        match part {
            Part::Plan => {}
            Part::Start => {
                (self.vehicle, self.settings, self.min_gain_percent) = (take(bytes)?, take(bytes)?, take(bytes)?);
            }
            Part::Now => self.now = take(bytes)?,
            Part::Served => self.extra_openings = take_list(&mut self.served, bytes).and_then(|()| take(bytes))?,
            Part::Events => take_list(&mut self.events, bytes)?,
            Part::MinutesTo => take_list(&mut self.minutes_to, bytes)?,
            Part::Stage => {
                let cut_off: u8 = take(bytes)?;
                if bytes.is_empty() {
                    // Version 1 has only their number, and keeps them last.
                    let situation = self.situation();
                    let reachable = situation.remaining(route).count().saturating_sub(cut_off.into());
                    self.left_out = bits(situation.remaining(route).skip(reachable));
                } else {
                    (self.left_out, self.stage) = (take(bytes)?, take(bytes)?);
                    self.stage.trip = self.stage.trip.min(TRIPS_ENDED);
                }
            }
        }
        Ok(())
    }

    pub fn situation(&self) -> Situation<'_> {
        Situation {
            vehicle: self.vehicle,
            now: self.now,
            served: &self.served,
            extra_openings: self.extra_openings,
            minutes_to: Some(&self.minutes_to[..]).filter(|minutes| !minutes.is_empty()),
            events: &self.events,
            min_gain_percent: self.min_gain_percent,
            trip: self.stage.trip,
            departed: self.stage.departed,
            first_departed: self.stage.first_departed,
            breaks_taken: self.stage.breaks_taken,
        }
    }

    /// Takes back that a customer was served.
    #[cfg(feature = "tracker")]
    pub fn unserve(&mut self, customer: u16) {
        self.served.retain(|&other| other != customer);
    }

    #[cfg(feature = "tracker")]
    pub fn reported_breaks(&self) -> Option<u8> {
        self.stage.are_breaks_reported.then_some(self.stage.breaks_taken)
    }

    /// It holds until the next report.
    #[cfg(feature = "tracker")]
    pub fn presume_breaks(&mut self, taken: u8) {
        self.stage.breaks_taken = self.stage.breaks_taken.max(taken);
    }

    /// Leaves of `route` the stops that have been served or will be.
    #[cfg(feature = "tracker")]
    pub fn keep_driven(&self, route: &mut Route) {
        let dropped = (self.cancelled() | self.left_out) & !bits(self.served.iter().copied());
        route.retain(|&stop| dropped & bit(stop) == 0);
    }

    /// Puts the truck between stops.
    #[cfg(feature = "tracker")]
    pub fn set_minutes_to(&mut self, places: usize, minutes_to: impl Fn(&[Event], usize) -> f32) {
        self.minutes_to.clear();
        append(&mut self.minutes_to, (0..places).map(|to| minutes_to(&self.events, to)));
    }

    /// Adds an event about the cooling, unless it has one or has no room. Returns whether it did.
    #[cfg(feature = "tracker")]
    pub fn push_cooling(&mut self, event: Event) -> bool {
        let has_one =
            self.events.iter().any(|event| matches!(event, Event::CoolingLost { .. } | Event::CoolingRestored { .. }));
        !has_one && self.events.push(event).is_ok()
    }

    #[cfg(feature = "tracker")]
    pub fn pop_event(&mut self) {
        self.events.pop();
    }

    /// Goes on with another problem, which has the office's view of roads and customers in its tables.
    #[cfg(feature = "office")]
    pub fn go_on_with(
        &mut self,
        view: &View,
        settings: &Settings,
        min_gain_percent: f32,
        new_number: &dyn Fn(u16) -> Option<u16>,
    ) {
        (self.settings, self.min_gain_percent, self.left_out) = (settings.clone(), min_gain_percent, 0);
        self.served.retain_mut(|stop| new_number(*stop).map(|new| *stop = new).is_some());
        self.events.retain(|event| matches!(event, Event::Rested { .. }) && event.validate(view, 0).is_ok());
        self.minutes_to.clear();
        let departs = view.hours(self.vehicle.into()).departs;
        self.now = self.now.max(departs);
        for time in [&mut self.stage.departed, &mut self.stage.first_departed].into_iter().flatten() {
            *time = time.max(departs);
        }
    }

    pub fn leave_out(&mut self, customers: impl Iterator<Item = u16>) {
        self.left_out = bits(customers);
    }

    pub fn is_left_out(&self, stop: u16) -> bool {
        self.left_out & bit(stop) != 0 && !self.served.contains(&stop)
    }

    fn cancelled(&self) -> u64 {
        bits(self.events.iter().filter_map(|event| match *event {
            Event::Cancel { customer } => Some(customer),
            _ => None,
        }))
    }

    /// Leaves of `route` the stops to come, with the reloads ahead. It is what a situation says, in one pass.
    pub fn keep_remaining(&self, route: &mut Route) {
        let (done, mut reloads) = (bits(self.served.iter().copied()) | self.cancelled(), 0);
        route.retain(|&stop| {
            reloads += u16::from(stop == DEPOT);
            if stop == DEPOT { reloads > self.stage.trip } else { done & bit(stop) == 0 }
        });
    }

    /// Whether it has not left for the trip that it is on.
    pub fn is_at_the_depot(&self, view: &View, route: &[u16]) -> bool {
        view.is_working_day() && self.stage.departed.is_none() && !self.situation().is_underway(view, route)
    }

    /// Tells `visit` what it is still to drive of the `remaining` stops, without any trip that has no stop.
    pub fn ahead(&self, remaining: &[u16], mut is_at_the_depot: bool, visit: &mut dyn FnMut(u16)) {
        let mut is_reload_due = false;
        for &stop in remaining.iter().filter(|&&stop| self.left_out & bit(stop) == 0) {
            if stop != DEPOT {
                if is_reload_due && !is_at_the_depot {
                    visit(DEPOT);
                }
                visit(stop);
                is_at_the_depot = false;
            }
            is_reload_due = stop == DEPOT;
        }
    }

    /// Takes news from the road. Where it is refused, nothing changes.
    #[inline(never)]
    pub fn update(
        &mut self,
        view: &View,
        route: &[u16],
        now: f32,
        update: &Update,
        more_follows: bool,
    ) -> Result<(), Error> {
        in_range(is_time(now) && (now > self.now - SLACK_MINUTES || now == self.now), Field::Now, self.vehicle)?;
        let before = (self.now, self.stage);
        self.now = self.now.max(now);
        self.apply(view, route, update, more_follows).inspect_err(|_| (self.now, self.stage) = before)
    }

    fn apply(&mut self, view: &View, route: &[u16], update: &Update, more_follows: bool) -> Result<(), Error> {
        match *update {
            Update::Delay => {}
            Update::Served(customer) if self.served.contains(&customer) => {}
            Update::Served(customer) => {
                let trip = route.split(|&stop| stop == DEPOT).position(|trip| trip.contains(&customer));
                known(trip.is_some(), Field::Customer, customer)?;
                if let Some(trip) =
                    trip.map(|trip| trip as u16).filter(|&trip| view.is_working_day() && trip > self.stage.trip)
                {
                    self.move_on_to(trip)?;
                    (self.stage.departed, self.extra_openings) = (None, 0);
                }
                append(&mut self.served, [customer]);
                self.minutes_to.clear();
            }
            Update::ExtraOpenings(count) => self.extra_openings = count,
            Update::Event { number, event } => self.set_event(view, number, event, more_follows)?,
            Update::KeepEvents(count) => self.events.truncate(count.into()),
            Update::MinutesTo { first, minutes } => {
                let is_valid = usize::from(first) < view.shape.places() && minutes.into_iter().all(is_time_or_never);
                in_range(is_valid, Field::Travel, first.into())?;
                let missing = view.shape.places() - self.minutes_to.len();
                append(&mut self.minutes_to, core::iter::repeat_n(CLOSED, missing));
                self.minutes_to[first.into()..].iter_mut().zip(minutes).for_each(|(cell, minutes)| *cell = minutes);
            }
            Update::Trip { .. } | Update::BreaksTaken(_) if !cfg!(feature = "working-day") => {
                return Err(Error::Unsupported(Rule::Trips));
            }
            Update::Trip { number, departed, first_departed } => {
                let first_departed = first_departed.or(self.stage.first_departed.filter(|_| number > 0));
                Situation { trip: number, departed, first_departed, ..Situation::new(self.vehicle, self.now) }
                    .validate(view)?;
                if number != self.stage.trip {
                    self.move_on_to(number)?;
                }
                (self.stage.departed, self.stage.first_departed) = (departed, first_departed);
            }
            Update::BreaksTaken(count) => (self.stage.breaks_taken, self.stage.are_breaks_reported) = (count, true),
        }
        Ok(())
    }

    fn move_on_to(&mut self, trip: u16) -> Result<(), Error> {
        if trip > TRIPS_ENDED {
            return Err(Error::TooMany { field: Field::Trip, needed: trip.into(), limit: TRIPS_ENDED.into() });
        }
        self.stage.trip = trip;
        self.minutes_to.clear();
        Ok(())
    }

    /// While `more_follows`, a window may be reversed: its other end may be still to come.
    #[inline(never)]
    fn set_event(&mut self, view: &View, number: u8, event: Event, more_follows: bool) -> Result<(), Error> {
        known(usize::from(number) <= self.events.len(), Field::Event, number.into())?;
        let too_many = Error::TooMany { field: Field::Event, needed: u32::from(number) + 1, limit: EVENTS as u32 };
        let mut events = self.events.clone();
        match events.get_mut(usize::from(number)) {
            Some(old) => *old = event,
            None => events.push(event).map_err(|_| too_many)?,
        }
        Situation { events: &events, ..self.situation() }.validate(view)?;
        if !more_follows && matches!(event, Event::Window { .. }) {
            validate_windows(&events)?;
        }
        self.events = events;
        Ok(())
    }

    /// Fills in what it has not been told. A departure is noted at once, since re-plans change the route's schedule.
    #[inline(never)]
    pub fn infer_stage(&mut self, view: &View, route: &[u16]) {
        let (vehicle, situation) = (self.vehicle.into(), self.situation());
        let mut stage = self.stage;
        if !stage.are_breaks_reported {
            stage.breaks_taken =
                (0..MAX_BREAKS).filter(|&number| view.break_of(vehicle, number).latest < self.now).count() as u8;
        }
        let behind = bits(route.split(|&stop| stop == DEPOT).take(stage.trip.into()).flatten().copied());
        let first_stop = self.served.iter().find(|&&stop| behind & bit(stop) == 0).map(|&stop| usize::from(stop));
        let has_left = stage.departed.is_some() || first_stop.is_some() || situation.minutes_to.is_some();
        let is_known = match stage.trip {
            0 => !has_left || (stage.departed.is_some() && stage.departed == stage.first_departed),
            _ => stage.first_departed.is_some() && has_left == stage.departed.is_some(),
        };
        if !is_known {
            let departures = situation.departures(view, route);
            // A later trip's planned time knows nothing of the day's delays, and its first stop does.
            let depot = view.base(vehicle).depot.into();
            let seen =
                first_stop.filter(|_| stage.trip > 0).map(|stop| self.now - view.service(stop) - view.leg(depot, stop));
            stage.departed =
                stage.departed.or(has_left.then(|| seen.unwrap_or(departures.present).max(departures.first)));
            stage.first_departed = Some(departures.first);
        }
        self.stage = stage;
    }
}
