//! The binary, end to end, as a user runs it.

mod bad_input;
mod check;
mod convert;
#[cfg(unix)]
mod device;
#[cfg(unix)]
mod emulator;
mod exhaustive;
mod experiment;
mod oracle;
mod replan;
mod rules;
mod solve;
mod support;
mod thesis;
