//! A problem's records as a manifest has them. Its vehicle types are all alike, so only the first is there, and a leg takes
//! two bytes where it is under an hour.

use super::optional::OptionalRecords;
use super::records::{Table, tables};
use super::rules::RuleTable;
use super::{RECORD_SIZE, put, take, write_record};
use crate::error::Error;
use crate::problem::view::View;
use crate::problem::{CLOSED, Draft, Shape};
use crate::rule::Rules;

/// A leg is a whole number of these, plus one. 0 is a leg that is closed.
const STEPS_A_MINUTE: f32 = 240.0;

/// A record that is there.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    number: u32,
    /// For a leg, its ends.
    leg: Option<(u16, u16)>,
    /// It stands for so many, which are the next number apart.
    copies: u16,
    stride: u16,
}

pub(crate) fn for_each_record(
    shape: Shape,
    rules: Rules,
    visit: &mut dyn FnMut(Record) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut first = 0;
    for (table, rows, columns) in tables(shape, rules) {
        let is_by_type = matches!(
            table,
            Table::Rates
                | Table::Limits
                | Table::Rule(RuleTable::Optional(OptionalRecords::Stowage | OptionalRecords::ProductDoors))
        );
        let (given, copies) = if is_by_type { (1, rows) } else { (rows, 1) };
        for (row, column) in (0..given).flat_map(|row| (0..columns).map(move |column| (row, column))) {
            let (number, leg) = (first + u32::from(row) * u32::from(columns) + u32::from(column), (row, column));
            visit(Record { number, leg: matches!(table, Table::Travel).then_some(leg), copies, stride: columns })?;
        }
        first += u32::from(rows) * u32::from(columns);
    }
    Ok(())
}

impl Record {
    pub fn write<'a>(self, view: &View, buffer: &'a mut [u8; RECORD_SIZE]) -> &'a [u8] {
        let Some((from, to)) = self.leg else { return write_record(view, self.number, buffer) };
        let minutes = view.leg(from.into(), to.into());
        put(&if minutes.is_finite() { (minutes * STEPS_A_MINUTE + 1.5) as u32 } else { 0 }, buffer)
    }

    pub fn read(self, draft: &mut Draft, bytes: &mut &[u8]) -> Result<(), Error> {
        if let Some((from, to)) = self.leg {
            let steps = take::<u32>(bytes)?.checked_sub(1);
            return draft.set_travel(from, to, steps.map_or(CLOSED, |steps| steps as f32 / STEPS_A_MINUTE));
        }
        let whole = *bytes;
        (0..u32::from(self.copies)).try_for_each(|copy| {
            *bytes = whole;
            draft.read_record(self.number + copy * u32::from(self.stride), bytes)
        })
    }
}
