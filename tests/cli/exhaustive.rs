use fastrand::Rng;

use crate::oracle::*;
use crate::support::*;

#[test]
fn solve_matches_exhaustive_search_and_check_agrees() {
    let (desk, mut exits) = (Desk::new(), std::collections::BTreeSet::new());
    for seed in cases(60) {
        let customers = 1 + seed as usize % 5;
        let day = random_day(&mut Rng::with_seed(seed), customers, 1 + seed as usize % 3);
        let solved = desk.put_json("day.json", &day).run("solve day.json --format json");
        let mut plan = solved.json();
        assert_ranks(&plan, optimum(&day, list(&day["vehicles"]), &(1..=customers).collect::<Vec<_>>()), seed);
        let checked =
            desk.put_json("plan.json", &plan).run("check day.json plan.json --format json").exits(solved.code);
        plan.as_object_mut().unwrap().remove("search");
        assert_eq!(checked.json(), plan, "seed {seed}");
        exits.insert(solved.code);
    }
    assert!(exits.into_iter().eq([0, 3]), "both possible and impossible days must come up");
}
