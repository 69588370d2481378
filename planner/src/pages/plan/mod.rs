//! A plan's page: breaches, a map, timelines, freshness, and a sheet for each driver.

mod freshness;
mod map;
mod timeline;

use anyhow::Result;
use askama::Template;

use super::chart::Chart;
use super::table::{Cell, Table};
use crate::diagnostics::Warning;
use crate::engine::Outcome;
use crate::model::{Entry, Instance, TripReport, clock, count};

/// With more trucks than this, each starts folded away.
const OPEN_TRUCKS: usize = 8;

#[derive(Template)]
#[template(path = "plan.html")]
struct Page {
    title: String,
    sentences: Vec<String>,
    breaches: Vec<String>,
    warnings: Vec<Warning>,
    skipped: Vec<String>,
    /// For a re-plan, before and after.
    maps: Vec<Chart>,
    timelines: Vec<Chart>,
    trucks: Vec<Truck>,
    trucks_are_open: bool,
}

/// One trip.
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
    let truck = |trip: &TripReport| Truck {
        name: format!("{} · {} · {}", trip.name(), kind(instance, trip), count(trip.stops.len(), "stop")),
        summary: trip.sentence(instance),
        breaches: report
            .breaches
            .iter()
            .filter(|breach| (breach.vehicle, breach.trip) == (Some(trip.vehicle()), Some(trip.number())))
            .map(|breach| breach.sentence(instance))
            .collect(),
        charts: revision
            .is_none()
            .then(|| timeline::of_stops("Timeline", instance, std::slice::from_ref(trip), trip.returns))
            .into_iter()
            .chain((!trip.stops.is_empty()).then(|| freshness::chart(instance, trip)))
            .collect(),
        sheet: sheet(instance, trip),
    };
    let mut page = Page {
        title: report.title(),
        sentences: report.sentences(),
        warnings: outcome.warnings.clone(),
        skipped: report.skip_sentences().collect(),
        breaches: report.breaches.iter().map(|breach| breach.sentence(instance)).collect(),
        maps: Vec::new(),
        timelines: Vec::new(),
        trucks: report.trips.iter().filter(|trip| trip.is_driven()).map(truck).collect(),
        trucks_are_open: report.trips.len() <= OPEN_TRUCKS,
    };
    match revision {
        None => {
            page.maps.extend(map::chart("Routes", outcome, &report.trips));
            page.timelines.extend((!page.trucks.is_empty()).then(|| timeline::of_trucks(report)));
        }
        Some(revision) => {
            page.title = revision.title(report);
            page.sentences =
                std::iter::once(revision.verdict(report)).chain(revision.change_sentences(report)).collect();
            let before = &revision.kept.trips;
            let until = before.iter().chain(&report.trips).map(|trip| trip.returns).fold(0.0, f64::max);
            for (title, trips) in [("Before: the old order", before), ("After", &report.trips)]
                .into_iter()
                .filter(|(_, trips)| !revision.before.route.is_empty() && trips[0].legs().next().is_some())
            {
                page.maps.extend(map::chart(title, outcome, trips));
                page.timelines.push(timeline::of_stops(title, instance, trips, until));
            }
        }
    }
    super::finish(&page)
}

fn kind(instance: &Instance, trip: &TripReport) -> &'static str {
    if instance.type_of(trip.vehicle()).refrigerated { "refrigerated" } else { "dry" }
}

/// Keeps a label on a chart short.
fn clipped(text: &str) -> String {
    const LONGEST: usize = 14;
    if text.chars().count() <= LONGEST { text.into() } else { text.chars().take(LONGEST - 1).chain(['…']).collect() }
}

fn sheet(instance: &Instance, trip: &TripReport) -> Table {
    let row = |entry| match entry {
        Entry::Stop(number, stop) => {
            let priority = instance.customer(stop.place).priority;
            let notes = [
                (stop.starts - stop.arrives >= 1.0).then(|| format!("arrives {}", clock::show(stop.arrives))),
                (priority > 1).then(|| format!("priority {priority}")),
                Some(stop.remarks()),
            ];
            vec![
                Cell::number(number),
                Cell::number(clock::show(stop.starts)),
                Cell::text(instance.place_name(stop.place)),
                Cell::text(instance.order_in_words(stop.place)),
                Cell::text(stop.window.in_words()),
                Cell::text(notes.into_iter().flatten().filter(|note| !note.is_empty()).collect::<Vec<_>>().join(", ")),
            ]
        }
        Entry::Break(taken) => {
            let rest = [&taken.in_words(), "", "", ""].map(Cell::text);
            [Cell::number(""), Cell::number(clock::show(taken.starts))].into_iter().chain(rest).collect()
        }
    };
    Table::new("sheet", ["#", "Time", "Customer", "Order", "Window", "Note"], trip.entries().map(row))
}
