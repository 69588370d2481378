//! The serial protocol between a host and a unit. `docs/protocol.md` describes the bytes.
//!
//! The host sends one [`Request`] at a time and repeats it until the [`Reply`] with its sequence number comes.

mod frame;
mod messages;

pub use frame::{Deframer, Frame, Packet, UNASKED, VERSION};
pub use messages::{Info, Outcome, Refusal, Reply, Request, Update};

use crate::problem::Problem;
use crate::problem::codec::{RECORD_SIZE, record_count, write_record};

/// Bytes of records in one request.
const CHUNK_SIZE: usize = 192;

/// Hands `send` the requests that put `problem` on a unit, in order.
///
/// # Errors
/// The first that `send` returns.
pub fn upload<E>(problem: &Problem, mut send: impl FnMut(&Request) -> Result<(), E>) -> Result<(), E> {
    let (header, view) = (problem.tables.header, problem.view());
    send(&Request::Begin { shape: header.shape, weighting: header.weighting, driving_weight: header.driving_weight })?;
    let (mut first, mut chunk) = (0, heapless::Vec::<u8, CHUNK_SIZE>::new());
    for number in 0..record_count(header.shape) {
        let buffer = &mut [0; RECORD_SIZE];
        let record = write_record(&view, header.shape, number, buffer);
        while chunk.extend_from_slice(record).is_err() {
            send(&Request::Records { first, bytes: &chunk })?;
            first = number;
            chunk.clear();
        }
    }
    send(&Request::Records { first, bytes: &chunk })?;
    send(&Request::Commit)
}
