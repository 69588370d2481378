//! The cells of the working day's columns.

use super::headings::{Column, Header};
use super::numbers::{self, Reading};
use super::{Cell, Row};
use crate::input::words::slip_for;
use crate::input::{Source, carriers, times};
use crate::model::{Carrier, Customer, Instance, Window, clock};

const LIST_MARKS: [char; 6] = [',', ';', '|', '/', '+', '\n'];

/// A sheet that predates the working day may use one of its headings for something else, such as a "priority" of
/// "high". With a fleet file that also predates it, a column in which no cell looks like the field is ignored.
pub(super) fn pass_over_other_meanings(source: &Source, header: &mut Header, rows: &[&Row], fleet: &Instance) {
    if fleet.is_working_day() {
        return;
    }
    for index in 0..header.columns.len() {
        let Some(column) = header.columns[index].filter(|column| column.is_of_the_working_day()) else { continue };
        let mut cells = rows.iter().filter_map(|row| row.cells.get(index)).filter(|cell| !cell.is_empty());
        let Some(first) = cells.clone().next() else { continue };
        if !cells.any(|cell| looks_like(column, cell, fleet)) {
            let (name, found, wanted) = (header.describe(index), first.text(), expectation(column));
            source.warn(format!(
                "{name} is ignored, since it holds text such as {found:?}; to plan by it, write {wanted}"
            ));
            header.columns[index] = None;
        }
    }
}

fn looks_like(column: Column, cell: &Cell, fleet: &Instance) -> bool {
    let text = cell.text();
    let stem = |id: &str| id.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
    let is_like_an_id = |word: &str| {
        slip_for(word, carriers::ids(fleet)).is_some() || carriers::ids(fleet).any(|id| stem(id) == stem(word))
    };
    match column {
        Column::Priority | Column::SkipCost => numbers::read(&text).is_some(),
        Column::Vehicles => carriers(&text, fleet).is_ok() || items(&text).any(is_like_an_id),
        Column::Windows => {
            text.split(LIST_MARKS).flat_map(|item| item.split(DASHES)).any(|end| clock::parse(end).is_ok())
        }
        _ => cell.time().is_ok(),
    }
}

fn expectation(column: Column) -> &'static str {
    match column {
        Column::Priority => "a whole number from 1 to 100, where more is more important",
        Column::SkipCost => "a number",
        Column::Vehicles => "ids of vehicles or of their types",
        Column::Windows => "windows such as 07:00-12:00; 14:00-17:00",
        _ => "a clock time such as 07:30",
    }
}

fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(LIST_MARKS).map(str::trim).filter(|item| !item.is_empty())
}

pub fn priority(text: &str) -> Result<u8, String> {
    let number =
        numbers::read(text).map(|(Reading::Certain(number, _) | Reading::Either { decimal: number, .. })| number);
    let is_valid = |number: &f64| number.fract() == 0.0 && (1.0..=Customer::HIGHEST_PRIORITY.into()).contains(number);
    let refusal =
        || format!("{text:?} is not a priority; write {}, or rename the column", expectation(Column::Priority));
    number.filter(is_valid).map(|number| number as u8).ok_or_else(refusal)
}

/// Ids with marks or spaces between them. An id that itself has one is read whole, and `[]` is none.
pub fn carriers(text: &str, fleet: &Instance) -> Result<Vec<Carrier>, String> {
    if text == "[]" {
        return Ok(Vec::new());
    }
    let each = |ids: &mut dyn Iterator<Item = &str>, read: &dyn Fn(&str) -> Result<Vec<Carrier>, String>| {
        ids.map(read).collect::<Result<Vec<_>, _>>().map(|lists| lists.concat())
    };
    let one = |id: &str| carriers::named(fleet, id);
    let spaced = |item: &str| one(item).or_else(|_| each(&mut item.split_whitespace(), &one));
    one(text).or_else(|error| match each(&mut items(text), &spaced)? {
        none if none.is_empty() => Err(error),
        listed => Ok(listed),
    })
}

const DASHES: [char; 3] = ['-', '–', '—'];

/// "07:00-12:00; 14:00-17:00". The first may have no start, and the last no end.
pub fn windows(text: &str) -> Result<Vec<Window>, String> {
    let end = |end: &str| Some(end.trim()).filter(|end| !end.is_empty()).map(clock::parse).transpose().ok();
    let window = |item: &str| {
        let (earliest, latest) = item.split_once(DASHES)?;
        Some(Window { earliest: end(earliest)?, latest: end(latest)? })
    };
    let listed = items(text).map(window).collect::<Option<Vec<_>>>();
    times::windows(listed.ok_or_else(|| format!("{text:?} cannot be read; write {}", expectation(Column::Windows)))?)
}
