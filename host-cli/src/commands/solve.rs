use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Result, bail};
use clap::Args;

use super::options::{Reading, Searching, Threads, Writing};
use crate::model::{BreachKind, Report, figure};
use crate::output::{Outcome, PlanFormat};
use crate::progress::Progress;
use crate::{engine, input, interrupt, terminal};

const EXAMPLES: &str = "\
Examples:
  freshroute solve day.json
  freshroute solve day.json --time 10 -o plan.json
  freshroute solve CMT1.vrp --iterations 100000 --seed 7 --threads 1

Ctrl-C ends the search and writes the best plan so far.";

/// Plan a day
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    /// JSON, postcard, VRPLIB or Solomon; - is standard input
    instance: PathBuf,
    /// Improve this plan; the result is never worse
    #[arg(long, value_name = "PLAN")]
    start_from: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    searching: Searching,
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
        let start = self.start_from.as_ref().map(|path| input::plan::read(path, &instance)).transpose()?;
        let mut fallback = start.as_ref().map(|routes| Report::new(&instance, routes));
        if let Some((path, given)) = self.start_from.as_ref().zip(fallback.as_ref()) {
            let hard = [
                BreachKind::ServedTwice,
                BreachKind::Overload,
                BreachKind::NeedsRefrigeration,
                BreachKind::UndrivableLeg,
            ];
            if let Some(breach) = given.breaches.iter().find(|breach| hard.contains(&breach.kind)) {
                let (path, sentence) = (path.display(), breach.sentence(&instance));
                if breach.kind == BreachKind::ServedTwice {
                    bail!("{path}: {sentence}; remove one of the two stops");
                }
                terminal::warn(&format!(
                    "{path} cannot be driven as it stands ({sentence}); such stops are planned afresh"
                ));
                fallback = None;
            }
        }
        interrupt::listen();
        let progress = Progress::new();
        let (routes, search) = engine::solve(&instance, &request, start.as_ref(), |share, plan| {
            progress.update(share, || format!("best {}", figure(plan.score().cost.into())));
        })?;
        drop(progress);
        let found = Report::new(&instance, &routes);
        // The search compares in f32, where a plan that is a hair worse may look better.
        let report = fallback.filter(|given| given.rank() <= found.rank()).unwrap_or(found);
        super::deliver(&Outcome { report, search: Some(search) }, format, &destination)
    }
}
