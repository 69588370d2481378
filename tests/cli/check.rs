use serde_json::json;

use crate::support::*;

#[test]
fn figures_match_a_calculation_on_paper() {
    let desk = Desk::new();
    desk.put_json("day.json", &small_day()).put_json("plan.json", &plan(&["T1: cafe hotel", "T2: school"]));
    let checked = desk.json("check day.json plan.json");
    // Time: 1 x 0.06 x 10/60 + 2 x 0.06 x 25/60 + 3 x 0.6 x 30/60. Openings: 1 x 0.01 + 2 x 0.02 + 3 x 0.02.
    assert_near(&checked["loss_by_time"], 0.96, 1e-12);
    assert_near(&checked["loss_by_openings"], 0.11, 1e-12);
    assert_eq!(
        (&checked["routes"][0]["stops"][1]["arrives"], &checked["routes"][0]["returns"]),
        (&json!("08:25"), &json!("08:50"))
    );

    desk.put_json("day.json", &with(small_day(), &[("/weighting", json!("per_stop"))]));
    assert_near(&desk.json("check day.json plan.json")["loss"], 0.01 + 0.025 + 0.3 + 0.01 + 0.02 + 0.02, 1e-12);
}

#[test]
fn hard_breaches_are_named() {
    let desk = Desk::new();
    let changes = [("/vehicles/1/capacity", json!(2.5)), ("/products/0/needs_refrigeration", json!(true))];
    desk.put_json("day.json", &with(small_day(), &changes))
        .put_json("plan.json", &plan(&["T1: cafe", "T2: cafe hotel"]));
    desk.run("check day.json plan.json").exits(3).prints(&[
        "school: is on no route",
        "cafe: served twice",
        "T2: overloaded, with 3 aboard and a capacity of 2.5",
        "hotel: needs refrigeration, and T2 has none",
    ]);
}

#[test]
fn a_plan_for_another_day_is_refused() {
    let desk = Desk::new();
    let check = |routes: &[&str]| {
        desk.put_json("day.json", &small_day()).put_json("plan.json", &plan(routes)).run("check day.json plan.json")
    };
    check(&["T1: cafe hotell"]).refuses(&["plan.json", "routes[0].stops[1].customer", "\"hotel\" if you meant"]);
    check(&["T9: cafe"]).refuses(&["no vehicle \"T9\"", "\"T1\", \"T2\""]);
    check(&["T1: cafe", "T1: hotel"]).refuses(&["second route"]);
    desk.run("check plan.json day.json").refuses(&["this is a plan"]);
}
