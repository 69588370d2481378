use serde_json::{Value, json};

use super::drive::*;
use crate::support::*;

fn follow(desk: &Desk, drive: &Drive, options: &str) -> Value {
    desk.put("log", drive.nmea()).json(&format!("{TRACK} --positions log {options}"))
}

#[test]
fn the_loss_at_the_door_is_by_the_measured_temperature() {
    let desk = desk_with(&with(street(), &[("/products/0/max_loss", json!(0.01))]), &["T1: cafe hotel school"]);
    desk.put("t.csv", logger("time,celsius", |minute| if minute < 20 { "4" } else { "14" }.into()));
    let day = follow(&desk, &Drive::usual(), "--temperatures t.csv");
    // A hundredth an hour at 4 °C, and three at 14 °C.
    for (stop, minutes_at_four, spoiled) in [(0, 10.0, false), (1, 35.0, false), (2, 80.0, true)] {
        let milk = &day["deliveries"][stop]["products"]["milk"];
        assert_near(&milk["unit_loss"], minutes_at_four / 6000.0, 1e-4);
        assert_eq!(milk["spoiled"], spoiled);
    }
    assert_eq!(day["excursions"], json!([{"from": "08:20", "to": null, "peak_celsius": 14.0, "compartment": null}]));
}

#[test]
fn without_a_probe_it_says_so_and_the_model_stands_in() {
    let desk = usual_desk();
    let (day, planned) = (follow(&desk, &Drive::usual(), ""), desk.json("check day.json plan.json"));
    assert!(day["warnings"].to_string().contains("no temperatures"));
    let loss = number(&planned["routes"][0]["stops"][2]["loss"]) / 3.0;
    assert_near(&day["deliveries"][2]["products"]["milk"]["unit_loss"], loss, 1e-4);
}

#[test]
fn a_jam_brings_advice() {
    let desk = desk_with(&with(street(), &[("/customers/2/latest", json!("08:45"))]), &["T1: cafe hotel school"]);
    let day = follow(&desk, &Drive::new(8 * 3600, &[(3.0, 12)]), "");
    let [advice] = list(&day["advice"]) else { panic!("{day}") };
    assert_eq!((&advice["reason"], &advice["order"]), (&json!("late"), &day["remaining"]));
    assert_ne!(day["remaining"][2], "school");
}

#[test]
fn a_reload_begins_a_trip_with_fresh_goods() {
    let two_trips = with(street(), &[("/vehicles/0/max_trips", json!(2)), ("/vehicles/0/reload_minutes", json!(20))]);
    let desk = desk_with(&two_trips, &["T1: hotel", "T1: cafe"]);
    desk.put("t.csv", logger("time,celsius", |_| "4".into()));
    let day = follow(&desk, &Drive::new(8 * 3600, &[(20.0, 5), (0.0, 25), (10.0, 5)]), "--temperatures t.csv");
    assert_eq!(deliveries(&day), ["hotel 08:20", "cafe 09:20"]);
    assert_eq!(day["deliveries"][1]["departed"], "09:10");
    assert_near(&day["deliveries"][1]["products"]["milk"]["unit_loss"], 10.0 / 6000.0, 1e-4);
}

#[test]
fn a_night_goes_on_past_midnight() {
    let desk = desk_with(&with(street(), &[("/start", json!("23:40"))]), &["T1: cafe hotel school"]);
    let day = follow(&desk, &Drive::new(86_400 - 1200, &[(10.0, 5), (20.0, 5), (30.0, 5)]), "");
    assert_eq!(deliveries(&day), ["cafe 23:50", "hotel 24:05", "school 24:20"]);
}

#[test]
fn the_driver_corrects_it() {
    let drive = Drive::new(8 * 3600, &[(10.0, 5), (25.0, 5)]);
    let day = follow(&usual_desk(), &drive, "--not-served cafe 08:16 --served hotel 08:33");
    assert_eq!((deliveries(&day), &day["remaining"]), (vec!["hotel 08:30".into()], &json!(["school", "cafe"])));
}

#[test]
fn a_log_gives_estimates_with_the_keys_of_the_fleet_file() {
    let (desk, since_an_opening) = (usual_desk(), |minute: u32| [10, 28, 45].map(|opens| minute.wrapping_sub(opens)));
    let cells = |minute| {
        let since = since_an_opening(minute).into_iter().min().unwrap();
        format!("{},{}", if (1..=6).contains(&since) { 5 } else { 2 }, u8::from(since == 0))
    };
    desk.put("t.csv", logger("time,celsius,door", cells));
    let day =
        follow(&desk, &Drive::new(8 * 3600, &[(10.0, 8), (20.0, 7), (30.0, 3), (25.0, 0)]), "--temperatures t.csv");
    let kind = json!({"id": "reefer", "celsius": 2, "opening_warms_celsius": 3, "opening_minutes": 6});
    assert!(holds(&day["estimates"]["vehicle_types"][0], &kind), "{}", day["estimates"]);
    for (customer, minutes) in list(&day["estimates"]["customers"]).iter().zip([8.0, 7.0, 3.0]) {
        assert_near(&customer["service_minutes"], minutes, 0.4);
    }
    assert_eq!(list(&day["estimates"]["customers"]).len(), 3);
}

#[test]
fn an_id_stays_text_in_the_page_and_the_sheet() {
    let desk = desk_with(&with(street(), &[("/customers/0/id", json!("=<b>"))]), &["T1: =<b> hotel school"]);
    desk.put("log", Drive::usual().csv()).run(&format!("{TRACK} --positions log -o day.html -o day.csv")).exits(0);
    assert!(!desk.text("day.html").contains("=<b>") && desk.text("day.csv").contains("'=<b>"));
}

#[test]
fn the_forecast_has_the_breaks_and_the_wait_for_goods() {
    let rest = |latest| ("/vehicles/0/breaks", json!([{"minutes": 30, "latest": latest}]));
    let late_goods = [("/vehicles/0/max_trips", json!(2)), ("/customers/2/ready", json!("12:00"))];
    // A break on the way to the hotel would miss its window.
    let hotel_first = [rest("08:30"), ("/customers/1/latest", json!("08:30"))];
    let one_trip = &["T1: cafe hotel school"][..];
    for (changes, routes, expected) in [
        (&[rest("08:20")][..], one_trip, ["08:55", "09:10"]),
        (&hotel_first, one_trip, ["08:25", "09:10"]),
        (&late_goods, &["T1: cafe hotel", "T1: school"], ["08:25", "12:30"]),
    ] {
        let day = follow(&desk_with(&with(street(), changes), routes), &Drive::new(8 * 3600, &[(10.0, 3)]), "");
        let arrivals: Vec<_> = list(&day["arrivals"]).iter().map(|stop| stop["arrives"].as_str().unwrap()).collect();
        assert_eq!(arrivals, expected, "{changes:?}");
    }
}
