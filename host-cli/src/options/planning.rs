//! All the options of a command that searches for one plan.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use clap::Args;
use freshroute_planner::{Day, Plan, Solver};

use super::{Connecting, Reading, Searching, Writing, watched};
use crate::terminal::Status;

#[derive(Args, Debug)]
pub struct Planning {
    #[command(flatten)]
    searching: Searching,
    #[command(flatten)]
    connecting: Connecting,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing<Plan>,
}

impl Planning {
    /// Reads the day, has `search` find its plan, and writes that. `other_inputs` are further files not to write over.
    pub fn run<'a>(
        &'a self,
        started: Instant,
        instance: &'a Path,
        other_inputs: impl IntoIterator<Item = &'a Path>,
        search: impl FnOnce(Solver, &Day) -> Result<Plan>,
    ) -> Result<Status> {
        let solver = self.connecting.set(self.searching.solver());
        let output = self.writing.open(self.reading.files(instance).chain(other_inputs))?;
        let day = self.reading.read(instance)?;
        output.require_fit(&day)?;
        output.deliver(&search(watched(solver.started_at(self.reading.clock_start(started))), &day)?)
    }
}
