//! Changing a plan no more than it must be changed.

use anyhow::Result;
use freshroute_core::Algorithm;

use super::{Limit, Request, check, solve};
use crate::model::{Report, Routes, keeping, stops};

/// A search that is longer than this has moved too much to pass for a repair.
const LONGEST_REPAIR: u64 = 4096;

/// `best`, or else `given` with its missing stops fitted in, where `best` saves no more than the least gain over that.
///
/// Where that leaves breaches which `best` mends, the stops in breach are fitted in anew, and failing that the shortest
/// search that mends as much is taken.
pub fn amend<'a>(given: &Report, best: Report<'a>, min_gain_percent: f32, request: &Request) -> Result<Report<'a>> {
    let start = &given.routes();
    let in_breach: Vec<usize> = given.breaches.iter().filter_map(|breach| breach.place).collect();
    let without_breaches: Routes =
        start.iter().map(|route| keeping(route, |place| !in_breach.contains(&place))).collect();
    let searches =
        std::iter::successors(Some(1), |&count| Some(2 * count)).take_while(|&count| count <= LONGEST_REPAIR);
    for (from, iterations) in
        [(start, 0), (&without_breaches, 0)].into_iter().chain(searches.map(|count| (start, count)))
    {
        let limit = Limit::Iterations(iterations);
        let request =
            Request { algorithm: Algorithm::Lns, limit, parameters: Vec::new(), threads: 1, ..request.clone() };
        let repaired = check(best.instance, &solve(best.instance, &request, Some(from), |_, _| {})?.0)?;
        if !best.mends(&repaired) {
            let repaired = without_needless_changes(start, repaired)?;
            let gains = !repaired.mends(&best)
                && repaired.cost() - best.cost() > f64::from(min_gain_percent) / 100.0 * repaired.cost();
            return Ok(if gains { best } else { repaired });
        }
    }
    Ok(best)
}

/// Gives each group of vehicles that have exchanged stops its old routes back, unless that adds a breach.
fn without_needless_changes<'a>(start: &Routes, mut report: Report<'a>) -> Result<Report<'a>> {
    let mut routes = report.routes();
    let mut groups: Vec<usize> = (0..start.len()).collect();
    let mut carriers = vec![None; report.instance.places()];
    for (vehicle, route) in routes.iter().enumerate() {
        stops(route).for_each(|place| carriers[place] = Some(vehicle));
    }
    for (old, route) in start.iter().enumerate() {
        for new in stops(route).filter_map(|place| carriers[place]).filter(|&new| new != old) {
            let (joining, joined) = (groups[new], groups[old]);
            groups.iter_mut().filter(|group| **group == joining).for_each(|group| *group = joined);
        }
    }
    for group in 0..start.len() {
        let changed: Vec<usize> =
            (0..start.len()).filter(|&vehicle| groups[vehicle] == group && routes[vehicle] != start[vehicle]).collect();
        if changed.is_empty() {
            continue;
        }
        let mut undone = routes.clone();
        changed.into_iter().for_each(|vehicle| undone[vehicle].clone_from(&start[vehicle]));
        let other = check(report.instance, &undone)?;
        let serves_as_many = other.places().count() >= report.places().count();
        if serves_as_many && other.hard_breach().is_none() && other.rank().shortfall <= report.rank().shortfall {
            (routes, report) = (undone, other);
        }
    }
    Ok(report)
}
