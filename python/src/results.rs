//! Days, plans and simulations. Whatever may take long releases the GIL.

use std::path::PathBuf;

use freshroute_planner::{self as planner, Cell, Export, Format, Objective, Reader, Rounding, Table};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::errors::{one_of, raised, sentences, unsigned};
use crate::inputs::Input;

#[pyclass(frozen, module = "freshroute._native")]
pub struct Day(pub planner::Day);

#[pyclass(frozen, module = "freshroute._native")]
pub struct Plan(pub planner::Plan);

#[pyclass(frozen, module = "freshroute._native")]
pub struct SimulatedDays(pub planner::SimulatedDays);

#[pyfunction]
pub fn read(
    py: Python,
    day: Input,
    fleet: Option<Input>,
    matrix: Option<Input>,
    vehicles: Option<i128>,
    rounding: &str,
    objective: &str,
) -> PyResult<Day> {
    let mut reader = Reader::new()
        .rounding(one_of("rounding", rounding, Rounding::ALL, Rounding::name)?)
        .objective(one_of("objective", objective, Objective::ALL, Objective::name)?);
    if let Some(Input(fleet)) = fleet {
        reader = reader.fleet(fleet);
    }
    if let Some(Input(matrix)) = matrix {
        reader = reader.matrix(matrix);
    }
    if let Some(count) = vehicles {
        reader = reader.vehicles(unsigned("vehicles", count)?);
    }
    py.detach(|| reader.read(day.0)).map(Day).map_err(raised)
}

fn render<T: Export + Sync>(py: Python, result: &T, format: &str) -> PyResult<Vec<u8>> {
    py.detach(|| result.render(Format::named(format, T::FORMATS)?)).map_err(raised)
}

fn save<T: Export + Sync>(py: Python, result: &T, path: PathBuf, format: Option<&str>) -> PyResult<()> {
    let write = || match format {
        Some(name) => result.save_as(path, Format::named(name, T::FORMATS)?),
        None => result.save(path),
    };
    py.detach(write).map_err(raised)
}

/// Headings, and rows of text, numbers and `None`.
type Rows = (Vec<String>, Vec<Vec<Py<PyAny>>>);

fn rows(py: Python, table: Table) -> PyResult<Rows> {
    let value = |cell: &Cell| match *cell {
        Cell::Empty => Ok(py.None()),
        Cell::Number(number) => number.into_py_any(py),
        _ => cell.to_string().into_py_any(py),
    };
    let rows = table.rows.iter().map(|row| row.iter().map(value).collect()).collect::<PyResult<_>>()?;
    Ok((table.headings, rows))
}

/// PyO3 takes one block of methods for a class, so this adds those that all three have.
macro_rules! exported {
    ($class:ident { $($own:tt)* }) => {
        #[pymethods]
        impl $class {
            fn warnings(&self) -> Vec<String> {
                sentences(self.0.warnings())
            }

            fn render(&self, py: Python, format: &str) -> PyResult<Vec<u8>> {
                render(py, &self.0, format)
            }

            fn save(&self, py: Python, path: PathBuf, format: Option<&str>) -> PyResult<()> {
                save(py, &self.0, path, format)
            }

            $($own)*
        }
    };
}

exported!(Day {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn customers(&self) -> Vec<&str> {
        self.0.customers().collect()
    }

    fn vehicles(&self) -> Vec<&str> {
        self.0.vehicles().collect()
    }

    fn check(&self, py: Python, plan: Input) -> PyResult<Plan> {
        py.detach(|| self.0.check(plan.0)).map(Plan).map_err(raised)
    }
});

exported!(Plan {
    fn as_input(&self) -> Input {
        Input((&self.0).into())
    }

    fn table(&self, py: Python) -> PyResult<Rows> {
        rows(py, self.0.table())
    }
});

exported!(SimulatedDays {
    fn plan(&self) -> Plan {
        Plan(self.0.plan().clone())
    }

    fn verdict(&self) -> String {
        self.0.verdict()
    }

    fn table(&self, py: Python) -> PyResult<Rows> {
        rows(py, self.0.table())
    }
});
