//! A whole problem as bytes: a mark, the version, the header, the records and a checksum.

use super::{RECORD_SIZE, record_count, take, write_record};
use crate::checksum::crc32;
use crate::error::Error;
use crate::memory::Memory;
use crate::problem::tables::Header;
use crate::problem::{Draft, Problem, Shape};

/// The first bytes of a stored problem.
pub const MAGIC: [u8; 4] = *b"\x89FRI";

fn read_header(bytes: &mut &[u8]) -> Result<Header, Error> {
    *bytes = bytes.strip_prefix(&MAGIC).ok_or(Error::Malformed)?;
    Header::read(take(bytes)?, bytes)
}

impl<'a> Problem<'a> {
    /// The shape of a stored problem, for sizing its memory.
    ///
    /// # Errors
    /// The header is not valid, or the bytes are too few for the shape that it claims.
    pub fn stored_shape(mut bytes: &[u8]) -> Result<Shape, Error> {
        let shape = read_header(&mut bytes)?.shape;
        shape.fits(Shape::LARGEST)?;
        if bytes.len() / 4 < shape.places() * shape.places() { Err(Error::Malformed) } else { Ok(shape) }
    }

    /// Decodes a stored problem straight into `memory`. Also returns what follows it, which only a host needs.
    ///
    /// # Errors
    /// The bytes are damaged, or have a version or a rule that this build does not know; a value is out of range; or
    /// the problem does not fit.
    pub fn decode<'b>(bytes: &'b [u8], memory: Memory<'a>) -> Result<(Self, &'b [u8]), Error> {
        let mut rest = bytes;
        let header = read_header(&mut rest)?;
        let mut draft = Draft::from_header(header, memory)?;
        for number in 0..record_count(header.shape, header.rules) {
            draft.read_record(number, &mut rest)?;
        }
        let checksum = crc32(0, &bytes[..bytes.len() - rest.len()]);
        let rest = rest.strip_prefix(&checksum.to_le_bytes()).ok_or(Error::Malformed)?;
        Ok((draft.finish(), rest))
    }

    /// Hands the stored form to `write`, a few bytes at a time. It is version 1 unless there are [`Problem::rules`].
    pub fn encode(&self, mut write: impl FnMut(&[u8])) {
        let mut checksum = 0;
        let mut emit = |bytes: &[u8]| {
            checksum = crc32(checksum, bytes);
            write(bytes);
        };
        let (view, header, mut buffer) = (self.view(), self.tables.header, [0; RECORD_SIZE]);
        emit(&MAGIC);
        emit(&[header.version()]);
        emit(header.write(&mut buffer));
        for number in 0..record_count(header.shape, header.rules) {
            emit(write_record(&view, number, &mut buffer));
        }
        write(&checksum.to_le_bytes());
    }
}
