//! What a tracker is told. The order of variants and fields is the wire format, so new ones go last.

use serde::{Deserialize, Serialize};

use crate::format::take;
use crate::problem::MAX_COMPARTMENTS;

/// How many values of Q10 a tracker follows exactly. It interpolates between them for any other.
pub const CURVES: usize = 4;
/// The most limited products that it watches.
pub const PRODUCTS: usize = 8;

/// A place on the globe, in ten-millionths of a degree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    /// North of the equator.
    pub lat: i32,
    /// East of Greenwich.
    pub lon: i32,
}

/// When something was sensed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Time {
    /// By the board's clock, which counts on from the last of the other two.
    Now,
    /// Seconds since midnight on the day's clock. They may start again from 0 at the next midnight, or count on.
    Local(u32),
    /// The same in UTC, as a receiver gives it.
    Utc(u32),
    /// Seconds since 1970, UTC. Only this tells a tracker the [date](Setup::date), which may be off by 1,024 weeks, as
    /// that of many receivers is.
    Unix(u32),
}

/// What a sensor or the driver says.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reading {
    /// Only the time.
    Tick,
    /// The receiver has a valid position.
    Fix(Position),
    /// Whether the door is open. On a truck with compartments, it stands for all their doors.
    Door(bool),
    /// The temperature of the box, or of its first compartment. It holds until the next, for up to 20 minutes. NaN is a dead probe.
    Celsius(f32),
    /// The driver says that this customer has been served.
    Served(u16),
    /// The driver says that it has not.
    NotServed(u16),
    /// [`Self::Door`] for one compartment of the [`Setup`].
    #[allow(missing_docs)]
    DoorOf { compartment: u8, is_open: bool },
    /// [`Self::Celsius`] likewise.
    #[allow(missing_docs)]
    CelsiusIn { compartment: u8, celsius: f32 },
}

/// The temperature that a compartment should have.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Climate {
    /// The one at which the vehicle type's rates hold.
    pub celsius: f32,
    /// Whether that is kept by cooling, which may be lost.
    pub is_cooled: bool,
}

/// How a product keeps.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Keeping {
    /// One unit's loss for an hour at 0 °C.
    pub per_hour_at_zero: f32,
    /// How many times faster it goes for 10 °C more.
    pub q10: f32,
}

/// What a tracker needs to know beside the problem and its places.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Setup {
    /// When the plan has the first trip leave, in seconds on the day's clock.
    pub departs: u32,
    /// Seconds by which the day's clock is ahead of UTC.
    pub utc_offset: i32,
    /// Without a receiver and a door switch, it takes each stop to be served at its planned time.
    pub has_receiver: bool,
    /// With a door switch, a stand with the door shut must be long to count as a delivery.
    pub has_door_switch: bool,
    /// The temperature at which the vehicle type's rates hold.
    pub celsius: f32,
    /// Whether that is kept by cooling, which may be lost.
    pub is_cooled: bool,
    /// The values of Q10 for which the temperature is added up, from the lowest, and each at least 1.
    pub q10: [f32; CURVES],
    /// By limited product; `None` where only the model's rates are known.
    pub products: [Option<Keeping>; PRODUCTS],
    /// A vehicle type of the problem that no vehicle has. The tracker writes its forecast there, and without one it
    /// re-plans by the model's rates.
    pub forecast_type: Option<u16>,
    /// The day's date, in days since 1970. Readings that are known to be from before it do not start the day.
    #[serde(skip)]
    pub date: Option<u16>,
    /// The compartments after the first, which has `celsius` and `is_cooled`. They need the feature `probes`.
    #[serde(skip)]
    pub further_compartments: [Option<Climate>; MAX_COMPARTMENTS - 1],
}

impl Climate {
    /// Values in the order of the fields.
    pub const fn new(celsius: f32, is_cooled: bool) -> Self {
        Self { celsius, is_cooled }
    }
}

impl Keeping {
    /// Values in the order of the fields.
    pub const fn new(per_hour_at_zero: f32, q10: f32) -> Self {
        Self { per_hour_at_zero, q10 }
    }
}

impl Setup {
    /// A cooled box at 4 °C, with a receiver and no door switch, on a clock that is UTC.
    pub const fn new(departs: u32) -> Self {
        Self {
            departs,
            utc_offset: 0,
            has_receiver: true,
            has_door_switch: false,
            celsius: 4.0,
            is_cooled: true,
            q10: [1.5, 2.5, 4.0, 8.0],
            products: [None; PRODUCTS],
            forecast_type: None,
            date: None,
            further_compartments: [None; MAX_COMPARTMENTS - 1],
        }
    }

    /// `None` for a compartment that the truck does not have.
    pub fn climate(&self, compartment: usize) -> Option<Climate> {
        match compartment.checked_sub(1) {
            None => Some(Climate::new(self.celsius, self.is_cooled)),
            Some(further) => *self.further_compartments.get(further)?,
        }
    }

    /// The fields that the first release lacks. They follow the others, where that release passes over them.
    pub(crate) fn later_fields(&self) -> impl Serialize {
        (self.date, self.further_compartments)
    }

    pub(crate) fn read_later_fields(&mut self, bytes: &mut &[u8]) {
        (self.date, self.further_compartments) = take(bytes).unwrap_or_default();
    }

    pub(crate) fn is_valid(&self) -> bool {
        let is_q10 = |q10: &f32| (1.0..=50.0).contains(q10);
        let is_keeping = |keeping: &Keeping| is_q10(&keeping.q10) && (0.0..=1e12).contains(&keeping.per_hour_at_zero);
        let is_plausible = |climate: Climate| super::probe::PLAUSIBLE_CELSIUS.contains(&climate.celsius);
        self.departs < super::clock::LAST_SECOND
            && self.utc_offset.unsigned_abs() <= super::clock::DAY
            && (0..MAX_COMPARTMENTS).filter_map(|compartment| self.climate(compartment)).all(is_plausible)
            && self.q10.iter().all(is_q10)
            && self.q10.is_sorted()
            && self.products.iter().flatten().all(is_keeping)
    }
}
