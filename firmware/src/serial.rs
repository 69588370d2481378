//! The serial ports, 8N1. An interrupt buffers what arrives during a step.

use core::cell::RefCell;

use cortex_m::interrupt::{Mutex, free};
use cortex_m::peripheral::NVIC;
use heapless::Deque;
use stm32f4::stm32f405::{GPIOA, Interrupt, RCC, USART1, interrupt, usart1};

use crate::clock;

/// USART1 on PA9 and PA10.
pub static HOST: Port = Port::new(|| USART1::PTR, Interrupt::USART1);
const HOST_BAUD: u32 = 115_200;
/// USART2, which only listens, on PA3.
#[cfg(feature = "tracker")]
pub static RECEIVER: Port = Port::new(|| stm32f4::stm32f405::USART2::PTR, Interrupt::USART2);
#[cfg(feature = "tracker")]
const RECEIVER_BAUD: u32 = 9600;

const PORTS: &[&Port] = &[
    &HOST,
    #[cfg(feature = "tracker")]
    &RECEIVER,
];

pub struct Port {
    address: fn() -> *const usart1::RegisterBlock,
    interrupt: Interrupt,
    /// Room for a whole frame, which is all that a host sends before it waits.
    inbox: Mutex<RefCell<Deque<u8, 256>>>,
}

/// The receiving pins are pulled up, so that a loose wire is silence and not noise.
pub fn start(rcc: &RCC, pins: &GPIOA) {
    rcc.ahb1enr().modify(|_, w| w.gpioaen().enabled());
    rcc.apb1enr().modify(|_, w| w.usart2en().bit(cfg!(feature = "tracker")));
    rcc.apb2enr().modify(|_, w| w.usart1en().enabled());
    // The clocks take two cycles to reach the peripherals.
    cortex_m::asm::dsb();
    pins.afrl().modify(|_, w| w.afrl3().af7());
    pins.afrh().modify(|_, w| w.afrh9().af7().afrh10().af7());
    pins.pupdr().modify(|_, w| w.pupdr3().pull_up().pupdr10().pull_up());
    pins.moder().modify(|_, w| w.moder3().alternate().moder9().alternate().moder10().alternate());
    HOST.start(clock::APB2_HERTZ / HOST_BAUD);
    #[cfg(feature = "tracker")]
    RECEIVER.start(clock::APB1_HERTZ / RECEIVER_BAUD);
}

impl Port {
    const fn new(address: fn() -> *const usart1::RegisterBlock, interrupt: Interrupt) -> Self {
        Self { address, interrupt, inbox: Mutex::new(RefCell::new(Deque::new())) }
    }

    fn usart(&self) -> &usart1::RegisterBlock {
        // SAFETY: the address is the chip's, and only this port uses it.
        unsafe { &*(self.address)() }
    }

    fn start(&self, divisor: u32) {
        self.usart()
            .brr()
            .write(|w| w.div_mantissa().set((divisor >> 4) as u16).div_fraction().set(divisor as u8 & 15));
        self.usart().cr1().write(|w| w.ue().enabled().te().enabled().re().enabled().rxneie().enabled());
        self.listen();
    }

    fn listen(&self) {
        // SAFETY: the critical sections here mask all interrupts, and not this one alone.
        unsafe { NVIC::unmask(self.interrupt) };
    }

    pub fn receive(&self) -> Option<u8> {
        free(|guard| self.inbox.borrow(guard).borrow_mut().pop_front().inspect(|_| self.listen()))
    }

    pub fn send(&self, bytes: &[u8]) {
        for &byte in bytes {
            while self.usart().sr().read().txe().bit_is_clear() {}
            self.usart().dr().write(|w| w.dr().set(byte.into()));
        }
    }

    /// With no room, the byte waits in the USART. Any that follow are lost, which their checksum shows.
    fn take_in(&self) {
        free(|guard| {
            let mut inbox = self.inbox.borrow(guard).borrow_mut();
            if inbox.is_full() {
                return NVIC::mask(self.interrupt);
            }
            // Reading the status and then the data also clears an overrun.
            let status = self.usart().sr().read();
            if status.rxne().bit_is_set() || status.ore().bit_is_set() {
                let _ = inbox.push_back(self.usart().dr().read().bits() as u8);
            }
        });
    }
}

/// An interrupt wakes the core even while masked, so a byte cannot slip in between the look and the sleep.
pub fn sleep_until_a_byte() {
    free(|guard| {
        if PORTS.iter().all(|port| port.inbox.borrow(guard).borrow().is_empty()) {
            cortex_m::asm::wfi();
        }
    });
}

#[interrupt]
fn USART1() {
    HOST.take_in();
}

#[cfg(feature = "tracker")]
#[interrupt]
fn USART2() {
    RECEIVER.take_in();
}
