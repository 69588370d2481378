//! Keeping the day through a loss of power. `docs/firmware/storage.md` describes the layout.
//!
//! A slot holds the problem once, and then a log of what has changed, so that a served stop costs no erase. A new day,
//! a full slot or a torn entry moves on to the other slot. While both slots work, nothing that a restore needs is ever
//! overwritten.

mod log;
#[cfg(feature = "office")]
mod parking;
mod restore;
mod storage;

#[cfg(feature = "office")]
pub(super) use parking::PARKED_AT;
pub use storage::{NoStorage, Storage, StorageFault};

use super::progress::{Part, Progress};
use crate::checksum::crc32;
use crate::format::{RECORD_SIZE, put, record_count, write_record};
use crate::problem::survey::Traits;
use crate::problem::tables::Tables;
use crate::problem::view::View;
use log::{Cursor, Failure, NOTE, Writer, word_size};

/// Names the format. Its version follows.
const MARK: [u8; 3] = *b"FRD";
const VERSION: u8 = 3;
/// No entry is longer.
const ENTRY_SIZE: usize = if cfg!(feature = "working-day") { 1024 } else { 928 };
/// A slot that has failed so often in a row is left alone until the next power-on.
const TRIES: u8 = 2;

/// What is kept beside the progress, a little at a time. `()` keeps nothing.
pub(super) trait Notes {
    /// Hands `write` those that are new, or with `all` every one.
    fn write(&self, _all: bool, _buffer: &mut [u8], _write: &mut dyn FnMut(&[u8])) {}

    fn mark_saved(&mut self) {}

    /// Takes the stored notes in order, after `None` for the beginning.
    fn read(&mut self, _view: &View, _note: Option<&[u8]>) {}
}

impl Notes for () {}

/// Each passes over the other's.
#[cfg(feature = "office")]
impl<A: Notes, B: Notes> Notes for (&mut A, &mut B) {
    fn write(&self, all: bool, buffer: &mut [u8], write: &mut dyn FnMut(&[u8])) {
        self.0.write(all, buffer, write);
        self.1.write(all, buffer, write);
    }

    fn mark_saved(&mut self) {
        self.0.mark_saved();
        self.1.mark_saved();
    }

    fn read(&mut self, view: &View, note: Option<&[u8]>) {
        self.0.read(view, note);
        self.1.read(view, note);
    }
}

pub(super) struct Store {
    pub day_id: Option<u32>,
    /// The slot that a restore would use. Of two whole slots, the higher generation counts.
    slot: usize,
    generation: u32,
    /// Where the next entry goes; `None` where the next save has to start a slot.
    end: Option<Cursor>,
    /// Of each part of the progress as it was last saved. A copy to compare with would take a kilobyte.
    checksums: [u32; Part::ALL.len()],
    failures: [u8; 2],
    is_day_too_large: bool,
    /// No day has been written to the other slot since it was last looked at.
    #[cfg(feature = "office")]
    pub may_have_parked: bool,
}

impl Store {
    pub const fn new() -> Self {
        Self {
            day_id: None,
            slot: 1,
            generation: 0,
            end: None,
            checksums: [0; Part::ALL.len()],
            failures: [0; 2],
            is_day_too_large: false,
            #[cfg(feature = "office")]
            may_have_parked: false,
        }
    }

    pub fn begin_new_day(&mut self, id: Option<u32>) {
        (self.day_id, self.end, self.is_day_too_large) = (id, None, false);
    }

    fn is_bad(&self, slot: usize) -> bool {
        self.failures[slot] >= TRIES
    }

    pub fn bad_slots(&self) -> u8 {
        u8::from(self.is_bad(0)) + u8::from(self.is_bad(1))
    }

    /// Returns whether the day is saved. It erases at most one slot. Without `has_new_progress`, only the notes need
    /// writing.
    pub fn save(
        &mut self,
        storage: &mut dyn Storage,
        tables: &Tables,
        progress: &Progress,
        has_new_progress: bool,
        notes: &mut impl Notes,
    ) -> bool {
        if let Some(end) = self.end.take() {
            let mut writer = Writer::new(storage, end);
            self.write_entries(&mut writer, has_new_progress.then_some(progress), notes, false);
            match writer.end() {
                Ok(end) => (self.end, self.failures[end.slot]) = (Some(end), 0),
                Err(failure) => self.failures[end.slot] += u8::from(failure == Failure::Fault),
            }
        }
        // With one slot left, a cut during its erase loses the day. That is better than to restore a stale one.
        let slot = if self.is_bad(1 - self.slot) { self.slot } else { 1 - self.slot };
        if self.end.is_none() && !self.is_bad(slot) && !self.is_day_too_large {
            match self.start_slot(storage, slot, tables, progress, notes) {
                Ok(end) => (self.slot, self.end) = (slot, Some(end)),
                Err(Failure::Full) => self.is_day_too_large = true,
                Err(Failure::Fault) => self.failures[slot] += 1,
            }
        }
        notes.mark_saved();
        self.end.is_some()
    }

    fn start_slot(
        &mut self,
        storage: &mut dyn Storage,
        slot: usize,
        tables: &Tables,
        progress: &Progress,
        notes: &impl Notes,
    ) -> Result<Cursor, Failure> {
        #[cfg(feature = "office")]
        {
            self.may_have_parked = false;
        }
        // Also after a failure, which may have left a whole slot behind.
        self.generation = self.generation.wrapping_add(1);
        if storage.erase(slot).is_err() {
            // A slot that has no first byte is not there, which is no fault.
            return Err(if storage.read(slot, 0, &mut [0]).is_ok() { Failure::Fault } else { Failure::Full });
        }
        let (header, view, record) = (tables.header, View::new(tables, Traits::default()), &mut [0; RECORD_SIZE]);
        let mark = (MARK, VERSION, self.generation, header.version(), word_size(storage) as u8, self.day_id);
        let mut writer = Writer::new(storage, Cursor::start(slot));
        writer.write(put(&mark, record));
        writer.write(header.write(record));
        for number in 0..record_count(header.shape, header.rules) {
            writer.write(write_record(&view, number, record));
        }
        self.write_entries(&mut writer, Some(progress), notes, true);
        writer.end()
    }

    /// The notes come first, so that a stop never counts as served without its record.
    #[inline(never)]
    fn write_entries(&mut self, writer: &mut Writer, progress: Option<&Progress>, notes: &impl Notes, all: bool) {
        let buffer = &mut [0; ENTRY_SIZE];
        notes.write(all, buffer, &mut |note| writer.write_entry(NOTE, note));
        if let Some(changes) = progress.and_then(|progress| self.changes(progress, all, buffer)) {
            writer.write_entry(0, changes);
        }
    }

    /// A bit for each part that has changed, and then those parts. They now count as saved.
    fn changes<'a>(&mut self, progress: &Progress, all: bool, buffer: &'a mut [u8; ENTRY_SIZE]) -> Option<&'a [u8]> {
        let (mut parts, mut len) = (0, 1);
        for (part, saved) in Part::ALL.into_iter().zip(&mut self.checksums) {
            let bytes = progress.write(part, &mut buffer[len..]);
            let checksum = crc32(0, bytes);
            if core::mem::replace(saved, checksum) != checksum || all {
                (parts, len) = (parts | part.bit(), len + bytes.len());
            }
        }
        buffer[0] = parts;
        (parts != 0).then_some(&buffer[..len])
    }
}
