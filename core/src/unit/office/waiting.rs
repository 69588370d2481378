//! A manifest for a later date. Memory holds one day, so it waits in the slot of storage that is not in use.

use crate::office::{Label, Reader, Source, Verdict};
use crate::protocol::Refusal;
use crate::track::{DAY, Time, days_until};
use crate::unit::board::Board;
use crate::unit::day::Day;
use crate::unit::store::{PARKED_AT, Storage};

/// A night's round that goes on past midnight is followed until this long before the next day's departure.
const LOADING_SECONDS: u32 = 3600;

#[derive(Clone, Copy)]
pub(in crate::unit) struct Waiting {
    pub(super) label: Label,
    departs: u32,
    utc_offset: i32,
}

struct Parked<'a> {
    storage: &'a mut dyn Storage,
    slot: usize,
}

impl Source for Parked<'_> {
    fn fill(&mut self, offset: usize, bytes: &mut [u8]) -> bool {
        self.storage.read(self.slot, PARKED_AT + offset, bytes).is_ok()
    }
}

impl Day<'_> {
    pub(super) fn keep_waiting(
        &mut self,
        len: usize,
        source: &mut dyn Source,
        storage: &mut impl Storage,
    ) -> Result<Verdict, Refusal> {
        self.store.park(storage, len, &mut |offset, bytes| source.fill(offset, bytes));
        self.look_for_a_waiting_manifest(storage);
        self.waiting.map(|_| Verdict::Waits).ok_or(Refusal::CannotWait)
    }

    #[inline(never)]
    pub fn look_for_a_waiting_manifest(&mut self, storage: &mut dyn Storage) {
        self.waiting = self.store.parked(storage).and_then(|(slot, len)| {
            let source = &mut Parked { storage, slot };
            let mut reader = Reader::open(len, source).ok()?;
            let (label, setup) = (reader.take::<Label>().ok()?, reader.setup().ok()?);
            Some(Waiting { label, departs: setup.departs, utc_offset: setup.utc_offset })
        });
    }

    /// Takes up the waiting manifest if a reading at this time is of its day.
    pub fn see_to_the_date(&mut self, time: Time, board: &mut impl Board) {
        let (Some(Waiting { label, departs, utc_offset }), Time::Unix(seconds)) = (self.waiting, time) else { return };
        let is_due_out = seconds.saturating_add_signed(utc_offset) % DAY + LOADING_SECONDS >= departs;
        match days_until(label.date, time, utc_offset) {
            Some(0) if is_due_out || self.tracker.is_at_the_depot() => self.take_up_waiting(board.storage()),
            Some(..0) => self.take_up_waiting(board.storage()),
            _ => {}
        }
    }

    /// No search may be running.
    #[inline(never)]
    pub fn take_up_waiting(&mut self, storage: &mut impl Storage) {
        let Some((slot, len)) = self.waiting.take().and_then(|_| self.store.parked(storage)) else { return };
        let source = &mut Parked { storage, slot };
        let merged = Reader::open(len, source).map_err(Refusal::from).and_then(|mut reader| {
            let label = reader.take()?;
            self.merge(label, &mut reader, false)
        });
        let _ = self.conclude(merged, storage);
        // One that is refused is not tried again.
        self.waiting = None;
    }
}
