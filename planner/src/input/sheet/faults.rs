//! The faults of a sheet. All are gathered, so that one pass through it mends them.

use std::fmt::Display;

use super::{Sheet, describe_column};
use crate::diagnostics::{Error, Location};

const SHOWN: usize = 20;

#[derive(Default)]
pub struct Faults {
    first: Option<Location>,
    lines: Vec<String>,
    count: usize,
}

impl Faults {
    /// `column` is its position and heading.
    pub fn add(&mut self, sheet: &Sheet, row: usize, column: Option<(usize, &str)>, message: impl Display) {
        let location =
            || Location { sheet: sheet.name.clone(), ..Location::cell(row, column.map(|(index, _)| index + 1)) };
        self.first.get_or_insert_with(location);
        self.count += 1;
        if self.lines.len() < SHOWN {
            let column =
                column.map_or(String::new(), |(index, heading)| format!(", {}", describe_column(index, heading)));
            self.lines.push(format!("{}row {row}{column}: {message}", sheet.prefix()));
        }
    }

    /// The error of one fault.
    pub fn only(sheet: &Sheet, row: usize, column: Option<(usize, &str)>, message: impl Display) -> Error {
        let mut faults = Self::default();
        faults.add(sheet, row, column, message);
        Error::at(faults.first.unwrap_or_default(), faults.lines.concat())
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn finish(self) -> Result<(), Error> {
        let Some(location) = self.first else { return Ok(()) };
        let (opening, more) =
            (if self.count > 1 { "several cells need mending\n" } else { "" }, self.count - self.lines.len());
        let ending = if more > 0 { format!("\nand {more} more") } else { String::new() };
        Err(Error::at(location, format!("{opening}{}{ending}", self.lines.join("\n"))))
    }
}
