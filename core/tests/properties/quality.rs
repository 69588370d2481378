//! Guards the quality that `lns` reaches in a fixed number of iterations.

use freshroute_core::*;

use crate::support::*;

/// Seed, customers, vehicles, rules, iterations, and the best cost known: the least of four runs of 300,000 iterations.
const DAYS: [(u64, usize, usize, bool, u64, f32); 6] = [
    (1, 40, 1, false, 1000, 755.49),
    (2, 40, 1, true, 4000, 722.72),
    (3, 60, 5, false, 15_000, 252.90),
    (4, 60, 6, true, 8000, 197.14),
    (5, 250, 15, false, 8000, 1443.76),
    (6, 120, 1, false, 15_000, 5873.06),
];

/// With room for everyone and wide windows, so that plans differ in cost alone.
fn day(seed: u64, customers: usize, vehicles: usize, rules: bool) -> Day {
    let mut day = Day::random(seed, customers, vehicles, false);
    let share = day.customers.iter().map(|customer| customer.load).sum::<u32>() / vehicles as u32;
    day.vehicles.iter_mut().for_each(|vehicle| vehicle.capacity = share + share / 10);
    for (number, customer) in day.customers.iter_mut().enumerate().filter(|(number, _)| rules && number % 3 == 0) {
        customer.earliest = 380.0 + 6.0 * (number / vehicles) as f32;
        customer.latest = customer.earliest + 150.0;
    }
    day
}

#[test]
#[cfg_attr(target_arch = "arm", ignore = "slow when emulated, and the host gives the same plans")]
fn lns_stays_close_to_the_best_known_costs() {
    for (seed, customers, vehicles, rules, iterations, best_known) in DAYS {
        let day = day(seed, customers, vehicles, rules);
        let scores =
            [1, 2, 3].map(|seed| day.solve(&Settings::new(Algorithm::Lns, seed, Budget::Iterations(iterations))).1);
        let gap = 100.0 * (scores.iter().map(|score| score.cost).sum::<f32>() / 3.0 / best_known - 1.0);
        assert!(
            gap < 1.0 && scores.iter().all(|score| score.unassigned == 0 && score.late_minutes == 0.0),
            "day {seed}: {gap}% above, {scores:?}"
        );
    }
}
