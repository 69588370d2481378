//! The day's clock, from the times of readings.

use super::{Setup, Time};

pub(crate) const DAY: u32 = 86_400;
/// No day is tracked for longer, so that sums of times stay far inside `u32`.
pub(super) const LAST_SECOND: u32 = 100 * DAY;
/// A longer jump is believed only when the next reading bears it out.
const LONGEST_JUMP: u32 = 1800;
/// Sensors are never quite in step.
const LONGEST_LAG: u32 = 60;
/// A first reading is of the next day if that puts it this soon after the departure.
const FIRST_HOURS: u32 = 8 * 3600;
/// A first reading that is later still, and has no date, is of the evening before, when a truck may be loaded.
const LATEST_START: u32 = 10 * 3600;
/// A receiver counts weeks in ten bits, so its date may be off by any number of these days.
const ROLLOVER_DAYS: u32 = 1024 * 7;
/// A date that is further off is a mistake, and is not waited for.
const MOST_DAYS_OFF: u32 = 60;

/// By how many days `date` is after that of a reading; `None` where the reading has none, or one that is far off.
pub(crate) fn days_until(date: u16, time: Time, utc_offset: i32) -> Option<i32> {
    let Time::Unix(seconds) = time else { return None };
    let today = seconds.saturating_add_signed(utc_offset) / DAY;
    let shifted = (u32::from(date) + MOST_DAYS_OFF + ROLLOVER_DAYS - today % ROLLOVER_DAYS) % ROLLOVER_DAYS;
    (shifted <= 2 * MOST_DAYS_OFF).then(|| shifted as i32 - MOST_DAYS_OFF as i32)
}

/// A time of day as seconds on the day's clock: the nearest to `previous`, or without that one that suits `departs`.
pub fn unwrap_time(seconds: u32, previous: Option<u32>, departs: u32) -> u32 {
    let of_day = seconds % DAY;
    match previous.map(|time| time.min(LAST_SECOND)) {
        Some(previous) => (previous + DAY / 2).saturating_sub(of_day) / DAY * DAY + of_day,
        None => (departs.min(LAST_SECOND) + FIRST_HOURS).saturating_sub(of_day) / DAY * DAY + of_day,
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Clock {
    pub now: Option<u32>,
    /// The last time that it was told, with the board's microseconds then.
    told: Option<(u32, u64)>,
    /// A time far from `now`, which may be true.
    doubted: Option<u32>,
    /// The last reading with a date was from before the day's; `None` until one has had a date, or has been waited for.
    is_early: Option<bool>,
    /// Since when it has had its power; `None` where it has lost that, and has had no reading since.
    awake_since: Option<u32>,
}

impl Clock {
    pub const fn at(now: Option<u32>) -> Self {
        Self { now, told: None, doubted: None, is_early: None, awake_since: if now.is_some() { None } else { Some(0) } }
    }

    pub fn is_awake_since(&self, time: u32) -> bool {
        self.awake_since.is_some_and(|since| since <= time)
    }

    /// Whether a reading is from before the day's date, for all that is known.
    pub fn waits_for_its_date(&mut self, time: Time, setup: &Setup) -> bool {
        match (setup.date, time) {
            (None, _) => false,
            (Some(date), Time::Unix(_)) => {
                *self.is_early.insert(days_until(date, time, setup.utc_offset).is_some_and(|days| days > 0))
            }
            // A receiver's first sentence may lack the date that its next one has.
            (_, Time::Utc(_)) if self.is_early.is_none() && self.now.is_none() => !*self.is_early.insert(false),
            _ => self.is_early == Some(true),
        }
    }

    /// Moves on to a reading's time. Returns whether it is to be believed.
    pub fn advance(&mut self, time: Time, micros: u64, setup: &Setup) -> bool {
        let seconds = match (time, self.now) {
            (Time::Now, None) => return false,
            (Time::Now, Some(now)) => {
                let (then, at) = *self.told.get_or_insert((now, micros));
                // A million is 64 times 15,625. Dividing 64 bits would take a library routine.
                let passed = u32::try_from(micros.saturating_sub(at) >> 6).unwrap_or(u32::MAX) / 15_625;
                self.now = Some(now.max(then + passed).min(LAST_SECOND));
                return true;
            }
            (Time::Local(seconds), _) => seconds,
            (Time::Utc(seconds) | Time::Unix(seconds), _) => {
                (seconds % DAY + DAY).saturating_add_signed(setup.utc_offset)
            }
        };
        let is_its_date = setup.date.and_then(|date| days_until(date, time, setup.utc_offset)) == Some(0);
        let time = if is_its_date { seconds % DAY } else { unwrap_time(seconds, self.now, setup.departs) };
        if self.now.is_none() && !is_its_date && time > setup.departs + LATEST_START {
            return false;
        }
        let follows = |earlier: u32| time + LONGEST_LAG >= earlier && time <= earlier + LONGEST_JUMP;
        let is_borne_out = self.doubted.take().is_some_and(follows) && Some(time) > self.now;
        if !self.now.is_none_or(follows) && !is_borne_out {
            self.doubted = Some(time);
            return false;
        }
        (self.now, self.told) = (self.now.max(Some(time)), Some((time, micros)));
        self.awake_since.get_or_insert(time);
        true
    }
}
