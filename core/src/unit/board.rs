//! The hardware under a unit.

use super::store::Storage;
#[cfg(feature = "tracker")]
use crate::track::{Reading, Time};

/// What a unit needs from the hardware.
pub trait Board {
    /// Where the day survives a loss of power; [`NoStorage`](super::NoStorage) for nowhere.
    type Storage: Storage;

    /// The next byte from the line, if one has arrived. Bytes that arrive during a step must be buffered.
    fn receive(&mut self) -> Option<u8>;

    /// Sends bytes down the line.
    fn send(&mut self, bytes: &[u8]);

    /// A clock that never goes back.
    fn microseconds(&mut self) -> u64;

    /// The storage.
    fn storage(&mut self) -> &mut Self::Storage;

    /// The most stack used so far, for the unit's reports; 0 where that is not measured.
    fn stack_bytes(&mut self) -> u32 {
        0
    }

    /// The next reading of the board's own sensors. It is not asked for one during a search.
    #[cfg(feature = "tracker")]
    fn reading(&mut self) -> Option<(Time, Reading)> {
        None
    }
}
