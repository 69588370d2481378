//! Driving the core: its form of an instance, budgets, and the stepping loop. The search itself is all in the core.

mod amend;
mod binding;
mod budget;
mod buffers;
mod compile;
mod decisions;
mod fleet;
mod margin;
mod monitor;
mod outcome;
pub mod random;
mod replan;
mod request;
mod schedule;
mod selection;
mod solve;
mod team;

pub use amend::amend;
pub use budget::{Limit, Task, share_spent};
pub use buffers::Buffers;
pub use compile::compile;
pub use fleet::{FleetAnswer, keep_fleet, replan_fleet};
pub use margin::plan_with_margin;
pub use monitor::{Monitor, Progress, Stage};
pub use outcome::{Outcome, SearchSummary, UnitWork};
pub use replan::{Question, Replanning};
pub use request::{Request, require_algorithms, require_support};
pub use schedule::{check, check_rest, drive};
pub use selection::{Purpose, Selection};
pub use solve::solve;
