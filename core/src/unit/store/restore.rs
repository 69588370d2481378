//! Reading a saved day of any version.

use super::log::{Cursor, NOTE, word_size};
use super::{ENTRY_SIZE, MARK, Notes, Storage, Store, VERSION};
use crate::format::{record_count, take};
use crate::memory::Memory;
use crate::problem::survey::Traits;
use crate::problem::tables::{Header, Tables};
use crate::problem::view::View;
use crate::problem::{Draft, Shape};
use crate::unit::progress::Progress;

/// How a slot begins.
#[derive(Clone, Copy)]
struct Mark {
    version: u8,
    generation: u32,
    problem_version: u8,
    word_size: u8,
    day_id: Option<u32>,
}

impl Mark {
    fn read(bytes: &mut &[u8]) -> Option<Self> {
        let (_, version, generation) = take::<([u8; 3], u8, u32)>(bytes).ok().filter(|&(mark, ..)| mark == MARK)?;
        // Versions 1 and 2 are those of their problems.
        let (problem_version, word_size, day_id) =
            if version == VERSION { take(bytes).ok()? } else { (version, 1, None) };
        Some(Self { version, generation, problem_version, word_size, day_id })
    }
}

impl Store {
    /// Restores the latest whole state. Where there is none, `progress` is left alone, but not `memory`.
    pub fn load(
        &mut self,
        storage: &mut dyn Storage,
        limits: Shape,
        mut memory: Memory,
        progress: &mut Progress,
        notes: &mut impl Notes,
    ) -> Option<(Header, Traits)> {
        let mut slots = [0, 1].map(|slot| {
            let mut cursor = Cursor::start(slot);
            (cursor.parse(storage, Mark::read), cursor)
        });
        if slots[1].0.map(|mark| mark.generation) > slots[0].0.map(|mark| mark.generation) {
            slots.reverse();
        }
        let generation = slots[0].0.map_or(0, |mark| mark.generation);
        *self = Self { failures: self.failures, generation, ..Self::new() };
        slots.into_iter().find_map(|(mark, mut cursor)| {
            let (header, traits) = read_problem(storage, &mut cursor, mark?, limits, memory.reborrow())?;
            let tables = Tables::cut(header, memory.reborrow());
            self.read_log(storage, cursor, mark?, &View::new(&tables, traits), progress, notes)?;
            Some((header, traits))
        })
    }

    #[inline(never)]
    fn read_log(
        &mut self,
        storage: &mut dyn Storage,
        mut cursor: Cursor,
        mark: Mark,
        view: &View,
        progress: &mut Progress,
        notes: &mut impl Notes,
    ) -> Option<()> {
        let (buffer, mut is_readable) = (&mut [0; ENTRY_SIZE], None);
        notes.read(view, None);
        while let Some((kind, mut bytes)) = cursor.read_entry(storage, mark.word_size.into(), buffer) {
            if kind == NOTE {
                notes.read(view, Some(bytes));
            } else if is_readable != Some(false) {
                // Before version 3, each entry has every part.
                let parts = if mark.version == VERSION { take(&mut bytes) } else { Ok(u8::MAX) };
                is_readable = Some(parts.and_then(|parts| progress.read(parts, bytes)).is_ok());
            }
        }
        if !is_readable? || progress.validate(view).is_err() {
            progress.clear();
            return None;
        }
        self.changes(progress, true, buffer);
        let can_go_on =
            mark.version == VERSION && usize::from(mark.word_size) == word_size(storage) && cursor.is_erased(storage);
        (self.day_id, self.slot, self.end) = (mark.day_id, cursor.slot, can_go_on.then_some(cursor));
        Some(())
    }
}

#[inline(never)]
fn read_problem(
    storage: &mut dyn Storage,
    cursor: &mut Cursor,
    mark: Mark,
    limits: Shape,
    memory: Memory,
) -> Option<(Header, Traits)> {
    let header = cursor.parse(storage, |bytes| Header::read(mark.problem_version.into(), bytes).ok())?;
    header.shape.fits(limits).ok()?;
    let mut draft = Draft::from_header(header, memory).ok()?;
    for number in 0..record_count(header.shape, header.rules) {
        cursor.parse(storage, |bytes| draft.read_record(number, bytes).ok())?;
    }
    let problem = draft.finish();
    Some((problem.tables.header, problem.traits))
}
