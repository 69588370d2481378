//! What freshness costs.

mod curve;
pub mod output;
mod page;

pub use curve::Curve;
