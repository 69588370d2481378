//! An experiment's report.

use anyhow::Result;
use askama::Template;

use super::analysis::Analysis;
use super::results::{InstanceResults, Power};
use super::tables::{self, Rows};
use super::{Design, charts};
use crate::model::{count, figure};
use crate::pages::chart::Chart;
use crate::pages::table::{Cell, Table};

#[derive(Template)]
#[template(path = "experiment.html")]
struct Page<'a> {
    design: String,
    reference: Option<&'a str>,
    missing_runs: usize,
    warnings: &'a [String],
    verdicts: Vec<String>,
    ranking: Table,
    boxes: Chart,
    by_size: Table,
    verdicts_by_size: Vec<String>,
    by_value: Option<Table>,
    best_means: Chart,
    best_results: Chart,
    convergence: Chart,
    instances: Table,
    power: Table,
}

pub fn render(analysis: &Analysis, missing_runs: usize) -> Result<String> {
    let table = |id, rows: Rows| Table::of_text(id, rows.headings, rows.rows);
    let by_size = analysis.by_size.iter();
    let page = Page {
        design: sentence(analysis.design),
        reference: analysis.design.reference.as_deref(),
        missing_runs,
        warnings: &analysis.warnings,
        verdicts: tables::verdicts(&analysis.overall),
        ranking: table("ranking", tables::ranking(analysis)),
        boxes: charts::boxes(&analysis.overall.ranking),
        by_size: table("sizes", tables::by_size(analysis)),
        verdicts_by_size: by_size
            .map(|group| format!("{} customers. {}", group.customers, tables::verdicts(group).join(" ")))
            .collect(),
        by_value: Some(tables::by_value(analysis))
            .filter(|table| !table.rows.is_empty())
            .map(|rows| table("values", rows)),
        best_means: charts::frequencies(analysis, "Best means", |results| results.best_means),
        best_results: charts::frequencies(analysis, "Best results", |results| results.best_results),
        convergence: charts::convergence(analysis),
        instances: instances(analysis),
        power: table("power", power(analysis)),
    };
    crate::pages::finish(&page)
}

fn sentence(design: &Design) -> String {
    let budget = match (design.seconds, design.iterations, design.evaluations) {
        (Some(seconds), ..) => format!("{seconds} s"),
        (_, Some(iterations), _) => format!("{iterations} iterations"),
        (.., Some(evaluations)) => format!("{evaluations} evaluations"),
        _ => "the default budget".into(),
    };
    let parameters: String = design.parameters.iter().map(|(name, value)| format!(", {name}={value}")).collect();
    let sizes = [
        (design.instances.len(), "instance"),
        (design.algorithms.len(), "algorithm"),
        (design.replicates as usize, "replicate"),
    ];
    format!(
        "{}, {budget} for each run, seed {}{parameters}.",
        sizes.map(|(size, noun)| count(size, noun)).join(" × "),
        design.seed
    )
}

fn instances(analysis: &Analysis) -> Table {
    let rows = analysis.instances.iter().flat_map(|instance| {
        let rows = instance.numbered_entries().enumerate().map(move |(index, (number, entry))| {
            vec![
                Cell::text(if index == 0 { instance.name } else { "" }),
                Cell::text(&analysis.design.algorithms[number]),
                Cell::rival(figure(entry.costs.mean()), entry.has_best_mean),
                Cell::rival(figure(entry.best.result()), entry.has_best_result),
                Cell::number(figure(entry.costs.deviation())),
                Cell::number(format!("{:.3}", entry.z_scores.mean())),
                Cell::number(entry.runs.iter().filter(|run| run.has_breaches()).count()),
            ]
        });
        rows.chain(instance.reference.map(|run| {
            let figures = [
                String::new(),
                figure(run.result()),
                String::new(),
                String::new(),
                usize::from(run.has_breaches()).to_string(),
            ];
            [Cell::text(""), Cell::text("the reference")].into_iter().chain(figures.map(Cell::number)).collect()
        }))
    });
    Table::new(
        "instances",
        ["Instance", "Algorithm", "Mean", "Best", "Deviation", "Mean z", "Runs with breaches"],
        rows,
    )
}

fn power(analysis: &Analysis) -> Rows {
    let row = |instance: &InstanceResults| {
        let Power { algorithm, mean, deviation, difference, needed } = instance.power()?;
        let names = [instance.name.into(), analysis.design.algorithms[algorithm].clone()];
        let needed =
            needed.map_or(["-".into(), "-".into()], |(count, power)| [count.to_string(), format!("{power:.3}")]);
        Some(names.into_iter().chain([mean, deviation, difference].map(figure)).chain(needed).collect())
    };
    let headings = &[
        "Instance",
        "Algorithm that varies most",
        ">Its mean",
        ">Its deviation",
        ">Difference",
        ">Replicates needed",
        ">Power",
    ];
    Rows { headings, rows: analysis.instances.iter().filter_map(row).collect() }
}
