//! The schedule of simulated annealing, for both forms of `lns`.

use crate::search::{Parameter, Settings};

/// The temperatures at the two ends of a cooling, in a unit that the search chooses.
#[derive(Clone, Copy, Debug)]
pub(super) struct Temperatures {
    start: f32,
    /// The logarithm of the end over the start.
    fall: f32,
}

impl Temperatures {
    /// `start` and `end` are the defaults of the two parameters.
    pub fn new(settings: &Settings, start: f32, end: f32) -> Self {
        let start = settings.get(Parameter::StartTemperature).unwrap_or(start);
        Self { start, fall: libm::logf(settings.get(Parameter::EndTemperature).unwrap_or(end) / start) }
    }

    /// From this share of the start temperature to the same end.
    #[cfg(feature = "lns-moves")]
    pub fn starting_at(self, share: f32) -> Self {
        Self { start: self.start * share, fall: self.fall - libm::logf(share) }
    }

    /// This share of the way down, on a logarithmic scale.
    pub fn at(self, share: f32) -> f32 {
        self.start * libm::expf(share * self.fall)
    }
}

/// Where a cooling stands between those.
#[cfg(feature = "lns-moves")]
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Heat {
    pub degree: f32,
    /// The cost that one degree stands for.
    pub unit: f32,
}

#[cfg(feature = "lns-moves")]
impl Heat {
    #[inline(always)]
    pub fn temperature(self) -> f32 {
        self.unit * self.degree
    }
}

/// One cooling. It ends after its length in iterations, or with its share of the budget if that comes first.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cooling {
    /// The share of the budget that was spent when it began.
    began: f32,
    pub iterations: u32,
}

impl Cooling {
    /// `spent`, here and below, is the share of the whole budget that is gone.
    pub fn begin(spent: f32) -> Self {
        Self { began: spent, iterations: 0 }
    }

    /// The share that it has used of the budget up to the share at which it `ends`.
    pub fn by_budget(self, spent: f32, ends: f32) -> f32 {
        (spent - self.began) / (ends - self.began).max(1e-6)
    }

    /// How far along it is: 1 at its end.
    pub fn along(self, spent: f32, ends: f32, length: f32) -> f32 {
        self.by_budget(spent, ends).max(self.iterations as f32 / length)
    }
}
