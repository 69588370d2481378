//! Manifests go out to the trucks, and statuses come back.

#[cfg(unix)]
mod broker;
mod files;
#[cfg(unix)]
mod units;

use serde_json::{Value, json};

use crate::support::*;
use crate::track::drive::*;

/// The street on a date, with two refrigerated trucks that may each go twice.
fn day() -> Value {
    fixture_json("connected/day.json")
}

fn desk() -> Desk {
    desk_with(&day(), &["T1: hotel school", "T2: cafe"])
}

fn log(name: &str) -> String {
    std::fs::read_to_string(fixture(&format!("connected/{name}.nmea"))).unwrap()
}

/// T1 serves the hotel, and stands from 08:27 to 08:30.
fn drive_of_t1() -> String {
    log("T1")
}

/// T2 serves the cafe and is home by 08:30. Later it serves the school, and is home again by 09:43.
fn drives_of_t2() -> [String; 2] {
    ["T2-first", "T2-second"].map(log)
}

/// What a truck of a re-plan has reported, without what is only presumed of it.
fn reported(truck: &Value) -> &Value {
    truck["presumed"].get("reported").unwrap_or(truck)
}

/// Of a fleet's re-plan, each as "truck customer".
fn served(plan: &Value) -> Vec<String> {
    let own = |truck: &Value| {
        let ids = list(&reported(truck)["served"]).iter().map(|id| id.as_str().unwrap());
        Vec::from_iter(ids.map(|id| format!("{} {id}", truck["vehicle"].as_str().unwrap())))
    };
    list(&plan["replan"]["trucks"]).iter().flat_map(own).collect()
}
