use serde_json::json;

use crate::support::*;

const MONTERIA: &str = "simulate @monteria.json --plan @monteria-plan.json";

#[test]
fn with_no_trouble_both_policies_give_the_plans_own_figures_even_for_a_weak_plan() {
    let desk = Desk::new();
    desk.put_json("day.json", &with(small_day(), &[("/customers/0/latest", json!("08:15"))]))
        .put_json("plan.json", &plan(&["T1: hotel cafe school"]));
    let (checked, days) =
        (desk.json("check day.json plan.json"), desk.json("simulate day.json --plan plan.json --no-trouble --days 3"));
    for (policy, key) in
        ["keep", "replan"].into_iter().flat_map(|policy| ["loss", "late_minutes", "spoiled"].map(|key| (policy, key)))
    {
        assert_near(&days["policies"][policy][key], number(&checked[key]), 1e-12);
    }
}

#[test]
fn a_scripted_day_matches_a_calculation_on_paper() {
    let incidents = json!([
        {"at": "08:12", "vehicle": "T1", "delay": {"minutes": 20}},
        {"at": "08:12", "window": {"customer": "school", "latest": "08:55"}},
        {"at": "08:35", "vehicle": "T1", "cooling_lost": {"as_type": "dry"}},
    ]);
    let desk = Desk::new();
    desk.put_json("day.json", &small_day())
        .put_json("plan.json", &plan(&["T1: cafe hotel school"]))
        .put_json("script.json", &json!({"incidents": incidents}));
    let day = desk.json("simulate day.json --plan plan.json --scenario script.json");
    let (keep, replan) = (&day["policies"]["keep"], &day["policies"]["replan"]);
    // Both leave the cafe at 08:35, where a unit has lost 0.045; then it loses 0.01 a minute and 0.02 an opening.
    assert_near(&keep["loss"], 0.02 + 2.0 * (0.045 + 0.1 + 0.02) + 3.0 * (0.045 + 0.25 + 0.04), 1e-12);
    assert_near(&replan["loss"], 0.02 + 3.0 * (0.045 + 0.2 + 0.02) + 2.0 * (0.045 + 0.35 + 0.04), 1e-12);
    assert_eq!(
        [&day["days"], &keep["late_minutes"], &replan["late_minutes"], &replan["order_changes"]].map(number),
        [1.0, 5.0, 0.0, 1.0]
    );
}

#[test]
fn a_seed_gives_one_result_on_any_number_of_threads() {
    let days = |options: &str| Desk::new().json(&format!("{MONTERIA} --days 20 --iterations 20 {options}"));
    assert_eq!(days("--threads 1"), days("--threads 3"));
    assert_ne!(days("--threads 1")["policies"], days("--seed 2")["policies"]);
}

#[test]
fn a_replanner_that_changes_nothing_meets_exactly_the_same_trouble() {
    let days = Desk::new().json(&format!("{MONTERIA} --days 50 --iterations 0"));
    assert_eq!(days["policies"]["keep"], days["policies"]["replan"]);
    assert!(number(&days["policies"]["keep"]["late_minutes"]) > 0.0);
}

#[cfg(unix)]
#[test]
fn a_unit_gives_the_hosts_result() {
    let desk = Desk::new();
    desk.put_json("rough.json", &json!({"cancel_chance": 0.2, "closed_leg_chance": 0.3, "moved_window_chance": 0.5, "cooling_failure_chance": 0.5}));
    for options in ["--days 4 --scenario rough.json", "--scenario @monteria-incidents.json"] {
        let line = format!("{MONTERIA} {options} --iterations 30 --format json");
        assert_eq!(crate::device::run_on_a_unit(&desk, &line, usize::MAX).json(), desk.run(&line).json());
    }
}

#[test]
fn a_bad_scenario_is_refused() {
    let scenarios = [
        (json!({"cancel_chance": 2}), "from 0 to 1"),
        (json!({"leg_variaton": 0.1}), "did you mean \"leg_variation\""),
        (json!({"incidents": [{"at": "07:00", "delay": {"minutes": 5}}]}), "\"vehicle\" is missing"),
    ];
    for (scenario, words) in scenarios {
        Desk::new()
            .put_json("bad.json", &scenario)
            .run(&format!("{MONTERIA} --scenario bad.json"))
            .refuses(&["bad.json", words]);
    }
}

#[test]
fn driving_the_last_return_and_the_stops_at_risk_are_compared() {
    // To reach the school in time, the truck serves the hotel last, and the way home from there is slow.
    let (desk, slow) = (Desk::new(), json!({"from": "hotel", "to": "depot", "minutes": 60}));
    let incidents = json!([
        {"at": "08:05", "window": {"customer": "school", "latest": "08:36"}},
        {"at": "08:05", "slow_leg": slow},
    ]);
    desk.put_json("day.json", &small_day()).put_json("plan.json", &plan(&["T1: cafe hotel school"]));
    desk.put_json("trouble.json", &json!({"incidents": incidents}));
    let line = "simulate day.json --plan plan.json --scenario trouble.json";
    let expected = json!({
        "keep": {"driving_minutes": 60, "last_return_minutes": 555},
        "replan": {"driving_minutes": 120, "last_return_minutes": 615},
    });
    assert!(holds(&desk.json(line)["policies"], &expected));
    // Kept, the order reaches the school at 08:40.
    let at_risk = json!({
        "trucks": [{"vehicle": "T1", "keep": 1.0, "replan": 0.0}],
        "stops": [{"vehicle": "T1", "customer": "school", "keep": 1.0, "replan": 0.0}],
    });
    assert_eq!(desk.json(line)["at_risk"], at_risk);
    desk.run("simulate day.json --plan plan.json --no-trouble").prints(&["Nothing was late"]);
    desk.run(line).prints(&["minutes of driving up 100%, last truck back 60 min later", "09:15", "10:15", "Cost"]);
}

#[test]
fn a_large_plan_gets_only_the_days_that_it_needs_and_they_are_the_same_days() {
    let customer = |n: usize| json!({"id": format!("c{n}"), "x": n % 16, "y": n / 16, "demand": {"milk": 1}});
    let truck = |n: usize| json!({"id": format!("T{n}"), "type": "reefer", "capacity": 9, "fixed_cost": 100});
    let changes = [
        ("/customers", (0..250).map(customer).collect()),
        ("/vehicles", (0..125).map(truck).collect()),
        ("/depot", json!({"x": 8, "y": 8})),
        ("/travel", json!({"speed_kmh": 30})),
    ];
    let routes = Vec::from_iter((0..125).map(|n| format!("T{n}: c{} c{}", 2 * n, 2 * n + 1)));
    let desk = Desk::new();
    desk.put_json("day.json", &with(small_day(), &changes))
        .put_json("plan.json", &plan(&Vec::from_iter(routes.iter().map(String::as_str))));
    let days = desk.json("simulate day.json --plan plan.json");
    assert_eq!(days["days"], 100);
    assert_eq!(days["policies"], desk.json("simulate day.json --plan plan.json --days 100")["policies"]);
}
