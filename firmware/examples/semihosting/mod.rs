//! What the examples share. They print over semihosting, so they run in the emulator or under a debugger.

use cortex_m_semihosting::{debug, hprintln};
use freshroute_core::Error;

/// They use no interrupt. In your firmware, the chip's own crate has this table.
#[unsafe(no_mangle)]
#[unsafe(link_section = ".vector_table.interrupts")]
static __INTERRUPTS: [usize; 1] = [0];

pub fn exit(result: Result<(), Error>) -> ! {
    let status = result.map_err(|error| hprintln!("error: {}", error));
    loop {
        debug::exit(status);
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        debug::exit(debug::EXIT_FAILURE);
    }
}
