//! The calls that search.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use freshroute_planner::{self as planner, Algorithm, Device, Error, Recording, Simulation, UnitOrders};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{InputError, one_of, raised, setting, unsigned};
use crate::inputs::Input;
use crate::results::{Day, Plan, SimulatedDays, TrackedDay, UnitReport};
use crate::waiting::Waiting;

/// For one call.
#[pyclass(frozen, module = "freshroute._native")]
pub struct Solver {
    solver: planner::Solver,
    waiting: Waiting,
}

#[pymethods]
impl Solver {
    /// Its time counts from here. The keys of `settings` are those of `_native.Settings` in the stubs.
    #[new]
    fn new(settings: &Bound<PyDict>) -> PyResult<Self> {
        let waiting = Waiting::new(setting(settings, "progress")?, setting(settings, "on_best")?);
        let mut solver = planner::Solver::new().started_at(Instant::now()).monitor(waiting.monitor());
        if let Some(seed) = setting(settings, "seed")? {
            solver = solver.seed(unsigned("seed", seed)?);
        }
        if let Some(seconds) = setting(settings, "time")? {
            let refusal = |_| InputError::new_err(format!("time is {seconds}; give a number of seconds, such as 0.5"));
            solver = solver.time(Duration::try_from_secs_f64(seconds).map_err(refusal)?);
        }
        if let Some(count) = setting(settings, "iterations")? {
            solver = solver.iterations(unsigned("iterations", count)?);
        }
        if let Some(count) = setting(settings, "evaluations")? {
            solver = solver.evaluations(unsigned("evaluations", count)?);
        }
        if let Some(name) = setting::<String>(settings, "algorithm")? {
            solver = solver.algorithm(one_of("algorithm", &name, Algorithm::ALL, Algorithm::name)?);
        }
        if let Some(count) = setting(settings, "threads")? {
            solver = solver.threads(unsigned("threads", count)?);
        }
        let parameters: Vec<(String, f32)> = setting(settings, "params")?.unwrap_or_default();
        solver = parameters.into_iter().fold(solver, |solver, (name, value)| solver.parameter(name, value));
        solver = waiting.viewer().into_iter().fold(solver, planner::Solver::on_best);
        solver = setting::<Vec<String>>(settings, "only")?.into_iter().fold(solver, planner::Solver::only);
        solver = setting(settings, "min_gain")?.into_iter().fold(solver, planner::Solver::min_gain);
        solver = setting::<String>(settings, "device")?
            .map(Device::command)
            .into_iter()
            .fold(solver, planner::Solver::device);
        Ok(Self { solver, waiting })
    }

    fn solve(&self, py: Python, day: &Day, start: Option<Input>) -> PyResult<Plan> {
        self.plan(py, |solver| start.map_or_else(|| solver.solve(&day.0), |start| solver.improve(&day.0, start.0)))
    }

    fn replan(
        &self,
        py: Python,
        day: &Day,
        plan: Input,
        statuses: Vec<Input>,
        situation: Option<Input>,
    ) -> PyResult<Plan> {
        let statuses = Vec::from_iter(statuses.into_iter().map(|status| status.0));
        self.plan(py, |solver| solver.replan_with(&day.0, plan.0, &statuses, situation.map(|situation| situation.0)))
    }

    fn unit(&self, py: Python, send: Option<Input>, end_day: bool) -> PyResult<UnitReport> {
        let orders = send.map(|manifest| manifest.0).into_iter().fold(UnitOrders::new(), UnitOrders::send);
        let orders = if end_day { orders.end_day() } else { orders };
        let (result, watched) = self.watch(py, |solver| solver.instruct_unit(&orders));
        watched.and_then(|()| result.map(UnitReport).map_err(raised))
    }

    /// The keys of `settings` are those of `_native.Simulating` in the stubs.
    fn simulate(&self, py: Python, day: &Day, settings: &Bound<PyDict>) -> PyResult<SimulatedDays> {
        let flag = |key| setting::<bool>(settings, key).map(Option::unwrap_or_default);
        let mut simulation = match (setting::<Input>(settings, "scenario")?, flag("no_trouble")?) {
            (Some(_), true) => return Err(InputError::new_err("both scenario and no_trouble are given; keep one")),
            (Some(scenario), false) => Simulation::new().scenario(scenario.0),
            (None, true) => Simulation::new().no_trouble(),
            (None, false) => Simulation::new(),
        };
        if let Some(Input(plan)) = setting(settings, "plan")? {
            simulation = simulation.plan(plan);
        }
        if let Some(days) = setting(settings, "days")? {
            simulation = simulation.days(unsigned("days", days)?);
        }
        simulation = setting(settings, "breakdowns")?.into_iter().fold(simulation, Simulation::breakdowns);
        simulation = setting(settings, "late_orders")?.into_iter().fold(simulation, Simulation::late_orders);
        if flag("replan_fleet")? {
            simulation = simulation.replan_fleet();
        }
        if flag("follow_sensors")? {
            simulation = simulation.follow_sensors();
        }
        if flag("connected")? {
            simulation = simulation.connected();
        }
        simulation = setting::<PathBuf>(settings, "sensors")?.into_iter().fold(simulation, Simulation::sensors);
        let (result, watched) = self.watch(py, |solver| solver.simulate(&day.0, &simulation));
        watched.and_then(|()| result.map(SimulatedDays).map_err(raised))
    }

    /// The keys of `settings` are those of `_native.Tracking` in the stubs.
    fn track(&self, py: Python, day: &Day, plan: Input, settings: &Bound<PyDict>) -> PyResult<TrackedDay> {
        let input = |key| setting::<Input>(settings, key).map(|input| input.map(|input| input.0));
        let mut recording = Recording::new(setting::<String>(settings, "vehicle")?.unwrap_or_default());
        recording = input("positions")?.into_iter().fold(recording, Recording::positions);
        recording = input("temperatures")?.into_iter().fold(recording, Recording::temperatures);
        recording = setting::<String>(settings, "utc_offset")?.into_iter().fold(recording, Recording::utc_offset);
        recording =
            setting::<Vec<String>>(settings, "sensors")?.into_iter().flatten().fold(recording, Recording::sensor);
        if setting(settings, "start")? == Some(true) {
            recording = recording.start();
        }
        if setting(settings, "door_switch")? == Some(true) {
            recording = recording.door_switch();
        }
        for (id, time, is_served) in
            setting::<Vec<(String, String, bool)>>(settings, "corrections")?.unwrap_or_default()
        {
            recording = recording.correction(id, time, is_served);
        }
        for (time, Input(manifest)) in setting::<Vec<(String, Input)>>(settings, "manifests")?.unwrap_or_default() {
            recording = recording.manifest(time, manifest);
        }
        let (result, watched) = self.watch(py, |solver| solver.track(&day.0, plan.0, &recording));
        watched.and_then(|()| result.map(TrackedDay).map_err(raised))
    }
}

impl Solver {
    /// An exception that stops the search takes the best plan so far with it.
    fn plan(
        &self,
        py: Python,
        work: impl FnOnce(&planner::Solver) -> Result<planner::Plan, Error> + Send,
    ) -> PyResult<Plan> {
        match self.watch(py, work) {
            (result, Ok(())) => result.map(Plan).map_err(raised),
            (result, Err(exception)) => {
                exception.value(py).setattr("_best_so_far", result.ok().map(Plan))?;
                Err(exception)
            }
        }
    }

    fn watch<T: Send>(&self, py: Python, work: impl FnOnce(&planner::Solver) -> T + Send) -> (T, PyResult<()>) {
        self.waiting.watch(py, || work(&self.solver))
    }
}
