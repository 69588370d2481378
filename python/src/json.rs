//! Python's values as JSON, so that a dict is read by the same code as a file.

use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyMapping, PyString, PyTuple};
use serde::ser::{Error, SerializeMap, SerializeSeq};
use serde::{Serialize, Serializer};

/// Deeper than any input, so that a dict that holds itself is an error.
const DEEPEST: usize = 40;

pub struct Json<'a, 'py> {
    value: &'a Bound<'py, PyAny>,
    step: Step<'a, 'py>,
    depth: usize,
}

/// The way to a value, which is spelled out only for an error.
#[derive(Clone, Copy)]
enum Step<'a, 'py> {
    Root,
    Key(&'a Json<'a, 'py>, &'a str),
    Index(&'a Json<'a, 'py>, usize),
}

impl<'a, 'py> Json<'a, 'py> {
    pub fn new(value: &'a Bound<'py, PyAny>) -> Self {
        Self { value, step: Step::Root, depth: 0 }
    }

    fn inner(&self, value: &'a Bound<'py, PyAny>, step: Step<'a, 'py>) -> Self {
        Self { value, step, depth: self.depth + 1 }
    }

    fn path(&self) -> String {
        match self.step {
            Step::Root => String::new(),
            Step::Key(Json { step: Step::Root, .. }, key) => key.into(),
            Step::Key(parent, key) => format!("{}.{key}", parent.path()),
            Step::Index(parent, index) => format!("{}[{index}]", parent.path()),
        }
    }

    fn fault<E: Error>(&self, message: impl std::fmt::Display) -> E {
        E::custom(if self.depth == 0 { message.to_string() } else { format!("{}: {message}", self.path()) })
    }

    fn list<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        for (index, item) in self.value.try_iter().map_err(|error| self.fault(error))?.enumerate() {
            list.serialize_element(&self.inner(&item.map_err(|error| self.fault(error))?, Step::Index(self, index)))?;
        }
        list.end()
    }

    fn object<S: Serializer>(&self, mapping: &Bound<'py, PyMapping>, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        for item in mapping.items().map_err(|error| self.fault(error))? {
            let (key, value): (Bound<PyAny>, Bound<PyAny>) = item.extract().map_err(|error| self.fault(error))?;
            let key = key.to_string();
            object.serialize_entry(&key, &self.inner(&value, Step::Key(self, &key)))?;
        }
        object.end()
    }

    /// NumPy's values, clock times and decimals as Python's plain ones. A matrix goes row by row, to save memory.
    fn plain(&self) -> PyResult<Bound<'py, PyAny>> {
        self.value.py().import("freshroute._inputs")?.call_method1("plain", (self.value,))
    }
}

impl Serialize for Json<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = self.value;
        if self.depth > DEEPEST {
            Err(Error::custom("it is nested too deeply, or holds itself; give plain data"))
        } else if let Ok(number) = value.cast::<PyFloat>() {
            // NaN and infinity become null: a missing value, or a leg that cannot be driven.
            match number.value() {
                f64::NEG_INFINITY => Err(self.fault("-inf is not a number that can be planned with; correct it")),
                number => serializer.serialize_f64(number),
            }
        } else if value.is_none() {
            serializer.serialize_none()
        } else if let Ok(flag) = value.cast::<PyBool>() {
            serializer.serialize_bool(flag.is_true())
        } else if value.is_instance_of::<PyInt>() {
            serializer.serialize_i128(value.extract().map_err(|_| self.fault("the number is too large; correct it"))?)
        } else if let Ok(text) = value.cast::<PyString>() {
            serializer.serialize_str(text.to_str().map_err(|error| self.fault(error))?)
        } else if value.is_instance_of::<PyList>() || value.is_instance_of::<PyTuple>() {
            self.list(serializer)
        } else if let Ok(mapping) = value.cast::<PyMapping>() {
            self.object(mapping, serializer)
        } else {
            let plain = self.plain().map_err(|error| self.fault(error.value(value.py())))?;
            self.inner(&plain, self.step).serialize(serializer)
        }
    }
}
