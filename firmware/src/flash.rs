//! The last two sectors of the chip's flash, as the unit's storage. `memory.x` keeps the program out of them.
//!
//! The emulator's flash cannot be written. Every erase and write is read back, so there they fail cleanly.

use freshroute_core::unit::{Storage, StorageFault};

use crate::register::{FLASH_CR, FLASH_KEYR, FLASH_SR};

const FIRST_SECTOR: usize = 10;
const FIRST_ADDRESS: usize = 0x080C_0000;
const SECTOR_SIZE: usize = 128 * 1024;

const BUSY: u32 = 1 << 16;
const ERROR_FLAGS: u32 = 0xF2;
const PROGRAM_BYTES: u32 = 1;
/// Erase a sector, 32 bits at a time.
const ERASE: u32 = 1 << 1 | 2 << 8;
const START: u32 = 1 << 16;
const LOCK: u32 = 1 << 31;

pub struct Flash;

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

fn wait() {
    cortex_m::asm::dsb();
    while FLASH_SR.read() & BUSY != 0 {}
}

/// Runs `operation` with the flash unlocked. It returns whether what it read back was right.
fn unlocked(mode: u32, operation: impl FnOnce() -> bool) -> Result<(), StorageFault> {
    FLASH_KEYR.write(0x4567_0123);
    FLASH_KEYR.write(0xCDEF_89AB);
    FLASH_SR.write(ERROR_FLAGS);
    FLASH_CR.write(mode);
    let succeeded = operation();
    FLASH_CR.write(LOCK);
    succeeded.then_some(()).ok_or(StorageFault)
}

impl Storage for Flash {
    fn erase(&mut self, slot: usize) -> Result<(), StorageFault> {
        let mut sector = addresses(slot, 0, SECTOR_SIZE)?;
        unlocked(ERASE | ((FIRST_SECTOR + slot) as u32) << 3, || {
            FLASH_CR.set_bits(START);
            wait();
            sector.all(|address| read(address) == 0xFF)
        })
    }

    fn write(&mut self, slot: usize, offset: usize, bytes: &[u8]) -> Result<(), StorageFault> {
        let mut cells = addresses(slot, offset, bytes.len())?.zip(bytes);
        unlocked(PROGRAM_BYTES, || {
            cells.all(|(address, &byte)| {
                // SAFETY: as in `read`, and the flash is set to program single bytes.
                unsafe { address.write_volatile(byte) };
                wait();
                read(address) == byte
            })
        })
    }

    fn read(&mut self, slot: usize, offset: usize, bytes: &mut [u8]) -> Result<(), StorageFault> {
        addresses(slot, offset, bytes.len())?.zip(bytes).for_each(|(address, byte)| *byte = read(address));
        Ok(())
    }
}
