//! Breakdowns, late orders and the third policy.

use super::*;

fn replay(day: &Value, incidents: Value) -> Value {
    let desk = desk_with(day);
    desk.put_json("trouble.json", &json!({"incidents": incidents}));
    desk.json("simulate day.json --plan plan.json --scenario trouble.json --replan-fleet")
}

fn by_policy(result: &Value, key: &str) -> [f64; 3] {
    ["keep", "replan", "fleet"].map(|policy| number(&result["policies"][policy][key]))
}

/// Each visit as "vehicle customer time".
fn visits(result: &Value, policy: &str) -> Vec<String> {
    let words = |visit: &Value| ["vehicle", "customer", "starts"].map(|key| visit[key].as_str().unwrap()).join(" ");
    list(&result["replay"]["stops"][policy]).iter().map(words).collect()
}

#[test]
fn only_the_fleets_policy_makes_up_for_a_breakdown() {
    let result = replay(&two_trucks(), json!([{"at": "08:12", "vehicle": "T1", "breakdown": {}}]));
    assert_eq!(by_policy(&result, "undelivered"), [2.0, 2.0, 0.0]);
    assert_eq!(visits(&result, "keep"), ["T1 a 08:10", "T2 d 08:10", "T2 e 08:25"]);
    assert_eq!(visits(&result, "fleet")[3..], ["T2 c 09:10", "T2 b 09:37"]);
    assert_near(&result["policies"]["fleet"]["kilometres"], 10.0 + 40.0 + 30.0 + 500f64.sqrt(), 1e-9);
    let story: Vec<&Value> = list(&result["replay"]["events"]).iter().map(|event| &event["message"]).collect();
    assert_eq!((story.len(), story[0], story[4]), (5, &json!("breaks down"), &json!("takes on c, b")));
}

#[test]
fn a_late_order_is_not_known_before_its_time() {
    let day = with_shop(two_trucks(), json!({"id": "new", "x": 0, "y": 12, "demand": {"milk": 1}}));
    let at = |time: &str| replay(&day, json!([{"at": time, "late_order": {"customer": "new"}}]));
    assert_eq!(by_policy(&at("08:30"), "undelivered"), [1.0, 1.0, 0.0]);
    assert!(visits(&at("08:30"), "fleet").contains(&"T1 new 09:17".into()));
    assert!(visits(&at("10:00"), "fleet").contains(&"T2 new 10:12".into()));

    let planned = replay(&two_trucks(), json!([{"at": "08:30", "late_order": {"customer": "e"}}]));
    assert_eq!(by_policy(&planned, "undelivered"), [1.0, 1.0, 0.0]);
}

#[test]
fn a_truck_that_is_held_up_hands_over_its_next_trip() {
    let day = with(two_trucks(), &[("/customers/2/latest", json!("09:15"))]);
    let result = replay(&day, json!([{"at": "08:12", "vehicle": "T1", "delay": {"minutes": 30}}]));
    assert_eq!(by_policy(&result, "late_minutes"), [25.0, 25.0, 0.0]);
}

#[test]
fn a_day_on_which_no_truck_needs_help_is_the_same_as_with_re_planning_on_each() {
    let line = "simulate @monteria.json --plan @monteria-plan.json --days 6 --iterations 30";
    let (two, three) = (Desk::new().json(line), Desk::new().json(&format!("{line} --replan-fleet")));
    assert_eq!(
        (&three["policies"]["fleet"], &three["policies"]["replan"]),
        (&two["policies"]["replan"], &two["policies"]["replan"])
    );
    assert!(two["policies"].get("fleet").is_none() && two.get("replay").is_none());
}

#[test]
fn on_random_days_every_order_is_served_once_or_counted_on_any_number_of_threads() {
    let desk = Desk::new();
    desk.run("solve @every-rule.json -o plan.json").exits(0);
    desk.put_json("trouble.json", &json!({"cancel_chance": 0, "cooling_failure_chance": 0.3}));
    let line = "simulate @every-rule.json --plan plan.json --scenario trouble.json --breakdowns 0.4 --late-orders 0.2 --replan-fleet";
    let customers = list(&fixture_json("every-rule.json")["customers"]).to_vec();
    for seed in crate::oracle::cases(40) {
        let result = desk.json(&format!("{line} --days 1 --seed {seed}"));
        for (policy, undelivered) in ["keep", "replan", "fleet"].into_iter().zip(by_policy(&result, "undelivered")) {
            let served = ids(&result["replay"]["stops"][policy]);
            let times = |customer: &Value| served.iter().filter(|id| customer["id"] == **id).count();
            let missed = customers.iter().filter(|customer| times(customer) == 0 && customer["skip_cost"].is_null());
            assert!(customers.iter().all(|customer| times(customer) <= 1), "seed {seed}: {served:?}");
            assert_eq!(missed.count() as f64, undelivered, "seed {seed}, {policy}");
        }
    }
    let [one, two] = [1, 2].map(|threads| desk.json(&format!("{line} --days 60 --threads {threads}")));
    assert_eq!(one, two);
    assert!(number(&one["fleet_difference"]["undelivered"]["interval_95"][1]) < 0.0);
}

#[test]
fn the_page_of_one_day_tells_what_happened() {
    let desk = Desk::new();
    let line =
        "simulate @monteria.json --plan @monteria-plan.json --scenario @monteria-incidents.json -o day.html -o -";
    desk.run(line).prints(&["What happened", "When each stop was served"]);
    let page = desk.text("day.html");
    assert!(page.contains("Replan: re-plan on each truck") && !page.contains("Distributions"));
}
