//! Why a request was not carried out, in words for the dispatcher.

use std::fmt;

use freshroute_planner::Warning;
use serde::Serialize;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kind {
    /// What was asked cannot be done.
    Refused,
    /// The day has changed since the page saw it.
    Outdated,
    Missing,
    /// The store or the board itself is at fault.
    Broken,
}

#[derive(Debug, Serialize)]
pub struct Failure {
    pub kind: Kind,
    /// A line for each fault.
    pub message: String,
    /// What had been ignored or guessed by then.
    pub warnings: Vec<String>,
}

/// The library names its settings. On the board, they are its controls.
const CONTROLS: &[(&str, &str)] = &[
    ("add `fleet FILE` with the rest of the day, or put", "choose a file under Fleet, or put"),
    (" (`freshroute init` writes an example)", ""),
    ("a map as `roads`", "a file under Map, on the first screen"),
    ("or give `roads` or `matrix`", "or choose a file under Map"),
    ("count only with `roads`", "count only with a map"),
    ("; `convert` to a workbook keeps the positions, and says how each was found", ""),
    ("and cancel it with `cancel`", "and report it as cancelled"),
    ("report it with 0 served", "click it, and report \"Can go out now\""),
    ("move it back, or report it with `replace`", "to send new goods on another truck, report \"Goods damaged\""),
    ("or report it with `cancel`", "or report it as cancelled"),
    ("max_hours", "longest shift"),
    ("and report it with `breakdown`", "and report a breakdown"),
    ("set join_orders", "turn on \"Join orders at one door\" in Settings"),
    ("set split_orders", "turn on \"Split large orders\" in Settings"),
    ("set service_minutes, for the day,", "set \"Minutes at a stop\" in Settings, or service_minutes"),
    ("give each its lat and lon, or an address that is on the map", "select each, and place it on the map"),
    ("; give `utc_offset`", "; set it in Settings"),
];

pub fn in_the_boards_words(text: impl fmt::Display) -> String {
    CONTROLS.iter().fold(text.to_string(), |text, (setting, control)| text.replace(setting, control))
}

pub fn without_its_file(warning: &Warning) -> String {
    let text = warning.to_string();
    warning.file().and_then(|file| text.strip_prefix(file)?.strip_prefix(": ")).unwrap_or(&text).into()
}

impl Failure {
    pub fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), warnings: Vec::new() }
    }

    pub fn refused(message: impl Into<String>) -> Self {
        Self::new(Kind::Refused, message)
    }

    pub fn broken(cause: impl fmt::Display) -> Self {
        Self::new(Kind::Broken, format!("This could not be done, and nothing has changed: {cause}"))
    }
}

impl From<freshroute_planner::Error> for Failure {
    fn from(error: freshroute_planner::Error) -> Self {
        let warnings = error.warnings().iter().map(without_its_file).map(in_the_boards_words).collect();
        Self { warnings, ..Self::refused(in_the_boards_words(error)) }
    }
}

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        match error {
            rusqlite::Error::QueryReturnedNoRows => {
                Self::new(Kind::Missing, "There is no such day. It may have been deleted.")
            }
            error => Self::broken(format!("the store says \"{error}\". Check that its disk has room.")),
        }
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::broken(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}
