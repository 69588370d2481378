//! Runs a search on the host.

use std::time::Instant;

use anyhow::Result;
use freshroute_core::profile::UNIT;
use freshroute_core::{Algorithm, Budget, Plan, Search, Status};

use super::random::mix;
use super::request::affordable;
use super::{Buffers, Monitor, Request, SearchSummary, Selection, Task, compile, require_support, share_spent, team};
use crate::model::{Instance, Routes};

/// Each member keeps its own routes and neighbour lists.
const LARGEST_TEAM: usize = 16;

fn routes_of(plan: Plan, vehicles: usize) -> Routes {
    (0..vehicles as u16).map(|vehicle| plan.route_with_reloads(vehicle).map(usize::from).collect()).collect()
}

impl Request {
    /// A day that fits a unit is searched by one thread, so that its plan is the unit's whatever `--threads` says. The
    /// thesis's algorithms are sequential.
    fn team_size(&self, instance: &Instance) -> usize {
        let is_shared = self.algorithm == Algorithm::Lns && instance.customers.len() > UNIT.customers.into();
        if is_shared { self.threads.min(instance.customers.len() / 8).min(LARGEST_TEAM) } else { 1 }
    }
}

/// Searches until the budget is spent or the monitor stops it. As it goes, `watch` is told the share of the budget that
/// is spent, and the best plan.
pub fn solve(
    instance: &Instance,
    request: &Request,
    start: Option<&Routes>,
    mut watch: impl FnMut(f64, Plan) + Send,
) -> Result<(Routes, SearchSummary)> {
    let (mut tables, threads) = (Buffers::default(), request.team_size(instance));
    let problem = compile(instance, &Selection::to_solve(instance), &mut tables)?;
    require_support(request.algorithm, problem.rules())?;
    let (began, whole) = (Instant::now(), request.settings(Task::Solve, instance, instance.customers.len())?.budget());
    let share = |number: u64| match whole {
        Budget::Iterations(count) => {
            Budget::Iterations(count / threads as u64 + u64::from(number < count % threads as u64))
        }
        time => time,
    };
    let mut workspaces: Vec<Buffers> = (0..threads).map(|_| Buffers::default()).collect();
    let mut members = Vec::new();
    for (number, workspace) in (0..).zip(&mut workspaces) {
        let settings = request
            .settings_with(if number == 0 { request.seed } else { mix(&[request.seed, number]) }, share(number))?;
        let workspace = workspace.lend(affordable(Search::footprint(&problem, &settings)?, request.algorithm)?);
        let start = start.into_iter().flatten().map(|route| route.iter().map(|&place| place as u16));
        members.push(Search::starting_from(&problem, start, &settings, workspace)?);
    }
    match &mut members[..] {
        [search] => step_until_done(&*request.monitor, |micros| {
            let status = search.step(micros);
            if status == Status::Improving {
                let count = if let Budget::Evaluations(_) = whole { search.evaluations() } else { search.iterations() };
                watch(share_spent(whole, micros, count), search.best());
            }
            status
        }),
        members => team::run(members, share(0), instance.customers.len(), &*request.monitor, watch)?,
    }
    let evaluations = (request.algorithm != Algorithm::Lns).then(|| members.iter().map(Search::evaluations).sum());
    let summary = SearchSummary {
        threads,
        evaluations,
        ..SearchSummary::new(request, members.iter().map(Search::iterations).sum(), began)
    };
    Ok((team::best(&mut members).map(|plan| routes_of(plan, instance.vehicles.len())).unwrap_or_default(), summary))
}

/// Calls `step` with the microseconds since the first call, until it has finished, or has a plan and is interrupted.
pub(super) fn step_until_done(monitor: &dyn Monitor, mut step: impl FnMut(u64) -> Status) {
    let began = Instant::now();
    loop {
        match step(began.elapsed().as_micros() as u64) {
            Status::Finished => return,
            Status::Improving if monitor.should_stop() => return,
            _ => {}
        }
    }
}
