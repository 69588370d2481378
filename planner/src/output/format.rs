//! The forms in which results are written.

use std::path::Path;

use crate::diagnostics::Error;

/// The form of a result. [`Export::FORMATS`](crate::Export::FORMATS) lists those that each kind of result has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Text for a terminal.
    Table,
    /// Every figure, under keys that stay.
    Json,
    /// A sheet, in UTF-8.
    Csv,
    /// A workbook.
    Xlsx,
    /// One page that needs no network.
    Html,
    /// For a map.
    Geojson,
    /// For a navigation unit.
    Gpx,
    /// VRPLIB's form of a plan.
    Sol,
    /// For a device.
    Postcard,
    /// The thesis's model, for a MILP solver.
    Lp,
    /// One truck's day, for its unit.
    Manifest,
    /// What a unit tells the office.
    Status,
}

impl Format {
    /// Its word on the command line, and then any other extension of its files.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Table => &["table", "txt"],
            Self::Json => &["json"],
            Self::Csv => &["csv"],
            Self::Xlsx => &["xlsx"],
            Self::Html => &["html", "htm"],
            Self::Geojson => &["geojson"],
            Self::Gpx => &["gpx"],
            Self::Sol => &["sol"],
            Self::Postcard => &["postcard"],
            Self::Lp => &["lp"],
            Self::Manifest => &["manifest"],
            Self::Status => &["status"],
        }
    }

    /// The one of `formats` that has this name, in any case.
    pub fn named(name: &str, formats: &[Self]) -> Result<Self, Error> {
        let has_name = |format: &Self| format.names().iter().any(|own| own.eq_ignore_ascii_case(name));
        let unknown = || Error::usage(format!("there is no format {name:?} here; use one of {}", list(formats)));
        formats.iter().copied().find(has_name).ok_or_else(unknown)
    }

    /// The one of `formats` that a file's extension names. Without an extension, it is the first.
    pub fn of_file(path: &Path, formats: &[Self]) -> Result<Self, Error> {
        let first = || formats.first().map_or("", |format| format.names()[0]).into();
        let extension = path.extension().map_or_else(first, |extension| extension.to_string_lossy());
        Self::named(&extension, formats).map_err(|_| {
            Error::usage(format!(
                "the extension {extension:?} names no format; add `format` with one of {}",
                list(formats)
            ))
        })
    }

    /// For a result that has only `formats`.
    pub(crate) fn refusal(self, formats: &[Self]) -> Error {
        Error::usage(format!("this cannot be written as {}; use one of {}", self.names()[0], list(formats)))
    }
}

fn list(formats: &[Format]) -> String {
    formats.iter().map(|format| format.names()[0]).collect::<Vec<_>>().join(", ")
}
