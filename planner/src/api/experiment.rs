//! Comparing algorithms on many days.

use std::path::{Path, PathBuf};

use freshroute_core::{Algorithm, Parameter};

use super::solver::parameter;
use super::{Day, Solver, attempt, within};
use crate::diagnostics::Error;
use crate::studies::experiment::{Ranking, Runner};

/// Days by algorithms by replicates, kept in a folder run by run.
#[derive(Clone, Debug)]
#[must_use]
pub struct Experiment {
    folder: PathBuf,
    days: Vec<Day>,
    algorithms: Vec<Algorithm>,
    replicates: u32,
    shard: usize,
    shards: usize,
}

impl Experiment {
    /// With 10 replicates. Each day is called by the name of its input.
    pub fn new(folder: impl Into<PathBuf>, days: &[Day], algorithms: &[Algorithm]) -> Self {
        let algorithms = Algorithm::ALL.iter().copied().filter(|algorithm| algorithms.contains(algorithm)).collect();
        Self { folder: folder.into(), days: days.into(), algorithms, replicates: 10, shard: 1, shards: 1 }
    }

    /// Runs of each algorithm on each day.
    pub fn replicates(self, replicates: u32) -> Self {
        Self { replicates, ..self }
    }

    /// Makes only one of several equal shares of the runs. `shard` counts from 1.
    pub fn shard(self, shard: usize, shards: usize) -> Self {
        Self { shard, shards, ..self }
    }
}

impl Solver {
    /// Makes the runs that the experiment's folder lacks, and writes its `runs.csv` and `report.html`. The time or
    /// iterations are each run's. Where it is stopped, the same call resumes.
    ///
    /// ```
    /// use freshroute_planner::{Algorithm, Day, Experiment, Solver};
    ///
    /// # let folder = tempfile::tempdir().unwrap();
    /// let days = [Day::read("../fixtures/annex4.json")?];
    /// let experiment = Experiment::new(folder.path(), &days, &[Algorithm::Lns, Algorithm::N2]).replicates(3);
    /// assert_eq!(Solver::new().iterations(100).experiment(&experiment)?.runs_made, 6);
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn experiment(&self, experiment: &Experiment) -> Result<Ranking, Error> {
        self.refuse_device("an experiment")?;
        if experiment.days.is_empty() || experiment.algorithms.is_empty() {
            return Err(Error::usage("an experiment needs at least one day and one algorithm"));
        }
        let runner = Runner {
            instances: experiment.days.iter().map(|day| (Path::new(day.source()), day.instance())).collect(),
            algorithms: experiment.algorithms.clone(),
            parameters: self.parameters_of(&experiment.algorithms)?,
            replicates: within("replicates", experiment.replicates, 1, 100_000)?,
            shard: within("shard", experiment.shard, 1, experiment.shards)? - 1,
            shards: experiment.shards,
            request: self.bare_request()?,
        };
        attempt(Vec::new(), |_| runner.run(&experiment.folder))
    }

    /// Each parameter goes to the algorithm that it names, or else to all that have it.
    fn parameters_of(&self, algorithms: &[Algorithm]) -> Result<Vec<(Algorithm, Parameter, f32)>, Error> {
        let mut parameters = Vec::new();
        for (name, value) in &self.parameters {
            let read = |&algorithm: &Algorithm| {
                let own = name.strip_prefix(algorithm.name()).and_then(|rest| rest.strip_prefix('.'));
                parameter(algorithm, own.unwrap_or(name), *value)
                    .map(|(parameter, value)| (algorithm, parameter, value))
            };
            let (taken, refused): (Vec<_>, Vec<_>) = algorithms.iter().map(read).partition(Result::is_ok);
            if taken.is_empty() {
                let reasons = refused.into_iter().filter_map(Result::err).map(|error| error.to_string());
                return Err(Error::usage(reasons.collect::<Vec<_>>().join("\n")));
            }
            parameters.extend(taken.into_iter().flatten());
        }
        Ok(parameters)
    }
}
