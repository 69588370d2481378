//! What changes during a unit's day: the plan, and how far the truck has come.

use super::journey::{Journey, read_list};
use super::routes::{Route, RouteBytes, append, byte_of, read_route, stop_of};
use crate::error::{Error, Field, known};
use crate::format::{take, try_put};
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
    fn copy_route(&self, vehicle: u16, stops: &mut Route) {
        stops.clear();
        append(stops, self.routes().nth(vehicle.into()).into_iter().flatten());
    }

    #[inline(never)]
    pub fn receive_route(&mut self, view: &View, vehicle: u16, stops: &[u8]) -> Result<(), Error> {
        view.known_vehicle(vehicle)?;
        self.set_route(view.vehicles(), vehicle, &read_route(view, stops)?)?;
        self.journey.iter_mut().for_each(|journey| journey.left_out = 0);
        Ok(())
    }

    #[inline(never)]
    pub fn report(&mut self, view: &View, now: f32, update: &Update) -> Result<(), Refusal> {
        let mut route = Route::new();
        self.situation(&mut route)?;
        let journey = self.journey.as_mut().ok_or(Refusal::OutOfOrder)?;
        journey.update(view, &route, now, update)?;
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
            journey.ahead(view, &route, visit);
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

    /// The stored form: the plan, and the journey if there is one.
    pub fn write<'a>(&self, buffer: &'a mut [u8]) -> Option<&'a [u8]> {
        try_put(&(&self.plan, &self.journey), buffer)
    }

    /// Reads the stored form in place. A derived reader would move it about, and take 6 KiB of stack.
    #[inline(never)]
    pub fn read(&mut self, view: &View, mut bytes: &[u8]) -> Result<(), Error> {
        let bytes = &mut bytes;
        self.journey = None;
        read_list(&mut self.plan, bytes)?;
        let mut stops = Route::new();
        append(&mut stops, self.routes().flatten().filter(|&stop| stop != DEPOT || !view.is_working_day()));
        known(self.routes().count() == view.vehicles(), Field::Vehicle, 0)?;
        validate_route(view, &stops)?;
        if take(bytes)? {
            let vehicle = take(bytes)?;
            self.copy_route(vehicle, &mut stops);
            self.begin_journey(view, vehicle, &take(bytes)?, take(bytes)?)?.read(view, &stops, bytes)?;
        }
        Ok(())
    }

    /// Sets out afresh. Where that is refused, nothing changes.
    #[inline(never)]
    pub fn begin_journey(
        &mut self,
        view: &View,
        vehicle: u16,
        settings: &Settings,
        min_gain_percent: f32,
    ) -> Result<&mut Journey, Error> {
        let now = view.hours(view.known_vehicle(vehicle)?).departs;
        Situation { min_gain_percent, ..Situation::new(vehicle, now) }.validate(view)?;
        Ok(self.journey.insert(Journey::new(vehicle, settings.clone(), min_gain_percent, now)))
    }

    pub fn clear(&mut self) {
        self.plan.clear();
        self.journey = None;
    }
}
