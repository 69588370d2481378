use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use anyhow::Result;
use clap::Args;

use super::options::{Connecting, Reading, Searching, Threads, Writing};
use crate::model::{Instance, Report, Routes, figure, joined, trips};
use crate::output::{Outcome, PlanFormat};
use crate::progress::Progress;
use crate::{engine, input, interrupt, terminal};

const EXAMPLES: &str = "\
Examples:
  freshroute solve day.json
  freshroute solve day.json --time 10 -o plan.json
  freshroute solve orders.xlsx --fleet fleet.json --matrix osrm.json
  freshroute solve CMT1.vrp --iterations 100000 --seed 7 --threads 1
  freshroute solve X-n110-k13.vrp --objective distance

Ctrl-C ends the search and writes the best plan so far.";

/// Plan a day
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    /// JSON, postcard, VRPLIB, Solomon, or a customers CSV or .xlsx with --fleet; - is standard input
    instance: PathBuf,
    /// Improve this plan; the result is never worse
    #[arg(long, value_name = "PLAN")]
    start_from: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    searching: Searching,
    #[command(flatten)]
    connecting: Connecting,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing<PlanFormat>,
}

impl Solve {
    pub fn run(self, started: Instant) -> Result<ExitCode> {
        let request = self.searching.request(started, self.threads.count())?;
        let (format, destination) = self.writing.open(self.reading.files(&self.instance))?;
        let instance = self.reading.read(&self.instance)?;
        format.require_fit(&instance)?;
        let start = self.start_from.as_ref().map(|path| read_start(path, &instance)).transpose()?;
        let given = start.as_ref().map(|routes| engine::check(&instance, routes)).transpose()?;
        let warning = given.as_ref().and_then(why_it_cannot_be_driven).inspect(|warning| terminal::warn(warning));
        let fallback = given.filter(|_| warning.is_none());
        interrupt::listen();
        let progress = Progress::new();
        let (routes, search) = match self.connecting.open()? {
            Some(mut unit) => {
                unit.solve(&instance, &request, start.as_ref(), |share| progress.update(share, String::new))?
            }
            None => engine::solve(&instance, &request, start.as_ref(), |share, plan| {
                progress.update(share, || format!("best {}", figure(plan.score().cost.into())));
            })?,
        };
        drop(progress);
        let found = engine::check(&instance, &routes)?;
        // The search compares in f32, where a plan that is a hair worse may look better.
        let report = fallback.filter(|given| given.rank() <= found.rank()).unwrap_or(found);
        let warnings = instance.warnings.iter().cloned().chain(warning).collect();
        super::deliver(&Outcome { report, search: Some(search), revision: None, warnings }, format, &destination)
    }
}

fn read_start(path: &Path, instance: &Instance) -> Result<Routes> {
    let plan = input::plan::read(path, instance)?;
    plan.refuse_repeats(path, instance)?;
    Ok(plan.routes.iter().map(|route| joined(trips(route))).collect())
}

/// A warning, where a starting plan breaks a rule that no result may break.
fn why_it_cannot_be_driven(start: &Report) -> Option<String> {
    let sentence = start.hard_breach()?.sentence(start.instance);
    Some(format!("the starting plan cannot be driven ({sentence}); such stops are planned afresh"))
}
