use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, bail};
use clap::Args;

use super::options::{Connecting, Reading, Searching, Writing};
use crate::input::plan::GivenPlan;
use crate::model::{Event, Instance, Loads, Revision, Schedule, trips};
use crate::output::{Outcome, PlanFormat};
use crate::{engine, input, interrupt, terminal};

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
    /// Keep the order unless another has fewer breaches or saves more than this share of the cost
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
        let morning_schedule = |vehicle: usize| {
            engine::drive(&instance, &Loads::new(&instance), vehicle, &plan.routes[vehicle])
                .map(|trips| Schedule::of(&trips))
        };
        let mut warnings = instance.warnings.clone();
        let before = input::situation::read(&self.situation, &instance, &plan, morning_schedule, &mut warnings)?;
        self.require_a_plan_for(before.situation.vehicle, &plan, &instance)?;
        interrupt::listen();
        let (route, search) = match self.connecting.open()? {
            Some(mut unit) => unit.replan(&instance, &before, self.min_gain, &request)?,
            None => engine::replan(&instance, &before, self.min_gain, &request)?,
        };

        let found = engine::check_rest(&instance, &before, &before.situation.remaining(&route))?;
        let kept = engine::check_rest(&instance, &before, &before.route)?;
        // The core compares in f32, where an order that is a hair worse may look better.
        let report = if kept.hard_breach().is_none() && kept.rank() <= found.rank() { kept.clone() } else { found };
        for warning in report.cooling_warnings() {
            terminal::warn(&warning);
            warnings.push(warning);
        }
        let mut cancelled = plan.cancelled().to_vec();
        cancelled.extend(
            before
                .situation
                .events
                .iter()
                .filter_map(|event| if let Event::Cancel { customer } = event { Some(customer) } else { None }),
        );
        cancelled.sort_unstable();
        cancelled.dedup();
        let planned_trips = plan.trip_numbers(before.situation.vehicle);
        let revision = Some(Revision { before, cancelled, planned_trips, kept });
        super::deliver(&Outcome { report, search: Some(search), revision, warnings }, format, &destination)
    }

    fn require_a_plan_for(&self, vehicle: usize, plan: &GivenPlan, instance: &Instance) -> Result<()> {
        let (path, truck) = (self.plan.display(), &instance.vehicles[vehicle]);
        let made = trips(&plan.routes[vehicle]).count();
        if made > truck.max_trips {
            bail!(
                "{path}: {} makes {made} trips, and its max_trips is {}; mend one of them",
                truck.id,
                truck.max_trips
            );
        }
        plan.refuse_repeats(&self.plan, instance)
    }
}
