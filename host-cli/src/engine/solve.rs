//! Runs a search on the host.

use std::time::Instant;

use anyhow::{Result, ensure};
use freshroute_core::profile::UNIT;
use freshroute_core::{Algorithm, Budget, Footprint, Parameter, Plan, Rules, Search, Settings, Status};
use serde::Serialize;

use super::{Limit, Selection, Task, compile, team};
use crate::dice::mix;
use crate::heap::Heap;
use crate::interrupt;
use crate::model::{Instance, Routes};

/// Each member keeps its own routes and neighbour lists.
const LARGEST_TEAM: usize = 16;

/// How to search.
#[derive(Clone, Debug)]
pub struct Request {
    pub algorithm: Algorithm,
    pub seed: u64,
    pub limit: Limit,
    pub parameters: Vec<(Parameter, f32)>,
    pub threads: usize,
}

/// How a plan was found.
#[derive(Clone, Debug, Serialize)]
pub struct SearchSummary {
    pub algorithm: &'static str,
    pub seed: u64,
    pub iterations: u64,
    pub seconds: f64,
    pub threads: usize,
    pub interrupted: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device: Option<UnitWork>,
}

/// What a unit reports of its search. In the emulator, a microsecond is 1,000 instructions.
#[derive(Clone, Debug, Serialize)]
pub struct UnitWork {
    pub steps: u32,
    pub microseconds: u64,
    pub longest_step_microseconds: u32,
    pub stack_bytes: u32,
    pub lowered_population: Option<u16>,
    pub saved: bool,
}

impl SearchSummary {
    pub fn new(request: &Request, iterations: u64, began: Instant) -> Self {
        Self {
            algorithm: request.algorithm.name(),
            seed: request.seed,
            iterations,
            seconds: began.elapsed().as_secs_f64(),
            threads: 1,
            interrupted: interrupt::requested(),
            device: None,
        }
    }

    pub fn sentence(&self) -> String {
        let Self { algorithm, seed, iterations, seconds, .. } = self;
        let ending = if self.interrupted { ", interrupted" } else { "" };
        let on_the_unit = self.device.as_ref().map_or(String::new(), |UnitWork { steps, microseconds, longest_step_microseconds, .. }| {
            format!(" On the unit: {steps} steps in {microseconds} µs of its clock, the longest {longest_step_microseconds} µs.")
        });
        format!("Found by {algorithm}, seed {seed}: {iterations} iterations in {seconds:.2} s{ending}.{on_the_unit}")
    }
}

impl Request {
    /// For a search over `stops` stops that begins now.
    pub fn settings(&self, task: Task, instance: &Instance, stops: usize) -> Result<Settings> {
        let budget = self.limit.budget(task, self.algorithm, stops as u64, instance);
        self.settings_with(self.seed, budget)
    }

    fn settings_with(&self, seed: u64, budget: Budget) -> Result<Settings> {
        let mut settings = Settings::new(self.algorithm, seed, budget);
        self.parameters.iter().try_for_each(|&(parameter, value)| settings.set(parameter, value))?;
        Ok(settings)
    }
}

/// Refuses a workspace that would swamp the machine.
pub(super) fn affordable(footprint: Footprint, algorithm: Algorithm) -> Result<Footprint> {
    const MOST_MIB: usize = 512;
    let cause = match algorithm {
        Algorithm::N2 => {
            "its long-term memory has a counter for each customer, position and vehicle; use fewer of them"
        }
        _ => "it keeps a whole plan for each of its population; lower --param population",
    };
    let (name, needed) = (algorithm.name(), footprint.bytes() >> 20);
    ensure!(
        needed <= MOST_MIB,
        "{name} would need {needed} MiB of memory here, and the limit is {MOST_MIB} MiB: {cause}, or use lns"
    );
    Ok(footprint)
}

/// Refuses an algorithm that would leave out a rule of the day.
pub fn require_support(algorithm: Algorithm, rules: Rules) -> Result<()> {
    let keys: Vec<&str> = rules.iter().filter(|&rule| !algorithm.supports(rule)).map(|rule| rule.name()).collect();
    ensure!(
        keys.is_empty(),
        "{} cannot express {}, which this day uses; search with lns, or take that out of the day",
        algorithm.name(),
        keys.join(", ")
    );
    Ok(())
}

/// The same for a whole day, before any search.
pub fn require_algorithms(instance: &Instance, algorithms: &[Algorithm]) -> Result<()> {
    if !instance.is_working_day() {
        return Ok(());
    }
    let rules = compile(instance, &Selection::whole(instance), &mut Heap::default())?.rules();
    algorithms.iter().try_for_each(|&algorithm| require_support(algorithm, rules))
}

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

/// Searches until the budget is spent or the user interrupts. As it goes, `watch` is told the share of the budget that
/// is spent, and the best plan.
pub fn solve(
    instance: &Instance,
    request: &Request,
    start: Option<&Routes>,
    mut watch: impl FnMut(f64, Plan) + Send,
) -> Result<(Routes, SearchSummary)> {
    let (mut tables, threads) = (Heap::default(), request.team_size(instance));
    let problem = compile(instance, &Selection::whole(instance), &mut tables)?;
    require_support(request.algorithm, problem.rules())?;
    let (began, whole) = (Instant::now(), request.settings(Task::Solve, instance, instance.customers.len())?.budget());
    let share = |number: u64| match whole {
        Budget::Iterations(count) => {
            Budget::Iterations(count / threads as u64 + u64::from(number < count % threads as u64))
        }
        time => time,
    };
    let mut workspaces: Vec<Heap> = (0..threads).map(|_| Heap::default()).collect();
    let mut members = Vec::new();
    for (number, workspace) in (0..).zip(&mut workspaces) {
        let settings = request
            .settings_with(if number == 0 { request.seed } else { mix(&[request.seed, number]) }, share(number))?;
        let workspace = workspace.lend(affordable(Search::footprint(&problem, &settings)?, request.algorithm)?);
        let start = start.into_iter().flatten().map(|route| route.iter().map(|&place| place as u16));
        members.push(Search::starting_from(&problem, start, &settings, workspace)?);
    }
    match &mut members[..] {
        [search] => step_until_done(|micros| {
            let status = search.step(micros);
            if status == Status::Improving {
                watch(share_spent(whole, micros, search.iterations()), search.best());
            }
            status
        }),
        members => team::run(members, share(0), instance.customers.len(), watch)?,
    }
    let summary =
        SearchSummary { threads, ..SearchSummary::new(request, members.iter().map(Search::iterations).sum(), began) };
    Ok((team::best(&mut members).map(|plan| routes_of(plan, instance.vehicles.len())).unwrap_or_default(), summary))
}

pub fn share_spent(budget: Budget, micros: u64, iterations: u64) -> f64 {
    match budget {
        Budget::Microseconds(limit) => micros as f64 / limit as f64,
        Budget::Iterations(limit) => iterations as f64 / limit as f64,
        _ => 0.0,
    }
    .min(1.0)
}

/// Calls `step` with the microseconds since the first call, until it has finished, or has a plan and is interrupted.
pub(super) fn step_until_done(mut step: impl FnMut(u64) -> Status) {
    let began = Instant::now();
    loop {
        match step(began.elapsed().as_micros() as u64) {
            Status::Finished => return,
            Status::Improving if interrupt::requested() => return,
            _ => {}
        }
    }
}
