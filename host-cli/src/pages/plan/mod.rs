//! A plan's page: breaches, a map, timelines, freshness, and a sheet for each driver.

mod freshness;
mod map;
mod timeline;

use anyhow::Result;
use askama::Template;

use super::chart::Chart;
use super::table::{Cell, Table};
use crate::model::{Instance, RouteReport, Stop, clock, count, window};
use crate::output::Outcome;

/// With more trucks than this, each starts folded away.
const OPEN_TRUCKS: usize = 8;

#[derive(Template)]
#[template(path = "plan.html")]
struct Page {
    title: String,
    sentences: Vec<String>,
    breaches: Vec<String>,
    /// For a re-plan, before and after.
    maps: Vec<Chart>,
    timelines: Vec<Chart>,
    trucks: Vec<Truck>,
    trucks_are_open: bool,
}

struct Truck {
    name: String,
    summary: String,
    breaches: Vec<String>,
    charts: Vec<Chart>,
    sheet: Table,
}

pub fn render(outcome: &Outcome) -> Result<String> {
    let (report, revision) = (&outcome.report, outcome.revision.as_ref());
    let instance = report.instance;
    let truck = |route: &RouteReport| Truck {
        name: format!(
            "{} · {} · {}",
            instance.vehicles[route.vehicle()].id,
            kind(instance, route),
            count(route.stops.len(), "stop")
        ),
        summary: route.sentence(instance),
        breaches: report
            .breaches
            .iter()
            .filter(|breach| breach.vehicle == Some(route.vehicle()))
            .map(|breach| breach.sentence(instance))
            .collect(),
        charts: revision
            .is_none()
            .then(|| timeline::of_stops("Timeline", instance, route, route.returns))
            .into_iter()
            .chain([freshness::chart(instance, route)])
            .collect(),
        sheet: sheet(instance, route),
    };
    let mut page = Page {
        title: report.title(),
        sentences: vec![report.loss_sentence(), report.breach_sentence()],
        breaches: report.breaches.iter().map(|breach| breach.sentence(instance)).collect(),
        maps: Vec::new(),
        timelines: Vec::new(),
        trucks: report.routes.iter().filter(|route| !route.stops.is_empty()).map(truck).collect(),
        trucks_are_open: report.routes.len() <= OPEN_TRUCKS,
    };
    match revision {
        None => {
            page.maps.extend(map::chart("Routes", outcome, &report.routes));
            page.timelines.extend((!page.trucks.is_empty()).then(|| timeline::of_trucks(instance, &report.routes)));
        }
        Some(revision) => {
            page.title = revision.title(report);
            page.sentences =
                std::iter::once(revision.verdict(report)).chain(revision.change_sentences(report)).collect();
            let before = [revision.situation.drive(instance, &revision.before)];
            let until = before[0].returns.max(report.routes[0].returns);
            for (title, routes) in [("Before: the old order", &before[..]), ("After", &report.routes)]
                .into_iter()
                .filter(|_| !revision.before.is_empty())
            {
                page.maps.extend(map::chart(title, outcome, routes));
                page.timelines.push(timeline::of_stops(title, instance, &routes[0], until));
            }
        }
    }
    super::finish(&page)
}

fn kind(instance: &Instance, route: &RouteReport) -> &'static str {
    if instance.type_of(route.vehicle()).refrigerated { "refrigerated" } else { "dry" }
}

/// Keeps a label on a chart short.
fn clipped(text: &str) -> String {
    const LONGEST: usize = 14;
    if text.chars().count() <= LONGEST { text.into() } else { text.chars().take(LONGEST - 1).chain(['…']).collect() }
}

fn sheet(instance: &Instance, route: &RouteReport) -> Table {
    let row = |(number, stop): (usize, &Stop)| {
        let notes = [
            (stop.starts - stop.arrives >= 1.0).then(|| format!("arrives {}", clock::show(stop.arrives))),
            Some(stop.remarks()),
        ];
        vec![
            Cell::number(number),
            Cell::number(clock::show(stop.starts)),
            Cell::text(instance.place_name(stop.place)),
            Cell::text(instance.order_in_words(stop.place)),
            Cell::text(window(stop.earliest, stop.latest)),
            Cell::text(notes.into_iter().flatten().filter(|note| !note.is_empty()).collect::<Vec<_>>().join(", ")),
        ]
    };
    Table::new("sheet", ["#", "Time", "Customer", "Order", "Window", "Note"], (1..).zip(&route.stops).map(row))
}
