//! Frames: a header, a postcard message and a CRC-32, stuffed with COBS, between two zeros.

use serde::{Deserialize, Serialize};

use super::{Refusal, Reply, Request};
use crate::checksum::crc32;
use crate::format::{take, try_put};
#[cfg(feature = "tracker")]
use crate::track::Record;

/// The version of the protocol that every host and unit speaks. A frame has a later one only where its message needs it.
pub const VERSION: u8 = 1;
/// The latest version that this release speaks.
pub const LATEST_VERSION: u8 = 2;
/// The sequence number of a reply that answers no particular request. Hosts use the others.
pub const UNASKED: u8 = 0;
/// The most bytes between the zeros. Below 255, COBS adds exactly one byte and works in place.
const STUFFED_SIZE: usize = 250;
const HEADER_SIZE: usize = 3;
const CHECKSUM_SIZE: usize = 4;

/// A frame ready for the line.
pub struct Frame {
    bytes: [u8; STUFFED_SIZE + 2],
    len: usize,
}

impl Frame {
    /// `None` where the request is too long for a frame.
    pub fn request(sequence: u8, request: &Request) -> Option<Self> {
        let header = [request.version(), 0, sequence];
        match *request {
            Request::CommitAs { id } => Self::new(header, &(Request::Commit, id)),
            #[cfg(feature = "tracker")]
            Request::Track(ref setup) => Self::new(header, &(request, setup.later_fields())),
            _ => Self::new(header, request),
        }
    }

    /// `None` where the reply is too long for a frame.
    pub fn reply(sequence: u8, reply: &Reply) -> Option<Self> {
        let header = [reply.version(), 1, sequence];
        match reply {
            #[cfg(feature = "tracker")]
            Reply::Record(Record::Setup(setup)) => Self::new(header, &(reply, setup.later_fields())),
            _ => Self::new(header, reply),
        }
    }

    fn new(header: [u8; HEADER_SIZE], message: &impl Serialize) -> Option<Self> {
        let mut bytes = [0; STUFFED_SIZE + 2];
        let body = &mut bytes[2..STUFFED_SIZE + 1 - CHECKSUM_SIZE];
        let end = 2 + try_put(&(header, message), body)?.len();
        let checksum = crc32(0, &bytes[2..end]);
        bytes[end..end + CHECKSUM_SIZE].copy_from_slice(&checksum.to_le_bytes());
        // COBS: each zero, and one put in front, becomes the distance to the next.
        let (len, mut distance) = (end + CHECKSUM_SIZE + 1, 0);
        for byte in bytes[1..len - 1].iter_mut().rev() {
            distance += 1;
            if *byte == 0 {
                *byte = core::mem::take(&mut distance);
            }
        }
        Some(Self { bytes, len })
    }

    /// What to send.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

/// A frame that arrived whole.
#[derive(Clone, Copy, Debug)]
pub struct Packet<'a> {
    /// The number that pairs a reply with its request.
    pub sequence: u8,
    /// Whether a unit sent it. On a line that echoes, each side hears itself.
    pub is_reply: bool,
    pub(crate) checksum: u32,
    version: u8,
    message: &'a [u8],
}

impl<'a> Packet<'a> {
    /// The request in it.
    #[inline(never)]
    pub fn request(&self) -> Result<Request<'a>, Refusal> {
        let mut rest = self.message;
        let mut request = self.read(&mut rest);
        if let Ok(commit @ Request::Commit) = &mut request
            && let Ok(id) = take(&mut rest)
        {
            *commit = Request::CommitAs { id };
        }
        #[cfg(feature = "tracker")]
        if let Ok(Request::Track(setup)) = &mut request {
            setup.read_later_fields(&mut rest);
        }
        request
    }

    /// The reply in it.
    pub fn reply(&self) -> Result<Reply<'a>, Refusal> {
        let mut rest = self.message;
        match self.read(&mut rest)? {
            #[cfg(feature = "tracker")]
            Reply::Record(Record::Setup(mut setup)) => {
                setup.read_later_fields(&mut rest);
                Ok(Reply::Record(Record::Setup(setup)))
            }
            reply => Ok(reply),
        }
    }

    /// Where in its deframer a `part` of the message is.
    #[cfg(feature = "tracker")]
    pub(crate) fn position_of(&self, part: &[u8]) -> core::ops::Range<usize> {
        let start = 1 + HEADER_SIZE + part.as_ptr().addr().wrapping_sub(self.message.as_ptr().addr());
        start..start + part.len()
    }

    /// Bytes after the message are passed over, so that a later release can add fields at its end.
    fn read<T: Deserialize<'a>>(&self, message: &mut &'a [u8]) -> Result<T, Refusal> {
        if !(VERSION..=LATEST_VERSION).contains(&self.version) {
            return Err(Refusal::UnknownVersion(self.version));
        }
        take(message).map_err(|_| Refusal::UnknownMessage)
    }
}

/// Finds frames in a stream of bytes. Whatever came before, it is in step again after the next zero.
#[derive(Debug)]
pub struct Deframer {
    bytes: [u8; STUFFED_SIZE],
    /// One more than the buffer holds, for a frame that is too long.
    len: usize,
}

impl Default for Deframer {
    fn default() -> Self {
        Self::new()
    }
}

impl Deframer {
    /// An empty one.
    pub const fn new() -> Self {
        Self { bytes: [0; STUFFED_SIZE], len: 0 }
    }

    /// A part of the last packet, which stays until the next byte.
    #[cfg(feature = "tracker")]
    pub(crate) fn holds(&self, position: core::ops::Range<usize>) -> &[u8] {
        self.bytes.get(position).unwrap_or_default()
    }

    /// Takes one byte. At the end of a frame, returns that, or [`Refusal::Corrupt`].
    pub fn push(&mut self, byte: u8) -> Option<Result<Packet<'_>, Refusal>> {
        if byte != 0 {
            self.bytes.get_mut(self.len).into_iter().for_each(|cell| *cell = byte);
            self.len = (self.len + 1).min(STUFFED_SIZE + 1);
            return None;
        }
        match core::mem::take(&mut self.len) {
            0 => None,
            len => Some(self.bytes.get_mut(..len).and_then(unpack).ok_or(Refusal::Corrupt)),
        }
    }
}

fn unpack(stuffed: &mut [u8]) -> Option<Packet<'_>> {
    let mut zero = 0;
    while zero < stuffed.len() {
        zero += usize::from(core::mem::take(&mut stuffed[zero]));
    }
    let (body, &checksum) = stuffed.get(1..zero)?.split_last_chunk()?;
    let (&[version, direction, sequence], message) = body.split_first_chunk()?;
    let checksum = u32::from_le_bytes(checksum);
    (crc32(0, body) == checksum).then_some(Packet { sequence, is_reply: direction != 0, checksum, version, message })
}
