//! Searching on a unit: a real one on a serial port, or an emulator behind a command.

mod about;
mod fit;
mod line;
mod link;
mod local;
mod messages;
mod session;
mod tracking;

pub use about::About;
pub use line::Device;
pub use messages::Standing;
pub use session::Session;
pub use tracking::{Advised, Records, TrackedTruck};
