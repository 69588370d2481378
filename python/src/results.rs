//! Days, plans, simulations and tracked days. Whatever may take long releases the GIL.

use std::path::PathBuf;

use freshroute_planner::{self as planner, Cell, Export, Format, Objective, Reader, Roads, Rounding, Table, TimeUnit};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::edits::Edit;
use crate::errors::{one_of, raised, sentences, setting, unsigned};
use crate::inputs::Input;
use crate::waiting::Waiting;

#[pyclass(frozen, module = "freshroute._native")]
pub struct Day(pub planner::Day);

#[pyclass(frozen, module = "freshroute._native")]
pub struct Plan(pub planner::Plan);

#[pyclass(frozen, module = "freshroute._native")]
pub struct SimulatedDays(pub planner::SimulatedDays);

#[pyclass(frozen, module = "freshroute._native")]
pub struct TrackedDay(pub planner::TrackedDay);

#[pyclass(frozen, module = "freshroute._native")]
pub struct UnitReport(pub planner::UnitReport);

/// The keys of `settings` are those of `_native.Reading` in the stubs.
#[pyfunction]
pub fn read(py: Python, day: Input, settings: &Bound<PyDict>) -> PyResult<Day> {
    let (input, word) = (|key| setting::<Input>(settings, key), |key| setting::<String>(settings, key));
    let flag = |key| setting::<bool>(settings, key).map(Option::unwrap_or_default);
    let mut reader =
        Reader::new().skip_empty_orders(flag("skip_empty_orders")?).skip_hidden_rows(flag("skip_hidden_rows")?);
    reader = input("fleet")?.map(|fleet| fleet.0).into_iter().fold(reader, Reader::fleet);
    reader = input("customers")?.map(|list| list.0).into_iter().fold(reader, Reader::customers);
    reader = input("matrix")?.map(|matrix| matrix.0).into_iter().fold(reader, Reader::matrix);
    reader = word("date")?.into_iter().fold(reader, Reader::date);
    reader = input("rounds")?.map(|plan| plan.0).into_iter().fold(reader, Reader::rounds);
    reader = setting(settings, "margin")?.into_iter().fold(reader, Reader::margin);
    if let Some(name) = word("matrix_unit")? {
        reader = reader.matrix_unit(one_of("matrix_unit", &name, TimeUnit::ALL, TimeUnit::name)?);
    }
    if let Some(name) = word("rounding")? {
        reader = reader.rounding(one_of("rounding", &name, Rounding::ALL, Rounding::name)?);
    }
    if let Some(name) = word("objective")? {
        reader = reader.objective(one_of("objective", &name, Objective::ALL, Objective::name)?);
    }
    if let Some(count) = setting(settings, "vehicles")? {
        reader = reader.vehicles(unsigned("vehicles", count)?);
    }
    let Some(roads) = setting::<PathBuf>(settings, "roads")?.map(Roads::named) else {
        return py.detach(|| reader.read(day.0)).map(Day).map_err(raised);
    };
    let (roads, waiting) =
        (setting::<PathBuf>(settings, "roads_cache")?.into_iter().fold(roads, Roads::cache), Waiting::default());
    let reader = reader.roads(roads.monitor(waiting.monitor()));
    let (result, watched) = waiting.watch(py, || reader.read(day.0));
    watched.and_then(|()| result.map(Day).map_err(raised))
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

/// PyO3 takes one block of methods for a class, so this adds those that they all have.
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

    fn with_customer(&self, py: Python, customer: Input) -> PyResult<Self> {
        py.detach(|| self.0.with_customer(customer.0)).map(Self).map_err(raised)
    }

    fn check(&self, py: Python, plan: Input) -> PyResult<Plan> {
        py.detach(|| self.0.check(plan.0)).map(Plan).map_err(raised)
    }
});

exported!(Plan {
    fn apply(&self, py: Python, edit: &Edit) -> PyResult<Self> {
        py.detach(|| self.0.apply(&edit.0)).map(Self).map_err(raised)
    }

    /// As JSON.
    fn price(&self, py: Python, edit: &Edit) -> PyResult<String> {
        let price = py.detach(|| self.0.price(&edit.0)).map_err(raised)?;
        serde_json::to_string(&price).map_err(|error| PyRuntimeError::new_err(error.to_string()))
    }

    fn against(&self, py: Python, earlier: Input) -> PyResult<Self> {
        py.detach(|| self.0.against(earlier.0)).map(Self).map_err(raised)
    }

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

exported!(TrackedDay {
    fn certificate(&self, py: Python, customer: &str) -> PyResult<Vec<u8>> {
        render(py, &self.0.certificate(customer).map_err(raised)?, "html")
    }

    fn table(&self, py: Python) -> PyResult<Rows> {
        rows(py, self.0.table())
    }
});

exported!(UnitReport {});
