//! Reading users' files. Formats are told apart by content.

pub mod benchmark;
mod carriers;
mod cold_trucks;
mod day;
mod event;
mod fleet_sheets;
mod given;
mod ids;
mod instance_json;
mod json;
pub mod limits;
mod matrix;
mod night;
mod orders;
mod places;
pub mod plan;
mod read_day;
mod sanity;
pub mod scenario;
pub mod sensors;
mod sheet;
pub mod situation;
mod source;
pub mod statuses;
mod times;
mod visits;
mod words;

pub use day::Options;
pub use given::Input;
pub use places::{customer_named, vehicle_named};
pub use read_day::ReadDay;
use source::{Source, Typed};
