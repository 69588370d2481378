use serde_json::json;

use crate::support::*;

#[test]
fn a_truck_waits_for_a_window_while_its_load_ages() {
    let desk = Desk::new();
    desk.put_json(
        "day.json",
        &with(small_day(), &[("/customers/0/earliest", json!("09:00")), ("/vehicles/0/departs", json!("08:30"))]),
    );
    let checked = desk.put_json("plan.json", &plan(&["T1: cafe"])).json("check day.json plan.json");
    let stop = &checked["routes"][0]["stops"][0];
    assert_eq!((&stop["arrives"], &stop["starts"]), (&json!("08:40"), &json!("09:00")));
    assert_near(&checked["loss"], 0.06 * 0.5 + 0.01, 1e-12);
}

#[test]
fn an_impossible_day_gets_its_best_plan_and_every_breach_in_words() {
    let changes = [
        ("/customers/1/latest", json!("08:08")),
        ("/products/0/needs_refrigeration", json!(true)),
        ("/products/0/max_loss", json!(0.035)),
        ("/vehicles/0/capacity", json!(3)),
        ("/vehicles/0/back_by", json!("08:45")),
    ];
    Desk::new().put_json("day.json", &with(small_day(), &changes)).run("solve day.json").exits(3).prints(&[
        "school: needs refrigeration, and no refrigerated vehicle has room",
        "hotel: 12 min after 08:08",
        "cafe: milk spoiled, with 0.055 lost and a limit of 0.035",
        "T1: back 5 min after 08:45",
    ]);
}

#[test]
fn being_on_the_dot_is_not_late() {
    let legs = json!({"unit": "hours", "matrix": [[0, 0.166667, 9, 9], [9, 0, 0.166667, 9], [9, 9, 0, 0.166667], [9, 9, 9, 0]]});
    let day = with(small_day(), &[("/travel", legs), ("/customers/2/latest", json!("08:40"))]);
    Desk::new().put_json("day.json", &day).run("solve day.json").exits(0);
}

#[test]
fn a_driving_weight_keeps_a_truck_at_home_and_is_reported_apart() {
    let (desk, day) = (Desk::new(), with(small_day(), &[("/vehicles/1/type", json!("reefer"))]));
    assert_eq!(routes(&desk.put_json("day.json", &day).json("solve day.json")).len(), 2);
    let plan = desk.put_json("day.json", &with(day, &[("/driving_weight", json!(5))])).json("solve day.json");
    assert_eq!((routes(&plan).len(), number(&plan["driving_cost"])), (1, 5.0));
    assert!(number(&plan["loss"]) < 1.0);
}

#[test]
fn a_solomon_file_keeps_its_windows_and_the_depots_due_date() {
    let (desk, day) = (Desk::new(), Desk::new().json("convert @solomon-30.txt"));
    assert_eq!((&day["vehicles"][5]["back_by"], list(&day["vehicles"]).len()), (&json!("06:40"), 6));
    assert!(list(&day["customers"]).iter().all(|customer| customer["latest"].is_string()));
    desk.run("solve @solomon-30.txt --iterations 2000").exits(0);
}

#[test]
fn a_starting_plan_is_improved_or_kept() {
    let desk = Desk::new();
    let given = desk.json("check @monteria.json @monteria-plan.json");
    for algorithm in ["lns", "pso"] {
        let found = desk.json(&format!(
            "solve @monteria.json --start-from @monteria-plan.json --iterations 5 --algorithm {algorithm}"
        ));
        assert!(number(&found["loss"]) <= number(&given["loss"]) && found["breaches"] == json!([]));
    }
    let solve = |routes: &[&str]| {
        desk.put_json("day.json", &small_day())
            .put_json("plan.json", &plan(routes))
            .run("solve day.json --start-from plan.json")
    };
    solve(&["T2: school cafe"]).exits(0).prints(&["3 stops", "T1 (reefer)"]);
    solve(&["T1: cafe", "T2: cafe"]).refuses(&["plan.json", "\"cafe\" is served twice"]);
}
