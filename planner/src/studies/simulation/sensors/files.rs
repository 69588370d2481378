//! A truck's simulated readings as the files that `track` reads.

use std::fmt::Write;

use freshroute_core::track::{Position, Reading};

use crate::model::clock;

const DAY: i64 = 86_400;

/// A vehicle's id as the stem of a file's name on any system. Other characters are written as in a URL.
pub fn stem(id: &str) -> String {
    let plain = |letter: char| letter.is_alphanumeric() || "-_ ".contains(letter);
    let escaped = |letter: char| letter.to_string().bytes().map(|byte| format!("%{byte:02X}")).collect();
    id.chars().map(|letter| if plain(letter) { letter.to_string() } else { escaped(letter) }).collect()
}

/// An RMC sentence for each second. `utc_offset` is in minutes. A day has no date, so the sentences have none.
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

/// A row for each reading of the probe, and for each move of the door.
pub fn logger(readings: &[(u32, Reading)], has_door_switch: bool) -> String {
    let (mut text, mut is_open) = (format!("time,celsius{}\n", if has_door_switch { ",door" } else { "" }), false);
    for &(at, reading) in readings {
        let celsius = match reading {
            Reading::Celsius(celsius) => format!("{celsius:.1}"),
            Reading::Door(now_open) => {
                is_open = now_open;
                String::new()
            }
            _ => continue,
        };
        let door = if has_door_switch { format!(",{}", u8::from(is_open)) } else { String::new() };
        let _ = writeln!(text, "{},{celsius}{door}", clock::with_seconds(at));
    }
    text
}
