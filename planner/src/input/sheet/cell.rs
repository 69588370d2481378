//! One cell.

use std::borrow::Cow;

use crate::input::words::{fold, is_listed};
use crate::model::{self, clock};

/// Only a workbook or a table in memory knows what kind a cell is; in a CSV, all are text.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Cell {
    #[default]
    Empty,
    /// Trimmed, and not empty.
    Text(Box<str>),
    Number(f64),
    /// Unless it `is_length`, the spreadsheet shows only the time of day, and hides any whole days.
    Time {
        minutes: f64,
        is_length: bool,
    },
    /// With the minutes since its midnight.
    Date(Date, f64),
    /// Why it has no value, and the cure.
    Fault(Box<str>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date {
    pub year: u16,
    pub month: u8,
    pub day: u8,
}

impl Cell {
    pub fn of_text(text: &str) -> Self {
        Some(text.trim()).filter(|text| !text.is_empty()).map_or(Self::Empty, |text| Self::Text(text.into()))
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::Empty
    }

    /// Empty, or the dash with which an accounting format shows 0 and people show nothing.
    pub fn says_nothing(&self) -> bool {
        match self {
            Self::Text(text) => matches!(text.trim_matches(['$', '€', '£', ' ', '\u{a0}']), "-" | "–" | "—" | "--"),
            other => other.is_empty(),
        }
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) | Self::Fault(text) => (&**text).into(),
            Self::Number(number) => number.to_string().into(),
            Self::Time { minutes, .. } => clock::exact(*minutes).into(),
            Self::Date(date, 0.0) => date.to_string().into(),
            Self::Date(date, minutes) => format!("{date} {}", clock::exact(*minutes)).into(),
        }
    }

    /// Text that names something, which a spreadsheet must not have taken for anything else.
    pub fn id(&self) -> Result<String, String> {
        let kind = match self {
            Self::Fault(fault) => return Err(fault.to_string()),
            Self::Date(..) => "date",
            Self::Time { .. } => "time",
            _ => return Ok(self.text().into()),
        };
        Err(format!(
            "the spreadsheet has turned this id into a {kind}; format the column as text, and type the id again"
        ))
    }

    pub fn flag(&self) -> Result<bool, String> {
        match fold(&self.text()) {
            word if is_listed(&word, "yes y true 1 x si s verdadero") => Ok(true),
            word if is_listed(&word, "no n false 0 falso") => Ok(false),
            _ => Err(format!("{:?} is neither yes nor no; write one of those", self.text())),
        }
    }
}

impl From<&model::Cell> for Cell {
    fn from(cell: &model::Cell) -> Self {
        match *cell {
            model::Cell::Number(number) if !number.is_nan() => Self::Number(number),
            model::Cell::Time(minutes) if minutes >= 0.0 => Self::Time { minutes, is_length: true },
            model::Cell::Time(minutes) => Self::Fault(format!("{minutes} is no time; correct it").into()),
            model::Cell::Text(ref text) => Self::of_text(text),
            _ => Self::Empty,
        }
    }
}

impl std::fmt::Display for Date {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}-{:02}-{:02}", self.year, self.month, self.day)
    }
}
