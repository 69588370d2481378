//! The last two sectors of the chip's flash, as the unit's storage. `memory.x` keeps the program out of them.
//!
//! The emulator's flash cannot be written. Every erase and write is read back, so there they fail cleanly.

use freshroute_core::unit::{Storage, StorageFault};
use stm32f4::stm32f405::FLASH;

const FIRST_SECTOR: usize = 10;
const FIRST_ADDRESS: usize = 0x080C_0000;
const SECTOR_SIZE: usize = 128 * 1024;

const KEYS: [u32; 2] = [0x4567_0123, 0xCDEF_89AB];

pub struct Flash(pub FLASH);

/// The addresses of some bytes, where they lie inside a slot.
fn addresses(slot: usize, offset: usize, len: usize) -> Result<impl Iterator<Item = *mut u8> + Clone, StorageFault> {
    let first = FIRST_ADDRESS + slot * SECTOR_SIZE + offset;
    let inside = slot < 2 && offset.saturating_add(len) <= SECTOR_SIZE;
    inside.then(|| (first..first + len).map(|address| address as *mut u8)).ok_or(StorageFault)
}

fn read(address: *mut u8) -> u8 {
    // SAFETY: it comes from `addresses`, so it is mapped flash that no Rust object occupies.
    unsafe { address.read_volatile() }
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
        let (mut sector, number) = (addresses(slot, 0, SECTOR_SIZE)?, (FIRST_SECTOR + slot) as u8);
        self.unlocked(|| {
            // SAFETY: `addresses` has found this to be one of the two sectors that hold no program.
            self.0.cr().write(|w| unsafe { w.lock().clear_bit().ser().set_bit().psize().psize32().snb().bits(number) });
            self.0.cr().modify(|_, w| w.strt().start());
            self.wait();
            sector.all(|address| read(address) == 0xFF)
        })
    }

    fn write(&mut self, slot: usize, offset: usize, bytes: &[u8]) -> Result<(), StorageFault> {
        let mut cells = addresses(slot, offset, bytes.len())?.zip(bytes);
        self.unlocked(|| {
            self.0.cr().write(|w| w.lock().clear_bit().pg().program().psize().psize8());
            cells.all(|(address, &byte)| {
                // SAFETY: as in `read`, and the flash is set to program single bytes.
                unsafe { address.write_volatile(byte) };
                self.wait();
                read(address) == byte
            })
        })
    }

    fn read(&mut self, slot: usize, offset: usize, bytes: &mut [u8]) -> Result<(), StorageFault> {
        addresses(slot, offset, bytes.len())?.zip(bytes).for_each(|(address, byte)| *byte = read(address));
        Ok(())
    }
}
