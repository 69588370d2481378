//! What a tracker keeps through a loss of power: short notes, of which each replaces any earlier one on its subject.

use serde::Serialize;

use super::clock::{Clock, LAST_SECOND};
use super::{Delivery, Position, Setup, Tracker};
use crate::error::Error;
use crate::format::{take, try_put};
use crate::problem::view::View;

/// No note is longer.
pub(crate) const NOTE_SIZE: usize = 320;
/// The exposure is noted this often, so that no more of it is forgotten.
const NOTE_SECONDS: u32 = 600;

/// A note's first byte. A reader passes over any other.
const PLACE: u8 = 0;
const SETUP: u8 = 1;
const DELIVERY: u8 = 2;
const STATE: u8 = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Unsaved {
    has_setup: bool,
    /// The deliveries from this one on.
    first_delivery: usize,
    pub has_state: bool,
    state_noted_at: u32,
}

impl Unsaved {
    pub const NOTHING: Self =
        Self { has_setup: false, first_delivery: usize::MAX, has_state: false, state_noted_at: 0 };
    pub const ALL: Self = Self { has_setup: true, first_delivery: 0, has_state: true, state_noted_at: 0 };

    pub fn note_delivery(&mut self, index: usize) {
        (self.first_delivery, self.has_state) = (self.first_delivery.min(index), true);
    }
}

impl Tracker {
    pub fn has_news_to_save(&self) -> bool {
        self.unsaved.has_state || (self.is_on && self.now() >= self.unsaved.state_noted_at + NOTE_SECONDS)
    }

    /// Hands `write` the notes that are not saved yet, or with `all` every one. It returns whether that worked.
    pub fn write_notes(&self, all: bool, buffer: &mut [u8], write: &mut dyn FnMut(&[u8]) -> bool) -> bool {
        fn put(note: &impl Serialize, buffer: &mut [u8], write: &mut dyn FnMut(&[u8]) -> bool) -> bool {
            try_put(note, buffer).is_some_and(write)
        }
        let unsaved = if all && self.is_on { Unsaved::ALL } else { self.unsaved };
        let mut places = (0u16..).zip(&self.places).filter(|_| unsaved.has_setup);
        let mut deliveries = self.deliveries.iter().skip(unsaved.first_delivery);
        let state = (STATE, self.is_on, self.clock.now, &self.probe, &self.trip, self.advice.last);
        places.all(|(number, position)| put(&(PLACE, number, position), buffer, write))
            && (!unsaved.has_setup || put(&(SETUP, self.vehicle as u16, &self.setup), buffer, write))
            && deliveries.all(|delivery| put(&(DELIVERY, delivery), buffer, write))
            && (!(unsaved.has_state || self.has_news_to_save()) || put(&state, buffer, write))
    }

    /// Whether or not the notes could be written. Storage that has failed starts again with all of them.
    pub fn mark_saved(&mut self) {
        let state_noted_at = if self.has_news_to_save() { self.now() } else { self.unsaved.state_noted_at };
        self.unsaved = Unsaved { state_noted_at, ..Unsaved::NOTHING };
    }

    pub fn read_note(&mut self, view: &View, mut bytes: &[u8]) -> Result<(), Error> {
        let bytes = &mut bytes;
        match take(bytes)? {
            PLACE => self.set_place(take(bytes)?, take::<Position>(bytes)?)?,
            SETUP => self.start(view, view.known_vehicle(take(bytes)?)?, &take::<Setup>(bytes)?)?,
            DELIVERY => {
                let delivery: Delivery = take(bytes)?;
                view.known_customer(delivery.customer.into())?;
                self.deliveries.retain(|other| other.customer != delivery.customer);
                let _ = self.deliveries.push(delivery);
            }
            STATE => {
                self.is_on &= take::<bool>(bytes)?;
                self.clock = Clock::at(take::<Option<u32>>(bytes)?.map(|now| now.min(LAST_SECOND)));
                (self.probe, self.trip, self.advice.last) = (take(bytes)?, take(bytes)?, take(bytes)?);
            }
            _ => {}
        }
        self.unsaved = Unsaved { state_noted_at: self.now(), ..Unsaved::NOTHING };
        Ok(())
    }
}
