//! The charts of an experiment's report.

use super::analysis::{AlgorithmResults, Analysis};
use super::{CHECKPOINTS, Entrant, Run};
use crate::pages::chart::{Axis, Chart, series};

/// More lines than there are colours cannot be told apart.
const MOST_LINES: usize = 8;

/// A name without those of its parameters, which would leave no room for the chart.
fn label(name: &str) -> String {
    let values: Vec<&str> = Entrant::values_in(name).map(|(_, value)| value).collect();
    format!("{} {}", Entrant::algorithm_in(name), values.join("/")).trim_end().into()
}

/// Notches reach 1.58 box lengths over the root of the count, and whiskers to the last run within 1.5 box lengths.
pub fn boxes(ranking: &[AlgorithmResults]) -> Chart {
    let x = Axis::numbers(
        "z-score (lower is better)",
        ranking.iter().flat_map(|results| [results.z_scores.min(), results.z_scores.max()]),
    );
    let mut chart = Chart::new(
        "Notched box plots of the z-scores",
        (52 * ranking.len()).min(400 + 18 * ranking.len()),
        x,
        Axis::rows(ranking.iter().map(|results| label(&results.name))),
    );
    for (row, results) in (0..).map(f64::from).zip(ranking) {
        let (style, values) = (series(results.number), results.z_scores.values());
        let [low, median, high] = [0.25, 0.5, 0.75].map(|share| results.z_scores.quantile(share));
        let (notch, reach) = (1.58 * (high - low) / (values.len() as f64).sqrt(), 1.5 * (high - low));
        let (inside, outliers): (Vec<f64>, Vec<f64>) =
            values.iter().partition(|z| (low - reach..=high + reach).contains(z));
        chart.path(&format!("line {style}"), "", [(inside.first().map_or(low, |z| z.min(low)), row), (low, row)]);
        chart.path(&format!("line {style}"), "", [(high, row), (inside.last().map_or(high, |z| z.max(high)), row)]);
        let half = [(low, 0.3), (median - notch, 0.3), (median, 0.14), (median + notch, 0.3), (high, 0.3)];
        let outline =
            half.iter().map(|&(z, rise)| (z, row - rise)).chain(half.iter().rev().map(|&(z, rise)| (z, row + rise)));
        chart.path(&format!("area {style}"), &format!("{}: median {median:.3}", results.name), outline);
        chart.path(&format!("line {style}"), "", [(median, row - 0.14), (median, row + 0.14)]);
        outliers.into_iter().for_each(|z| chart.path(&format!("dot {style}"), "", [(z, row)]));
    }
    chart
}

/// The thesis's charts 2 and 4: the share of the instances that an algorithm wins, by size. One that wins none is left out.
pub fn frequencies(analysis: &Analysis, title: &str, wins: fn(&AlgorithmResults) -> usize) -> Chart {
    let rows: Vec<_> = analysis.rows().filter(|(_, results)| wins(results) > 0).collect();
    let x = Axis::numbers(&format!("{title}, % of the instances"), [0.0, 100.0]);
    let y = Axis::rows(rows.iter().map(|(group, results)| format!("{}: {}", group.customers, label(&results.name))));
    let mut chart = Chart::new(title, 26 * rows.len().max(1), x, y);
    for (row, (group, results)) in (0..).map(f64::from).zip(rows) {
        let tip = format!("{}: {} of {}", results.name, wins(results), group.instances);
        let share = 100.0 * wins(results) as f64 / group.instances as f64;
        chart.bar(&format!("area {}", series(results.number)), &tip, (0.0, share), row, 0.35);
    }
    chart
}

/// At each checkpoint, the mean percentage above the instance's best result.
fn gaps(analysis: &Analysis, results: &AlgorithmResults) -> Vec<f64> {
    let mut gaps = vec![0.0; CHECKPOINTS];
    for instance in &analysis.instances {
        let best = instance.numbered_entries().map(|(_, entry)| entry.best).min_by(|a, b| a.order(b));
        let best = best.map_or(0.0, |run| run.convergence[CHECKPOINTS - 1]);
        for run in instance.entries[results.number].iter().flat_map(|entry| &entry.runs).filter(|_| best > 0.0) {
            for (gap, cost) in gaps.iter_mut().zip(&run.convergence) {
                *gap += 100.0 * f64::from(cost / best - 1.0) / results.z_scores.values().len() as f64;
            }
        }
    }
    gaps
}

pub fn convergence(analysis: &Analysis) -> Chart {
    let leaders = analysis.overall.ranking.iter().take(MOST_LINES);
    let lines: Vec<_> = leaders.map(|results| (results, gaps(analysis, results))).collect();
    let ticks = [-3.0, -2.0, -1.0, 0.0].into_iter().zip(["0.1%", "1%", "10%", "100%"].map(String::from));
    let y = Axis::numbers("% above the best result", lines.iter().flat_map(|(_, gaps)| gaps.clone()).chain([0.0]));
    let x = Axis::new("share of the budget", (-3.0, 0.0), ticks);
    let mut chart = Chart::new("Convergence, as the mean of all runs", 280, x, y);
    for (results, gaps) in lines {
        let class = format!("line dash{} {}", results.number % 4, series(results.number));
        chart.path(&class, &results.name, (0..).map(|index| Run::checkpoint(index).log10()).zip(gaps));
        chart.explain(&class, &results.name);
    }
    chart
}
