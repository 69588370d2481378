//! How long a search runs.

use std::time::{Duration, Instant};

use freshroute_core::{Algorithm, Budget};

use crate::model::Instance;

/// What the user asked for.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Iterations(u64),
    /// A length of time, and when it began to count.
    Time(Duration, Instant),
    Automatic,
}

impl Limit {
    /// The budget of a search that begins now.
    pub fn budget(self, instance: &Instance, algorithm: Algorithm) -> Budget {
        let customers = instance.customers.len() as u64;
        match self {
            Self::Iterations(count) => Budget::Iterations(count),
            Self::Time(length, since) => {
                // Checking and writing the plan, and freeing the matrix, come after the search.
                let afterwards = Duration::from_micros(1000 + 10 * customers + customers * customers / 2000);
                Budget::Microseconds(
                    length.saturating_sub(since.elapsed() + afterwards.min(length / 4)).as_micros() as u64
                )
            }
            // Iterations and not time, so that the same command always gives the same plan.
            Self::Automatic if algorithm != Algorithm::Lns => {
                // About the same work for each, from the stops that one turn evaluates.
                let evaluations = match algorithm {
                    Algorithm::N1 => 2 * customers,
                    Algorithm::N2 => 2 + customers / 2 + customers * customers / 100,
                    Algorithm::Chromatic => 2 + customers / 8,
                    _ => 2,
                };
                let stops = (1_500_000 * customers).min(200_000_000);
                Budget::Iterations(stops / (evaluations * (customers + 10)).max(1))
            }
            Self::Automatic => {
                let iterations = 4000 + (60 * customers * customers).min(4000 * customers).min(3_000_000);
                Budget::Iterations(if instance.has_deadlines() { 3000 + iterations / 3 } else { iterations })
            }
        }
    }
}
