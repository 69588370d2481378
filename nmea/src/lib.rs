//! Times and positions from a satellite receiver's NMEA 0183, for the firmware and the host alike.
//!
//! It reads RMC, GGA and GLL from any talker, between binary frames, and with or without checksums. The crate `nmea0183`
//! refuses a sentence without one, and needs the standard library's parser of floats, which is large for a unit. Only
//! RMC has a date, which many receivers get wrong by 1,024 weeks.
//!
//! ```
//! use freshroute_nmea::{Parser, Sentence};
//!
//! let mut parser = Parser::new();
//! let line = b"$GNRMC,123000,A,0844.3100,N,07552.2120,W,0.0,,010126,,\r\n";
//! let Some(Sentence::Fix(fix)) = line.iter().find_map(|&byte| parser.push(byte)) else { panic!() };
//! assert_eq!((fix.utc_seconds, fix.lat, fix.lon), (45_000, 87_385_000, -758_702_000));
//! ```

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

/// The standard allows 82 characters, and precise receivers go past that.
const LONGEST: usize = 120;

/// A valid position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// Whole seconds since midnight, UTC.
    pub utc_seconds: u32,
    /// In ten-millionths of a degree north.
    pub lat: i32,
    /// Likewise, east.
    pub lon: i32,
    /// Days since 1970, UTC, where an RMC sentence of the last minute has given a date. It may be off by 1,024 weeks.
    pub utc_day: Option<u16>,
}

impl Fix {
    /// Seconds since 1970, where it has a date.
    pub fn unix_seconds(self) -> Option<u32> {
        self.utc_day.map(|day| u32::from(day) * 86_400 + self.utc_seconds)
    }
}

/// What a sentence about the position says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sentence {
    /// One for each second, once the receiver has said all that it usually says of that second.
    Fix(Fix),
    /// The receiver has none, whatever numbers the sentence holds. An estimated, manual or simulated position is none.
    NoFix,
    /// It is cut off or garbled, or its checksum is wrong.
    Damaged,
}

/// Finds the sentences in a stream of bytes.
#[derive(Clone, Debug)]
pub struct Parser {
    line: [u8; LONGEST],
    /// `None` between two sentences.
    len: Option<usize>,
    /// Once a receiver has sent a checksum, a sentence without one has been cut off.
    has_checksums: bool,
    second: Option<Second>,
    /// The kind of sentence with which the second before that ended.
    last_kind: Option<Kind>,
    /// The last that had a date.
    dated: Option<Fix>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Rmc,
    Gga,
    Gll,
}

/// The second that the receiver is reporting.
#[derive(Clone, Copy, Debug)]
struct Second {
    first_fix: Fix,
    is_told: bool,
    latest_kind: Kind,
}

impl Default for Parser {
    fn default() -> Self {
        Self::new()
    }
}

/// Where a kind of sentence has its fields, and how few it may have.
struct Layout {
    kind: Kind,
    time: usize,
    lat: usize,
    status: usize,
    mode: Option<usize>,
    fields: usize,
}

fn layout(line: &[u8]) -> Option<Layout> {
    // A `P` is a maker's own sentence.
    match line.get(2..6).filter(|_| line[0] != b'P')? {
        b"RMC," => Some(Layout { kind: Kind::Rmc, time: 1, lat: 3, status: 2, mode: Some(12), fields: 10 }),
        b"GGA," => Some(Layout { kind: Kind::Gga, time: 1, lat: 2, status: 6, mode: None, fields: 10 }),
        b"GLL," => Some(Layout { kind: Kind::Gll, time: 5, lat: 1, status: 6, mode: Some(7), fields: 7 }),
        _ => None,
    }
}

impl Parser {
    /// One that has seen nothing.
    pub const fn new() -> Self {
        Self { line: [0; LONGEST], len: None, has_checksums: false, second: None, last_kind: None, dated: None }
    }

    /// Takes the next byte. A sentence ends with its line, so give a log's last line its end.
    pub fn push(&mut self, byte: u8) -> Option<Sentence> {
        if let Some(len) = self.len.filter(|&len| len < LONGEST && byte != b'$' && (b' '..=b'~').contains(&byte)) {
            (self.line[len], self.len) = (byte, Some(len + 1));
            return None;
        }
        let len = core::mem::replace(&mut self.len, (byte == b'$').then_some(0))?;
        let layout = layout(&self.line[..len])?;
        let sentence = self.read(len, &layout, matches!(byte, b'\r' | b'\n')).unwrap_or(Sentence::Damaged);
        match sentence {
            Sentence::Fix(fix) => {
                self.dated = fix.utc_day.map(|_| fix).or(self.dated);
                let fix = self.once_a_second(fix, layout.kind)?;
                let recent = self.dated.filter(|dated| dated.utc_seconds.abs_diff(fix.utc_seconds) <= 60);
                Some(Sentence::Fix(Fix { utc_day: recent.and_then(|dated| dated.utc_day), ..fix }))
            }
            _ => Some(sentence),
        }
    }

    /// As gpsd does, it learns which sentence ends a second's report. Where that fails to come, the next second does.
    fn once_a_second(&mut self, fix: Fix, kind: Kind) -> Option<Fix> {
        let ended = self.second.take_if(|second| second.first_fix.utc_seconds != fix.utc_seconds);
        self.last_kind = ended.map(|second| second.latest_kind).or(self.last_kind);
        let second = self.second.get_or_insert(Second { first_fix: fix, is_told: false, latest_kind: kind });
        second.latest_kind = kind;
        if !second.is_told && self.last_kind.is_none_or(|last| last == kind) {
            second.is_told = true;
            return Some(second.first_fix);
        }
        ended.filter(|second| !second.is_told).map(|second| second.first_fix)
    }

    fn read(&mut self, len: usize, layout: &Layout, has_line_end: bool) -> Option<Sentence> {
        let mut parts = self.line[..len].split(|&byte| byte == b'*');
        let body = parts.next()?;
        match parts.next() {
            Some([high, low, ..]) => {
                let given = char::from(*high).to_digit(16)? << 4 | char::from(*low).to_digit(16)?;
                (given == body.iter().fold(0, |sum, byte| sum ^ byte).into()).then_some(())?;
                self.has_checksums = true;
            }
            None if has_line_end && !self.has_checksums => {}
            _ => return None,
        }
        let field = |index: usize| body.split(|&byte| byte == b',').nth(index);
        // Qualities 6 to 8, like the modes E, M and S, are estimated, typed in and simulated. Some receivers give 9 for SBAS.
        let is_valid = matches!(field(layout.status)?, [b'A' | b'1'..=b'5' | b'9'])
            && !matches!(layout.mode.and_then(field), Some([b'N' | b'E' | b'M' | b'S']));
        if !is_valid {
            return Some(Sentence::NoFix);
        }
        field(layout.fields - 1)?;
        Some(Sentence::Fix(Fix {
            utc_seconds: time(field(layout.time)?)?,
            lat: degrees(field(layout.lat)?, field(layout.lat + 1)?, *b"NS", 90)?,
            lon: degrees(field(layout.lat + 2)?, field(layout.lat + 3)?, *b"EW", 180)?,
            utc_day: field(9).filter(|_| layout.kind == Kind::Rmc).and_then(day),
        }))
    }
}

/// The whole part of a number, and its first seven decimals.
fn decimal(text: &[u8]) -> Option<(u32, u32)> {
    let mut parts = text.splitn(2, |&byte| byte == b'.');
    let (whole, fraction) =
        (parts.next().filter(|whole| (1..=6).contains(&whole.len()))?, parts.next().unwrap_or_default());
    let add = |sum: u32, &digit: &u8| digit.is_ascii_digit().then(|| 10 * sum + u32::from(digit - b'0'));
    Some((whole.iter().try_fold(0, add)?, fraction.iter().chain(b"0000000").take(7).try_fold(0, add)?))
}

/// From hhmmss. A leap second counts as the one before it.
fn time(text: &[u8]) -> Option<u32> {
    let (whole, _) = decimal(text).filter(|_| text.len() >= 6)?;
    let (hours, minutes, seconds) = (whole / 10_000, whole / 100 % 100, whole % 100);
    (hours < 24 && minutes < 60 && seconds <= 60).then_some(3600 * hours + 60 * minutes + seconds.min(59))
}

/// From ddmmyy, of the years 1980 to 2079.
fn day(text: &[u8]) -> Option<u16> {
    let (whole, _) = decimal(text).filter(|_| text.len() == 6)?;
    let (day, month, year) = (whole / 10_000, whole / 100 % 100, (whole % 100 + 20) % 100);
    ((1..=31).contains(&day) && (1..=12).contains(&month)).then_some(())?;
    // Years are counted from March 1976, so that a leap day ends one.
    let (years, months) = if month > 2 { (year + 4, month - 3) } else { (year + 3, month + 9) };
    const TO_MARCH_1976: u32 = 2251;
    Some((TO_MARCH_1976 + 365 * years + years / 4 + (153 * months + 2) / 5 + day - 1) as u16)
}

/// From dddmm.mmmm, and the letter of its side.
fn degrees(text: &[u8], side: &[u8], [positive, negative]: [u8; 2], most: u32) -> Option<i32> {
    let (whole, fraction) = decimal(text).filter(|(whole, _)| whole % 100 < 60 && whole / 100 <= most)?;
    let units = whole / 100 * 10_000_000 + (whole % 100 * 10_000_000 + fraction + 30) / 60;
    let units = Some(units).filter(|&units| units <= most * 10_000_000)? as i32;
    (side == [positive]).then_some(units).or((side == [negative]).then_some(-units))
}

#[cfg(test)]
mod tests {
    extern crate std;
    use std::format;
    use std::vec::Vec;

    use super::*;

    fn checked(body: &str) -> Vec<u8> {
        format!("${body}*{:02x}\r\n", body.bytes().fold(0, |sum, byte| sum ^ byte)).into()
    }

    fn read(bytes: &[u8]) -> Vec<Sentence> {
        let mut parser = Parser::new();
        bytes.iter().filter_map(|&byte| parser.push(byte)).collect()
    }

    #[test]
    fn each_kind_of_sentence_gives_the_same_fix_once_a_second() {
        let fix = Sentence::Fix(Fix { utc_seconds: 86_399, lat: -335_000_000, lon: 1_512_500_001, utc_day: None });
        let all = [
            checked("BDRMC,235959.50,A,3330.0,S,15115.0000060,E,,,,,,D"),
            checked("GAGGA,235959,3330,S,15115.000006,E,2,07,1.0,5,M,,M,,"),
            checked("GNGLL,3330.00,S,15115.00000601,E,235960.0,A,A"),
        ];
        assert!(all.iter().all(|sentence| read(sentence) == [fix]));
        assert_eq!(read(&all.concat()), [fix]);
    }

    #[test]
    fn a_second_counts_once_its_report_is_whole_or_the_next_begins() {
        let gga = |second: u32| checked(&format!("GPGGA,0000{second:02},3330,S,15115,E,1,07,1.0,5,M,,M,,"));
        let rmc = |second: u32| checked(&format!("GPRMC,0000{second:02},A,3330,S,15115,E,,,010180,,"));
        let seconds = |sentences: &[Vec<u8>]| -> Vec<u32> {
            let fixes = read(&sentences.concat()).into_iter();
            fixes.filter_map(|one| if let Sentence::Fix(fix) = one { Some(fix.utc_seconds) } else { None }).collect()
        };
        assert_eq!(seconds(&[gga(1), rmc(1), gga(2), rmc(2), gga(3)]), [1, 2]);
        assert_eq!(seconds(&[gga(1), rmc(1), gga(2), rmc(2), rmc(3)]), [1, 2, 3]);
        assert_eq!(seconds(&[gga(1), rmc(1), gga(2), rmc(3), gga(4), rmc(4)]), [1, 2, 3, 4]);
    }

    #[test]
    fn a_fix_has_the_date_of_a_recent_rmc_sentence() {
        let rmc = |date: &str| checked(&format!("GPRMC,120000,A,3330,S,15115,E,,,{date},,"));
        let gga = |time: &str| checked(&format!("GPGGA,{time},3330,S,15115,E,1,07,1.0,5,M,,M,,"));
        let last_day = |sentences: &[Vec<u8>]| match read(&sentences.concat()).pop() {
            Some(Sentence::Fix(fix)) => fix.utc_day,
            other => panic!("{other:?}"),
        };
        for (date, day) in [("010180", 3652), ("290200", 11_016), ("070627", 20_976), ("311279", 40_176)] {
            assert_eq!(last_day(&[rmc(date)]), Some(day), "{date}");
        }
        assert_eq!(last_day(&[rmc("001327")]), None);
        assert_eq!(last_day(&[rmc("070627"), gga("120001"), gga("120002")]), Some(20_976));
        assert_eq!(last_day(&[rmc("070627"), gga("130001"), gga("130002")]), None);
    }

    #[test]
    fn numbers_in_a_sentence_without_a_fix_are_no_position() {
        for body in [
            "GPRMC,120000,V,3330.0,S,15115.0,E,,,010180,,",
            "GPRMC,120000,A,3330.0,S,15115.0,E,,,010180,,,N",
            "GPRMC,120000,A,3330.0,S,15115.0,E,,,010180,,,E",
            "GPGLL,3330.0,S,15115.0,E,120000,A,S",
            "GPGGA,120000,3330.0,S,15115.0,E,0,00,,,M,,M,,",
            "GPGGA,120000,3330.0,S,15115.0,E,6,00,,,M,,M,,",
            "GPGGA,120000,3330.0,S,15115.0,E,7,00,,,M,,M,,",
            "GPGGA,120000,3330.0,S,15115.0,E,8,00,,,M,,M,,",
        ] {
            assert_eq!(read(&checked(body)), [Sentence::NoFix], "{body}");
        }
    }

    #[test]
    fn damage_is_told_and_the_next_sentence_is_read() {
        let good = checked("GPRMC,120000,A,3330.0,S,15115.0,E,,,010180,,");
        for at in 7..good.len() - 2 {
            let mut flipped = good.clone();
            flipped[at] ^= 4;
            for bad in [&flipped[..], &good[..at]] {
                let sentences = read(&[&checked("GPGLL,,,,,115959,V"), bad, b"\xb5\x62$\x01", &good].concat());
                assert!(
                    matches!(sentences[..], [Sentence::NoFix, Sentence::Damaged, Sentence::Fix(_)]),
                    "{at}: {sentences:?}"
                );
            }
        }
        for body in [
            "GPRMC,250000,A,3330.0,S,15115.0,E,,,,,",
            "GPRMC,120000,A,9000.1,S,15115.0,E,,,,,",
            "GPRMC,120000,A,3330.0,E,15115.0,S,,,,,",
        ] {
            assert_eq!(read(&checked(body)), [Sentence::Damaged], "{body}");
        }
    }
}
