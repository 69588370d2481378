//! Changing a plan no more than it must be changed.

use anyhow::Result;
use freshroute_core::{Algorithm, Budget, Settings};

use super::fleet::{FleetQuestion, gain_base};
use super::{Buffers, Request, check};
use crate::model::{DaySoFar, Report};

/// Of the search for a repair, which has few stops to place.
const ITERATIONS: u64 = 3000;

/// `given` with the fewest changes that mend its breaches, unless `best` mends more or saves more than the least gain.
pub fn amend<'a>(given: &Report, best: Report<'a>, min_gain_percent: f32, request: &Request) -> Result<Report<'a>> {
    let (instance, day, mut tables) = (best.instance, DaySoFar::morning(given), Buffers::default());
    let question = FleetQuestion::new(instance, &day, &day.pending(instance), &mut tables)?;
    let least_gain = f64::from(min_gain_percent) / 100.0 * gain_base(&best);
    let settings = Settings::new(Algorithm::Lns, request.seed, Budget::Iterations(ITERATIONS));
    let routes = question.search(&day.routes(), least_gain, &settings, &*request.monitor)?.0;
    let repaired = check(instance, &question.keep_old_orders(routes, |_| least_gain)?)?;
    Ok(if best.is_worth_changing_from(&repaired, least_gain) { best } else { repaired })
}
