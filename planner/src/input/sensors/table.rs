//! A log as a sheet: a preamble, a row of headings, and a row for each time.

use anyhow::{Result, bail};

use super::{Log, Stamp};
use crate::input::Source;
use crate::input::sheet::{Book, Cell, Row, SEARCHED_ROWS, Sheet, numbers, times};
use crate::input::words::{is_listed, words};
use crate::model::clock;

/// Seconds since 1970 are at least this.
const EPOCH_SECONDS: f64 = 1e9;

/// A spreadsheet's own numbers for the years 2000 to 2099.
const SERIAL_DAYS: std::ops::Range<f64> = 36_526.0..73_051.0;

/// Whether it has one of these words.
pub fn says(cell: &Cell, list: &str) -> bool {
    words(&cell.text()).iter().any(|word| is_listed(word, list))
}

/// The first heading that has one of these words, in their order.
pub fn column(headings: &Row, list: &str) -> Option<usize> {
    list.split(' ').find_map(|wanted| headings.cells.iter().position(|cell| says(cell, wanted)))
}

/// `columns` finds the other columns among the headings, and `entry` reads them in a row. `cure` names them.
/// `review` is shown the preamble and the headings that count.
pub fn read<Columns, T>(
    source: &Source,
    cure: &str,
    columns: impl Fn(&Row) -> Option<Columns>,
    review: impl FnOnce(&[Row], &Row, &mut Columns),
    entry: impl Fn(&Row, &Columns) -> Result<T, String>,
) -> Result<Log<T>> {
    let header = |sheet: &Sheet| {
        // A preamble may have a line such as "start time, temperature unit", so the last that fits counts.
        let mut rows = sheet.rows.iter().take(SEARCHED_ROWS).enumerate().rev();
        rows.find_map(|(index, row)| {
            Some((
                index,
                column(row, "time timestamp datetime hora utc date fecha").filter(|_| row.filled().count() > 1)?,
                columns(row)?,
            ))
        })
    };
    let known = |sheet: &Sheet| header(sheet).map_or(0, |(index, ..)| sheet.rows[index].cells.len());
    let mut book = Book::open(source, known)?;
    let sheet = book.log(book.tabs.iter().position(|tab| known(&tab.head) > 0).unwrap_or(0))?;
    let Some((index, time, mut columns)) = header(&sheet) else { bail!("{cure}") };
    review(&sheet.rows[..index], &sheet.rows[index], &mut columns);
    let (date, mut last_date) = (column(&sheet.rows[index], "date fecha").filter(|&date| date != time), None);
    let (is_utc, mut log) = (says(sheet.rows[index].cell(time), "utc gmt"), Log::new());
    for row in &sheet.rows[index + 1..] {
        match stamp(&with_half_of_day(row, time), is_utc).and_then(|stamp| Ok((stamp, entry(row, &columns)?))) {
            Ok(entry) => {
                let date = date_in(row.cell(date.unwrap_or(time)));
                if date.is_some()
                    && std::mem::replace(&mut last_date, date.clone()).is_some_and(|last| Some(last) != date)
                {
                    log.new_dates.push(log.entries.len());
                }
                log.entries.push(entry);
            }
            Err(fault) => log.note_damage(|| format!("in row {}: {fault}", row.number)),
        }
    }
    Ok(log)
}

fn date_in(cell: &Cell) -> Option<String> {
    match cell {
        Cell::Date(date, _) => Some(date.to_string()),
        _ => {
            let text = cell.text();
            times::split_date(&text).or_else(|| split_worded_date(&text)).map(|(date, _)| date.into())
        }
    }
}

/// "2 Mar 2026 05:55" as its two parts.
fn split_worded_date(text: &str) -> Option<(&str, &str)> {
    let (date, time) = text.split_at(text[..text.find(':')?].rfind(' ')?);
    (date.contains(char::is_alphabetic) && date.contains(|c: char| c.is_ascii_digit())).then(|| (date, time.trim()))
}

/// Some loggers give AM or PM a column of its own.
fn with_half_of_day(row: &Row, time: usize) -> Cell {
    let (cell, next) = (row.cell(time), row.cell(time + 1).text());
    match ["am", "pm"].iter().any(|half| next.eq_ignore_ascii_case(half)) {
        true => Cell::of_text(&format!("{} {next}", cell.text())),
        false => cell.clone(),
    }
}

/// A time that says nothing of its zone is on the day's clock, unless it `is_utc`.
pub(super) fn stamp(cell: &Cell, is_utc: bool) -> Result<Stamp, String> {
    let text = cell.text();
    if let Some(number) = numbers::of_cell(cell).ok().map(|number| number.small()).filter(|_| !text.contains(':')) {
        let seconds = if number >= 1e3 * EPOCH_SECONDS { number / 1e3 } else { number };
        return if seconds >= EPOCH_SECONDS {
            Ok(Stamp::Utc((seconds % 86_400.0) as u32))
        } else if SERIAL_DAYS.contains(&number) && number.fract() > 0.0 {
            let seconds = (number.fract() * 86_400.0).round() as u32;
            Ok(if is_utc { Stamp::Utc(seconds) } else { Stamp::Local(seconds) })
        } else {
            Err(format!("{text:?} is no time"))
        };
    }
    let zone = text.find(':').and_then(|colon| text[colon..].find(['Z', 'z', '+', '-', 'U']).map(|at| colon + at));
    let (time, zone) = zone.map_or((cell.clone(), ""), |at| (Cell::of_text(&text[..at]), &text[at..]));
    let time = split_worded_date(&time.text()).map_or(time.clone(), |(_, time)| Cell::of_text(time));
    let minutes = if let Cell::Date(_, minutes) = time { minutes } else { times::moment(&time)?.minutes.value };
    // A workbook's times are a hair off.
    let seconds = (minutes * 60.0 + 0.01) as u32;
    Ok(match zone {
        "" if !is_utc => Stamp::Local(seconds),
        "" | "Z" | "z" | "UTC" => Stamp::Utc(seconds),
        zone => Stamp::Zoned(seconds, 60 * clock::parse_offset(zone)?),
    })
}
