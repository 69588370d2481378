//! Values as postcard. The end of the bytes is looked for once, after a whole value, since a check after each of its
//! fields would take kilobytes of a unit's flash.

use heapless::VecView;
use postcard::{de_flavors, ser_flavors};
use serde::{Deserialize, Serialize};

use crate::error::Error;

/// The bytes are not what they should be. It becomes [`Error::Malformed`], which is larger to pass on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Malformed;

impl From<Malformed> for Error {
    fn from(_: Malformed) -> Self {
        Self::Malformed
    }
}

/// It counts on past the end of its buffer.
struct Writer<'a> {
    buffer: &'a mut [u8],
    len: usize,
}

impl<'a> ser_flavors::Flavor for Writer<'a> {
    type Output = Option<&'a [u8]>;

    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.buffer.get_mut(self.len).into_iter().for_each(|cell| *cell = byte);
        self.len = self.len.saturating_add(1);
        Ok(())
    }

    fn finalize(self) -> postcard::Result<Self::Output> {
        Ok(self.buffer.get(..self.len))
    }
}

/// Past the end of its bytes, which it then forgets, it reads zeros.
struct Reader<'a>(Option<&'a [u8]>);

impl<'a> de_flavors::Flavor<'a> for Reader<'a> {
    type Remainder = Option<&'a [u8]>;
    type Source = &'a [u8];

    fn pop(&mut self) -> postcard::Result<u8> {
        Ok(self.try_take_n(1)?.first().copied().unwrap_or(0))
    }

    fn try_take_n(&mut self, count: usize) -> postcard::Result<&'a [u8]> {
        let parts = self.0.and_then(|bytes| bytes.split_at_checked(count));
        self.0 = parts.map(|(_, rest)| rest);
        // No number is longer. A string of bytes is thrown away with the value.
        Ok(parts.map_or(&[0; 8][..count.min(8)], |(taken, _)| taken))
    }

    fn finalize(self) -> postcard::Result<Self::Remainder> {
        Ok(self.0)
    }
}

/// Reads one value off the front of `bytes`.
#[inline(never)]
pub(crate) fn take<'a, T: Deserialize<'a>>(bytes: &mut &'a [u8]) -> Result<T, Malformed> {
    let mut reader = postcard::Deserializer::from_flavor(Reader(Some(*bytes)));
    let value = T::deserialize(&mut reader).map_err(|_| Malformed)?;
    *bytes = reader.finalize().ok().flatten().ok_or(Malformed)?;
    Ok(value)
}

/// Reads a list in place.
pub(crate) fn take_list<'a, T: Deserialize<'a>>(list: &mut VecView<T>, bytes: &mut &'a [u8]) -> Result<(), Malformed> {
    list.clear();
    (0..take::<u16>(bytes)?).try_for_each(|_| list.push(take(bytes)?).map_err(|_| Malformed))
}

/// Writes one value, if it fits.
pub(crate) fn try_put<'a>(value: &impl Serialize, buffer: &'a mut [u8]) -> Option<&'a [u8]> {
    postcard::serialize_with_flavor(value, Writer { buffer, len: 0 }).ok().flatten()
}

/// Writes one value, which must be known to fit.
pub(crate) fn put<'a>(value: &impl Serialize, buffer: &'a mut [u8]) -> &'a [u8] {
    try_put(value, buffer).unwrap_or_default()
}
