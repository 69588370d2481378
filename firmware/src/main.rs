//! A freshroute unit on an STM32F405. The logic is all in the core; this is the board.

#![no_std]
#![no_main]

mod clock;
mod flash;
mod profile;
mod reset;
#[cfg(feature = "tracker")]
mod sensors;
mod serial;
mod stack;
mod supply;
mod watchdog;

use core::mem::MaybeUninit;

use cortex_m_rt::entry;
use freshroute_core::protocol::ResetCause;
#[cfg(feature = "tracker")]
use freshroute_core::track::{Reading, Time};
use freshroute_core::unit::{Board, Unit};
use profile::{LIMITS, Tables, Workspace};

struct Stm32f405 {
    flash: flash::Flash,
    reset_cause: ResetCause,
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

    fn firmware_version(&self) -> &'static str {
        env!("CARGO_PKG_VERSION")
    }

    fn reset_cause(&self) -> ResetCause {
        self.reset_cause
    }

    #[cfg(feature = "tracker")]
    fn reading(&mut self) -> Option<(Time, Reading)> {
        self.sensors.next()
    }
}

/// These two are apart from `main`, so that their stack is free again before the work starts.
#[inline(never)]
fn initialise(unit: &'static mut MaybeUninit<Unit<'static>>) -> &'static mut Unit<'static> {
    unit.write(Unit::new())
}

#[inline(never)]
fn start_board(board: &'static mut MaybeUninit<Stm32f405>) -> &'static mut Stm32f405 {
    // SAFETY: nothing else takes them.
    let (chip, core) = unsafe { (stm32f4::stm32f405::Peripherals::steal(), cortex_m::Peripherals::steal()) };
    watchdog::start(&chip.IWDG);
    let reset_cause = reset::take_cause(&chip.RCC);
    supply::protect(&chip.RCC, &chip.PWR, &chip.FLASH);
    clock::start(&chip.RCC, &chip.FLASH, core.SYST, reset_cause != ResetCause::ClockFailure);
    serial::start(&chip.RCC, &chip.GPIOA);
    board.write(Stm32f405 {
        flash: flash::Flash(chip.FLASH),
        reset_cause,
        #[cfg(feature = "tracker")]
        sensors: sensors::Sensors::start(chip.GPIOA),
    })
}

#[entry]
fn main() -> ! {
    static mut TABLES: Tables = Tables::new();
    static mut WORKSPACE: Workspace = Workspace::new();
    // A static with a value would keep a copy of it in flash.
    static mut UNIT: MaybeUninit<Unit<'static>> = MaybeUninit::uninit();
    static mut BOARD: MaybeUninit<Stm32f405> = MaybeUninit::uninit();

    let (board, unit) = (start_board(BOARD), initialise(UNIT));
    unit.start(LIMITS, TABLES.lend(), WORKSPACE.lend(), board);
    loop {
        // The clock's tick ends a sleep every 50 ms.
        watchdog::feed();
        if !unit.poll(board) {
            serial::sleep_until_a_byte();
        }
    }
}
