//! The core through its public interface. `firmware/test` runs those of sizes and bytes on 32-bit ARM too.

mod any_order;
mod bench;
mod calls;
mod office;
mod power_loss;
mod problem;
mod protocol;
mod quality;
mod replan;
mod search;
mod storage;
mod support;
mod team;
mod thesis;
mod tracker;
mod unit;
mod working;
