//! The one evaluator. Every algorithm's plans are scored by driving their routes with a [`Trip`].

mod score;
mod trip;

pub use score::Score;
pub(crate) use score::Tally;
pub(crate) use trip::{Trip, drivable};
#[cfg(feature = "fleet")]
pub(crate) use trip::{Truck, lateness};
