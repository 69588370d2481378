use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use clap::Args;

use crate::options::{Gain, Planning, input};
use crate::terminal::Status;

const EXAMPLES: &str = "\
Examples:
  freshroute replan day.json plan.json situation.json
  freshroute replan day.json plan.json situation.json -o rest.json
  freshroute replan day.json rest.json later-situation.json --device firmware/qemu";

/// Reorder the rest of one truck's day after a delay or other trouble
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Replan {
    /// The day
    instance: PathBuf,
    /// The morning's plan, or the result of the last re-plan
    plan: PathBuf,
    /// Where the truck stands, and what has happened
    situation: PathBuf,
    #[command(flatten)]
    gain: Gain,
    #[command(flatten)]
    planning: Planning,
}

impl Replan {
    pub fn run(self, started: Instant) -> Result<Status> {
        let (plan, situation) = (input(&self.plan)?, input(&self.situation)?);
        self.planning.run(started, &self.instance, Some(&self.situation), |solver, day| {
            Ok(self.gain.set(solver).replan(day, plan, situation)?)
        })
    }
}
