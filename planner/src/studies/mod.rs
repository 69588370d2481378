//! Work that takes many searches. Each study holds its own output and page.

pub mod experiment;
pub mod generate;
pub mod simulation;
mod statistics;
pub mod tracking;
pub mod tradeoff;
