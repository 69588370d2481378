//! The `freshroute` command. `docs/architecture.md` maps its modules.
//!
//! This library exists for the binary and the fuzzers, and has no API. To plan from Rust, use `freshroute-core`.

#![forbid(unsafe_code)]

mod commands;
mod device;
mod dice;
mod engine;
mod experiment;
mod generate;
mod heap;
mod input;
mod interrupt;
mod model;
mod output;
mod pages;
mod progress;
mod simulation;
mod statistics;
mod stored;
mod terminal;
mod tradeoff;

#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzzing;

#[doc(hidden)]
pub use commands::run;
