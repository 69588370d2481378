//! Keeping the day through a loss of power. `docs/firmware.md` describes the layout.
//!
//! A slot holds the problem once, and then a log of the progress, so that a served stop costs no erase. A new day, a
//! full slot or a torn entry moves on to the other slot. Nothing that a restore needs is ever overwritten.

use super::progress::Progress;
use crate::checksum::crc32;
use crate::format::{RECORD_SIZE, put, record_count, take, write_record};
use crate::memory::Memory;
use crate::problem::survey::Traits;
use crate::problem::tables::{Header, Tables};
use crate::problem::view::View;
use crate::problem::{Draft, Shape};

/// Names the format. Its version follows, which is that of the day's header.
const MARK: [u8; 3] = *b"FRD";
/// No progress is longer.
const PROGRESS_SIZE: usize = if cfg!(feature = "working-day") { 1024 } else { 928 };
const ERASED: u8 = 0xFF;
/// In an entry's length: it is a note, and not the progress.
const NOTE: u16 = 0x8000;

/// What is kept beside the progress, a little at a time. `()` keeps nothing.
pub(super) trait Notes {
    /// Hands `write` those that are new, or with `all` every one. Both return whether it worked.
    fn write(&self, _all: bool, _buffer: &mut [u8], _write: &mut dyn FnMut(&[u8]) -> bool) -> bool {
        true
    }

    fn mark_saved(&mut self) {}

    /// Takes the stored notes in order, after `None` for the beginning.
    fn read(&mut self, _view: &View, _note: Option<&[u8]>) {}
}

impl Notes for () {}

/// The storage failed, or has no room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StorageFault;

/// Two slots, numbered 0 and 1, that behave like sectors of NOR flash. 32 KiB each holds any day of a unit, and 40 KiB
/// any with rules.
///
/// After an erase, the unit writes each byte at most once, in ascending order.
pub trait Storage {
    /// Sets every byte of a slot to `0xFF`.
    fn erase(&mut self, slot: usize) -> Result<(), StorageFault>;

    /// Writes bytes, for good by the time it returns. It must fail past the end of the slot.
    fn write(&mut self, slot: usize, offset: usize, bytes: &[u8]) -> Result<(), StorageFault>;

    /// Fills `bytes`. It must fail past the end of the slot.
    fn read(&mut self, slot: usize, offset: usize, bytes: &mut [u8]) -> Result<(), StorageFault>;
}

/// For a unit that forgets its day when the power goes.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoStorage;

impl Storage for NoStorage {
    fn erase(&mut self, _: usize) -> Result<(), StorageFault> {
        Err(StorageFault)
    }

    fn write(&mut self, _: usize, _: usize, _: &[u8]) -> Result<(), StorageFault> {
        Err(StorageFault)
    }

    fn read(&mut self, _: usize, _: usize, _: &mut [u8]) -> Result<(), StorageFault> {
        Err(StorageFault)
    }
}

/// A place in a slot, and the checksum of all that is before it but the checksums.
#[derive(Clone, Copy)]
struct Cursor {
    slot: usize,
    offset: usize,
    checksum: u32,
}

impl Cursor {
    const fn start(slot: usize) -> Self {
        Self { slot, offset: 0, checksum: 0 }
    }

    fn pass(&mut self, bytes: &[u8]) {
        (self.offset, self.checksum) = (self.offset + bytes.len(), crc32(self.checksum, bytes));
    }

    fn write(&mut self, storage: &mut dyn Storage, bytes: &[u8]) -> Result<(), StorageFault> {
        storage.write(self.slot, self.offset, bytes).map(|()| self.pass(bytes))
    }

    fn read(&mut self, storage: &mut dyn Storage, bytes: &mut [u8]) -> Option<()> {
        storage.read(self.slot, self.offset, bytes).ok().map(|()| self.pass(bytes))
    }

    /// Lets `parse` take what it needs of the next few bytes.
    fn parse<T>(&mut self, storage: &mut dyn Storage, parse: impl FnOnce(&mut &[u8]) -> Option<T>) -> Option<T> {
        let mut window = [0; RECORD_SIZE];
        storage.read(self.slot, self.offset, &mut window).ok()?;
        let mut rest = &window[..];
        parse(&mut rest).inspect(|_| self.pass(&window[..RECORD_SIZE - rest.len()]))
    }

    /// `kind` is 0 or [`NOTE`].
    fn write_entry(&mut self, storage: &mut dyn Storage, kind: u16, bytes: &[u8]) -> Result<(), StorageFault> {
        self.write(storage, &(kind | bytes.len() as u16).to_le_bytes())?;
        self.write(storage, bytes)?;
        storage.write(self.slot, self.offset, &self.checksum.to_le_bytes()).map(|()| self.offset += 4)
    }

    /// The notes come first, so that a stop never counts as served without its record.
    #[inline(never)]
    fn write_entries(
        &mut self,
        storage: &mut dyn Storage,
        progress: Option<&Progress>,
        notes: &impl Notes,
        all: bool,
    ) -> Result<(), StorageFault> {
        let buffer = &mut [0; PROGRESS_SIZE];
        notes
            .write(all, buffer, &mut |note| self.write_entry(storage, NOTE, note).is_ok())
            .then_some(())
            .ok_or(StorageFault)?;
        progress.map_or(Ok(()), |progress| self.write_entry(storage, 0, progress.write(buffer).ok_or(StorageFault)?))
    }

    /// With its kind.
    fn read_entry<'a>(&mut self, storage: &mut dyn Storage, buffer: &'a mut [u8]) -> Option<(u16, &'a [u8])> {
        let (mut len, mut checksum) = ([0; 2], [0; 4]);
        self.read(storage, &mut len)?;
        let len = u16::from_le_bytes(len);
        let bytes = buffer.get_mut(..(len & !NOTE).into())?;
        self.read(storage, bytes)?;
        storage.read(self.slot, self.offset, &mut checksum).ok()?;
        self.offset += 4;
        (checksum == self.checksum.to_le_bytes()).then_some((len & NOTE, bytes))
    }
}

pub(super) struct Store {
    /// The slot that a restore would use, and its generation. Of two whole slots, the higher generation counts.
    slot: usize,
    generation: u32,
    /// Where the next entry goes; `None` where the next save has to start the other slot.
    end: Option<Cursor>,
}

impl Store {
    pub const fn new() -> Self {
        Self { slot: 1, generation: 0, end: None }
    }

    pub fn begin_new_day(&mut self) {
        self.end = None;
    }

    pub fn save(
        &mut self,
        storage: &mut dyn Storage,
        tables: &Tables,
        progress: &Progress,
        has_new_progress: bool,
        notes: &mut impl Notes,
    ) -> Result<(), StorageFault> {
        let news = has_new_progress.then_some(progress);
        self.end = self.end.and_then(|mut end| end.write_entries(storage, news, notes, false).ok().map(|()| end));
        notes.mark_saved();
        if self.end.is_some() {
            return Ok(());
        }
        let (mut cursor, generation) = (Cursor::start(1 - self.slot), self.generation.wrapping_add(1));
        let (header, view, record) = (tables.header, View::new(tables, Traits::default()), &mut [0; RECORD_SIZE]);
        storage.erase(cursor.slot)?;
        cursor.write(storage, put(&(MARK, header.version(), generation), record))?;
        cursor.write(storage, header.write(record))?;
        for number in 0..record_count(header.shape, header.rules) {
            cursor.write(storage, write_record(&view, number, record))?;
        }
        cursor.write_entries(storage, Some(progress), notes, true)?;
        *self = Self { slot: cursor.slot, generation, end: Some(cursor) };
        Ok(())
    }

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
            let mark = cursor.parse(storage, |bytes| take::<([u8; 3], u8, u32)>(bytes).ok());
            (cursor, mark.filter(|&(mark, ..)| mark == MARK).map(|(_, version, generation)| (generation, version)))
        });
        if slots[1].1 > slots[0].1 {
            slots.reverse();
        }
        *self = Self::new();
        slots.into_iter().find_map(|(mut cursor, mark)| {
            let (generation, version) = mark?;
            let header = cursor.parse(storage, |bytes| Header::read(version.into(), bytes).ok())?;
            header.shape.fits(limits).ok()?;
            let (problem, end) = load_slot(storage, cursor, header, memory.reborrow(), progress, notes)?;
            *self = Self { slot: cursor.slot, generation, end };
            Some(problem)
        })
    }
}

fn load_slot(
    storage: &mut dyn Storage,
    mut cursor: Cursor,
    header: Header,
    memory: Memory,
    progress: &mut Progress,
    notes: &mut impl Notes,
) -> Option<((Header, Traits), Option<Cursor>)> {
    let mut draft = Draft::from_header(header, memory).ok()?;
    for number in 0..record_count(header.shape, header.rules) {
        cursor.parse(storage, |bytes| draft.read_record(number, bytes).ok())?;
    }
    let (problem, buffer, mut last) = (draft.finish(), &mut [0; PROGRESS_SIZE], None);
    let mut end = cursor;
    let view = problem.view();
    notes.read(&view, None);
    while let Some((kind, bytes)) = cursor.read_entry(storage, buffer) {
        let start = core::mem::replace(&mut end, cursor);
        if kind == NOTE { notes.read(&view, Some(bytes)) } else { last = Some(start) }
    }
    progress.read(&view, last?.read_entry(storage, buffer)?.1).inspect_err(|_| progress.clear()).ok()?;
    let mut next = [0; 2];
    let is_clean = storage.read(end.slot, end.offset, &mut next).is_ok() && next == [ERASED; 2];
    Some(((problem.tables.header, problem.traits), is_clean.then_some(end)))
}
