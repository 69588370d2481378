//! The model worked out straight from the JSON, and random small days to try it on.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::support::*;

/// Unassigned, spoiled, minutes late, and loss with the weighted driving.
pub type Rank = (usize, usize, f64, f64);

pub fn clock(minutes: u32) -> Value {
    json!(format!("{:02}:{:02}", minutes / 60, minutes % 60))
}

pub fn minutes(clock: &Value) -> Option<f64> {
    let (hours, minutes) = clock.as_str()?.split_once(':')?;
    Some(hours.parse::<f64>().unwrap() * 60.0 + minutes.parse::<f64>().unwrap())
}

/// Customer `n` has the id `"n"`. Each rule is in some of the days, and many days cannot be done cleanly.
pub fn random_day(rng: &mut Rng, customers: usize, vehicles: usize) -> Value {
    let [windows, shifts, cold, limits, closed, driving] = [2, 3, 3, 2, 4, 3].map(|odds| rng.u32(0..odds) == 0);
    let mut rates = |most: f64| json!({"a": rng.f64() * most, "b": rng.f64() * most});
    let types = json!([
        {"id": "reefer", "refrigerated": true, "loss_per_hour": rates(0.1), "loss_per_opening": rates(0.05)},
        {"id": "dry", "loss_per_hour": rates(0.3), "loss_per_opening": rates(0.02)},
    ]);
    let vehicle = |id: usize| {
        let (kind, back_by) = (if rng.bool() { "reefer" } else { "dry" }, shifts.then(|| clock(rng.u32(420..560))));
        json!({"id": format!("T{id}"), "type": kind, "capacity": rng.u32(4..40), "departs": clock(rng.u32(360..380)), "back_by": back_by})
    };
    let vehicles: Value = (0..vehicles).map(vehicle).collect();
    let customer = |id: usize| {
        let demand = [json!({"a": rng.u32(1..6)}), json!({"b": rng.u32(1..6)}), json!({"a": 2, "b": rng.u32(1..6)})];
        let (opens, demand) = (rng.u32(360..450), &demand[rng.usize(0..3)]);
        let [earliest, latest] =
            [opens, opens + rng.u32(0..50)].map(|time| (windows && rng.bool()).then(|| clock(time)));
        json!({"id": id.to_string(), "service_minutes": rng.u32(0..12), "demand": demand, "earliest": earliest, "latest": latest})
    };
    let listed: Value = (1..=customers).map(customer).collect();
    let mut leg = || if closed && rng.u32(0..5) == 0 { json!(null) } else { json!(rng.u32(1..30)) };
    let matrix: Value = (0..=customers).map(|_| (0..=customers).map(|_| leg()).collect::<Value>()).collect();
    json!({
        "weighting": if rng.bool() { "per_unit" } else { "per_stop" },
        "driving_weight": if driving { rng.f64() } else { 0.0 },
        "products": [{"id": "a", "needs_refrigeration": cold}, {"id": "b", "volume": 0.5, "max_loss": limits.then(|| rng.f64() * 0.4)}],
        "vehicle_types": types,
        "vehicles": vehicles,
        "customers": listed,
        "travel": {"unit": "minutes", "matrix": matrix},
    })
}

/// Where and when a truck sets out, and what its load has been through.
pub struct Outset<'a> {
    pub vehicle: &'a Value,
    pub now: f64,
    pub openings: f64,
    /// Minutes from the truck to each place.
    pub first_legs: &'a Value,
    /// The type whose rates apply, and since when.
    pub cooling_lost: Option<(&'a Value, f64)>,
}

fn type_named<'a>(day: &'a Value, id: &Value) -> &'a Value {
    list(&day["vehicle_types"]).iter().find(|kind| kind["id"] == *id).unwrap()
}

fn ordered<'a>(day: &'a Value, place: usize) -> impl Iterator<Item = (&'a Value, f64)> {
    let quantity = move |product: &'a Value| day["customers"][place - 1]["demand"][product["id"].as_str()?].as_f64();
    list(&day["products"]).iter().filter_map(move |product| Some((product, quantity(product)?)))
}

/// `None` where a leg cannot be driven.
pub fn drive(day: &Value, outset: &Outset, route: &[usize]) -> Option<Rank> {
    let (own, departs) = (type_named(day, &outset.vehicle["type"]), minutes(&outset.vehicle["departs"])?);
    let (later, since) = outset.cooling_lost.map_or((own, departs), |(id, since)| (type_named(day, id), since));
    let late = |time: f64, due: &Value| minutes(due).map_or(0.0, |due| (time - due).max(0.0));
    let (mut rank, mut legs, mut now, mut driving) = ((0, 0, 0.0, 0.0), outset.first_legs, outset.now, 0.0);
    for (stops, &place) in (1..).zip(route) {
        let (customer, leg, mut spoiled) = (&day["customers"][place - 1], legs[place].as_f64()?, false);
        now = (now + leg).max(minutes(&customer["earliest"]).unwrap_or(0.0));
        for (product, quantity) in ordered(day, place) {
            let rate = |kind: &Value, key: &str| number(&kind[key][product["id"].as_str().unwrap()]);
            let lost = (rate(own, "loss_per_hour") * (since - departs) + rate(later, "loss_per_hour") * (now - since))
                / 60.0
                + rate(own, "loss_per_opening") * outset.openings
                + rate(later, "loss_per_opening") * f64::from(stops);
            rank.3 += lost * if day["weighting"] == "per_stop" { 1.0 } else { quantity };
            spoiled |= product["max_loss"].as_f64().is_some_and(|limit| lost > limit);
        }
        (rank.1, rank.2) = (rank.1 + usize::from(spoiled), rank.2 + late(now, &customer["latest"]));
        (legs, now, driving) =
            (&day["travel"]["matrix"][place], now + number(&customer["service_minutes"]), driving + leg);
    }
    if !route.is_empty() {
        let home = legs[0].as_f64()?;
        (driving, rank.2) = (driving + home, rank.2 + late(now + home, &outset.vehicle["back_by"]));
    }
    rank.3 += number(&day["driving_weight"]) * driving / 60.0;
    Some(rank)
}

pub fn best_of(ranks: impl Iterator<Item = Rank>) -> Option<Rank> {
    ranks.min_by(|a, b| a.partial_cmp(b).unwrap())
}

/// Every order of every subset of `places`.
pub fn arrangements(places: &[usize]) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    for &first in places {
        let rest: Vec<usize> = places.iter().copied().filter(|&place| place != first).collect();
        all.extend(arrangements(&rest).into_iter().map(|tail| [vec![first], tail].concat()));
    }
    all
}

/// The best rank with which `vehicles` serve `places`.
pub fn optimum(day: &Value, vehicles: &[Value], places: &[usize]) -> Rank {
    let Some((vehicle, others)) = vehicles.split_first() else { return (places.len(), 0, 0.0, 0.0) };
    let now = minutes(&vehicle["departs"]).unwrap();
    let outset = Outset { vehicle, now, openings: 0.0, first_legs: &day["travel"]["matrix"][0], cooling_lost: None };
    let with_route = |route: Vec<usize>| {
        let goods = || route.iter().flat_map(|&place| ordered(day, place));
        let load: f64 = goods().map(|(product, quantity)| quantity * product["volume"].as_f64().unwrap_or(1.0)).sum();
        let too_warm = vehicle["type"] == "dry" && goods().any(|(product, _)| product["needs_refrigeration"] == true);
        let own = drive(day, &outset, &route).filter(|_| load <= number(&vehicle["capacity"]) && !too_warm)?;
        let rest =
            optimum(day, others, &places.iter().copied().filter(|place| !route.contains(place)).collect::<Vec<_>>());
        Some((rest.0, own.1 + rest.1, own.2 + rest.2, own.3 + rest.3))
    };
    best_of(arrangements(places).into_iter().filter_map(with_route)).unwrap()
}

#[track_caller]
pub fn assert_ranks(plan: &Value, expected: Rank, seed: u64) {
    let cost = number(&plan["loss"]) + number(&plan["driving_cost"]);
    let found =
        (list(&plan["unassigned"]).len(), number(&plan["spoiled"]) as usize, number(&plan["late_minutes"]), cost);
    let agrees = (found.0, found.1, found.2) == (expected.0, expected.1, expected.2)
        && (found.3 - expected.3).abs() <= 2e-5 * expected.3;
    assert!(agrees, "seed {seed}: found {found:?}, and exhaustive search {expected:?}");
}

/// `FRESHROUTE_CASES=100` multiplies the cases, for a long hunt.
pub fn cases(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("FRESHROUTE_CASES").map_or(1, |factor| factor.parse().unwrap())
}
