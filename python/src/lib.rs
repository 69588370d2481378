//! `freshroute._native`: the planner's types, one for one. The package's API is in `python/freshroute/`.

#![cfg(feature = "module")]

mod connected;
mod edits;
mod errors;
mod inputs;
mod json;
mod results;
mod solver;
mod waiting;

#[pyo3::pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::connected::{Broker, Manifests};
    #[pymodule_export]
    use crate::edits::Edit;
    #[pymodule_export]
    use crate::inputs::Input;
    #[pymodule_export]
    use crate::results::{Day, Plan, SimulatedDays, TrackedDay, UnitReport, read};
    #[pymodule_export]
    use crate::solver::Solver;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and returns its exit status.
    #[pyfunction]
    fn run(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| freshroute::run_with(arguments))
    }
}
