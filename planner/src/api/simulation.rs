//! Simulating many days.

use std::fmt;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{bail, ensure};
use freshroute_core::Algorithm;

use super::export::Document;
use super::{Day, Export, Plan, Solver, attempt, within};
use crate::diagnostics::{Error, Warning};
use crate::engine::{self, Checker, Limit, Outcome, Request, Stage};
use crate::input::{self, Input};
use crate::model::{Scenario, State, count};
use crate::output::sheet::Table;
use crate::output::{Format, STUDY_FORMATS};
use crate::storage::{Batch, OutputFile, make_folder};
use crate::studies::simulation::{self, Policy, Results, Summary};

/// What to simulate.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Simulation {
    plan: Option<Input>,
    days: Option<usize>,
    trouble: Trouble,
    breakdown_chance: Option<f64>,
    late_order_chance: Option<f64>,
    replans_fleet: bool,
    follows_sensors: bool,
    is_connected: bool,
    sensor_folder: Option<PathBuf>,
}

#[derive(Clone, Debug, Default)]
enum Trouble {
    #[default]
    Usual,
    None,
    Given(Input),
}

/// What the simulated days came to, keeping the order and re-planning. [`Format::Json`] has the means, and
/// [`Format::Csv`] each day.
#[derive(Clone)]
pub struct SimulatedDays {
    plan: Plan,
    seed: u64,
    results: Arc<Results>,
    warnings: Vec<Warning>,
}

impl Simulation {
    /// Up to 1,000 days of a city's usual trouble, on a plan that is made first.
    pub fn new() -> Self {
        Self::default()
    }

    /// The morning's plan.
    pub fn plan(self, plan: impl Into<Input>) -> Self {
        Self { plan: Some(plan.into()), ..self }
    }

    /// How many days. By default, a large plan gets fewer than 1,000 once its means are precise. Where nothing is random, the default is one.
    pub fn days(self, days: usize) -> Self {
        Self { days: Some(days), ..self }
    }

    /// Other amounts of trouble, or a list of incidents to replay.
    pub fn scenario(self, scenario: impl Into<Input>) -> Self {
        Self { trouble: Trouble::Given(scenario.into()), ..self }
    }

    /// Lets nothing go wrong.
    pub fn no_trouble(self) -> Self {
        Self { trouble: Trouble::None, ..self }
    }

    /// The chance, from 0 to 1, that a truck breaks down on a day.
    pub fn breakdowns(self, chance: f64) -> Self {
        Self { breakdown_chance: Some(chance), ..self }
    }

    /// The chance, from 0 to 1, that a customer orders only after its trip has left.
    pub fn late_orders(self, chance: f64) -> Self {
        Self { late_order_chance: Some(chance), ..self }
    }

    /// Adds a third policy, in which a dispatcher also re-plans the whole fleet.
    pub fn replan_fleet(self) -> Self {
        Self { replans_fleet: true, ..self }
    }

    /// Adds a policy in which each truck does what its tracker advises, from simulated sensors.
    pub fn follow_sensors(self) -> Self {
        Self { follows_sensors: true, ..self }
    }

    /// Adds the whole loop, in which units and office exchange manifests and statuses over a poor link, and three policies
    /// to compare it with: the trucks alone, the office alone, and the loop with an hour without coverage. The default
    /// is then 100 days.
    pub fn connected(self) -> Self {
        Self { is_connected: true, ..self }
    }

    fn policies(&self) -> Vec<Policy> {
        let mut policies = vec![Policy::Keep, Policy::Replan];
        policies.extend(self.replans_fleet.then_some(Policy::Fleet));
        policies.extend((self.follows_sensors || self.is_connected).then_some(Policy::Sensors));
        policies.extend([Policy::Loop, Policy::Office, Policy::Outage].into_iter().filter(|_| self.is_connected));
        policies
    }

    /// Writes into a folder what each truck's sensors read on the first day, and any plan that was made, for [`Solver::track`].
    pub fn sensors(self, folder: impl Into<PathBuf>) -> Self {
        Self { sensor_folder: Some(folder.into()), ..self }
    }
}

impl Solver {
    /// Drives a plan through many random days, once keeping its order and once re-planning after each stop.
    ///
    /// [`Self::iterations`] are those of each re-plan. The search is always `lns` as it comes, and takes no time limit.
    ///
    /// ```
    /// use freshroute_planner::{Day, Simulation, Solver};
    ///
    /// let day = Day::read("../fixtures/monteria.json")?;
    /// let days = Solver::new().simulate(&day, &Simulation::new().plan("../fixtures/monteria-plan.json").days(20))?;
    /// assert!(days.verdict().starts_with("With re-planning"));
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn simulate(&self, day: &Day, simulation: &Simulation) -> Result<SimulatedDays, Error> {
        let (request, min_gain_percent) = (self.request()?, self.given_min_gain()?.unwrap_or(0.1));
        if matches!(request.limit, Limit::Time(..)) || self.algorithm != Algorithm::Lns || !self.parameters.is_empty() {
            return Err(Error::usage(
                "a simulation takes no time, algorithm or parameter; set its days and iterations",
            ));
        }
        let days = simulation.days.map(|days| within("days", days, 1, 1_000_000)).transpose()?;
        let usual_days = if simulation.is_connected { 100 } else { 1000 };
        let chance = |name, chance: Option<f64>| chance.map(|chance| within(name, chance, 0.0, 1.0)).transpose();
        let breakdowns = chance("the chance of a breakdown", simulation.breakdown_chance)?;
        let late_orders = chance("the chance of a late order", simulation.late_order_chance)?;
        attempt(day.warnings().into(), |warnings| {
            let mut scenario = match &simulation.trouble {
                Trouble::Usual => Scenario::USUAL,
                Trouble::None => Scenario::calm(),
                Trouble::Given(input) => input::scenario::read(input, day.instance(), warnings)?,
            };
            scenario.breakdown_chance = breakdowns.unwrap_or(scenario.breakdown_chance);
            scenario.late_order_chance = late_orders.unwrap_or(scenario.late_order_chance);
            let plan = morning_plan(day, simulation.plan.as_ref(), &request)?;
            warnings.extend_from_slice(&plan.warnings()[day.warnings().len()..]);
            let run = simulation::Simulation {
                plan: plan.report(),
                scenario: &scenario,
                days: days.unwrap_or(if scenario.is_random() { usual_days } else { 1 }),
                seed: request.seed,
                iterations: self.iterations,
                min_gain_percent,
                policies: simulation.policies(),
                writes_sensors: simulation.sensor_folder.is_some(),
                streets: simulation::Streets::default(),
                monitor: Arc::clone(&request.monitor),
            };
            let results =
                Arc::new(self.on_device(|unit| request.thread_pool()?.install(|| run.run(unit, days.is_none())))?);
            if let Some(folder) = &simulation.sensor_folder {
                write_sensor_files(&run, simulation.plan.is_none().then_some(&plan), folder, day)?;
            }
            Ok(SimulatedDays { plan, seed: request.seed, results, warnings: warnings.clone() })
        })
    }
}

/// `plan` is one that the user has no file of.
fn write_sensor_files(
    run: &simulation::Simulation,
    plan: Option<&Plan>,
    folder: &Path,
    day: &Day,
) -> anyhow::Result<()> {
    make_folder(folder)?;
    let (file, mut batch) =
        (|name: &str| OutputFile::new(folder.join(name))?.apart_from(day.day_files()), Batch::new());
    for (name, bytes) in simulation::sensor_files(run)? {
        batch.stage(&file(&name)?, |out| Ok(out.write_all(&bytes)?))?;
    }
    plan.into_iter().try_for_each(|plan| batch.add(&file("plan.json")?, plan, Format::Json))?;
    Ok(batch.commit()?)
}

fn morning_plan(day: &Day, given: Option<&Input>, request: &Request) -> Result<Plan, Error> {
    Plan::build(day, |instance, warnings| {
        // On one thread, so that the result does not depend on how many there are.
        let request = Request { limit: Limit::Automatic, threads: 1, ..request.clone() };
        let report = match given {
            Some(input) => {
                let given = input::plan::read(input, instance, warnings)?;
                ensure!(
                    given.state.now.is_none(),
                    "{}: this is a re-plan, and a simulated day starts at the depot; give the morning's plan",
                    input.name()
                );
                engine::check(instance, &given.routes)?
            }
            None => {
                engine::plan_with_margin(
                    &Checker::new(instance, &State::morning(instance)),
                    None,
                    |instance, start| {
                        engine::solve(instance, &request, start, |best| {
                            request.report(best.share, Stage::PlanningTheMorning)
                        })
                    },
                )?
                .0
            }
        };
        if let Some(breach) = report.hard_breach() {
            bail!("the plan cannot be driven ({}); mend it, or leave out `plan`", breach.sentence(instance));
        }
        if !report.unassigned.is_empty() {
            let left = count(report.unassigned.len(), "customer");
            warnings.push(Warning::new(format!("the plan leaves {left} unassigned, and so does every simulated day")));
        }
        Ok(Outcome::of_the_morning(report))
    })
}

impl SimulatedDays {
    fn summary(&self) -> Summary<'_> {
        Summary {
            plan: self.plan.report(),
            seed: self.seed,
            results: &self.results,
            warnings: &self.warnings,
            is_of_failures: false,
        }
    }

    /// The morning's plan.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// What re-planning changed, in words.
    pub fn verdict(&self) -> String {
        self.summary().verdicts().join(" ")
    }

    /// The day's warnings, and then its own.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The rows and columns of its CSV: one row for each day and policy.
    pub fn table(&self) -> Table {
        simulation::output::table(&self.summary())
    }
}

impl Export for SimulatedDays {
    const FORMATS: &'static [Format] = STUDY_FORMATS;
}

impl Document for SimulatedDays {
    fn write(&self, format: Format, out: &mut dyn Write) -> anyhow::Result<()> {
        Ok(out.write_all(&simulation::output::render(&self.summary(), format)?)?)
    }

    fn day_files(&self) -> &[PathBuf] {
        self.plan.day_files()
    }
}

impl fmt::Debug for SimulatedDays {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "SimulatedDays({:?})", self.summary().title())
    }
}
