//! The core through its public interface. The same tests run on 32-bit ARM.

mod problem;
mod replan;
mod search;
mod support;
mod thesis;
