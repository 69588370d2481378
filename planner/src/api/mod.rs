//! The public types. They own what they show, and turn the layers' errors into [`Error`].

mod broker;
mod day;
mod edit;
mod experiment;
mod export;
mod following;
#[cfg(any(test, feature = "fuzzing"))]
pub mod fuzzing;
mod manifest;
mod outline;
mod plan;
mod playback;
mod reader;
mod replan;
mod showing;
mod simulation;
mod solve;
mod solver;
mod tracking;
mod tradeoff;
mod unit;

pub use broker::{Broker, Relay};
pub use day::Day;
pub use edit::{Edit, Price};
pub use experiment::Experiment;
pub use export::Export;
pub use following::{Probe, Sighting};
pub use manifest::{Dispatch, Manifest, Manifests};
pub use outline::{Key, Visit};
pub use plan::Plan;
pub use playback::Playback;
pub use reader::{Reader, Rounding};
pub use simulation::{SimulatedDays, Simulation};
pub use solver::Solver;
pub use tracking::{Certificate, Recording, TrackedDay};
pub use tradeoff::Tradeoff;
pub use unit::{UnitOrders, UnitReport};

use crate::diagnostics::{Error, ErrorKind, Warning};

/// Does some work that adds to `warnings`. If it fails, its error carries them.
fn attempt<T>(
    mut warnings: Vec<Warning>,
    work: impl FnOnce(&mut Vec<Warning>) -> anyhow::Result<T>,
) -> Result<T, Error> {
    work(&mut warnings).map_err(|error| Error::gathered(error, ErrorKind::Input).after(&warnings))
}

/// Refuses a setting that is out of its range.
fn within<T: PartialOrd + std::fmt::Display>(name: &str, value: T, least: T, greatest: T) -> Result<T, Error> {
    match least <= value && value <= greatest {
        true => Ok(value),
        false => Err(Error::usage(format!("{name} is {value}; give a number from {least} to {greatest}"))),
    }
}
