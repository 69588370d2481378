//! How a caller follows long work, and stops it.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::model::figure;

/// Follows a search, and may stop it. Both calls come very often and from any thread, so keep them cheap.
///
/// An `AtomicBool` is a monitor that stops the work once it is set.
///
/// ```
/// use std::sync::Arc;
/// use std::sync::atomic::AtomicBool;
/// use freshroute_planner::{Day, Solver};
///
/// let stop = Arc::new(AtomicBool::new(true));
/// let plan = Solver::new().iterations(u64::MAX).monitor(stop).solve(&Day::read("../fixtures/monteria.json")?)?;
/// assert!(plan.was_interrupted());
/// # Ok::<(), freshroute_planner::Error>(())
/// ```
pub trait Monitor: Send + Sync {
    /// Hears how far the work has come.
    fn progress(&self, _progress: &Progress) {}

    /// Whether to stop. A search then returns its best plan so far; a simulation fails as interrupted.
    fn should_stop(&self) -> bool {
        false
    }
}

impl Monitor for AtomicBool {
    fn should_stop(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}

/// How far the work has come. It displays as a few words for a progress bar, which may be none.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub(crate) share: f64,
    pub(crate) stage: Stage,
}

#[derive(Clone, Copy, Debug)]
pub enum Stage {
    Searching { best_cost: Option<f32> },
    ReadingTheMap,
    ReadingTheRoads,
    ReadingTheAddresses,
    TimingTheLegs,
    PlanningTheMorning,
    Driving,
    Experimenting { done: usize, runs: usize },
}

impl Progress {
    /// From 0 to 1. A simulation that has first to plan its morning goes through that twice, and a map up to
    /// three times.
    pub fn share(&self) -> f64 {
        self.share
    }
}

impl fmt::Display for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stage {
            Stage::Searching { best_cost: None } => Ok(()),
            Stage::Searching { best_cost: Some(cost) } => write!(formatter, "best {}", figure(cost.into())),
            Stage::ReadingTheMap => formatter.write_str("reading the map"),
            Stage::ReadingTheRoads => formatter.write_str("reading its roads"),
            Stage::ReadingTheAddresses => formatter.write_str("reading its addresses"),
            Stage::TimingTheLegs => formatter.write_str("timing the legs"),
            Stage::PlanningTheMorning => formatter.write_str("planning the morning"),
            Stage::Driving => formatter.write_str("driving"),
            Stage::Experimenting { done, runs } => write!(formatter, "{done} of {runs} runs"),
        }
    }
}
