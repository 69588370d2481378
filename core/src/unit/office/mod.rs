//! A unit that takes manifests and writes statuses: its calls, and what is done with a manifest that has come.

mod inbox;
mod merging;
mod reporting;
mod roll;
mod waiting;

pub(super) use inbox::Inbox;
pub(super) use roll::Roll;
pub(super) use waiting::Waiting;

use core::cmp::Ordering;

use super::Unit;
use super::board::Board;
use super::day::Day;
use crate::office::{Label, Reader, Source, Stop, Verdict};
use crate::protocol::Refusal;

/// These need the feature `office`.
impl Unit<'_> {
    /// Takes a whole manifest. The first gives the unit its day, starts the drive and starts the tracker. A later revision
    /// replaces what is still to come, and keeps every record. Either ends a running search, and is saved before this returns.
    ///
    /// # Errors
    /// It is damaged, another truck's, or past the unit's limits; or it is for a later date, and there is no storage for it
    /// to wait in.
    pub fn take_manifest(&mut self, mut bytes: &[u8], board: &mut impl Board) -> Result<Verdict, Refusal> {
        self.day.take_manifest(bytes.len(), &mut bytes, board)
    }

    /// Hands `write` the unit's status, a few bytes at a time.
    ///
    /// # Errors
    /// It follows no manifest, which is [`Refusal::NoDay`]. During a search it is [`Refusal::OutOfOrder`].
    pub fn write_status(&mut self, mut write: impl FnMut(&[u8])) -> Result<(), Refusal> {
        self.day.write_status(&mut write)
    }

    /// That of the manifest that it follows.
    pub fn label(&self) -> Option<Label> {
        self.day.label()
    }

    /// The lasting id and the name of a customer of that manifest.
    pub fn stop(&self, customer: u16) -> Option<Stop> {
        self.day.stop_of(customer)
    }
}

impl Day<'_> {
    fn label(&self) -> Option<Label> {
        self.roll.label.filter(|_| self.is_loaded() && self.tracker.is_on())
    }

    pub fn stop_of(&self, customer: u16) -> Option<Stop> {
        self.label().and(self.roll.stops.get(usize::from(customer).checked_sub(1)?).copied())
    }

    fn take_manifest(
        &mut self,
        len: usize,
        source: &mut dyn Source,
        board: &mut impl Board,
    ) -> Result<Verdict, Refusal> {
        self.abandon(board.storage());
        let mut reader = Reader::open(len, source)?;
        let (label, own) = (reader.take::<Label>()?, self.label());
        let rank = |label: Label| (label.date, label.revision);
        if let Some(own) = own {
            let rival = if label.date > own.date { self.waiting.map(|waiting| waiting.label) } else { Some(own) };
            match rival.map_or(Ordering::Greater, |rival| rank(label).cmp(&rank(rival))) {
                _ if label.vehicle != own.vehicle => return Err(Refusal::OtherTruck),
                Ordering::Less => return Ok(Verdict::Outdated),
                Ordering::Equal => return Ok(Verdict::Known),
                Ordering::Greater if label.date > own.date => {
                    reader.contents()?.header.shape.fits(self.limits)?;
                    return self.keep_waiting(len, source, board.storage());
                }
                Ordering::Greater => {}
            }
        }
        self.stop(board);
        // They name customers by the numbers that are about to change.
        while self.take_a_waiting_reading(board) {
            self.stop(board);
        }
        let merged = self.merge(label, &mut reader, own.is_some());
        self.conclude(merged, board.storage())
    }
}
