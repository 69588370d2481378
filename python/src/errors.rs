//! The planner's errors as Python's, and the checks on arguments that its types leave to the caller.

use freshroute_planner::{Error, ErrorKind, Warning, printable};
use pyo3::exceptions::{PyConnectionError, PyKeyboardInterrupt, PyOSError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pyo3::import_exception!(freshroute._errors, InputError);

pub fn sentences(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(|warning| printable(&warning.to_string())).collect()
}

pub fn raised(error: Error) -> PyErr {
    let message = error.to_string().split('\n').map(printable).collect::<Vec<_>>().join("\n  ");
    let place = error.location().clone();
    match error.kind() {
        ErrorKind::Output => PyOSError::new_err(message),
        ErrorKind::Device => PyConnectionError::new_err(message),
        ErrorKind::Interrupted => PyKeyboardInterrupt::new_err(message),
        _ => InputError::new_err((
            message,
            place.file,
            place.key,
            place.line,
            place.column,
            place.sheet,
            sentences(error.warnings()),
        )),
    }
}

/// The one of `all` that is called `text`.
pub fn one_of<T: Copy>(argument: &str, text: &str, all: &[T], name: fn(T) -> &'static str) -> PyResult<T> {
    all.iter().copied().find(|&one| name(one) == text).ok_or_else(|| {
        let names: Vec<&str> = all.iter().copied().map(name).collect();
        InputError::new_err(format!("there is no {argument} {text:?}; use one of {}", names.join(", ")))
    })
}

/// Python's whole numbers have a sign and no bound.
pub fn unsigned<T: TryFrom<i128>>(argument: &str, number: i128) -> PyResult<T> {
    let cure = if number < 0 { "it cannot be negative" } else { "give a smaller number" };
    number.try_into().map_err(|_| InputError::new_err(format!("{argument} is {number}; {cure}")))
}

/// A keyword argument, which an error of its type names.
pub fn setting<'py, T: FromPyObjectOwned<'py>>(settings: &Bound<'py, PyDict>, key: &str) -> PyResult<Option<T>> {
    let Some(value) = settings.get_item(key)?.filter(|value| !value.is_none()) else { return Ok(None) };
    let explain = |error: PyErr| PyTypeError::new_err(format!("{key}: {}", error.value(value.py())));
    value.extract().map(Some).map_err(|error: T::Error| explain(error.into()))
}
