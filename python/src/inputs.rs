//! Python's data as the planner's inputs.

use std::path::PathBuf;

use freshroute_planner::{self as planner, Cell};
use pyo3::prelude::*;

use crate::errors::raised;
use crate::json::Json;

#[pyclass(frozen, from_py_object, module = "freshroute._native")]
#[derive(Clone)]
pub struct Input(pub planner::Input);

#[derive(FromPyObject)]
enum Value {
    Text(String),
    Number(f64),
}

#[pymethods]
impl Input {
    #[staticmethod]
    fn file(path: PathBuf) -> Self {
        Self(path.into())
    }

    #[staticmethod]
    fn message(name: String, content: &[u8]) -> Self {
        Self(planner::Input::bytes(name, content))
    }

    #[staticmethod]
    fn json(name: String, value: &Bound<PyAny>) -> PyResult<Self> {
        planner::Input::json(name, &Json::new(value)).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn table(name: String, rows: Vec<Vec<Option<Value>>>) -> Self {
        let cell = |value| match value {
            None => Cell::Empty,
            Some(Value::Text(text)) => text.into(),
            Some(Value::Number(number)) => number.into(),
        };
        Self(planner::Input::table(name, rows.into_iter().map(|row| row.into_iter().map(cell).collect()).collect()))
    }

    #[staticmethod]
    fn matrix(name: String, rows: &Bound<PyAny>) -> PyResult<Self> {
        let cells = |row: Vec<Option<f64>>| row.into_iter().map(|cell| cell.unwrap_or(f64::INFINITY)).collect();
        let rows = rows.try_iter()?.map(|row| Ok(cells(row?.extract()?))).collect::<PyResult<Vec<_>>>()?;
        Ok(Self(planner::Input::matrix(name, rows)))
    }
}
