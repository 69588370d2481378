//! A tracked day's page: planned against driven, the temperature, and the shelf life left at each door.

use anyhow::Result;
use askama::Template;
use freshroute_core::track::PLAUSIBLE_CELSIUS;

use super::output::{DELIVERY_HEADINGS, REMAINING_HEADINGS};
use super::{Tracked, minutes, time};
use crate::diagnostics::Warning;
use crate::model::{Place, clock};
use crate::pages::chart::{Axis, Chart, clipped};
use crate::pages::projection::Projection;
use crate::pages::table::Table;

/// A line has at most so many points.
const POINTS: usize = 1500;
/// A fix that is this far from both of its neighbours is not drawn.
const WILD_KILOMETRES: f64 = 0.3;

#[derive(Template)]
#[template(path = "tracking.html")]
struct Page<'a> {
    title: String,
    verdict: String,
    warnings: &'a [Warning],
    excursions: Vec<String>,
    advice: Vec<String>,
    charts: Vec<Chart>,
    temperatures: Vec<Chart>,
    deliveries: Option<Table>,
    remaining: Option<Table>,
    estimates: Option<String>,
}

pub fn render(day: &Tracked) -> Result<String> {
    let table =
        |class, headings: &[&str], rows: Vec<_>| (!rows.is_empty()).then(|| Table::of_text(class, headings, rows));
    crate::pages::finish(&Page {
        title: day.title(),
        verdict: day.verdict(),
        warnings: day.warnings,
        excursions: day.trouble_sentences(),
        advice: day.advice_sentences(),
        charts: map(day).into_iter().chain([timeline(day)]).collect(),
        temperatures: day.compartments().filter_map(|own| temperature(day, own)).collect(),
        deliveries: table("deliveries", &DELIVERY_HEADINGS, day.delivery_rows()),
        remaining: table("remaining", &REMAINING_HEADINGS, day.remaining_rows()),
        estimates: day.estimate_text(),
    })
}

fn map(day: &Tracked) -> Option<Chart> {
    let (instance, fixes) = (day.instance(), &day.sensors.fixes);
    let home = instance.home(day.vehicle);
    let projection = Projection::around(instance.place(home).filter(|_| !fixes.is_empty())?);
    let point = |place| instance.place(place).map(|place| projection.point(place));
    let planned = day
        .trips()
        .iter()
        .flat_map(|trip| std::iter::once(home).chain(trip.places()).chain(trip.way_back.as_ref().map(|_| home)));
    let planned: Vec<_> = planned.filter_map(point).collect();
    let places: Vec<Place> = fixes.iter().map(|fix| fix.position.into()).collect();
    let is_sound = |&index: &usize| {
        let [before, own, after] =
            [index.saturating_sub(1), index, (index + 1).min(places.len() - 1)].map(|index| places[index]);
        own.kilometres_to(before).min(own.kilometres_to(after)) <= WILD_KILOMETRES + before.kilometres_to(after)
    };
    let driven: Vec<_> = (0..places.len())
        .step_by(places.len().div_ceil(POINTS))
        .filter(is_sound)
        .map(|index| projection.point(places[index]))
        .collect();
    let mut chart = projection.chart("Planned and driven", &[&planned[..], &driven].concat());
    for (class, name, line) in [("line s1 dash1", "planned", planned), ("line s0", "driven", driven)] {
        chart.path(class, name, line);
        chart.explain(class, name);
    }
    for stop in day.planned() {
        let (served, at) =
            (day.records.deliveries.iter().position(|&(place, _)| place == stop.place), point(stop.place)?);
        chart.path(
            if served.is_some() { "dot plan s0" } else { "dot plan s1" },
            &instance.place_label(stop.place),
            [at],
        );
        served.into_iter().for_each(|index| chart.label("below s0", &(index + 1).to_string(), at));
    }
    chart.label("below", &clipped(instance.place_name(home)), point(home)?);
    Some(chart)
}

/// A row for each stop of the plan.
fn timeline(day: &Tracked) -> Chart {
    let (instance, records) = (day.instance(), day.records);
    let driven = records
        .deliveries
        .iter()
        .flat_map(|(_, one)| [one.arrives, one.leaves])
        .chain(records.arrivals.iter().map(|&(_, at)| at));
    let x = Axis::clock(day.planned().flat_map(|stop| [stop.arrives, stop.leaves]).chain(driven.map(minutes)));
    let y = Axis::rows(day.planned().map(|stop| clipped(instance.place_name(stop.place))));
    let mut chart = Chart::new("At each door", 22 * day.planned().count(), x, y);
    for (row, stop) in (0..).map(f64::from).zip(day.planned()) {
        chart.bar(
            "area s1",
            &format!("planned at {}", clock::show(stop.arrives)),
            (stop.arrives, stop.leaves),
            row,
            0.42,
        );
        if let Some((_, one)) = records.deliveries.iter().find(|&&(place, _)| place == stop.place) {
            let is_bad = one.late_minutes >= 0.5 || day.goods(stop.place, one).iter().any(|goods| goods.spoiled);
            let (class, tip) = (
                if is_bad { "area breach" } else { "area service" },
                format!("{} to {}", time(one.arrives), time(one.leaves)),
            );
            chart.bar(class, &tip, (minutes(one.arrives), minutes(one.leaves)), row, 0.22);
        }
        for &(_, at) in records.arrivals.iter().filter(|&&(place, _)| place == stop.place) {
            chart.path("dot driving", &format!("expected at {}", time(at)), [(minutes(at), row)]);
        }
    }
    chart.with_legend(&[
        ("area s1", "planned"),
        ("area service", "served"),
        ("area breach", "late or spoiled"),
        ("dot driving", "expected"),
    ])
}

fn temperature(day: &Tracked, compartment: usize) -> Option<Chart> {
    let all: Vec<(f64, f64)> = day
        .sensors
        .temperatures(compartment)
        .filter(|&(_, celsius)| PLAUSIBLE_CELSIUS.contains(&(celsius as f32)))
        .map(|(at, celsius)| (minutes(at), celsius))
        .collect();
    let (first, last) = (all.first()?.0, all.last()?.0);
    let warmest = |part: &[(f64, f64)]| part.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1));
    let line: Vec<_> = all.chunks(all.len().div_ceil(POINTS)).filter_map(warmest).collect();
    let own = f64::from(day.climate(compartment).celsius);
    let y = Axis::numbers("°C", line.iter().map(|point| point.1).chain([own - 1.0, own + 1.0]));
    let (low, high) = y.ends();
    let mut chart = Chart::new(
        &format!("The temperature of the {}", day.compartment_name(compartment)),
        220,
        Axis::clock([first, last]),
        y,
    );
    let mut band = |class: &str, from: u32, to: f64| {
        chart.bar(class, &time(from), (minutes(from), to), f64::midpoint(low, high), (high - low) / 2.0)
    };
    day.records
        .excursions
        .iter()
        .filter(|one| one.0 == compartment)
        .for_each(|(_, one)| band("area excursion", one.from, one.to.map_or(last, minutes)));
    day.sensors.openings(compartment).into_iter().for_each(|(from, to)| band("area waiting", from, minutes(to)));
    chart.path("line s1 dash1", "its own temperature", [(first, own), (last, own)]);
    chart.path("line s0", "measured", line);
    Some(chart.with_legend(&[
        ("line s0", "measured"),
        ("line s1 dash1", "in the plan"),
        ("area waiting", "door open"),
        ("area excursion", "cooling lost"),
    ]))
}
