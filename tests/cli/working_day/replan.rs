use super::*;

const TRIPS: [&str; 2] = ["T1: cafe", "T1: school hotel"];

fn two_trips(more: &[(&str, Value)]) -> Value {
    let truck = json!({"max_trips": 2, "reload_minutes": 15, "fixed_cost": 100, "cost_per_km": 1, "cost_per_hour": 60});
    day(&[&[(T1, truck)], more].concat())
}

fn replan(desk: &Desk, mut situation: Value) -> Ran {
    situation["vehicle"] = json!("T1");
    desk.put_json("situation.json", &situation)
        .run("replan day.json plan.json situation.json --min-gain 0 --format json")
}

#[test]
fn the_trip_that_has_left_keeps_its_stops_and_later_ones_are_planned_anew() {
    let plan = replan(&desk_with(&two_trips(&[]), &TRIPS), json!({"now": "08:30", "served": ["cafe"]})).exits(0).json();
    assert_eq!(routes(&plan), ["T1: ", "T1: hotel school"]);
    assert_eq!(
        ["departs", "returns"].map(|key| each(&plan["routes"], key)),
        [json!(["08:30", "08:55"]), json!(["08:40", "10:05"])]
    );
    // 70 km and 95 minutes are to go, and the fixed cost is spent.
    assert_near(&plan["vehicle_cost"], 70.0 + 95.0, 1e-9);
    assert_near(&plan["loss"], 2.0 * 0.03 + 3.0 * 0.055, 1e-12);
}

#[test]
fn goods_age_from_when_their_own_trip_left() {
    let desk = desk_with(&two_trips(&[]), &TRIPS);
    let loss = |departed: Value| {
        let situation = json!({"now": "09:30", "served": ["cafe", "school"], "departed": departed});
        number(&replan(&desk, situation).json()["loss"])
    };
    // The plan has the second trip leave at 08:40. The hotel is reached at 09:40, and is its second stop.
    assert!(
        (loss(json!(null)) - 2.0 * (0.06 + 0.02)).abs() < 1e-12 && (loss(json!("09:00")) - 2.0 * 0.06).abs() < 1e-12
    );
}

#[test]
fn a_truck_at_its_depot_chooses_when_to_leave_and_what_to_load() {
    let desk =
        desk_with(&two_trips(&[(HOTEL, json!({"earliest": "10:00"})), (T1, json!({"departs_by": "11:00"}))]), &TRIPS);
    let back = replan(&desk, json!({"now": "09:20", "served": ["cafe"], "trip": 2, "first_departed": "08:00"})).json();
    assert_eq!((each(&back["routes"], "trip"), &back["routes"][0]["departs"]), (json!([2]), &json!("09:20")));
    let morning = replan(&desk, json!({"now": "08:10", "served": []})).json();
    assert_eq!(
        (routes(&morning), &morning["routes"][0]["departs"]),
        (vec!["T1: hotel school cafe".into()], &json!("09:40"))
    );
    assert_eq!(morning["replan"]["moved_between_trips"][0], json!({"customer": "hotel", "from": 2, "to": 1}));
    assert_near(&morning["vehicle_cost"], 100.0 + 60.0 + 75.0, 1e-9);
}

#[test]
fn a_chain_of_replans_remembers_trips_departures_and_breaks() {
    let desk =
        desk_with(&two_trips(&[(T1, json!({"max_hours": 2, "breaks": [a_break(10, "08:00", "09:10")]}))]), &TRIPS);
    let first =
        replan(&desk, json!({"now": "08:40", "served": ["cafe"], "departed": "08:20", "breaks_taken": 0})).json();
    assert_eq!(list(&each(&first["routes"], "breaks")).iter().map(|breaks| list(breaks).len()).sum::<usize>(), 1);
    desk.put_json("plan.json", &first);
    let second = replan(&desk, json!({"now": "09:45", "served": ["cafe", "hotel"]})).json();
    let carried = ["trip", "departed", "first_departed", "breaks_taken"].map(|key| second["replan"][key].clone());
    assert_eq!(carried, [json!(2), first["routes"][1]["departs"].clone(), json!("08:20"), json!(1)]);
    assert_eq!(breaches(&second), ["late, T1: works 10 min over its max_hours of 2"]);
}

#[test]
fn a_stop_past_max_late_is_left_out_and_tried_again() {
    let day = day(&[("", json!({"max_late_minutes": 5})), (SCHOOL, json!({"latest": "09:00"}))]);
    let desk = desk_with(&day, &["T1: cafe hotel school"]);
    let first = replan(&desk, json!({"now": "08:50", "served": ["cafe"]})).exits(3).json();
    assert_eq!(
        breaches(&first),
        ["unassigned, school: cannot be served with the rest of the day kept within max_late_minutes, which is 5"]
    );
    let moved = json!([{"window": {"customer": "school", "latest": "11:00"}}]);
    let later = replan(
        desk.put_json("plan.json", &first),
        json!({"now": "09:05", "served": ["cafe", "hotel"], "events": moved}),
    );
    assert_eq!(routes(&later.exits(0).json()), ["T1: school"]);
}

#[test]
fn an_optional_stop_is_skipped_once_it_costs_too_much_and_a_slow_leg_is_no_longer() {
    let desk = desk_with(&two_trips(&[(SCHOOL, json!({"skip_cost": 60}))]), &["T1: cafe hotel school"]);
    let slow = |minutes: u32| {
        let events = json!([{"slow_leg": {"from": "hotel", "to": "school", "minutes": minutes}}]);
        replan(&desk, json!({"now": "08:30", "served": ["cafe", "hotel"], "events": events})).exits(0).json()
    };
    // The school adds 20 km and 25 minutes.
    assert_eq!((routes(&slow(10)), number(&slow(10)["kilometres"])), (vec!["T1: school".into()], 40.0));
    assert_eq!(each(&slow(20)["skipped"], "customer"), json!(["school"]));
}

#[test]
fn a_situation_that_contradicts_the_trips_is_refused() {
    let desk = desk_with(&two_trips(&[]), &TRIPS);
    let faults = [
        (json!({"served": ["school"]}), "\"cafe\" is not served, and a stop of the later trip 2 is"),
        (json!({"served": ["school", "cafe"]}), "listed after a stop of a later trip"),
        (json!({"served": ["cafe", "school"], "trip": 1}), "has reached trip 2"),
        (json!({"served": ["cafe"], "trip": 3}), "max_trips allows 2 trips"),
        (json!({"served": ["cafe"], "departed": "10:00"}), "now 09:30 is before departed 10:00"),
        (json!({"served": ["cafe"], "breaks_taken": 1}), "breaks_taken"),
    ];
    for (situation, words) in faults {
        replan(&desk, with(situation, &[("/now", json!("09:30"))])).refuses(&["situation.json", words]);
    }
    let stranded = replan(&desk, json!({"now": "09:30", "served": ["school"], "trip": 2})).exits(3).json();
    assert_eq!(
        breaches(&stranded),
        ["unassigned, cafe: is not aboard, and the truck has no trip left under max_trips"]
    );
}

#[test]
fn stops_that_are_given_up_lead_the_verdict_and_are_no_saving() {
    let day = day(&[("", json!({"max_late_minutes": 5})), (SCHOOL, json!({"latest": "09:00"}))]);
    let plan = replan(&desk_with(&day, &["T1: cafe hotel school"]), json!({"now": "08:50", "served": ["cafe"]})).json();
    let message = plan["replan"]["message"].as_str().unwrap();
    assert!(message.starts_with("1 stop is given up: school. Change the order."), "{message}");
    assert!(message.contains("which serves 1 more stop") && !message.contains('%'), "{message}");
    assert_eq!(plan["replan"]["given_up"], json!(["school"]));
}

#[test]
fn a_truck_that_only_the_clock_has_sent_out_is_said_to_have_left() {
    let desk = desk_with(&two_trips(&[(T1, json!({"departs_by": "09:00"}))]), &TRIPS);
    replan(&desk, json!({"now": "09:30", "served": []})).says(&[
        "T1 must leave by 09:00, so it is taken to have left then",
        "\"departed\": \"09:30\" if it leaves now",
    ]);
    let told = replan(&desk, json!({"now": "09:30", "served": [], "departed": "09:30"})).json();
    assert_eq!((&told["warnings"], &told["replan"]["departed"]), (&json!([]), &json!("09:30")));
}

#[test]
fn a_guessed_departure_is_one_that_is_possible() {
    let (served, opens_late) = (json!(["cafe", "school"]), [(SCHOOL, json!({"earliest": "11:00"}))]);
    let departures = |day: &Value, situation: Value| {
        let plan = replan(&desk_with(day, &TRIPS), situation).says(&["the soonest that it can have"]).json();
        ["first_departed", "departed"].map(|key| plan["replan"][key].clone())
    };
    // The cafe and the reload take 40 minutes. The plan holds the second trip until 10:30.
    assert_eq!(departures(&two_trips(&opens_late), json!({"now": "09:30", "served": served})), ["08:00", "08:40"]);
    let left_late = json!({"now": "10:00", "served": served, "first_departed": "08:30"});
    assert_eq!(departures(&two_trips(&[]), left_late), ["08:30", "09:10"]);
    let desk = desk_with(&two_trips(&[(HOTEL, json!({"ready": "10:00"}))]), &TRIPS);
    replan(&desk, json!({"now": "09:30", "served": served}))
        .refuses(&["cannot leave before 10:00", "give \"departed\""]);
}

#[test]
fn a_trip_with_only_its_way_back_left_is_shown() {
    let desk = desk_with(&two_trips(&[]), &TRIPS);
    desk.put_json("situation.json", &json!({"vehicle": "T1", "now": "08:30", "served": ["cafe"]}));
    let shown = |format: &str| desk.run(&format!("replan day.json plan.json situation.json --format {format}"));
    let way_back = "goes on 08:30, back 08:40, driving 10 min, 10 km";
    shown("table").prints(&[way_back, "No stops are left, only the way back"]);
    shown("html").prints(&["Goes on at 08:30, and drives 10 km in 10 min.", "Back at the depot at 08:40."]);
}

#[test]
fn goods_that_need_the_lost_cooling_are_named() {
    let warnings = |needs_refrigeration: bool| {
        let desk = desk_with(&two_trips(&[(MILK, json!({"needs_refrigeration": needs_refrigeration}))]), &TRIPS);
        let events = json!([{"cooling_lost": {"as_type": "dry"}}]);
        replan(&desk, json!({"now": "08:05", "served": [], "departed": "08:00", "events": events})).json()["warnings"]
            .clone()
    };
    let named = "T1 trip 2 leaves with no cooling, and the goods for hotel, school need refrigeration; \
                 send them on another truck and cancel them here";
    let aboard = "T1 trip 1 goes on with no cooling, and the goods for cafe need refrigeration; \
                  check them before they are handed over";
    assert_eq!([warnings(true), warnings(false)], [json!([aboard, named]), json!([])]);
}

#[test]
fn the_replan_of_another_truck_is_refused_as_that() {
    let desk = desk_with(&small_day(), &["T1: cafe hotel", "T2: school"]);
    desk.put_json("rest.json", &replan(&desk, json!({"now": "08:20", "served": ["cafe"]})).json())
        .put_json("other.json", &json!({"vehicle": "T2", "now": "08:30", "served": []}))
        .run("replan day.json rest.json other.json")
        .refuses(&["the re-plan of another truck than T2"]);
}

#[test]
fn a_break_that_is_overdue_is_taken_at_once_and_costs_no_stop() {
    let truck = json!({"breaks": [a_break(20, "08:20", "08:30")]});
    let desk = desk_with(&day(&[("", json!({"max_late_minutes": 5})), (T1, truck)]), &["T1: cafe hotel school"]);
    let plan = replan(&desk, json!({"now": "09:00", "served": ["cafe"], "breaks_taken": 0})).exits(3).json();
    assert_eq!(routes(&plan), ["T1: hotel school"]);
    assert_eq!(breaches(&plan), ["late, T1: its break starts 30 min after 08:30"]);
}

#[test]
fn a_second_trip_leaves_when_it_likes_once_the_first_is_cancelled() {
    let day = two_trips(&[(T1, json!({"departs_by": "09:00"})), (HOTEL, json!({"ready": "10:30"}))]);
    let desk = desk_with(&day, &["T1: cafe", "T1: hotel school"]);
    let cancel = json!([{"cancel": {"customer": "cafe"}}]);
    for now in ["08:10", "08:50", "09:45"] {
        let plan = replan(&desk, json!({"now": now, "served": [], "events": cancel})).exits(0).json();
        assert_eq!((routes(&plan), &plan["routes"][0]["departs"]), (vec!["T1: hotel school".into()], &json!("10:30")));
        assert_eq!([&plan["replan"]["moved_between_trips"], &plan["warnings"]], [&json!([]); 2], "{now}");
        desk.put_json("plan.json", &plan);
    }
    let out = replan(&desk, json!({"now": "10:55", "served": ["hotel"], "events": cancel})).exits(0).json();
    assert_eq!(out["replan"]["departed"], "10:30");
}

#[test]
fn a_cancelled_first_trip_leaves_max_trips_as_it_is() {
    // Time costs nothing, so each stop would be freshest on a trip of its own.
    let mut day = day(&[(T1, json!({"departs_by": "09:00", "max_trips": 2})), (HOTEL, json!({"ready": "10:30"}))]);
    day["customers"].as_array_mut().unwrap().push(json!({"id": "kiosk", "x": 5, "y": 0, "demand": {"milk": 1}}));
    let desk = desk_with(&day, &["T1: kiosk", "T1: cafe hotel school"]);
    let situation = json!({"now": "08:10", "served": [], "events": [{"cancel": {"customer": "kiosk"}}]});
    for _ in 0..2 {
        let plan = replan(&desk, situation.clone()).exits(0).json();
        assert_eq!(each(&plan["routes"], "trip"), json!([1, 2]));
        assert!(list(&plan["replan"]["moved_between_trips"]).iter().all(|stop| stop["to"] == 1));
        desk.put_json("plan.json", &plan);
    }
}

#[cfg(unix)]
#[test]
fn a_unit_agrees_on_a_cancelled_first_trip() {
    let day = two_trips(&[(T1, json!({"departs_by": "09:00"})), (HOTEL, json!({"ready": "10:30"}))]);
    let desk = desk_with(&day, &["T1: cafe", "T1: school hotel"]);
    let line = "replan day.json plan.json situation.json --iterations 50 --format json";
    for (now, cancelled) in [("08:10", &["cafe"][..]), ("09:45", &["cafe"]), ("09:50", &["cafe", "hotel", "school"])] {
        let events: Value = cancelled.iter().map(|id| json!({"cancel": {"customer": id}})).collect();
        desk.put_json("situation.json", &json!({"vehicle": "T1", "now": now, "served": [], "events": events}));
        let plan = desk.run(line).exits(0).json();
        assert_eq!(crate::device::run_on_a_unit(&desk, line, 1000).exits(0).json()["routes"], plan["routes"], "{now}");
        desk.put_json("plan.json", &plan);
    }
}
