//! The system clock at 168 MHz, and a count of microseconds from SysTick.

use core::sync::atomic::{AtomicU32, Ordering};

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::exception;
use stm32f4::stm32f405::{FLASH, RCC};

pub const APB1_HERTZ: u32 = 42_000_000;
pub const APB2_HERTZ: u32 = 2 * APB1_HERTZ;
const TICKS_A_MICROSECOND: u32 = 168;
/// The longest round period that SysTick's 24 bits allow.
const PERIOD_MICROSECONDS: u32 = 50_000;
const PERIOD_TICKS: u32 = PERIOD_MICROSECONDS * TICKS_A_MICROSECOND;

static PERIODS: AtomicU32 = AtomicU32::new(0);

pub fn start(rcc: &RCC, flash: &FLASH, mut systick: SYST) {
    // The data cache stays off: it would go stale on a save.
    flash.acr().write(|w| w.latency().ws5().prften().enabled().icen().enabled());
    // SAFETY: the internal 16 MHz / 8 x 168 / 2 keeps each stage within its range.
    rcc.pllcfgr().write(|w| unsafe { w.pllm().bits(8).plln().bits(168).pllp().div2().pllq().bits(7).pllsrc().hsi() });
    rcc.cr().modify(|_, w| w.pllon().on());
    // The emulator runs at 168 MHz from reset, and may never report a lock.
    let _ = (0..10_000).any(|_| rcc.cr().read().pllrdy().is_ready());
    rcc.cfgr().write(|w| w.ppre1().div4().ppre2().div2().sw().pll());

    systick.set_clock_source(SystClkSource::Core);
    systick.set_reload(PERIOD_TICKS - 1);
    systick.clear_current();
    systick.enable_interrupt();
    systick.enable_counter();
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
