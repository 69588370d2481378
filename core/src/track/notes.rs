//! What a tracker keeps through a loss of power: short notes, of which each replaces any earlier one on its subject.

use super::clock::{Clock, LAST_SECOND};
use super::compartments::Openings;
use super::likeliest::Doubt;
use super::{Delivery, Exposure, Moment, Position, Setup, Tracker};
use crate::error::Error;
use crate::format::{put, take};
use crate::problem::view::View;

/// The exposure is noted this often, so that no more of it is forgotten.
const NOTE_SECONDS: u32 = 600;

/// A note's first byte. A reader passes over any other.
const PLACE: u8 = 0;
const SETUP: u8 = 1;
const DELIVERY: u8 = 2;
const STATE: u8 = 3;
const SIGHTING: u8 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Unsaved {
    has_setup: bool,
    /// The deliveries from this one on.
    first_delivery: usize,
    pub has_state: bool,
    pub has_sighting: bool,
    state_noted_at: u32,
}

impl Unsaved {
    pub const NOTHING: Self =
        Self { has_setup: false, first_delivery: usize::MAX, has_state: false, has_sighting: false, state_noted_at: 0 };
    pub const ALL: Self =
        Self { has_setup: true, first_delivery: 0, has_state: true, has_sighting: true, state_noted_at: 0 };

    pub fn note_delivery(&mut self, index: usize) {
        (self.first_delivery, self.has_state) = (self.first_delivery.min(index), true);
    }
}

impl Tracker {
    pub fn has_news_to_save(&self) -> bool {
        self.is_state_due() || self.unsaved.has_sighting
    }

    fn is_state_due(&self) -> bool {
        self.unsaved.has_state || (self.is_on && self.now() >= self.unsaved.state_noted_at + NOTE_SECONDS)
    }

    /// Hands `write` the notes that are not saved yet, or with `all` every one. None is longer than 900 bytes.
    pub fn write_notes(&self, all: bool, buffer: &mut [u8], write: &mut dyn FnMut(&[u8])) {
        let unsaved = if all && self.is_on { Unsaved::ALL } else { self.unsaved };
        if unsaved.has_setup {
            (0u16..).zip(&self.places).for_each(|(number, position)| write(put(&(PLACE, number, position), buffer)));
            write(put(&(SETUP, self.vehicle as u16, &self.setup, self.setup.later_fields()), buffer));
        }
        let further = self.further_compartments().last().unwrap_or(0);
        for one in self.deliveries.iter().skip(unsaved.first_delivery) {
            let own = usize::from(one.customer) - 1;
            write(put(&(DELIVERY, one, self.doubts[own], &self.further[own][..further]), buffer));
        }
        let has_state = unsaved.has_state || self.is_state_due();
        if has_state {
            let mut len =
                put(&(STATE, self.is_on, self.clock.now, &self.probes[0], &self.trip, self.advice.last), buffer).len();
            for own in self.further_compartments() {
                let exposure = |moment: Option<Moment>| moment.map_or(Exposure::NONE, |moment| moment.exposure[own]);
                let trip = ([self.trip.departed, self.trip.at_the_depot].map(exposure), self.trip.openings[own]);
                len += put(&(&self.probes[own], trip), &mut buffer[len..]).len();
            }
            write(&buffer[..len]);
        }
        if self.is_on && (has_state || unsaved.has_sighting) {
            write(put(&(SIGHTING, self.sighting(), self.denial), buffer));
        }
    }

    /// Whether or not the notes could be written. Storage that has failed starts again with all of them.
    pub fn mark_saved(&mut self) {
        let state_noted_at = if self.is_state_due() { self.now() } else { self.unsaved.state_noted_at };
        self.unsaved = Unsaved { state_noted_at, ..Unsaved::NOTHING };
    }

    pub fn read_note(&mut self, view: &View, mut bytes: &[u8]) -> Result<(), Error> {
        let bytes = &mut bytes;
        match take(bytes)? {
            PLACE => self.set_place(take(bytes)?, take::<Position>(bytes)?)?,
            SETUP => self.read_setup(view, bytes)?,
            DELIVERY => self.read_delivery(view, bytes)?,
            STATE => self.read_state(bytes)?,
            SIGHTING => {
                self.restore_sighting(take(bytes)?);
                self.denial = take(bytes)?;
            }
            _ => {}
        }
        self.unsaved = Unsaved { state_noted_at: self.now(), ..Unsaved::NOTHING };
        Ok(())
    }

    #[inline(never)]
    fn read_setup(&mut self, view: &View, bytes: &mut &[u8]) -> Result<(), Error> {
        let (vehicle, mut setup) = (view.known_vehicle(take(bytes)?)?, take::<Setup>(bytes)?);
        setup.read_later_fields(bytes);
        self.start(view, vehicle, &setup)
    }

    fn read_delivery(&mut self, view: &View, bytes: &mut &[u8]) -> Result<(), Error> {
        let delivery: Delivery = take(bytes)?;
        let own = view.known_customer(delivery.customer.into())? - 1;
        self.deliveries.retain(|other| other.customer != delivery.customer);
        let _ = self.deliveries.push(delivery);
        // The first release has only the record.
        let (doubt, further) = take::<(Doubt, u8)>(bytes).unwrap_or((Doubt::NONE, 0));
        self.doubts[own] = doubt;
        for carried in self.further[own].iter_mut().take(further.into()) {
            *carried = take(bytes)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn read_state(&mut self, bytes: &mut &[u8]) -> Result<(), Error> {
        self.is_on &= take::<bool>(bytes)?;
        self.clock = Clock::at(take::<Option<u32>>(bytes)?.map(|now| now.min(LAST_SECOND)));
        self.restore_sighting(None);
        self.probes[0].restore(bytes)?;
        (self.trip, self.advice.last) = (take(bytes)?, take(bytes)?);
        for own in self.further_compartments() {
            self.probes[own].restore(bytes)?;
            let (exposures, openings) = take::<([Exposure; 2], Openings)>(bytes)?;
            for (moment, exposure) in [&mut self.trip.departed, &mut self.trip.at_the_depot].into_iter().zip(exposures)
            {
                moment.iter_mut().for_each(|moment| moment.exposure[own] = exposure);
            }
            self.trip.openings[own] = openings;
        }
        Ok(())
    }
}
