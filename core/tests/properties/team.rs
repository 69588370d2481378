use freshroute_core::*;

use crate::support::*;

/// Steps the members in turn, as threads would side by side, and returns each one's best plan.
pub fn solve_as_a_team(problem: &Problem, size: u64, iterations: u64, cycle: f32) -> Vec<(Routes, Score)> {
    let settings = |seed| {
        let mut settings = Settings::new(Algorithm::Lns, seed, Budget::Iterations(iterations));
        settings.set(Parameter::Cycle, cycle).map(|()| settings).unwrap()
    };
    let mut workspaces: Vec<_> =
        (0..size).map(|_| Buffers::new(Search::footprint(problem, &settings(0)).unwrap())).collect();
    let mut members: Vec<_> = (0..)
        .zip(&mut workspaces)
        .map(|(seed, memory)| Search::new(problem, &settings(seed), memory.lend()).unwrap())
        .collect();
    Search::form_team(&mut members);
    while members
        .iter_mut()
        .map(|member| (0..7).map(|_| member.step(0)).last())
        .filter(|&last| last != Some(Status::Finished))
        .count()
        > 0
    {
        Search::confer(&mut members);
    }
    members
        .iter_mut()
        .map(Search::best)
        .map(|plan| {
            (
                (0..problem.shape().vehicles).map(|vehicle| plan.route_with_reloads(vehicle).collect()).collect(),
                plan.score(),
            )
        })
        .collect()
}

#[test]
fn every_member_has_a_valid_plan_whether_they_breed_or_divide_the_regions() {
    for seed in cases(24) {
        let day = Day::random(seed, 70, 3 + seed as usize % 12, seed % 2 == 0);
        for plan in solve_as_a_team(
            &day.problem(Buffers::new(day.shape().footprint()).lend()),
            2 + seed % 4,
            500,
            [40.0, 400.0][seed as usize / 2 % 2],
        ) {
            day.verify(&plan, &format!("seed {seed}"));
        }
    }
}

/// Alone, two seeds end far apart on so short a budget.
#[test]
fn members_that_divide_the_regions_work_on_one_plan() {
    let mut day = Day::random(3, 150, 12, false);
    day.vehicles.iter_mut().for_each(|vehicle| vehicle.capacity = 80);
    let [alone, together] = [1, 2]
        .map(|size| solve_as_a_team(&day.problem(Buffers::new(day.shape().footprint()).lend()), size, 1500, 3000.0));
    let shared = together[0].0.iter().filter(|route| together[1].0.contains(route)).count();
    assert!(shared >= 6 && together[0].1.cost < 1.01 * alone[0].1.cost, "{shared} routes in common");
}

#[test]
fn a_member_that_misses_conferences_takes_up_the_teams_plan() {
    for seed in cases(8) {
        let mut day = Day::random(seed, 64, 8, false);
        day.vehicles.iter_mut().for_each(|vehicle| vehicle.capacity = 50);
        let mut tables = Buffers::new(day.shape().footprint());
        let (problem, settings) = (day.problem(tables.lend()), |seed| brief(Algorithm::Lns, seed, 1000));
        let mut workspaces = [(); 3].map(|()| Buffers::new(Search::footprint(&problem, &settings(0)).unwrap()));
        let join = |(seed, memory)| Search::new(&problem, &settings(seed), Buffers::lend(memory)).unwrap();
        let mut members = Vec::from_iter((0..).zip(&mut workspaces).map(join));
        Search::form_team(&mut members);
        for round in 0..200 {
            members.iter_mut().for_each(|member| _ = member.step(0));
            Search::confer(&mut members[..if (31..=33).contains(&round) { 2 } else { 3 }]);
        }
        for plan in members.iter_mut().map(Search::best) {
            let rank =
                day.verify(&(plan.routes().map(Iterator::collect).collect(), plan.score()), &format!("seed {seed}"));
            assert_eq!(rank.0, 0);
        }
    }
}
