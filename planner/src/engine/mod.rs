//! Driving the core: its form of an instance, budgets, and the stepping loop. The search itself is all in the core.

mod binding;
mod briefing;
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
pub mod revise;
mod schedule;
mod selection;
mod solve;
mod statuses;
mod team;

pub use briefing::{Briefing, MIN_GAIN_PERCENT, Sensing, milliseconds_now};
pub use budget::{Limit, Task, share_spent};
pub use buffers::Buffers;
pub use compile::compile;
pub use margin::plan_with_margin;
pub use monitor::{Monitor, Progress, Stage};
pub use outcome::{Outcome, SearchSummary, UnitWork, erased_warning};
pub use replan::{Question, Replanning};
pub use request::{Request, require_algorithms, require_support};
pub use schedule::{Checker, check};
pub use selection::{Purpose, Selection};
pub use solve::{Best, Effort, solve};
pub use statuses::with_statuses;
