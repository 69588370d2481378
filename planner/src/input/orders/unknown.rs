//! Columns that are neither a field nor a product. Text goes to the driver; quantities and times may be orders and
//! windows that the plan would lose.

use anyhow::{Result, bail};

use super::cells::{date, holds_clock_times, mentions_clock_times};
use super::header::Header;
use super::vocabulary::{Column, is_of_codes, is_of_money, split_brackets};
use crate::input::Source;
use crate::input::sheet::{Cell, Row, Sheet, numbers, times};
use crate::input::words::{fold, is_listed, slip_for};
use crate::model::{Instance, count, short};

const NAME_IT: &str = "name its meaning under \"columns\" in the fleet file";

/// Refuses a heading that looks like a slip for one that the sheet lacks.
pub fn refuse_slips(header: &Header, fleet: &Instance) -> Result<()> {
    let slips = Slips::new(header, fleet);
    for index in (0..header.meanings.len()).filter(|&index| header.column(index).is_none()) {
        if let Some(meant) = slip_for(header.heading(index), slips.refused.iter().map(String::as_str)) {
            bail!(
                "{} is neither a field nor a product; did you mean {meant:?}? If not, {NAME_IT}",
                header.describe(index)
            );
        }
    }
    Ok(())
}

/// Gives every unknown column a meaning.
pub fn settle(header: &mut Header, sheet: &Sheet, rows: &[&Row], fleet: &Instance, source: &Source) -> Result<()> {
    let is_filled = |index: usize| rows.iter().any(|row| !row.cell(index).says_nothing());
    let has_windows = header.columns().any(|(index, column)| column.is_a_window() && is_filled(index));
    let slips = Slips::new(header, fleet);
    for index in (0..header.meanings.len()).filter(|&index| header.column(index).is_none()).collect::<Vec<_>>() {
        let (heading, name) = (header.heading(index), format!("{}{}", sheet.prefix(), header.describe(index)));
        let perhaps = slips.suggestion(heading);
        let cells: Vec<&Cell> = rows
            .iter()
            .map(|row| row.cell(index))
            .filter(|cell| !cell.says_nothing() && !is_listed(&fold(&cell.text()), "na nd tbc tba"))
            .collect();
        let mostly = |test: &dyn Fn(&Cell) -> bool| {
            !cells.is_empty() && 2 * cells.iter().filter(|cell| test(cell)).count() >= cells.len()
        };
        let example = cells.first().map(|cell| cell.text()).unwrap_or_default();
        let column = if mostly(&holds_clock_times) && !has_windows {
            bail!(
                "{} holds clock times such as {example:?}, and no window was found{perhaps}; head it \"earliest\", \"latest\" or \"windows\", or {NAME_IT}, as one of those or as \"text\"",
                header.describe(index)
            );
        } else if mostly(&holds_clock_times)
            || mostly(&mentions_clock_times)
            || mostly(&|cell| {
                date(cell).is_some() && times::moment(cell).is_ok_and(|moment| moment.minutes.value > 0.0)
            })
        {
            source.warn(format!("{name} holds clock times such as {example:?}, which the plan DOES NOT KEEP{perhaps}; if they are windows, {NAME_IT}"));
            Column::Text
        } else if is_of_money(heading) {
            Column::Ignored
        } else if mostly(&|cell| quantity(cell).is_some()) && !is_of_codes(heading) {
            let ordered: Vec<f64> =
                cells.iter().filter_map(|cell| quantity(cell)).filter(|&amount| amount != 0.0).collect();
            if !ordered.is_empty() {
                let (total, rows) = (short(ordered.iter().sum(), 3), count(ordered.len(), "row"));
                source.warn(format!(
                    "{name} holds quantities, {total} in {rows}, which are NOT PLANNED, since it is no product of the fleet{perhaps}; add it to the products, or {NAME_IT}"
                ));
            }
            Column::Ignored
        } else if heading.is_empty() {
            if !cells.is_empty() {
                source.warn(format!("{name} has no heading, and is ignored"));
            }
            Column::Ignored
        } else {
            if !perhaps.is_empty() {
                source.warn(format!("{name} is only shown to the driver{perhaps}"));
            }
            Column::Text
        };
        header.set(index, column);
    }
    Ok(())
}

/// A number, perhaps with one word after it, that is not written as phone numbers and codes are.
fn quantity(cell: &Cell) -> Option<f64> {
    let text = cell.text();
    let is_one_word = |rest: &str| rest.len() > 1 && !rest.contains([' ', '-']) && !is_listed(rest, "st nd rd th");
    let digits = match text.split_once(char::is_alphabetic) {
        Some((digits, _)) if is_one_word(&text[digits.len()..]) => digits.trim(),
        _ => &text,
    };
    let is_code =
        digits.starts_with('+') || (digits.starts_with('0') && digits[1..].starts_with(|c: char| c.is_ascii_digit()));
    numbers::read(digits).map(numbers::Reading::small).filter(|number| number.abs() < 1e6 && !is_code)
}

/// The headings that the sheet lacks, for which another may be a slip.
struct Slips {
    refused: Vec<String>,
    /// Sheets are in use that predate the working day, and their own columns may look like slips for its.
    doubted: Vec<String>,
}

impl Slips {
    fn new(header: &Header, fleet: &Instance) -> Self {
        let present: std::collections::HashSet<Column> = header.columns().map(|(_, column)| column).collect();
        let absent = |column: &Column| !present.contains(column);
        let fields =
            [Column::Service, Column::Earliest(0), Column::Latest(0)].into_iter().filter(absent).map(Column::heading);
        let products = fleet.products.iter().enumerate().filter(|&(number, _)| absent(&Column::Product(number)));
        let mut slips = Self {
            refused: fields.chain(products.map(|(_, product)| product.id.clone())).collect(),
            doubted: Column::of_the_working_day().filter(absent).map(Column::heading).collect(),
        };
        if fleet.is_working_day() {
            slips.refused.append(&mut slips.doubted);
        }
        slips
    }

    /// The words that suggest a slip which is not refused, or nothing.
    fn suggestion(&self, heading: &str) -> String {
        let (bare, bracketed) = split_brackets(heading);
        let others = self.doubted.iter().chain(self.refused.iter().filter(|_| bracketed.is_some()));
        slip_for(bare, others.map(String::as_str)).map_or(String::new(), |meant| format!(" (did you mean {meant:?}?)"))
    }
}
