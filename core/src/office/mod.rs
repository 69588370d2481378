//! The two messages between an office and a truck: a [`Manifest`] goes out, and a [`Status`] comes back.
//!
//! Each is whole in itself, so it may be lost, repeated or overtaken. `docs/firmware/messages.md` describes the bytes. A
//! [`Unit`](crate::unit::Unit) takes the one and writes the other, and an office uses the types here for the reverse.

mod manifest;
mod status;

pub(crate) use manifest::{Contents, Reader, Source};
pub use manifest::{Label, MANIFEST_MAGIC, Manifest, Revision, Stop};
pub(crate) use status::write_status;
pub use status::{Entry, Handover, STATUS_MAGIC, Status, Whereabouts};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::checksum::crc32;

const VERSION: u8 = 1;
const CHECKSUM_SIZE: usize = 4;

/// Takes a message's bytes, a few at a time.
type Sink<'a> = &'a mut dyn FnMut(&[u8]);

/// What a stop or a truck is known by, in every revision. It is four bytes, the lowest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Id([u8; 4]);

impl Id {
    /// The CRC-32 of the office's own id.
    pub fn of(text: &str) -> Self {
        crc32(0, text.as_bytes()).into()
    }
}

impl From<u32> for Id {
    fn from(number: u32) -> Self {
        Self(number.to_le_bytes())
    }
}

impl From<Id> for u32 {
    fn from(id: Id) -> Self {
        Self::from_le_bytes(id.0)
    }
}

/// Text for a display, of up to [`Self::MOST_BYTES`] of UTF-8.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Name([u8; Self::MOST_BYTES]);

impl Name {
    /// One line of a small display.
    pub const MOST_BYTES: usize = 20;
    pub(crate) const NONE: Self = Self([0; Self::MOST_BYTES]);

    /// As much of `text` as fits.
    pub fn new(text: &str) -> Self {
        let (text, mut name) =
            ((0..=Self::MOST_BYTES).rev().find_map(|len| text.get(..len)).unwrap_or_default(), Self::NONE);
        name.0[..text.len()].copy_from_slice(text.as_bytes());
        name
    }

    /// It ends before any zero.
    pub fn as_str(&self) -> &str {
        self.0.split(|&byte| byte == 0).next().and_then(|bytes| core::str::from_utf8(bytes).ok()).unwrap_or_default()
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.as_str().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <&str>::deserialize(deserializer).map(Self::new)
    }
}

/// What a unit has done with a manifest. The order of the variants is the wire format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Verdict {
    /// It is the unit's new day.
    Started,
    /// It has replaced what was still to come of the day.
    Merged {
        /// How many stops it added to a trip that has left. The status names them.
        refused: u8,
    },
    /// It is for a later date, and is kept until then.
    Waits,
    /// The unit has this revision already.
    Known,
    /// The unit has a later revision or date.
    Outdated,
}

/// Hands `write` a mark, the version, what `content` emits, and a checksum.
fn seal(magic: [u8; 4], write: Sink, content: &mut dyn FnMut(Sink)) {
    let mut checksum = 0;
    let mut emit = |bytes: &[u8]| {
        checksum = crc32(checksum, bytes);
        write(bytes);
    };
    emit(&magic);
    emit(&[VERSION]);
    content(&mut emit);
    write(&checksum.to_le_bytes());
}
