//! An experiment's report.

use anyhow::Result;
use askama::Template;

use super::analysis::{AlgorithmResults, Analysis, InstanceResults};
use super::{Folder, Run};
use crate::model::{count, figure};
use crate::pages::chart::{Axis, Chart, series};
use crate::pages::table::{Cell, Table};
use crate::studies::statistics::tie;

#[derive(Template)]
#[template(path = "experiment.html")]
struct Page {
    design: String,
    missing_runs: usize,
    runs_with_breaches: usize,
    verdict: String,
    ranking: Table,
    boxes: Chart,
    convergence: Chart,
    instances: Table,
    power: Table,
}

pub fn render(folder: &Folder) -> Result<String> {
    let (analysis, design) = (Analysis::new(folder), &folder.design);
    let budget = match (design.seconds, design.iterations) {
        (Some(seconds), _) => format!("{seconds} s"),
        (_, Some(iterations)) => format!("{iterations} iterations"),
        _ => "the default budget".into(),
    };
    let parameters: String = design.parameters.iter().map(|(name, value)| format!(", {name}={value}")).collect();
    let sizes = [
        (design.instances.len(), "instance"),
        (design.algorithms.len(), "algorithm"),
        (design.replicates as usize, "replicate"),
    ];
    let power_row = |instance: &InstanceResults| {
        let needed = instance.replicates_needed.map_or("-".into(), |needed| needed.to_string());
        vec![
            Cell::text(&instance.name),
            Cell::number(figure(instance.all.mean())),
            Cell::number(figure(instance.all.deviation())),
            Cell::number(needed),
        ]
    };
    let page = Page {
        design: format!(
            "{}, {budget} a run, seed {}{parameters}.",
            sizes.map(|(size, noun)| count(size, noun)).join(" × "),
            design.seed
        ),
        missing_runs: design.trials().count() - folder.runs.len(),
        runs_with_breaches: folder.runs.values().filter(|run| run.has_breaches()).count(),
        verdict: verdict(&analysis),
        ranking: ranking(&analysis),
        boxes: boxes(&analysis.ranking),
        convergence: convergence(&analysis.ranking),
        instances: instances(&analysis, &design.algorithms),
        power: Table::new(
            "power",
            ["Instance", "Mean of all runs", "Deviation of all runs", "Replicates needed"],
            analysis.instances.iter().map(power_row),
        ),
    };
    crate::pages::finish(&page)
}

pub fn verdict(analysis: &Analysis) -> String {
    let Some((statistic, p)) = analysis.moods_test else {
        return "Mood's median test does not apply: it needs two algorithms, and runs on both sides of the grand median.".into();
    };
    let (freedom, median) = (analysis.ranking.len() - 1, analysis.grand_median);
    let outcome = if p < 0.05 { "The medians differ" } else { "No difference between the medians is shown" };
    let p = if p < 0.001 { "p < 0.001".into() } else { format!("p = {p:.3}") };
    format!(
        "Mood's median test: chi-squared {statistic:.2}, degrees of freedom {freedom}, {p}, grand median {median:.3}. {outcome} at the 5% level."
    )
}

pub const RANKING_HEADINGS: [&str; 7] = [
    "Algorithm",
    "Median z",
    "95% confidence limits",
    "Runs ≤ grand median",
    "Runs above",
    "Best means",
    "Best results",
];

pub fn ranking_row(results: &AlgorithmResults) -> [String; 7] {
    let limits =
        results.z_scores.median_limits().map_or("too few runs".into(), |(low, high)| format!("{low:.3} to {high:.3}"));
    let [below, above, means, bests] =
        [results.sides[0], results.sides[1], results.best_means, results.best_results].map(|n| n.to_string());
    [results.name.clone(), format!("{:.3}", results.z_scores.quantile(0.5)), limits, below, above, means, bests]
}

fn ranking(analysis: &Analysis) -> Table {
    let row = |results| {
        let [name, figures @ ..] = ranking_row(results);
        std::iter::once(Cell::text(name)).chain(figures.map(Cell::number)).collect()
    };
    Table::new("ranking", RANKING_HEADINGS, analysis.ranking.iter().map(row))
}

fn instances(analysis: &Analysis, algorithms: &[String]) -> Table {
    let rows = analysis.instances.iter().flat_map(|instance| {
        let results =
            algorithms.iter().zip(&instance.losses).filter_map(|(name, losses)| Some((name, losses.as_ref()?)));
        results.enumerate().map(move |(index, (name, losses))| {
            vec![
                Cell::text(if index == 0 { &instance.name } else { "" }),
                Cell::text(name),
                Cell::rival(figure(losses.mean()), tie(losses.mean(), instance.best_mean)),
                Cell::rival(figure(losses.min()), tie(losses.min(), instance.all.min())),
                Cell::number(figure(losses.deviation())),
                Cell::number(format!("{:.3}", instance.all.standardiser()(losses.mean()))),
            ]
        })
    });
    Table::new("instances", ["Instance", "Algorithm", "Mean", "Minimum", "Deviation", "Mean z"], rows)
}

/// Notches reach 1.58 box lengths over the root of the count, and whiskers to the last run within 1.5 box lengths.
fn boxes(ranking: &[AlgorithmResults]) -> Chart {
    let x = Axis::numbers(
        "z-score (lower is better)",
        ranking.iter().flat_map(|results| [results.z_scores.min(), results.z_scores.max()]),
    );
    let mut chart = Chart::new(
        "Notched box plots of the z-scores",
        52 * ranking.len(),
        x,
        Axis::rows(ranking.iter().map(|results| results.name.clone())),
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

fn convergence(ranking: &[AlgorithmResults]) -> Chart {
    let x = Axis::new(
        "share of the budget",
        (-3.0, 0.0),
        [-3.0, -2.0, -1.0, 0.0].into_iter().zip(["0.1%", "1%", "10%", "100%"].map(String::from)),
    );
    let y = Axis::numbers(
        "% above the best result",
        ranking.iter().flat_map(|results| results.convergence.clone()).chain([0.0]),
    );
    let mut chart = Chart::new("Convergence, as the mean of all runs", 280, x, y);
    for results in ranking {
        let class = format!("line dash{} {}", results.number % 3, series(results.number));
        chart.path(
            &class,
            &results.name,
            results.convergence.iter().enumerate().map(|(index, &gap)| (Run::checkpoint(index).log10(), gap)),
        );
        chart.explain(&class, &results.name);
    }
    chart
}
