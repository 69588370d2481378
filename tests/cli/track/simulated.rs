use serde_json::json;

use crate::support::*;

const SIMULATE: &str = "simulate @monteria-cold.json --plan @monteria-plan.json";

#[test]
fn a_simulated_days_files_are_tracked_as_it_was_driven() {
    let desk = Desk::new();
    let failure = json!({"incidents": [{"at": "07:10", "vehicle": "T1", "cooling_lost": {"as_type": "dry"}}]});
    desk.put_json("failure.json", &failure).run(&format!("{SIMULATE} --scenario failure.json --sensors logs")).exits(0);
    let logs = "--vehicle T1 --positions logs/T1.nmea --temperatures logs/T1.csv";
    let day = desk.json(&format!("track @monteria-cold.json @monteria-plan.json {logs}"));
    let served: Vec<&str> = list(&day["deliveries"]).iter().map(|one| one["customer"].as_str().unwrap()).collect();
    assert_eq!(format!("T1: {}", served.join(" ")), routes(&fixture_json("monteria-plan.json"))[0]);
    let [excursion] = list(&day["excursions"]) else { panic!("{day}") };
    assert!(("07:00".."07:30").contains(&excursion["from"].as_str().unwrap()), "{excursion}");
}

#[test]
fn nearly_all_stops_are_recognised_without_a_door_switch_and_the_advice_saves_lateness() {
    let desk = Desk::new();
    desk.put_json("scenario.json", &json!({"door_switch_chance": 0}));
    let days = desk.json(&format!("{SIMULATE} --scenario scenario.json --days 15 --follow-sensors"));
    let count = |key| number(&days["recognition"][key]);
    assert!(count("stops") > 500.0 && count("recognised") >= 0.99 * count("stops"), "{}", days["recognition"]);
    assert!(count("wrong") <= 0.002 * count("stops"), "{}", days["recognition"]);
    assert!(number(&days["sensors_difference"]["late_minutes"]["mean"]) < 0.0);
}

/// For each piece of advice about spoilage, the stops that were served before it.
fn legs_with_advice_after_a_delay_of(minutes: u32) -> Vec<usize> {
    let failure = json!({"at": "07:10", "vehicle": "T1", "cooling_lost": {"as_type": "dry"}});
    let desk = Desk::new();
    desk.put_json(
        "s.json",
        &json!({"incidents": [failure, {"at": "07:20", "vehicle": "T1", "delay": {"minutes": minutes}}]}),
    );
    desk.run("simulate @monteria-cold.json --plan @monteria-plan.json --scenario s.json --sensors .").exits(0);
    let day = desk
        .json("track @monteria-cold.json @monteria-plan.json --vehicle T1 --positions T1.nmea --temperatures T1.csv");
    let leg = |advice: &serde_json::Value| {
        list(&day["deliveries"]).iter().filter(|one| one["arrives"].as_str() <= advice["at"].as_str()).count()
    };
    list(&day["advice"]).iter().filter(|one| one["reason"] == "spoilage").map(leg).collect()
}

#[test]
fn advice_does_not_flip_back_and_forth_while_goods_spoil() {
    let days = [20, 40, 60].map(legs_with_advice_after_a_delay_of);
    assert!(days.iter().any(|legs| legs.len() > 1), "{days:?}");
    // A second change on one leg must save two stops, so there is no room for a third.
    assert!(days.iter().flat_map(|legs| legs.windows(3)).all(|three| three[0] < three[2]), "{days:?}");
}

#[test]
fn nearly_all_stops_of_real_drivers_are_recognised_with_and_without_a_door_switch() {
    for chance in [0, 1] {
        let desk = Desk::new();
        desk.put_json("s.json", &with(fixture_json("real-drivers.json"), &[("/door_switch_chance", json!(chance))]));
        let days = desk.json(&format!("{SIMULATE} --scenario s.json --days 20 --follow-sensors"));
        let count = |key| number(&days["recognition"][key]);
        assert!(count("stops") > 700.0 && count("recognised") >= 0.98 * count("stops"), "{}", days["recognition"]);
        // So few days can have several times the usual share.
        assert!(count("wrong") <= 0.01 * count("stops"), "{}", days["recognition"]);
    }
}

#[test]
fn under_every_policy_a_driver_comes_back_to_each_stop_that_was_shut_or_passed_over() {
    let desk = Desk::new();
    let calm = desk.json(&format!("{SIMULATE} --no-trouble"));
    for key in ["shut_chance", "skip_chance", "jam_chance"] {
        desk.put_json("s.json", &json!({"incidents": [], key: 0.3}));
        let days = desk.json(&format!("{SIMULATE} --scenario s.json --days 3 --follow-sensors --replan-fleet"));
        for (policy, figures) in days["policies"].as_object().unwrap() {
            assert_eq!(number(&figures["undelivered"]), 0.0, "{key} {policy}");
            assert!(number(&figures["driving_minutes"]) > number(&calm["policies"]["keep"]["driving_minutes"]));
        }
    }
}
