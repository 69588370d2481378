//! What a caller chooses about a search.
//!
//! The order of variants and fields is the wire format, so new ones go last.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Field, in_range, known};

/// A way of searching. Each is behind the Cargo feature of its name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Algorithm {
    /// Ruin and recreate under simulated annealing.
    #[default]
    Lns,
}

impl Algorithm {
    /// Every algorithm, whether or not this build has it.
    pub const ALL: &[Self] = &[Self::Lns];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Lns => "lns",
        }
    }

    /// The parameters that it takes.
    pub const fn parameters(self) -> &'static [Parameter] {
        use Parameter::*;
        match self {
            Self::Lns => &[StartTemperature, EndTemperature, Removed, Splices, Cycle],
        }
    }
}

/// A number that tunes an algorithm. `docs/algorithms.md` gives meanings and defaults.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Parameter {
    StartTemperature,
    EndTemperature,
    Removed,
    Splices,
    Cycle,
}

impl Parameter {
    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::StartTemperature => "start_temperature",
            Self::EndTemperature => "end_temperature",
            Self::Removed => "removed",
            Self::Splices => "splices",
            Self::Cycle => "cycle",
        }
    }

    /// Its least and greatest value.
    pub const fn range(self) -> (f32, f32) {
        match self {
            Self::StartTemperature | Self::EndTemperature => (1e-6, 100.0),
            Self::Removed => (1.0, 30.0),
            Self::Splices => (0.0, 1000.0),
            Self::Cycle => (1.0, 1e9),
        }
    }

    /// Whether it takes whole numbers only.
    pub const fn is_whole(self) -> bool {
        !matches!(self, Self::StartTemperature | Self::EndTemperature)
    }
}

/// When a search ends. It always makes one complete plan first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Budget {
    /// After this many iterations. The plan is then the same on every machine.
    Iterations(u64),
    /// When the time passed to `step` reaches this many microseconds.
    Microseconds(u64),
}

/// The most parameters that an algorithm has.
const PARAMETER_COUNT: usize = 8;

/// Algorithm, seed, budget and parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub(crate) algorithm: Algorithm,
    pub(crate) seed: u64,
    pub(crate) budget: Budget,
    parameters: heapless::Vec<(Parameter, f32), PARAMETER_COUNT>,
}

impl Settings {
    /// Settings with the algorithm's default parameters.
    pub const fn new(algorithm: Algorithm, seed: u64, budget: Budget) -> Self {
        Self { algorithm, seed, budget, parameters: heapless::Vec::new() }
    }

    /// Overrides a default.
    ///
    /// # Errors
    /// The algorithm has no such parameter, or the value is outside [`Parameter::range`].
    pub fn set(&mut self, parameter: Parameter, value: f32) -> Result<(), Error> {
        self.check(parameter, value)?;
        self.parameters.retain(|&(other, _)| other != parameter);
        self.parameters.push((parameter, value)).map_err(|_| Error::Malformed)
    }

    /// Settings that came over the wire have not passed through [`Self::set`].
    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.parameters.iter().try_for_each(|&(parameter, value)| self.check(parameter, value))
    }

    fn check(&self, parameter: Parameter, value: f32) -> Result<(), Error> {
        known(self.algorithm.parameters().contains(&parameter), Field::Parameter, parameter as u16)?;
        let (least, greatest) = parameter.range();
        let valid = (least..=greatest).contains(&value) && (!parameter.is_whole() || value == value as u32 as f32);
        in_range(valid, Field::Parameter, parameter as u16)
    }

    pub(crate) fn get(&self, parameter: Parameter) -> Option<f32> {
        self.parameters.iter().find(|(other, _)| *other == parameter).map(|&(_, value)| value)
    }
}
