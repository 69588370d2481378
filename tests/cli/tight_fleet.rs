//! Days on which the trucks are only just enough.

use serde_json::{Value, json};

use crate::support::*;

/// Sixty shops with hard windows of 26 minutes. Three trucks can serve them all, but only just, and each costs 500.
fn day_with(trucks: usize) -> Value {
    let clock = |minutes: usize| format!("{:02}:{:02}", minutes / 60, minutes % 60);
    // The windows lie around the visits of four trucks that take the shops in turn.
    let mut drivers = [(0.0, 0.0, 0.0); 4];
    let shop = |number: usize| {
        let (x, y) = (((number * 37 + 11) % 41) as f64 - 20.0, ((number * number * 13 + 5) % 43) as f64 - 21.0);
        let (from_x, from_y, leaves) = drivers[number % 4];
        let arrives = leaves + f64::hypot(x - from_x, y - from_y);
        drivers[number % 4] = (x, y, arrives + 5.0);
        let opens = (arrives as usize).saturating_sub(number * 7 % 25);
        json!({"id": format!("c{number}"), "x": x, "y": y, "demand": {"milk": 1}, "service_minutes": 5,
               "earliest": clock(opens), "latest": clock(opens + 26)})
    };
    let truck = |number| json!({"id": format!("T{number}"), "type": "van", "capacity": 60, "cost_per_km": 1, "fixed_cost": 500});
    json!({
        "version": 1, "start": "00:00", "max_late_minutes": 0, "travel": {"speed_kmh": 60}, "depot": {"x": 0, "y": 0},
        "products": [{"id": "milk", "volume": 1}],
        "vehicle_types": [{"id": "van", "loss_per_hour": {"milk": 0}, "loss_per_opening": {"milk": 0}}],
        "vehicles": Vec::from_iter((0..trucks).map(truck)),
        "customers": Vec::from_iter((0..60).map(shop)),
    })
}

#[test]
fn every_seed_serves_everyone_with_three_trucks_whether_or_not_there_are_more() {
    for (trucks, seed) in [3, 6].into_iter().flat_map(|trucks| (1..=3).map(move |seed| (trucks, seed))) {
        let desk = Desk::new();
        let plan = desk
            .put_json("day.json", &day_with(trucks))
            .json(&format!("solve day.json --iterations 10000 --seed {seed}"));
        let in_use = list(&plan["routes"]).iter().filter(|route| !list(&route["stops"]).is_empty()).count();
        assert_eq!((in_use, list(&plan["unassigned"]).len()), (3, 0), "{trucks} trucks, seed {seed}");
    }
}
