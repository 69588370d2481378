//! Carrying manifests and statuses over MQTT.

mod address;
mod connection;
mod relay;

pub use address::{Address, Topic};
pub use connection::{Connection, RETAINED_WITHIN};
pub use relay::Modem;
