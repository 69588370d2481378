//! Customers from a spreadsheet: a CSV in any locale, or an `.xlsx` workbook.

mod customers;
pub mod delimited;
mod headings;
pub mod numbers;
mod workbook;
mod working_day;

use anyhow::{Result, ensure};

use super::{Source, Typed, limits};
use crate::model::{self, Customer, Instance, clock};
pub use workbook::is_workbook;

#[derive(Clone, Debug, PartialEq)]
enum Cell {
    /// Trimmed, and perhaps empty.
    Text(Box<str>),
    /// Only a workbook knows what kind a cell is.
    Number(f64),
    Minutes(f64),
    Error(Box<str>),
}

/// A row that is not empty, with its number as a spreadsheet shows it.
struct Row {
    number: usize,
    cells: Vec<Cell>,
}

#[derive(Default)]
struct Sheet {
    rows: Vec<Row>,
    cells: usize,
    /// `None` for a workbook.
    delimiter: Option<u8>,
}

impl Cell {
    fn is_empty(&self) -> bool {
        matches!(self, Self::Text(text) if text.is_empty())
    }

    fn text(&self) -> String {
        match self {
            Self::Text(text) | Self::Error(text) => text.to_string(),
            Self::Number(number) => number.to_string(),
            Self::Minutes(minutes) => clock::exact(*minutes),
        }
    }

    fn time(&self) -> Result<f64, String> {
        const A_MONTH: f64 = 31.0 * 1440.0;
        match self {
            Self::Minutes(minutes) if (0.0..A_MONTH).contains(minutes) => Ok(*minutes),
            Self::Minutes(_) => Err("this is a date; write only the time of day, such as 07:30".into()),
            _ => clock::parse(&self.text()).map_err(|error| error.to_string()),
        }
    }
}

impl Sheet {
    fn of_table(rows: &[Vec<model::Cell>]) -> Result<Self> {
        let cell = |cell: &model::Cell| match *cell {
            model::Cell::Number(number) if !number.is_nan() => Cell::Number(number),
            model::Cell::Time(minutes) => Cell::Minutes(minutes),
            model::Cell::Text(ref text) => Cell::Text(text.trim().into()),
            _ => Cell::Text("".into()),
        };
        let mut sheet = Self::default();
        (1..)
            .zip(rows)
            .try_for_each(|(number, row)| sheet.push(Row { number, cells: row.iter().map(cell).collect() }))?;
        Ok(sheet)
    }

    fn push(&mut self, row: Row) -> Result<()> {
        if !row.cells.iter().all(Cell::is_empty) {
            self.cells += row.cells.len();
            self.rows.push(row);
        }
        let most = limits::CUSTOMERS;
        ensure!(
            self.rows.len() <= most + headings::SEARCHED_ROWS,
            "there are more rows than the limit of {most} customers; split the day"
        );
        limits::at_most(self.cells, limits::SHEET_CELLS, "cells")
    }
}

/// "C" for the third.
pub fn column_name(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{}{letter}", column_name(index / 26 - 1)) }
}

/// Whether the text has a header row, even without knowing the products.
pub fn looks_like(text: &str) -> bool {
    delimited::detect(text, &[]).is_some()
}

/// `fleet` is the rest of the day.
pub fn read_customers(source: &Source, fleet: &Instance) -> Result<Vec<Customer>> {
    let (size, products) = (source.bytes.len(), &fleet.products);
    ensure!(
        size <= limits::SHEET_BYTES,
        "the sheet is larger than the limit of {} MiB; remove what is not the day's orders",
        limits::SHEET_BYTES >> 20
    );
    let sheet = if let Some(Typed::Table(rows)) = &source.typed {
        Sheet::of_table(rows)?
    } else if is_workbook(&source.bytes) {
        workbook::read(source, products)?
    } else {
        delimited::read(&source.text()?, products)?
    };
    customers::read(source, &sheet, fleet)
}
