//! Making the runs that a folder still lacks.

use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use freshroute_core::{Algorithm, Parameter};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::analysis::Analysis;
use super::{Design, Folder, Run, Subject, Trial, page};
use crate::diagnostics::FileName;
use crate::engine::{self, Limit, Request, Stage};
use crate::model::Instance;
use crate::output::grid;

pub struct Runner<'a> {
    /// Each with its file's path.
    pub instances: Vec<(&'a Path, &'a Instance)>,
    /// In the order of `Algorithm::ALL`.
    pub algorithms: Vec<Algorithm>,
    pub parameters: Vec<(Algorithm, Parameter, f32)>,
    pub replicates: u32,
    /// From 0.
    pub shard: usize,
    pub shards: usize,
    /// Its limit is each run's, and its threads each make one run at a time.
    pub request: Request,
}

/// Where an experiment stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ranking {
    /// The runs in the folder, by this shard or any other.
    pub runs_made: usize,
    /// The runs of the whole experiment.
    pub runs_planned: usize,
    /// The algorithms from the best down, and the verdict of Mood's test, for a terminal.
    pub table: String,
}

impl<'a> Runner<'a> {
    pub fn run(&self, path: &Path) -> Result<Ranking> {
        let subjects = self.subjects()?;
        let mut folder = Folder::open(path, self.design(&subjects))?;
        let outcome = self.make_runs(&mut folder, &subjects);
        folder.summarise(|folder| page::render(folder).map(Some))?;
        outcome?;
        let analysis = Analysis::new(&folder);
        let rows: Vec<_> = analysis.ranking.iter().map(|results| page::ranking_row(results).into()).collect();
        Ok(Ranking {
            runs_made: folder.runs.len(),
            runs_planned: folder.design.trials().count(),
            table: format!("{}{}\n", grid(&page::RANKING_HEADINGS, &rows), page::verdict(&analysis)),
        })
    }

    fn design(&self, subjects: &[(Subject, &Instance)]) -> Design {
        let named = |&(algorithm, parameter, value): &(Algorithm, Parameter, f32)| {
            (format!("{}.{}", algorithm.name(), parameter.name()), value)
        };
        Design {
            version: 1,
            instances: subjects.iter().map(|(subject, _)| subject.clone()).collect(),
            algorithms: self.algorithms.iter().map(|algorithm| algorithm.name().into()).collect(),
            replicates: self.replicates,
            seed: self.request.seed,
            seconds: if let Limit::Time(length, _) = self.request.limit { Some(length.as_secs_f64()) } else { None },
            iterations: if let Limit::Iterations(count) = self.request.limit { Some(count) } else { None },
            parameters: self.parameters.iter().map(named).collect(),
        }
    }

    /// The instances by name, so that the order in which they are given does not matter.
    fn subjects(&self) -> Result<Vec<(Subject, &'a Instance)>> {
        let mut subjects: Vec<(Subject, &Instance)> = Vec::new();
        for &(path, instance) in &self.instances {
            let is_only_stem =
                self.instances.iter().filter(|(other, _)| other.file_stem() == path.file_stem()).count() == 1;
            let name = path.file_stem().filter(|_| is_only_stem).unwrap_or(path.as_os_str());
            engine::require_algorithms(instance, &self.algorithms)
                .with_context(|| FileName(path.display().to_string()))?;
            let subject = Subject::new(name.to_string_lossy().into(), instance)?;
            if let Some((twin, _)) = subjects.iter().find(|(other, _)| other.fingerprint == subject.fingerprint) {
                bail!("{} is the same instance as {}; give it once, and raise --replicates", path.display(), twin.name);
            }
            subjects.push((subject, instance));
        }
        subjects.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(subjects)
    }

    /// For a run that begins now.
    fn request_for(&self, algorithm: Algorithm, seed: u64) -> Request {
        let own = self.parameters.iter().filter(|(owner, ..)| *owner == algorithm);
        let parameters = own.map(|&(_, parameter, value)| (parameter, value)).collect();
        let limit = match self.request.limit {
            Limit::Time(length, _) => Limit::Time(length, Instant::now()),
            limit => limit,
        };
        Request { algorithm, seed, limit, parameters, threads: 1, ..self.request.clone() }
    }

    fn make_runs(&self, folder: &mut Folder, subjects: &[(Subject, &Instance)]) -> Result<()> {
        let design = folder.design.clone();
        let own = design.trials().skip(self.shard).step_by(self.shards);
        let pending: Vec<Trial> = own.filter(|trial| !folder.runs.contains_key(trial)).collect();
        let shared = Mutex::new((folder, 0, Instant::now()));
        let make = |&trial: &Trial| {
            let (subject, instance) = &subjects[trial.instance];
            let request = self.request_for(self.algorithms[trial.algorithm], design.seed_of(trial));
            let Some(run) = Run::make(instance, &request).with_context(|| subject.name.clone())? else { return Ok(()) };
            let (folder, done, next_summary) = &mut *shared.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
            folder.save(trial, run)?;
            *done += 1;
            request
                .report(*done as f64 / pending.len() as f64, Stage::Experimenting { done: *done, runs: pending.len() });
            // Rewriting runs.csv gets a twentieth of the time at most.
            let began = Instant::now();
            if began >= *next_summary {
                folder.summarise(|_| Ok(None))?;
                *next_summary = began + Duration::saturating_mul(began.elapsed(), 20);
            }
            Ok(())
        };
        let wanted = pending.iter().take_while(|_| !self.request.monitor.should_stop());
        self.request.thread_pool()?.install(|| wanted.par_bridge().try_for_each(make))
    }
}
