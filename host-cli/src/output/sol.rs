//! Plans in the `.sol` form of VRPLIB: a customer's number is its position in the instance, and a route's its vehicle's.

use crate::model::Report;

pub fn plan(report: &Report) -> String {
    let routes = report.routes.iter().map(|route| {
        let stops: String = route.places().map(|place| format!(" {place}")).collect();
        format!("Route #{}:{stops}\n", route.vehicle() + 1)
    });
    format!("{}Cost {}\n", routes.collect::<String>(), report.loss())
}
