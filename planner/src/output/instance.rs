//! Instances as JSON and as postcard.

use std::fmt::Write;

use anyhow::Result;
use serde_json::json;

use super::json::text::escape_controls;
use crate::engine::{Buffers, Selection, compile};
use crate::fields::day_without_legs;
use crate::input::ReadDay;
use crate::model::{Instance, Rounding, TimeUnit, Travel};

/// The core's own form, and then the host's part.
pub fn postcard(day: &ReadDay) -> Result<Vec<u8>> {
    let (instance, mut buffers, mut bytes) = (day.planned(), Buffers::default(), Vec::new());
    compile(instance, &Selection::whole(instance), &mut buffers)?.encode(|piece| bytes.extend_from_slice(piece));
    bytes.extend(crate::storage::postcard::host_part(&json(day.given())?)?);
    Ok(bytes)
}

/// One product, vehicle, customer or matrix row to a line.
pub fn json(instance: &Instance) -> Result<Vec<u8>> {
    json_with(instance, true)
}

/// Without what has no bearing on a plan: texts for people, and kilometres that cost nothing.
pub fn essentials(instance: &Instance) -> Result<Vec<u8>> {
    json_with(instance, false)
}

fn json_with(instance: &Instance, is_whole: bool) -> Result<Vec<u8>> {
    let mut text = String::from("{\n");
    for (key, value) in day_without_legs(instance, is_whole) {
        let value = match value.as_array().filter(|_| key != "traffic") {
            Some(records) => {
                format!("[{}\n  ]", Vec::from_iter(records.iter().map(|one| format!("\n    {one}"))).join(","))
            }
            None => value.to_string(),
        };
        writeln!(text, "  \"{key}\": {value},")?;
    }
    let mut text = escape_controls(text) + "  \"travel\": ";
    write_travel(instance, is_whole || instance.prices_kilometres(), &mut text)?;
    text.push_str("\n}\n");
    Ok(text.into_bytes())
}

/// JSON has no rounding, so rounded distances are written out as matrices.
fn write_travel(instance: &Instance, with_kilometres: bool, text: &mut String) -> std::fmt::Result {
    let places: Vec<usize> = instance.places_in_file_order().collect();
    let legs = || places.iter().flat_map(|&from| places.iter().map(move |&to| (from, to)));
    let is_rounded = matches!(instance.travel, Travel::Speed { rounding, .. } if rounding != Rounding::Exact);
    match &instance.travel {
        _ if !instance.has_travel() && instance.distances.is_none() && instance.road_classes.is_none() => {
            return write!(text, "null");
        }
        _ if !instance.has_travel() => write!(text, "{{\"matrix\": null")?,
        Travel::Speed { kmh, .. } if !is_rounded => write!(text, "{{\"speed_kmh\":{}", json!(kmh))?,
        Travel::Speed { .. } => {
            write!(text, "{{\"unit\": {}", json!(TimeUnit::Minutes))?;
            write_matrix(text, "matrix", places.len(), legs().map(|(from, to)| instance.minutes(from, to)))?;
        }
        Travel::Matrix { unit, cells } => {
            write!(text, "{{\"unit\": {}", json!(unit))?;
            write_matrix(text, "matrix", places.len(), cells.iter().copied())?;
        }
    }
    match &instance.distances {
        Some(cells) if with_kilometres => write_matrix(text, "kilometres", places.len(), cells.iter().copied())?,
        None if with_kilometres && is_rounded => {
            write_matrix(text, "kilometres", places.len(), legs().map(|(from, to)| instance.kilometres(from, to)))?;
        }
        _ => {}
    }
    if let Some(cells) = &instance.road_classes {
        write_matrix(text, "traffic", places.len(), cells.iter().copied())?;
    }
    write!(text, "}}")
}

fn write_matrix(text: &mut String, key: &str, size: usize, cells: impl Iterator<Item = f64>) -> std::fmt::Result {
    write!(text, ", \"{key}\": [")?;
    for (index, cell) in cells.enumerate() {
        text.push_str(match index {
            0 => "\n    [",
            _ if index % size == 0 => "],\n    [",
            _ => ",",
        });
        if cell.is_finite() { write!(text, "{cell}")? } else { text.push_str("null") }
    }
    write!(text, "]\n  ]")
}
