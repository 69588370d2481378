//! Rows as customers. All faults are gathered, so that one pass through the sheet mends them.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result, bail, ensure};
use freshroute_core::{MAX_MINUTES, MAX_RATE};

use super::headings::{self, Column, Header, NO_HEADER};
use super::numbers::{self, Reading};
use super::{Cell, Row, Sheet, working_day};
use crate::diagnostics::{Error, Line, Location};
use crate::input::{Source, limits, sanity, times};
use crate::model::{Customer, Instance, Window};

const FAULTS_SHOWN: usize = 20;

struct Reader<'a> {
    source: &'a Source,
    fleet: &'a Instance,
    header: Header,
    delimiter: Option<u8>,
    /// The decimal marks that the sheet's unambiguous numbers show.
    marks: BTreeSet<char>,
    faults: Vec<String>,
    first_fault: Option<Location>,
}

/// The cells of a row that mean something only together.
#[derive(Default)]
struct Loose {
    x: Option<f64>,
    y: Option<f64>,
    lat: Option<f64>,
    lon: Option<f64>,
    windows: [Window; limits::WINDOWS],
}

impl Loose {
    fn settle(self, customer: &mut Customer) -> Result<(), String> {
        let in_columns = times::windows(self.windows.into())?;
        customer.windows = match std::mem::take(&mut customer.windows) {
            in_one_cell if in_one_cell.is_empty() => in_columns,
            in_one_cell if in_columns.is_empty() => in_one_cell,
            _ => return Err("\"windows\" stands in place of \"earliest\" and \"latest\"; clear one of them".into()),
        };
        customer.place = sanity::place(self.x, self.y, self.lat, self.lon)?;
        Ok(())
    }
}

pub(super) fn read(source: &Source, sheet: &Sheet, fleet: &Instance) -> Result<Vec<Customer>> {
    let mut header = headings::find(sheet, &fleet.products).context(NO_HEADER)?;
    let (titles, header_row) = (&sheet.rows[..header.row], &sheet.rows[header.row]);
    header.settle(source, fleet).context(Line::OfSheet(header_row.number))?;
    for row in
        titles.iter().filter(|row| row.cells.iter().filter(|cell| !cell.is_empty()).count() >= header.known().max(3))
    {
        source.warn(format!("row {} is above the header, and is ignored", row.number));
    }
    // Joined exports repeat their header.
    let rows: Vec<&Row> = sheet.rows[header.row..].iter().filter(|row| row.cells != header_row.cells).collect();
    ensure!(!rows.is_empty(), "there is no row under the header in row {}; add the customers", header_row.number);
    limits::at_most(rows.len(), limits::CUSTOMERS, "customers")?;
    working_day::pass_over_other_meanings(source, &mut header, &rows, fleet);

    let marks = rows.iter().flat_map(|row| row.cells.iter().zip(&header.columns)).filter_map(decimal_mark).collect();
    let (mut reader, mut seen) = (
        Reader { source, fleet, header, delimiter: sheet.delimiter, marks, faults: Vec::new(), first_fault: None },
        HashMap::new(),
    );
    let customers = rows.into_iter().map(|row| reader.customer(row, &mut seen)).collect();
    let Some(location) = reader.first_fault else { return Ok(customers) };
    let message = match reader.faults.len() {
        1 => reader.faults.remove(0),
        count => {
            let more = if count > FAULTS_SHOWN { "\nand more" } else { "" };
            format!("several cells need mending\n{}{more}", reader.faults[..count.min(FAULTS_SHOWN)].join("\n"))
        }
    };
    bail!(Error::at(location, message))
}

fn decimal_mark((cell, column): (&Cell, &Option<Column>)) -> Option<char> {
    let (
        Cell::Text(text),
        Some(
            column @ (Column::X
            | Column::Y
            | Column::Lat
            | Column::Lon
            | Column::Service
            | Column::SkipCost
            | Column::Product(_)),
        ),
    ) = (cell, column)
    else {
        return None;
    };
    match numbers::read(text)? {
        Reading::Certain(_, mark) => mark,
        Reading::Either { mark, .. } => matches!(column, Column::Lat | Column::Lon).then_some(mark),
    }
}

impl Reader<'_> {
    fn fault(&mut self, row: &Row, index: Option<usize>, message: impl std::fmt::Display) {
        self.first_fault.get_or_insert(Location::cell(row.number, index.map(|index| index + 1)));
        if self.faults.len() <= FAULTS_SHOWN {
            let column = index.map_or(String::new(), |index| format!(", {}", self.header.describe(index)));
            self.faults.push(format!("row {}{column}: {message}", row.number));
        }
    }

    fn customer(&mut self, row: &Row, seen: &mut HashMap<String, usize>) -> Customer {
        let (mut customer, mut loose, faults) = (Customer::default(), Loose::default(), self.faults.len());
        if !self.has_a_sound_shape(row) {
            return customer;
        }
        for (index, cell) in row.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
            let Some(column) = self.header.columns[index] else {
                if self.header.headings[index].is_empty() {
                    self.source.warn(format!("{} has no heading, and is ignored", self.header.describe(index)));
                }
                continue;
            };
            if let Err(message) = self.take(cell, column, &mut customer, &mut loose) {
                self.fault(row, Some(index), message);
            }
        }
        let id_column = self.header.position(Column::Id);
        if id_column.is_none() {
            customer.id = customer.name.take().unwrap_or_default();
        }
        if customer.id.is_empty() {
            self.fault(row, id_column, "the id is empty; give the customer one, or delete the row");
        } else if ["total", "totals", "grand total", "sum"].contains(&customer.id.to_lowercase().trim_end_matches(':'))
        {
            self.fault(row, id_column, "this looks like a row of totals; delete it, or give the customer another id");
        } else if let Some(first) = seen.insert(customer.id.clone(), row.number) {
            self.fault(
                row,
                id_column,
                format!(
                    "the id {:?} is repeated from row {first}; join the two rows, or give each its own id",
                    customer.id
                ),
            );
        }
        if self.faults.len() == faults {
            if let Err(message) = loose.settle(&mut customer) {
                self.fault(row, None, message);
            }
            if customer.demand.is_empty() {
                self.source
                    .warn(format!("row {}: {:?} orders nothing, and is visited all the same", row.number, customer.id));
            }
        }
        customer.demand.sort_by_key(|&(product, _)| product);
        customer
    }

    /// A stray delimiter or quote shifts cells into other columns, or swallows whole rows.
    fn has_a_sound_shape(&mut self, row: &Row) -> bool {
        let width = self.header.columns.len();
        let holds_a_row = |text: &str| {
            self.delimiter.is_some_and(|delimiter| {
                text.lines().skip(1).any(|line| line.matches(char::from(delimiter)).count() + 1 >= width)
            })
        };
        if let Some(index) = row.cells.iter().position(|cell| matches!(cell, Cell::Text(text) if holds_a_row(text))) {
            self.fault(row, Some(index), "a quotation mark is not closed, so later rows ran into this cell; close it");
            return false;
        }
        let (stray, is_text) =
            ((width..row.cells.len()).find(|&index| !row.cells[index].is_empty()), self.delimiter.is_some());
        if let Some(index) = stray {
            let cure = if is_text {
                "put text and decimals that hold the delimiter in quotes"
            } else {
                "give it a heading, or clear it"
            };
            self.fault(row, Some(index), format!("this cell is beyond the last heading; {cure}"));
        } else if is_text
            && row.cells.len() != width
            && self.header.columns.iter().skip(row.cells.len().min(width - 1)).any(Option::is_some)
        {
            self.source.warn(format!(
                "row {} has {} cells and the header {width}; check that none has slipped",
                row.number,
                row.cells.len()
            ));
        }
        stray.is_none()
    }

    fn take(&self, cell: &Cell, column: Column, customer: &mut Customer, loose: &mut Loose) -> Result<(), String> {
        let amount = |most: f64| match self.number(cell, column)? {
            number if (0.0..=most).contains(&number) => Ok(number),
            number => Err(format!("{number} is {}; correct it", if number < 0.0 { "negative" } else { "too large" })),
        };
        match (column, cell) {
            (_, Cell::Error(error)) => return Err(format!("its formula gives {error}; correct it")),
            (Column::Id, _) => customer.id = cell.text(),
            (Column::Name | Column::Customer, _) => customer.name = Some(cell.text()),
            (Column::X, _) => loose.x = Some(self.number(cell, column)?),
            (Column::Y, _) => loose.y = Some(self.number(cell, column)?),
            (Column::Lat, _) => loose.lat = Some(self.number(cell, column)?),
            (Column::Lon, _) => loose.lon = Some(self.number(cell, column)?),
            (Column::Service, _) => customer.service_minutes = amount(MAX_MINUTES.into())?,
            (Column::Earliest(window), _) => loose.windows[window].earliest = Some(cell.time()?),
            (Column::Latest(window), _) => loose.windows[window].latest = Some(cell.time()?),
            (Column::Windows, _) => customer.windows = working_day::windows(&cell.text())?,
            (Column::Priority, _) => customer.priority = working_day::priority(&cell.text())?,
            (Column::SkipCost, _) => customer.skip_cost = Some(amount(MAX_RATE.into())?),
            (Column::Vehicles, _) => customer.carriers = Some(working_day::carriers(&cell.text(), self.fleet)?),
            (Column::Ready, _) => customer.ready = Some(cell.time()?),
            (Column::Product(product), _) => {
                customer.demand.extend(Some((product, amount(f64::MAX)?)).filter(|&(_, quantity)| quantity > 0.0))
            }
        }
        Ok(())
    }

    fn number(&self, cell: &Cell, column: Column) -> Result<f64, String> {
        let text = cell.text();
        let (mark, decimal, grouped) = match numbers::read(&text) {
            Some(Reading::Certain(number, _)) => return Ok(number),
            Some(Reading::Either { mark, decimal, grouped }) => (mark, decimal, grouped),
            None => {
                return Err(format!(
                    "{text:?} is not a number; write one such as 12.5, without a unit, or leave the cell empty"
                ));
            }
        };
        // Semicolons are what a spreadsheet uses where the comma is the decimal mark.
        let is_usual = (mark == ',') == (self.delimiter == Some(b';'));
        match (self.marks.contains(&mark), self.marks.iter().any(|&other| other != mark)) {
            _ if matches!(cell, Cell::Number(_)) || matches!(column, Column::Lat | Column::Lon) => Ok(decimal),
            (true, false) => Ok(decimal),
            (false, false) if is_usual || matches!(column, Column::X | Column::Y) => Ok(decimal),
            (false, true) => {
                self.source
                    .warn(format!("{text} is read as {grouped}, since the other numbers have another decimal mark"));
                Ok(grouped)
            }
            _ => Err(format!("{text} may be {decimal} or {grouped}; write it as {grouped}, or with a fourth decimal")),
        }
    }
}
