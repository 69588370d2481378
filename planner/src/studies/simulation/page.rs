//! A simulation's page: the two policies' distributions.

use anyhow::Result;
use askama::Template;

use super::{MEASURES, Risks, Summary};
use crate::diagnostics::Warning;
use crate::pages::chart::{Axis, Chart, extent};
use crate::pages::table::Table;
use crate::studies::statistics::Sample;

const BINS: usize = 30;

#[derive(Template)]
#[template(path = "simulation.html")]
struct Page<'a> {
    title: String,
    verdict: String,
    warnings: &'a [Warning],
    figures: Table,
    risks: Option<Table>,
    charts: Vec<Chart>,
}

pub fn render(summary: &Summary) -> Result<String> {
    let mut charts = Vec::new();
    for measure in &MEASURES[..2] {
        let (samples, unit) = (summary.samples(measure), measure.name.to_lowercase());
        charts.push(histogram(
            &format!("{} a day", measure.name),
            &unit,
            &[(&samples[0], "area s1 dash1", "keep the order"), (&samples[1], "area s0", "re-plan")],
        ));
        charts.push(histogram(
            &format!("{}: re-planning less keeping, day by day", measure.name),
            &format!("{unit} (below 0 is a gain)"),
            &[(&samples[2], "area s2", "difference")],
        ));
    }
    let figures = Table::of_text("figures", &Summary::HEADINGS, summary.rows().collect());
    crate::pages::finish(&Page {
        title: summary.title(),
        verdict: summary.verdict(),
        warnings: summary.warnings,
        figures,
        risks: Some(summary.risk_rows())
            .filter(|rows| !rows.is_empty())
            .map(|rows| Table::of_text("risks", &Risks::HEADINGS, rows)),
        charts,
    })
}

fn histogram(title: &str, unit: &str, series: &[(&Sample, &str, &str)]) -> Chart {
    // The rarest days would squeeze all others into one bar, so they are counted in the outermost bars.
    let (low, high) = extent(series.iter().flat_map(|(sample, ..)| [sample.quantile(0.005), sample.quantile(0.995)]));
    let width = if high > low { (high - low) / BINS as f64 } else { 1.0 / BINS as f64 };
    let shares = |sample: &Sample| {
        let mut shares = [0.0; BINS];
        sample.values().iter().for_each(|value| {
            shares[(((value - low) / width) as usize).min(BINS - 1)] += 100.0 / sample.values().len() as f64
        });
        shares
    };
    let (edge, all) = (|bin: usize| low + width * bin as f64, series.iter().flat_map(|(sample, ..)| shares(sample)));
    let mut chart =
        Chart::new(title, 200, Axis::numbers(unit, [low, edge(BINS)]), Axis::numbers("% of days", all.chain([0.0])));
    for (sample, class, name) in series {
        let steps = shares(sample)
            .into_iter()
            .enumerate()
            .flat_map(|(bin, share)| [(edge(bin), share), (edge(bin + 1), share)]);
        chart.path(class, name, [(low, 0.0)].into_iter().chain(steps).chain([(edge(BINS), 0.0)]));
        chart.explain(class, name);
    }
    chart
}
