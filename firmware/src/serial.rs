//! USART1 on PA9 and PA10, at 115,200 baud, 8N1. An interrupt buffers what arrives during a step.

use core::cell::RefCell;

use cortex_m::interrupt::{self, Mutex};
use cortex_m_rt::exception;
use heapless::Deque;

use crate::register::{
    GPIOA_AFRH, GPIOA_MODER, NVIC_ISER1, RCC_AHB1ENR, RCC_APB2ENR, USART1_BRR, USART1_CR1, USART1_DR, USART1_SR,
};

const APB2_HERTZ: u32 = 84_000_000;
const BAUD: u32 = 115_200;
const USART1_IRQ: i16 = 37;
/// The USART, its transmitter and its receiver.
const ENABLED: u32 = 1 << 13 | 1 << 3 | 1 << 2;
/// "A byte has arrived", as a flag in SR and as its interrupt in CR1.
const RECEIVED: u32 = 1 << 5;
const READY_TO_SEND: u32 = 1 << 7;

/// Room for a whole frame, which is all that a host sends before it waits.
static INBOX: Mutex<RefCell<Deque<u8, 256>>> = Mutex::new(RefCell::new(Deque::new()));

pub fn start() {
    RCC_AHB1ENR.set_bits(1);
    RCC_APB2ENR.set_bits(1 << 4);
    // The clocks take two cycles to reach the peripherals.
    cortex_m::asm::dsb();
    GPIOA_AFRH.set_bits(7 << 4 | 7 << 8);
    GPIOA_MODER.set_bits(0b10 << 18 | 0b10 << 20);
    USART1_BRR.write(APB2_HERTZ / BAUD);
    USART1_CR1.write(ENABLED | RECEIVED);
    NVIC_ISER1.write(1 << (USART1_IRQ - 32));
}

pub fn receive() -> Option<u8> {
    interrupt::free(|guard| INBOX.borrow(guard).borrow_mut().pop_front())
}

pub fn send(bytes: &[u8]) {
    for &byte in bytes {
        while USART1_SR.read() & READY_TO_SEND == 0 {}
        USART1_DR.write(byte.into());
    }
}

/// An interrupt wakes the core even while masked, so a byte cannot slip in between the look and the sleep.
pub fn sleep_until_a_byte() {
    interrupt::free(|guard| {
        if INBOX.borrow(guard).borrow().is_empty() {
            cortex_m::asm::wfi();
        }
    });
}

/// Without a device crate, every interrupt comes here. Only USART1's is enabled.
#[exception]
unsafe fn DefaultHandler(_irq: i16) {
    // Reading SR and then DR also clears an overrun. A byte with no room is dropped, and its frame is sent again.
    let (status, byte) = (USART1_SR.read(), USART1_DR.read() as u8);
    if status & RECEIVED != 0 {
        let _ = interrupt::free(|guard| INBOX.borrow(guard).borrow_mut().push_back(byte));
    }
}
