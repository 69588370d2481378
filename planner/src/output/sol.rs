//! Plans in the `.sol` form of VRPLIB: nodes count from 0 with the depots first, and route `r` is the `r`-th vehicle's.

use crate::model::{RELOAD, Report, TripReport, route_of};

pub fn plan(report: &Report) -> String {
    let instance = report.instance;
    let line = |trips: &[TripReport]| {
        let vehicle = trips[0].vehicle();
        let node = |place| instance.file_position(if place == RELOAD { instance.home(vehicle) } else { place });
        let stops: String = route_of(trips).into_iter().map(|place| format!(" {}", node(place))).collect();
        format!("Route #{}:{stops}\n", vehicle + 1)
    };
    let cost = if instance.is_working_day() { report.cost() } else { report.loss() };
    format!("{}Cost {cost}\n", report.by_vehicle().map(line).collect::<String>())
}
