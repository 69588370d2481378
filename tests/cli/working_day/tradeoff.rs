use super::*;

#[test]
fn plans_run_from_the_cheapest_to_the_freshest_and_each_can_be_written_out() {
    for (day, driving) in [("@monteria.json", "driving_minutes"), ("@monteria-costs.json", "vehicle_cost")] {
        let (desk, line) = (Desk::new(), format!("tradeoff {day} --iterations 600 --plans 4"));
        let plans = desk.json(&format!("{line} --save plans"))["plans"].clone();
        assert!((3..=4).contains(&list(&plans).len()), "{plans}");
        for pair in list(&plans).windows(2) {
            let rises = |key: &str| number(&pair[0][key]) < number(&pair[1][key]);
            assert!(rises(driving) && !rises("loss_cost"), "{day}: {pair:?}");
        }
        let checked = desk.json(&format!("check {day} plans/plan-2.json"));
        assert_eq!((&checked["cost"], routes(&checked)), (&plans[1]["cost"], routes(&plans[1])));
        assert_eq!(desk.json(&format!("{line} --pick 2")), checked);
    }
}

#[test]
fn the_ends_match_a_calculation_on_paper_and_all_serve_the_same_customers() {
    let day = day(&[
        (T1, json!({"max_trips": 3, "cost_per_km": 1})),
        (SCHOOL, json!({"skip_cost": 5})),
        (CAFE, json!({"skip_cost": 5})),
    ]);
    let desk = desk_with(&day, &[]);
    // One trip or two; the school is not worth its 20 km, and the cafe lies on the way.
    desk.run("tradeoff day.json --iterations 100")
        .exits(0)
        .prints(&["2 plans", "costs 20.00 more to drive, and loses 27.3% less"]);
    desk.run("tradeoff day.json --iterations 100 --format csv").prints(&[
        "plan,vehicles,trips,driving_minutes,",
        "\n1,1,1,40.0,",
        "\n2,1,2,60.0,",
    ]);
    desk.run("tradeoff day.json --iterations 100 --pick 3").refuses(&["found 2 plans"]);
    desk.run("tradeoff day.json --format gpx").exits(2).says(&["--pick"]);
}
