use embedded_io::{Read, ReadReady, Write};
use freshroute_core::protocol::ResetCause;
use freshroute_core::unit::{Board, Storage};

/// A [`Board`] of a serial port, a clock and storage.
///
/// The port must buffer what arrives during a step; 256 bytes are enough. An error on it counts as lost bytes, which the
/// protocol sends again.
#[derive(Debug)]
#[non_exhaustive]
pub struct SerialBoard<Port, Clock, Slots> {
    /// The line to the host.
    pub port: Port,
    /// Gives microseconds that never go back.
    pub clock: Clock,
    /// Such as a [`NorStorage`](crate::NorStorage).
    pub storage: Slots,
    /// For the unit's reports.
    pub firmware_version: &'static str,
    /// Likewise.
    pub reset_cause: ResetCause,
}

impl<Port, Clock, Slots> SerialBoard<Port, Clock, Slots> {
    /// With this crate's version, and no known cause of the last reset.
    pub fn new(port: Port, clock: Clock, storage: Slots) -> Self {
        Self { port, clock, storage, firmware_version: env!("CARGO_PKG_VERSION"), reset_cause: ResetCause::Unknown }
    }
}

impl<Port: Read + ReadReady + Write, Clock: FnMut() -> u64, Slots: Storage> Board for SerialBoard<Port, Clock, Slots> {
    type Storage = Slots;

    fn receive(&mut self) -> Option<u8> {
        let mut byte = [0];
        (self.port.read_ready().ok()? && self.port.read(&mut byte).ok()? == 1).then_some(byte[0])
    }

    fn send(&mut self, bytes: &[u8]) {
        let _ = self.port.write_all(bytes).and_then(|()| self.port.flush());
    }

    fn microseconds(&mut self) -> u64 {
        (self.clock)()
    }

    fn storage(&mut self) -> &mut Slots {
        &mut self.storage
    }

    fn firmware_version(&self) -> &'static str {
        self.firmware_version
    }

    fn reset_cause(&self) -> ResetCause {
        self.reset_cause
    }
}
