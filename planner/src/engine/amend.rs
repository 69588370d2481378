//! Changing a plan no more than it must be changed.

use anyhow::Result;
use freshroute_core::Algorithm;

use super::{Limit, Request, check, solve};
use crate::model::{Report, Routes};

/// A search that is longer than this has moved too much to pass for a repair.
const LONGEST_REPAIR: u64 = 4096;

/// `best`, or else `start` with its missing stops fitted in, where `best` saves no more than the least gain over that.
///
/// Where they fit nowhere without a breach, the shortest search that mends as much as `best` does is taken.
pub fn amend<'a>(start: &Routes, best: Report<'a>, min_gain_percent: f32, request: &Request) -> Result<Report<'a>> {
    let budgets = std::iter::successors(Some(0), |&count| Some((2 * count).max(1)));
    for iterations in budgets.take_while(|&count| count <= LONGEST_REPAIR) {
        let limit = Limit::Iterations(iterations);
        let request =
            Request { algorithm: Algorithm::Lns, limit, parameters: Vec::new(), threads: 1, ..request.clone() };
        let repaired = check(best.instance, &solve(best.instance, &request, Some(start), |_, _| {})?.0)?;
        if !best.mends(&repaired) {
            let gains = !repaired.mends(&best)
                && repaired.cost() - best.cost() > f64::from(min_gain_percent) / 100.0 * repaired.cost();
            return Ok(if gains { best } else { repaired });
        }
    }
    Ok(best)
}
