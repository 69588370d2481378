use super::*;

/// The freshest order serves the school at 08:35. Straight there, it is 08:30.
fn school_by(latest: &str, margin: u32) -> Value {
    day(&[(SCHOOL, json!({"latest": latest})), ("", json!({"margin_minutes": margin}))])
}

#[test]
fn a_plan_keeps_its_margin_and_its_figures_are_by_the_true_deadlines() {
    assert_eq!(routes(&solve(&school_by("08:42", 0))), ["T1: hotel school cafe"]);
    let plan = solve(&school_by("08:42", 10));
    let first = &plan["routes"][0]["stops"][0];
    assert_eq!(
        (&first["customer"], &first["starts"], &plan["warnings"]),
        (&json!("school"), &json!("08:30"), &json!([]))
    );
}

#[test]
fn a_margin_that_cannot_be_kept_is_a_warning_and_no_breach() {
    let desk = desk_with(&with(school_by("08:35", 0), &[("/max_late_minutes", json!(0))]), &["T1: cafe school hotel"]);
    for command in ["solve day.json", "check day.json plan.json"] {
        desk.run(&format!("{command} --margin 10")).exits(0).says(&["the margin of 10 min is not kept for school"]);
    }
    desk.run("solve day.json --margin 2000").exits(2);
}

#[test]
fn a_margin_is_never_bought_with_true_lateness() {
    // Serving the cafe first is a minute late for the school, but uses less of the two margins.
    let changes = [
        (CAFE, json!({"x": 0, "y": 1, "service_minutes": 0, "latest": "09:10"})),
        (HOTEL, json!({"x": 0, "y": 1, "service_minutes": 1})),
    ];
    let mut tight = day(&changes);
    (tight["customers"][2]["latest"], tight["margin_minutes"]) = (json!("08:30"), json!(30));
    let plan = solve(&tight);
    assert_eq!((&plan["routes"][0]["stops"][0]["customer"], number(&plan["late_minutes"])), (&json!("school"), 0.0));
}

#[test]
fn a_truck_that_may_leave_later_leaves_in_time_for_the_margin() {
    let waits = day(&[
        (T1, json!({"departs_by": "12:00"})),
        (CAFE, json!({"latest": "09:00"})),
        (HOTEL, json!({"earliest": "11:00"})),
    ]);
    let desk = desk_with(&waits, &["T1: cafe hotel school"]);
    let departs = |flags: &str| desk.json(&format!("check day.json plan.json {flags}"))["routes"][0]["departs"].clone();
    assert_eq!([departs(""), departs("--margin 10")], ["08:50", "08:40"]);
    for format in ["json", "xlsx", "postcard"] {
        desk.run(&format!("convert day.json --margin 10 -o kept.{format}")).exits(0);
        assert_eq!(desk.json(&format!("check kept.{format} plan.json"))["routes"][0]["departs"], "08:40", "{format}");
    }
}
