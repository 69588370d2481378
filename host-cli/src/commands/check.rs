use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use super::options::{Reading, Writing};
use crate::output::{Outcome, PlanFormat};
use crate::{engine, input};

const EXAMPLES: &str = "\
Examples:
  freshroute check day.json plan.json
  freshroute check day.json edited-by-hand.json --format json";

/// Work out a plan's times, losses and breaches
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// The day; - is standard input
    instance: PathBuf,
    /// The plan, of which only the vehicles and the order of stops are read
    plan: PathBuf,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing<PlanFormat>,
}

impl Check {
    pub fn run(self) -> Result<ExitCode> {
        let (format, destination) = self.writing.open(self.reading.files(&self.instance))?;
        let instance = self.reading.read(&self.instance)?;
        let routes = input::plan::read(&self.plan, &instance)?.routes;
        super::deliver(&Outcome::new(engine::check(&instance, &routes)?), format, &destination)
    }
}
