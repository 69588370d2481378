//! Peak use of the stack, from the paint that cortex-m-rt puts on it at reset.

const PAINT: u32 = 0xCCCC_CCCC;

unsafe extern "C" {
    static _stack_end: u32;
    static _stack_start: u32;
}

pub fn peak_bytes() -> u32 {
    let (bottom, top) = (&raw const _stack_end as usize, &raw const _stack_start as usize);
    // SAFETY: the linker script makes this an aligned range of RAM.
    let is_used = |&address: &usize| unsafe { (address as *const u32).read_volatile() } != PAINT;
    (top - (bottom..top).step_by(4).find(is_used).unwrap_or(top)) as u32
}
