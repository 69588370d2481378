//! The system clock at 168 MHz, and a count of microseconds from SysTick.

use core::sync::atomic::{AtomicU32, Ordering};

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::exception;
use stm32f4::stm32f405::{FLASH, RCC};

/// That of your board: any whole number from 4 to 26.
const CRYSTAL_MEGAHERTZ: u8 = 8;
const INTERNAL_MEGAHERTZ: u8 = 16;

pub const APB1_HERTZ: u32 = 42_000_000;
pub const APB2_HERTZ: u32 = 2 * APB1_HERTZ;
const TICKS_A_MICROSECOND: u32 = 168;
/// The longest round period that SysTick's 24 bits allow.
const PERIOD_MICROSECONDS: u32 = 50_000;
const PERIOD_TICKS: u32 = PERIOD_MICROSECONDS * TICKS_A_MICROSECOND;

static PERIODS: AtomicU32 = AtomicU32::new(0);

/// The internal oscillator stands in for a crystal that does not start. It is up to 4% off in the cold or the heat, so
/// the serial lines may then fail, but the unit goes on.
pub fn start(rcc: &RCC, flash: &FLASH, mut systick: SYST, tries_the_crystal: bool) {
    // The data cache stays off: it would go stale on a save.
    flash.acr().write(|w| w.latency().ws5().prften().enabled().icen().enabled());
    rcc.cr().modify(|_, w| w.hseon().bit(tries_the_crystal));
    let has_crystal = tries_the_crystal && comes_true(|| rcc.cr().read().hserdy().is_ready());
    rcc.cr().modify(|_, w| w.hseon().bit(has_crystal).csson().bit(has_crystal));
    let megahertz = if has_crystal { CRYSTAL_MEGAHERTZ } else { INTERNAL_MEGAHERTZ };
    // SAFETY: 1 MHz x 336 / 2 keeps each stage within its range.
    rcc.pllcfgr().write(|w| unsafe {
        w.pllm().bits(megahertz).plln().bits(336).pllp().div2().pllq().bits(7).pllsrc().bit(has_crystal)
    });
    rcc.cr().modify(|_, w| w.pllon().on());
    // QEMU runs at 168 MHz from reset, and never reports a lock.
    comes_true(|| rcc.cr().read().pllrdy().is_ready());
    rcc.cfgr().write(|w| w.ppre1().div4().ppre2().div2().sw().pll());

    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(PERIOD_TICKS - 1);
    systick.clear_current();
    systick.enable_interrupt();
    systick.enable_counter();
}

/// Within a tenth of a second, while the chip runs on its internal oscillator.
fn comes_true(condition: impl Fn() -> bool) -> bool {
    (0..100).any(|_| {
        cortex_m::asm::delay(1000 * u32::from(INTERNAL_MEGAHERTZ));
        condition()
    })
}

pub fn microseconds() -> u64 {
    loop {
        let (periods, left) = (PERIODS.load(Ordering::Acquire), SYST::get_current());
        // At 0 the counter is between two periods.
        if left != 0 && !cortex_m::peripheral::SCB::is_pendst_pending() && periods == PERIODS.load(Ordering::Acquire) {
            return u64::from(periods) * u64::from(PERIOD_MICROSECONDS)
                + u64::from((PERIOD_TICKS - left) / TICKS_A_MICROSECOND);
        }
    }
}

#[exception]
fn SysTick() {
    PERIODS.fetch_add(1, Ordering::Release);
}
