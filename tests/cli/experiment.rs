use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::support::*;

const STUDY: &str = "experiment @annex1.json @ring.vrp --algorithms lns,pso --replicates 3 --iterations 40";

/// The rows without their last column, the seconds.
fn runs(desk: &Desk, folder: &str) -> Vec<String> {
    desk.text(&format!("{folder}/runs.csv")).lines().map(|line| line.rsplit_once(',').unwrap().0.into()).collect()
}

#[test]
fn a_run_can_be_repeated_alone_from_its_seed() {
    let desk = Desk::new();
    desk.run(&format!("{STUDY} --out study")).exits(0).prints(&["12 of 12 runs", "Mood's median test"]);
    let rows = runs(&desk, "study");
    assert!(rows.len() == 13 && rows[0].starts_with("instance,algorithm,replicate,loss,"));
    let row: Vec<&str> = rows[5].split(',').collect();
    assert_eq!(row[..3], ["annex1", "pso", "2"]);
    let again = desk.json(&format!("solve @annex1.json --algorithm pso --iterations 40 --seed {}", row[7]));
    assert_eq!(number(&again["loss"]), row[3].parse::<f64>().unwrap());
}

#[test]
fn shards_threads_and_order_do_not_change_the_runs() {
    let desk = Desk::new();
    desk.run(&format!("{STUDY} --out whole")).exits(0);
    desk.run(&format!("{STUDY} --out shared --shard 2/3 --threads 1")).exits(0).prints(&["4 of 12 runs"]);
    assert!(desk.text("shared/report.html").contains("still to be made: 8"));
    let reordered =
        "experiment @ring.vrp @annex1.json --algorithms pso,lns --replicates 3 --iterations 40 --out shared";
    let shards = [1, 3].map(|shard| desk.command(&format!("{reordered} --shard {shard}/3")).spawn().unwrap());
    shards.into_iter().for_each(|shard| drop(Ran::from(shard.wait_with_output().unwrap()).exits(0)));
    assert_eq!(runs(&desk, "shared"), runs(&desk, "whole"));
}

#[test]
fn a_stopped_experiment_resumes_and_other_settings_are_refused() {
    let desk = Desk::new();
    desk.run(&format!("{STUDY} --out study --shard 1/2")).exits(0);
    let before = desk.text("study/runs.csv");
    std::fs::remove_file(desk.path("study/runs.csv")).unwrap();
    desk.run(&format!("{STUDY} --out study")).exits(0).prints(&["12 of 12"]);
    assert!(
        before.lines().all(|line| desk.text("study/runs.csv").contains(line)),
        "finished runs keep even their timings"
    );
    desk.run(&format!("{} --out study", STUDY.replace("40", "41"))).refuses(&["other settings", "--iterations"]);
    desk.run(&format!("{STUDY} --vehicles 2 --out study")).refuses(&["its instances differ"]);
    desk.run(&format!("{STUDY} --param pso.phi1=1 --out study")).refuses(&["--param"]);
    desk.run(&format!("{STUDY} --param pc=1 --out other")).exits(2);
}

#[test]
fn runs_that_all_tie_give_a_report_without_nan() {
    let desk = Desk::new();
    desk.run("experiment @annex4.json --algorithms lns --replicates 2 --out study")
        .exits(0)
        .prints(&["does not apply"]);
    assert!(!desk.text("study/report.html").contains("NaN"));
}

/// Copies a sample to `old`, and returns its runs.
fn stored_folder(desk: &Desk, name: &str) -> Vec<Value> {
    std::fs::create_dir_all(desk.path("old/runs")).unwrap();
    let stored = std::path::PathBuf::from(fixture(&format!("formats/{name}")));
    std::fs::copy(stored.join("experiment.json"), desk.path("old/experiment.json")).unwrap();
    let copy = |run: std::fs::DirEntry| {
        std::fs::copy(run.path(), desk.path("old/runs").join(run.file_name())).unwrap();
        serde_json::from_slice(&std::fs::read(run.path()).unwrap()).unwrap()
    };
    std::fs::read_dir(stored.join("runs")).unwrap().map(Result::unwrap).map(copy).collect()
}

#[test]
fn a_folder_of_version_1_still_resumes() {
    let desk = Desk::new();
    let runs = stored_folder(&desk, "experiment-v1");
    desk.run("experiment @formats/instance-v1.json --algorithms n1 --replicates 2 --iterations 9 --out old")
        .prints(&["2 of 2 runs"]);
    assert!(column(&desk, "old/runs.csv", "seconds").contains(&number(&runs[0]["seconds"]).to_string()));
}

/// The rows of a CSV file, by its headings.
fn sheet(desk: &Desk, name: &str) -> Vec<BTreeMap<String, String>> {
    let text = desk.text(name);
    let mut lines = text.lines().map(|line| line.split(',').map(String::from));
    let headings: Vec<String> = lines.next().unwrap().collect();
    lines.map(|cells| headings.iter().cloned().zip(cells).collect()).collect()
}

fn column(desk: &Desk, name: &str, heading: &str) -> Vec<String> {
    sheet(desk, name).iter().map(|row| row[heading].clone()).collect()
}

/// Changes each stored run whose file's name has `part` in it.
fn edit_runs(desk: &Desk, part: &str, edit: impl Fn(&mut Value)) {
    for file in std::fs::read_dir(desk.path("study/runs")).unwrap() {
        let name = format!("study/runs/{}", file.unwrap().file_name().to_str().unwrap());
        if name.contains(part) {
            let mut run = serde_json::from_str(&desk.text(&name)).unwrap();
            edit(&mut run);
            desk.put_json(&name, &run);
        }
    }
}

#[test]
fn a_run_copied_from_a_shard_with_another_budget_is_refused() {
    for other in ["--iterations 41", "--iterations 40 --param phi1=1"] {
        let desk = Desk::new();
        desk.run(&format!("{STUDY} --out study --shard 1/2")).exits(0);
        desk.run(&format!("{} --out other --shard 2/2", STUDY.replace("--iterations 40", other))).exits(0);
        let run = std::fs::read_dir(desk.path("other/runs")).unwrap().next().unwrap().unwrap();
        std::fs::copy(run.path(), desk.path("study/runs").join(run.file_name())).unwrap();
        desk.run(&format!("{STUDY} --out study")).refuses(&["another budget or --param", "delete it"]);
    }
}

#[test]
fn replicates_can_be_added_and_not_taken_away() {
    let (desk, fewer) = (Desk::new(), STUDY.replace("replicates 3", "replicates 2"));
    desk.run(&format!("{fewer} --out study")).prints(&["8 of 8"]);
    desk.run(&format!("{STUDY} --out study")).prints(&["12 of 12"]);
    desk.run(&format!("{STUDY} --out whole")).exits(0);
    assert_eq!(runs(&desk, "study"), runs(&desk, "whole"));
    desk.run(&format!("{fewer} --out study")).refuses(&["--replicates"]);
}

#[test]
fn work_that_is_not_done_gets_a_word() {
    let desk = Desk::new();
    desk.run(&format!("{STUDY} --out idle --shard 7/7")).exits(0).says(&["no work", "only 6 blocks"]);
    let study = "experiment @annex1.json --setting n2:t=5 --evaluations 100 --out study";
    desk.run(study).exits(0).says(&["still drawing random solutions: 10"]);
    desk.run(&format!("{study} --grid t=1,2")).exits(2).says(&["no effect"]);
}

#[test]
fn every_shard_runs_every_algorithm() {
    let desk = Desk::new();
    for shard in 1..=2 {
        desk.run(&format!("{STUDY} --out {shard} --shard {shard}/2")).exits(0);
        assert_eq!(
            column(&desk, &format!("{shard}/runs.csv"), "algorithm"),
            ["lns", "lns", "lns", "pso", "pso", "pso"]
        );
    }
}

#[test]
fn a_grid_and_settings_are_entrants_of_their_own() {
    let desk = Desk::new();
    let study =
        "experiment @annex4.json --replicates 1 --evaluations 300 --param ngen=2 --out study --algorithms n1,n2";
    desk.run(&format!("{study} --grid t=30,5 --grid n2.N=4,2 --setting n2:nran=1,t=7"))
        .exits(0)
        .prints(&["7 of 7 runs", "n2.t"]);
    let rows = sheet(&desk, "study/runs.csv");
    let names = [
        "n1",
        "n2 population=2 t=5",
        "n2 population=2 t=7 nran=1",
        "n2 population=2 t=30",
        "n2 population=4 t=5",
        "n2 population=4 t=7 nran=1",
        "n2 population=4 t=30",
    ];
    assert_eq!(column(&desk, "study/runs.csv", "algorithm"), names);
    let alone =
        "solve @annex4.json --algorithm n2 --evaluations 300 --param ngen=2 --param N=4 --param t=7 --param nran=1";
    let again = desk.json(&format!("{alone} --seed {}", rows[5]["seed"]));
    assert_eq!(
        (again["search"]["iterations"].to_string(), rows[5]["evaluations"].as_str()),
        (rows[5]["iterations"].clone(), "300")
    );

    desk.run(&format!("{study} --setting n2:t=7,nran=1 --grid n2.population=2,4 --grid t=5,30"))
        .exits(0)
        .prints(&["7 of 7"]);
    desk.run(&format!("{study} --grid t=5,30")).refuses(&["--grid differ"]);
    for (options, cure) in [
        ("--grid t=1 --grid t=2", "in one --grid"),
        ("--grid ngen=1,2", "none in --param"),
        ("--grid t=1,-1", "--grid t=-1"),
        ("--setting n2:t=1,t=2", "twice"),
        ("--setting n2:pc=1", "no parameter"),
        ("--setting n3:t=1", "such as"),
        ("--param pso.phi1=1", "does not compare pso"),
        ("--param t=1,2", "--grid"),
        ("--algorithms lns", "--reference lns"),
    ] {
        desk.run(&format!("{study} {options}")).exits(2).says(&[cure]);
    }
}

#[test]
fn a_reference_gives_gaps_and_leaves_the_ranking_alone() {
    let desk = Desk::new();
    let study = "experiment @annex1.json @annex4.json --algorithms n1,pso --replicates 3 --evaluations 20";
    desk.run(&format!("{study} --out plain")).exits(0);
    desk.run(&format!("{study} --out study --reference lns")).exits(0).prints(&["14 of 14 runs", "Gap %"]);
    assert_eq!(column(&desk, "study/ranking.csv", "median_z"), column(&desk, "plain/ranking.csv", "median_z"));
    assert_eq!(column(&desk, "study/ranking.csv", "customers"), ["all", "all", "5", "5", "10", "10"]);
    let losses = column(&desk, "study/runs.csv", "loss");
    let [.., a, b, c, optimum] = losses.iter().map(|loss| loss.parse::<f64>().unwrap()).collect::<Vec<_>>()[..] else {
        panic!()
    };
    let row =
        sheet(&desk, "study/ranking.csv").into_iter().find(|row| row["customers"] == "5" && row["algorithm"] == "n1");
    assert_near(&json!(optimum), 91.17754, 1e-4);
    assert_near(&row.unwrap()["gap_percent"].parse().unwrap(), 100.0 * ((a + b + c) / 3.0 / optimum - 1.0), 1e-9);
}

#[test]
fn runs_rank_by_their_breaches_and_then_by_their_cost() {
    let desk = Desk::new();
    let study = "experiment @annex1.json --algorithms lns,pso --replicates 3 --iterations 40 --out study";
    assert!(!desk.run(study).exits(0).stderr.contains("warning"));
    for breach in ["unassigned", "spoiled", "late_minutes"] {
        edit_runs(&desk, "-pso-", |run| (run["loss"], run[breach]) = (json!(1), json!(1)));
        desk.run(study).exits(0).says(&["Runs that end with breaches: 3"]);
        assert_eq!(column(&desk, "study/ranking.csv", "algorithm"), ["lns", "pso"]);
        assert_eq!(column(&desk, "study/ranking.csv", "best_results"), ["1", "0"]);
        edit_runs(&desk, "-pso-", |run| run[breach] = json!(0));
    }
    edit_runs(&desk, "-pso-", |run| run["cost"] = json!(1000));
    desk.run(study).exits(0);
    assert_eq!(column(&desk, "study/ranking.csv", "algorithm"), ["lns", "pso"]);
}

#[test]
fn weighted_driving_counts_also_in_runs_of_the_first_release() {
    let desk = Desk::new();
    desk.put_json("day.json", &with(fixture_json("annex1.json"), &[("/driving_weight", json!(2))]));
    let study = "experiment day.json --algorithms n1,pso --replicates 1 --iterations 40 --out study";
    desk.run(study).exits(0);
    let before = sheet(&desk, "study/runs.csv");
    edit_runs(&desk, "", |run| {
        run.as_object_mut().unwrap().retain(|key, _| !["cost", "revision", "conditions"].contains(&key.as_str()))
    });
    let ran = desk.run(study).exits(0).says(&["earlier form of pso: 1"]);
    assert!(!ran.stderr.contains("n1") && desk.text("study/report.html").contains("earlier form of pso"));
    for (new, old) in before.iter().zip(sheet(&desk, "study/runs.csv")) {
        let [loss, cost] = ["loss", "cost"].map(|heading| new[heading].parse::<f64>().unwrap());
        assert!(cost > loss + 1.0);
        assert_near(&old["cost"].parse().unwrap(), cost, 1e-5 * cost);
    }
}

#[test]
fn the_residuals_decide_between_the_tests_and_power_shows_its_sources() {
    let desk = Desk::new();
    let study = "experiment @annex1.json --algorithms genetic,pso --replicates 8 --iterations 1 --out study";
    desk.run(study).exits(0);
    let set_losses = |last: f64| {
        for (replicate, loss) in (1..).zip([94.0, 97.0, 99.0, 100.0, 100.0, 101.0, 103.0, last]) {
            edit_runs(&desk, &format!("-genetic-{replicate}."), |run| run["loss"] = json!(loss));
            edit_runs(&desk, &format!("-pso-{replicate}."), |run| run["loss"] = json!(loss + 20.0));
        }
    };
    set_losses(106.0);
    desk.run(study).prints(&["so the analysis of variance decides", "F 121.74, degrees of freedom 1 and 14"]);
    let page = desk.text("study/report.html");
    let power = &page[page.find("Algorithm that varies most").unwrap()..];
    assert!([">genetic<", ">100", ">3.6", ">13<"].iter().all(|cell| power.contains(cell)), "{power}");
    set_losses(900.0);
    assert!(!desk.run(study).prints(&["so Mood's test decides"]).stdout.contains("Analysis of variance"));
}

#[test]
fn a_folder_of_version_2_still_resumes() {
    let desk = Desk::new();
    let runs = stored_folder(&desk, "experiment-v2");
    let options = "--algorithms n1 --grid gamma=0,1 --reference lns --replicates 1 --evaluations 50";
    desk.run(&format!("experiment @formats/instance-v1.json {options} --out old")).prints(&["3 of 3 runs"]);
    assert!(
        runs.len() == 3
            && runs
                .iter()
                .all(|run| column(&desk, "old/runs.csv", "seconds").contains(&number(&run["seconds"]).to_string()))
    );
}
