//! `solve --start-from` on a day that has changed.

use serde_json::{Value, json};

use crate::support::*;

fn solve(day: &Value, start: &[&str], options: &str) -> Ran {
    let desk = Desk::new();
    desk.put_json("day.json", day).put_json("plan.json", &plan(start));
    desk.run(&format!("solve day.json --start-from plan.json {options}"))
}

#[test]
fn under_the_least_gain_a_new_order_moves_nobody() {
    // The best order saves 1.6% over the old one with the school at its end.
    let result = |options| solve(&small_day(), &["T1: cafe hotel"], &format!("{options} --format json")).json();
    let kept = result("--min-gain 2");
    assert_eq!(routes(&kept), ["T1: cafe hotel school"]);
    assert!(holds(
        &kept["changes"],
        &json!({"moved": [{"customer": "school", "from": null, "to": "T1"}], "reordered": []})
    ));
    for best in [result(""), result("--min-gain 1")] {
        assert_eq!(
            (routes(&best), &best["changes"]["reordered"]),
            (vec!["T1: hotel school cafe".into()], &json!(["T1"]))
        );
    }
    solve(&small_day(), &["T1: hotel school cafe"], "").prints(&["Changes to the starting plan\n  none"]);
}

#[test]
fn a_breach_is_mended_whatever_the_least_gain() {
    // The school fits only on T1, and only once the hotel has left it.
    let day = with(
        small_day(),
        &[("/vehicles/0/capacity", json!(3)), ("/vehicles/1/capacity", json!(3)), ("/products/0/volume", json!(1))],
    );
    let result = solve(&day, &["T1: hotel", "T2: cafe"], "--min-gain 100 --format json").exits(0).json();
    assert_eq!(result["unassigned"], json!([]));
}

#[test]
fn a_truck_that_has_no_part_in_a_repair_keeps_its_order() {
    // T2 is late for the kiosk unless it goes there first. T1's order is not its best.
    let mut day = small_day();
    day["customers"].as_array_mut().unwrap().extend([
        json!({"id": "kiosk", "x": -10, "y": 0, "latest": "08:10", "demand": {"milk": 1}}),
        json!({"id": "farm", "x": -20, "y": 0, "demand": {"milk": 1}}),
    ]);
    let day = with(day, &[("/vehicles/1/type", json!("reefer"))]);
    let result =
        solve(&day, &["T1: school cafe hotel", "T2: farm kiosk"], "--min-gain 100 --format json").exits(0).json();
    assert_eq!(routes(&result), ["T1: school cafe hotel", "T2: kiosk farm"]);
}

#[test]
fn what_is_gone_is_dropped_with_a_warning_from_a_plan_in_any_form() {
    let desk = Desk::new();
    let mut day = with(small_day(), &[("/customers/0/name", json!("Branch")), ("/customers/1/name", json!("Branch"))]);
    desk.put_json("day.json", &day).put_json("plan.json", &plan(&["T1: cafe hotel", "T2: school"]));
    desk.run("check day.json plan.json -o plan.csv -o plan.xlsx -o plan.postcard").exits(0);
    day["customers"].as_array_mut().unwrap().remove(0);
    day["vehicles"].as_array_mut().unwrap().remove(1);
    desk.put_json("day.json", &day);
    for extension in ["json", "csv", "xlsx", "postcard"] {
        let line = format!("solve day.json --start-from plan.{extension} --min-gain 5");
        let changes = json!({
            "moved": [{"customer": "school", "from": "T2", "to": "T1"}],
            "reordered": [],
            "dropped_customers": ["cafe"],
            "dropped_vehicles": ["T2"],
        });
        assert_eq!(desk.json(&line)["changes"], changes, "{extension}");
        desk.run(&line)
            .exits(0)
            .says(&["1 customer that the day no longer has is dropped from the plan: cafe", "planned afresh: T2"])
            .prints(&["school moves from T2 to T1", "cafe is dropped"]);
        desk.run(&format!("check day.json plan.{extension}")).exits(1);
    }
}

#[test]
fn the_plan_of_another_day_is_refused() {
    solve(&small_day(), &["T1: north south"], "").refuses(&["none of this plan's customers"]);
    Desk::new().run("solve @monteria.json --min-gain 1").exits(2).says(&["--start-from"]);
}

#[test]
fn an_overloaded_truck_gives_up_no_more_stops_than_it_must() {
    let mut day = fixture_json("monteria.json");
    let old = Desk::new().json("check @monteria.json @monteria-plan.json");
    day["vehicles"][0]["capacity"] = (number(&old["routes"][0]["load"]) - 0.001).into();
    day["vehicles"][1]["capacity"] = 1000.into();
    let plan =
        Desk::new().put_json("day.json", &day).json("solve day.json --start-from @monteria-plan.json --min-gain 50");
    assert_eq!((list(&plan["changes"]["moved"]).len(), list(&plan["breaches"]).len()), (1, 0), "{}", plan["changes"]);
}
