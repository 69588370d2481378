//! Recorded positions and temperatures. What is damaged is counted and passed over.

mod positions;
mod table;
mod temperatures;
mod timeline;

use anyhow::Result;

use super::Input;
use crate::diagnostics::Warning;
use crate::model::{Fix, Sample, Sensors};
pub use timeline::DayClock;

/// What a file holds, in its own order.
struct Log<T> {
    entries: Vec<(Stamp, T)>,
    /// The entries whose date is not that of the one before.
    new_dates: Vec<usize>,
    damaged: usize,
    /// Where the first damage is, and what.
    first_damage: Option<String>,
    /// Whether it is in the order in which it came, as a sheet need not be.
    is_a_stream: bool,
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
    /// On its own clock, which its date goes with.
    fn seconds(self) -> i64 {
        let (Self::Local(seconds) | Self::Utc(seconds) | Self::Zoned(seconds, _)) = self;
        seconds.into()
    }
}

impl<T> Log<T> {
    fn new() -> Self {
        Self { entries: Vec::new(), new_dates: Vec::new(), damaged: 0, first_damage: None, is_a_stream: false }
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
    warnings: &mut Vec<Warning>,
) -> Result<Sensors> {
    let mut sensors = Sensors::default();
    if let Some(input) = positions {
        let (fixes, damaged) = input.open()?.read(warnings, |source| clock.order(source, positions::read(source)?))?;
        (sensors.fixes, sensors.damaged_positions) =
            (fixes.into_iter().map(|(at, position)| Fix { at, position }).collect(), damaged);
    }
    if let Some(input) = temperatures {
        let (samples, damaged) =
            input.open()?.read(warnings, |source| clock.order(source, temperatures::read(source)?))?;
        (sensors.samples, sensors.damaged_temperatures) =
            (samples.into_iter().map(|(at, sample)| Sample { at, ..sample }).collect(), damaged);
    }
    Ok(sensors)
}
