//! The core through its public interface. The same tests run on 32-bit ARM.

mod bench;
mod power_loss;
mod problem;
mod protocol;
mod quality;
mod replan;
mod search;
mod support;
mod team;
mod thesis;
mod tracker;
mod unit;
mod working;
