//! The serial protocol between a host and a unit. `docs/firmware/protocol.md` describes the bytes.
//!
//! The host sends one [`Request`] at a time and repeats it until the [`Reply`] with its sequence number comes.

mod about;
mod frame;
mod messages;

pub use about::{About, ResetCause};
pub use frame::{Deframer, Frame, LATEST_VERSION, Packet, UNASKED, VERSION};
pub use messages::{Capabilities, Info, Outcome, RELOAD, Refusal, Reply, Request, Update};
#[cfg(feature = "office")]
pub use messages::{PART_SIZE, Part};

use crate::format::{RECORD_SIZE, record_count, write_record};
use crate::problem::Problem;

/// Bytes of records in one request.
const CHUNK_SIZE: usize = 192;

/// Hands `send` the requests that put `problem` on a unit, in order. They are of version 1 unless it has
/// [`Problem::rules`]; [`Request::Rules`] tells whether the unit knows those.
///
/// # Errors
/// The first that `send` returns.
pub fn upload<E>(problem: &Problem, mut send: impl FnMut(&Request) -> Result<(), E>) -> Result<(), E> {
    let (header, view) = (problem.tables.header, problem.view());
    let (shape, weighting, driving_weight) = (header.shape.without_rules(), header.weighting, header.driving_weight);
    match header.version() {
        1 => send(&Request::Begin { shape, weighting, driving_weight })?,
        _ => send(&Request::BeginWithRules { header: header.write(&mut [0; RECORD_SIZE]) })?,
    }
    let (mut first, mut chunk) = (0, heapless::Vec::<u8, CHUNK_SIZE>::new());
    for number in 0..record_count(header.shape, header.rules) {
        let buffer = &mut [0; RECORD_SIZE];
        let record = write_record(&view, number, buffer);
        while chunk.extend_from_slice(record).is_err() {
            send(&Request::Records { first, bytes: &chunk })?;
            first = number;
            chunk.clear();
        }
    }
    send(&Request::Records { first, bytes: &chunk })?;
    send(&Request::Commit)
}
