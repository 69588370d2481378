//! Driving the core: its form of an instance, budgets, and the stepping loop. The search itself is all in the core.

mod budget;
mod compile;
mod replan;
mod solve;
mod team;

pub use budget::{Limit, Task};
pub use compile::{Selection, compile};
pub use replan::{Question, replan};
pub use solve::{Request, SearchSummary, UnitWork, share_spent, solve};
