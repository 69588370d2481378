//! How long a search runs.

use std::time::{Duration, Instant};

use freshroute_core::profile::UNIT;
use freshroute_core::{Algorithm, Budget};

use crate::model::{COST_PER_KM, Instance};

/// What the user asked for.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Iterations(u64),
    Evaluations(u64),
    /// A length of time, and when it began to count.
    Time(Duration, Instant),
    /// A length of time for the search alone.
    SearchTime(Duration),
    Automatic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    Solve,
    /// A driver is waiting.
    Replan,
    ReplanFleet,
}

/// The more rules a day has, the more work an iteration is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Rules {
    None,
    Deadlines,
    WorkingDay,
}

impl Rules {
    fn of(instance: &Instance) -> Self {
        if instance.rules().iter().any(|&key| key != COST_PER_KM) {
            Self::WorkingDay
        } else if instance.has_deadlines() {
            Self::Deadlines
        } else {
            Self::None
        }
    }
}

impl Limit {
    /// The budget of a search that begins now.
    pub fn budget(self, task: Task, algorithm: Algorithm, stops: u64, instance: &Instance) -> Budget {
        match self {
            Self::Iterations(count) => Budget::Iterations(count),
            Self::Evaluations(count) => Budget::Evaluations(count),
            Self::SearchTime(length) => Budget::Microseconds(length.as_micros() as u64),
            Self::Time(length, since) => {
                // Checking and writing the plan, and freeing the matrix, come after the search.
                let afterwards = Duration::from_micros(1000 + 8 * stops + stops * stops / 2000);
                Budget::Microseconds(
                    length.saturating_sub(since.elapsed() + afterwards.min(length / 4)).as_micros() as u64
                )
            }
            // Iterations and not time, so that the same command always gives the same plan.
            Self::Automatic => Budget::Iterations(match (algorithm, task) {
                // Up to 25 stops, a unit is to be done in 30 million instructions.
                (Algorithm::Lns, Task::Replan) if Rules::of(instance) == Rules::WorkingDay => {
                    8 * stops.max(25).pow(2) / 25
                }
                (Algorithm::Lns, Task::Replan) => 3000.max(40 * stops),
                // Where a truck or a trip more may be needed, a short search often ends a stop short.
                (_, Task::ReplanFleet) if Rules::of(instance) == Rules::WorkingDay => 3000 + (400 * stops).min(200_000),
                (_, Task::ReplanFleet) => 3000 + (100 * stops).min(200_000),
                (Algorithm::Lns, Task::Solve) => {
                    // An iteration costs more with rules, and more on a large day. Up to 120 stops, the wait is to be
                    // under two seconds.
                    6000 + match Rules::of(instance) {
                        Rules::None => (60 * stops * stops).min(3000 * stops).min(600_000),
                        Rules::Deadlines => (30 * stops * stops).min(1000 * stops.max(120)).min(300_000),
                        Rules::WorkingDay => working_day_iterations(stops, instance),
                    }
                }
                (_, Task::Solve) => thesis_iterations(algorithm, stops),
                (_, Task::Replan) => thesis_iterations(algorithm, stops) / 10,
            }),
        }
    }
}

/// A smaller day gets one thread, so that a unit finds the same plan.
pub fn is_for_threads(stops: usize) -> bool {
    stops > UNIT.customers.into()
}

fn working_day_iterations(stops: u64, instance: &Instance) -> u64 {
    let affordable = match (instance.has_traffic(), instance.has_rounds()) {
        // An iteration takes longer with each stop, so the same wait buys a small day more. A tight one needs them.
        (false, _) if is_for_threads(stops as usize) => (16_000_000 / stops).clamp(750 * stops.min(400), 300_000),
        (false, _) => 90_000,
        // Every leg has to be timed anew, which takes twice as long. The smaller moves of rounds make up for that.
        (true, false) => (420 * stops.max(120)).min(200_000),
        (true, true) => (700 * stops.max(120)).min(300_000),
    };
    affordable.min(60 * stops * stops)
}

/// About the same work for each algorithm, going by the evaluations in one turn.
fn thesis_iterations(algorithm: Algorithm, stops: u64) -> u64 {
    let evaluations = match algorithm {
        Algorithm::N1 => 2 + 2 * stops,
        Algorithm::N2 => 2 + stops / 2 + stops * stops / 100,
        Algorithm::Chromatic => 2 + stops / 8,
        _ => 2,
    };
    (1_500_000 * stops).min(200_000_000) / (evaluations * (stops + 10))
}

/// `count` is of what the budget counts.
pub fn share_spent(budget: Budget, micros: u64, count: u64) -> f64 {
    match budget {
        Budget::Microseconds(limit) => micros as f64 / limit as f64,
        Budget::Iterations(limit) | Budget::Evaluations(limit) => count as f64 / limit as f64,
        _ => 0.0,
    }
    .min(1.0)
}
