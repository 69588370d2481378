//! Instances as JSON and as postcard.

use std::fmt::Write;

use anyhow::Result;
use serde_json::json;

use super::json::text::escape_controls;
use crate::engine::{Buffers, Selection, compile};
use crate::fields::{CUSTOMER, DAY, DEPOT, PRODUCT, Record, VEHICLE, VEHICLE_TYPE};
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
    let (plain, has_one_depot) = (DAY.json(instance, instance, is_whole), instance.has_only_a_plain_depot());
    let mut text = String::from("{\n");
    for key in DAY.all_names() {
        let value = match key {
            "products" => Some(list(&PRODUCT, instance, &instance.products, is_whole)),
            "vehicle_types" => Some(list(&VEHICLE_TYPE, instance, &instance.vehicle_types, is_whole)),
            "vehicles" => Some(list(&VEHICLE, instance, &instance.vehicles, is_whole)),
            "depot" => instance.depots[0].place.filter(|_| has_one_depot).map(|place| json!(place).to_string()),
            "depots" => (!has_one_depot).then(|| list(&DEPOT, instance, &instance.depots, is_whole)),
            "customers" => Some(list(&CUSTOMER, instance, &instance.customers, is_whole)),
            _ => plain.get(key).map(ToString::to_string),
        };
        value.into_iter().try_for_each(|value| writeln!(text, "  \"{key}\": {value},"))?;
    }
    let mut text = escape_controls(text) + "  \"travel\": ";
    write_travel(instance, is_whole || instance.prices_kilometres(), &mut text)?;
    text.push_str("\n}\n");
    Ok(text.into_bytes())
}

fn list<T>(table: &Record<T>, instance: &Instance, records: &[T], is_whole: bool) -> String {
    let lines = records.iter().map(|record| format!("\n    {}", table.json(instance, record, is_whole)));
    format!("[{}\n  ]", lines.collect::<Vec<_>>().join(","))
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
