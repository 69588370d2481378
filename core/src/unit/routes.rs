//! Routes as a unit keeps and sends them: a byte a stop.

use heapless::Vec;

use crate::error::{Error, Field, known};
use crate::problem::DEPOT;
use crate::problem::view::View;
use crate::profile::UNIT;
use crate::protocol::RELOAD;
use crate::replan::situation::validate_route;

pub(super) const CUSTOMERS: usize = UNIT.customers as usize;
/// The most trips that a truck may have behind it.
pub(super) const TRIPS_ENDED: u16 = 15;
/// Each customer may start a trip, beside the trips that have ended and one for stops that are cancelled.
const ROUTE: usize = CUSTOMERS + if cfg!(feature = "working-day") { CUSTOMERS + TRIPS_ENDED as usize + 1 } else { 0 };

/// Each vehicle's stops, followed by 0.
pub(super) type RouteBytes = Vec<u8, { ROUTE + UNIT.vehicles as usize }>;
/// One vehicle's stops, with [`DEPOT`] between two trips.
pub(super) type Route = Vec<u16, ROUTE>;

/// Appends what fits. Lists here are sized for every customer, and hold none twice.
pub(super) fn append<T, const N: usize>(list: &mut Vec<T, N>, items: impl IntoIterator<Item = T>) {
    for item in items {
        let _ = list.push(item);
    }
}

pub(super) fn byte_of(stop: u16) -> u8 {
    if stop == DEPOT { RELOAD } else { stop as u8 }
}

pub(super) fn stop_of(byte: u8) -> u16 {
    if byte == RELOAD { DEPOT } else { byte.into() }
}

fn too_long(len: usize, limit: usize) -> Error {
    Error::TooMany { field: Field::Customer, needed: len as u32, limit: limit as u32 }
}

/// A route from the line.
pub(super) fn read_route(bytes: &[u8], route: &mut Route) -> Result<(), Error> {
    known(!bytes.contains(&0), Field::Customer, 0)?;
    append(route, bytes.iter().copied().map(stop_of));
    if route.len() < bytes.len() { Err(too_long(bytes.len(), ROUTE)) } else { Ok(()) }
}

pub(super) fn check_route(view: &View, route: &[u16]) -> Result<(), Error> {
    let limit = if view.is_working_day() { ROUTE } else { view.customers };
    if route.len() > limit { Err(too_long(route.len(), limit)) } else { validate_route(view, route) }
}
