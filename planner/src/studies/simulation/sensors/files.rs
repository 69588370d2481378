//! A truck's simulated readings as the files that `track` reads.

use std::fmt::Write;

use anyhow::Result;
use freshroute_core::track::{Position, Reading};

use crate::model::{Cell, VehicleType, clock};
use crate::output::sheet::Table;

const DAY: i64 = 86_400;

/// An RMC sentence for each second. `utc_offset` is in minutes. The sentences have no date.
pub fn nmea(readings: &[(u32, Reading)], utc_offset: i32) -> String {
    let mut text = String::new();
    for &(at, reading) in readings {
        let fields = match reading {
            Reading::Fix(Position { lat, lon }) => {
                format!("A,{},{}", angle(lat, 2, ['N', 'S']), angle(lon, 3, ['E', 'W']))
            }
            Reading::Tick => "V,,,,".into(),
            _ => continue,
        };
        let utc = (i64::from(at) - 60 * i64::from(utc_offset)).rem_euclid(DAY);
        let body = format!("GNRMC,{:02}{:02}{:02}.00,{fields},,,,,", utc / 3600, utc / 60 % 60, utc % 60);
        let _ = write!(text, "${body}*{:02X}\r\n", body.bytes().fold(0, |sum, byte| sum ^ byte));
    }
    text
}

/// Degrees, minutes and the side.
fn angle(units: i32, digits: usize, sides: [char; 2]) -> String {
    let (degrees, millionths) = (units.unsigned_abs() / 10_000_000, units.unsigned_abs() % 10_000_000 * 6);
    let side = sides[usize::from(units < 0)];
    format!("{degrees:0digits$}{:02}.{:06},{side}", millionths / 1_000_000, millionths % 1_000_000)
}

/// A row for each reading of the probes, and for each move of a door.
pub fn logger(readings: &[(u32, Reading)], kind: &VehicleType, has_door_switch: bool) -> Result<Vec<u8>> {
    let named = |what: &str| match kind.is_divided() {
        true => Vec::from_iter(kind.compartments.iter().map(|own| format!("{} {what}", own.id))),
        false => vec![what.into()],
    };
    let (probes, doors) = (named("celsius"), if has_door_switch { named("door") } else { Vec::new() });
    let (mut rows, mut are_open) = (Vec::<(u32, Vec<Cell>)>::new(), vec![Cell::from(0.0); doors.len()]);
    for &(at, reading) in readings {
        let read = match reading {
            Reading::CelsiusIn { compartment, celsius } => {
                Some((usize::from(compartment), (10.0 * f64::from(celsius)).round() / 10.0))
            }
            Reading::DoorOf { compartment, is_open } => {
                are_open[usize::from(compartment)] = f64::from(is_open).into();
                None
            }
            _ => continue,
        };
        let same_second = rows.pop_if(|last| last.0 == at);
        let mut cells = same_second.map_or(vec![Cell::Empty; probes.len()], |(_, cells)| cells[..probes.len()].into());
        read.into_iter().for_each(|(compartment, celsius)| cells[compartment] = celsius.into());
        rows.push((at, [cells, are_open.clone()].concat()));
    }
    let row = |(at, cells): (u32, Vec<Cell>)| [vec![clock::with_seconds(at).as_str().into()], cells].concat();
    Table { headings: [vec!["time".into()], probes, doors].concat(), rows: rows.into_iter().map(row).collect() }.csv()
}
