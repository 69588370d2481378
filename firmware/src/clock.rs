//! The system clock at 168 MHz, and a count of microseconds from SysTick.

use core::sync::atomic::{AtomicU32, Ordering};

use cortex_m_rt::exception;

use crate::register::{FLASH_ACR, RCC_CFGR, RCC_CR, RCC_PLLCFGR, SYST_CSR, SYST_CVR, SYST_RVR};

const TICKS_A_MICROSECOND: u32 = 168;
/// The longest round period that SysTick's 24 bits allow.
const PERIOD_MICROSECONDS: u32 = 50_000;
const PERIOD_TICKS: u32 = PERIOD_MICROSECONDS * TICKS_A_MICROSECOND;

static PERIODS: AtomicU32 = AtomicU32::new(0);

pub fn start() {
    const PLL_ON: u32 = 1 << 24;
    const PLL_READY: u32 = 1 << 25;
    // Five wait states, prefetch and the instruction cache. The data cache stays off: it would go stale on a save.
    FLASH_ACR.write(5 | 1 << 8 | 1 << 9);
    // The internal 16 MHz oscillator / 8 x 168 / 2, so that no particular crystal is needed.
    RCC_PLLCFGR.write(8 | 168 << 6 | 7 << 24 | 1 << 29);
    RCC_CR.set_bits(PLL_ON);
    // The emulator runs at 168 MHz from reset, and may never report a lock.
    let _ = (0..10_000).any(|_| RCC_CR.read() & PLL_READY != 0);
    // APB1 at a quarter, APB2 at a half, and the PLL as the source.
    RCC_CFGR.write(0b101 << 10 | 0b100 << 13 | 0b10);

    SYST_RVR.write(PERIOD_TICKS - 1);
    SYST_CVR.write(0);
    SYST_CSR.write(0b111);
}

pub fn microseconds() -> u64 {
    loop {
        let (periods, left) = (PERIODS.load(Ordering::Acquire), SYST_CVR.read());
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
