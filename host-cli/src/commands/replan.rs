use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, bail};
use clap::Args;

use super::options::{Connecting, Reading, Searching, Writing};
use crate::model::{Event, Revision};
use crate::output::{Outcome, PlanFormat};
use crate::{engine, input, interrupt};

const EXAMPLES: &str = "\
Examples:
  freshroute replan day.json plan.json situation.json
  freshroute replan day.json plan.json situation.json -o rest.json
  freshroute replan day.json rest.json later-situation.json --device firmware/qemu";

/// Reorder the rest of one truck's route after a delay or other trouble
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Replan {
    /// The day
    instance: PathBuf,
    /// The morning's plan, or the result of the last re-plan
    plan: PathBuf,
    /// Where the truck stands, and what has happened
    situation: PathBuf,
    /// Keep the order unless another has fewer breaches or saves more than this share of the loss
    #[arg(long, value_name = "PERCENT", default_value_t = 0.1, value_parser = super::options::percent)]
    min_gain: f32,
    #[command(flatten)]
    searching: Searching,
    #[command(flatten)]
    connecting: Connecting,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing<PlanFormat>,
}

impl Replan {
    pub fn run(self, started: Instant) -> Result<ExitCode> {
        let request = self.searching.request(started, 1)?;
        let (format, destination) =
            self.writing.open(self.reading.files(&self.instance).chain([self.situation.as_path()]))?;
        let instance = self.reading.read(&self.instance)?;
        format.require_fit(&instance)?;
        let plan = input::plan::read(&self.plan, &instance)?;
        let situation = input::situation::read(&self.situation, &instance, &plan)?;
        let (truck, aboard) = (&instance.vehicles[situation.vehicle].id, plan.aboard(situation.vehicle));
        if plan.served.is_some() && !plan.listed[situation.vehicle] {
            bail!("{} is the re-plan of another truck than {truck}; give the morning's plan", self.plan.display());
        }
        plan.refuse_repeats(&self.plan, &instance)?;
        let before = situation.remaining(&aboard);
        interrupt::listen();
        let (order, search) = match self.connecting.open()? {
            Some(mut unit) => unit.replan(&instance, &situation, &before, self.min_gain, &request)?,
            None => engine::replan(&instance, &situation, &before, self.min_gain, &request)?,
        };

        let keep = || situation.report(&instance, &before, &before);
        let unchanged = Some(keep()).filter(|kept| before.is_empty() || kept.routes[0].is_drivable());
        let found = situation.report(&instance, &before, &order);
        // The core compares in f32, where an order that is a hair worse may look better.
        let report = if unchanged.as_ref().is_some_and(|kept| kept.rank() <= found.rank()) { keep() } else { found };
        let mut cancelled = plan.cancelled;
        cancelled.extend(
            situation
                .events
                .iter()
                .filter_map(|event| if let Event::Cancel { customer } = event { Some(customer) } else { None }),
        );
        cancelled.sort_unstable();
        cancelled.dedup();
        let revision = Revision { situation, before, cancelled, unchanged };
        super::deliver(&Outcome { report, search: Some(search), revision: Some(revision) }, format, &destination)
    }
}
