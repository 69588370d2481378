use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::Args;
use freshroute_core::Algorithm;

use super::options::{Connecting, Reading, Threads, Writing};
use crate::engine::{self, Limit, Request};
use crate::model::{Instance, Routes, count};
use crate::output::{self, StudyFormat};
use crate::progress::Progress;
use crate::simulation::{Scenario, Simulation};
use crate::{input, interrupt, terminal};

const EXAMPLES: &str = "\
Examples:
  freshroute simulate day.json
  freshroute simulate day.json --plan plan.json --days 5000 -o days.html
  freshroute simulate day.json --plan plan.json --scenario last-tuesday.json
  freshroute simulate day.json --days 3 --device firmware/qemu";

/// Drive a plan through many random days, keeping its order or re-planning after each stop
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Simulate {
    /// The day; - is standard input
    instance: PathBuf,
    /// The morning's plan [default: solve the day first]
    #[arg(long, value_name = "PLAN")]
    plan: Option<PathBuf>,
    /// How many days [default: 1000, or 1 where nothing is random]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    days: Option<u32>,
    /// Seed of the random draws
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Change the amounts of trouble, or replay a list of incidents
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// Let nothing go wrong
    #[arg(long, conflicts_with = "scenario")]
    no_trouble: bool,
    /// Iterations of each re-plan [default: 20 for each stop of the route, or 2 with the working day's rules]
    #[arg(long, value_name = "N")]
    iterations: Option<u64>,
    /// As for replan
    #[arg(long, value_name = "PERCENT", default_value_t = 0.1, value_parser = super::options::percent)]
    min_gain: f32,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    connecting: Connecting,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing<StudyFormat>,
}

impl Simulate {
    pub fn run(self) -> Result<ExitCode> {
        let inputs = self.reading.files(&self.instance).chain(self.plan.as_deref()).chain(self.scenario.as_deref());
        let (format, destination) = self.writing.open(inputs)?;
        let instance = self.reading.read(&self.instance)?;
        let scenario = match &self.scenario {
            Some(path) => input::scenario::read(path, &instance)?,
            None if self.no_trouble => Scenario::calm(),
            None => Scenario::USUAL,
        };
        let progress = Progress::new();
        let plan = engine::check(&instance, &self.routes(&instance, &progress)?)?;
        if let Some(breach) = plan.hard_breach() {
            bail!("the plan cannot be driven ({}); mend it, or leave out --plan", breach.sentence(&instance));
        }
        if !plan.unassigned.is_empty() {
            terminal::warn(&format!(
                "the plan leaves {} unassigned, and so does every simulated day",
                count(plan.unassigned.len(), "customer")
            ));
        }
        let days = self.days.map_or(if scenario.is_random() { 1000 } else { 1 }, |days| days as usize);
        let simulation = Simulation {
            plan: &plan,
            scenario: &scenario,
            days,
            seed: self.seed,
            iterations: self.iterations,
            min_gain_percent: self.min_gain,
        };
        interrupt::listen();
        let unit = self.connecting.open()?;
        let summary = self
            .threads
            .pool()?
            .install(|| simulation.run(unit, |share| progress.update(share, || "driving".into())))?;
        drop(progress);
        destination.write(&output::simulation::render(&summary, format)?)?;
        Ok(ExitCode::SUCCESS)
    }

    fn routes(&self, instance: &Instance, progress: &Progress) -> Result<Routes> {
        if let Some(path) = &self.plan {
            return Ok(input::plan::read(path, instance)?.routes);
        }
        // On one thread, so that the result does not depend on how many there are.
        let request = Request {
            algorithm: Algorithm::Lns,
            seed: self.seed,
            limit: Limit::Automatic,
            parameters: Vec::new(),
            threads: 1,
        };
        Ok(engine::solve(instance, &request, None, |share, _| {
            progress.update(share, || "planning the morning".into())
        })?
        .0)
    }
}
