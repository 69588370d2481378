use super::*;

/// Two trucks of one kind, at 1 a kilometre, with milk that is worth nothing.
fn pair(more: &[(&str, Value)]) -> Value {
    let truck = |id: &str| json!({"id": id, "type": "reefer", "capacity": 10, "cost_per_km": 1});
    day(&[&[("", json!({"vehicles": [truck("T1"), truck("T2")]})), (MILK, json!({"value": 0}))], more].concat())
}

#[test]
fn a_truck_that_leaves_is_paid_for_its_paid_hours_and_more_for_overtime() {
    let wages =
        |keys: Value| number(&check(&day(&[(T1, json!({"cost_per_hour": 60})), (T1, keys)]), &ALL)["vehicle_cost"]);
    // The day lasts 75 minutes.
    assert_eq!([1, 2].map(|hours| wages(json!({"paid_hours": hours}))), [75.0, 120.0]);
    assert_eq!(
        [1, 2].map(|hours| wages(json!({"overtime_after_hours": hours, "overtime_cost_per_hour": 120}))),
        [105.0, 75.0]
    );
    assert_eq!(number(&check(&day(&[(T1, json!({"cost_per_hour": 60, "paid_hours": 2}))]), &[])["cost"]), 0.0);
}

#[test]
fn max_stops_is_a_hard_rule() {
    let day = day(&[(T1, json!({"max_stops": 2}))]);
    assert_eq!(breaches(&check(&day, &ALL)), ["too_many_stops, T1: serves 3 customers, and max_stops allows 2"]);
    assert_eq!(
        each(&solve(&day)["unassigned"], "reason"),
        json!(["every vehicle has as many customers as its max_stops allows"])
    );
}

#[test]
fn max_stops_counts_the_whole_day_in_a_replan() {
    let truck = json!({"max_stops": 2, "max_trips": 3, "cost_per_km": 1});
    let desk = desk_with(&day(&[(T1, truck)]), &["T1: cafe", "T1: hotel", "T1: school"]);
    let news = json!({"now": "08:50", "served": 2});
    // One truck's re-plan has nobody to give a stop to, so it only says what is wrong.
    assert_eq!(each(&replan(&desk, news).json()["breaches"], "kind"), json!(["too_many_stops"]));
    desk.put_json("now.json", &json!({"now": "08:50", "trucks": [{"vehicle": "T1", "served": 2}]}));
    assert_eq!(each(&desk.json("replan day.json plan.json now.json")["unassigned"], "customer"), json!(["school"]));
}

#[test]
fn a_customer_keeps_its_usual_truck_where_that_costs_less_than_the_change() {
    let usual = |cost: u32| {
        let rounds =
            [(CAFE, "T2"), (HOTEL, "T1"), (SCHOOL, "T1")].map(|(at, truck)| (at, json!({"usual_vehicle": truck})));
        solve(&pair(&[&rounds[..], &[("", json!({"usual_vehicle_cost": cost}))]].concat()))
    };
    // A truck for the cafe alone costs 20.
    let figures = |plan: Value| (list(&plan["routes"]).len(), number(&plan["change_cost"]), number(&plan["cost"]));
    assert_eq!([15, 25].map(usual).map(figures), [(1, 15.0, 75.0), (2, 0.0, 80.0)]);
}

#[test]
fn rounds_come_from_an_earlier_plan() {
    let desk = desk_with(&pair(&[("", json!({"usual_vehicle_cost": 25}))]), &["T2: cafe gone", "T1: hotel"]);
    let day = desk.json("convert day.json --rounds plan.json");
    assert_eq!(each(&day["customers"], "usual_vehicle"), json!(["T2", "T1", null]));
    assert_eq!(desk.json("solve day.json --rounds plan.json")["change_cost"], 0.0);
    desk.put_json("day.json", &pair(&[])).run("solve day.json --rounds plan.json").says(&["usual_vehicle_cost"]);
}

#[test]
fn rounds_come_from_the_replan_of_a_day_with_other_customers() {
    let desk = Desk::new();
    let replan = "replan @monteria.json @monteria-plan.json --now 08:30 --iterations 10";
    desk.run(&format!("{replan} -o rest.json -o rest.csv"));
    let (mut day, morning) = (fixture_json("monteria.json"), fixture_json("monteria-plan.json"));
    let (truck, stops) = (&morning["routes"][0]["vehicle"], list(&morning["routes"][0]["stops"]));
    // The first stop has been served, and so has the second, which today lacks. The last is still to come.
    let kept = [&stops[0], &stops[stops.len() - 1]].map(|stop| &stop["customer"]);
    day["customers"].as_array_mut().unwrap().retain(|customer| kept.contains(&&customer["id"]));
    for plan in ["rest.json", "rest.csv"] {
        let today = desk.put_json("day.json", &day).json(&format!("convert day.json --rounds {plan}"));
        assert_eq!(each(&today["customers"], "usual_vehicle"), json!([truck, truck]), "{plan}");
    }
}

#[test]
fn a_stop_takes_its_own_time_or_the_days_and_more_for_each_item() {
    let products = json!([{"id": "milk", "service_minutes": 2}, {"id": "cage", "service_minutes": 0.5}]);
    let hotel = json!({"service_minutes": null, "pickup": {"cage": 4}});
    let day = day(&[("", json!({"service_minutes": 9, "products": products})), (HOTEL, hotel)]);
    // 5 + 2 minutes at the cafe, and 9 + 4 + 2 at the hotel.
    assert_eq!(at_stops(&check(&day, &ALL), "arrives"), json!(["08:10", "08:27", "08:52"]));
}
