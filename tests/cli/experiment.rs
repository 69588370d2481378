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

#[test]
fn a_folder_of_version_1_still_resumes() {
    let desk = Desk::new();
    std::fs::create_dir_all(desk.path("old/runs")).unwrap();
    let stored = std::path::PathBuf::from(fixture("formats/experiment-v1"));
    let run = std::fs::read_dir(stored.join("runs")).unwrap().next().unwrap().unwrap();
    std::fs::copy(stored.join("experiment.json"), desk.path("old/experiment.json")).unwrap();
    std::fs::copy(run.path(), desk.path("old/runs").join(run.file_name())).unwrap();
    desk.run("experiment @formats/instance-v1.json --algorithms n1 --replicates 2 --iterations 9 --out old")
        .prints(&["2 of 2 runs"]);
    let run: serde_json::Value = serde_json::from_slice(&std::fs::read(run.path()).unwrap()).unwrap();
    assert!(desk.text("old/runs.csv").contains(&format!(",{}\n", number(&run["seconds"]))));
}
