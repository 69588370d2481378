//! A logger's sheet of temperatures, and of the door if it has a switch.

use anyhow::{Result, ensure};
use freshroute_core::track::PLAUSIBLE_CELSIUS;

use super::Log;
use super::table::{self, column};
use crate::input::Source;
use crate::input::sheet::{Cell, Row, numbers};
use crate::input::words::{fold, is_listed, words};
use crate::model::Sample;

struct Columns {
    temperature: usize,
    is_fahrenheit: bool,
    door: Option<usize>,
}

pub(super) fn read(source: &Source) -> Result<Log<Sample>> {
    let columns = |row: &Row| {
        let temperature = column(row, "celsius fahrenheit temperature temperatura temp c f")?;
        let is_fahrenheit =
            words(&row.cell(temperature).text()).iter().any(|word| is_listed(word, "f fahrenheit degf"));
        Some(Columns { temperature, is_fahrenheit, door: column(row, "door puerta") })
    };
    let cure =
        "these are no temperatures; give a CSV with the columns time and celsius (or fahrenheit), and perhaps door";
    let log = table::read(source, cure, columns, sample)?;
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
        _ => cell.flag(),
    });
    let (cell, is_door_open) = (row.cell(columns.temperature), is_door_open.transpose()?);
    if cell.is_empty() && is_door_open.is_some() {
        return Ok(Sample { at: 0, celsius: None, is_door_open });
    }
    let text = cell.text();
    let degrees = numbers::of_cell(&Cell::of_text(text.trim_end_matches(['C', 'F', '°', 'º', ' '])))?.small();
    let celsius = if columns.is_fahrenheit || text.ends_with('F') { (degrees - 32.0) / 1.8 } else { degrees };
    Ok(Sample { at: 0, celsius: Some(celsius), is_door_open })
}
