//! A logger's sheet of temperatures, and of the door if it has a switch.

use anyhow::{Result, ensure};
use freshroute_core::track::PLAUSIBLE_CELSIUS;

use super::Log;
use super::table::{self, column, says};
use crate::input::Source;
use crate::input::sheet::{Cell, Row, describe_column, numbers};
use crate::input::words::{fold, is_listed};
use crate::model::Sample;

struct Columns {
    temperature: usize,
    is_fahrenheit: bool,
    door: Option<usize>,
}

/// In the heading of a temperature that is not that of the goods.
const NOT_THE_BOX: &str = "set setpoint target consigna ambient ambiente outside external exterior min max alarm limit";

fn is_f(cell: &Cell) -> bool {
    ["°F", "ºF", "Fahrenheit"].iter().any(|unit| cell.text().eq_ignore_ascii_case(unit))
}

/// The likeliest first.
fn temperature_columns(headings: &Row) -> Vec<usize> {
    let mut all: Vec<usize> = (0..headings.cells.len())
        .filter(|&index| says(headings.cell(index), "celsius fahrenheit temperature temperatura temp c f"))
        .collect();
    all.sort_by_key(|&index| {
        (says(headings.cell(index), NOT_THE_BOX), says(headings.cell(index), "unit units unidad"))
    });
    all
}

pub(super) fn read(source: &Source) -> Result<Log<Sample>> {
    let columns = |row: &Row| {
        let temperature = *temperature_columns(row).first()?;
        Some(Columns { temperature, is_fahrenheit: false, door: column(row, "door puerta") })
    };
    let review = |preamble: &[Row], headings: &Row, columns: &mut Columns| {
        let heading = headings.cell(columns.temperature);
        let mut notes = preamble.iter().flat_map(|row| &row.cells);
        columns.is_fahrenheit = says(heading, "f fahrenheit degf")
            || (!says(heading, "c celsius degc") && notes.any(|cell| says(cell, "fahrenheit degf") || is_f(cell)));
        if temperature_columns(headings).len() > 1 || says(heading, NOT_THE_BOX) {
            let column = describe_column(columns.temperature, &heading.text());
            source.warn(format!("{column} is read as the box's temperature; if another is, remove or rename this one"));
        }
    };
    let cure =
        "these are no temperatures; give a CSV with the columns time and celsius (or fahrenheit), and perhaps door";
    let log = table::read(source, cure, columns, review, sample)?;
    let is_usable =
        |(_, sample): &(_, Sample)| sample.celsius.is_some_and(|celsius| PLAUSIBLE_CELSIUS.contains(&(celsius as f32)));
    ensure!(
        log.entries.is_empty() || log.entries.iter().any(is_usable),
        "the file has no usable reading: no temperature is between -60 and 80 °C; check the probe, and that a column in °F says so"
    );
    Ok(log)
}

fn sample(row: &Row, columns: &Columns) -> Result<Sample, String> {
    let door = columns.door.map(|index| row.cell(index)).filter(|cell| !cell.is_empty());
    let is_door_open = door.map(|cell| match fold(&cell.text()) {
        word if is_listed(&word, "open opened abierta abierto") => Ok(true),
        word if is_listed(&word, "closed close shut cerrada cerrado") => Ok(false),
        _ => match numbers::of_cell(cell).map(|number| number.small()) {
            Ok(number @ (0.0 | 1.0)) => Ok(number == 1.0),
            _ => cell.flag(),
        },
    });
    let (cell, is_door_open) = (row.cell(columns.temperature), is_door_open.transpose()?);
    if cell.is_empty() {
        return is_door_open
            .map(|_| Sample { at: 0, celsius: None, is_door_open })
            .ok_or("it has no temperature".into());
    }
    let text = cell.text();
    let degrees = numbers::of_cell(&Cell::of_text(text.trim_end_matches(['C', 'F', '°', 'º', ' '])))?.small();
    let has_unit_f = row.cells.iter().any(is_f) || row.cell(columns.temperature + 1).text() == "F";
    let celsius =
        if columns.is_fahrenheit || has_unit_f || text.ends_with('F') { (degrees - 32.0) / 1.8 } else { degrees };
    Ok(Sample { at: 0, celsius: Some(celsius), is_door_open })
}
