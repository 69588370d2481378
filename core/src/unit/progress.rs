//! What changes during a unit's day: the plan, and how far the truck has come.

use super::journey::Journey;
use super::routes::{Route, RouteBytes, append, byte_of, check_route, stop_of};
use crate::error::{Error, Field, known};
use crate::format::{Malformed, put, take, take_list};
use crate::problem::DEPOT;
use crate::problem::view::View;
use crate::protocol::{Refusal, Update};
use crate::replan::situation::validate_route;
use crate::replan::{Proposal, Situation};
use crate::search::Settings;

pub(super) struct Progress {
    pub plan: RouteBytes,
    pub journey: Option<Journey>,
}

/// What is saved by itself when it changes, in the order of the stored form.
#[derive(Clone, Copy)]
pub(super) enum Part {
    Plan,
    /// Whether there is a journey, and what it set out with. Without one, the later parts are empty.
    Start,
    Now,
    Served,
    Events,
    MinutesTo,
    Stage,
}

impl Part {
    pub const ALL: [Self; 7] =
        [Self::Plan, Self::Start, Self::Now, Self::Served, Self::Events, Self::MinutesTo, Self::Stage];

    pub fn bit(self) -> u8 {
        1 << self as u8
    }
}

impl Progress {
    #[inline(always)]
    pub const fn new() -> Self {
        Self { plan: RouteBytes::new(), journey: None }
    }

    pub fn routes(&self) -> impl Iterator<Item = impl Iterator<Item = u16>> {
        self.plan
            .split_inclusive(|&byte| byte == 0)
            .map(|route| route.iter().copied().filter(|&byte| byte != 0).map(stop_of))
    }

    /// A route that was returned would be on the stack twice.
    pub fn copy_route(&self, vehicle: u16, stops: &mut Route) {
        stops.clear();
        let bytes = self.plan.split(|&byte| byte == 0).nth(vehicle.into()).unwrap_or_default();
        append(stops, bytes.iter().copied().map(stop_of));
    }

    #[inline(never)]
    pub fn receive_route(&mut self, view: &View, vehicle: u16, stops: &[u16]) -> Result<(), Error> {
        view.known_vehicle(vehicle)?;
        check_route(view, stops)?;
        self.set_route(view.vehicles(), vehicle, stops)?;
        self.journey.iter_mut().for_each(|journey| journey.left_out = 0);
        Ok(())
    }

    #[inline(never)]
    pub fn report(&mut self, view: &View, now: f32, update: &Update, more_follows: bool) -> Result<(), Refusal> {
        let mut route = Route::new();
        self.situation(&mut route)?;
        let journey = self.journey.as_mut().ok_or(Refusal::OutOfOrder)?;
        journey.update(view, &route, now, update, more_follows)?;
        if view.is_working_day() {
            journey.infer_stage(view, &route);
        }
        Ok(())
    }

    /// Where the unit's own truck stands. Its route is copied to `route`.
    pub fn situation(&self, route: &mut Route) -> Result<Situation<'_>, Refusal> {
        let journey = self.journey.as_ref().ok_or(Refusal::OutOfOrder)?;
        self.copy_route(journey.vehicle, route);
        Ok(journey.situation())
    }

    /// Tells `visit` what the unit's own truck is still to drive. There is no `view` while a new day is being received.
    #[inline(never)]
    pub fn ahead(&self, view: Option<&View>, visit: &mut dyn FnMut(u16)) {
        let mut route = Route::new();
        if let Some(journey) = &self.journey {
            self.copy_route(journey.vehicle, &mut route);
            let is_at_the_depot = view.is_some_and(|view| journey.is_at_the_depot(view, &route));
            journey.keep_remaining(&mut route);
            journey.ahead(&route, is_at_the_depot, visit);
        }
    }

    /// Replaces a route. Its customers leave any other. Where that is refused, nothing changes.
    #[inline(never)]
    pub fn set_route(&mut self, vehicles: usize, vehicle: u16, stops: &[u16]) -> Result<(), Error> {
        let (mut plan, mut needed) = (RouteBytes::new(), 0);
        let mut add = |byte| {
            needed += 1;
            let _ = plan.push(byte);
        };
        for (other, route) in (0..vehicles as u16).zip(self.routes()) {
            if other == vehicle {
                stops.iter().copied().map(byte_of).for_each(&mut add);
            } else {
                let mut last = DEPOT;
                let kept = route.filter(|stop| *stop == DEPOT || !stops.contains(stop));
                kept.filter(|&stop| core::mem::replace(&mut last, stop) != stop).map(byte_of).for_each(&mut add);
            }
            add(0);
        }
        if needed > plan.len() {
            return Err(Error::TooMany { field: Field::Trip, needed: needed as u32, limit: plan.len() as u32 });
        }
        self.plan = plan;
        Ok(())
    }

    /// Takes up a re-plan's order. Served and cancelled stops stay on the route, each on its side of the next reload.
    #[inline(never)]
    pub fn follow(&mut self, vehicles: usize, proposal: &Proposal) {
        let Some(journey) = &self.journey else { return };
        let (vehicle, situation, mut old) = (journey.vehicle, journey.situation(), Route::new());
        self.copy_route(vehicle, &mut old);
        let (mut route, is_done) = (Route::new(), |stop: &u16| !situation.is_remaining(*stop));
        if cfg!(feature = "working-day") {
            let mut trips = old.split(|&stop| stop == DEPOT);
            for trip in 0..=situation.trip {
                let stops = trips.next().unwrap_or_default().iter().copied().filter(is_done);
                append(&mut route, (trip > 0).then_some(DEPOT).into_iter().chain(stops));
            }
            append(&mut route, proposal.whole_route());
            let mut later = trips.flatten().copied().filter(is_done).peekable();
            append(&mut route, later.peek().map(|_| DEPOT));
            append(&mut route, later);
        } else {
            // The same for one trip, in a kilobyte less.
            append(&mut route, old.iter().copied().filter(is_done));
            append(&mut route, proposal.stops());
            append(&mut route, proposal.unreachable());
        }
        if self.set_route(vehicles, vehicle, &route).is_ok() {
            self.journey.iter_mut().for_each(|journey| journey.leave_out(proposal.unreachable()));
        }
    }

    /// The stored form of a part. The buffer must have room.
    pub fn write<'a>(&self, part: Part, buffer: &'a mut [u8]) -> &'a [u8] {
        match (part, &self.journey) {
            (Part::Plan, _) => put(&self.plan, buffer),
            (Part::Start, None) => put(&false, buffer),
            (_, None) => &[],
            (_, Some(journey)) => journey.write(part, buffer),
        }
    }

    /// Reads the `parts` whose bits are set, in place: a derived reader would take 6 KiB of stack. Bytes after them are
    /// passed over, so that a later release can add more. [`Self::validate`] must follow.
    #[inline(never)]
    pub fn read(&mut self, parts: u8, mut bytes: &[u8]) -> Result<(), Malformed> {
        let (bytes, mut route) = (&mut bytes, Route::new());
        for part in Part::ALL.into_iter().filter(|part| parts & part.bit() != 0) {
            match part {
                Part::Plan => take_list(&mut self.plan, bytes)?,
                Part::Start if !take::<bool>(bytes)? => self.journey = None,
                Part::Start if self.journey.is_none() => self.set_out(0, &Journey::NO_SETTINGS, 0.0, 0.0),
                _ => {}
            }
            let _ = self.situation(&mut route);
            self.journey.as_mut().map_or(Ok(()), |journey| journey.read(part, &route, bytes))?;
        }
        Ok(())
    }

    #[inline(never)]
    pub fn validate(&self, view: &View) -> Result<(), Error> {
        let mut stops = Route::new();
        append(&mut stops, self.routes().flatten().filter(|&stop| stop != DEPOT || !view.is_working_day()));
        known(self.routes().count() == view.vehicles(), Field::Vehicle, 0)?;
        validate_route(view, &stops)?;
        self.journey.as_ref().map_or(Ok(()), |journey| journey.situation().validate(view))
    }

    /// Sets out afresh. Where that is refused, nothing changes.
    #[inline(never)]
    pub fn begin_journey(
        &mut self,
        view: &View,
        vehicle: u16,
        settings: &Settings,
        min_gain_percent: f32,
    ) -> Result<(), Error> {
        let now = view.hours(view.known_vehicle(vehicle)?).departs;
        Situation { min_gain_percent, ..Situation::new(vehicle, now) }.validate(view)?;
        self.set_out(vehicle, settings, min_gain_percent, now);
        Ok(())
    }

    #[inline(never)]
    fn set_out(&mut self, vehicle: u16, settings: &Settings, min_gain_percent: f32, now: f32) {
        self.journey = Some(Journey::new(vehicle, settings.clone(), min_gain_percent, now));
    }

    pub fn clear(&mut self) {
        self.plan.clear();
        self.journey = None;
    }
}
