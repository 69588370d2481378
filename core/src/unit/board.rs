//! The hardware under a unit.

use super::store::Storage;
use crate::protocol::ResetCause;
#[cfg(feature = "tracker")]
use crate::track::{Reading, Time};

/// What a unit needs from the hardware.
pub trait Board {
    /// Where the day survives a loss of power; [`NoStorage`](super::NoStorage) for nowhere.
    type Storage: Storage;

    /// The next byte from the line, if one has arrived. Bytes that arrive during a step must be buffered. A unit that
    /// is driven only by plain calls needs no line.
    fn receive(&mut self) -> Option<u8> {
        None
    }

    /// Sends bytes down the line.
    fn send(&mut self, _bytes: &[u8]) {}

    /// A clock that never goes back.
    fn microseconds(&mut self) -> u64;

    /// The storage.
    fn storage(&mut self) -> &mut Self::Storage;

    /// The most stack used so far, for the unit's reports; 0 where that is not measured.
    fn stack_bytes(&mut self) -> u32 {
        0
    }

    /// The version of your firmware, in up to 64 bytes. The default is this crate's.
    fn firmware_version(&self) -> &'static str {
        env!("CARGO_PKG_VERSION")
    }

    /// Why the chip last started.
    fn reset_cause(&self) -> ResetCause {
        ResetCause::Unknown
    }

    /// The next reading of the board's own sensors. It is not asked for one during a search.
    #[cfg(feature = "tracker")]
    fn reading(&mut self) -> Option<(Time, Reading)> {
        None
    }
}
