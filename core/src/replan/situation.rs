//! Where a truck stands, and what has happened to its day.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Field, in_range, known};
use crate::problem::draft::{is_time, is_time_or_never};
use crate::problem::view::View;

/// Something that bears on the rest of a route. Places are numbered as in the problem.
///
/// The order of variants and fields is the wire format, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Event {
    /// The leg takes `minutes` longer, in that direction.
    SlowLeg { from: u16, to: u16, minutes: f32 },
    /// The leg cannot be driven, in that direction.
    ClosedLeg { from: u16, to: u16 },
    /// Replaces the ends of the window that it gives.
    Window { customer: u16, earliest: Option<f32>, latest: Option<f32> },
    /// The stop is dropped.
    Cancel { customer: u16 },
    /// Time after `since`, and openings still to come, count at another vehicle type's rates. At most one.
    CoolingLost { as_type: u16, since: f32 },
}

/// A truck on the road. It is complete in itself: a later one repeats the events that still hold.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Situation<'a> {
    /// The truck.
    pub vehicle: u16,
    /// The clock time at which it can move on.
    pub now: f32,
    /// The stops that it has served, in order. It stands at the last, or else at the depot.
    pub served: &'a [u16],
    /// Openings of the door other than at those stops.
    pub extra_openings: u16,
    /// Between stops: minutes from the truck to each place, the depot first.
    pub minutes_to: Option<&'a [f32]>,
    /// What has happened.
    pub events: &'a [Event],
    /// The percentage of the cost that a new order must save, unless it has fewer breaches.
    pub min_gain_percent: f32,
}

impl Event {
    /// `index` is its position among the events, for the error.
    pub(crate) fn validate(self, view: &View, index: u16) -> Result<(), Error> {
        let place = |number: u16| known(usize::from(number) <= view.customers, Field::Customer, number);
        let valid = match self {
            Self::SlowLeg { from, to, minutes } => place(from)? != place(to)? && is_time(minutes),
            Self::ClosedLeg { from, to } => place(from)? != place(to)?,
            Self::Window { customer, earliest, latest } => {
                let (earliest, latest) = (earliest.unwrap_or(0.0), latest.unwrap_or(f32::INFINITY));
                view.known_customer(customer)
                    .map(|_| is_time(earliest) && is_time_or_never(latest) && earliest <= latest)?
            }
            Self::Cancel { customer } => view.known_customer(customer).map(|_| true)?,
            Self::CoolingLost { as_type, since } => {
                known(usize::from(as_type) < view.vehicle_types(), Field::VehicleType, as_type)
                    .map(|_| is_time(since))?
            }
        };
        in_range(valid, Field::Event, index)
    }
}

/// Refuses a list with an unknown or repeated customer.
pub(crate) fn validate_stops(view: &View, stops: &[u16]) -> Result<(), Error> {
    stops.iter().enumerate().try_for_each(|(index, &customer)| {
        view.known_customer(customer)?;
        if stops[..index].contains(&customer) { Err(Error::Repeated { customer }) } else { Ok(()) }
    })
}

impl Situation<'_> {
    /// A truck that has served nothing yet, with no events and a least gain of 0.1%.
    pub const fn new(vehicle: u16, now: f32) -> Self {
        Self { vehicle, now, served: &[], extra_openings: 0, minutes_to: None, events: &[], min_gain_percent: 0.1 }
    }

    pub(crate) fn validate(&self, view: &View) -> Result<(), Error> {
        let departs =
            view.vehicle(known(usize::from(self.vehicle) < view.vehicles(), Field::Vehicle, self.vehicle)?).departs;
        in_range(is_time(self.now) && self.now >= departs, Field::Now, self.vehicle)?;
        in_range((0.0..=100.0).contains(&self.min_gain_percent), Field::MinGain, 0)?;
        let is_row =
            |row: &[f32]| row.len() == view.customers + 1 && row.iter().all(|&minutes| is_time_or_never(minutes));
        in_range(self.minutes_to.is_none_or(is_row), Field::Travel, 0)?;
        validate_stops(view, self.served)?;
        let mut is_cold = true;
        for (index, event) in self.events.iter().enumerate() {
            event.validate(view, index as u16)?;
            if let Event::CoolingLost { since, .. } = *event {
                in_range(
                    core::mem::take(&mut is_cold) && (departs..=self.now).contains(&since),
                    Field::Event,
                    index as u16,
                )?;
            }
        }
        Ok(())
    }

    /// The stops of `route` that are neither served nor cancelled.
    pub(crate) fn remaining(&self, route: &[u16]) -> impl Iterator<Item = u16> {
        let is_cancelled = |stop: u16| {
            self.events.iter().any(|event| matches!(*event, Event::Cancel { customer } if customer == stop))
        };
        route.iter().copied().filter(move |&stop| !self.served.contains(&stop) && !is_cancelled(stop))
    }

    pub(super) fn cooling_lost(&self) -> Option<(u16, f32)> {
        self.events.iter().find_map(|event| {
            if let Event::CoolingLost { as_type, since } = *event { Some((as_type, since)) } else { None }
        })
    }
}
