//! A plan's page: its figures, its trucks, a map, and for each trip a driver's sheet, charts and a loading list.

mod colours;
mod dispatch;
mod freshness;
mod hand_outs;
mod map;
mod navigation;
mod overview;

use anyhow::Result;
use askama::Template;

use super::chart::{Chart, clipped};
use super::table::Table;
use super::timeline;
use crate::diagnostics::Warning;
use crate::engine::Outcome;
use crate::model::{BreachKind, Instance, LeftOut, Style, TripReport, rough};
use colours::Colours;
pub use colours::colour;
use dispatch::Dispatch;
use hand_outs::{DriverSheet, LoadingList};
use overview::Figure;

/// With more trips than this, each starts folded away.
const OPEN_TRIPS: usize = 8;

#[derive(Template)]
#[template(path = "plan.html")]
struct Page<'a> {
    title: String,
    date: Option<&'a str>,
    warnings: &'a [Warning],
    figures: Vec<Figure>,
    sentences: Vec<String>,
    unassigned: Vec<String>,
    skipped: Vec<String>,
    /// The others.
    breaches: Vec<String>,
    /// To the plan that it started from.
    changes: Vec<String>,
    dispatch: Option<Dispatch>,
    trucks: Table,
    colours: String,
    /// For a re-plan, before and after.
    maps: Vec<Chart>,
    timelines: Vec<Chart>,
    trips: Vec<Trip<'a>>,
    trips_are_open: bool,
}

struct Trip<'a> {
    /// Its position in the plan, by which the map knows it.
    position: usize,
    name: String,
    title: String,
    colour: String,
    summary: String,
    breaches: Vec<String>,
    sheet: DriverSheet<'a>,
    charts: Vec<Chart>,
    loading: Option<LoadingList>,
}

pub fn render(outcome: &Outcome) -> Result<String> {
    let (report, instance, colours) = (outcome.report(), outcome.report().instance, Colours::of(outcome.report()));
    let mut summary = outcome.summary(Style { loss: rough, money: &|amount| overview::cost(instance, amount) });
    let (state, is_morning) = (&outcome.plan.state, outcome.plan.state.now.is_none());
    let left_out = |kind| {
        let sentence = |left: LeftOut| format!("{}: {}", instance.place_label(left.place), left.reason);
        report.left_out().filter(|left| left.kind == kind).map(sentence).collect()
    };
    let breaches = report.breaches.iter().filter(|breach| breach.kind != BreachKind::Unassigned);
    let driven = report.trips.iter().enumerate().filter(|(_, trip)| trip.is_driven());
    let mut page = Page {
        title: std::mem::take(&mut summary.title),
        date: instance.date.as_deref(),
        warnings: &outcome.warnings,
        figures: overview::figures(report),
        sentences: summary
            .totals
            .iter()
            .cloned()
            .chain(instance.free_driving_sentence())
            .filter(|_| is_morning)
            .collect(),
        unassigned: left_out("unassigned"),
        skipped: left_out("skipped"),
        breaches: breaches.map(|breach| breach.sentence_with_name(instance)).collect(),
        changes: if is_morning { summary.changes.clone() } else { Vec::new() },
        dispatch: Dispatch::new(instance, summary),
        trucks: overview::trucks(report, &colours),
        colours: colours.style_sheet(),
        maps: Vec::new(),
        timelines: Vec::new(),
        trips: driven.map(|(position, trip)| Trip::new(outcome, position, trip, &colours)).collect(),
        trips_are_open: report.trips.len() <= OPEN_TRIPS,
    };
    match outcome.changes.as_ref().filter(|_| state.only.is_some()) {
        None => {
            let title = if is_morning { "Routes" } else { "Routes from here on" };
            page.maps.extend(map::chart(title, outcome, &report.trips, &colours));
            page.timelines.extend((!page.trips.is_empty()).then(|| timeline::of_trucks(report)));
        }
        Some(changes) => {
            let (before, has_stops) = (&changes.kept.report.trips, changes.kept.report.places().next().is_some());
            let until = before.iter().chain(&report.trips).map(|trip| trip.returns).fold(0.0, f64::max);
            for (title, trips) in [("Before: the old order", before), ("After", &report.trips)]
                .into_iter()
                .filter(|(_, trips)| has_stops && trips[0].legs().next().is_some())
            {
                page.maps.extend(map::chart(title, outcome, trips, &colours));
                page.timelines.push(timeline::of_stops(title, instance, trips, until));
            }
        }
    }
    super::finish(&page)
}

impl<'a> Trip<'a> {
    fn new(outcome: &Outcome<'a>, position: usize, trip: &TripReport, colours: &Colours) -> Self {
        let (report, instance) = (outcome.report(), outcome.report().instance);
        let breaches = report
            .breaches
            .iter()
            .filter(|breach| (breach.vehicle, breach.trip) == (Some(trip.vehicle()), Some(trip.number())));
        let timeline = outcome
            .plan
            .state
            .only
            .is_none()
            .then(|| timeline::of_stops("Timeline", instance, std::slice::from_ref(trip), trip.returns));
        Self {
            position,
            name: trip.name(),
            title: hand_outs::title(instance, trip),
            colour: colours.class(trip),
            summary: hand_outs::summary(instance, trip),
            breaches: breaches.map(|breach| breach.sentence_with_name(instance)).collect(),
            sheet: DriverSheet::new(instance, trip),
            charts: timeline
                .into_iter()
                .chain((!trip.stops.is_empty()).then(|| freshness::chart(instance, trip)))
                .collect(),
            loading: trip.is_to_load().then(|| LoadingList::new(instance, trip)),
        }
    }
}

fn kind(instance: &Instance, trip: &TripReport) -> &'static str {
    if trip.has_lost_cooling() { "cooling lost" } else { line_style(instance, trip) }
}

/// A truck that has lost its cooling is drawn as a dry one.
fn line_style(instance: &Instance, trip: &TripReport) -> &'static str {
    if instance.type_of(trip.vehicle()).refrigerated && !trip.has_lost_cooling() { "refrigerated" } else { "dry" }
}
