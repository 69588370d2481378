//! Rates from shelf life and temperature.

use serde_json::{Value, json};

use crate::support::*;

/// Milk lasts 100 h at 2 °C, and goes four times as fast for 10 °C more.
fn day(changes: &[(&str, Value)]) -> Value {
    let own = [
        ("/outside_celsius", json!(22)),
        ("/utc_offset", json!("-05:00")),
        ("/products/0/shelf_life", json!({"hours": 100, "at_celsius": 2, "q10": 4})),
        ("/vehicle_types", json!([{"id": "reefer", "refrigerated": true, "celsius": -3}, {"id": "dry"}])),
    ];
    with(with(small_day(), &own), changes)
}

/// For an hour and for an opening. The cafe gets one unit after ten minutes.
fn rates(desk: &Desk, file: &str, truck: &str) -> [f64; 2] {
    let plan = desk.put_json("plan.json", &plan(&[&format!("{truck}: cafe")])).json(&format!("check {file} plan.json"));
    [6.0 * number(&plan["loss_by_time"]), number(&plan["loss_by_openings"])].map(|rate| (rate * 1e9).round() / 1e9)
}

#[test]
fn rates_follow_from_shelf_life_unless_they_are_given() {
    let of =
        |truck, changes: &[(&str, Value)]| rates(Desk::new().put_json("day.json", &day(changes)), "day.json", truck);
    assert_eq!(of("T1", &[]), [0.005, 0.001_666_667]);
    assert_eq!(of("T2", &[]), [0.16, 0.0]);
    assert_eq!(of("T2", &[("/vehicle_types/1/celsius", json!(12))]), [0.04, 0.0]);
    let door = [("/vehicle_types/0/opening_warms_celsius", json!(10)), ("/vehicle_types/0/opening_minutes", json!(6))];
    assert_eq!(of("T1", &door), [0.005, 0.0015]);
    assert_eq!(of("T1", &[("/vehicle_types/0/loss_per_hour", json!({"milk": 0.3}))]), [0.3, 0.001_666_667]);
}

#[test]
fn every_format_keeps_the_shelf_life_and_not_the_rates() {
    let (desk, day) = (Desk::new(), day(&[("/vehicle_types/0/opening_minutes", json!(6))]));
    for format in ["json", "xlsx", "postcard"] {
        desk.put_json("day.json", &day).run(&format!("convert day.json -o kept.{format}")).exits(0);
        let again = desk.json(&format!("convert kept.{format}"));
        assert!(holds(&again, &day) && again["vehicle_types"][0]["loss_per_hour"] == json!({}), "{format}: {again}");
        assert_eq!(rates(&desk, &format!("kept.{format}"), "T1"), [0.005, 0.0005]);
    }
}

#[test]
fn what_is_missing_or_out_of_range_is_named() {
    for (pointer, value, cause) in [
        ("/outside_celsius", Value::Null, "give the day its \"outside_celsius\""),
        ("/vehicle_types/0/celsius", Value::Null, "give the type its \"celsius\""),
        ("/products/0/shelf_life", json!("7 days"), "give the product a shelf_life"),
        ("/products/0/shelf_life/q10", Value::Null, "\"q10\" is missing"),
        ("/products/0/shelf_life/hours", json!(0), "shelf_life.hours: 0 is out of range"),
        ("/outside_celsius", json!(95), "95 is out of range"),
        ("/utc_offset", json!("Bogota"), "is no offset from UTC"),
    ] {
        Desk::new().put_json("day.json", &day(&[(pointer, value)])).run("solve day.json").refuses(&[cause]);
    }
}
