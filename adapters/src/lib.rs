//! A [`Unit`](freshroute_core::unit::Unit) on the drivers that a HAL already has.
//!
//! [`NorStorage`] keeps the day in any `embedded-storage` NOR flash, and [`SerialBoard`] speaks the protocol on any
//! `embedded-io` stream.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod serial;
mod storage;

pub use serial::SerialBoard;
pub use storage::NorStorage;
