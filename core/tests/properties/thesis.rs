use freshroute_core::profile::{UnitProblem, UnitWorkspace};
use freshroute_core::*;

use crate::support::*;

const THESIS: &[Algorithm] = Algorithm::ALL.split_at(1).1;

/// With one vehicle, either encoding reaches every plan that serves everyone.
#[test]
fn each_finds_the_best_order_of_one_small_route() {
    for seed in cases(8) {
        let mut day = Day::random(seed, 1 + seed as usize % 5, 1, false);
        day.vehicles[0].capacity = 100;
        for &algorithm in THESIS {
            let found =
                day.verify(&day.solve(&Settings::new(algorithm, seed, Budget::Iterations(3000))), algorithm.name());
            assert!(ties(found, day.optimum()), "{algorithm:?}, seed {seed}");
        }
    }
}

#[test]
fn each_improves_on_its_first_population_in_both_encodings() {
    let mut day = Day::random(4, 20, 3, false);
    day.vehicles.iter_mut().for_each(|vehicle| vehicle.capacity = 45);
    for (&algorithm, encoding) in THESIS.iter().flat_map(|algorithm| [(algorithm, 1.0), (algorithm, 2.0)]) {
        let [first, later] = [1, 4000].map(|iterations| {
            let mut settings = Settings::new(algorithm, 1, Budget::Iterations(iterations));
            settings.set(Parameter::Encoding, encoding).unwrap();
            settings.set(Parameter::Population, 10.0).unwrap();
            day.solve(&settings).1
        });
        assert!(later.cost < 0.95 * first.cost, "{algorithm:?}, case {encoding}: {first:?} to {later:?}");
    }
}

#[test]
fn the_largest_day_of_a_unit_fits_its_workspace_with_smaller_populations_only_in_case_two() {
    let (mut day, mut tables, mut workspace) =
        (Day::random(1, 64, 8, true), UnitProblem::new(), Box::<UnitWorkspace>::default());
    let mut lowered = Vec::new();
    for weighting in [Weighting::PerStop, Weighting::PerUnit] {
        day.weighting = weighting;
        let problem = day.problem(tables.lend());
        for &algorithm in Algorithm::ALL {
            let mut settings = Settings::new(algorithm, 1, Budget::Iterations(1));
            lowered.extend(
                Search::fit(&problem, &mut settings, workspace.lend().footprint())
                    .map(|size| (weighting, algorithm, size)),
            );
            assert!(Search::new(&problem, &settings, workspace.lend()).is_ok(), "{algorithm:?}");
        }
    }
    assert_eq!(lowered, [(Weighting::PerUnit, Algorithm::Genetic, 102), (Weighting::PerUnit, Algorithm::Pso, 81)]);
}
