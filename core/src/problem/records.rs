//! The values that a problem is made of. Times are minutes, and clock times are minutes since midnight.
//!
//! The order of the fields is the stored format. A new field needs a new version in `codec`.

use serde::{Deserialize, Serialize};

/// The depot's place number.
pub const DEPOT: u16 = 0;
/// The travel time of a leg that cannot be driven.
pub const CLOSED: f32 = f32::INFINITY;
/// The largest time. With [`MAX_RATE`], it keeps every sum far inside `f32`.
pub const MAX_MINUTES: f32 = 1e9;
/// The largest rate of loss.
pub const MAX_RATE: f32 = 1e12;
/// The largest load or capacity. Three of them add up inside `u32`.
pub const MAX_LOAD: u32 = 1 << 30;

/// How the loss of a stop was folded into its [`Rates`]. It selects the thesis's case and its defaults.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Weighting {
    /// Each unit of each product counts (Case II).
    #[default]
    PerUnit,
    /// Each product counts once at a stop (Case I).
    PerStop,
}

/// One stop.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Customer {
    /// Room that the order takes, in the unit of the capacities. Whole numbers add up exactly in any order.
    pub load: u32,
    /// Time at the door.
    pub service_minutes: f32,
    /// Service does not start before this clock time.
    pub earliest: f32,
    /// Service that starts after this clock time is late; infinite for never.
    pub latest: f32,
    /// Whether only a refrigerated vehicle may serve it.
    pub needs_refrigeration: bool,
}

impl Customer {
    /// A customer with no rules.
    pub const fn new(load: u32, service_minutes: f32) -> Self {
        Self { load, service_minutes, earliest: 0.0, latest: f32::INFINITY, needs_refrigeration: false }
    }
}

/// One truck.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Vehicle {
    /// The type whose rates apply.
    pub vehicle_type: u16,
    /// The most that it carries.
    pub capacity: u32,
    /// The clock time at which it leaves and its load starts to age.
    pub departs: f32,
    /// Reaching the depot after this clock time is late; infinite for never.
    pub back_by: f32,
    /// Whether it may carry goods that need refrigeration.
    pub refrigerated: bool,
}

impl Vehicle {
    /// A dry vehicle that leaves at midnight and is never due back.
    pub const fn new(vehicle_type: u16, capacity: u32) -> Self {
        Self { vehicle_type, capacity, departs: 0.0, back_by: f32::INFINITY, refrigerated: false }
    }
}

/// How fast a customer's whole order, or one unit of a product, loses freshness on a vehicle type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rates {
    /// Loss for each minute from departure to the start of service.
    pub per_minute: f32,
    /// Loss for each opening of the door, the stop's own included.
    pub per_opening: f32,
}

impl Rates {
    /// Rates in the order of the fields.
    pub const fn new(per_minute: f32, per_opening: f32) -> Self {
        Self { per_minute, per_opening }
    }

    /// Equations 1 and 22 of the thesis, for one stop.
    #[inline(always)]
    pub(crate) fn loss(self, minutes: f32, openings: f32) -> f32 {
        self.per_minute * minutes + self.per_opening * openings
    }
}
