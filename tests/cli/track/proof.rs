//! What the readings prove. The truck leaves at 08:00, and is at its three stops at 08:10, 08:25 and 08:40.

use serde_json::{Value, json};

use super::drive::*;
use crate::support::*;

const LOGS: &str = "--positions drive.csv --temperatures log.csv";

fn chilled() -> Value {
    with(
        street(),
        &[("/products/0/min_celsius", json!(0)), ("/products/0/max_celsius", json!(5)), ("/date", json!("2026-03-02"))],
    )
}

/// The hotel takes ice as well.
fn divided() -> Value {
    let mut day = chilled();
    let ice = json!({"id": "ice", "max_celsius": -18, "shelf_life": {"hours": 2000, "at_celsius": -18, "q10": 3}});
    let compartments = [("chiller", 4), ("freezer", -20)]
        .map(|(id, celsius)| json!({"id": id, "refrigerated": true, "celsius": celsius}));
    day["products"].as_array_mut().unwrap().push(ice);
    let dry = json!({"id": "dry"});
    with(
        day,
        &[
            ("/vehicle_types", json!([{"id": "reefer", "compartments": compartments}, dry])),
            ("/customers/1/demand/ice", json!(6)),
        ],
    )
}

fn logged(day: &Value, log: String) -> Desk {
    let desk = desk_with(day, &["T1: cafe hotel school"]);
    desk.put("drive.csv", Drive::usual().csv()).put("log.csv", log);
    desk
}

fn handed(day: &Value, product: &str) -> Value {
    list(&day["deliveries"]).iter().map(|one| one["products"][product]["celsius"].clone()).collect()
}

#[test]
fn a_box_that_is_a_little_too_warm_is_out_of_range_for_as_long_as_goods_are_aboard() {
    let celsius = |minute| match minute {
        5..15 => 6.5,
        15..20 => -1.0,
        30.. => 6.0,
        _ => 5.0,
    };
    let desk = logged(&chilled(), logger("time,celsius", |minute| celsius(minute).to_string()));
    let day = desk.json(&format!("{TRACK} {LOGS}"));
    let spell = |from, to, minutes, peak| json!({"compartment": null, "from": from, "to": to, "minutes": minutes, "peak_celsius": peak, "products": ["milk"]});
    for (index, own) in [spell("08:05", "08:15", 10, 6.5), spell("08:15", "08:20", 5, -1.0)].iter().enumerate() {
        assert!(holds(&day["out_of_range"][index], own), "{}", day["out_of_range"]);
    }
    assert_eq!((&day["out_of_range"][2]["to"], list(&day["out_of_range"]).len()), (&json!("08:40"), 3));
    assert_eq!((handed(&day, "milk"), &day["excursions"]), (json!([6.5, 5.0, 6.0]), &json!([])));
    desk.run(&format!("{TRACK} {LOGS}"))
        .prints(&["3 spells OUT OF RANGE", "outside the range of milk from 08:05 to 08:15"]);
}

#[test]
fn each_compartment_has_its_own_column() {
    let row = |minute| {
        format!(
            "{},{},{},{}",
            if (12..18).contains(&minute) { 5 } else { -4 },
            if minute == 30 { "err" } else { "3" },
            u8::from(minute % 30 == 10),
            u8::from(minute == 25)
        )
    };
    let desk = logged(&divided(), logger("time,Freezer (°F),chiller,chiller door,freezer door", row));
    let day = desk.json(&format!("{TRACK} {LOGS}"));
    let spell =
        json!([{"compartment": "freezer", "from": "08:12", "to": "08:18", "peak_celsius": -15, "products": ["ice"]}]);
    assert!(holds(&day["out_of_range"], &spell), "{}", day["out_of_range"]);
    assert_eq!([handed(&day, "ice"), handed(&day, "milk")], [json!([null, -20.0, null]), json!([3.0, 3.0, 3.0])]);
}

#[test]
fn goods_lose_by_the_temperature_of_their_own_compartment_and_its_cooling_is_watched() {
    let ice_at_the_hotel = |freezer: fn(u32) -> i32| {
        let log = logger("time,chiller,freezer", |minute| format!("4,{}", freezer(minute)));
        let day = logged(&divided(), log).json(&format!("{TRACK} {LOGS}"));
        let loss = |product| number(&day["deliveries"][1]["products"][product]["unit_loss"]);
        assert!((loss("milk") / (25.0 / 6000.0) - 1.0).abs() < 0.02, "{}", loss("milk"));
        (loss("ice") * 2000.0 * 60.0 / 25.0, day["excursions"].clone())
    };
    let (cold, warm) = (ice_at_the_hotel(|_| -18), ice_at_the_hotel(|_| -8));
    assert!((cold.0 - 1.0).abs() < 0.02 && (warm.0 - 3.0).abs() < 0.06, "{cold:?} {warm:?}");
    assert!(
        cold.1 == json!([]) && holds(&warm.1, &json!([{"compartment": "freezer", "peak_celsius": -8}])),
        "{warm:?}"
    );
}

#[test]
fn a_simulated_truck_logs_each_compartment() {
    let desk = desk_with(&with(divided(), &[("/vehicles/0/capacity", json!(20))]), &["T1: cafe hotel school"]);
    desk.run("simulate day.json --plan plan.json --no-trouble --sensors .").exits(0);
    let day = desk.json(&format!("{TRACK} --positions T1.nmea --temperatures T1.csv"));
    assert!(holds(&day["deliveries"], &json!(vec![json!({"evidence": "door", "unmeasured_minutes": 0}); 3])), "{day}");
    assert!((number(&handed(&day, "ice")[1]) + 20.0).abs() < 0.3, "{day}");
}

#[test]
fn a_column_that_names_no_compartment_proves_nothing() {
    let desk = logged(&divided(), logger("time,celsius", |_| "3".into()));
    let day = desk.run(&format!("{TRACK} {LOGS} --format json")).says(&["names no compartment"]).json();
    assert_eq!((handed(&day, "milk"), &day["out_of_range"]), (json!([null, null, null]), &json!([])));
    let text = desk.run(&format!("{TRACK} {LOGS} --certificate hotel")).exits(0).stdout;
    assert!(text.matches("Not measured.").count() == 2 && !text.contains("in range"), "{text}");
}

#[test]
fn a_certificate_has_one_customers_goods_and_says_where_nothing_was_measured() {
    let row = |minute| {
        format!(
            "{},{}",
            if (8..20).contains(&minute) { "" } else { "3" },
            if (3..6).contains(&minute) { -12 } else { -20 }
        )
    };
    let desk = logged(&divided(), logger("time,chiller,freezer", row));
    for format in ["table", "html"] {
        let text = desk.run(&format!("{TRACK} {LOGS} --certificate hotel --format {format}")).exits(0).prints(&[
            "2026-03-02",
            "T1",
            "08:25, when the truck stood at the address",
            "No readings for 13",
            "apart. There is no reading from 08:07 to 08:20.",
            "OUT OF RANGE for 3",
            "It was out of range from 08:03 to 08:06 (reaching -12 °C).",
        ]);
        assert!(!text.stdout.contains("cafe") && !text.stdout.contains("school"));
    }
    desk.run(&format!("{TRACK} {LOGS} --certificate cafe")).prints(&["Every reading is in range."]);
    desk.run(&format!("{TRACK} {LOGS} --certificate kiosk")).refuses(&["no recorded delivery to \"kiosk\""]);
    desk.run(&format!("{TRACK} --positions drive.csv --certificate cafe")).exits(2).says(&["--temperatures"]);
}

fn certificate(day: &Value, log: String, more: &str) -> Ran {
    logged(day, log).run(&format!("{TRACK} {LOGS} --certificate hotel {more}"))
}

#[test]
fn a_certificate_runs_until_the_door_opens_or_the_driver_has_had_his_say() {
    let warm_from = |from: u32| {
        move |minute: u32| format!("{},{}", if minute >= from { 9 } else { 3 }, u8::from(minute % 15 == 13))
    };
    certificate(&chilled(), logger("time,celsius,door", warm_from(26)), "").prints(&[
        "08:28, when the truck opened its door",
        "OUT OF RANGE for 2",
        "does not cover the unloading",
    ]);
    let log = logger("time,celsius", |minute| if minute >= 27 { "9" } else { "3" }.into());
    certificate(&chilled(), log, "--not-served hotel 08:26 --served hotel 08:29")
        .prints(&["by 08:29, when the driver", "OUT OF RANGE for 2"]);
}

#[test]
fn a_certificate_says_what_it_leaves_out_and_refuses_the_log_of_another_day() {
    certificate(&divided(), logger("time,chiller front,chiller rear,freezer", |_| "3,9,-20".into()), "")
        .says(&["chiller rear"])
        .prints(&["It leaves out", "chiller rear"]);
    let usual = logger("time,celsius", |_| "3".into());
    certificate(&chilled(), usual.replace("\n0", "\n2026-02-27 0"), "").refuses(&["2026-02-27", "proves nothing"]);
    let loading = with(chilled(), &[("/loading_minutes", json!(30))]);
    certificate(&loading, usual.replace("celsius\n", "celsius\n07:45,14\n"), "")
        .prints(&["OUT OF RANGE while the truck was loaded", "it read 14 to 14"]);
    let before_a_gap = logger("time,celsius", |minute| {
        ["3", "9", ""][usize::from(minute == 5) + 2 * usize::from((6..20).contains(&minute))].into()
    });
    certificate(&chilled(), before_a_gap, "").prints(&["OUT OF RANGE at 1 reading, for a time that is not known"]);
}

#[test]
fn goods_that_are_left_over_for_the_next_trip_keep_the_record_of_their_own() {
    let day = with(chilled(), &[("/vehicles/0/max_trips", json!(2))]);
    let desk = desk_with(&day, &["T1: cafe hotel", "T1: school"]);
    desk.put("log.csv", logger("time,celsius", |minute| if minute < 9 { "9" } else { "3" }.into()));
    desk.put("drive.csv", Drive::new(8 * 3600, &[(10.0, 5), (0.0, 5), (30.0, 5), (20.0, 5)]).csv());
    desk.run(&format!("{TRACK} {LOGS} --certificate hotel")).says(&["served on a later trip"]).prints(&[
        "Left the depot: 08:00",
        "Left it again: 08:30",
        "OUT OF RANGE for 9",
    ]);
}

#[test]
fn frost_and_warmth_are_two_spells_and_each_delivery_says_what_it_went_through() {
    let desk = logged(
        &chilled(),
        logger("time,celsius", |minute| {
            if (12..15).contains(&minute) {
                -3
            } else if (15..20).contains(&minute) {
                9
            } else {
                3
            }
            .to_string()
        }),
    );
    let day = desk.json(&format!("{TRACK} {LOGS}"));
    assert!(
        holds(&day["out_of_range"], &json!([{"minutes": 3, "peak_celsius": -3}, {"minutes": 5, "peak_celsius": 9}])),
        "{day}"
    );
    let sheet = desk.run(&format!("{TRACK} {LOGS} --format csv")).exits(0).stdout;
    assert_eq!(
        Vec::from_iter(sheet.lines().map(|row| row.rsplit(',').next().unwrap())),
        ["out_of_range_minutes", "", "8", "8"]
    );
}

#[test]
fn a_logger_that_stops_early_says_nothing_of_the_handover() {
    let desk =
        logged(&chilled(), logger("time,celsius", |_| "4".into()).lines().take(16).collect::<Vec<_>>().join("\n"));
    assert_eq!(handed(&desk.json(&format!("{TRACK} {LOGS}")), "milk"), json!([4.0, null, null]));
    desk.run(&format!("{TRACK} {LOGS} --certificate school")).prints(&["no reading from 08:14 to 08:40"]);
}

#[test]
fn a_visit_that_delivered_nothing_is_listed_and_so_is_a_stop_that_the_advice_gives_up() {
    let day = logged(&street(), String::new())
        .json(&format!("{TRACK} --positions drive.csv --not-served cafe 08:11 --not-served school 08:12"));
    assert_eq!((&day["failed"], &day["remaining"]), (&json!([{"customer": "cafe", "at": "08:11"}]), &json!(["cafe"])));

    let strict = with(street(), &[("/max_late_minutes", json!(0)), ("/customers/2/latest", json!("08:45"))]);
    let desk = desk_with(&strict, &["T1: cafe hotel school"]);
    let late =
        desk.put("drive.csv", Drive::new(8 * 3600, &[(5.0, 40)]).csv()).json(&format!("{TRACK} --positions drive.csv"));
    assert_eq!([&late["given_up"], &list(&late["advice"]).last().unwrap()["given_up"]], [&json!(["school"]); 2]);
    desk.run(&format!("{TRACK} --positions drive.csv")).prints(&["It gives up school."]);
}
