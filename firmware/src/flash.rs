//! The last two sectors of the chip's flash, as the unit's storage. `memory.x` keeps the program out of them.
//!
//! QEMU's flash cannot be written. Every erase and write is read back, so there they fail cleanly.

use freshroute_core::unit::{Storage, StorageFault};
use stm32f4::stm32f405::FLASH;

use crate::watchdog;

const FIRST_SECTOR: usize = 10;
const FIRST_ADDRESS: usize = 0x080C_0000;
const SECTOR_SIZE: usize = 128 * 1024;
const WORD_SIZE: usize = 4;

const KEYS: [u32; 2] = [0x4567_0123, 0xCDEF_89AB];

pub struct Flash(pub FLASH);

/// The address of some bytes, where they lie inside a slot.
fn address(slot: usize, offset: usize, len: usize) -> Result<usize, StorageFault> {
    let is_inside = slot < 2 && offset.saturating_add(len) <= SECTOR_SIZE;
    is_inside.then(|| FIRST_ADDRESS + slot * SECTOR_SIZE + offset).ok_or(StorageFault)
}

fn read<T>(address: usize) -> T {
    // SAFETY: it is an aligned number in a slot, which is mapped flash that no Rust object occupies.
    unsafe { (address as *const T).read_volatile() }
}

impl Flash {
    fn wait(&self) {
        cortex_m::asm::dsb();
        while self.0.sr().read().bsy().bit_is_set() {}
    }

    /// Runs `operation` with the flash unlocked. It returns whether what it read back was right.
    fn unlocked(&self, operation: impl FnOnce() -> bool) -> Result<(), StorageFault> {
        for key in KEYS {
            self.0.keyr().write(|w| w.key().set(key));
        }
        self.0.sr().write(|w| w.operr().clear().wrperr().clear().pgaerr().clear().pgperr().clear().pgserr().clear());
        let succeeded = operation();
        self.0.cr().write(|w| w.lock().locked());
        succeeded.then_some(()).ok_or(StorageFault)
    }
}

impl Storage for Flash {
    fn erase(&mut self, slot: usize) -> Result<(), StorageFault> {
        let (first, number) = (address(slot, 0, SECTOR_SIZE)?, (FIRST_SECTOR + slot) as u8);
        // One turn of the main loop may save more than once.
        watchdog::feed();
        self.unlocked(|| {
            // SAFETY: `address` has found this to be one of the two sectors that hold no program.
            self.0.cr().write(|w| unsafe { w.lock().clear_bit().ser().set_bit().psize().psize32().snb().bits(number) });
            self.0.cr().modify(|_, w| w.strt().start());
            self.wait();
            (first..first + SECTOR_SIZE).step_by(WORD_SIZE).all(|address| read::<u32>(address) == u32::MAX)
        })
    }

    fn write(&mut self, slot: usize, offset: usize, bytes: &[u8]) -> Result<(), StorageFault> {
        let (first, (words, []), 0) = (address(slot, offset, bytes.len())?, bytes.as_chunks(), offset % WORD_SIZE)
        else {
            return Err(StorageFault);
        };
        self.unlocked(|| {
            self.0.cr().write(|w| w.lock().clear_bit().pg().program().psize().psize32());
            (first..).step_by(WORD_SIZE).zip(words).all(|(address, &word)| {
                // SAFETY: as in `read`, and the flash is set to program words.
                unsafe { (address as *mut u32).write_volatile(u32::from_le_bytes(word)) };
                self.wait();
                read::<u32>(address) == u32::from_le_bytes(word)
            })
        })
    }

    fn read(&mut self, slot: usize, offset: usize, bytes: &mut [u8]) -> Result<(), StorageFault> {
        (address(slot, offset, bytes.len())?..).zip(bytes).for_each(|(address, byte)| *byte = read(address));
        Ok(())
    }

    fn word_size(&self) -> usize {
        WORD_SIZE
    }
}
