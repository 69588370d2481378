//! How a truck's day stands, as it tells the office. The order of variants and fields is the wire format.
//!
//! Times are seconds on the day's clock.

use serde::{Deserialize, Serialize};

use super::{CHECKSUM_SIZE, Id, Label, Revision, VERSION, seal};
use crate::checksum::crc32;
use crate::error::Error;
use crate::format::{put, take};
use crate::problem::MAX_COMPARTMENTS;
use crate::track::{Advice, Delivery, Evidence, Excursion, Exposure, Position, Setup};

/// The first bytes of a status.
pub const STATUS_MAGIC: [u8; 4] = *b"\x89FRS";
/// A status's first part is no longer, and nor is any entry.
const MOST_BYTES: usize = 128;
const NOT_MEASURED: i8 = i8::MIN;

/// The first part of a status. Its [`Entry`]s follow.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Status {
    /// Of the manifest that the truck follows.
    pub label: Label,
    /// The date and the revision of one that waits.
    pub waiting: Option<(u16, Revision)>,
    /// `None` until a reading has started the day.
    pub now: Option<u32>,
    /// The last that it believed, with its time.
    pub last_fix: Option<(u32, Position)>,
    /// How many trips it has ended.
    pub trip: u8,
    /// When the trip that it is on left.
    pub departed: Option<u32>,
    /// Where it is on that trip.
    pub whereabouts: Whereabouts,
    /// As the driver has said, or else as the tracker presumes.
    pub breaks_taken: u8,
    /// The last time that it changed its own order.
    pub advice: Option<Advice>,
}

/// Where a truck is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Whereabouts {
    /// It has not left for its trip, or is back from the last one that it has.
    AtTheDepot,
    /// At its last delivery, which should end then.
    AtAStop { until: u32 },
    /// So many seconds from its depot.
    OnTheRoad { seconds_home: u32 },
}

/// One of the things that a status lists, in this order.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Entry {
    /// One for each, from the first. The temperature is in tenths of a degree.
    Compartment {
        decicelsius: Option<i16>,
        excursions: u8,
        last_excursion: Option<Excursion>,
    },
    /// The deliveries that follow were made on this trip, from 0.
    Trip {
        number: u8,
        departed: u32,
    },
    Delivery(Handover),
    /// A stop to come, in the order that the truck now drives. On a trip that has left, it is `seconds_away` by the direct way.
    Next {
        stop: Id,
        arrives: u32,
        seconds_away: Option<u32>,
    },
    /// The truck goes back to its depot before the stops that follow.
    Reload,
    /// A stop that its own advice leaves out, that the driver has cancelled, or that a revision has dropped while it was aboard.
    GivenUp {
        stop: Id,
        is_aboard: bool,
    },
    /// A stop that the revision added to a trip that had left.
    Refused(Id),
    /// The driver has said at this stop that it is not served.
    Shut(Id),
}

/// A delivery, in brief.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Handover {
    /// Whose it was.
    pub stop: Id,
    /// Why it counts as served.
    pub evidence: Evidence,
    /// When the truck came to a stand.
    pub arrives: u32,
    /// For how many seconds it was seen there.
    pub stays: u32,
    half_degrees: [i8; MAX_COMPARTMENTS],
}

impl Handover {
    /// `carried` is the delivery as each compartment went through it.
    pub(crate) fn new(
        stop: Id,
        carried: &[Option<Delivery>; MAX_COMPARTMENTS],
        first: &Delivery,
        setup: &Setup,
    ) -> Self {
        let steady =
            |one: Option<Delivery>| one?.exposure.steady_celsius(first.arrives.saturating_sub(first.departed), setup);
        let in_halves = |celsius: f32| (libm::roundf(2.0 * celsius) as i8).max(NOT_MEASURED + 1);
        let half_degrees = carried.map(|one| steady(one).map_or(NOT_MEASURED, in_halves));
        Self {
            stop,
            evidence: first.evidence,
            arrives: first.arrives,
            stays: first.leaves.saturating_sub(first.arrives),
            half_degrees,
        }
    }

    /// The steady temperature that would have aged a compartment's goods as much as the way there did, to half a degree.
    /// It is `None` where most of the way was not measured.
    pub fn celsius(&self, compartment: usize) -> Option<f32> {
        self.half_degrees
            .get(compartment)
            .filter(|&&halves| halves != NOT_MEASURED)
            .map(|&halves| f32::from(halves) / 2.0)
    }

    /// As much of the tracker's record as it holds, for the goods of one compartment. That has no customer, openings or lateness.
    pub fn delivery(&self, compartment: usize, departed: u32, setup: &Setup) -> Delivery {
        Delivery {
            customer: 0,
            evidence: self.evidence,
            openings: 0,
            unmeasured_openings: 0,
            departed,
            arrives: self.arrives,
            leaves: self.arrives.saturating_add(self.stays),
            late_minutes: 0.0,
            exposure: Exposure::steady(self.celsius(compartment), self.arrives.saturating_sub(departed), setup),
        }
    }
}

impl Status {
    /// Reads a whole status, and tells `visit` each entry.
    ///
    /// # Errors
    /// The bytes are damaged, or of a later version.
    pub fn read(bytes: &[u8], mut visit: impl FnMut(Entry)) -> Result<Self, Error> {
        let (body, checksum) = bytes.split_last_chunk::<CHECKSUM_SIZE>().ok_or(Error::Malformed)?;
        let is_whole = crc32(0, body) == u32::from_le_bytes(*checksum);
        let rest = &mut body.strip_prefix(&STATUS_MAGIC).filter(|_| is_whole).ok_or(Error::Malformed)?;
        let status = match take::<u8>(rest)? {
            VERSION => take(rest)?,
            version => return Err(Error::UnknownVersion(version.into())),
        };
        while !rest.is_empty() {
            visit(take(rest)?);
        }
        Ok(status)
    }
}

type Add<'a> = &'a mut dyn FnMut(Entry);

/// `entries` hands each to its argument.
pub(crate) fn write_status(status: &Status, entries: &mut dyn FnMut(Add), write: &mut dyn FnMut(&[u8])) {
    seal(STATUS_MAGIC, write, &mut |emit| {
        let buffer = &mut [0; MOST_BYTES];
        emit(put(status, buffer));
        entries(&mut |entry| emit(put(&entry, buffer)));
    });
}
