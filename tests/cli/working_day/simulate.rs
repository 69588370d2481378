use super::*;

#[test]
fn with_no_trouble_both_policies_give_the_plans_own_figures() {
    let desk = Desk::new();
    for day in ["@every-rule.json", "@monteria-costs.json"] {
        let plan = desk.json(&format!("solve {day} --iterations 100"));
        let days = desk.put_json("plan.json", &plan).json(&format!("simulate {day} --plan plan.json --no-trouble"));
        for key in ["loss", "late_minutes", "cost", "kilometres", "driving_minutes"] {
            ["keep", "replan"]
                .iter()
                .for_each(|policy| assert_near(&days["policies"][policy][key], number(&plan[key]), 1e-9));
        }
    }
}

fn delayed(day: &Value, trips: &[&str], minutes: u32) -> [[f64; 4]; 2] {
    let desk = desk_with(day, trips);
    desk.put_json(
        "script.json",
        &json!({"incidents": [{"at": "08:12", "vehicle": "T1", "delay": {"minutes": minutes}}]}),
    );
    let days = desk.json("simulate day.json --plan plan.json --scenario script.json");
    let figure = |policy: &str, key: &str| (number(&days["policies"][policy][key]) * 1e6).round() / 1e6;
    ["keep", "replan"]
        .map(|policy| ["late_minutes", "undelivered", "kilometres", "cost"].map(|key| figure(policy, key)))
}

#[test]
fn only_the_replanner_gives_up_a_stop_that_is_past_max_late() {
    let day = day(&[
        ("", json!({"max_late_minutes": 5})),
        (SCHOOL, json!({"latest": "08:45"})),
        (T1, json!({"cost_per_km": 1})),
    ]);
    // Both leave the cafe at 08:45. The hotel then loses 0.15, and the school 0.3.
    assert_eq!(delayed(&day, &["T1: cafe hotel school"], 30), [[25.0, 0.0, 60.0, 60.47], [0.0, 1.0, 40.0, 40.17]]);
}

#[test]
fn a_delay_brings_on_a_break_that_the_plan_did_not_owe_and_holds_up_the_next_trip() {
    let truck =
        json!({"max_trips": 2, "reload_minutes": 10, "cost_per_hour": 60, "breaks": [a_break(20, "09:00", "10:00")]});
    let (day, trips) = (day(&[(T1, truck), (MILK, json!({"value": 0}))]), ["T1: cafe", "T1: hotel school"]);
    // The plan is home after 105 minutes, at 09:45.
    assert_eq!(
        [10, 30].map(|minutes| delayed(&day, &trips, minutes)[0]),
        [[0.0, 0.0, 80.0, 115.0], [0.0, 0.0, 80.0, 155.0]]
    );
}

#[test]
fn undelivered_stops_lead_the_verdict_where_they_rise() {
    let day = day(&[("", json!({"max_late_minutes": 5})), (SCHOOL, json!({"latest": "08:45"}))]);
    desk_with(&day, &["T1: cafe hotel school"])
        .put_json("script.json", &json!({"incidents": [{"at": "08:12", "vehicle": "T1", "delay": {"minutes": 30}}]}))
        .run("simulate day.json --plan plan.json --scenario script.json")
        .prints(&[
            "With re-planning: undelivered stops up 1 a day. The other figures leave those stops out: loss down",
        ]);
}
