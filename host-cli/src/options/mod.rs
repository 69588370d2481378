//! Options that several commands share. `-h` leaves out those that a dispatcher does not need every day.

mod brokering;
mod parameters;
mod planning;
mod reading;
mod searching;
mod situation;
mod writing;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

pub use brokering::Brokering;
pub use parameters::{Setting, grid, parameter, setting, with_parameters};
pub use planning::Planning;
pub use reading::{Reading, input};
pub use searching::{Connecting, Evaluations, Gain, Searching, Spending, Threads, algorithm_parser, percent, watched};
pub use situation::SituationFlags;
pub use writing::{Destination, Writing};

/// Wrong usage that the argument parser cannot see.
#[derive(Debug)]
pub struct Usage(pub String);

impl std::fmt::Display for Usage {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// For a specialist's command, whose everyday options are the ones that other commands hide.
pub fn in_short_help(option: clap::Arg) -> clap::Arg {
    option.hide_short_help(false)
}

/// Reads one of the library's choices. `all` is not empty.
fn one_of<T: Copy + Send + Sync>(all: &'static [T], value: fn(T) -> PossibleValue) -> impl TypedValueParser<Value = T> {
    let named = move |name: String| all.iter().copied().find(|&one| value(one).matches(&name, true)).unwrap_or(all[0]);
    PossibleValuesParser::new(all.iter().copied().map(value)).map(named)
}
