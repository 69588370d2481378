use embedded_storage::nor_flash::NorFlash;
use freshroute_core::unit::{Storage, StorageFault};

/// The widest word of a [`Storage`].
const WIDEST_WORD: usize = 32;

/// Two slots, one after the other, in a NOR flash whose words are up to 32 bytes.
#[derive(Debug)]
pub struct NorStorage<Flash> {
    flash: Flash,
    start: u32,
    slot_size: u32,
}

/// Some drivers write and read only from aligned memory.
#[repr(align(32))]
struct Word([u8; WIDEST_WORD]);

impl<Flash: NorFlash> NorStorage<Flash> {
    /// The slots begin at the offset `start`. [`Storage`] says what `slot_size` a day needs.
    ///
    /// # Errors
    /// Either is no multiple of the flash's erase size, or the slots do not lie inside the flash.
    pub fn new(flash: Flash, start: u32, slot_size: u32) -> Result<Self, StorageFault> {
        const { assert!(Flash::WRITE_SIZE <= WIDEST_WORD && Flash::READ_SIZE <= WIDEST_WORD, "words of over 32 bytes") };
        let end = slot_size.checked_mul(2).and_then(|size| size.checked_add(start));
        let are_whole = [start, slot_size].iter().all(|&bytes| (bytes as usize).is_multiple_of(Flash::ERASE_SIZE));
        let fits = slot_size > 0 && end.is_some_and(|end| end as usize <= flash.capacity());
        (are_whole && fits).then_some(Self { flash, start, slot_size }).ok_or(StorageFault)
    }

    /// The flash, for your own data outside the slots.
    pub fn flash(&mut self) -> &mut Flash {
        &mut self.flash
    }

    /// The flash's offset of some bytes, where they lie inside a slot.
    fn locate(&self, slot: usize, offset: usize, len: usize) -> Result<u32, StorageFault> {
        let is_inside = slot < 2 && offset.saturating_add(len) <= self.slot_size as usize;
        is_inside.then(|| self.start + slot as u32 * self.slot_size + offset as u32).ok_or(StorageFault)
    }
}

impl<Flash: NorFlash> Storage for NorStorage<Flash> {
    fn erase(&mut self, slot: usize) -> Result<(), StorageFault> {
        let from = self.locate(slot, 0, 0)?;
        self.flash.erase(from, from + self.slot_size).map_err(|_| StorageFault)
    }

    /// Each word is read back, since few drivers notice a worn cell.
    fn write(&mut self, slot: usize, offset: usize, bytes: &[u8]) -> Result<(), StorageFault> {
        for (offset, part) in (offset..).step_by(Flash::WRITE_SIZE).zip(bytes.chunks(Flash::WRITE_SIZE)) {
            let (at, word) = (self.locate(slot, offset, part.len())?, &mut Word([0; WIDEST_WORD]));
            let word = &mut word.0[..part.len()];
            word.copy_from_slice(part);
            self.flash.write(at, word).map_err(|_| StorageFault)?;
            self.read(slot, offset, word)?;
            if word != part {
                return Err(StorageFault);
            }
        }
        Ok(())
    }

    fn read(&mut self, slot: usize, offset: usize, mut bytes: &mut [u8]) -> Result<(), StorageFault> {
        let mut at = self.locate(slot, offset, bytes.len())?;
        while !bytes.is_empty() {
            let (skipped, mut word) = (at as usize % Flash::READ_SIZE, Word([0; WIDEST_WORD]));
            let wanted = (skipped + bytes.len()).next_multiple_of(Flash::READ_SIZE);
            let word = &mut word.0[..wanted.min(WIDEST_WORD - WIDEST_WORD % Flash::READ_SIZE)];
            self.flash.read(at - skipped as u32, word).map_err(|_| StorageFault)?;
            let (part, rest) = bytes.split_at_mut(bytes.len().min(word.len() - skipped));
            part.copy_from_slice(&word[skipped..][..part.len()]);
            (at, bytes) = (at + part.len() as u32, rest);
        }
        Ok(())
    }

    fn word_size(&self) -> usize {
        Flash::WRITE_SIZE
    }
}
