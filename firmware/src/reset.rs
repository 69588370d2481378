//! Every fault ends in a reset, after which the unit restores its day and can say what happened.

use core::mem::MaybeUninit;

use cortex_m::peripheral::SCB;
use cortex_m_rt::{ExceptionFrame, exception};
use freshroute_core::protocol::ResetCause;
use stm32f4::stm32f405::RCC;

const PANIC: u32 = u32::from_be_bytes(*b"PANC");
const FAULT: u32 = u32::from_be_bytes(*b"FALT");
const CLOCK_FAILURE: u32 = u32::from_be_bytes(*b"CLCK");

/// One of those. The start-up code leaves this section as it is.
#[unsafe(link_section = ".uninit.LAST_WORD")]
static mut LAST_WORD: MaybeUninit<u32> = MaybeUninit::uninit();

fn exchange_last_word(word: u32) -> u32 {
    let cell = (&raw mut LAST_WORD).cast::<u32>();
    // SAFETY: it is RAM, where any bits are a number, and a handler that interrupts this never returns.
    unsafe {
        let old = cell.read_volatile();
        cell.write_volatile(word);
        old
    }
}

/// Why the chip has started. It can be asked once.
pub fn take_cause(rcc: &RCC) -> ResetCause {
    let (flags, last_word) = (rcc.csr().read(), exchange_last_word(0));
    rcc.csr().modify(|_, w| w.rmvf().clear());
    // Power-on also sets the flag for a brown-out, and every reset that for the pin.
    match last_word {
        _ if flags.porrstf().bit_is_set() => ResetCause::PowerOn,
        _ if flags.borrstf().bit_is_set() => ResetCause::BrownOut,
        _ if flags.wdgrstf().bit_is_set() => ResetCause::Watchdog,
        PANIC => ResetCause::Panic,
        FAULT => ResetCause::Fault,
        CLOCK_FAILURE => ResetCause::ClockFailure,
        _ if flags.sftrstf().bit_is_set() => ResetCause::Software,
        _ if flags.padrstf().bit_is_set() => ResetCause::Pin,
        _ => ResetCause::Unknown,
    }
}

fn reset(last_word: u32) -> ! {
    exchange_last_word(last_word);
    SCB::sys_reset()
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    reset(PANIC)
}

/// Bus, memory and usage faults come here too, since their own handlers are off.
#[exception]
unsafe fn HardFault(_: &ExceptionFrame) -> ! {
    reset(FAULT)
}

#[exception]
unsafe fn DefaultHandler(_: i16) -> ! {
    reset(FAULT)
}

/// Only the crystal's monitor raises it.
#[exception]
unsafe fn NonMaskableInt() -> ! {
    reset(CLOCK_FAILURE)
}
