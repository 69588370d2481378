//! What changes during a unit's day: the plan, and how far the truck has come.
//!
//! The order of the fields is the stored format. A new field needs a new version in `store`.

use heapless::{Vec, VecView};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Field, in_range, known};
use crate::problem::CLOSED;
use crate::problem::codec::take;
use crate::problem::draft::is_time_or_never;
use crate::problem::view::View;
use crate::profile::{EVENTS, UNIT};
use crate::protocol::Update;
use crate::replan::situation::validate_stops;
use crate::replan::{Event, Situation};
use crate::search::Settings;

const STOPS: usize = UNIT.customers as usize;

/// Each vehicle's stops, followed by 0.
pub(super) type RouteBytes = Vec<u8, { STOPS + UNIT.vehicles as usize }>;
pub(super) type Stops = Vec<u16, STOPS>;

#[derive(Serialize)]
pub(super) struct Progress {
    pub plan: RouteBytes,
    pub trip: Option<Trip>,
}

/// The unit's own truck on the road.
#[derive(Serialize)]
pub(super) struct Trip {
    pub vehicle: u16,
    pub settings: Settings,
    min_gain_percent: f32,
    now: f32,
    served: Stops,
    extra_openings: u16,
    events: Vec<Event, EVENTS>,
    /// Empty while the truck stands at a stop.
    minutes_to: Vec<f32, { STOPS + 1 }>,
    /// How many of the remaining stops, at the end of the route, the last re-plan could not reach.
    pub cut_off: u8,
}

/// Appends what fits. Lists here are sized for every customer, and hold none twice.
pub(super) fn append<T, const N: usize>(list: &mut Vec<T, N>, items: impl IntoIterator<Item = T>) {
    for item in items {
        let _ = list.push(item);
    }
}

impl Progress {
    pub const fn new() -> Self {
        Self { plan: Vec::new(), trip: None }
    }

    pub fn routes(&self) -> impl Iterator<Item = impl Iterator<Item = u16>> {
        self.plan
            .split_inclusive(|&stop| stop == 0)
            .map(|route| route.iter().map(|&stop| u16::from(stop)).filter(|&stop| stop != 0))
    }

    pub fn route(&self, vehicle: u16) -> Stops {
        let mut stops = Stops::new();
        append(&mut stops, self.routes().nth(vehicle.into()).into_iter().flatten());
        stops
    }

    /// Replaces a route. Its stops leave any other.
    pub fn set_route(&mut self, vehicles: usize, vehicle: u16, stops: &[u16]) {
        let mut plan = RouteBytes::new();
        for other in 0..vehicles as u16 {
            let mut route = self.route(other);
            route.retain(|stop| !stops.contains(stop));
            append(&mut plan, if other == vehicle { stops } else { &route }.iter().map(|&stop| stop as u8).chain([0]));
        }
        self.plan = plan;
    }

    /// Reads the stored form in place. A derived reader would move it about, and take 6 KiB of stack.
    #[inline(never)]
    pub fn read(&mut self, view: &View, mut bytes: &[u8]) -> Result<(), Error> {
        let bytes = &mut bytes;
        self.trip = None;
        read_list(&mut self.plan, bytes)?;
        if take(bytes)? {
            let trip = self.begin_trip(view, take(bytes)?, &take(bytes)?, take(bytes)?)?;
            trip.now = take(bytes)?;
            read_list(&mut trip.served, bytes)?;
            trip.extra_openings = take(bytes)?;
            read_list(&mut trip.events, bytes)?;
            read_list(&mut trip.minutes_to, bytes)?;
            trip.cut_off = take(bytes)?;
            trip.situation().validate(view)?;
        }
        let mut all = Stops::new();
        append(&mut all, self.routes().flatten());
        known(self.routes().count() == view.vehicles(), Field::Vehicle, 0)?;
        validate_stops(view, &all)
    }

    /// Sets out afresh. Where that is refused, nothing changes.
    #[inline(never)]
    pub fn begin_trip(
        &mut self,
        view: &View,
        vehicle: u16,
        settings: &Settings,
        min_gain_percent: f32,
    ) -> Result<&mut Trip, Error> {
        let now = view.vehicle(known(usize::from(vehicle) < view.vehicles(), Field::Vehicle, vehicle)?).departs;
        Situation { min_gain_percent, ..Situation::new(vehicle, now) }.validate(view)?;
        Ok(self.trip.insert(Trip {
            vehicle,
            settings: settings.clone(),
            min_gain_percent,
            now,
            served: Vec::new(),
            extra_openings: 0,
            events: Vec::new(),
            minutes_to: Vec::new(),
            cut_off: 0,
        }))
    }

    pub fn clear(&mut self) {
        self.plan.clear();
        self.trip = None;
    }
}

fn read_list<'a, T: Deserialize<'a>>(list: &mut VecView<T>, bytes: &mut &'a [u8]) -> Result<(), Error> {
    list.clear();
    (0..take::<u16>(bytes)?).try_for_each(|_| list.push(take(bytes)?).map_err(|_| Error::Malformed))
}

impl Trip {
    pub fn situation(&self) -> Situation<'_> {
        Situation {
            vehicle: self.vehicle,
            now: self.now,
            served: &self.served,
            extra_openings: self.extra_openings,
            minutes_to: Some(&self.minutes_to[..]).filter(|minutes| !minutes.is_empty()),
            events: &self.events,
            min_gain_percent: self.min_gain_percent,
        }
    }

    /// Takes news from the road. Where it is refused, nothing changes.
    #[inline(never)]
    pub fn update(&mut self, view: &View, route: &[u16], now: f32, update: &Update) -> Result<(), Error> {
        let before = core::mem::replace(&mut self.now, now);
        self.situation()
            .validate(view)
            .and_then(|()| self.apply(view, route, update))
            .inspect_err(|_| self.now = before)
    }

    fn apply(&mut self, view: &View, route: &[u16], update: &Update) -> Result<(), Error> {
        match *update {
            Update::Delay => {}
            Update::Served(customer) if self.served.contains(&customer) => {}
            Update::Served(customer) => {
                known(route.contains(&customer), Field::Customer, customer)?;
                append(&mut self.served, [customer]);
                self.minutes_to.clear();
            }
            Update::ExtraOpenings(count) => self.extra_openings = count,
            Update::Event { number, event } => {
                known(usize::from(number) <= self.events.len(), Field::Event, number.into())?;
                let too_many =
                    Error::TooMany { field: Field::Event, needed: u32::from(number) + 1, limit: EVENTS as u32 };
                let mut events = self.events.clone();
                match events.get_mut(usize::from(number)) {
                    Some(old) => *old = event,
                    None => events.push(event).map_err(|_| too_many)?,
                }
                Situation { events: &events, ..self.situation() }.validate(view)?;
                self.events = events;
            }
            Update::KeepEvents(count) => self.events.truncate(count.into()),
            Update::MinutesTo { first, minutes } => {
                in_range(
                    usize::from(first) <= view.customers && minutes.into_iter().all(is_time_or_never),
                    Field::Travel,
                    first.into(),
                )?;
                let missing = view.customers + 1 - self.minutes_to.len();
                append(&mut self.minutes_to, core::iter::repeat_n(CLOSED, missing));
                self.minutes_to[first.into()..].iter_mut().zip(minutes).for_each(|(cell, minutes)| *cell = minutes);
            }
        }
        Ok(())
    }
}
