//! The core's stored form: a header and then small postcard records, in an order that the header fixes.
//!
//! Files, the serial line and a unit's storage all carry these records, so none needs a second copy of the matrix.
//! The bytes have structs of their own, so the API's can grow. `docs/postcard.md` describes them.

mod file;
mod header;
mod records;
mod rules;
mod v1;

pub use file::MAGIC;
pub(crate) use records::{record_count, write_record};

use serde::{Deserialize, Serialize};

use crate::error::Error;

/// No record and no header is longer.
pub(crate) const RECORD_SIZE: usize = 24;

/// Reads one value off the front of `bytes`.
#[inline(never)]
pub(crate) fn take<'a, T: Deserialize<'a>>(bytes: &mut &'a [u8]) -> Result<T, Error> {
    let (value, rest) = postcard::take_from_bytes(bytes).map_err(|_| Error::Malformed)?;
    *bytes = rest;
    Ok(value)
}

/// Writes one value, which must be known to fit.
pub(crate) fn put<'a>(value: &impl Serialize, buffer: &'a mut [u8]) -> &'a [u8] {
    postcard::to_slice(value, buffer).map_or(&[], |written| written)
}
