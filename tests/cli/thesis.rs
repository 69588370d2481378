use serde_json::{Value, json};

use crate::support::*;

#[test]
fn every_algorithm_runs_on_both_encodings_and_never_beats_the_optimum() {
    let desk = Desk::new();
    for algorithm in ["genetic", "pso", "chromatic", "n1", "n2"] {
        for (annex, optimum) in [("@annex1.json", 16.38126), ("@annex4.json", 91.17754)] {
            for encoding in [1, 2] {
                let plan = desk.json(&format!(
                    "solve {annex} --algorithm {algorithm} --iterations 500 --param encoding={encoding}"
                ));
                assert!(
                    number(&plan["loss"]) > optimum - 1e-5 && plan["unassigned"] == json!([]),
                    "{algorithm} on {annex}"
                );
                assert_eq!(
                    (&plan["search"]["algorithm"], &plan["search"]["iterations"]),
                    (&json!(algorithm), &json!(500))
                );
            }
        }
    }
}

#[test]
fn a_budget_of_evaluations_is_spent_exactly_and_a_larger_one_goes_on_from_a_smaller() {
    let desk = Desk::new();
    for case in [1, 2] {
        desk.run(&format!("generate @solomon-30.txt --case {case} --customers 30 -o day.json")).exits(0);
        for algorithm in ["genetic --param N=10", "pso", "chromatic", "n1", "n2 --param ngen=3"] {
            let losses = [1, 7, 100, 1001].map(|count| {
                let plan = desk.json(&format!("solve day.json --algorithm {algorithm} --evaluations {count}"));
                assert_eq!(plan["search"]["evaluations"], count, "{algorithm}");
                number(&plan["loss"])
            });
            assert!(losses.is_sorted_by(|a, b| a >= b) && losses[3] < losses[0], "{algorithm}: {losses:?}");
        }
    }
}

#[test]
fn every_child_and_every_priced_swap_is_an_evaluation() {
    let desk = Desk::new();
    desk.run("generate @solomon-30.txt --case 2 --customers 30 -o day.json").exits(0);
    let evaluations = |options: &str| number(&desk.json(&format!("solve day.json {options}"))["search"]["evaluations"]);
    assert_eq!(evaluations("--algorithm genetic --param N=4 --param pm=0 --iterations 1000"), 1004.0);
    assert_eq!(evaluations("--algorithm pso --iterations 50"), 150.0);
    assert!(evaluations("--algorithm n2 --param ngen=1 --param nran=1 --iterations 10") > 10.0 * 435.0);
    desk.run("solve day.json --algorithm pso --iterations 50").prints(&["Evaluations: 150."]);
}

#[test]
fn evaluations_are_refused_where_they_are_not_counted() {
    let desk = Desk::new();
    desk.run("solve @annex1.json --evaluations 9").exits(2).says(&["thesis's algorithms", "--iterations"]);
    desk.run("solve @annex1.json --algorithm n1 --evaluations 9 --iterations 9").exits(2);
    desk.run("solve @annex1.json --algorithm n1 --evaluations 9 --device false").exits(2).says(&["a unit"]);
}

#[test]
fn a_tabu_entry_ages_though_no_move_is_made() {
    // Two customers have one swap, so no move is made while that is tabu.
    let desk = Desk::new();
    desk.run("generate @solomon-30.txt --case 1 --customers 2 -o day.json").exits(0);
    let [brief, long] = [1, 1000].map(|tenure| {
        let options = format!("--algorithm n2 --param ngen=20 --param t={tenure} --iterations 400");
        number(&desk.json(&format!("solve day.json {options}"))["search"]["evaluations"])
    });
    assert!(brief > long + 100.0, "each move is an evaluation: {brief}, {long}");
}

#[test]
fn restarts_keep_the_local_melody_and_a_swarm_keeps_its_velocity() {
    let desk = Desk::new();
    desk.run("generate @solomon-30.txt --case 1 --customers 30 -o day.json").exits(0);
    let [chromatic, n1, pso] = ["chromatic", "n1", "pso"].map(|algorithm| {
        let solve =
            |seed| desk.json(&format!("solve day.json --algorithm {algorithm} --evaluations 10000 --seed {seed}"));
        (1..=5).map(|seed| number(&solve(seed)["loss"])).sum::<f64>()
    });
    assert!(chromatic < n1 && n1 < pso, "the order of the thesis's table 9: {chromatic}, {n1}, {pso}");
}

#[test]
fn a_parameter_that_a_later_one_undoes_gets_a_warning() {
    let desk = Desk::new();
    let solve =
        |options: &str| desk.run(&format!("solve @annex1.json --algorithm n1 --iterations 5 {options}")).exits(0);
    solve("--param N=5 --param population=6").says(&["N=5 has no effect", "--grid N=5,6"]);
    assert!(!solve("--param N=5 --param gamma=1").stderr.contains("no effect"));
}

#[test]
fn the_defaults_are_those_of_tables_4_and_5() {
    let desk = Desk::new();
    let tables = [
        (1, "genetic", "encoding=1 N=100 Pc=0.9 Pm=0.05"),
        (1, "pso", "N=100 phi1=2.7 phi2=1.7"),
        (1, "chromatic", "N=30 AM=0.097 UM=0.484 MC=0.553 VMC=0.233 ARRAM=1"),
        (1, "n1", "N=30 nrecomb=40 lambda=0.5 gamma=0.5"),
        (2, "genetic", "encoding=2 N=2000 Pc=0.95 Pm=0.05"),
        (2, "chromatic", "N=30 ARRAM=100"),
        (2, "n2", "N=10 Ngen=1500 t=30 nran=0.07 ARRAM=100"),
    ];
    for (case, algorithm, values) in tables {
        desk.run(&format!("generate @solomon-30.txt --case {case} --customers 30 -o day.json")).exits(0);
        let solve = |values: &str| {
            let parameters: String = values.split_whitespace().map(|value| format!(" --param {value}")).collect();
            routes(&desk.json(&format!("solve day.json --algorithm {algorithm} --iterations 4000{parameters}")))
        };
        assert_eq!(solve(""), solve(values), "{algorithm}");
        assert_ne!(solve(""), solve("population=7"), "{algorithm}");
    }
}

#[test]
fn n2_refuses_a_day_too_large_for_its_memory() {
    let customers = (0..1200).map(|id| json!({"id": id, "x": id % 40, "y": id / 40, "demand": {"milk": 1}})).collect();
    let vehicles = (0..500).map(|id| json!({"id": id, "type": "dry", "capacity": 9})).collect();
    let day = with(small_day(), &[("/customers", customers), ("/vehicles", vehicles)]);
    Desk::new()
        .put_json("day.json", &day)
        .run("solve day.json --algorithm n2")
        .refuses(&["n2 would need", "long-term memory"]);
}

#[test]
fn generated_instances_follow_the_recipe_and_can_be_carried() {
    let desk = Desk::new();
    let generate = |options: &str| desk.run(&format!("generate @solomon-30.txt {options}"));
    let solomon = desk.json("convert @solomon-30.txt");
    for (seed, case, customers) in [(1, 1, 1), (2, 1, 10), (3, 1, 30), (4, 2, 10), (5, 2, 30)] {
        let options = format!("--case {case} --customers {customers} --seed {seed}");
        let day = generate(&options).json();
        assert_eq!(day, generate(&options).json());
        assert_eq!((list(&day["customers"]).len(), list(&day["products"]).len()), (customers, 3 * case - 2));
        assert_eq!(day["weighting"], ["per_stop", "per_unit"][case - 1]);
        let total = |customer: &Value| customer["demand"].as_object().unwrap().values().map(number).sum::<f64>();
        for customer in list(&day["customers"]) {
            let source = list(&solomon["customers"]).iter().find(|source| source["id"] == customer["id"]).unwrap();
            assert_eq!(
                (total(customer), &customer["x"], &customer["latest"]),
                (total(source), &source["x"], &json!(null))
            );
        }
        for kind in list(&day["vehicle_types"]) {
            let (low, high) = if kind["refrigerated"] == true { ("hour", "opening") } else { ("opening", "hour") };
            assert!(
                number(&kind[format!("loss_per_{low}")]["p1"]) <= 0.4
                    && number(&kind[format!("loss_per_{high}")]["p1"]) >= 0.6
            );
        }
        assert!(
            list(&day["vehicles"])
                .iter()
                .all(|vehicle| [150.0, 200.0, 250.0, 300.0].contains(&number(&vehicle["capacity"])))
        );
        desk.put_json("day.json", &day)
            .run("solve day.json --algorithm pso --param encoding=1 --iterations 0")
            .exits(0);
    }
    assert_ne!(generate("--case 2 --customers 9").stdout, generate("--case 2 --customers 9 --seed 2").stdout);
    generate("--case 1 --customers 31").refuses(&["has 30"]);
}

#[test]
fn the_lp_export_refuses_rules_by_name() {
    let desk = Desk::new();
    desk.run("convert @annex4.json --format lp").exits(0).prints(&["Minimize", "e10_1_2_1:", "Binary"]);
    let rules =
        ["earliest", "latest", "back_by", "needs_refrigeration", "max_loss", "driving_weight", "null travel times"];
    desk.run("convert @formats/instance-v1.json --format lp").refuses(&rules);
}
