//! What `check` calls a breach, `solve` avoids by leaving the school out, with the reason.

use super::*;

#[track_caller]
fn assert_never_breached(changes: &[(&str, Value)], breach: &str, reason: &str) {
    let day = day(changes);
    assert_eq!(breaches(&check(&day, &["T1: cafe hotel school"])), [breach]);
    let desk = desk_with(&day, &["T1: cafe hotel school"]);
    let plan = desk.json("solve day.json --iterations 500 --start-from plan.json");
    assert!(plan["warnings"][0].as_str().unwrap().starts_with("the starting plan cannot be driven"));
    assert_eq!(routes(&plan), ["T1: cafe hotel"]);
    assert!(matches!(&breaches(&plan)[..], [only] if only.contains(reason)), "{:?}", breaches(&plan));
}

#[test]
fn weight_is_a_second_capacity() {
    assert_never_breached(
        &[(MILK, json!({"weight": 0.1})), (T1, json!({"max_weight": 0.3}))],
        "overweight, T1: overweight, with 0.6 aboard and a max_weight of 0.3",
        "no vehicle has room under its max_weight for a weight of 0.3",
    );
}

#[test]
fn only_a_customers_vehicles_may_serve_it() {
    assert_never_breached(
        &[
            (SCHOOL, json!({"vehicles": ["dry"]})),
            (CAFE, json!({"vehicles": ["T1"]})),
            (HOTEL, json!({"vehicles": ["reefer"]})),
        ],
        "vehicle_not_allowed, school: may not be served by T1; its vehicles are [dry]",
        "the fleet has no vehicle among its vehicles, which are [dry]",
    );
}

#[test]
fn nothing_is_later_than_max_late_minutes() {
    let limit = |minutes: u32| ("", json!({"max_late_minutes": minutes}));
    assert_never_breached(
        &[limit(9), (SCHOOL, json!({"latest": "08:20"}))],
        "too_late, school: 20 min after 08:20, and max_late_minutes is 9",
        "later than max_late_minutes, which is 9",
    );
    assert_never_breached(
        &[limit(0), (T1, json!({"back_by": "09:00"}))],
        "too_late, T1: back 15 min after 09:00, and max_late_minutes is 0",
        "later than max_late_minutes",
    );
    assert_eq!(
        breaches(&solve(&day(&[limit(10), (SCHOOL, json!({"latest": "08:20"}))]))),
        ["late, school: 10 min after 08:20"]
    );
}

#[test]
fn no_trip_leaves_before_its_goods_are_ready() {
    let ready = || (SCHOOL, json!({"ready": "10:00"}));
    assert_never_breached(
        &[ready()],
        "not_ready, school: is ready at 10:00, and the first trip of T1 must leave by 08:00",
        "give one a later departs_by",
    );
    let departures = |truck: Value| each(&solve(&day(&[ready(), (T1, truck)]))["routes"], "departs");
    assert_eq!(departures(json!({"departs_by": "11:00"})), json!(["10:00"]));
    assert_eq!(departures(json!({"max_trips": 2})), json!(["08:00", "10:00"]));
}

#[test]
fn a_trip_too_many_is_a_breach() {
    let checked = check(&day(&[(T1, json!({"max_trips": 2}))]), &["T1: cafe", "T1: hotel", "T1: school"]);
    assert_eq!(breaches(&checked), ["too_many_trips, T1: makes trip 3, and max_trips allows 2 trips"]);
}

#[test]
fn what_cannot_express_a_rule_refuses_it_by_name() {
    let desk = desk_with(&day(&[(T1, json!({"max_trips": 2, "fixed_cost": 1}))]), &[]);
    desk.run("convert day.json --format lp").refuses(&["fixed_cost, max_trips"]);
    desk.run("solve day.json --algorithm genetic").refuses(&["genetic cannot express max_trips", "lns"]);
    desk.run("experiment day.json --algorithms lns,n1 --out study")
        .refuses(&["day.json", "n1 cannot express max_trips"]);
    assert!(!desk.path("study").exists());
}

#[test]
fn the_reason_for_being_unassigned_names_its_cause_and_no_other() {
    let reason = |truck: Value, school: Value| {
        let milk = json!({"needs_refrigeration": true, "weight": 10});
        let day = day(&[("", json!({"max_late_minutes": 5})), (MILK, milk), (T1, truck), (SCHOOL, school)]);
        check(&day, &["T1: cafe"])["unassigned"][1]["reason"].clone()
    };
    assert_eq!(
        [
            reason(json!({"max_weight": 25}), json!({})),
            reason(json!({"max_trips": 2}), json!({"ready": "15:00", "latest": "09:00"})),
            reason(json!({"max_trips": 2}), json!({"ready": "08:50", "latest": "09:00"})),
            reason(json!({"type": "dry"}), json!({})),
        ],
        [
            "its weight of 30 is more than the max_weight of any vehicle; to deliver it in parts, set split_orders",
            "its goods are ready at 15:00, after its window closes at 09:00, and max_late_minutes is 5",
            "its goods are ready at 08:50, too late for any vehicle to keep within max_late_minutes, which is 5",
            "needs refrigeration, and the fleet has no refrigerated vehicle",
        ]
    );
}
