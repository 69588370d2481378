//! The independent watchdog, which resets the chip when the main loop stops coming round.

use stm32f4::stm32f405::IWDG;

/// 8 s of its own oscillator, and 5.4 s where that runs fastest. An erase stalls the processor for up to 2 s.
const RELOAD: u16 = 4000;

pub fn start(watchdog: &IWDG) {
    watchdog.kr().write(|w| w.key().start());
    watchdog.kr().write(|w| w.key().unlock());
    watchdog.pr().write(|w| w.pr().divide_by64());
    watchdog.rlr().write(|w| w.rl().set(RELOAD));
    // The new period takes a few of its slow ticks to arrive, and the old one is only half a second.
    while watchdog.sr().read().bits() != 0 {}
    feed();
}

pub fn feed() {
    // SAFETY: one write, which no other use of the register can be in the middle of.
    unsafe { IWDG::steal() }.kr().write(|w| w.key().feed());
}
