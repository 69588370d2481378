//! Runs a search on the host.

use std::time::Instant;

use anyhow::Result;
use freshroute_core::{Algorithm, Budget, Error, Footprint, Memory, Plan, Search, Settings, Status};

use super::budget::is_for_threads;
use super::random::mix;
use super::request::affordable;
use super::{Buffers, Monitor, Request, SearchSummary, Selection, Task, compile, require_support, share_spent, team};
use crate::model::{Instance, Routes};

/// Each member keeps its own routes and neighbour lists.
const LARGEST_TEAM: usize = 16;

/// The best plan of a search that is still running.
pub struct Best<'a> {
    /// Of the budget, that is spent.
    pub share: f64,
    pub cost: f32,
    pub routes: &'a dyn Fn() -> Routes,
}

/// One search, which may be a part of a request's work.
pub struct Effort<'a> {
    pub request: &'a Request,
    pub seed: u64,
    pub budget: Budget,
    pub threads: usize,
}

pub struct Found {
    pub routes: Routes,
    pub iterations: u64,
    evaluations: u64,
}

impl<'a> Effort<'a> {
    /// All of a request for a whole day, from now.
    ///
    /// A day that fits a unit is searched by one thread, so that its plan is the unit's whatever the threads. The thesis's
    /// algorithms are sequential.
    pub fn to_solve(request: &'a Request, instance: &Instance) -> Result<Self> {
        let customers = instance.customers.len();
        let is_shared = request.algorithm == Algorithm::Lns && is_for_threads(customers);
        let threads = if is_shared { request.threads.min(customers / 8).min(LARGEST_TEAM) } else { 1 };
        Ok(Self {
            request,
            seed: request.seed,
            budget: request.settings(Task::Solve, instance, customers)?.budget(),
            threads,
        })
    }

    fn share(&self, member: u64) -> Budget {
        let threads = self.threads as u64;
        match self.budget {
            Budget::Iterations(count) => Budget::Iterations(count / threads + u64::from(member < count % threads)),
            time => time,
        }
    }

    /// A search for each thread.
    pub(super) fn members<'s>(
        &self,
        workspaces: &'s mut Vec<Buffers>,
        footprint: impl Fn(&Settings) -> Result<Footprint, Error>,
        begin: impl Fn(&Settings, Memory<'s>) -> Result<Search<'s>, Error>,
    ) -> Result<Vec<Search<'s>>> {
        workspaces.resize_with(self.threads, Buffers::default);
        let member = |(number, workspace): (u64, &'s mut Buffers)| {
            let seed = if number == 0 { self.seed } else { mix(&[self.seed, number]) };
            let settings = self.request.settings_with(seed, self.share(number))?;
            Ok(begin(&settings, workspace.lend(affordable(footprint(&settings)?, self.request.algorithm)?))?)
        };
        (0..).zip(workspaces).map(member).collect()
    }
}

/// Searches until the budget is spent or the monitor stops it.
pub(super) fn search(
    mut members: Vec<Search>,
    effort: &Effort,
    customers: usize,
    routes_of: impl Fn(Plan) -> Routes + Sync,
    mut watch: impl FnMut(Best) + Send,
) -> Result<Found> {
    let (budget, monitor) = (effort.budget, &*effort.request.monitor);
    let mut watch = |share, plan: Plan| watch(Best { share, cost: plan.score().cost, routes: &|| routes_of(plan) });
    match &mut members[..] {
        [search] => step_until_done(monitor, |micros| {
            let status = search.step(micros);
            if status == Status::Improving {
                let count =
                    if let Budget::Evaluations(_) = budget { search.evaluations() } else { search.iterations() };
                watch(share_spent(budget, micros, count), search.best());
            }
            status
        }),
        members => team::run(members, effort.share(0), customers, monitor, watch)?,
    }
    Ok(Found {
        iterations: members.iter().map(Search::iterations).sum(),
        evaluations: members.iter().map(Search::evaluations).sum(),
        routes: team::best(&mut members).map(routes_of).unwrap_or_default(),
    })
}

/// Plans a whole day that has no locks.
pub fn solve(
    instance: &Instance,
    request: &Request,
    start: Option<&Routes>,
    watch: impl FnMut(Best) + Send,
) -> Result<(Routes, SearchSummary)> {
    let (mut tables, mut workspaces) = (Buffers::default(), Vec::new());
    let problem = compile(instance, &Selection::to_solve(instance), &mut tables)?;
    require_support(request.algorithm, problem.rules())?;
    let (began, effort) = (Instant::now(), Effort::to_solve(request, instance)?);
    let start = || start.into_iter().flatten().map(|route| route.iter().map(|&place| place as u16));
    let members = effort.members(
        &mut workspaces,
        |settings| Search::footprint(&problem, settings),
        |settings, workspace| Search::starting_from(&problem, start(), settings, workspace),
    )?;
    let routes_of = |plan: Plan| {
        let vehicles = 0..instance.vehicles.len() as u16;
        vehicles.map(|vehicle| plan.route_with_reloads(vehicle).map(usize::from).collect()).collect()
    };
    let found = search(members, &effort, instance.customers.len(), routes_of, watch)?;
    let evaluations = (request.algorithm != Algorithm::Lns).then_some(found.evaluations);
    Ok((
        found.routes,
        SearchSummary { threads: effort.threads, evaluations, ..SearchSummary::new(request, found.iterations, began) },
    ))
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
