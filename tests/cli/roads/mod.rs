//! `--roads`, on maps and servers that the tests make.

mod addresses;
mod drawing;
mod files;
mod places;
mod real_servers;
mod results;
mod rules;
mod server;

use freshroute_planner::{Day, Export, Format, Input, Reader, Roads};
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
    small_day_with(&[("/depot", degrees(places[0])), ("/customers", customers), ("/travel", Value::Null)])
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

fn on_roads(roads: Roads, places: &[Point]) -> Day {
    Reader::new().roads(roads).read(Input::json("day", &day(places)).unwrap()).unwrap()
}

fn with_place(day: &Day, id: &str, point: Point) -> Day {
    let customer = with(degrees(point), &[("/id", json!(id)), ("/demand", json!({"milk": 0.01}))]);
    day.with_customer(Input::json("customer", &customer).unwrap()).unwrap()
}

fn travel(day: &Day) -> Value {
    serde_json::from_slice::<Value>(&day.render(Format::Json).unwrap()).unwrap()["travel"].take()
}

#[test]
fn a_customer_is_added_or_moved_without_the_map_file() {
    let mut map = town(6);
    map.street(&[(1000, 1000), (9000, 1000)]);
    let desk = desk_with(&map, &small_day());
    let read = |places: &[Point]| on_roads(Roads::map(desk.path("map.osm.pbf")).cache(desk.path("cache")), places);
    let (first, far) = (read(&[(0, 0), (400, 0), (1000, 0)]), read(&[(0, 0), (400, 0), (1000, 0), (8000, 1000)]));
    assert_eq!(travel(&with_place(&first, "c3", (8000, 1000))), travel(&far), "beyond the streets that it has kept");

    let (added, moved) = (read(&[(0, 0), (400, 0), (1000, 0), (700, 0)]), read(&[(0, 0), (100, 0), (1000, 0)]));
    std::fs::remove_file(desk.path("map.osm.pbf")).unwrap();
    assert_eq!(travel(&with_place(&first, "c3", (700, 0))), travel(&added));
    let lost = with_place(&first, "c1", (0, -1300));
    assert!(lost.warnings()[0].to_string().contains("\"c1\" is over 1 km from any road"), "{:?}", lost.warnings());
    let found = with_place(&lost, "c1", (100, 0));
    assert_eq!((travel(&found), found.warnings()), (travel(&moved), &[][..]));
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
