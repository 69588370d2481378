//! The settings of every search.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use freshroute_core::{Algorithm, Budget, Parameter, Settings};

use super::showing::{Showing, Viewer};
use super::{Day, Plan, within};
use crate::device::{Device, Session};
use crate::diagnostics::{Error, ErrorKind};
use crate::engine::revise::Aim;
use crate::engine::{Limit, Monitor, Request};
use crate::input::vehicle_named;
use crate::model::State;

pub(super) const LNS_HAS_NO_EVALUATIONS: &str =
    "`evaluations` is for the thesis's algorithms, since lns scores moves and not whole solutions";

/// Searches. Its settings are the command's options, with the same defaults, so the same seed gives the same plan.
#[derive(Clone)]
#[must_use]
pub struct Solver {
    pub(super) algorithm: Algorithm,
    seed: u64,
    time: Option<Duration>,
    started: Option<Instant>,
    pub(super) iterations: Option<u64>,
    pub(super) evaluations: Option<u64>,
    pub(super) parameters: Vec<(String, f32)>,
    threads: Option<usize>,
    min_gain_percent: Option<f32>,
    pub(super) device: Option<Device>,
    only: Option<Vec<String>>,
    pub(super) monitor: Arc<dyn Monitor>,
    viewer: Option<Arc<Viewer>>,
}

impl Default for Solver {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Lns,
            seed: 1,
            time: None,
            started: None,
            iterations: None,
            evaluations: None,
            parameters: Vec::new(),
            threads: None,
            min_gain_percent: None,
            device: None,
            only: None,
            viewer: None,
            monitor: Arc::new(AtomicBool::new(false)),
        }
    }
}

impl Solver {
    /// `lns` with seed 1, on all cores, for a number of iterations that suits the day.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds the whole call, though one complete plan is always made. It does not go with [`Self::iterations`].
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Has [`Self::time`] count from this moment and not from the call, so that reading the day counts too.
    pub fn started_at(self, started: Instant) -> Self {
        Self { started: Some(started), ..self }
    }

    /// Searches for this many iterations. With the same seed and threads, every machine then gives the same plan.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Has one of the thesis's algorithms score this many solutions, which is the same work for each of them. It is for
    /// [`Self::solve`], [`Self::improve`] and [`Self::experiment`], on the host.
    pub fn evaluations(self, evaluations: u64) -> Self {
        Self { evaluations: Some(evaluations), ..self }
    }

    /// The seed of the random draws.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The way of searching.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets a parameter of the algorithm. In an experiment, `ALGORITHM.NAME` sets it for one algorithm only.
    pub fn parameter(mut self, name: impl Into<String>, value: f32) -> Self {
        self.parameters.push((name.into(), value));
        self
    }

    /// How many threads to use.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// A re-plan keeps the order unless another has fewer breaches, or saves more than this percentage of the cost.
    /// By default no saving is enough, and 0 gives the best plan. For [`Self::improve`] the default is 0, and for
    /// [`Self::simulate`] 0.1.
    pub fn min_gain(self, percent: f32) -> Self {
        Self { min_gain_percent: Some(percent), ..self }
    }

    /// Has [`Self::improve`] and [`Self::replan`] change only these trucks. They may also take on customers who are on no route.
    pub fn only(self, vehicles: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { only: Some(vehicles.into_iter().map(Into::into).collect()), ..self }
    }

    /// Gives `viewer` the best plan so far, up to five times a second, while the host plans a morning. It may be called from
    /// any thread, and the search waits for it.
    pub fn on_best(self, viewer: impl Fn(Plan) + Send + Sync + 'static) -> Self {
        Self { viewer: Some(Arc::new(viewer)), ..self }
    }

    /// Has a unit search in place of the host.
    pub fn device(self, device: Device) -> Self {
        Self { device: Some(device), ..self }
    }

    /// Who follows the work, and may stop it.
    pub fn monitor(self, monitor: Arc<dyn Monitor>) -> Self {
        Self { monitor, ..self }
    }

    /// For a call that begins now.
    pub(super) fn request(&self) -> Result<Request, Error> {
        if self.evaluations.is_some() {
            return Err(Error::usage(
                "evaluations are a budget for solve and experiment only; give iterations or a time",
            ));
        }
        self.request_to_solve()
    }

    /// The same, where evaluations are counted.
    pub(super) fn request_to_solve(&self) -> Result<Request, Error> {
        if self.evaluations.is_some() && self.algorithm == Algorithm::Lns {
            return Err(Error::usage(format!(
                "{LNS_HAS_NO_EVALUATIONS}; give it `iterations` or `time`, or choose another `algorithm`"
            )));
        }
        if self.evaluations.is_some() && self.device.is_some() {
            return Err(Error::usage("a unit does not report evaluations; give it `iterations` or `time`"));
        }
        let read = |(name, value): &(String, f32)| parameter("param", self.algorithm, name, *value);
        Ok(Request { parameters: self.parameters.iter().map(read).collect::<Result<_, _>>()?, ..self.bare_request()? })
    }

    /// Without the parameters.
    pub(super) fn bare_request(&self) -> Result<Request, Error> {
        let limit = match (self.time, self.iterations) {
            (Some(_), Some(_)) => return Err(Error::usage("both a time and iterations are given; keep one")),
            (Some(_), _) | (_, Some(_)) if self.evaluations.is_some() => {
                return Err(Error::usage("evaluations are given with a time or iterations; keep one"));
            }
            (Some(time), None) => {
                within("time", time.as_secs_f64(), 0.0, 1e9)?;
                Limit::Time(time, self.started.unwrap_or_else(Instant::now))
            }
            (None, Some(count)) => Limit::Iterations(count),
            (None, None) => self.evaluations.map_or(Limit::Automatic, Limit::Evaluations),
        };
        let threads = match self.threads {
            Some(count) => within("threads", count, 1, 1024)?,
            None => std::thread::available_parallelism().map_or(1, usize::from),
        };
        let (algorithm, seed, monitor) = (self.algorithm, self.seed, Arc::clone(&self.monitor));
        Ok(Request { algorithm, seed, limit, parameters: Vec::new(), threads, monitor })
    }

    /// In percent.
    pub(super) fn given_min_gain(&self) -> Result<Option<f32>, Error> {
        self.min_gain_percent.map(|percent| within("min_gain", percent, 0.0, 100.0)).transpose()
    }

    /// `least_gain` is the default, as a share.
    pub(super) fn aim(&self, day: &Day, least_gain: f64) -> Result<Aim, Error> {
        let named = |ids: &Vec<String>| {
            ids.iter().map(|id| vehicle_named(id, day.instance())).collect::<anyhow::Result<Vec<_>>>()
        };
        let only = self.only.as_ref().map(named).transpose().map_err(|error| Error::usage(error.to_string()))?;
        Ok(Aim {
            vehicles: (0..day.vehicles().len())
                .filter(|vehicle| only.as_ref().is_none_or(|only| only.contains(vehicle)))
                .collect(),
            least_gain: self.given_min_gain()?.map_or(least_gain, |percent| f64::from(percent) / 100.0),
        })
    }

    pub(super) fn showing<'a>(&'a self, day: &'a Day, state: &'a State) -> Option<Showing<'a>> {
        self.viewer.as_ref().map(|viewer| Showing::new(day, state, &**viewer))
    }

    /// Does `work` with a session on the unit, or with `None` where the host is to search.
    pub(super) fn on_device<T>(&self, work: impl FnOnce(Option<Session>) -> anyhow::Result<T>) -> anyhow::Result<T> {
        let Some(device) = &self.device else { return work(None) };
        let result = Session::open(device, Arc::clone(&self.monitor)).and_then(|session| work(Some(session)));
        Ok(result.map_err(|error| Error::gathered(error, ErrorKind::Device))?)
    }

    pub(super) fn refuse_device(&self, study: &str) -> Result<(), Error> {
        self.device
            .as_ref()
            .map_or(Ok(()), |_| Err(Error::usage(format!("{study} runs on the host; leave out the device"))))
    }
}

/// The algorithm's parameter of this name, if it can have this value. `flag` is the setting in which it was given.
pub(super) fn parameter(flag: &str, algorithm: Algorithm, name: &str, value: f32) -> Result<(Parameter, f32), Error> {
    let refuse = |cure: String| Err(Error::usage(format!("`{flag} {name}={value}`: {cure}")));
    // N is the thesis's symbol for it.
    let name = if name.trim().eq_ignore_ascii_case("n") { Parameter::Population.name() } else { name.trim() };
    let Some(&parameter) = algorithm.parameters().iter().find(|parameter| parameter.name().eq_ignore_ascii_case(name))
    else {
        let names: Vec<&str> = algorithm.parameters().iter().map(|parameter| parameter.name()).collect();
        return refuse(format!("{} has no parameter {name:?}; it has {}", algorithm.name(), names.join(", ")));
    };
    if Settings::new(algorithm, 0, Budget::Iterations(0)).set(parameter, value).is_err() {
        let ((least, greatest), kind) =
            (parameter.range(), if parameter.is_whole() { "whole number" } else { "number" });
        return refuse(format!("give a {kind} from {least} to {greatest}"));
    }
    Ok((parameter, value))
}

impl fmt::Debug for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Solver");
        fields.field("algorithm", &self.algorithm).field("seed", &self.seed);
        fields.field("time", &self.time).field("iterations", &self.iterations).finish_non_exhaustive()
    }
}
