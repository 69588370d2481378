//! Driving the core: its form of an instance, budgets, and the stepping loop. The search itself is all in the core.

mod budget;
mod compile;
mod replan;
mod schedule;
mod selection;
mod solve;
mod team;

pub use budget::{Limit, Task};
pub use compile::compile;
pub use replan::{Question, replan};
pub use schedule::{check, check_rest, drive};
pub use selection::{Purpose, Selection};
pub use solve::{Request, SearchSummary, UnitWork, require_algorithms, require_support, share_spent, solve};
