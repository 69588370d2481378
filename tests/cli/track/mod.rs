//! Following a truck through recorded sensors.

pub mod drive;
mod files;
mod results;
mod simulated;
