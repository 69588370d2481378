//! `--roads`, on maps and servers that the tests make.

mod drawing;
mod files;
mod places;
mod real_servers;
mod results;
mod rules;
mod server;

use serde_json::{Value, json};

use crate::support::*;
use drawing::{Map, Point, degrees};

const ON_THE_MAP: &str = "day.json --roads map.osm.pbf --roads-cache cache";

/// The first place is the depot, and the others are "c1", "c2" and so on. It has no `travel`.
fn day(places: &[Point]) -> Value {
    let customer = |(number, &point): (usize, &Point)| {
        with(degrees(point), &[("/id", json!(format!("c{number}"))), ("/demand", json!({"milk": 0.01}))])
    };
    let customers = places.iter().enumerate().skip(1).map(customer).collect();
    with(small_day(), &[("/depot", degrees(places[0])), ("/customers", customers), ("/travel", Value::Null)])
}

fn desk_with(map: &Map, day: &Value) -> Desk {
    let desk = Desk::new();
    desk.put("map.osm.pbf", map.bytes()).put_json("day.json", day);
    desk
}

fn convert(desk: &Desk) -> Ran {
    desk.run(&format!("convert {ON_THE_MAP} --format json"))
}

/// To the nearest ten, or -1 where the leg cannot be driven.
fn metres(day: &Value, from: usize, to: usize) -> i64 {
    day["travel"]["kilometres"][from][to].as_f64().map_or(-1, |kilometres| 10 * (100.0 * kilometres).round() as i64)
}

/// Streets 200 m apart, from the origin to the north-east.
fn town(side: i32) -> Map {
    let mut map = Map::default();
    for (line, step) in (0..side).flat_map(|line| (1..side).map(move |step| (200 * line, 200 * step))) {
        map.street(&[(step - 200, line), (step, line)]);
        map.street(&[(line, step - 200), (line, step)]);
    }
    map
}
