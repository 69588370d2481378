//! An experiment's CSV files.

use std::collections::BTreeMap;

use anyhow::Result;

use super::analysis::{AlgorithmResults, Analysis, Group};
use super::{Design, Run, Trial};
use crate::output::sheet;

fn optional(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

/// Scripts count on the first release's columns, so an experiment that it could run has no `evaluations`.
pub fn runs(design: &Design, runs: &BTreeMap<Trial, Run>) -> Result<Vec<u8>> {
    type Column<'a> = (&'static str, &'a dyn Fn(Trial, &Run) -> String);
    let columns: [Column; 12] = [
        ("instance", &|trial, _| sheet::text(&design.instances[trial.instance].name)),
        ("algorithm", &|trial, _| design.name_of(trial)),
        ("replicate", &|trial, _| trial.replicate.to_string()),
        ("loss", &|_, run| run.loss.to_string()),
        ("late_minutes", &|_, run| run.late_minutes.to_string()),
        ("spoiled", &|_, run| run.spoiled.to_string()),
        ("unassigned", &|_, run| run.unassigned.to_string()),
        ("seed", &|_, run| run.seed.to_string()),
        ("iterations", &|_, run| run.iterations.to_string()),
        ("seconds", &|_, run| run.seconds.to_string()),
        ("cost", &|_, run| run.result().to_string()),
        ("evaluations", &|_, run| optional(run.evaluations)),
    ];
    let is_shown = |(heading, _): &Column| match *heading {
        "cost" => runs.values().any(|run| run.cost.is_some()),
        "evaluations" => design.version > 1,
        _ => true,
    };
    let (headings, cells): (Vec<_>, Vec<_>) = columns.into_iter().filter(is_shown).unzip();
    sheet::write(&headings, runs.iter().map(|(&trial, run)| cells.iter().map(|cell| cell(trial, run)).collect()))
}

pub fn ranking(analysis: &Analysis) -> Result<Vec<u8>> {
    type Column = (&'static str, fn(&Group, &AlgorithmResults) -> String);
    let columns: [Column; 18] = [
        ("customers", |group, _| group.customers.clone()),
        ("instances", |group, _| group.instances.to_string()),
        ("algorithm", |_, results| results.name.clone()),
        ("runs", |_, results| results.z_scores.values().len().to_string()),
        ("median_z", |_, results| results.z_scores.quantile(0.5).to_string()),
        ("low_limit", |_, results| optional(results.z_scores.median_limits().map(|(low, _)| low))),
        ("high_limit", |_, results| optional(results.z_scores.median_limits().map(|(_, high)| high))),
        ("mean_z", |_, results| results.z_scores.mean().to_string()),
        ("box_length", |_, results| results.z_scores.box_length().to_string()),
        ("variation_percent", |_, results| optional(results.variation_percent)),
        ("best_means", |_, results| results.best_means.to_string()),
        ("best_results", |_, results| results.best_results.to_string()),
        ("gap_percent", |_, results| optional(results.gap_percent)),
        ("evaluations", |_, results| optional(results.evaluations)),
        ("mood_chi_squared", |group, _| optional(group.moods_test.map(|test| test.statistic))),
        ("mood_p", |group, _| optional(group.moods_test.map(|test| test.p))),
        ("normality_p", |group, _| optional(group.normality.map(|test| test.p))),
        ("anova_p", |group, _| optional(group.anova.map(|test| test.p))),
    ];
    let rows = analysis.rows().map(|(group, results)| columns.iter().map(|(_, cell)| cell(group, results)).collect());
    sheet::write(&columns.map(|(heading, _)| heading), rows)
}
