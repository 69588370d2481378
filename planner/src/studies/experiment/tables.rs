//! What the page and the terminal both say of an experiment. A heading that starts with `>` is of numbers.

use std::collections::BTreeMap;

use super::Entrant;
use super::analysis::{AlgorithmResults, Analysis, Group};
use crate::output::grid;
use crate::studies::statistics::Test;

pub struct Rows {
    pub headings: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
}

pub fn for_a_terminal(analysis: &Analysis) -> String {
    let text = |table: Rows| if table.rows.is_empty() { String::new() } else { grid(table.headings, &table.rows) };
    let left_aligned: Vec<&str> = RANKING.iter().map(|heading| heading.trim_start_matches('>')).collect();
    let first = format!("{}{}\n", grid(&left_aligned, &ranking(analysis).rows), verdicts(&analysis.overall).join("\n"));
    let parts = [first, text(by_value(analysis)), text(by_size(analysis))];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n")
}

fn p_value(test: Test) -> String {
    if test.p < 0.001 { "p < 0.001".into() } else { format!("p = {:.3}", test.p) }
}

fn difference(test: Test, of: &str) -> String {
    let outcome =
        if test.rejects() { format!("The {of} differ") } else { format!("No difference between the {of} is shown") };
    outcome + " at the 5% level."
}

/// Mood's test, and whether that or an analysis of variance decides.
pub fn verdicts(group: &Group) -> Vec<String> {
    let (freedom, median) = (group.ranking.len().saturating_sub(1), group.grand_median);
    let mood = group.moods_test.map_or(
        "Mood's median test does not apply: it needs two algorithms, and runs on both sides of the grand median.".into(),
        |test| {
            let (statistic, p, outcome) = (test.statistic, p_value(test), difference(test, "medians"));
            format!("Mood's median test: chi-squared {statistic:.2}, degrees of freedom {freedom}, {p}, grand median {median:.3}. {outcome}")
        },
    );
    let normality = group.normality.map(|test| {
        let outcome = if group.anova.is_some() {
            "may be normal, so the analysis of variance"
        } else {
            "are not normal, so Mood's test"
        };
        format!(
            "Shapiro-Wilk test of the residuals: W {:.4}, {}. They {outcome} decides.",
            test.statistic,
            p_value(test)
        )
    });
    let anova = group.anova.map(|test| {
        let within = group.ranking.iter().map(|results| results.z_scores.values().len() - 1).sum::<usize>();
        let (statistic, p, outcome) = (test.statistic, p_value(test), difference(test, "means"));
        format!("Analysis of variance: F {statistic:.2}, degrees of freedom {freedom} and {within}, {p}. {outcome}")
    });
    // The test that decides comes first.
    anova.into_iter().chain([mood]).chain(normality).collect()
}

const RANKING: &[&str] = &[
    "Algorithm",
    ">Median z",
    ">95% confidence limits",
    ">Runs ≤ grand median",
    ">Runs above",
    ">Best means",
    ">Best results",
];

pub fn ranking(analysis: &Analysis) -> Rows {
    let row = |results: &AlgorithmResults| {
        let limits = results
            .z_scores
            .median_limits()
            .map_or("too few runs".into(), |(low, high)| format!("{low:.3} to {high:.3}"));
        let counts = [results.sides[0], results.sides[1], results.best_means, results.best_results];
        let first = [results.name.clone(), format!("{:.3}", results.z_scores.quantile(0.5)), limits];
        first.into_iter().chain(counts.map(|count| count.to_string())).collect()
    };
    Rows { headings: RANKING, rows: analysis.overall.ranking.iter().map(row).collect() }
}

pub fn by_size(analysis: &Analysis) -> Rows {
    let figure =
        |value: Option<f64>, decimals: usize| value.map_or(String::new(), |value| format!("{value:.decimals$}"));
    let row = |(group, results): (&Group, &AlgorithmResults)| {
        let is_first = results.number == group.ranking[0].number;
        vec![
            if is_first { group.customers.clone() } else { String::new() },
            results.name.clone(),
            format!("{:.3}", results.z_scores.quantile(0.5)),
            format!("{:.3}", results.z_scores.mean()),
            format!("{:.3}", results.z_scores.box_length()),
            figure(results.variation_percent, 2),
            format!("{} of {}", results.best_means, group.instances),
            figure(results.gap_percent, 2),
            figure(results.evaluations, 0),
        ]
    };
    let headings = &[
        "Customers",
        "Algorithm",
        ">Median z",
        ">Mean z",
        ">Box length",
        ">Variation %",
        ">Best means",
        ">Gap %",
        ">Evaluations",
    ];
    Rows { headings, rows: analysis.rows().map(row).collect() }
}

/// For each value of a parameter that several settings share, the mean of their mean z-scores.
pub fn by_value(analysis: &Analysis) -> Rows {
    let mut means = BTreeMap::<_, Vec<f64>>::new();
    for results in &analysis.overall.ranking {
        for (parameter, value) in Entrant::values_in(&results.name) {
            // No value is negative, so the length of its whole part and then its digits put it in order.
            let name = format!("{}.{parameter}", Entrant::algorithm_in(&results.name));
            means
                .entry((name, value.find('.').unwrap_or(value.len()), value))
                .or_default()
                .push(results.z_scores.mean());
        }
    }
    let rows = means.into_iter().filter(|(_, means)| means.len() > 1).map(|((name, _, value), means)| {
        let mean = means.iter().sum::<f64>() / means.len() as f64;
        vec![name, value.into(), means.len().to_string(), format!("{mean:.3}")]
    });
    Rows { headings: &["Parameter", ">Value", ">Settings", ">Mean z"], rows: rows.collect() }
}
