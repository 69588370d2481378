//! The records that every problem has, and how all records are numbered.

use super::rules::{self, RuleTable};
use super::{RECORD_SIZE, put, take};
use crate::error::Error;
use crate::problem::view::View;
use crate::problem::{Draft, Shape};
use crate::rule::Rules;

/// A run of records, stored row by row.
#[derive(Clone, Copy)]
pub(super) enum Table {
    Vehicles,
    Customers,
    Rates,
    Limits,
    Orders,
    Travel,
    Rule(RuleTable),
}

/// The tables in the order in which they are stored, each with its rows and columns.
pub(super) fn tables(shape: Shape, rules: Rules) -> impl Iterator<Item = (Table, u16, u16)> {
    let Shape { customers, vehicles, vehicle_types, limited_products, .. } = shape;
    let always = [
        (Table::Vehicles, vehicles, 1),
        (Table::Customers, customers, 1),
        (Table::Rates, vehicle_types, customers),
        (Table::Limits, vehicle_types, limited_products),
        (Table::Orders, customers, shape.order_words() as u16),
        (Table::Travel, customers + 1, customers + 1),
    ];
    let mut of_rules = rules.iter().flat_map(rules::tables).map(move |table| {
        let (rows, columns) = table.size(shape);
        (Table::Rule(table), rows, columns)
    });
    always
        .into_iter()
        .chain(core::iter::from_fn(move || if cfg!(feature = "working-day") { of_rules.next() } else { None }))
}

pub(crate) fn record_count(shape: Shape, rules: Rules) -> u32 {
    tables(shape, rules).map(|(_, rows, columns)| u32::from(rows) * u32::from(columns)).sum()
}

/// The table, row and column of a record.
#[inline]
fn locate(shape: Shape, rules: Rules, mut number: u32) -> Option<(Table, u16, u16)> {
    tables(shape, rules).find_map(|(table, rows, columns)| {
        let (rows, columns) = (u32::from(rows), u32::from(columns));
        if number < rows * columns {
            return Some((table, (number / columns) as u16, (number % columns) as u16));
        }
        number -= rows * columns;
        None
    })
}

impl Draft<'_> {
    /// Reads record `number` off the front of `bytes`.
    pub(crate) fn read_record(&mut self, number: u32, bytes: &mut &[u8]) -> Result<(), Error> {
        let (table, row, column) = locate(self.0.header.shape, self.0.header.rules, number).ok_or(Error::Malformed)?;
        match table {
            Table::Vehicles => self.set_vehicle(row, take(bytes)?),
            Table::Customers => self.set_customer(row + 1, take(bytes)?),
            Table::Rates => self.set_rates(row, column + 1, take(bytes)?),
            Table::Limits => self.set_limit(row, column, take(bytes)?, take(bytes)?),
            Table::Orders => {
                let bits: u32 = take(bytes)?;
                (0..32)
                    .filter(|bit| bits >> bit & 1 == 1)
                    .try_for_each(|bit| self.add_order(row + 1, column * 32 + bit))
            }
            Table::Travel => self.set_travel(row, column, take(bytes)?),
            Table::Rule(table) if cfg!(feature = "working-day") => table.read(self, row, column, bytes),
            Table::Rule(_) => Err(Error::Malformed),
        }
    }
}

/// The bytes of record `number`; none past the last.
pub(crate) fn write_record<'a>(view: &View, number: u32, buffer: &'a mut [u8; RECORD_SIZE]) -> &'a [u8] {
    let Some((table, row, column)) = locate(view.shape, view.rules, number) else { return &[] };
    let (row, column) = (usize::from(row), usize::from(column));
    match table {
        Table::Vehicles => put(&view.vehicle(row), buffer),
        Table::Customers => put(&view.customer(row + 1), buffer),
        Table::Rates => put(&view.rates(row, column + 1), buffer),
        Table::Limits => put(&<[f32; 3]>::from(view.limit(row, column)), buffer),
        Table::Orders => put(&view.orders(row + 1)[column], buffer),
        Table::Travel => put(&view.leg(row, column), buffer),
        Table::Rule(table) if cfg!(feature = "working-day") => table.write(view, row, column, buffer),
        Table::Rule(_) => &[],
    }
}
