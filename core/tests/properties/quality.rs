//! Guards the quality that `lns` reaches in a fixed number of iterations.

use freshroute_core::*;

use crate::support::*;
use crate::working::day::{WorkingDay, lns};

/// Seed, customers, vehicles, rules, iterations, and the best cost known: the least of four runs of 300,000 iterations.
const DAYS: [(u64, usize, usize, bool, u64, f32); 7] = [
    (1, 40, 1, false, 1000, 755.49),
    (2, 40, 1, true, 4000, 722.72),
    (3, 60, 5, false, 15_000, 252.90),
    (4, 60, 6, true, 8000, 197.14),
    (5, 250, 15, false, 8000, 1443.76),
    (6, 120, 1, false, 15_000, 5873.06),
    (7, 260, 1, false, 20_000, 23_675.88),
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

/// Three seeds give plans without a breach, whose mean cost is within `percent` of the best known.
fn assert_close(name: &str, best_known: f32, percent: f32, solve: impl Fn(u64) -> Score) {
    let scores = [1, 2, 3].map(solve);
    let gap = 100.0 * (scores.iter().map(|score| score.cost).sum::<f32>() / 3.0 / best_known - 1.0);
    let is_clean = |score: &Score| score.unassigned == 0 && score.spoiled == 0 && score.late_minutes == 0.0;
    assert!(gap < percent && scores.iter().all(is_clean), "{name}: {gap}% above, {scores:?}");
}

#[test]
fn lns_stays_close_to_the_best_known_costs() {
    for (seed, customers, vehicles, rules, iterations, best_known) in DAYS {
        let day = day(seed, customers, vehicles, rules);
        assert_close(&format!("day {seed}"), best_known, 1.0, |seed| day.solve(&lns(seed, iterations)).1);
    }
}

/// Seed, rules, and the best cost known: the least of four runs of 100,000 iterations. Each has 50 customers and 5
/// vehicles, and can be done without a breach.
const WORKING_DAYS: [(u64, &[Rule], f32); 8] = {
    use Rule::*;
    [
        (1, &[FixedCost, CostPerKm, CostPerHour, DepartsBy, MaxLate], 363.26),
        (1, &[CostPerKm, Trips, Ready], 158.07),
        (7, &[CostPerHour, Breaks, MaxHours, DepartsBy], 351.78),
        (7, &[CostPerKm, Windows, Weight, Vehicles], 316.01),
        (1, &[CostPerKm, SkipCost, Priority, Depots, OpenRoutes], 175.34),
        (1, &[CostPerKm, Pickups, Compartments, Trips], 118.08),
        (1, &[CostPerHour, DepartsBy, Traffic, RestsAfterWork, RestsAfterDriving], 311.96),
        (1, &[CostPerKm, PaidHours, Overtime, MaxStops, TimeFactor, UsualVehicle], 512.66),
    ]
};

#[test]
fn lns_stays_close_to_the_best_known_costs_of_working_days() {
    assert!(Rule::ALL.iter().all(|rule| WORKING_DAYS.iter().any(|(_, rules, _)| rules.contains(rule))));
    for (seed, rules, best_known) in WORKING_DAYS {
        let day = WorkingDay::random(seed, 50, 5, rules);
        assert_close(&format!("{rules:?}"), best_known, 2.5, |seed| day.solve(&lns(seed, 12_000)).1);
    }
}

#[test]
fn lns_stays_close_where_a_limit_binds() {
    let mut day = day(4, 60, 6, true);
    let ordered = (0..=60).map(|place| place % 4 == 0).collect();
    day.limit = Some(([Rates::new(0.01, 0.05); 2], 1.3, ordered));
    // The best known without the limit is 197.14.
    assert_close("a limit", 200.53, 2.5, |seed| day.solve(&lns(seed, 8000)).1);
}

/// On a small day with a large budget, a founder is shorter than the descent before it.
#[test]
fn very_short_founders_are_still_annealed() {
    let day = day(4, 60, 6, true);
    assert_close("short founders", 197.14, 1.0, |seed| {
        let mut settings = lns(seed, 20_000);
        settings.set(Parameter::Cycle, 100.0).unwrap();
        day.solve(&settings).1
    });
}
