//! The core's stored form: a header and then small postcard records, in an order that the header fixes.
//!
//! Files, the serial line and a unit's storage all carry these records, so none needs a second copy of the matrix.
//! The bytes have structs of their own, so the API's can grow. `docs/firmware/postcard.md` describes them.

mod bytes;
#[cfg(feature = "office")]
pub(crate) mod compact;
mod file;
mod header;
mod optional;
mod records;
mod rules;
mod v1;

pub(crate) use bytes::{Malformed, put, take, take_list, try_put};
pub use file::MAGIC;
pub(crate) use records::{record_count, write_record};

/// No record and no header is longer.
pub(crate) const RECORD_SIZE: usize = 24;
