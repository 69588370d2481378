//! The loss of cooling in a re-plan of the first release, which does not list its events.

use anyhow::Result;

use crate::input::json::Object;
use crate::input::places::{Customers, vehicle};
use crate::model::{Instance, Situation};

/// A stop as a stored result has it.
struct Served {
    place: usize,
    starts: f64,
    loss_by_time: f64,
}

/// Its losses betray it: there is one type and one time that account for those of every stop.
pub fn recover(root: &Object, instance: &Instance, customers: &Customers, situation: &mut Situation) {
    /// Times that are worked out from different stops agree to within this.
    const ROUNDING_MINUTES: f64 = 0.01;
    let Ok(Some((vehicle, stops))) = first_trip(root, instance, customers, situation.now) else { return };
    let (truck, now) = (&instance.vehicles[vehicle], situation.now);
    let loss_a_minute = |kind: usize, place| -> f64 {
        let demand = instance.customer(place).demand.iter();
        let rate = |product| instance.vehicle_types[kind].rates(product).0 / 60.0;
        demand.map(|&(product, quantity)| instance.units_counted(quantity) * rate(product)).sum()
    };
    let since_as = |as_type: usize| {
        let mut times = stops.iter().filter_map(|stop| {
            let [cold, warm] = [truck.vehicle_type, as_type].map(|kind| loss_a_minute(kind, stop.place));
            (warm > cold)
                .then(|| stop.starts - (stop.loss_by_time - cold * (stop.starts - truck.departs)) / (warm - cold))
        });
        // With the cooling on, each stop gives its own time, which is never before `now`.
        let since = times.next().filter(|&since| since < stops[0].starts - ROUNDING_MINUTES)?;
        let is_today = (truck.departs - ROUNDING_MINUTES..=now + ROUNDING_MINUTES).contains(&since);
        (is_today && times.all(|other| (other - since).abs() < ROUNDING_MINUTES))
            .then(|| (as_type, ((since * 60.0).round() / 60.0).min(now).max(truck.departs)))
    };
    if let Some((as_type, since)) = (0..instance.vehicle_types.len()).find_map(since_as) {
        situation.lose_cooling(as_type, since);
    }
}

fn first_trip(
    root: &Object,
    instance: &Instance,
    customers: &Customers,
    now: f64,
) -> Result<Option<(usize, Vec<Served>)>> {
    let Some(route) = root.require("routes")?.items()?.next() else { return Ok(None) };
    let (route, mut clock, mut stops) = (route.object()?, now, Vec::new());
    for stop in route.require("stops")?.items()? {
        let stop = stop.object()?;
        let (place, number) = (customers.place(&stop.require("customer")?)?, |key| stop.require(key)?.number());
        // The stored clock times are rounded, and these minutes are not.
        let starts = clock + number("driving_minutes")? + number("waiting_minutes")?;
        stops.push(Served { place, starts, loss_by_time: number("loss_by_time")? });
        clock = starts + instance.customer(place).service_minutes;
    }
    Ok(Some((vehicle(&route.require("vehicle")?, instance)?, stops)))
}
