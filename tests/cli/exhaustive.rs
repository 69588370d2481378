use fastrand::Rng;
use serde_json::{Value, json};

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

/// Adds random events to a situation, and makes `day` what they leave of it. Returns the cancelled stop, if any.
fn add_events(rng: &mut Rng, day: &mut Value, situation: &mut Value, remaining: &[usize]) -> Option<usize> {
    let (places, mut events) = (list(&day["customers"]).len() + 1, Vec::new());
    let name = |place: usize| if place == 0 { "depot".into() } else { place.to_string() };
    for _ in 0..rng.usize(0..5) {
        let from = rng.usize(0..places);
        let (to, minutes) = ((from + rng.usize(1..places)) % places, rng.u32(1..40));
        let (leg, closed) = (&mut day["travel"]["matrix"][from][to], rng.bool());
        *leg = json!(leg.as_f64().filter(|_| !closed).map(|usual| usual + f64::from(minutes)));
        events.push(match closed {
            true => json!({"closed_leg": {"from": name(from), "to": name(to)}}),
            false => json!({"slow_leg": {"from": name(from), "to": name(to), "minutes": minutes}}),
        });
    }
    if rng.bool() {
        let (place, end, time) = (remaining[0], ["earliest", "latest"][rng.usize(0..2)], clock(rng.u32(400..480)));
        day["customers"][place - 1][end] = time.clone();
        events.push(json!({"window": {"customer": name(place), end: time}}));
    }
    let cancelled = remaining.get(rng.usize(1..9)).copied();
    events.extend(cancelled.map(|place| json!({"cancel": {"customer": name(place)}})));
    events.extend(rng.bool().then(|| json!({"cooling_lost": {"as_type": "dry", "since": "06:25"}})));
    situation["events"] = events.into();
    cancelled
}

#[test]
fn replan_matches_exhaustive_search_and_never_does_worse_than_keeping_the_order() {
    let desk = Desk::new();
    for seed in cases(80) {
        let rng = &mut Rng::with_seed(seed);
        let mut route: Vec<usize> = (1..=rng.usize(1..8)).collect();
        let mut day = random_day(rng, route.len(), 1);
        rng.shuffle(&mut route);
        let ids: Vec<String> = route.iter().map(usize::to_string).collect();
        desk.put_json("day.json", &day).put_json("plan.json", &plan(&[&format!("T0: {}", ids.join(" "))]));

        let (served, now, extra) =
            (rng.usize(route.len().saturating_sub(6)..route.len().min(3)), rng.u32(390..430), rng.u32(0..3));
        let mut situation =
            json!({"vehicle": "T0", "now": clock(now), "served": ids[..served], "extra_openings": extra});
        let cancelled = add_events(rng, &mut day, &mut situation, &route[served..]);
        let mut first_legs = day["travel"]["matrix"][route[..served].last().copied().unwrap_or(0)].clone();
        if rng.u32(0..3) == 0 {
            first_legs = (0..=route.len()).map(|_| rng.u32(0..20)).collect();
            situation["minutes_to"] =
                route.iter().map(|place| (place.to_string(), first_legs[place].clone())).collect();
        }
        let is_warm = list(&situation["events"]).iter().any(|event| event["cooling_lost"].is_object());
        let (dry, vehicle, openings) = (json!("dry"), &day["vehicles"][0], f64::from(served as u32 + extra));
        let outset = Outset {
            vehicle,
            now: now.into(),
            openings,
            first_legs: &first_legs,
            cooling_lost: is_warm.then_some((&dry, 385.0)),
        };
        let remaining: Vec<usize> = route[served..].iter().copied().filter(|&place| Some(place) != cancelled).collect();
        let rank = |order: &Vec<usize>| {
            drive(&day, &outset, order).map(|rank| (remaining.len() - order.len(), rank.1, rank.2, rank.3))
        };

        let found =
            desk.put_json("situation.json", &situation).json("replan day.json plan.json situation.json --min-gain 0");
        let best = best_of(arrangements(&remaining).iter().filter_map(rank)).unwrap();
        if best.0 == remaining.len() {
            assert_eq!(routes(&found), ["T0: "], "seed {seed}");
        } else {
            assert_ranks(&found, best, seed);
        }
        assert_eq!(found["unchanged"]["late_minutes"].as_f64(), rank(&remaining).map(|kept| kept.2), "seed {seed}");
    }
}
