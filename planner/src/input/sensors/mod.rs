//! Recorded positions and temperatures. What is damaged is counted and passed over.

mod devices;
mod positions;
mod stamps;
mod table;
mod temperatures;
mod timeline;

use anyhow::Result;

use super::Input;
use crate::diagnostics::Warning;
use crate::model::{Fix, Sample, Sensors, UnreadProbes};
pub use devices::Choice;
pub use timeline::DayClock;

/// What a file holds, in its own order.
struct Log<T> {
    entries: Vec<(Stamp, T)>,
    /// Each date as it is written, with the first entry of a run that has it.
    dates: Vec<(usize, String)>,
    damaged: usize,
    /// Where the first damage is, and what.
    first_damage: Option<String>,
    /// Whether it is in the order in which it came, as a sheet need not be.
    is_a_stream: bool,
    /// The minutes ahead of UTC that a note above or below it gives. That may be the winter's zone, all year.
    noted_zone: Option<i32>,
    unread_probes: Vec<UnreadProbes>,
}

/// A time of day, in seconds.
#[derive(Clone, Copy, Debug)]
enum Stamp {
    Local(u32),
    Utc(u32),
    /// With the seconds by which its own clock is ahead of UTC.
    Zoned(u32, i32),
}

impl Stamp {
    fn is_local(self) -> bool {
        matches!(self, Self::Local(_))
    }

    /// On its own clock, which its date goes with.
    fn seconds(self) -> i64 {
        let (Self::Local(seconds) | Self::Utc(seconds) | Self::Zoned(seconds, _)) = self;
        seconds.into()
    }
}

impl<T> Log<T> {
    fn new() -> Self {
        Self {
            entries: Vec::new(),
            dates: Vec::new(),
            damaged: 0,
            first_damage: None,
            is_a_stream: false,
            noted_zone: None,
            unread_probes: Vec::new(),
        }
    }

    /// The date of an entry, and whether an earlier entry has another.
    fn date_of(&self, entry: usize) -> Option<(&str, bool)> {
        let run = self.dates.partition_point(|&(first, _)| first <= entry).checked_sub(1)?;
        Some((&self.dates[run].1, run > 0 && self.dates[run].0 == entry))
    }

    fn note_damage(&mut self, what: impl FnOnce() -> String) {
        self.damaged += 1;
        self.first_damage.get_or_insert_with(what);
    }
}

pub fn read(
    positions: Option<&Input>,
    temperatures: Option<&Input>,
    clock: &DayClock,
    choice: &Choice,
    warnings: &mut Vec<Warning>,
) -> Result<Sensors> {
    let mut sensors = Sensors::default();
    if let Some(input) = positions {
        let log = input.open()?.read(warnings, |source| clock.order(source, positions::read(source, choice)?))?;
        sensors.fixes = log.entries.into_iter().map(|(at, position)| Fix { at, position }).collect();
        (sensors.damaged_positions, sensors.other_date) = (log.damaged, log.other_date);
    }
    if let Some(input) = temperatures {
        let log = input.open()?.read(warnings, |source| {
            let mut log = temperatures::read(source, choice)?;
            sensors.unread_probes = std::mem::take(&mut log.unread_probes);
            let ordered = clock.order(source, log)?;
            temperatures::warn_of_a_gap(source, clock, &ordered.entries);
            Ok(ordered)
        })?;
        sensors.samples = log.entries.into_iter().map(|(at, sample)| Sample { at, ..sample }).collect();
        (sensors.damaged_temperatures, sensors.other_date) = (log.damaged, log.other_date.or(sensors.other_date));
    }
    choice.require_all_found().map(|()| sensors)
}
