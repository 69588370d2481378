//! Reading users' files. Formats are told apart by content.

pub mod benchmark;
mod carriers;
mod day;
mod event;
mod fleet_sheets;
mod given;
mod ids;
mod instance_json;
mod json;
pub mod limits;
mod matrix;
mod orders;
mod places;
pub mod plan;
mod sanity;
pub mod scenario;
mod sheet;
pub mod situation;
mod source;
mod times;
mod words;

pub use day::{Options, read_instance};
pub use given::Input;
use source::{Source, Typed};
