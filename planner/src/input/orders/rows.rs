//! A sheet's rows as one entry for each customer.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result, ensure};

use super::entry::Entry;
use super::header::Header;
use super::row::RowReader;
use super::vocabulary::{Column, Vocabulary, is_a_unit, is_of_one_order};
use super::{NO_HEADER, unknown};
use crate::input::sheet::numbers::{self, Reading};
use crate::input::sheet::{Cell, Faults, Row, Sheet};
use crate::input::words::{first_few, fold, is_listed};
use crate::input::{Source, limits};
use crate::model::{Instance, count};

/// What a sheet says.
pub struct Listing {
    /// Without its rows.
    pub sheet: Sheet,
    pub entries: Vec<Entry>,
    /// Whether its entries' ids are their names.
    pub is_by_name: bool,
    pub dates: BTreeSet<String>,
    /// What products are counted in.
    pub units: Vec<(usize, String)>,
}

pub struct SheetReader<'a> {
    pub fleet: &'a Instance,
    pub vocabulary: &'a Vocabulary<'a>,
    pub skips_hidden_rows: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Orders,
    /// A standing list of customers. A filter on it does not count, and any orders in it are not today's.
    List,
}

impl SheetReader<'_> {
    pub fn read(&self, source: &Source, mut sheet: Sheet, role: Role) -> Result<Listing> {
        let mut header = Header::find(&sheet, self.vocabulary).context(NO_HEADER)?;
        let rows = self.rows(source, &sheet, &header, role)?;
        let number = sheet.rows[header.rows.start].number;
        header.has_default_product = role == Role::Orders && self.vocabulary.default_product.is_some();
        let is_of_lines = header.is_of_lines();
        self.settle(&mut header, source, &sheet, &rows, role)
            .map_err(|error| Faults::only(&sheet, number, None, error))?;

        let mut reader = RowReader::new(source, &sheet, &header, &rows, self.fleet, self.vocabulary);
        refuse_merges(&mut reader, &rows);
        let entries = entries(&mut reader, &rows, is_of_lines);
        if reader.faults.count() > limits::CUSTOMERS && !is_of_lines {
            limits::at_most(rows.len(), limits::CUSTOMERS, "customers")?;
        }
        reader.faults.finish()?;
        let of_lines = reader.units.into_iter().map(|(product, (unit, _))| (product, unit));
        let (dates, units) = (reader.dates, of_lines.chain(self.units_in(&header, source)).collect());
        sheet.rows = Vec::new();
        Ok(Listing { sheet, entries, is_by_name: header.position(Column::Id).is_none(), dates, units })
    }

    /// Those under the header that say something.
    fn rows<'s>(&self, source: &Source, sheet: &'s Sheet, header: &Header, role: Role) -> Result<Vec<&'s Row>> {
        let (prefix, own) = (sheet.prefix(), &sheet.rows[header.rows.clone()]);
        for row in sheet.rows[..header.rows.start].iter().filter(|row| row.filled().count() >= header.known().max(3)) {
            source.warn(format!("{prefix}row {} is above the header, and is ignored", row.number));
        }
        let keys: Vec<usize> = header
            .columns()
            .filter(|(_, column)| matches!(column, Column::Id | Column::Name | Column::Customer))
            .map(|(index, _)| index)
            .collect();
        // Joined exports repeat their header.
        let is_data = |row: &&Row| own.iter().all(|own| own.cells != row.cells) && !is_filled_down(row, &keys);
        let mut rows: Vec<&Row> = sheet.rows[header.rows.end..].iter().filter(is_data).collect();
        let hidden: Vec<usize> =
            rows.iter().filter(|row| row.is_hidden && role == Role::Orders).map(|row| row.number).collect();
        if !hidden.is_empty() {
            let (several, numbers) = (hidden.len() > 1, first_few(&hidden));
            let which = format!(
                "{prefix}{} {numbers} {} hidden or filtered out",
                if several { "rows" } else { "row" },
                if several { "are" } else { "is" }
            );
            rows.retain(|row| !row.is_hidden || !self.skips_hidden_rows);
            source.warn(match self.skips_hidden_rows {
                true => format!("{which}, and left out as asked"),
                false => format!("{which}, and planned all the same; to plan only what shows, add `skip_hidden_rows`"),
            });
        }
        ensure!(
            !rows.is_empty(),
            "{prefix}there is no row under the header in row {}; add the customers",
            own[0].number
        );
        Ok(rows)
    }

    fn settle(&self, header: &mut Header, source: &Source, sheet: &Sheet, rows: &[&Row], role: Role) -> Result<()> {
        header.settle(sheet, rows, self.fleet, self.vocabulary, source)?;
        if role == Role::List {
            // It may be an earlier day's workbook, whose returns and order numbers were only for that day.
            let of_one_day = (0..header.meanings.len()).filter(|&index| {
                matches!(header.column(index), Some(Column::Pickup(_)))
                    || (header.column(index).is_none_or(Column::is_text) && is_of_one_order(header.heading(index)))
            });
            let of_one_day = Vec::from_iter(of_one_day.filter(|_| header.has_orders()));
            of_one_day.into_iter().for_each(|index| header.set(index, Column::Ignored));
            for index in 0..header.meanings.len() {
                if header
                    .column(index)
                    .is_some_and(|column| column.is_of_a_line() || matches!(column, Column::Product(_) | Column::Date))
                {
                    header.set(index, Column::Ignored);
                }
            }
        }
        unknown::refuse_slips(header, self.fleet)?;
        let ids: Vec<&str> = self.fleet.products.iter().take(8).map(|product| product.id.as_str()).collect();
        ensure!(
            role == Role::List || header.has_orders(),
            "no column is a product; head one with a product's id, such as {ids:?}. For order lines, head two \"product\" and \"quantity\", or name them so under \"columns\" in the fleet file. To count each row as one parcel, set default_product."
        );
        unknown::settle(header, sheet, rows, self.fleet, source)
    }

    fn units_in(&self, header: &Header, source: &Source) -> Vec<(usize, String)> {
        let mut units = Vec::new();
        for (index, column) in header.columns() {
            match (column, header.unit(index)) {
                (Column::Product(product), Some(unit)) if is_a_unit(unit) => units.push((product, unit.into())),
                (Column::Product(product), Some(_)) if !header.is_named(index) => {
                    source.warn(format!(
                        "{} is read as the orders for {:?}",
                        header.describe(index),
                        self.fleet.products[product].id
                    ));
                }
                _ => {}
            }
        }
        units
    }
}

/// Formulas that were filled down past the data give nothing, zeros and errors. `keys` are the columns that name customers.
fn is_filled_down(row: &Row, keys: &[usize]) -> bool {
    let is_zero = |cell: &Cell| match cell {
        Cell::Time { minutes, .. } => *minutes == 0.0,
        Cell::Text(text) if is_listed(text, "#N/A #N/D #VALUE! #¡VALOR! 0:00 00:00 0:00:00 00:00:00") => true,
        other => other.says_nothing() || matches!(numbers::of_cell(other), Ok(Reading::Certain(0.0, _))),
    };
    // An id whose own formula failed may be a customer's.
    let has_no_id = keys.first().is_none_or(|&index| is_zero(row.cell(index)));
    has_no_id && row.cells.iter().all(|cell| is_zero(cell) || matches!(cell, Cell::Fault(_)))
}

/// One window may serve several rows, but one quantity may be each row's or that of all, and one cell cannot be two fields.
fn refuse_merges(reader: &mut RowReader, rows: &[&Row]) {
    let (header, sheet) = (reader.header, reader.sheet);
    for merge in &sheet.merges {
        let Ok(position) = rows.binary_search_by_key(&merge.first_row, |row| row.number) else { continue };
        let (row, column) = (rows[position], header.column(merge.first_column));
        let bears =
            |index: usize| header.column(index).is_some_and(|column| !column.is_text() && column != Column::Ignored);
        let is_shared_quantity = matches!(column, Some(Column::Product(_) | Column::Quantity))
            && rows.get(position + 1).is_some_and(|next| next.number <= merge.last_row);
        let covers_a_field = (merge.first_column + 1..=merge.last_column.min(header.meanings.len())).any(bears);
        if !row.cell(merge.first_column).says_nothing() && (is_shared_quantity || covers_a_field) {
            reader.fault(
                row,
                Some(merge.first_column),
                format!("the cells {merge} are merged; unmerge them, and give each its own value"),
            );
        }
    }
}

fn entries(reader: &mut RowReader, rows: &[&Row], is_of_lines: bool) -> Vec<Entry> {
    let (header, mut entries, mut positions) = (reader.header, Vec::<Entry>::new(), HashMap::<String, usize>::new());
    let id_column = header.position(Column::Id).or(header.position(Column::Name));
    let (mut last, mut continued) = (None::<usize>, Vec::new());
    for row in rows {
        if !has_a_sound_shape(reader, row) {
            continue;
        }
        let faults = reader.faults.count();
        let entry = reader.entry(row);
        let is_unnamed = id_column.is_none_or(|index| row.cell(index).is_empty());
        let goes_on = is_of_lines
            && is_unnamed
            && header
                .columns()
                .any(|(index, column)| matches!(column, Column::Item | Column::Class) && !row.cell(index).is_empty())
            && (entry.name.is_none() || last.is_some_and(|last| entries[last].name == entry.name))
            && entry.place.is_none();
        let earlier =
            if goes_on { last.inspect(|_| continued.push(row.number)) } else { positions.get(&entry.id).copied() };
        let fault = match earlier {
            None if is_unnamed => "the id is empty; give the customer one, or delete the row".into(),
            _ if is_total(&entry.id) => {
                "this looks like a row of totals; delete it, or give the customer another id".into()
            }
            None => {
                last = Some(entries.len());
                positions.extend(Some((entry.id.clone(), entries.len())).filter(|(id, _)| !id.is_empty()));
                entries.push(entry);
                continue;
            }
            Some(position) if is_of_lines => {
                last = Some(position);
                let Some(field) = entries[position].absorb(entry).filter(|_| reader.faults.count() == faults) else {
                    continue;
                };
                let Entry { id, row: first, .. } = &entries[position];
                format!(
                    "{id:?} has another {field} here than in the rows from {first} on; make them agree, or give each delivery its own id. To go by another column, such as the order number, name it \"id\" under \"columns\" in the fleet file."
                )
            }
            Some(position) => {
                let (id, first) = (&entry.id, entries[position].row);
                let hint = if faults == 0 {
                    ". A sheet of order lines needs the columns \"product\" and \"quantity\"."
                } else {
                    ""
                };
                format!("the id {id:?} is repeated from row {first}; join the two rows, or give each its own id{hint}")
            }
        };
        reader.fault(row, id_column, fault);
    }
    if !continued.is_empty() {
        let (prefix, lines) = (reader.sheet.prefix(), count(continued.len(), "order line"));
        reader.source.warn(format!(
            "{prefix}with no id, {lines} went to the customer of the row above: {}",
            first_few(continued)
        ));
    }
    if is_of_lines {
        warn_of_twins(reader, &entries);
    }
    entries
}

/// An id that is spelled in two ways makes two stops of one customer.
fn warn_of_twins(reader: &RowReader, entries: &[Entry]) {
    let mut seen = HashMap::new();
    for entry in entries {
        if let Some(twin) = seen.insert(fold(&entry.id), entry) {
            let (prefix, id, other) = (reader.sheet.prefix(), &entry.id, &twin.id);
            reader.source.warn(format!("{prefix}row {}: {id:?} looks like {other:?} of row {}, and each gets a stop; if they are one customer, give them one id", entry.row, twin.row));
        }
    }
}

fn is_total(id: &str) -> bool {
    is_listed(&fold(id), "total totals grandtotal sum subtotal totales totalgeneral")
}

/// A stray delimiter or quote shifts cells into other columns, or swallows whole rows.
fn has_a_sound_shape(reader: &mut RowReader, row: &Row) -> bool {
    let (header, delimiter) = (reader.header, reader.sheet.delimiter);
    let width = header.headings.len();
    let holds_a_row = |text: &str| {
        delimiter.is_some_and(|delimiter| {
            text.lines().skip(1).any(|line| line.matches(char::from(delimiter)).count() + 1 >= width)
        })
    };
    if let Some(index) = row.cells.iter().position(|cell| matches!(cell, Cell::Text(text) if holds_a_row(text))) {
        reader.fault(row, Some(index), "a quotation mark is not closed, so later rows ran into this cell; close it");
        return false;
    }
    let stray = (width..row.cells.len()).find(|&index| !row.cells[index].is_empty());
    if let Some(index) = stray {
        let cure = if delimiter.is_some() {
            "put text and decimals that hold the delimiter in quotes"
        } else {
            "give it a heading, or clear it"
        };
        reader.fault(row, Some(index), format!("this cell is beyond the last heading; {cure}"));
    } else if delimiter.is_some()
        && row.cells.len() != width
        && header.columns().any(|(index, column)| {
            index >= row.cells.len().min(width - 1) && !column.is_text() && column != Column::Ignored
        })
    {
        let (number, cells) = (row.number, row.cells.len());
        reader
            .source
            .warn(format!("row {number} has {cells} cells and the header {width}; check that none has slipped"));
    }
    stray.is_none()
}
