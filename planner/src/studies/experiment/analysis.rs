//! The thesis's analysis of an experiment (its section 4.1 and annex 2).

use super::{CHECKPOINTS, Folder, Run};
use crate::studies::statistics::{Sample, moods_test, replicates_needed, tie};

/// A difference of this share of the mean is one that the experiment should find.
const DIFFERENCE: f64 = 0.05;

pub struct InstanceResults {
    pub name: String,
    pub all: Sample,
    /// By algorithm; `None` while it has no run.
    pub losses: Vec<Option<Sample>>,
    pub best_mean: f64,
    /// For 90% power, by the algorithm that varies most.
    pub replicates_needed: Option<usize>,
}

pub struct AlgorithmResults {
    pub name: String,
    /// Its position in the design.
    pub number: usize,
    pub z_scores: Sample,
    /// At or below the grand median, and above it.
    pub sides: [usize; 2],
    pub best_means: usize,
    pub best_results: usize,
    /// At each checkpoint, the mean percentage above the instance's best result.
    pub convergence: Vec<f64>,
}

pub struct Analysis {
    pub instances: Vec<InstanceResults>,
    /// The lowest median z-score first.
    pub ranking: Vec<AlgorithmResults>,
    pub grand_median: f64,
    /// Chi-squared and its p-value.
    pub moods_test: Option<(f64, f64)>,
}

impl Analysis {
    pub fn new(folder: &Folder) -> Self {
        let algorithms = &folder.design.algorithms;
        let mut runs: Vec<Vec<Vec<&Run>>> = vec![vec![Vec::new(); algorithms.len()]; folder.design.instances.len()];
        folder.runs.iter().for_each(|(trial, run)| runs[trial.instance][trial.algorithm].push(run));
        let (instances, runs): (Vec<_>, Vec<_>) = folder
            .design
            .instances
            .iter()
            .zip(runs)
            .filter_map(|(subject, runs)| Some((instance_results(&subject.name, &runs)?, runs)))
            .unzip();
        let mut ranking: Vec<_> = (0..algorithms.len())
            .filter_map(|number| algorithm_results(&algorithms[number], number, &instances, &runs))
            .collect();
        ranking.sort_by(|a, b| a.z_scores.quantile(0.5).total_cmp(&b.z_scores.quantile(0.5)));
        let all = Sample::new(ranking.iter().flat_map(|results| results.z_scores.values().to_vec()));
        let grand_median = all.map_or(0.0, |all| all.quantile(0.5));
        for results in &mut ranking {
            let above =
                results.z_scores.values().iter().filter(|&&z| z > grand_median && !tie(z, grand_median)).count();
            results.sides = [results.z_scores.values().len() - above, above];
        }
        let moods_test = moods_test(&ranking.iter().map(|results| results.sides).collect::<Vec<_>>());
        Self { instances, ranking, grand_median, moods_test }
    }
}

fn instance_results(name: &str, runs: &[Vec<&Run>]) -> Option<InstanceResults> {
    let all = Sample::new(runs.iter().flatten().map(|run| run.result()))?;
    let losses: Vec<_> = runs.iter().map(|runs| Sample::new(runs.iter().map(|run| run.result()))).collect();
    let effect = |sample: &Sample| (DIFFERENCE * sample.mean() / sample.deviation()).powi(2);
    let repeated = losses.iter().flatten().filter(|sample| sample.values().len() > 1);
    Some(InstanceResults {
        name: name.into(),
        best_mean: losses.iter().flatten().map(Sample::mean).fold(f64::INFINITY, f64::min),
        replicates_needed: repeated
            .map(effect)
            .reduce(f64::min)
            .and_then(|effect| replicates_needed(runs.len().max(2), effect)),
        all,
        losses,
    })
}

fn algorithm_results(
    name: &str,
    number: usize,
    instances: &[InstanceResults],
    runs: &[Vec<Vec<&Run>>],
) -> Option<AlgorithmResults> {
    let own = || instances.iter().filter_map(|instance| Some((instance, instance.losses[number].as_ref()?)));
    let z_scores = Sample::new(
        own().flat_map(|(instance, losses)| losses.values().iter().copied().map(instance.all.standardiser())),
    )?;
    let mut convergence = vec![0.0; CHECKPOINTS];
    for runs in runs {
        let best = runs.iter().flatten().map(|run| run.convergence[CHECKPOINTS - 1]).fold(f32::INFINITY, f32::min);
        for (checkpoint, &cost) in
            runs[number].iter().flat_map(|run| run.convergence.iter().enumerate()).filter(|_| best > 0.0)
        {
            convergence[checkpoint] += 100.0 * f64::from(cost / best - 1.0) / z_scores.values().len() as f64;
        }
    }
    Some(AlgorithmResults {
        name: name.into(),
        number,
        z_scores,
        sides: [0; 2],
        best_means: own().filter(|(instance, losses)| tie(losses.mean(), instance.best_mean)).count(),
        best_results: own().filter(|(instance, losses)| tie(losses.min(), instance.all.min())).count(),
        convergence,
    })
}
