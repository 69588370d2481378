//! What a tracker tells. The order of variants and fields is the wire format, so new ones go last.
//!
//! Times are seconds on the day's clock, which counts on past midnight.

use serde::{Deserialize, Serialize};

use super::compartments::{Carried, Openings};
use super::{CURVES, Keeping, Position, Setup};
use crate::problem::Rates;

/// What goods have been through since some time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Exposure {
    /// For each Q10 of the [`Setup`], the hours at 0 °C that age goods as much as the measured temperature has.
    pub hours_at_zero: [f32; CURVES],
    /// The minutes for which there was no reading.
    pub unmeasured_minutes: f32,
}

/// How a tracker knows of a delivery.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Evidence {
    /// The truck stood there.
    Stood,
    /// It opened its door there.
    Door,
    /// It had no fix there, and this stop fits best.
    Presumed,
    /// The driver or the dispatcher said so.
    Told,
}

/// The record of one stop.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Delivery {
    /// Its number in the problem.
    pub customer: u8,
    /// Why it counts as served.
    pub evidence: Evidence,
    /// Of the door on this trip, with this stop's own.
    pub openings: u8,
    /// Those of them for which there was no reading.
    pub unmeasured_openings: u8,
    /// When its trip left.
    pub departed: u32,
    /// When the truck came to a stand.
    pub arrives: u32,
    /// When it was last seen there.
    pub leaves: u32,
    /// Of its arrival.
    pub late_minutes: f32,
    /// From the trip's departure to the arrival.
    pub exposure: Exposure,
}

/// A spell in which the cooling was lost.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Excursion {
    /// When the box began to be too warm.
    pub from: u32,
    /// When it was cold again; `None` while it lasts.
    pub to: Option<u32>,
    /// The highest reading.
    pub peak_celsius: f32,
}

/// Why a tracker re-planned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Reason {
    /// A stop or the return would be late.
    Late,
    /// Goods would be past their `max_loss`.
    Spoilage,
    /// An excursion has begun.
    CoolingLost,
    /// It has ended.
    CoolingRestored,
}

/// A change of order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Advice {
    /// From 1.
    pub number: u16,
    /// When it was given.
    pub at: u32,
    /// What set it off.
    pub reason: Reason,
}

/// How things stand.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Status {
    /// `None` until a reading has told it the time.
    pub now: Option<u32>,
    /// The last that it believed, with its time.
    pub last_fix: Option<(u32, Position)>,
    /// Whether that is fresh. Otherwise it goes by the door and the model.
    pub has_fix: bool,
    /// Of the first compartment; `None` where its probe is dead or silent, and the model's rates stand in.
    pub celsius: Option<f32>,
    /// Whether an excursion is going on, in any compartment.
    pub has_lost_cooling: bool,
    /// How many there are to read.
    pub deliveries: u8,
    /// Likewise, of the first compartment.
    pub excursions: u8,
    /// The latest.
    pub advice: Option<Advice>,
    /// Readings that it took to be wrong, and passed over.
    pub wild_readings: u32,
    /// The most that one reading has taken since power-on, without any save or re-plan that it set off.
    pub longest_reading_microseconds: u32,
}

/// How one compartment stands.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Compartment {
    /// `None` where its probe is dead or silent.
    pub celsius: Option<f32>,
    /// Whether an excursion is going on.
    pub has_lost_cooling: bool,
    /// How many there are to read.
    pub excursions: u8,
    /// As last reported.
    pub is_door_open: bool,
}

/// A thing that can be read from a tracker. Numbers count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Item {
    /// [`Record::Status`].
    Status,
    /// In the order served. Its openings and exposure are those of the first compartment.
    Delivery(u8),
    /// Of the first compartment, in order of time.
    Excursion(u8),
    /// Of the stops to come, in the order advised.
    Arrival(u8),
    /// What it was started with.
    Setup,
    /// Likewise.
    Place(u8),
    /// [`Record::Compartment`].
    Compartment(u8),
    /// A delivery, with the openings and the exposure of this compartment.
    #[allow(missing_docs)]
    DeliveryFrom { compartment: u8, number: u8 },
    /// An excursion of this compartment.
    #[allow(missing_docs)]
    ExcursionIn { compartment: u8, number: u8 },
}

/// The answer for an [`Item`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Record {
    /// The number is past the last.
    Nothing,
    Status(Status),
    Delivery(Delivery),
    Excursion(Excursion),
    Arrival {
        customer: u8,
        at: u32,
    },
    Setup(Setup),
    Place(Position),
    Compartment(Compartment),
}

impl Keeping {
    /// One unit's loss for an hour.
    pub fn rate(self, celsius: f32) -> f32 {
        self.per_hour_at_zero * speed_up(self.q10, celsius)
    }
}

/// How many times faster goods age than at 0 °C.
pub(super) fn speed_up(q10: f32, celsius: f32) -> f32 {
    libm::expf(libm::logf(q10) * celsius / 10.0)
}

impl Exposure {
    pub(super) const NONE: Self = Self { hours_at_zero: [0.0; CURVES], unmeasured_minutes: 0.0 };

    /// What came after `earlier`.
    pub(super) fn since(mut self, earlier: &Self) -> Self {
        self.hours_at_zero.iter_mut().zip(earlier.hours_at_zero).for_each(|(own, old)| *own = (*own - old).max(0.0));
        Self { unmeasured_minutes: (self.unmeasured_minutes - earlier.unmeasured_minutes).max(0.0), ..self }
    }

    /// Of so many seconds at one temperature, or without a reading.
    #[cfg(feature = "office")]
    pub(crate) fn steady(celsius: Option<f32>, seconds: u32, setup: &Setup) -> Self {
        let Some(celsius) = celsius else { return Self { unmeasured_minutes: seconds as f32 / 60.0, ..Self::NONE } };
        Self { hours_at_zero: setup.q10.map(|q10| speed_up(q10, celsius) * seconds as f32 / 3600.0), ..Self::NONE }
    }

    /// The reverse, for the goods that mind warmth most.
    #[cfg(feature = "office")]
    pub(crate) fn steady_celsius(&self, seconds: u32, setup: &Setup) -> Option<f32> {
        let (measured, last) = (seconds as f32 / 3600.0 - self.unmeasured_minutes / 60.0, CURVES - 1);
        let celsius = 10.0 * libm::logf(self.hours_at_zero[last] / measured) / libm::logf(setup.q10[last]);
        (celsius.is_finite() && 60.0 * measured >= self.unmeasured_minutes).then_some(celsius)
    }

    /// At one temperature the logarithm of the hours is linear in that of Q10, so it is interpolated so.
    fn hours_for(&self, q10: f32, setup: &Setup) -> f32 {
        let upper = setup.q10[..CURVES - 1].iter().filter(|&&curve| curve < q10).count().max(1);
        let ([low, high], [below, above]) =
            ([setup.q10[upper - 1], setup.q10[upper]], [self.hours_at_zero[upper - 1], self.hours_at_zero[upper]]);
        if high <= low || below <= 0.0 || above <= 0.0 {
            return below;
        }
        below * libm::expf(libm::logf(above / below) * libm::logf(q10 / low) / libm::logf(high / low))
    }
}

impl Delivery {
    /// What one unit of a product had lost at the arrival. `model` has its rates on the vehicle's type, which stand in
    /// where there was no reading, or it has no `keeping`.
    pub fn unit_loss(&self, keeping: Option<Keeping>, model: Rates, setup: &Setup) -> f32 {
        let openings = Openings { all: self.openings, unmeasured: self.unmeasured_openings };
        let minutes = self.arrives.saturating_sub(self.departed) as f32 / 60.0;
        Carried { openings, exposure: self.exposure }.unit_loss(minutes, keeping, model, setup)
    }
}

impl Carried {
    /// As [`Delivery::unit_loss`], after so many minutes aboard.
    pub(super) fn unit_loss(&self, minutes: f32, keeping: Option<Keeping>, model: Rates, setup: &Setup) -> f32 {
        let Some(keeping) = keeping else { return model.loss(minutes, self.openings.all.into()) };
        keeping.per_hour_at_zero * self.exposure.hours_for(keeping.q10, setup)
            + model.loss(self.exposure.unmeasured_minutes, self.openings.unmeasured.into())
    }
}
