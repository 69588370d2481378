use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use anyhow::{Context, Result};
use clap::Args;
use freshroute_core::Algorithm;

use super::Usage;
use super::options::{Reading, Spending, Threads, Writing};
use crate::engine::{Limit, Request};
use crate::model::count;
use crate::output::{self, Destination, Outcome, PlanFormat};
use crate::progress::Progress;
use crate::{interrupt, terminal, tradeoff};

const EXAMPLES: &str = "\
Examples:
  freshroute tradeoff day.json
  freshroute tradeoff day.json -o curve.html --save plans
  freshroute tradeoff day.json --pick 3 -o plan.html

--time is for the whole command, and --iterations for each search.
Without --pick, the formats are table, json, csv and html.";

/// Make several plans, from the cheapest to drive to the freshest
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Tradeoff {
    /// The day; - is standard input
    instance: PathBuf,
    /// How many plans to look for
    #[arg(long, value_name = "N", default_value_t = 6, value_parser = clap::value_parser!(u16).range(2..=50))]
    plans: u16,
    /// Write the plan with this number, in place of the comparison
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    pick: Option<u16>,
    /// Also write every plan into this folder, as plan-1.json and so on
    #[arg(long, value_name = "FOLDER")]
    save: Option<PathBuf>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    spending: Spending,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    writing: Writing<PlanFormat>,
}

impl Tradeoff {
    pub fn run(self, started: Instant) -> Result<ExitCode> {
        let (format, destination) = self.writing.open(self.reading.files(&self.instance))?;
        let comparison = || format.for_a_study().ok_or(Usage("that format is for one plan; add --pick N".into()));
        if self.pick.is_none() {
            comparison()?;
        }
        let instance = self.reading.read(&self.instance)?;
        format.require_fit(&instance)?;
        let files = self.save.as_deref().map(|folder| self.files_in(folder)).transpose()?.unwrap_or_default();
        interrupt::listen();
        let (progress, request) = (Progress::new(), self.request(started));
        let found = tradeoff::Tradeoff::find(&instance, self.plans.into(), &request, |share| {
            progress.update(share, String::new)
        })?;
        drop(progress);
        let outcomes: Vec<Outcome> = found.points.iter().map(|point| Outcome::new(point.report.clone())).collect();
        for (file, outcome) in files.iter().zip(&outcomes) {
            file.write(&PlanFormat::Json.render(outcome)?)?;
        }
        if let Some(number) = self.pick {
            let cure = || {
                format!("--pick is {number}, and the search found {}; pick one of those", count(outcomes.len(), "plan"))
            };
            return super::deliver(outcomes.get(usize::from(number) - 1).with_context(cure)?, format, &destination);
        }
        destination.write(&output::tradeoff::render(&found, comparison()?)?)?;
        if outcomes.iter().all(|outcome| outcome.report.breaches.is_empty()) {
            return Ok(ExitCode::SUCCESS);
        }
        terminal::warn("the plans have breaches; --pick shows those of one");
        Ok(ExitCode::from(3))
    }

    fn request(&self, started: Instant) -> Request {
        let searches = tradeoff::Tradeoff::most_searches(self.plans.into()) as u32;
        let limit = match self.spending.limit(started) {
            Limit::Time(length, since) => Limit::SearchTime(length.saturating_sub(since.elapsed()) / searches),
            limit => limit,
        };
        Request {
            algorithm: Algorithm::Lns,
            seed: self.spending.seed,
            limit,
            parameters: Vec::new(),
            threads: self.threads.count(),
        }
    }

    /// Fails before the search where they cannot be written.
    fn files_in(&self, folder: &Path) -> Result<Vec<Destination>> {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot create {}; name another folder", folder.display()))?;
        let file = |number| {
            Destination::new(Some(&folder.join(format!("plan-{number}.json"))))?
                .apart_from(self.reading.files(&self.instance))
        };
        (1..=self.plans).map(file).collect()
    }
}
