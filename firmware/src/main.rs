//! A freshroute unit on an STM32F405. The logic is all in the core; this is the lines, the clock and the flash.

#![no_std]
#![no_main]

mod clock;
mod flash;
mod profile;
#[cfg(feature = "tracker")]
mod sensors;
mod serial;
mod stack;

use core::mem::MaybeUninit;

use cortex_m_rt::entry;
#[cfg(feature = "tracker")]
use freshroute_core::track::{Reading, Time};
use freshroute_core::unit::{Board, Unit};
use profile::{LIMITS, Tables, Workspace};

struct Stm32f405 {
    flash: flash::Flash,
    #[cfg(feature = "tracker")]
    sensors: sensors::Sensors,
}

impl Board for Stm32f405 {
    type Storage = flash::Flash;

    fn receive(&mut self) -> Option<u8> {
        serial::HOST.receive()
    }

    fn send(&mut self, bytes: &[u8]) {
        serial::HOST.send(bytes);
    }

    fn microseconds(&mut self) -> u64 {
        clock::microseconds()
    }

    fn storage(&mut self) -> &mut flash::Flash {
        &mut self.flash
    }

    fn stack_bytes(&mut self) -> u32 {
        stack::peak_bytes()
    }

    #[cfg(feature = "tracker")]
    fn reading(&mut self) -> Option<(Time, Reading)> {
        self.sensors.next()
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

    // SAFETY: nothing else takes them.
    let (chip, core) = unsafe { (stm32f4::stm32f405::Peripherals::steal(), cortex_m::Peripherals::steal()) };
    clock::start(&chip.RCC, &chip.FLASH, core.SYST);
    serial::start(&chip.RCC, &chip.GPIOA);
    let mut board = Stm32f405 {
        flash: flash::Flash(chip.FLASH),
        #[cfg(feature = "tracker")]
        sensors: sensors::Sensors::start(chip.GPIOA),
    };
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
