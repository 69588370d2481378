//! The core's [`Unit`](freshroute_core::unit::Unit) for firmware in C. The comments here become those of `freshroute.h`.
//!
//! All `unsafe` is about the caller's pointers, and each exported function has the contract that the header begins with.

#![no_std]
// C has one name space for all variants, so they have a prefix.
#![allow(clippy::missing_safety_doc, clippy::enum_variant_names)]

mod board;
#[cfg(feature = "cold-truck")]
mod cold_truck;
mod day;
mod drive;
#[cfg(feature = "tracker")]
mod growing;
mod handle;
#[cfg(feature = "office")]
mod office;
mod plan;
mod pointers;
mod shape;
mod status;
#[cfg(feature = "tracker")]
mod tracker;

/// No input leads here. On a Cortex-M it raises the firmware's own HardFault.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    #[cfg(all(target_arch = "arm", target_os = "none"))]
    // SAFETY: the instruction traps.
    unsafe {
        core::arch::asm!("udf #0", options(noreturn))
    }
    #[cfg(not(all(target_arch = "arm", target_os = "none")))]
    {
        unsafe extern "C" {
            safe fn abort() -> !;
        }
        abort()
    }
}

/// A host's prebuilt `core` names this, though nothing here unwinds.
/// cbindgen:ignore
#[cfg(not(target_os = "none"))]
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
