//! The runs on one instance, set against each other.

use super::{Folder, Run};
use crate::studies::statistics::{Sample, power, replicates_needed, tie};

/// A difference of this share of the mean is one that the experiment should find.
const DIFFERENCE: f64 = 0.05;

pub struct InstanceResults<'a> {
    pub name: &'a str,
    pub customers: usize,
    /// By algorithm; `None` while it has no run.
    pub entries: Vec<Option<Entry<'a>>>,
    pub reference: Option<&'a Run>,
}

/// The runs of one algorithm on one instance.
pub struct Entry<'a> {
    pub runs: Vec<&'a Run>,
    pub best: &'a Run,
    pub costs: Sample,
    pub z_scores: Sample,
    pub has_best_mean: bool,
    pub has_best_result: bool,
}

impl Entry<'_> {
    /// Whether its costs have a spread that can be set against their mean.
    pub fn can_vary(&self) -> bool {
        self.runs.len() > 1 && self.costs.mean() > 0.0
    }
}

/// Annex 2, for the algorithm that varies most on an instance.
pub struct Power {
    pub algorithm: usize,
    pub mean: f64,
    pub deviation: f64,
    pub difference: f64,
    /// The fewest replicates that give 90%, and the power that they give.
    pub needed: Option<(usize, f64)>,
}

impl<'a> InstanceResults<'a> {
    /// For each instance that has runs. `customers` is by instance.
    pub fn all(folder: &'a Folder, customers: &[usize]) -> Vec<Self> {
        let (design, algorithms) = (&folder.design, folder.design.algorithms.len());
        let mut runs: Vec<Vec<Vec<&Run>>> = vec![vec![Vec::new(); algorithms + 1]; design.instances.len()];
        folder.runs.iter().for_each(|(trial, run)| runs[trial.instance][trial.algorithm].push(run));
        let of_one = |(instance, mut runs): (usize, Vec<Vec<&'a Run>>)| {
            let reference = runs.pop()?.pop();
            let (name, customers) = (design.instances[instance].name.as_str(), customers[instance]);
            Some(Self { name, customers, entries: entries(runs)?, reference })
        };
        runs.into_iter().enumerate().filter_map(of_one).collect()
    }

    pub fn numbered_entries(&self) -> impl Iterator<Item = (usize, &Entry<'a>)> {
        self.entries.iter().enumerate().filter_map(|(number, entry)| Some((number, entry.as_ref()?)))
    }

    pub fn power(&self) -> Option<Power> {
        let effect = |costs: &Sample| (DIFFERENCE * costs.mean() / costs.deviation()).powi(2);
        let repeated = self.numbered_entries().filter(|(_, entry)| entry.can_vary());
        let (algorithm, Entry { costs, .. }) =
            repeated.min_by(|a, b| effect(&a.1.costs).total_cmp(&effect(&b.1.costs)))?;
        let (levels, effect) = (self.entries.len().max(2), effect(costs));
        let needed = replicates_needed(levels, effect).and_then(|count| Some((count, power(levels, count, effect)?)));
        Some(Power {
            algorithm,
            mean: costs.mean(),
            deviation: costs.deviation(),
            difference: DIFFERENCE * costs.mean(),
            needed,
        })
    }
}

fn entries(runs: Vec<Vec<&Run>>) -> Option<Vec<Option<Entry<'_>>>> {
    let all: Vec<&Run> = runs.iter().flatten().copied().collect();
    let score = scorer(&all);
    let scores: Vec<_> = runs.iter().map(|runs| Sample::new(runs.iter().map(|run| score(run)))).collect();
    let all = Sample::new(all.iter().map(|run| score(run)))?;
    let best_mean = scores.iter().flatten().map(Sample::mean).fold(f64::INFINITY, f64::min);
    let entries = runs.into_iter().zip(scores).map(|(runs, scores)| {
        let scores = scores?;
        Some(Entry {
            best: runs.iter().copied().min_by(|a, b| a.order(b))?,
            costs: Sample::new(runs.iter().map(|run| run.result()))?,
            z_scores: Sample::new(scores.values().iter().copied().map(all.standardiser()))?,
            has_best_mean: tie(scores.mean(), best_mean),
            has_best_result: tie(scores.min(), all.min()),
            runs,
        })
    });
    Some(entries.collect())
}

/// A number that orders runs as the search does. It is the cost where all have the same breaches. Otherwise costs say
/// little, as a plan that leaves a customer out is cheaper for it, and it is the rank, which ties share.
fn scorer<'a>(runs: &[&'a Run]) -> impl Fn(&Run) -> f64 + use<'a> {
    let is_by_rank = runs.iter().any(|run| run.breaches() != runs[0].breaches());
    let mut sorted = runs.to_vec();
    sorted.sort_by(|a, b| a.order(b));
    move |run| {
        if !is_by_rank {
            return run.result();
        }
        let ties = |other: &Run| other.breaches() == run.breaches() && tie(other.result(), run.result());
        let is_ahead = |other: &Run| other.order(run).is_lt();
        let ahead = sorted.partition_point(|other| is_ahead(other) && !ties(other));
        (ahead + 1 + sorted.partition_point(|other| is_ahead(other) || ties(other))) as f64 / 2.0
    }
}
