use fastrand::Rng;

use super::oracle::{Day, Rank, Work, sum};
use super::*;
use crate::oracle::{cases, minutes};

fn id(value: &Value) -> usize {
    value.as_str().unwrap().parse().unwrap()
}

/// What a plan comes to when it is driven just as it states.
fn drive_as_stated(day: &Day, plan: &Value) -> Option<Rank> {
    let left_out = ["unassigned", "skipped"].into_iter().flat_map(|key| list(&plan[key]));
    let mut rank = day.leaving_out(left_out.map(|entry| id(&entry["customer"])));
    for own in list(&plan["routes"]).chunk_by(|one, next| one["vehicle"] == next["vehicle"]) {
        let (mut trips, mut departures, mut break_leg, mut legs) = (Vec::new(), Vec::new(), None, 0);
        for trip in own {
            trips.push(list(&each(&trip["stops"], "customer")).iter().map(id).collect::<Vec<_>>());
            departures.push(minutes(&trip["departs"])? as u32);
            break_leg = break_leg.or(trip["breaks"][0]["after"].as_u64().map(|after| legs + after as usize));
            legs += list(&trip["stops"]).len() + 1;
        }
        let trips: Vec<&[usize]> = trips.iter().map(Vec::as_slice).collect();
        rank =
            sum(rank, day.drive(id(&own[0]["vehicle"]), &Work { trips: &trips, departures: &departures, break_leg })?);
    }
    Some(rank)
}

#[test]
fn solve_matches_exhaustive_search_over_mixtures_of_rules() {
    let (desk, seeds, mut faults, mut misses) = (Desk::new(), cases(100), Vec::new(), Vec::new());
    let agree = |a: Rank, b: Rank| (a.0, a.1) == (b.0, b.1) && (a.2 - b.2).abs() < 1e-6;
    for seed in seeds.clone() {
        let day = Day::random(&mut Rng::with_seed(seed));
        let mut plan = desk.put_json("day.json", &day.json()).json("solve day.json --iterations 2000");
        let found =
            drive_as_stated(&day, &plan).unwrap_or_else(|| panic!("seed {seed}: a hard rule is broken in {plan}"));
        let stated = (found.0, number(&plan["late_minutes"]) as u32, number(&plan["cost"]));
        assert!(agree(found, stated), "seed {seed}: the plan states {stated:?}, and comes to {found:?}");

        let best = day.optimum(0, &(0..day.shops.len()).collect::<Vec<_>>());
        if !agree(found, best) {
            let miss = format!("seed {seed}: found {found:?}, and exhaustive search {best:?}, on {}", day.json());
            assert!(best < found, "{miss}");
            if day.is_exact { faults.push(miss) } else { misses.push(miss) }
        }
        plan.as_object_mut().unwrap().remove("search");
        assert_eq!(desk.put_json("plan.json", &plan).json("check day.json plan.json"), plan, "seed {seed}");
    }
    // Where breaks, several windows and trips meet, the schedule need only be a good one.
    assert!(faults.is_empty() && misses.len() * 50 <= seeds.count(), "{}\n\n{}", faults.join("\n"), misses.join("\n"));
}
