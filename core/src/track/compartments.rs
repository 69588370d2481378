//! The probe and the door of each compartment. A box without compartments is one.

use core::ops::{Deref, DerefMut};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::probe::Verdict;
use super::{Compartment, Delivery, Exposure, Moment, Reason, Tracker};
use crate::problem::MAX_COMPARTMENTS;
use crate::problem::view::View;

pub(super) const PROBES: usize = if cfg!(feature = "probes") { MAX_COMPARTMENTS } else { 1 };
/// A door that opens this soon after it has closed is a switch that bounces.
const BOUNCE_SECONDS: u32 = 2;

/// A bit for each compartment.
pub(super) type Doors = u8;
pub(super) const EVERY_DOOR: Doors = (1 << PROBES) - 1;

/// Something for each compartment. Its stored form has only the first, as that of the first release does.
#[derive(Clone, Copy, Debug)]
pub(super) struct ByProbe<T>(pub [T; PROBES]);

impl<T> Deref for ByProbe<T> {
    type Target = [T; PROBES];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for ByProbe<T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<T: Serialize> Serialize for ByProbe<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self[0].serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de> + Copy> Deserialize<'de> for ByProbe<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        T::deserialize(deserializer).map(|first| Self([first; PROBES]))
    }
}

/// How often a door has opened on a trip. The order of the fields is the stored form.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Openings {
    pub all: u8,
    /// Those for which there was no reading.
    pub unmeasured: u8,
}

/// What the goods of one compartment have been through. The order of the fields is the stored form.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Carried {
    pub openings: Openings,
    pub exposure: Exposure,
}

/// An opening that no delivery accounts for yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct Opening {
    pub moment: Moment,
    pub doors: Doors,
}

impl Openings {
    pub const NONE: Self = Self { all: 0, unmeasured: 0 };
}

impl Carried {
    pub const NOTHING: Self = Self { openings: Openings::NONE, exposure: Exposure::NONE };

    /// The same delivery, for goods that have been through this.
    pub fn within(self, delivery: Delivery) -> Delivery {
        let Self { openings, exposure } = self;
        Delivery { openings: openings.all, unmeasured_openings: openings.unmeasured, exposure, ..delivery }
    }
}

fn each(doors: Doors) -> impl Iterator<Item = usize> {
    (0..PROBES).filter(move |compartment| doors >> compartment & 1 == 1)
}

impl Tracker {
    pub fn has_compartment(&self, compartment: u8) -> bool {
        self.setup.climate(compartment.into()).is_some()
    }

    /// Those after the first.
    pub(super) fn further_compartments(&self) -> impl Iterator<Item = usize> + use<> {
        let setup = self.setup.further_compartments;
        (1..PROBES).filter(move |compartment| setup[compartment - 1].is_some())
    }

    pub(super) fn moment(&self, at: u32) -> Moment {
        let mut exposure = ByProbe([self.probes[0].exposure(at); PROBES]);
        self.further_compartments().for_each(|further| exposure[further] = self.probes[further].exposure(at));
        Moment { at, exposure }
    }

    /// The doors behind which a customer's goods ride.
    pub(super) fn doors_of(&self, view: &View, customer: usize) -> Doors {
        let parts = self.stowage(view, customer).map(|loads| loads.map(|load| load.is_some()));
        parts.map_or(EVERY_DOOR, |parts| parts.iter().rev().fold(0, |doors, &has| doors << 1 | Doors::from(has)))
    }

    /// A customer's load in each compartment; `None` on a truck that has only one.
    pub(super) fn stowage(&self, view: &View, customer: usize) -> Option<[Option<u32>; MAX_COMPARTMENTS]> {
        self.further_compartments().next().filter(|_| view.shape.has_optional_tables())?;
        let parts = view.optional.stowage(view.vehicle_type(self.vehicle), customer)?;
        Some(parts.map(|part| part.map(|part| part.load)))
    }

    pub(super) fn note_doors(&mut self, doors: Doors, is_open: bool) {
        let (now, moved) = (self.now(), doors & if is_open { !self.open_doors } else { self.open_doors });
        self.open_doors ^= moved;
        for compartment in each(moved) {
            let closed = &mut self.doors_closed[compartment];
            if !is_open {
                *closed = Some(now);
            } else if closed.is_none_or(|closed| now.abs_diff(closed) > BOUNCE_SECONDS) {
                let doors = self.opening.map_or(0, |opening| opening.doors) | 1 << compartment;
                self.opening = Some(Opening { moment: self.moment(now), doors });
                self.probes[compartment].note_open_door(now);
            }
        }
    }

    pub(super) fn count_opening(&mut self, doors: Doors) {
        for compartment in each(doors).filter(|_| self.trip.departed.is_some()) {
            let is_unmeasured = self.probes[compartment].celsius(self.clock.now.unwrap_or(0)).is_none();
            let Openings { all, unmeasured } = &mut self.trip.openings[compartment];
            (*all, *unmeasured) = (all.saturating_add(1), unmeasured.saturating_add(is_unmeasured.into()));
        }
    }

    pub(super) fn take_back_opening(&mut self, doors: Doors) {
        for compartment in each(doors) {
            let Openings { all, unmeasured } = &mut self.trip.openings[compartment];
            *all = all.saturating_sub(1);
            *unmeasured = (*unmeasured).min(*all);
        }
    }

    pub(super) fn note_temperature(&mut self, compartment: usize, celsius: f32) {
        let (Some(climate), now) = (self.setup.climate(compartment), self.now()) else { return };
        // A box that is still being cooled down has lost nothing.
        let has_left = self.has_begun();
        let (probe, cooled_to) =
            (&mut self.probes[compartment], (climate.is_cooled && has_left).then_some(climate.celsius));
        let (had_lost, verdict) = (probe.has_lost_cooling(), probe.read(now, celsius, &self.setup.q10, cooled_to));
        if probe.has_lost_cooling() != had_lost {
            self.advice.cause = Some(if had_lost { Reason::CoolingRestored } else { Reason::CoolingLost });
            self.unsaved.has_state = true;
        }
        match verdict {
            Verdict::Taken => {}
            Verdict::Wild => self.count_wild(true),
            Verdict::Late { since, faster } => {
                self.wild_readings = self.wild_readings.saturating_sub(1);
                for (index, delivery) in self.deliveries.iter_mut().enumerate().filter(|(_, one)| one.arrives > since) {
                    let hours = delivery.arrives.saturating_sub(since.max(delivery.departed)) as f32 / 3600.0;
                    let exposure = match compartment.checked_sub(1) {
                        None => &mut delivery.exposure,
                        Some(further) => &mut self.further[usize::from(delivery.customer) - 1][further].exposure,
                    };
                    exposure.hours_at_zero.iter_mut().zip(faster).for_each(|(own, faster)| *own += faster * hours);
                    self.unsaved.note_delivery(index);
                }
            }
        }
    }

    /// On this trip, up to a moment.
    pub(super) fn carried(&self, compartment: usize, until: &Moment) -> Carried {
        let departed = self.trip.departed.as_ref().unwrap_or(until);
        let exposure = until.exposure[compartment].since(&departed.exposure[compartment]);
        Carried { openings: self.trip.openings[compartment], exposure }
    }

    pub fn delivery_from(&self, compartment: u8, number: u8) -> Option<Delivery> {
        let delivery = *self.deliveries.get(usize::from(number)).filter(|_| self.has_compartment(compartment))?;
        let further = usize::from(compartment).checked_sub(1);
        Some(further.map_or(delivery, |own| self.further[usize::from(delivery.customer) - 1][own].within(delivery)))
    }

    pub fn compartment(&self, number: u8) -> Option<Compartment> {
        let probe = self.probes.get(usize::from(number)).filter(|_| self.has_compartment(number))?;
        Some(Compartment {
            celsius: probe.celsius(self.now()),
            has_lost_cooling: probe.has_lost_cooling(),
            excursions: probe.excursions.len() as u8,
            is_door_open: self.open_doors >> number & 1 == 1,
        })
    }
}
