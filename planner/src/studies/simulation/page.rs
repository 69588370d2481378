//! A simulation's page: the policies' distributions, or what happened on its only day.

use anyhow::Result;
use askama::Template;

use super::replay::Replay;
use super::summary::Comparison;
use super::summary::Grid;
use super::{MEASURES, Policy, Summary};
use crate::diagnostics::Warning;
use crate::model::clock;
use crate::pages::chart::{Axis, Chart, extent};
use crate::pages::table::Table;
use crate::pages::timeline;
use crate::studies::statistics::Sample;

const BINS: usize = 30;

#[derive(Template)]
#[template(path = "simulation.html")]
struct Page<'a> {
    title: String,
    verdicts: Vec<String>,
    warnings: &'a [Warning],
    figures: Vec<Table>,
    risks: Option<Table>,
    charts: Vec<Chart>,
    /// Of a single day.
    story: Option<Table>,
    stops: Option<Table>,
}

pub fn render(summary: &Summary) -> Result<String> {
    let table =
        |class, grid: Grid| (!grid.rows.is_empty()).then(|| Table::of_text(class, &grid.headings(), grid.rows.clone()));
    let replay = summary.results.replay.as_ref();
    crate::pages::finish(&Page {
        title: summary.title(),
        verdicts: summary.verdicts(),
        warnings: summary.warnings,
        figures: summary.figures().into_iter().filter_map(|grid| table("figures", grid)).collect(),
        risks: table("risks", summary.risks()),
        charts: replay.map_or_else(|| distributions(summary), |replay| timelines(summary, replay)),
        story: replay.and_then(|replay| table("story", replay.story(summary.plan.instance, summary.policies()))),
        stops: replay.and_then(|replay| table("stops", replay.stops(summary.plan, summary.policies()))),
    })
}

/// One for each policy, on one axis and with a row for each truck.
fn timelines(summary: &Summary, replay: &Replay) -> Vec<Chart> {
    let (instance, logs) = (summary.plan.instance, || replay.logs.iter());
    let visits = || logs().flat_map(|log| &log.visits);
    let times = || {
        visits()
            .flat_map(|(_, stop)| [stop.leg.leaves, stop.leaves])
            .chain(logs().flat_map(|log| &log.ways_back).map(|way| way.2))
    };
    let vehicles = Vec::from_iter(std::collections::BTreeSet::from_iter(visits().map(|&(vehicle, _)| vehicle)));
    let row = |vehicle: &usize| vehicles.binary_search(vehicle).ok().map(|row| row as f64);
    let chart = |&policy: &Policy| {
        let (title, log) = (format!("{}: {}", policy.name(), policy.in_words()), &replay.logs[policy as usize]);
        let mut chart = timeline::with_rows_of_trucks(&title, instance, &vehicles, Axis::clock(times()));
        for (row, stop) in log.visits.iter().filter_map(|(vehicle, stop)| Some((row(vehicle)?, stop))) {
            timeline::draw_stop(&mut chart, instance, stop, "", row);
        }
        for (row, leg, returns) in
            log.ways_back.iter().filter_map(|(vehicle, leg, returns)| Some((row(vehicle)?, leg, *returns)))
        {
            chart.bar("area driving", &format!("back at {}", clock::show(returns)), (leg.leaves, returns), row, 0.08);
            timeline::draw_breaks(&mut chart, leg, "", row);
        }
        timeline::explained(chart)
    };
    summary.policies().iter().filter(|_| !vehicles.is_empty()).map(chart).collect()
}

fn distributions(summary: &Summary) -> Vec<Chart> {
    // The loop's two variants would hide the others.
    const STYLES: [&str; 5] = ["area s1 dash1", "area s0", "area s2 dash2", "area s3 dash3", "area s4"];
    let mut charts = Vec::new();
    for measure in &MEASURES[..2] {
        let series = |policies: &[Policy], sample: &dyn Fn(Policy) -> Option<Sample>| -> Vec<_> {
            policies
                .iter()
                .filter_map(|&policy| Some((sample(policy)?, *STYLES.get(policy as usize)?, policy.in_words())))
                .collect()
        };
        let unit = measure.name.to_lowercase();
        let days = series(summary.policies(), &|policy| summary.sample(measure, policy));
        charts.push(histogram(&format!("{} a day", measure.name), &unit, &days));
        charts.push(histogram(
            &format!("{}: re-planning less keeping, day by day", measure.name),
            &format!("{unit} (below 0 is a gain)"),
            &series(&summary.policies()[1..], &|policy| summary.difference(measure, Comparison::with_keeping(policy))),
        ));
    }
    charts
}

fn histogram(title: &str, unit: &str, series: &[(Sample, &str, &str)]) -> Chart {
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
