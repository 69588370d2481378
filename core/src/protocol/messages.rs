//! What a host and a unit say. The order of variants and fields is the wire format, so new variants go last.
//!
//! A list of stops has one byte for each customer's number, and [`RELOAD`] between two trips.

use serde::{Deserialize, Serialize};

use super::About;
use crate::error::Error;
use crate::evaluate::Score;
#[cfg(feature = "office")]
use crate::office::{Stop, Verdict};
use crate::problem::{DEPOT, Shape, Weighting};
use crate::replan::Event;
use crate::rule::Rules;
use crate::search::{Algorithm, Settings};
#[cfg(feature = "tracker")]
use crate::track::{Item, Position, Record, Setup};

/// In a list of stops, the vehicle goes back to its depot and starts another trip.
pub const RELOAD: u8 = u8::MAX;

/// The most bytes of a [`Part`] that fit a frame.
#[cfg(feature = "office")]
pub const PART_SIZE: usize = 224;

/// A piece of a manifest or of a status.
#[cfg(feature = "office")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part<'a> {
    /// The whole one's checksum, which is its last four bytes.
    pub id: u32,
    /// Its length.
    pub total: u32,
    /// Where in it this piece begins.
    pub offset: u32,
    /// Up to [`PART_SIZE`].
    pub bytes: &'a [u8],
}

/// From the host. One that changes the day first ends a running search, and keeps its best plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Request<'a> {
    /// Asks for [`Reply::Info`].
    Hello,
    /// Asks for [`Reply::Outcome`].
    Best,
    /// The same, after ending the search.
    Cancel,
    /// Starts a new day. [`upload`](super::upload) makes this request and the next two.
    Begin { shape: Shape, weighting: Weighting, driving_weight: f32 },
    /// Whole records of the problem's stored form, from record number `first`.
    Records { first: u32, bytes: &'a [u8] },
    /// Makes the new day the unit's own, with an empty plan.
    Commit,
    /// Sets one vehicle's route in the plan.
    Route { vehicle: u16, stops: &'a [u8] },
    /// Searches for a better plan than the one that the unit holds. It is refused during a drive.
    Solve(Settings),
    /// Says which vehicle the unit is on and how it is to re-plan. Nothing has been served or has happened yet.
    Drive { vehicle: u16, settings: Settings, min_gain_percent: f32 },
    /// News from the road, at clock time `now`. The unit then re-plans, unless `more_follows`.
    Report { now: f32, update: Update, more_follows: bool },
    /// Asks for [`Reply::Rules`]. A unit of version 1 refuses it with [`Refusal::UnknownVersion`], and knows no rule.
    Rules,
    /// `Begin` for a day that has rules, with the header of version 2 of the stored form.
    BeginWithRules { header: &'a [u8] },
    /// Asks for [`Reply::About`].
    About,
    /// The unit forgets its drive, and takes `Solve` again. The plan stays.
    EndDrive,
    /// Where a place is. They come in order from 0, before `Track`.
    #[cfg(feature = "tracker")]
    Place { number: u16, position: Position },
    /// After `Drive`: the unit now follows its own day.
    #[cfg(feature = "tracker")]
    Track(Setup),
    /// Pairs of a [`Time`](crate::track::Time) and a [`Reading`](crate::track::Reading), as postcard. It is answered by
    /// the tracker's status, after any re-plan that they set off.
    #[cfg(feature = "tracker")]
    Readings(&'a [u8]),
    /// Asks for [`Reply::Record`].
    #[cfg(feature = "tracker")]
    Recall(Item),
    /// A part of a manifest. It is answered by [`Reply::Received`], or the last one by [`Reply::Verdict`].
    #[cfg(feature = "office")]
    Manifest(#[serde(borrow)] Part<'a>),
    /// Asks for every [`Reply::Status`] of the unit's status.
    #[cfg(feature = "office")]
    Status,
    /// Asks for the [`Reply::Stop`] of the customer with this number.
    #[cfg(feature = "office")]
    Stop(u8),
    /// `Commit`, for a day that has an id. On the line it is `Commit` and then the id, so an earlier unit takes it too.
    #[serde(skip)]
    CommitAs { id: u32 },
}

impl Request<'_> {
    /// The earliest version of the protocol that has it.
    pub(super) fn version(&self) -> u8 {
        match self {
            Self::Rules | Self::BeginWithRules { .. } | Self::About | Self::EndDrive => 2,
            Self::Report { update: Update::Trip { .. } | Update::BreaksTaken(_), .. } => 2,
            Self::Report { update: Update::Event { event: Event::Rested { .. }, .. }, .. } => 2,
            #[cfg(feature = "tracker")]
            Self::Place { .. } | Self::Track(_) | Self::Readings(_) | Self::Recall(_) => 2,
            #[cfg(feature = "office")]
            Self::Manifest(_) | Self::Status | Self::Stop(_) => 2,
            Self::Route { stops, .. } if stops.contains(&RELOAD) => 2,
            _ => 1,
        }
    }
}

/// What has changed on the road. Each says how things stand, so none does harm twice.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Update {
    /// Only the time.
    Delay,
    /// The truck has served this customer, and stands there.
    Served(u16),
    /// This trip's total of openings other than at stops.
    ExtraOpenings(u16),
    /// Replaces the event with this number, or adds it as the next.
    Event { number: u8, event: Event },
    /// Forgets all events but the first so many.
    KeepEvents(u8),
    /// The truck is between stops: its minutes to 16 places from `first`. Places never given cannot be reached.
    MinutesTo { first: u8, minutes: [f32; 16] },
    /// The truck has ended `number` trips. The times are as in a [`Situation`](crate::Situation).
    Trip { number: u16, departed: Option<f32>, first_departed: Option<f32> },
    /// So many breaks are behind it. Until it is told, a unit counts those whose `latest` has passed.
    BreaksTaken(u8),
}

/// From the unit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reply<'a> {
    /// The request was carried out.
    Done,
    /// It was not, and the plan is as it was.
    Refused(Refusal),
    /// The unit will be ready later. A host that hears this each second keeps waiting.
    Starting,
    /// Also sent unasked at power-on.
    Info(Info),
    /// Also sent unasked when a search ends.
    Outcome(#[serde(borrow)] Outcome<'a>),
    /// What it can do with a working day.
    Rules(Capabilities),
    /// What it is, and which day it holds.
    About(#[serde(borrow)] About<'a>),
    /// What the tracker knows.
    #[cfg(feature = "tracker")]
    Record(Record),
    /// It has so many bytes of the manifest, and takes the part that begins there next.
    #[cfg(feature = "office")]
    Received(u32),
    /// What it has done with the whole manifest.
    #[cfg(feature = "office")]
    Verdict(Verdict),
    /// A part of its status.
    #[cfg(feature = "office")]
    Status(#[serde(borrow)] Part<'a>),
    /// `None` where its manifest has no such customer.
    #[cfg(feature = "office")]
    Stop(Option<Stop>),
}

impl Reply<'_> {
    /// The earliest version of the protocol that has it.
    pub(super) fn version(&self) -> u8 {
        match self {
            Self::Rules(_) | Self::About(_) => 2,
            #[cfg(feature = "tracker")]
            Self::Record(_) => 2,
            #[cfg(feature = "office")]
            Self::Received(_) | Self::Verdict(_) | Self::Status(_) | Self::Stop(_) => 2,
            Self::Outcome(outcome) if outcome.routes.contains(&RELOAD) => 2,
            _ => 1,
        }
    }
}

/// The rules that a unit knows, and its sizes for them. A later rule adds a bit, and any size that it has at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Capabilities {
    /// The rules.
    pub rules: Rules,
    /// The most depots.
    pub depots: u16,
    /// The most windows of one customer.
    pub windows: u16,
    /// The most breaks of one vehicle.
    pub breaks: u16,
    /// Whether it has room for a table of distances.
    pub has_distances: bool,
    /// Whether it can follow its own day.
    pub has_tracker: bool,
}

/// Why a unit did not carry out a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Refusal {
    /// The frame was damaged, cut off or too long.
    Corrupt,
    /// The frame is whole, but of this other version of the protocol.
    UnknownVersion(u8),
    /// The frame is whole, but holds no message that is known here.
    UnknownMessage,
    /// The unit holds no day.
    NoDay,
    /// Records are missing, `Begin`, `Drive` or `Track` has not been sent, or `Solve` came during a drive.
    OutOfOrder,
    /// The core refused a value or a size.
    Input(Error),
    /// The manifest is for another truck than the one whose day the unit follows.
    #[cfg(feature = "office")]
    OtherTruck,
    /// The manifest is for a later date, and the unit has no storage for it to wait in.
    #[cfg(feature = "office")]
    CannotWait,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl core::fmt::Display for Refusal {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self {
            Self::Corrupt => f.write_str("the frame was damaged"),
            Self::UnknownVersion(version) => write!(f, "version {version} of the protocol is not known to the unit"),
            Self::UnknownMessage => f.write_str("the message is not known to the unit"),
            Self::NoDay => f.write_str("the unit holds no whole day"),
            Self::OutOfOrder => f.write_str("the unit cannot do that at this point of its day"),
            Self::Input(error) => error.fmt(f),
            #[cfg(feature = "office")]
            Self::OtherTruck => f.write_str("the manifest is another truck's"),
            #[cfg(feature = "office")]
            Self::CannotWait => {
                f.write_str("the manifest is for a later date, and the unit has no storage to keep it in")
            }
        }
    }
}

impl core::error::Error for Refusal {}

/// What a unit can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Info {
    /// The largest day that it holds.
    pub limits: Shape,
    /// The most events that it holds.
    pub events: u8,
    /// Whether it holds a day.
    pub has_day: bool,
    pub(crate) algorithms: u32,
}

impl Info {
    /// Whether the algorithm is in the unit's build.
    pub fn has(&self, algorithm: Algorithm) -> bool {
        self.algorithms >> algorithm as u32 & 1 == 1
    }
}

/// The best plan, and the work that the latest search has done.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome<'a> {
    /// Each vehicle's stops, followed by 0. On the road, only the remaining stops of the unit's own vehicle.
    pub routes: &'a [u8],
    /// Whether the search is still running.
    pub searching: bool,
    /// How the plan ranked when the search last looked; `None` for a plan that no search has seen.
    pub score: Option<Score>,
    /// For a re-plan, how the order before it ranks, if that can be driven.
    pub unchanged: Option<Score>,
    /// Where the unit had no room for the default population, the one that it used.
    pub lowered_population: Option<u16>,
    /// Iterations done.
    pub iterations: u64,
    /// Steps done.
    pub steps: u32,
    /// Time since the search began, by the unit's clock.
    pub microseconds: u64,
    /// The longest of the steps.
    pub longest_step_microseconds: u32,
    /// The most stack used since power-on; 0 where the board does not say.
    pub stack_bytes: u32,
    /// Whether the day, as it stands, would survive a loss of power.
    pub saved: bool,
}

impl Outcome<'_> {
    /// The stops of the route with this number in `routes`, with [`DEPOT`] between two trips.
    pub fn route(&self, number: u16) -> impl Iterator<Item = u16> + Clone {
        let route = self.routes.split(|&byte| byte == 0).nth(number.into()).unwrap_or_default();
        route.iter().map(|&byte| if byte == RELOAD { DEPOT } else { byte.into() })
    }
}

impl Outcome<'static> {
    pub(crate) const NONE: Self = Self {
        routes: &[],
        searching: false,
        score: None,
        unchanged: None,
        lowered_population: None,
        iterations: 0,
        steps: 0,
        microseconds: 0,
        longest_step_microseconds: 0,
        stack_bytes: 0,
        saved: false,
    };
}
