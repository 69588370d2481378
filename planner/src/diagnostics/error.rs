//! The error that callers get.
//!
//! Inside the crate, an error gathers context on its way up, as an `anyhow::Error`. [`Error::gathered`] makes the typed
//! one from that, at the API.

use std::fmt;

use super::Warning;

/// Why something could not be done. It displays as the command's message, which names the place and the cure.
///
/// ```
/// use freshroute_planner::{Day, ErrorKind, Input};
///
/// let error = Day::read(Input::bytes("monday", r#"{"products": [{"id": "milk", "volume": -1}]}"#)).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Input);
/// assert_eq!(error.location().file.as_deref(), Some("monday"));
/// assert_eq!(error.location().key.as_deref(), Some(r#"products[0] ("milk").volume"#));
/// assert!(error.to_string().ends_with("-1 is negative; use 0 or more"));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    location: Location,
    message: String,
    warnings: Vec<Warning>,
    /// Each fault by itself, where it is several.
    parts: Vec<Error>,
}

/// What is to be mended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An input is missing, damaged, or at odds with another.
    Input,
    /// A setting is out of range, or does not go with the call.
    Usage,
    /// A result could not be written.
    Output,
    /// A unit or a broker did not answer, or refused.
    Device,
    /// The [`Monitor`](crate::Monitor) asked to stop before there was a result.
    Interrupted,
}

/// Where a fault lies, as far as that is known. Of several faults in a sheet, it is the first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// The input's path, or the name that it was given.
    pub file: Option<String>,
    /// The name of a workbook's sheet.
    pub sheet: Option<String>,
    /// The way to a value in JSON, such as `customers[3] ("hotel").latest`.
    pub key: Option<String>,
    /// The line of a text or the row of a sheet, from 1.
    pub line: Option<usize>,
    /// The column of a text or a sheet, from 1.
    pub column: Option<usize>,
}

impl Location {
    pub(crate) fn cell(row: usize, column: Option<usize>) -> Self {
        Self { line: Some(row), column, ..Self::default() }
    }
}

/// Context that names the file of a fault.
#[derive(Debug)]
pub struct FileName(pub String);

/// Context that names the line of a fault.
#[derive(Clone, Copy, Debug)]
pub enum Line {
    OfText(usize),
    OfSheet(usize),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            location: Location::default(),
            message: message.into(),
            warnings: Vec::new(),
            parts: Vec::new(),
        }))
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    /// A fault in an input. `message` names the place itself.
    pub(crate) fn at(location: Location, message: impl Into<String>) -> Self {
        let mut error = Self::new(ErrorKind::Input, message);
        error.0.location = location;
        error
    }

    /// With all its context. It is of `kind`, unless its cause has a kind of its own.
    pub(crate) fn gathered(error: anyhow::Error, kind: ErrorKind) -> Self {
        let mut whole = error.downcast_ref::<Self>().cloned().unwrap_or_else(|| Self::new(kind, ""));
        whole.0.message = format!("{error:#}");
        if let Some(FileName(name)) = error.downcast_ref() {
            whole.0.location.file = Some(name.clone());
        }
        if let Some(&(Line::OfText(number) | Line::OfSheet(number))) = error.downcast_ref() {
            whole.0.location.line = Some(number);
        }
        whole
    }

    /// Fails with all the faults of an input, if it has any.
    pub(crate) fn all(faults: impl IntoIterator<Item = impl Into<anyhow::Error>>) -> Result<(), Self> {
        let mut faults = faults.into_iter().peekable();
        if faults.peek().is_some() { Err(Self::several(faults)) } else { Ok(()) }
    }

    /// One or more faults as one error, a line for each, so that they can be mended in one go.
    pub(crate) fn several(faults: impl IntoIterator<Item = impl Into<anyhow::Error>>) -> Self {
        const SHOWN: usize = 200;
        let each = |fault: anyhow::Error| {
            let file = fault.downcast_ref().map_or(String::new(), |FileName(name)| format!("{name}: "));
            let whole = Self::gathered(fault, ErrorKind::Input);
            let in_its_file = |mut part: Self| {
                part.0.message.insert_str(0, &file);
                part
            };
            if whole.0.parts.is_empty() { vec![whole] } else { whole.0.parts.into_iter().map(in_its_file).collect() }
        };
        let mut parts = Vec::from_iter(faults.into_iter().map(Into::into).flat_map(each));
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let lines = Vec::from_iter(parts.iter().take(SHOWN).map(ToString::to_string)).join("\n");
        let more = if parts.len() > SHOWN { format!("\nand {} more", parts.len() - SHOWN) } else { String::new() };
        let first = parts.first().map(|part| part.location().clone()).unwrap_or_default();
        let mut whole = Self::at(first, format!("several things need mending\n{lines}{more}"));
        whole.0.parts = parts;
        whole
    }

    /// The faults that it is made of.
    pub(crate) fn into_parts(self) -> Vec<Self> {
        if self.0.parts.is_empty() { vec![self] } else { self.0.parts }
    }

    pub(crate) fn after(mut self, warnings: &[Warning]) -> Self {
        self.0.warnings = warnings.into();
        self
    }

    /// What is to be mended.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where the fault lies.
    pub fn location(&self) -> &Location {
        &self.0.location
    }

    /// What had been ignored or guessed by then, which is often the cause.
    pub fn warnings(&self) -> &[Warning] {
        &self.0.warnings
    }
}

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl fmt::Display for FileName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl fmt::Display for Line {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OfText(number) => write!(formatter, "line {number}"),
            Self::OfSheet(number) => write!(formatter, "row {number}"),
        }
    }
}
