//! The faults of a sheet. All are gathered, so that one pass through it mends them.

use std::collections::HashMap;
use std::fmt::Display;

use super::{Sheet, describe_column};
use crate::diagnostics::{Error, Location};
use crate::model::first_few;

/// What is wrong in the same way in one or more rows.
struct Fault {
    first: Location,
    prefix: String,
    rows: Vec<usize>,
    /// What follows the rows.
    words: String,
}

#[derive(Default)]
pub struct Faults {
    all: Vec<Fault>,
    by_words: HashMap<String, usize>,
    count: usize,
}

impl Fault {
    fn new(sheet: &Sheet, row: usize, column: Option<(usize, &str)>, message: impl Display) -> Self {
        let first = Location { sheet: sheet.name.clone(), ..Location::cell(row, column.map(|(index, _)| index + 1)) };
        let column = column.map_or(String::new(), |(index, heading)| format!(", {}", describe_column(index, heading)));
        Self { first, prefix: sheet.prefix(), rows: vec![row], words: format!("{column}: {message}") }
    }

    fn into_error(self) -> Error {
        let noun = if self.rows.len() > 1 { "rows" } else { "row" };
        let run = |rows: &[usize]| match rows {
            [first, _, .., last] => format!("{first} to {last}"),
            _ => first_few(rows),
        };
        let runs = Vec::from_iter(self.rows.chunk_by(|one, next| one + 1 == *next).map(run));
        let rows = if runs.len() > 100 { first_few(&self.rows) } else { runs.join(", ") };
        Error::at(self.first, format!("{}{noun} {rows}{}", self.prefix, self.words))
    }
}

impl Faults {
    /// `column` is its position and heading.
    pub fn add(&mut self, sheet: &Sheet, row: usize, column: Option<(usize, &str)>, message: impl Display) {
        let fault = Fault::new(sheet, row, column, message);
        self.count += 1;
        match *self.by_words.entry(fault.words.clone()).or_insert(self.all.len()) {
            known if known < self.all.len() => self.all[known].rows.push(row),
            _ => self.all.push(fault),
        }
    }

    /// The error of one fault.
    pub fn only(sheet: &Sheet, row: usize, column: Option<(usize, &str)>, message: impl Display) -> Error {
        Fault::new(sheet, row, column, message).into_error()
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn finish(self) -> Result<(), Error> {
        Error::all(self.all.into_iter().map(Fault::into_error))
    }
}
