use super::*;

const ALL: [&str; 1] = ["T1: cafe hotel school"];

#[test]
fn a_truck_waits_at_the_depot_and_not_at_a_closed_door() {
    // At 47 km/h the exact departure is no number of f32.
    let late_opening = |departs_by: &str| {
        let changes = [
            ("/travel", json!({"speed_kmh": 47})),
            (T1, json!({"departs_by": departs_by})),
            (CAFE, json!({"earliest": "09:00"})),
        ];
        check(&day(&changes), &ALL)["routes"][0].clone()
    };
    let (free, bound) = (late_opening("10:00"), late_opening("08:30"));
    assert_eq!((&free["departs"], &free["stops"][0]["waiting_minutes"]), (&json!("08:47"), &json!(0.0)));
    assert_near(&free["stops"][0]["loss"], 0.001 * 600.0 / 47.0 + 0.01, 1e-12);
    assert_eq!(bound["departs"], "08:30");
    assert_near(&bound["stops"][0]["loss"], 0.03 + 0.01, 1e-12);
}

#[test]
fn it_leaves_no_later_than_a_deadline_allows_and_of_equals_first() {
    let free = (T1, json!({"departs_by": "12:00"}));
    assert_eq!(check(&day(std::slice::from_ref(&free)), &ALL)["routes"][0]["departs"], "08:00");
    let checked = check(&day(&[free, (CAFE, json!({"latest": "08:40"})), (HOTEL, json!({"earliest": "10:00"}))]), &ALL);
    assert_eq!((&checked["routes"][0]["departs"], &checked["late_minutes"]), (&json!("08:30"), &json!(0.0)));
}

#[test]
fn each_trip_is_loaded_afresh() {
    let day = day(&[(
        T1,
        json!({"capacity": 3, "max_trips": 2, "reload_minutes": 30, "fixed_cost": 5, "cost_per_hour": 60}),
    )]);
    let checked = check(&day, &["T1: cafe hotel", "T1: school"]);
    assert_eq!(
        ["trip", "departs", "returns", "load"].map(|key| each(&checked["routes"], key)),
        [json!([1, 2]), json!(["08:00", "09:20"]), json!(["08:50", "10:25"]), json!([3.0, 3.0])]
    );
    assert_near(&checked["routes"][1]["loss"], 3.0 * (0.03 + 0.01), 1e-12);
    assert_near(&checked["vehicle_cost"], 5.0 + 145.0, 1e-9);
    assert_eq!((routes(&solve(&day)).len(), breaches(&checked).len()), (2, 0));
}

#[test]
fn service_starts_in_the_first_window_that_has_not_closed() {
    let windows = |first_closes: &str, second: [&str; 2]| {
        let windows =
            json!([{"earliest": "07:00", "latest": first_closes}, {"earliest": second[0], "latest": second[1]}]);
        let stop = &check(&day(&[(HOTEL, json!({"windows": windows}))]), &ALL)["routes"][0]["stops"][1];
        json!([stop["starts"], stop["late_minutes"]])
    };
    assert_eq!(windows("08:25", ["09:00", "10:00"]), json!(["08:25", 0.0]));
    assert_eq!(windows("08:24", ["09:00", "10:00"]), json!(["09:00", 0.0]));
    assert_eq!(windows("07:30", ["08:00", "08:20"]), json!(["08:25", 5.0]));
}

#[test]
fn each_minute_over_max_hours_is_a_minute_late() {
    let checked = check(&day(&[(T1, json!({"max_hours": 1}))]), &ALL);
    assert_eq!(breaches(&checked), ["late, T1: works 15 min over its max_hours of 1"]);
    assert_eq!(checked["late_minutes"], 15.0);
}

#[test]
fn a_break_lies_where_it_costs_least_and_only_where_it_is_owed() {
    let with_break = |owed: Value, hotel: Value| {
        let checked = check(&day(&[(T1, json!({"breaks": [owed]})), (HOTEL, hotel)]), &ALL);
        json!([checked["routes"][0]["breaks"], checked["routes"][0]["returns"], checked["late_minutes"]])
    };
    let taken = |starts: &str, after: u32| json!([{"starts": starts, "minutes": 20.0, "after": after}]);
    // On the way back, where nothing ages; on the last leg that starts in time; in a wait, which absorbs it.
    assert_eq!(with_break(a_break(20, "08:00", "09:00"), json!({})), json!([taken("08:45", 3), "09:35", 0.0]));
    assert_eq!(with_break(a_break(20, "08:00", "08:40"), json!({})), json!([taken("08:30", 2), "09:35", 0.0]));
    let opens_late = json!({"earliest": "09:00"});
    assert_eq!(with_break(a_break(20, "08:20", "09:10"), opens_late), json!([taken("08:20", 1), "09:50", 0.0]));
    for not_owed in [a_break(20, "08:00", "09:15"), a_break(20, "07:00", "08:00")] {
        assert_eq!(with_break(not_owed, json!({})), json!([[], "09:15", 0.0]));
    }
}

#[test]
fn an_open_route_ends_at_its_last_stop() {
    let checked = check(&day(&[(T1, json!({"returns": false, "cost_per_hour": 60, "back_by": "08:45"}))]), &ALL);
    assert_eq!((&checked["routes"][0]["returns"], breaches(&checked).len()), (&json!("08:45"), 0));
    assert_eq!(["kilometres", "vehicle_cost"].map(|key| number(&checked[key])), [30.0, 45.0]);
}

#[test]
fn a_vehicle_leaves_from_its_own_depot_and_a_matrix_has_the_depots_first() {
    let depots = json!([{"id": "west", "x": 0, "y": 0}, {"id": "east", "x": 35, "y": 0}]);
    let by_places = day(&[("", json!({"depot": null, "depots": depots})), (T1, json!({"depot": "east"}))]);
    let at = [0, 35, 10, 20, 30];
    let matrix = at.map(|from: i32| at.map(|to| (from - to).abs()));
    let by_matrix =
        with(by_places.clone(), &[("/travel", json!({"unit": "minutes", "matrix": matrix, "kilometres": matrix}))]);
    let plan = solve(&by_places);
    assert_eq!((routes(&plan), &plan["routes"][0]["depot"]), (vec!["T1: school hotel cafe".into()], &json!("east")));
    assert_eq!((number(&plan["kilometres"]), &solve(&by_matrix)["routes"]), (50.0, &plan["routes"]));

    let labelled = ",cafe,east,hotel,school,west\ncafe,0,25,10,20,10\neast,25,0,15,5,35\nhotel,10,15,0,10,20\nschool,20,5,10,0,30\nwest,10,35,20,30,0";
    let desk = desk_with(&by_places, &[]);
    assert_eq!(desk.put("times.csv", labelled).json("solve day.json --matrix times.csv")["loss"], plan["loss"]);
    desk.put("times.csv", labelled.replace("west", "south"))
        .run("solve day.json --matrix times.csv")
        .refuses(&["\"south\""]);
    desk.put("times.csv", "0,1,1,1\n".repeat(4))
        .run("solve day.json --matrix times.csv")
        .refuses(&["the 2 depots, then the 3"]);
}
