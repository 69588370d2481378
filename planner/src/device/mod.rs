//! Searching on a unit: a real one on a serial port, or an emulator behind a command.

mod fit;
mod line;
mod link;
mod session;

pub use line::Device;
pub use session::Session;
