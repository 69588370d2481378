//! The routes from above, as straight lines.

use super::super::chart::{Axis, Chart, extent, series};
use super::{clipped, kind};
use crate::model::{Place, RouteReport, clock};
use crate::output::Outcome;

/// With more stops than this, their numbers show only for the route that is picked out.
const NUMBERED_STOPS: usize = 60;
const LISTED_ROUTES: usize = 12;

/// `None` where the instance has no coordinates.
pub fn chart(title: &str, outcome: &Outcome, routes: &[RouteReport]) -> Option<Chart> {
    let instance = outcome.report.instance;
    let origin = (0..instance.places()).find_map(|place| instance.place(place))?;
    // Equirectangular around one of the places, which is true enough at the size of a delivery area.
    let point = |place| {
        instance.place(place).map(|place| match (place, origin) {
            (Place::Globe { lat, lon }, Place::Globe { lat: middle, lon: zero }) => {
                (((lon - zero + 540.0) % 360.0 - 180.0) * middle.to_radians().cos(), lat)
            }
            (Place::Plane { x, y } | Place::Globe { lon: x, lat: y }, _) => (x, y),
        })
    };
    let unassigned = outcome.report.unassigned.iter().map(|left| left.place);
    let shown: Vec<(f64, f64)> =
        routes.iter().flat_map(|route| outcome.waypoints(route)).chain(unassigned.clone()).filter_map(point).collect();
    let (x, y) = (extent(shown.iter().map(|point| point.0)), extent(shown.iter().map(|point| point.1)));
    let longer = (x.1 - x.0).max(y.1 - y.0).max(1e-9);
    let [x, y] = [x, y].map(|(low, high)| {
        let half = 0.55 * (high - low).max(0.6 * longer);
        (f64::midpoint(low, high) - half, f64::midpoint(low, high) + half)
    });
    let mut chart = Chart::new(title, 0, Axis::new("", x, []), Axis::new("", y, []));
    chart.keep_proportions();

    let is_crowded = shown.len() > NUMBERED_STOPS;
    for (number, route) in routes.iter().enumerate() {
        let (id, kind) = (&instance.vehicles[route.vehicle()].id, kind(instance, route));
        let style = format!("{} {kind}{}", series(route.vehicle()), if is_crowded { " crowded" } else { "" });
        let line: Vec<_> = outcome.waypoints(route).filter_map(point).collect();
        let (out, home) = line.split_at(line.len().saturating_sub(2));
        chart.path(&format!("line route r{number} {style}"), id, out.iter().chain(home.first()).copied());
        chart.path(&format!("line home route r{number} {style}"), id, home.iter().copied());
        for (position, stop, at) in
            (1..).zip(&route.stops).filter_map(|(position, stop)| Some((position, stop, point(stop.place)?)))
        {
            let tip = format!(
                "{id}, stop {position}: {} at {} {}",
                instance.place_name(stop.place),
                clock::show(stop.starts),
                stop.remarks()
            );
            if !stop.remarks().is_empty() {
                chart.path(&format!("dot breach route r{number}"), &tip, [at]);
            }
            chart.path(&format!("dot route r{number} {style}"), &tip, [at]);
            chart.label(&format!("route r{number} {style}"), &usize::to_string(&position), at);
        }
        if let Some(at) =
            outcome.waypoints(route).next().filter(|&place| place != 0 && place == route.outset.place).and_then(point)
        {
            chart.path("dot depot", "where the truck stands", [at]);
            chart.label("below", "truck", at);
        }
        if routes.len() <= LISTED_ROUTES {
            chart.explain(&format!("line {style}"), &format!("{} ({kind})", clipped(id)));
        }
    }
    for kind in ["refrigerated", "dry"].into_iter().filter(|_| routes.len() > LISTED_ROUTES) {
        chart.explain(&format!("line s7 {kind}"), kind);
    }
    chart.explain("line home s7", "way back");
    for (place, at) in unassigned.filter_map(|place| Some((place, point(place)?))) {
        chart.path("dot breach", &format!("{}: unassigned", instance.place_name(place)), [at]);
    }
    if chart.has("breach") {
        chart.explain("dot breach", "late, spoiled or unassigned");
    }
    if let Some(at) = point(0) {
        chart.path("dot depot", "depot", [at]);
        chart.label("below", "depot", at);
    }
    Some(chart)
}
