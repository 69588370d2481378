//! What a unit says of itself, as text and JSON. `docs/firmware/board.md` describes the keys.

use anyhow::{Context, Result, bail};
use freshroute_core::protocol::ResetCause;
use jiff::Timestamp;
use serde_json::json;

use super::{Format, NO_STATUS, json};
use crate::device::About;
use crate::diagnostics::printable;
use crate::model::{clock, count};
use freshroute_core::office::{Entry, Revision, Status, Verdict};

pub const FORMATS: &[Format] = &[Format::Table, Format::Json, Format::Status];
/// A lower id is no time of sending, but some other sender's own number, such as 20260302.
const FIRST_TIME_OF_SENDING: u32 = 1_700_000_000;

/// Its key, and the same in words.
fn cause(cause: ResetCause) -> (&'static str, &'static str) {
    match cause {
        ResetCause::PowerOn => ("power_on", "the power came on"),
        ResetCause::BrownOut => ("brown_out", "the supply sagged"),
        ResetCause::Pin => ("pin", "the reset pin was pulled"),
        ResetCause::Watchdog => ("watchdog", "the program hung, and the watchdog reset it"),
        ResetCause::Software => ("software", "a debugger or the program asked for it"),
        ResetCause::Panic => ("panic", "the program found an error of its own"),
        ResetCause::Fault => ("fault", "the processor met a fault"),
        ResetCause::ClockFailure => ("clock_failure", "the crystal stopped"),
        _ => ("unknown", "the board does not say why"),
    }
}

pub fn render(about: &About, format: Format) -> Result<Vec<u8>> {
    match format {
        Format::Table => Ok((text(about) + &manifest_lines(about)).into_bytes()),
        Format::Status => about.status.clone().context(NO_STATUS),
        Format::Json => json::text::to_bytes(&json!({
            "version": 1,
            "firmware": about.firmware,
            "reset_cause": cause(about.reset_cause).0,
            "has_day": about.has_day,
            "day_id": about.day_id,
            "now": about.now.map(|now| clock::show(now.into())),
            "served": about.served,
            "saved": about.saved,
            "bad_slots": about.bad_slots,
            "manifest": followed(about).map(|(Status { label, waiting, .. }, deliveries)| {
                let dated = |date, Revision { as_of, number }| {
                    json!({"date": clock::date_of(date), "as_of": clock::with_seconds(as_of), "revision": number})
                };
                let mut own = dated(label.date, label.revision);
                (own["vehicle"], own["deliveries"]) = (label.name.as_str().into(), deliveries.into());
                own["waiting"] = waiting.map(|(date, revision)| dated(date, revision)).into();
                own
            }),
        })),
        other => bail!(other.refusal(FORMATS)),
    }
}

/// What a sender may not expect.
pub fn surprise(verdict: Verdict) -> Option<String> {
    Some(match verdict {
        Verdict::Merged { refused: refused @ 1.. } => {
            format!(
                "it adds {} to a trip that has left, which the unit refuses; re-plan with the unit's status",
                count(refused.into(), "stop")
            )
        }
        Verdict::Waits => "it is for a later date, so the unit keeps it until then".into(),
        Verdict::Known => "the unit has this revision already, so nothing changes".into(),
        Verdict::Outdated => {
            "the unit has a later revision or date, so nothing changes; re-plan at a later time, and send that".into()
        }
        _ => return None,
    })
}

/// With its number of deliveries.
fn followed(about: &About) -> Option<(Status, usize)> {
    let mut deliveries = 0;
    let status =
        Status::read(about.status.as_ref()?, |entry| deliveries += usize::from(matches!(entry, Entry::Delivery(_))));
    Some((status.ok()?, deliveries))
}

/// "2027-06-07, as re-planned at 09:40"
pub fn plan_in_words(date: u16, revision: Revision) -> String {
    let plan = match revision.as_of {
        0 => "the morning's plan".into(),
        seconds => format!("as re-planned at {}", clock::show(clock::minutes(seconds))),
    };
    format!("{}, {plan}", clock::date_of(date))
}

fn manifest_lines(about: &About) -> String {
    let Some((Status { label, waiting, .. }, _)) = followed(about) else { return String::new() };
    let waiting =
        waiting.map_or(String::new(), |(date, revision)| format!("Waiting:    {}\n", plan_in_words(date, revision)));
    format!(
        "Manifest:   {} on {}\n{waiting}",
        printable(label.name.as_str()),
        plan_in_words(label.date, label.revision)
    )
}

fn text(about: &About) -> String {
    let sent = |id: u32| Timestamp::from_second(id.into()).ok().filter(|_| id >= FIRST_TIME_OF_SENDING);
    let day = match about.day_id {
        _ if !about.has_day => "none".into(),
        _ if about.status.is_some() => "from a manifest".into(),
        None => "one without an id".into(),
        Some(id) => sent(id).map_or(id.to_string(), |sent| format!("{id}, sent {}", sent.strftime("%F %R UTC"))),
    };
    let drive = about.now.map_or("none".into(), |now| {
        format!("{} served by {}", count(about.served.len(), "stop"), clock::show(now.into()))
    });
    let storage = match (about.bad_slots, about.has_day, about.saved) {
        (0, false, _) => "no fault is known".into(),
        (0, _, true) => "the day is saved".into(),
        (0, ..) => "the day is not saved".into(),
        (bad, ..) => {
            format!("{bad} of its 2 slots failed, and the day is {}saved", if about.saved { "" } else { "not " })
        }
    };
    let (firmware, start) = (printable(&about.firmware), cause(about.reset_cause).1);
    format!(
        "Firmware:   {firmware}\nLast start: {start}\nDay:        {day}\nDrive:      {drive}\nStorage:    {storage}\n"
    )
}
