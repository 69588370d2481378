//! Errors and warnings as values, and text that is safe to show.

mod error;
mod printable;
mod warning;

pub use error::{Error, ErrorKind, FileName, Line, Location};
pub use printable::printable;
pub use warning::Warning;
