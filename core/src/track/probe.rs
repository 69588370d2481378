//! The temperature of one compartment: what it does to the goods, and whether the cooling works.

use core::ops::RangeInclusive;

use heapless::Vec;
use serde::{Deserialize, Serialize};

use super::records::speed_up;
use super::{CURVES, Climate, Excursion, Exposure};
use crate::format::{Malformed, take, take_list};

/// Any other reading is of a probe that has failed, as -127 and 85 are.
pub const PLAUSIBLE_CELSIUS: RangeInclusive<f32> = -60.0..=80.0;
/// A reading holds for so long.
pub const READING_HOLDS_SECONDS: u32 = 1200;
/// A larger jump, and a degree more for each minute between two readings, is believed only when the next bears it out.
const LARGEST_JUMP: f32 = 12.0;
/// An opening passes, so the temperature that a cooled box holds follows a rise only this fast, in degrees a second.
const SETTLING: f32 = 0.05 / 60.0;
/// The box is too warm at this much over its own temperature.
const WARM: f32 = 3.0;
/// A fall of so much shows that the cooling works.
const FALL: f32 = 1.5;
/// The cooling is lost where the box has been too warm without such a fall, with its door shut, for one of these
/// times, and is then so much over.
const LOST: [(u32, f32); 2] = [(25 * 60, 5.0), (12 * 60, 12.0)];
const EXCURSIONS: usize = 8;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Held {
    celsius: f32,
    at: u32,
}

/// A time in which the box is too warm, and which may be only an opening.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Warming {
    from: u32,
    /// Since when it has not fallen, and its door has been shut.
    unexplained_since: u32,
    peak: f32,
}

/// The order of the fields is the stored form.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Probe {
    held: Option<Held>,
    doubted: Option<Held>,
    settled: f32,
    /// All day, up to `added_until`.
    exposure: Exposure,
    added_until: u32,
    /// By curve, at the held reading.
    speeds: [f32; CURVES],
    warming: Option<Warming>,
    pub excursions: Vec<Excursion, EXCURSIONS>,
}

/// What a reading turned out to be.
pub(super) enum Verdict {
    Taken,
    Wild,
    /// It bears out the last one. Since that time, each curve has gone by so much faster than was thought.
    Late {
        since: u32,
        faster: [f32; CURVES],
    },
}

impl Probe {
    #[inline(always)]
    pub const fn new() -> Self {
        Self {
            held: None,
            doubted: None,
            settled: 0.0,
            exposure: Exposure::NONE,
            added_until: 0,
            speeds: [0.0; CURVES],
            warming: None,
            excursions: Vec::new(),
        }
    }

    /// In place, since a derived reader would take a kilobyte of stack.
    pub fn restore(&mut self, bytes: &mut &[u8]) -> Result<(), Malformed> {
        (self.held, self.doubted, self.settled) = (take(bytes)?, take(bytes)?, take(bytes)?);
        (self.exposure, self.added_until) = (take(bytes)?, take(bytes)?);
        (self.speeds, self.warming) = (take(bytes)?, take(bytes)?);
        take_list(&mut self.excursions, bytes)
    }

    pub fn celsius(&self, now: u32) -> Option<f32> {
        self.held.filter(|held| now.saturating_sub(held.at) <= READING_HOLDS_SECONDS).map(|held| held.celsius)
    }

    /// The temperature that the box can be expected to keep.
    pub fn holds(&self, now: u32, climate: Climate) -> Option<f32> {
        self.celsius(now)
            .map(|celsius| if climate.is_cooled && !self.has_lost_cooling() { self.settled } else { celsius })
    }

    pub fn has_lost_cooling(&self) -> bool {
        self.excursions.last().is_some_and(|last| last.to.is_none())
    }

    /// All day, up to `time`. Before the last reading, that is taken to have held already.
    pub fn exposure(&self, time: u32) -> Exposure {
        let seconds = |until: u32| until as f32 - self.added_until as f32;
        let measured = self.held.map_or(0.0, |held| seconds(time.min(held.at.saturating_add(READING_HOLDS_SECONDS))));
        let mut exposure = self.exposure;
        exposure
            .hours_at_zero
            .iter_mut()
            .zip(self.speeds)
            .for_each(|(hours, speed)| *hours += speed * measured / 3600.0);
        exposure.unmeasured_minutes += (seconds(time) - measured) / 60.0;
        exposure
    }

    /// `cooled_to` is the temperature that its cooling should now be holding, if any.
    pub fn read(&mut self, now: u32, celsius: f32, q10: &[f32; CURVES], cooled_to: Option<f32>) -> Verdict {
        let (before, doubted) = (self.held.filter(|_| self.celsius(now).is_some()), self.doubted.take());
        let is_near =
            |other: Held| (celsius - other.celsius).abs() <= LARGEST_JUMP + now.saturating_sub(other.at) as f32 / 60.0;
        let is_plausible = PLAUSIBLE_CELSIUS.contains(&celsius);
        let mut verdict = Verdict::Taken;
        match (before, doubted) {
            // Twice in a row, the probe is dead.
            (_, Some(first)) if !is_plausible && !PLAUSIBLE_CELSIUS.contains(&first.celsius) => {
                (self.exposure, self.added_until, self.held) = (self.exposure(now), now, None);
                self.doubted = doubted;
                return Verdict::Taken;
            }
            (Some(old), Some(first))
                if is_plausible && (celsius - first.celsius).abs() < (celsius - old.celsius).abs() =>
            {
                let speeds = self.speeds;
                self.hold(first, q10, cooled_to);
                verdict = Verdict::Late {
                    since: first.at,
                    faster: core::array::from_fn(|curve| self.speeds[curve] - speeds[curve]),
                };
            }
            _ if !is_plausible || before.is_some_and(|old| !is_near(old)) => {
                self.doubted = Some(Held { celsius, at: now });
                return Verdict::Wild;
            }
            _ => {}
        }
        self.hold(Held { celsius, at: now }, q10, cooled_to);
        verdict
    }

    fn hold(&mut self, held: Held, q10: &[f32; CURVES], cooled_to: Option<f32>) {
        let risen = self
            .held
            .filter(|_| self.celsius(held.at).is_some())
            .map(|old| SETTLING * held.at.saturating_sub(old.at) as f32);
        self.settled = risen.map_or(held.celsius, |risen| held.celsius.min(self.settled + risen));
        (self.exposure, self.added_until, self.held) = (self.exposure(held.at), held.at, Some(held));
        self.speeds = q10.map(|q10| speed_up(q10, held.celsius));
        if let Some(own) = cooled_to {
            self.watch(held, held.celsius - own);
        }
    }

    /// An opening explains some of the warmth, but many in a row must not hide a failure for good.
    pub fn note_open_door(&mut self, now: u32) {
        self.warming.iter_mut().for_each(|warming| warming.unexplained_since = warming.unexplained_since.midpoint(now));
    }

    fn watch(&mut self, Held { celsius, at }: Held, over: f32) {
        let going_on = self.excursions.last_mut().filter(|last| last.to.is_none());
        if over <= WARM {
            self.warming = None;
            going_on.into_iter().for_each(|excursion| excursion.to = Some(at));
            return;
        }
        if let Some(excursion) = going_on {
            excursion.peak_celsius = excursion.peak_celsius.max(celsius);
            return;
        }
        let anew = Warming { from: at, unexplained_since: at, peak: celsius };
        let warming = self.warming.insert(self.warming.filter(|warming| celsius > warming.peak - FALL).unwrap_or(anew));
        warming.peak = warming.peak.max(celsius);
        if LOST.iter().any(|&(seconds, least)| at.saturating_sub(warming.unexplained_since) >= seconds && over > least)
        {
            let excursion = Excursion { from: warming.from, to: None, peak_celsius: warming.peak };
            // With no room left, the last one is taken to have gone on.
            if let (Err(_), Some(last)) = (self.excursions.push(excursion), self.excursions.last_mut()) {
                (last.to, last.peak_celsius) = (None, last.peak_celsius.max(excursion.peak_celsius));
            }
        }
    }
}
