//! What the cells of a column look like, and those that need the fleet to be read.

use super::vocabulary::Column;
use crate::fields::{Key, Kind};
use crate::input::carriers;
use crate::input::sheet::position::{self, Axis};
use crate::input::sheet::{Cell, date_of_serial, dates, numbers, times};
use crate::input::words::slip_for;
use crate::model::{Carrier, Instance, clock};

const LIST_MARKS: [char; 6] = [',', ';', '|', '/', '+', '\n'];

/// Whether a cell shows that its column is what the heading suggests, though it may still need mending.
pub fn looks_like(column: Column, cell: &Cell, fleet: &Instance) -> bool {
    let text = cell.text();
    let stem = |id: &str| id.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase();
    let is_like_an_id = |word: &str| {
        slip_for(word, carriers::ids(fleet)).is_some() || carriers::ids(fleet).any(|id| stem(id) == stem(word))
    };
    let is_number = numbers::of_cell(cell).is_ok();
    match column {
        _ if matches!(cell, Cell::Fault(_)) => true,
        Column::Key(_, Kind::Clock) => times::moment(cell).is_ok(),
        Column::Key(_, Kind::Id | Kind::Text) => true,
        Column::Key(_, Kind::Flag) => cell.flag().is_ok(),
        Column::Key(..) | Column::X | Column::Y | Column::Size(..) => is_number,
        Column::Product(_) | Column::Pickup(_) | Column::Quantity => {
            text.starts_with(|c: char| c.is_ascii_digit()) || is_number
        }
        Column::Lat => position::coordinate(cell, Axis::Lat).is_ok(),
        Column::Lon => position::coordinate(cell, Axis::Lon).is_ok(),
        Column::Position { .. } => position::pair(&text, Axis::Lat).is_some(),
        Column::Service => is_number || times::length(cell).is_some(),
        Column::Vehicles => carriers(&text, fleet).is_ok() || items(&text).any(is_like_an_id),
        Column::Windows(_) => {
            holds_clock_times(cell)
                || times::windows(&text).is_some()
                || text.split([',', ';', '-', '–']).any(|end| clock::parse(end).is_ok())
        }
        // A bare hour, or 7.30, is a time that needs mending.
        Column::Earliest(_) | Column::Latest(_) => {
            times::moment(cell).is_ok()
                || holds_clock_times(cell)
                || numbers::of_cell(cell).is_ok_and(|number| number.small() <= 24.0)
        }
        Column::Date => date(cell).is_some(),
        _ => true,
    }
}

/// A time of day without a date, or a window.
pub fn holds_clock_times(cell: &Cell) -> bool {
    let Cell::Text(text) = cell else { return matches!(cell, Cell::Time { .. }) };
    // "3-5" and "2 h" are too often something else.
    let is_marked = text.contains(':')
        || text.to_lowercase().ends_with(['m', '.'])
        || text.split('h').nth(1).is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    is_marked && (clock::parse(text).is_ok() || times::windows(text).is_some_and(|windows| !windows.value.is_empty()))
}

/// The date in a cell, as it is written and without any time.
pub fn date(cell: &Cell) -> Option<String> {
    let as_serial = numbers::of_cell(cell).ok().and_then(|days| date_of_serial(days.small()));
    dates::date_in(&as_serial.as_ref().unwrap_or(cell).text())
}

/// Whether a text has a clock time or a window among other words.
pub fn mentions_clock_times(cell: &Cell) -> bool {
    let text = cell.text();
    let is_time = |word: &str| holds_clock_times(&Cell::of_text(word));
    let is_in_words =
        text.contains(char::is_alphabetic) && times::windows(&text).is_some_and(|windows| !windows.value.is_empty());
    is_in_words || (date(cell).is_none() && text.split([' ', ',', ';']).take(20).any(is_time))
}

/// What a column that bears on the plan should hold. `None` for one that is no loss where it holds something else.
pub fn expectation(column: Column) -> Option<&'static str> {
    Some(match column {
        Column::Key("priority", _) => "a whole number from 1 to 100, where more is more important",
        Column::Key(_, Kind::Whole) => "a whole number",
        Column::Key(_, Kind::Number) | Column::Product(_) | Column::Pickup(_) => "a number",
        Column::Service => "minutes",
        Column::Vehicles => "ids of vehicles or of their types",
        Column::Windows(_) => "windows such as 07:00-12:00; 14:00-17:00",
        Column::Earliest(_) | Column::Latest(_) | Column::Key(_, Kind::Clock) => "a clock time such as 07:30",
        _ => return None,
    })
}

fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(LIST_MARKS).map(str::trim).filter(|item| !item.is_empty())
}

/// For a cell that is not what its column expects.
pub fn refusal(text: &str, fault: &str, column: Column) -> String {
    format!("{text:?} {fault}; write {}, or rename the column", expectation(column).unwrap_or_default())
}

pub fn whole(text: &str, key: &Key) -> Result<f64, String> {
    let is_valid = |number: &f64| number.fract() == 0.0 && (key.range[0]..=key.range[1]).contains(number);
    let number = numbers::read(text).map(numbers::Reading::small).filter(is_valid);
    number.ok_or_else(|| refusal(text, &format!("is not a {}", key.name), Column::Key(key.name, key.kind)))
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
