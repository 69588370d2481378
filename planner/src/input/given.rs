//! What a caller hands to a reader.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use super::json::Node;
use super::source::{Source, Typed, read_file, read_limited};
use crate::diagnostics::{Error, ErrorKind, FileName};
use crate::model::Cell;

/// A file, or the same from memory. Its format is told by its content.
///
/// A path converts into one, and so does a [`&Plan`](crate::Plan). The `name` of one from memory is what messages call it.
#[derive(Clone, Debug)]
pub struct Input {
    name: String,
    content: Content,
}

#[derive(Clone, Debug)]
enum Content {
    File(PathBuf),
    Bytes(Arc<Vec<u8>>),
    Typed(Typed),
}

impl Input {
    /// What a file would hold.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), content: Content::Bytes(Arc::new(bytes.into())) }
    }

    /// All that `reader` gives, up to the limit on a file's size.
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<Self, Error> {
        let name = name.into();
        let bytes = read_limited(reader, 0).map_err(|error| fault_in(&name, error))?;
        Ok(Self::bytes(name, bytes))
    }

    /// A day, plan, situation or scenario from any value that serialises as its JSON does.
    ///
    /// ```
    /// use freshroute_planner::{Day, Input};
    /// use serde_json::json;
    ///
    /// let day = Day::read(Input::json("monday", &json!({
    ///     "products": [{"id": "milk"}],
    ///     "vehicle_types": [{"id": "van", "loss_per_hour": {"milk": 0.06}, "loss_per_opening": {"milk": 0.01}}],
    ///     "vehicles": [{"id": "T1", "type": "van", "capacity": 10}],
    ///     "depot": {"x": 0, "y": 0},
    ///     "customers": [{"id": "cafe", "x": 30, "y": 0, "demand": {"milk": 2}}],
    ///     "travel": {"speed_kmh": 60}
    /// }))?)?;
    /// let plan = day.check(Input::json("by hand", &json!({"routes": [{"vehicle": "T1", "stops": [{"customer": "cafe"}]}]}))?)?;
    /// assert!((plan.loss() - 2.0 * (0.5 * 0.06 + 0.01)).abs() < 1e-12);
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn json(name: impl Into<String>, value: &impl Serialize) -> Result<Self, Error> {
        let name = name.into();
        let bytes = serde_json::to_vec(value).map_err(|error| fault_in(&name, error.into()))?;
        Ok(Self::bytes(name, bytes))
    }

    /// A sheet: its row of headings, and then its other rows. It stands wherever a CSV does.
    pub fn table(name: impl Into<String>, rows: Vec<Vec<Cell>>) -> Self {
        Self { name: name.into(), content: Content::Typed(Typed::Table(Arc::new(rows))) }
    }

    /// A square of travel times in minutes: row is from and column is to, with the depots first. A leg that cannot be
    /// driven is infinite or NaN.
    pub fn matrix(name: impl Into<String>, rows: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let cell = |minutes: f64| if minutes == f64::INFINITY { f64::NAN } else { minutes + 0.0 };
        let rows = rows.into_iter().map(|row| Node::Numbers(row.into_iter().map(cell).collect()));
        Self { name: name.into(), content: Content::Typed(Typed::Matrix(Arc::new(Node::List(rows.collect())))) }
    }

    /// What it holds. A file is read now, and a table or a matrix from memory has no bytes.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        self.open().map(|source| source.bytes.to_vec()).map_err(|error| Error::gathered(error, ErrorKind::Input))
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        if let Content::File(path) = &self.content { Some(path) } else { None }
    }

    pub(crate) fn open(&self) -> anyhow::Result<Source> {
        let (bytes, typed) = match &self.content {
            Content::File(path) => {
                (Arc::new(read_file(path).map_err(|error| error.context(FileName(self.name.clone())))?), None)
            }
            Content::Bytes(bytes) => (Arc::clone(bytes), None),
            Content::Typed(typed) => (Arc::default(), Some(typed.clone())),
        };
        Ok(Source::new(self.name.clone(), bytes, typed))
    }
}

fn fault_in(name: &str, error: anyhow::Error) -> Error {
    Error::gathered(error.context(FileName(name.into())), ErrorKind::Input)
}

impl From<PathBuf> for Input {
    fn from(path: PathBuf) -> Self {
        Self { name: path.display().to_string(), content: Content::File(path) }
    }
}

impl From<String> for Input {
    fn from(path: String) -> Self {
        PathBuf::from(path).into()
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Input {
    fn from(path: &P) -> Self {
        path.as_ref().to_owned().into()
    }
}
