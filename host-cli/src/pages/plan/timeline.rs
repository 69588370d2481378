//! When trucks drive, wait and serve.

use super::super::chart::{Axis, Chart};
use super::clipped;
use crate::model::{Instance, RouteReport, Stop, clock, window};

const KINDS: [(&str, &str); 5] = [
    ("driving", "driving"),
    ("waiting", "waiting"),
    ("service", "service"),
    ("breach", "late or spoiled"),
    ("window", "window"),
];

/// A row for each truck.
pub fn of_trucks(instance: &Instance, routes: &[RouteReport]) -> Chart {
    let x = Axis::clock(routes.iter().flat_map(|route| [route.outset.now, route.returns]));
    let y = Axis::rows(routes.iter().map(|route| clipped(&instance.vehicles[route.vehicle()].id)));
    let mut chart = Chart::new("The fleet's day", routes.len() * if routes.len() > 12 { 16 } else { 30 }, x, y);
    for (row, route) in routes.iter().enumerate() {
        draw_route(&mut chart, instance, route, &format!("route r{row}"), |_| row as f64);
    }
    explained(chart)
}

/// A row for each stop, with its window, and one for the way back. The axis runs at least to `until`.
pub fn of_stops(title: &str, instance: &Instance, route: &RouteReport, until: f64) -> Chart {
    let x = Axis::clock([route.outset.now, until]);
    let (first, last) = x.ends();
    let labels = route.places().chain([0]).map(|place| clipped(instance.place_id(place)));
    let mut chart = Chart::new(title, 18 * (route.stops.len() + 1), x, Axis::rows(labels));
    let windows = route
        .stops
        .iter()
        .map(|stop| (stop.earliest, stop.latest))
        .chain([(None, instance.vehicles[route.vehicle()].back_by)]);
    for (row, (opens, closes)) in
        (0..).map(f64::from).zip(windows).filter(|(_, (opens, closes))| opens.or(*closes).is_some())
    {
        let span = (opens.unwrap_or(first).clamp(first, last), closes.unwrap_or(last).clamp(first, last));
        chart.bar("area window", &window(opens, closes), span, row, 0.42);
    }
    draw_route(&mut chart, instance, route, "", |index| index as f64);
    explained(chart)
}

/// `row` gives the row of each stop, and then of the way back.
fn draw_route(chart: &mut Chart, instance: &Instance, route: &RouteReport, class: &str, row: impl Fn(usize) -> f64) {
    let mut left = route.outset.now;
    for (index, stop @ &Stop { arrives, starts, leaves, .. }) in route.stops.iter().enumerate() {
        let tip = format!(
            "{}, {} to {} {}",
            instance.place_name(stop.place),
            clock::show(starts),
            clock::show(leaves),
            stop.remarks()
        );
        let service = if stop.remarks().is_empty() { "service" } else { "breach" };
        chart.bar(&format!("area driving {class}"), "", (left, arrives), row(index), 0.08);
        if starts > arrives {
            chart.bar(&format!("area waiting {class}"), "waiting", (arrives, starts), row(index), 0.2);
        }
        chart.bar(&format!("area {service} {class}"), &tip, (starts, leaves), row(index), 0.3);
        left = leaves;
    }
    let way_back = if route.back_late_minutes > 0.0 { "breach" } else { "driving" };
    chart.bar(
        &format!("area {way_back} {class}"),
        &format!("back at {}", clock::show(route.returns)),
        (left, route.returns),
        row(route.stops.len()),
        0.08,
    );
}

fn explained(mut chart: Chart) -> Chart {
    for (class, meaning) in KINDS {
        if chart.has(class) {
            chart.explain(&format!("area {class}"), meaning);
        }
    }
    chart
}
