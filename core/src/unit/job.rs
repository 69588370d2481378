//! The search that a unit is running.

use crate::replan::run::ReplanRun;
use crate::search::Status;
use crate::search::run::Run;

pub(super) struct Job {
    pub kind: Kind,
    /// By the board's clock.
    pub began: u64,
    pub status: Status,
}

pub(super) enum Kind {
    Solve(Run),
    Replan(ReplanRun),
}
