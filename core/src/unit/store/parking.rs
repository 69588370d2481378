//! Bytes that wait in the slot that holds no current day, until a day needs it.

use super::Store;
use super::log::{Cursor, Writer};
use super::storage::{Storage, WIDEST_WORD};

/// Their length follows, and then the bytes.
const MARK: [u8; 4] = *b"FRW\x01";
pub(in crate::unit) const PARKED_AT: usize = 8;

impl Store {
    /// `None` where the day has no safe place without it.
    fn spare_slot(&self) -> Option<usize> {
        Some(1 - self.slot).filter(|&slot| !self.is_bad(slot))
    }

    /// `fill` gives the bytes from an offset. [`Self::parked`] says whether it worked.
    #[inline(never)]
    pub fn park(&mut self, storage: &mut dyn Storage, len: usize, fill: &mut dyn FnMut(usize, &mut [u8]) -> bool) {
        let Some(slot) = self.spare_slot().filter(|&slot| storage.erase(slot).is_ok()) else { return };
        let mut writer = Writer::new(storage, Cursor::start(slot));
        writer.write(&MARK);
        writer.write(&(len as u32).to_le_bytes());
        // The last word is padded, so that it is written too.
        for offset in (0..len + WIDEST_WORD).step_by(WIDEST_WORD) {
            let mut bytes = [0xFF; WIDEST_WORD];
            fill(offset.min(len), &mut bytes[..len.saturating_sub(offset).min(WIDEST_WORD)]);
            writer.write(&bytes);
        }
    }

    /// Their slot and their length. They may be damaged.
    pub fn parked(&mut self, storage: &mut dyn Storage) -> Option<(usize, usize)> {
        let (slot, mut start) = (self.spare_slot()?, [0; PARKED_AT]);
        storage.read(slot, 0, &mut start).ok()?;
        let len = start.strip_prefix(&MARK)?.try_into().map(u32::from_le_bytes).ok()?;
        self.may_have_parked = true;
        Some((slot, len as usize))
    }
}
