//! A freshroute unit on an STM32F405. The logic is all in the core; this is the line, the clock and the flash.

#![no_std]
#![no_main]

mod clock;
mod flash;
mod profile;
mod register;
mod serial;
mod stack;

use core::mem::MaybeUninit;

use cortex_m_rt::entry;
use freshroute_core::unit::{Board, Unit};
use profile::{LIMITS, Tables, Workspace};

struct Stm32f405(flash::Flash);

impl Board for Stm32f405 {
    type Storage = flash::Flash;

    fn receive(&mut self) -> Option<u8> {
        serial::receive()
    }

    fn send(&mut self, bytes: &[u8]) {
        serial::send(bytes);
    }

    fn microseconds(&mut self) -> u64 {
        clock::microseconds()
    }

    fn storage(&mut self) -> &mut flash::Flash {
        &mut self.0
    }

    fn stack_bytes(&mut self) -> u32 {
        stack::peak_bytes()
    }
}

/// Apart from `main`, so that any copy on the stack is gone before the work starts.
#[inline(never)]
fn initialise(unit: &'static mut MaybeUninit<Unit<'static>>) -> &'static mut Unit<'static> {
    unit.write(Unit::new())
}

#[entry]
fn main() -> ! {
    static mut TABLES: Tables = Tables::new();
    static mut WORKSPACE: Workspace = Workspace::new();
    // A static with a value would keep a copy of it in flash.
    static mut UNIT: MaybeUninit<Unit<'static>> = MaybeUninit::uninit();

    clock::start();
    serial::start();
    let mut board = Stm32f405(flash::Flash);
    let unit = initialise(UNIT);
    unit.start(LIMITS, TABLES.lend(), WORKSPACE.lend(), &mut board);
    loop {
        if !unit.poll(&mut board) {
            serial::sleep_until_a_byte();
        }
    }
}

/// After a reset the unit restores its saved day, which is the best that can be done on the road.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    cortex_m::peripheral::SCB::sys_reset()
}
