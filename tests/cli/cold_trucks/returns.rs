use super::*;

/// A cage takes 2 and weighs 10. The truck leaves with 6 of milk.
fn collecting(at: &str, cages: u32, more: &[(&str, Value)]) -> Value {
    let products = json!({"products": [{"id": "milk"}, {"id": "cage", "volume": 2, "weight": 10}]});
    day(&[&[("", products), (at, json!({"pickup": {"cage": cages}}))], more].concat())
}

#[test]
fn what_is_aboard_must_fit_after_every_stop() {
    let day = collecting(CAFE, 3, &[]);
    assert_eq!(
        breaches(&check(&day, &ALL)),
        ["overload, T1: overloaded after the pickup at cafe, with 11 aboard and a capacity of 10"]
    );
    let plan = solve(&day);
    assert_eq!((routes(&plan), breaches(&plan).len()), (vec!["T1: hotel school cafe".into()], 0));
    assert_eq!(
        (at_stops(&plan, "pickup"), &plan["routes"][0]["peak_load"]),
        (json!([null, null, {"cage": 3.0}]), &json!(6.0))
    );
    let heavy = collecting(SCHOOL, 3, &[(T1, json!({"max_weight": 25}))]);
    assert_eq!(
        breaches(&check(&heavy, &ALL)),
        ["overweight, T1: overweight after the pickup at school, with 30 aboard and a max_weight of 25"]
    );
    assert_eq!(
        solve(&heavy)["unassigned"][0]["reason"],
        "its pickup, with a load of 6 and a weight of 30, is more than any vehicle can carry; to deliver it in parts, set split_orders"
    );
}

#[test]
fn returns_lose_nothing_and_a_customer_may_have_only_those() {
    let plan = check(&collecting(SCHOOL, 5, &[(SCHOOL, json!({"demand": null}))]), &ALL);
    assert_eq!(breaches(&plan), [""; 0]);
    assert_near(&plan["loss"], 0.02 + 2.0 * 0.045, 1e-9);
}

#[test]
fn a_replan_counts_what_has_been_collected() {
    // With the cafe's 4 aboard, the hotel's 4 fit only once the school's milk has gone.
    let day = collecting(CAFE, 2, &[(HOTEL, json!({"pickup": {"cage": 2}}))]);
    let plan =
        replan(&desk_with(&day, &["T1: cafe school hotel"]), json!({"now": "08:15", "served": 1})).exits(0).json();
    assert_eq!(routes(&plan), ["T1: school hotel"]);
}

#[test]
fn drivers_are_told_what_to_collect() {
    let desk = desk_with(&collecting(SCHOOL, 3, &[]), &ALL);
    desk.run("check day.json plan.json").exits(0).prints(&["Collect", "cage × 3", "brings back a volume of 6"]);
    desk.run("check day.json plan.json --format html").prints(&["Collect:", "cage"]);
    desk.run("check day.json plan.json --format csv").prints(&[",pickup\n", "cage × 3\n"]);
}

#[test]
fn a_benchmarks_columns_are_the_pickup_and_then_the_delivery() {
    let text = "NAME : two\nTYPE : VRPSPD\nDIMENSION : 3\nVEHICLES : 1\nCAPACITY : 10\nEDGE_WEIGHT_TYPE : EUC_2D\n\
        NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 3 4\nPICKUP_AND_DELIVERY_SECTION\n\
        1 0 0 10000000 0 0 0\n2 0 0 10000000 0 9 1\n3 0 0 10000000 0 1 9\nDEPOT_SECTION\n1\n-1\nEOF\n";
    let plan = Desk::new().put("two.vrp", text).json("solve two.vrp --objective distance");
    assert_eq!((routes(&plan), number(&plan["cost"])), (vec!["1: 3 2".into()], 12.0));
}
