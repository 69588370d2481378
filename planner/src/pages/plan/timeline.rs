//! When trucks drive, wait, serve and rest.

use super::super::chart::{Axis, Chart};
use super::clipped;
use crate::model::{Instance, Report, Stop, TripReport, Window, clock};

const KINDS: [(&str, &str); 6] = [
    ("driving", "driving"),
    ("waiting", "waiting"),
    ("service", "service"),
    ("break", "break"),
    ("breach", "late or spoiled"),
    ("window", "window"),
];

/// A row for each truck.
pub fn of_trucks(report: &Report) -> Chart {
    let x = Axis::clock(report.trips.iter().flat_map(|trip| [trip.outset.now, trip.returns]));
    let vehicles: Vec<usize> = report.by_vehicle().map(|trips| trips[0].vehicle()).collect();
    let y = Axis::rows(vehicles.iter().map(|&vehicle| clipped(&report.instance.vehicles[vehicle].id)));
    let mut chart = Chart::new("The fleet's day", vehicles.len() * if vehicles.len() > 12 { 16 } else { 30 }, x, y);
    for (number, trip) in report.trips.iter().enumerate() {
        let row = vehicles.partition_point(|&vehicle| vehicle < trip.vehicle());
        draw_trip(&mut chart, report.instance, trip, &format!("route r{number}"), |_| row as f64);
    }
    explained(chart)
}

/// For one vehicle's trips: a row for each stop, with its window, and one for each way back. The axis runs at least to
/// `until`.
pub fn of_stops(title: &str, instance: &Instance, trips: &[TripReport], until: f64) -> Chart {
    let x = Axis::clock([trips[0].outset.now, until]);
    let (first, last) = x.ends();
    let rows_of = |trip: &TripReport| {
        let due = Window { earliest: None, latest: trip.outset.truck().back_by };
        let home = trip.way_back.as_ref().map(|_| (instance.home(trip.vehicle()), due));
        trip.stops.iter().map(|stop| (stop.place, stop.window)).chain(home).collect::<Vec<_>>()
    };
    let rows: Vec<(usize, Window)> = trips.iter().flat_map(rows_of).collect();
    let labels = rows.iter().map(|&(place, _)| match (instance.place_name(place), instance.place_id(place)) {
        (name, id) if name == id => clipped(id),
        (name, id) => format!("{} ({})", clipped(name), clipped(id)),
    });
    let mut chart = Chart::new(title, 18 * rows.len(), x, Axis::rows(labels));
    for (row, (_, window)) in (0..).map(f64::from).zip(rows).filter(|(_, (_, window))| !window.is_always_open()) {
        let span =
            (window.earliest.unwrap_or(first).clamp(first, last), window.latest.unwrap_or(last).clamp(first, last));
        chart.bar("area window", &window.in_words(), span, row, 0.42);
    }
    let mut first_row = 0;
    for trip in trips {
        draw_trip(&mut chart, instance, trip, "", |index| (first_row + index) as f64);
        first_row += trip.legs().count();
    }
    explained(chart)
}

/// `row` gives the row of each stop, and then of the way back.
fn draw_trip(chart: &mut Chart, instance: &Instance, trip: &TripReport, class: &str, row: impl Fn(usize) -> f64) {
    for (index, stop @ &Stop { arrives, starts, leaves, .. }) in trip.stops.iter().enumerate() {
        let tip = format!(
            "{}, {} to {} {}",
            instance.place_label(stop.place),
            clock::show(starts),
            clock::show(leaves),
            stop.remarks()
        );
        let service = if stop.remarks().is_empty() { "service" } else { "breach" };
        chart.bar(&format!("area driving {class}"), "", (stop.leg.leaves, arrives), row(index), 0.08);
        if starts > arrives {
            chart.bar(&format!("area waiting {class}"), "waiting", (arrives, starts), row(index), 0.2);
        }
        chart.bar(&format!("area {service} {class}"), &tip, (starts, leaves), row(index), 0.3);
    }
    if let Some(leg) = &trip.way_back {
        let kind = if trip.overrun.minutes() > 0.0 { "breach" } else { "driving" };
        let tip = format!("back at {}", clock::show(trip.returns));
        chart.bar(&format!("area {kind} {class}"), &tip, (leg.leaves, trip.returns), row(trip.stops.len()), 0.08);
    }
    for (leg, taken) in trip.breaks() {
        let span = (taken.starts, taken.starts + taken.minutes);
        chart.bar(&format!("area break {class}"), &taken.in_words(), span, row(leg), 0.3);
    }
}

fn explained(mut chart: Chart) -> Chart {
    for (class, meaning) in KINDS {
        if chart.has(class) {
            chart.explain(&format!("area {class}"), meaning);
        }
    }
    chart
}
