//! Fixes from NMEA 0183, GPX or a sheet.

use anyhow::{Result, bail, ensure};
use freshroute_core::track::Position;
use freshroute_nmea::{Parser, Sentence};
use quick_xml::events::{BytesStart, Event};

use super::table::{self, column};
use super::{Log, Stamp};
use crate::input::Source;
use crate::input::sheet::position::{Axis, coordinate};
use crate::input::sheet::{Cell, Row};
use crate::model::{Place, count};

pub(super) fn read(source: &Source) -> Result<Log<Position>> {
    let start = String::from_utf8_lossy(&source.bytes[..source.bytes.len().min(4096)]);
    if start.contains("<gpx") {
        return gpx(&source.text()?);
    }
    let is_sentence =
        |bytes: &[u8]| bytes[0] == b'$' && bytes[1..6].iter().all(u8::is_ascii_uppercase) && bytes[6] == b',';
    if !source.bytes.starts_with(b"PK") && source.bytes.windows(7).any(is_sentence) {
        return nmea(&source.bytes);
    }
    let columns = |row: &Row| column(row, "lat latitude latitud").zip(column(row, "lon lng long longitude longitud"));
    let cure = "these are no positions; give NMEA 0183, GPX, or a CSV with the columns time, lat and lon";
    table::read(source, cure, columns, |_, _, _| {}, |row, &(lat, lon)| position(row.cell(lat), row.cell(lon)))
}

fn position(lat: &Cell, lon: &Cell) -> Result<Position, String> {
    let (lat, lon) = (coordinate(lat, Axis::Lat)?, coordinate(lon, Axis::Lon)?);
    let position = Place::Globe { lat, lon }.position().filter(|_| lat.abs() <= 90.0 && lon.abs() <= 180.0);
    position.filter(|&position| position != Position::default()).ok_or_else(|| format!("{lat}, {lon} is no position"))
}

fn nmea(bytes: &[u8]) -> Result<Log<Position>> {
    let (mut parser, mut log, mut without_a_fix) = (Parser::new(), Log { is_a_stream: true, ..Log::new() }, 0);
    for (number, line) in (1..).zip(bytes.split(|&byte| byte == b'\n')) {
        for sentence in line.iter().chain(b"\n").filter_map(|&byte| parser.push(byte)) {
            match sentence {
                Sentence::Fix(fix) => {
                    log.entries.push((Stamp::Utc(fix.utc_seconds), Position { lat: fix.lat, lon: fix.lon }))
                }
                Sentence::NoFix => without_a_fix += 1,
                _ => log.note_damage(|| {
                    format!("in line {number}: a sentence that is cut off, garbled or has a wrong checksum")
                }),
            }
        }
    }
    if log.entries.is_empty() && without_a_fix > 0 {
        bail!(
            "the file has no usable reading: the receiver had no fix in {}; check its antenna",
            count(without_a_fix, "sentence")
        );
    }
    ensure!(
        log.entries.len() + log.damaged > 0,
        "the file has no usable reading: it has no RMC, GGA or GLL sentence; turn one of those on"
    );
    Ok(log)
}

/// The points of its tracks. A file that is cut off is read up to there.
fn gpx(text: &str) -> Result<Log<Position>> {
    let (mut reader, mut log) = (quick_xml::Reader::from_str(text), Log::new());
    let (mut point, mut time) = (None, None);
    let attribute = |element: &BytesStart, name: &str| {
        let value = element.try_get_attribute(name).ok().flatten();
        value
            .and_then(|value| Some(Cell::of_text(&value.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok()?)))
            .unwrap_or_default()
    };
    loop {
        let (number, mut ended) = (log.entries.len() + log.damaged + 1, None);
        match reader.read_event() {
            Ok(Event::Start(element)) if element.local_name().as_ref() == "trkpt" => {
                (point, time) = (Some(position(&attribute(&element, "lat"), &attribute(&element, "lon"))), None);
            }
            Ok(Event::Start(element)) if element.local_name().as_ref() == "time" => {
                time =
                    reader.read_text(element.name()).ok().map(|text| table::stamp(&Cell::of_text(text.as_ref()), true));
            }
            Ok(Event::End(element)) if element.local_name().as_ref() == "trkpt" => ended = point.take(),
            Ok(Event::Empty(element)) if element.local_name().as_ref() == "trkpt" => {
                (ended, time) = (Some(Ok(Position::default())), None)
            }
            Ok(Event::Eof) | Err(_) => {
                point.into_iter().for_each(|_| log.note_damage(|| format!("in point {number}: the file is cut off")));
                ensure!(
                    number > 1 || log.damaged > 0,
                    "the file has no usable reading: it has no track; give a recording, and not a route"
                );
                return Ok(log);
            }
            Ok(_) => {}
        }
        match ended.map(|position| Ok((time.take().unwrap_or(Err("it has no time".into()))?, position?))) {
            Some(Ok(entry)) => log.entries.push(entry),
            Some(Err::<_, String>(fault)) => log.note_damage(|| format!("in point {number}: {fault}")),
            None => {}
        }
    }
}
