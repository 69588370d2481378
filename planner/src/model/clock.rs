//! Clock times, held as minutes since the first midnight.

use anyhow::{Result, anyhow};
use freshroute_core::MAX_MINUTES;

pub const DAY_MINUTES: f64 = 1440.0;

/// Reads `H:MM`, `H:MM:SS` or `8h30`, with or without AM or PM. Hours past 23 mean the following days.
pub fn parse(text: &str) -> Result<f64> {
    read(text).ok_or_else(|| anyhow!("{text:?} is not a clock time; write it as HH:MM, such as \"07:30\""))
}

fn read(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let (digits, suffix) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
    let suffix = suffix.replace(|c: char| c == '.' || c.is_whitespace(), "");
    let afternoon = match suffix.as_str() {
        "" | "h" | "hs" | "hr" | "hrs" | "horas" => None,
        "am" => Some(false),
        "pm" => Some(true),
        // Noon, as it is written in Colombia.
        "m" | "md" if digits.starts_with("12") => Some(true),
        _ => return None,
    };
    // A point can only part hours from minutes where AM or PM follows.
    let has_point = afternoon.is_some() && !digits.contains(':');
    let digits = digits.replacen(" h ", ":", 1).replacen(if has_point { ['h', '.'] } else { ['h', 'h'] }, ":", 1);
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let sixtieths = |part: &str, fraction_allowed: bool| {
        let (whole, fraction) = part.split_once('.').filter(|_| fraction_allowed).unwrap_or((part, "0"));
        let valid = whole.len() == 2 && is_digits(whole) && is_digits(fraction);
        part.parse::<f64>().ok().filter(|&value| valid && value < 60.0)
    };
    let parts: Vec<&str> = digits.trim_end().splitn(4, ':').collect();
    let (hours, minutes) = match parts[..] {
        [hours] if !suffix.is_empty() => (hours, 0.0),
        [hours, minutes] => (hours, sixtieths(minutes, false)?),
        [hours, minutes, seconds] => (hours, sixtieths(minutes, false)? + sixtieths(seconds, true)? / 60.0),
        _ => return None,
    };
    let hours: u32 = hours.parse().ok().filter(|_| is_digits(hours))?;
    let hours = match afternoon {
        None => hours,
        Some(afternoon) if (1..=12).contains(&hours) => hours % 12 + 12 * u32::from(afternoon),
        Some(_) => return None,
    };
    Some(f64::from(hours) * 60.0 + minutes).filter(|&total| total <= f64::from(MAX_MINUTES))
}

/// Minutes ahead of UTC, from "-05:00", "+0530", "UTC+1", "5.5" or "Z".
pub fn parse_offset(text: &str) -> Result<i32, String> {
    let given = text.trim().to_ascii_uppercase().replace('−', "-");
    let rest = ["UTC", "GMT", "Z"].iter().find_map(|word| given.strip_prefix(word)).unwrap_or(&given).trim();
    let digits = rest.strip_prefix(['+', '-']).unwrap_or(rest);
    let minutes = || match digits
        .split_once(':')
        .or(digits.split_at_checked(2).filter(|_| digits.len() == 4 && !digits.contains('.')))
    {
        _ if rest.is_empty() => (!given.is_empty()).then_some(0.0),
        Some((hours, minutes)) => Some(
            60.0 * f64::from(hours.parse::<u8>().ok()?)
                + f64::from(minutes.parse::<u8>().ok().filter(|&minutes| minutes < 60)?),
        ),
        None => digits.parse::<f64>().ok().map(|hours| 60.0 * hours),
    };
    let minutes = minutes().filter(|minutes| (0.0..=14.0 * 60.0).contains(minutes) && minutes % 15.0 == 0.0);
    let minutes =
        minutes.ok_or_else(|| format!("{text:?} is no offset from UTC; write it as \"-05:00\" or \"+01:00\""))? as i32;
    Ok(if rest.starts_with('-') { -minutes } else { minutes })
}

/// "-05:00"
pub fn show_offset(minutes: i32) -> String {
    format!("{}{}", if minutes < 0 { '-' } else { '+' }, show(minutes.abs().into()))
}

/// `HH:MM`, to the nearest minute.
pub fn show(minutes: f64) -> String {
    let minutes = minutes.round() as u64;
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

/// `HH:MM:SS`
pub fn with_seconds(seconds: u32) -> String {
    format!("{}:{:02}", show((seconds / 60).into()), seconds % 60)
}

/// `HH:MM`, with seconds where there are any, so that it reads back as the same time.
pub fn exact(minutes: f64) -> String {
    let micros = (minutes * 6e7).round() as u64;
    let whole = show((micros / 60_000_000) as f64);
    match micros % 60_000_000 {
        0 => whole,
        rest => format!("{whole}:{}{}", if rest < 10_000_000 { "0" } else { "" }, super::short(rest as f64 / 1e6, 6)),
    }
}

/// The reverse of [`days_since_1970`].
pub fn date_of(days: u16) -> String {
    jiff::civil::date(1970, 1, 1).saturating_add(jiff::Span::new().days(days)).to_string()
}

/// Of a date such as 2027-06-07.
pub fn days_since_1970(date: &str) -> Option<u16> {
    let days = date.parse::<jiff::civil::Date>().ok()?.since(jiff::civil::date(1970, 1, 1)).ok()?.get_days();
    days.try_into().ok()
}

/// A time of the day's clock as a unit counts it.
pub fn seconds(minutes: f64) -> u32 {
    (60.0 * minutes).round() as u32
}

/// A unit's time as the day's clock counts it.
pub fn minutes(seconds: u32) -> f64 {
    f64::from(seconds) / 60.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_offsets_from_utc() {
        for (text, minutes) in [("-05:00", -300), ("+0530", 330), ("UTC+1", 60), ("-3.5", -210), ("Z", 0), ("utc", 0)] {
            assert_eq!(parse_offset(text), Ok(minutes), "{text}");
        }
        assert!(["", "+", "--5", "25:00", "5:07", "Bogota", "-05:60"].iter().all(|text| parse_offset(text).is_err()));
    }

    #[test]
    fn reads_the_ways_people_write_times() {
        let times = [
            ("7:00", 420.0),
            ("07:00:30", 420.5),
            ("25:15", 1515.0),
            ("1:00 PM", 780.0),
            ("12:30 am", 30.0),
            ("12:00:00\u{202f}p. m.", 720.0),
            ("9am", 540.0),
            ("12:00 m.", 720.0),
            ("12 m", 720.0),
            ("8h30", 510.0),
            ("8 h 30", 510.0),
            ("8h", 480.0),
            ("10:00 h", 600.0),
            ("14:15 hrs.", 855.0),
            ("7.30 p.m.", 1170.0),
        ];
        for (text, minutes) in times {
            assert_eq!(parse(text).unwrap(), minutes, "{text}");
        }
    }

    #[test]
    fn refuses_what_could_mean_two_things() {
        for text in [
            "",
            "7",
            "7.30",
            "0730",
            "7:3",
            "7:60",
            "-1:00",
            "+1:00",
            "13:00 PM",
            "1:00:00:00",
            "99999999999:00",
            "7:00 a",
            "7.30 h",
            "30 m",
            "7:00 m.",
        ] {
            assert!(parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn exact_times_read_back() {
        for (minutes, text) in [(420.0, "07:00"), (0.125, "00:00:07.5"), (1500.5, "25:00:30")] {
            assert_eq!((exact(minutes).as_str(), parse(text).unwrap()), (text, minutes));
        }
    }
}
