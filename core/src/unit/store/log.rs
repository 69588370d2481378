//! The bytes of a slot: written in whole words, and checked by one running checksum.

use super::storage::{Storage, WIDEST_WORD};
use crate::checksum::crc32;
use crate::format::RECORD_SIZE;

const ERASED: u8 = 0xFF;
/// In an entry's length: it is a note, and not the progress.
pub const NOTE: u16 = 0x8000;

/// A place in a slot, and the checksum of all that is before it but the checksums and the padding.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub slot: usize,
    offset: usize,
    checksum: u32,
}

pub fn word_size(storage: &dyn Storage) -> usize {
    storage.word_size().clamp(1, WIDEST_WORD)
}

impl Cursor {
    pub const fn start(slot: usize) -> Self {
        Self { slot, offset: 0, checksum: 0 }
    }

    fn pass(&mut self, bytes: &[u8]) {
        (self.offset, self.checksum) = (self.offset + bytes.len(), crc32(self.checksum, bytes));
    }

    fn read(&mut self, storage: &mut dyn Storage, bytes: &mut [u8]) -> Option<()> {
        storage.read(self.slot, self.offset, bytes).ok().map(|()| self.pass(bytes))
    }

    /// Lets `parse` take what it needs of the next few bytes.
    pub fn parse<T>(&mut self, storage: &mut dyn Storage, parse: impl FnOnce(&mut &[u8]) -> Option<T>) -> Option<T> {
        let mut window = [0; RECORD_SIZE];
        // The last records may lie at the very end of the slot, or before a torn word that cannot be read.
        let len = (1..=RECORD_SIZE).rfind(|&len| storage.read(self.slot, self.offset, &mut window[..len]).is_ok())?;
        let mut rest = &window[..len];
        parse(&mut rest).inspect(|_| self.pass(&window[..len - rest.len()]))
    }

    /// With its kind, which is 0 or [`NOTE`]. The slot was written in words of `word` bytes. It moves on only past a
    /// whole entry.
    pub fn read_entry<'a>(
        &mut self,
        storage: &mut dyn Storage,
        word: usize,
        buffer: &'a mut [u8],
    ) -> Option<(u16, &'a [u8])> {
        let (mut cursor, mut len, mut checksum) = (*self, [0; 2], [0; 4]);
        cursor.read(storage, &mut len)?;
        let len = u16::from_le_bytes(len);
        let bytes = buffer.get_mut(..(len & !NOTE).into())?;
        cursor.read(storage, bytes)?;
        storage.read(cursor.slot, cursor.offset, &mut checksum).ok()?;
        cursor.offset = (cursor.offset + checksum.len()).checked_next_multiple_of(word)?;
        (checksum == cursor.checksum.to_le_bytes()).then(|| *self = cursor).map(|()| (len & NOTE, &*bytes))
    }

    /// Whether no write was begun here. A torn one may have changed any of its bytes.
    pub fn is_erased(&self, storage: &mut dyn Storage) -> bool {
        let mut next = [0; WIDEST_WORD];
        storage.read(self.slot, self.offset, &mut next).is_ok() && next == [ERASED; WIDEST_WORD]
    }
}

/// Why a slot took no more.
#[derive(Clone, Copy, PartialEq)]
pub enum Failure {
    Full,
    Fault,
}

/// Gathers bytes into words. After a failure it writes nothing.
pub struct Writer<'a> {
    storage: &'a mut dyn Storage,
    /// Its offset is that of the pending bytes.
    cursor: Cursor,
    pending: [u8; WIDEST_WORD],
    len: usize,
    failure: Option<Failure>,
}

impl<'a> Writer<'a> {
    pub fn new(storage: &'a mut dyn Storage, cursor: Cursor) -> Self {
        Self { storage, cursor, pending: [0; WIDEST_WORD], len: 0, failure: None }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.cursor.checksum = crc32(self.cursor.checksum, bytes);
        self.gather(bytes);
    }

    /// `kind` is 0 or [`NOTE`]. The entry is on the storage when this returns.
    pub fn write_entry(&mut self, kind: u16, bytes: &[u8]) {
        self.write(&(kind | bytes.len() as u16).to_le_bytes());
        self.write(bytes);
        self.gather(&self.cursor.checksum.to_le_bytes());
        while self.len > 0 {
            self.gather(&[ERASED]);
        }
    }

    fn gather(&mut self, bytes: &[u8]) {
        let word = word_size(self.storage);
        for &byte in bytes {
            self.pending[self.len] = byte;
            self.len += 1;
            if self.len >= word {
                let (Cursor { slot, offset, .. }, len) = (self.cursor, core::mem::take(&mut self.len));
                if self.failure.is_none() && self.storage.write(slot, offset, &self.pending[..len]).is_err() {
                    let is_inside = self.storage.read(slot, offset, &mut self.pending[..len]).is_ok();
                    self.failure = Some(if is_inside { Failure::Fault } else { Failure::Full });
                }
                self.cursor.offset += len;
            }
        }
    }

    /// Where the next entry goes.
    pub fn end(&self) -> Result<Cursor, Failure> {
        self.failure.map_or(Ok(self.cursor), Err)
    }
}
