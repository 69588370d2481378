use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use clap::Args;
use freshroute_core::{Algorithm, Parameter};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::Usage;
use super::options::{self, Reading, Spending, Threads};
use crate::engine::{self, Request};
use crate::experiment::analysis::Analysis;
use crate::experiment::{Design, Folder, Run, Subject, Trial};
use crate::model::Instance;
use crate::output::{Destination, grid};
use crate::pages::experiment as page;
use crate::progress::Progress;
use crate::{interrupt, terminal};

const EXAMPLES: &str = "\
Examples:
  freshroute experiment case1-*.json --algorithms genetic,pso,chromatic,n1 --replicates 12 --time 2 --out case1
  freshroute experiment a.json b.json --algorithms lns,n2 --iterations 50000 --shard 1/4 --out study

The same command resumes a stopped experiment. --time and --iterations are for each run.";

/// Compare algorithms on many instances, with the thesis's statistics
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Experiment {
    #[arg(required = true, value_name = "INSTANCE")]
    instances: Vec<PathBuf>,
    /// The algorithms to compare
    #[arg(long, required = true, value_name = "A,B", value_delimiter = ',', value_parser = options::algorithm_parser())]
    algorithms: Vec<Algorithm>,
    /// Runs of each algorithm on each instance
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    replicates: u32,
    /// Make only the I-th of N equal shares of the runs; I counts from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    shard: (usize, usize),
    /// The folder for runs.csv, report.html and the runs themselves
    #[arg(long, value_name = "FOLDER")]
    out: PathBuf,
    /// Set a parameter of one algorithm, or of all that have it; may be repeated
    #[arg(long = "param", value_name = "[ALGORITHM.]NAME=VALUE")]
    parameters: Vec<String>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    spending: Spending,
    #[command(flatten)]
    reading: Reading,
}

fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers = text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    numbers
        .filter(|&(index, count)| (1..=count).contains(&index))
        .ok_or("write it as I/N with I from 1 to N, such as 2/8")
}

type Parameters = Vec<(Algorithm, Parameter, f32)>;

impl Experiment {
    pub fn run(mut self) -> Result<ExitCode> {
        self.algorithms.sort_by_key(|algorithm| Algorithm::ALL.iter().position(|other| other == algorithm));
        self.algorithms.dedup();
        let parameters = self.parameters()?;
        let subjects = self.subjects()?;
        let design = Design {
            version: 1,
            instances: subjects.iter().map(|(subject, _)| subject.clone()).collect(),
            algorithms: self.algorithms.iter().map(|algorithm| algorithm.name().into()).collect(),
            replicates: self.replicates,
            seed: self.spending.seed,
            seconds: self.spending.time.map(|time| time.as_secs_f64()),
            iterations: self.spending.iterations,
            parameters: parameters
                .iter()
                .map(|(algorithm, name, value)| (format!("{}.{}", algorithm.name(), name.name()), *value))
                .collect(),
        };
        let mut folder = Folder::open(&self.out, design)?;
        let outcome = self.make_runs(&mut folder, &subjects, &parameters);
        folder.summarise(|folder| page::render(folder).map(Some))?;
        outcome?;
        let (done, all) = (folder.runs.len(), folder.design.trials().count());
        if interrupt::requested() {
            terminal::say("interrupted", &format!("{done} of {all} runs are saved; the same command resumes"));
            return Ok(ExitCode::from(130));
        }
        let analysis = Analysis::new(&folder);
        let rows: Vec<_> = analysis.ranking.iter().map(|results| page::ranking_row(results).into()).collect();
        let (table, report) =
            (grid(&page::RANKING_HEADINGS, &rows), terminal::plain(&self.out.join("report.html").to_string_lossy()));
        Destination::StandardOutput
            .write(format!("{table}{}\n{done} of {all} runs; see {report}\n", page::verdict(&analysis)).as_bytes())?;
        Ok(ExitCode::SUCCESS)
    }

    fn parameters(&self) -> Result<Parameters> {
        let mut parameters = Vec::new();
        for text in &self.parameters {
            let read = |&algorithm: &Algorithm| {
                let own = text.strip_prefix(algorithm.name()).and_then(|rest| rest.strip_prefix('.'));
                options::parameter(algorithm, own.unwrap_or(text))
                    .map(|(parameter, value)| (algorithm, parameter, value))
            };
            let (taken, refused): (Vec<_>, Vec<_>) = self.algorithms.iter().map(read).partition(Result::is_ok);
            if taken.is_empty() {
                bail!(Usage(
                    refused.into_iter().filter_map(Result::err).map(|usage| usage.0).collect::<Vec<_>>().join("\n")
                ));
            }
            parameters.extend(taken.into_iter().flatten());
        }
        Ok(parameters)
    }

    /// The instances by name, so that the order in which they are given does not matter.
    fn subjects(&self) -> Result<Vec<(Subject, Instance)>> {
        let mut subjects: Vec<(Subject, Instance)> = Vec::new();
        for path in &self.instances {
            let is_only_stem = self.instances.iter().filter(|other| other.file_stem() == path.file_stem()).count() == 1;
            let name = path.file_stem().filter(|_| is_only_stem).unwrap_or(path.as_os_str());
            let instance = self.reading.read(path)?;
            engine::require_algorithms(&instance, &self.algorithms).with_context(|| path.display().to_string())?;
            let subject = Subject::new(name.to_string_lossy().into(), &instance)?;
            if let Some((twin, _)) = subjects.iter().find(|(other, _)| other.fingerprint == subject.fingerprint) {
                bail!("{} is the same instance as {}; give it once, and raise --replicates", path.display(), twin.name);
            }
            subjects.push((subject, instance));
        }
        subjects.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(subjects)
    }

    fn make_runs(&self, folder: &mut Folder, subjects: &[(Subject, Instance)], parameters: &Parameters) -> Result<()> {
        let design = folder.design.clone();
        let own = design.trials().skip(self.shard.0 - 1).step_by(self.shard.1);
        let pending: Vec<Trial> = own.filter(|trial| !folder.runs.contains_key(trial)).collect();
        let (progress, shared) = (Progress::new(), Mutex::new((folder, 0, Instant::now())));
        let make = |&trial: &Trial| {
            let ((subject, instance), algorithm) = (&subjects[trial.instance], self.algorithms[trial.algorithm]);
            let own = parameters
                .iter()
                .filter(|(owner, ..)| *owner == algorithm)
                .map(|&(_, parameter, value)| (parameter, value));
            let limit = self.spending.limit(Instant::now());
            let request =
                Request { algorithm, seed: design.seed_of(trial), limit, parameters: own.collect(), threads: 1 };
            let Some(run) = Run::make(instance, &request).with_context(|| subject.name.clone())? else { return Ok(()) };
            let (folder, done, next_summary) = &mut *shared.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
            folder.save(trial, run)?;
            *done += 1;
            progress.update(*done as f64 / pending.len() as f64, || format!("{done} of {} runs", pending.len()));
            // Rewriting runs.csv gets a twentieth of the time at most.
            let began = Instant::now();
            if began >= *next_summary {
                folder.summarise(|_| Ok(None))?;
                *next_summary = began + Duration::saturating_mul(began.elapsed(), 20);
            }
            Ok(())
        };
        interrupt::listen();
        self.threads
            .pool()?
            .install(|| pending.iter().take_while(|_| !interrupt::requested()).par_bridge().try_for_each(make))
    }
}
