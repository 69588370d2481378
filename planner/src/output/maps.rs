//! Plans for maps and navigation units: GeoJSON (RFC 7946) and GPX 1.1.

use anyhow::{Result, bail};
use askama::Template;
use serde_json::{Value, json};

use super::json::{Break, Texts, joined};
use crate::diagnostics::printable;
use crate::engine::Outcome;
use crate::model::{CREDIT, Instance, LeftOut, Leg, Place, TripReport, clock};

fn degrees(instance: &Instance, place: usize) -> Result<(f64, f64)> {
    match instance.place(place) {
        Some(Place::Globe { lat, lon }) => Ok((lat, lon)),
        other => {
            let has = if other.is_some() { "only x and y, which are not on the globe" } else { "no place" };
            bail!(
                "map formats need lat and lon, and {:?} has {has}; add them, or use `format html`",
                instance.place_id(place)
            )
        }
    }
}

pub fn require_degrees(instance: &Instance) -> Result<()> {
    (0..instance.places())
        .filter(|&place| !instance.is_unplaced(place))
        .try_for_each(|place| degrees(instance, place).map(drop))
}

struct Degrees {
    lat: f64,
    lon: f64,
}

/// Each trip that is driven, and its whole line.
fn tracks<'a>(outcome: &'a Outcome) -> Result<Vec<(&'a TripReport<'a>, Vec<Degrees>)>> {
    let trips = outcome.report().trips.iter().filter(|trip| trip.is_driven());
    let point = |&place: &Place| if let Place::Globe { lat, lon } = place { Some(Degrees { lat, lon }) } else { None };
    // Each leg starts where the last one ended.
    let in_one = |legs: Vec<Vec<Place>>| {
        (0..).zip(&legs).flat_map(|(number, leg)| leg.iter().skip(number.min(1))).filter_map(point).collect()
    };
    Ok(trips.clone().zip(outcome.lines(trips)?.into_iter().map(in_one)).collect())
}

pub fn geojson(outcome: &Outcome) -> Result<Value> {
    let (report, instance) = (outcome.report(), outcome.report().instance);
    let position = |place| degrees(instance, place).map(|(lat, lon)| [lon, lat]);
    let feature = |kind, coordinates: Value, properties| json!({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties});
    let mut features = Vec::new();
    for (number, depot) in instance.depots.iter().enumerate() {
        features.push(feature(
            "Point",
            json!(position(instance.depot_place(number))?),
            json!({"kind": "depot", "depot": depot.id}),
        ));
    }
    for (trip, line) in tracks(outcome)? {
        let (vehicle, refrigerated) =
            (&instance.vehicles[trip.vehicle()].id, instance.type_of(trip.vehicle()).refrigerated);
        let line: Vec<_> = line.iter().map(|point| [point.lon, point.lat]).collect();
        let properties = json!({
            "kind": "route", "vehicle": vehicle, "refrigerated": refrigerated, "loss": trip.loss(), "trip": trip.number(),
            "kilometres": instance.has_kilometres().then(|| trip.kilometres()), "breaks": Break::all_of(trip),
        });
        // The last stop of an open route, re-planned from between stops, makes no line.
        features.extend((line.len() > 1).then(|| feature("LineString", json!(line), properties)));
        for (number, stop) in (1..).zip(&trip.stops) {
            let customer = instance.customer(stop.place);
            let properties = json!({
                "kind": "stop", "vehicle": vehicle, "stop": number, "customer": customer.id, "name": customer.name,
                "starts": clock::show(stop.starts), "loss": stop.loss(), "late_minutes": stop.late_minutes, "spoiled": stop.is_spoiled(),
                "trip": trip.number(), "number": stop.number,
            });
            let properties = joined(properties, Texts::new(&customer.details));
            features.push(feature("Point", json!(position(stop.place)?), properties));
        }
    }
    for LeftOut { place, kind, reason } in report.left_out() {
        let customer = instance.customer(place);
        let properties = json!({"kind": kind, "customer": customer.id, "name": customer.name, "reason": reason});
        let properties = joined(properties, Texts::new(&customer.details));
        features.push(match instance.is_unplaced(place) {
            true => json!({"type": "Feature", "geometry": null, "properties": properties}),
            false => feature("Point", json!(position(place)?), properties),
        });
    }
    let mut collection = json!({"type": "FeatureCollection", "features": features});
    if instance.network.is_some() {
        collection["attribution"] = CREDIT.into();
    }
    Ok(collection)
}

struct Waypoint {
    lat: f64,
    lon: f64,
    name: String,
    description: String,
    /// The customer's address, phone and notes.
    comment: String,
}

#[derive(Template)]
#[template(path = "plan.gpx", escape = "html")]
struct Gpx {
    /// On real roads every place, and else only the customers who are left out.
    waypoints: Vec<Waypoint>,
    routes: Vec<(String, Vec<Waypoint>)>,
    /// On real roads only.
    tracks: Vec<(String, Vec<Degrees>)>,
}

pub fn gpx(outcome: &Outcome) -> Result<String> {
    let (report, instance) = (outcome.report(), outcome.report().instance);
    // XML cannot hold control characters even escaped, and GPX's longitudes stop short of 180.
    let waypoint = |place, description: String| {
        let ((lat, lon), name) = (degrees(instance, place)?, printable(instance.place_name(place)));
        anyhow::Ok(Waypoint {
            lat,
            lon: if lon == 180.0 { -lon } else { lon },
            name,
            description: printable(&description),
            comment: instance
                .depot_at(place)
                .map_or_else(|| printable(&instance.customer(place).details.in_words()), |_| String::new()),
        })
    };
    let mut routes = Vec::new();
    for trip in report.trips.iter().filter(|trip| trip.is_driven()) {
        let at_stops = trip.stops.iter().map(|stop| {
            let visit = format!("{} at {}", instance.place_id(stop.place), clock::show(stop.starts));
            [visit].into_iter().chain(break_on(&stop.leg)).collect::<Vec<_>>().join(", ")
        });
        let mut descriptions: Vec<_> =
            at_stops.chain(trip.way_back.iter().map(|leg| break_on(leg).unwrap_or_default())).collect();
        let places: Vec<usize> = outcome.waypoints(trip).collect();
        // No leg leads to the place where the trip starts.
        if places.len() > descriptions.len() {
            descriptions.insert(0, String::new());
        }
        let points =
            places.into_iter().zip(descriptions).map(|(place, text)| waypoint(place, text)).collect::<Result<_>>()?;
        routes.push((printable(&trip.name()), points));
    }
    let left_out = report
        .left_out()
        .filter(|left| !instance.is_unplaced(left.place))
        .map(|LeftOut { place, kind, reason }| waypoint(place, format!("{kind}: {reason}")));
    let mut gpx = Gpx { waypoints: left_out.collect::<Result<_>>()?, routes, tracks: Vec::new() };
    if instance.network.is_some() {
        let depots = (0..instance.depots.len()).map(|depot| waypoint(instance.depot_place(depot), "depot".into()));
        gpx.waypoints.extend(depots.collect::<Result<Vec<_>>>()?);
        for (trip, line) in tracks(outcome)? {
            for stop in &trip.stops {
                let visit = format!("{}, stop {}, at {}", trip.name(), stop.number, clock::show(stop.starts));
                gpx.waypoints.push(waypoint(stop.place, visit)?);
            }
            gpx.tracks.push((printable(&trip.name()), line));
        }
    }
    Ok(gpx.render()? + "\n")
}

fn break_on(leg: &Leg) -> Option<String> {
    (!leg.breaks.is_empty()).then(|| format!("break {} on the way here", leg.break_spans()))
}
