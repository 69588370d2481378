use super::*;

#[test]
fn every_section_is_part_of_the_day() {
    let desk = Desk::new();
    // The first truck drives 20 and 40, and the second 40 at twice the price. Node 5 is not worth its prize of 25.
    desk.run("solve @depots.vrp --objective distance --iterations 2000 -o best.sol").exits(0);
    assert!(
        desk.text("best.sol").starts_with("Route #1: 2 0 3\nRoute #2: ")
            && desk.text("best.sol").ends_with("Cost 183\n")
    );
    let checked = desk.json("check @depots.vrp best.sol --objective distance");
    assert_eq!(["cost", "loss", "kilometres", "skip_cost"].map(|key| number(&checked[key])), [183.0, 0.0, 100.0, 25.0]);
    assert_eq!(each(&checked["routes"], "depot"), json!(["1", "1", "2"]));

    let kinds = |sol: &str| {
        each(&desk.put("plan.sol", sol).json("check @depots.vrp plan.sol --objective distance")["breaches"], "kind")
    };
    assert_eq!(kinds("Route #1: 3 0 2\nRoute #2: 5 6"), json!(["too_late"]));
    assert_eq!(kinds("Route #1: 2 0 3\nRoute #2: 5 1 6"), json!(["too_many_trips"]));
    assert_eq!(kinds("Route #1: 2 0 3 0 6\nRoute #2: 5"), json!(["vehicle_not_allowed", "too_late"]));
    desk.put("plan.sol", "Route #1: 2 1 3")
        .run("check @depots.vrp plan.sol --objective distance")
        .refuses(&["this vehicle's depot"]);
}

#[test]
fn without_vehicles_the_fleet_is_as_large_as_it_needs_to_be() {
    let (desk, sol): (_, String) = (Desk::new(), (1..=12).map(|node| format!("Route #{node}: {node}\n")).collect());
    let checked =
        desk.put("plan.sol", sol).run("check @ring.vrp plan.sol --objective distance --format json").exits(0).json();
    assert_eq!((&checked["cost"], &checked["loss"]), (&checked["driving_minutes"], &json!(0.0)));
}

#[test]
fn a_converted_file_is_the_same_day() {
    let desk = Desk::new();
    for file in ["@depots.vrp", "@solomon-30.txt", "@ring.vrp"] {
        desk.run(&format!("convert {file} --objective distance -o day.json")).exits(0);
        let direct = desk.json(&format!("solve {file} --objective distance --iterations 100"));
        assert_eq!(desk.json("solve day.json --iterations 100")["routes"], direct["routes"], "{file}");
    }
}

#[test]
fn what_does_not_fit_the_objective_is_refused() {
    let desk = Desk::new();
    desk.run("solve @depots.vrp").refuses(&["RELEASE_TIME_SECTION", "--objective distance"]);
    desk.run("solve @monteria.json --objective distance").refuses(&["VRPLIB and Solomon"]);
    let text = std::fs::read_to_string(fixture("depots.vrp")).unwrap();
    let faults = [
        ("2 11\n", "", "VEHICLES_FIXED_COST_SECTION has no row for vehicle 2"),
        ("2 11\n", "3 11\n", "no vehicle 3 among 2"),
        ("DEPOT_SECTION\n1 1\n2 2", "DEPOT_SECTION\n1 1\n2 3", "node 3 is not in DEPOT_SECTION"),
        ("DEPOT_SECTION\n1 1\n2\n", "DEPOT_SECTION\n1 2\n2\n", "only at its own depot"),
    ];
    for (from, to, words) in faults {
        desk.put("bad.vrp", text.replace(from, to)).run("solve bad.vrp --objective distance").refuses(&[words]);
    }
}
