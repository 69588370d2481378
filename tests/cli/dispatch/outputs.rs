//! What a dispatcher is told.

use super::*;

#[test]
fn the_calls_are_to_those_whose_day_has_changed() {
    let changes = [
        ("/customers/1/phone", json!("555 0102")),
        ("/customers/1/latest", json!("09:00")),
        ("/customers/1/name", json!("<Bay>")),
    ];
    let desk = desk_with(&with(two_trucks(), &changes));
    let flags = "--now 08:15 --truck T1 --served 1 --breakdown";
    let table = desk.run(&format!("replan day.json plan.json {flags} -o - -o page.html")).exits(3);
    table.prints(&[
        "The fleet at 08:15: 2 stops served, 3 to go",
        "T1: broke down at 08:15",
        "<Bay> (b) moves from T1 to T2",
    ]);
    let page = desk.text("page.html");
    assert!(page.contains(r#"<a href="tel:5550102">555 0102</a>"#) && !page.contains("<Bay>"));

    let calls = json!([
        {"to": "driver", "id": "T2", "phone": null, "message": "Trip 2 leaves at 09:00 with a new sheet."},
        {"to": "depot", "id": "depot", "phone": null, "message": "Do not load T1 for trip 2, which had c."},
        {"to": "depot", "id": "depot", "phone": null, "message": "For T2 trip 2 at 09:00: add <Bay> (b), c."},
        {"to": "customer", "id": "b", "phone": "555 0102", "message": "T2 comes at 09:20 instead of 08:25, 20 min after the window closes."},
    ]);
    assert_eq!(replan(&desk, flags)["replan"]["calls"], calls);
    assert_eq!(replan(&desk, "--now 08:20")["replan"]["calls"], json!([]));
    assert_eq!(
        replan(&desk, "--now 08:21 --cancel e")["replan"]["calls"][0]["message"].as_str().unwrap().split('.').next(),
        Some("Leave out e")
    );
}

#[test]
fn a_driver_is_told_a_new_order_by_the_numbers_on_the_sheet() {
    let result = replan(&desk_with(&two_trucks()), "--now 08:02 --window d 09:00- --window e -08:30");
    assert_eq!(
        result["replan"]["calls"][0]["message"],
        "By the numbers on your sheet, the order is now 2, 1. Next is e."
    );
    assert_eq!(result["replan"]["reordered"], json!(["T2"]));
}

#[test]
fn the_stored_sample_of_a_fleets_re_plan_is_the_plan_of_the_next() {
    let result = Desk::new().json("replan @every-rule.json @formats/fleet-replan-v1.json --now 09:00");
    let stored = &fixture_json("formats/fleet-replan-v1.json")["replan"];
    assert_eq!(result["replan"]["events"], stored["events"]);
    assert!(ids(&stored["served"]).iter().all(|id| ids(&result["replan"]["served"]).contains(id)));
}

#[test]
fn a_cancelled_stop_of_a_trip_to_come_is_a_call_to_its_driver_and_the_depot() {
    let result = replan(&desk_with(&two_trucks()), "--now 08:12 --cancel c");
    let said: Vec<&Value> = list(&result["replan"]["calls"]).iter().map(|call| &call["message"]).collect();
    assert_eq!(said, ["There is no trip 2.", "Do not load T1 for trip 2, which had c."]);
    assert_eq!(result["replan"]["changed"], true);
}
