//! Manifests, statuses and brokers.

use std::path::PathBuf;

use freshroute_planner::{self as planner, Dispatch};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{raised, sentences, setting, unsigned};
use crate::inputs::Input;
use crate::results::Day;

#[pyclass(frozen, module = "freshroute._native")]
pub struct Broker(planner::Broker);

#[pyclass(frozen, module = "freshroute._native")]
pub struct Manifests(planner::Manifests);

#[pymethods]
impl Broker {
    #[new]
    fn new(url: &str, password: Option<String>, authority: Option<PathBuf>) -> PyResult<Self> {
        let broker = password.into_iter().fold(planner::Broker::new(url).map_err(raised)?, planner::Broker::password);
        Ok(Self(authority.into_iter().fold(broker, planner::Broker::authority)))
    }

    fn publish(&self, py: Python, manifests: &Manifests) -> PyResult<()> {
        py.detach(|| self.0.publish(&manifests.0)).map_err(raised)
    }

    fn statuses(&self, py: Python, day: &Day) -> PyResult<Vec<Input>> {
        py.detach(|| self.0.statuses(&day.0)).map(|all| all.into_iter().map(Input).collect()).map_err(raised)
    }
}

#[pymethods]
impl Manifests {
    /// The keys of `settings` are those of `_native.Dispatching` in the stubs.
    #[new]
    fn new(py: Python, day: &Day, plan: Input, settings: &Bound<PyDict>) -> PyResult<Self> {
        let vehicles = setting::<Vec<String>>(settings, "vehicles")?.into_iter().flatten();
        let mut dispatch = vehicles.fold(Dispatch::new(), Dispatch::vehicle);
        dispatch = setting::<String>(settings, "utc_offset")?.into_iter().fold(dispatch, Dispatch::utc_offset);
        if let Some(number) = setting(settings, "revision")? {
            dispatch = dispatch.revision(unsigned("revision", number)?);
        }
        if setting(settings, "door_switch")? == Some(true) {
            dispatch = dispatch.door_switch();
        }
        py.detach(|| day.0.check(plan.0)?.manifests(&dispatch)).map(Self).map_err(raised)
    }

    fn warnings(&self) -> Vec<String> {
        sentences(self.0.warnings())
    }

    fn all(&self) -> Vec<(&str, &[u8])> {
        self.0.all().iter().map(|one| (one.vehicle(), one.bytes())).collect()
    }
}
