//! Caller-owned buffers. The core lays its tables out in them and allocates nothing.

use core::mem::take;

/// How many values of each kind a buffer holds, or has to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Footprint {
    /// Number of `f32` values.
    pub floats: usize,
    /// Number of `u32` values.
    pub words: usize,
    /// Number of `u16` values.
    pub shorts: usize,
}

impl Footprint {
    /// The size in bytes.
    pub const fn bytes(self) -> usize {
        self.floats.saturating_add(self.words).saturating_mul(4).saturating_add(self.shorts.saturating_mul(2))
    }

    /// Room for either of two users, one at a time.
    pub const fn max(self, other: Self) -> Self {
        const fn max(a: usize, b: usize) -> usize {
            if a > b { a } else { b }
        }
        Self {
            floats: max(self.floats, other.floats),
            words: max(self.words, other.words),
            shorts: max(self.shorts, other.shorts),
        }
    }

    pub(crate) fn holds(self, needed: Self) -> bool {
        self.max(needed) == self
    }

    pub(crate) fn less(self, other: Self) -> Self {
        Self {
            floats: self.floats.saturating_sub(other.floats),
            words: self.words.saturating_sub(other.words),
            shorts: self.shorts.saturating_sub(other.shorts),
        }
    }

    pub(crate) const fn plus(self, other: Self) -> Self {
        Self {
            floats: self.floats.saturating_add(other.floats),
            words: self.words.saturating_add(other.words),
            shorts: self.shorts.saturating_add(other.shorts),
        }
    }
}

/// Borrowed buffers for a problem or a search. What they held before does not matter.
#[derive(Debug)]
pub struct Memory<'a> {
    floats: &'a mut [f32],
    words: &'a mut [u32],
    shorts: &'a mut [u16],
}

impl<'a> Memory<'a> {
    pub(crate) const fn none() -> Self {
        const fn empty<'a, T>() -> &'a mut [T] {
            &mut []
        }
        Self { floats: empty(), words: empty(), shorts: empty() }
    }

    /// Lends three slices, from a static or from the heap.
    pub fn new(floats: &'a mut [f32], words: &'a mut [u32], shorts: &'a mut [u16]) -> Self {
        Self { floats, words, shorts }
    }

    /// How much these buffers hold.
    pub fn footprint(&self) -> Footprint {
        Footprint { floats: self.floats.len(), words: self.words.len(), shorts: self.shorts.len() }
    }

    /// Lends the same buffers for a shorter time.
    pub fn reborrow(&mut self) -> Memory<'_> {
        Memory::new(self.floats, self.words, self.shorts)
    }

    pub(crate) fn floats(&mut self, count: usize) -> &'a mut [f32] {
        cut(&mut self.floats, count)
    }

    pub(crate) fn float_rows<const WIDTH: usize>(&mut self, count: usize) -> &'a mut [[f32; WIDTH]] {
        self.floats(count * WIDTH).as_chunks_mut().0
    }

    pub(crate) fn words(&mut self, count: usize) -> &'a mut [u32] {
        cut(&mut self.words, count)
    }

    pub(crate) fn word_rows<const WIDTH: usize>(&mut self, count: usize) -> &'a mut [[u32; WIDTH]] {
        self.words(count * WIDTH).as_chunks_mut().0
    }

    pub(crate) fn shorts(&mut self, count: usize) -> &'a mut [u16] {
        cut(&mut self.shorts, count)
    }

    pub(crate) fn short_rows<const WIDTH: usize>(&mut self, count: usize) -> &'a mut [[u16; WIDTH]] {
        self.shorts(count * WIDTH).as_chunks_mut().0
    }
}

fn cut<'a, T>(rest: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (head, tail) = take(rest).split_at_mut(count);
    *rest = tail;
    head
}

/// Declares a struct that is kept as one row of a table. Without `unsafe`, borrowed memory holds only plain numbers.
macro_rules! row {
    ($(#[$meta:meta])* $vis:vis struct $name:ident: [$cell:ty; $width:literal] { $($(#[$doc:meta])* $field:ident),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        $vis struct $name {
            $($(#[$doc])* pub $field: $cell),+
        }

        impl From<[$cell; $width]> for $name {
            #[cfg_attr(not(target_os = "none"), inline(always))]
            fn from([$($field),+]: [$cell; $width]) -> Self {
                Self { $($field),+ }
            }
        }

        impl From<$name> for [$cell; $width] {
            #[cfg_attr(not(target_os = "none"), inline(always))]
            fn from(row: $name) -> Self {
                [$(row.$field),+]
            }
        }
    };
}
pub(crate) use row;

/// Buffers of a fixed size, for a `static`. They start as zeros, so they cost no flash.
///
/// [`profile`](crate::profile) names the usual sizes.
#[derive(Debug)]
pub struct StaticMemory<const FLOATS: usize, const WORDS: usize, const SHORTS: usize> {
    floats: [f32; FLOATS],
    words: [u32; WORDS],
    shorts: [u16; SHORTS],
}

impl<const FLOATS: usize, const WORDS: usize, const SHORTS: usize> StaticMemory<FLOATS, WORDS, SHORTS> {
    /// Empty buffers.
    pub const fn new() -> Self {
        Self { floats: [0.0; FLOATS], words: [0; WORDS], shorts: [0; SHORTS] }
    }

    /// Lends the buffers.
    pub fn lend(&mut self) -> Memory<'_> {
        Memory::new(&mut self.floats, &mut self.words, &mut self.shorts)
    }
}

impl<const FLOATS: usize, const WORDS: usize, const SHORTS: usize> Default for StaticMemory<FLOATS, WORDS, SHORTS> {
    fn default() -> Self {
        Self::new()
    }
}

/// A list of bounded length in borrowed memory. Its length is kept in the first cell.
pub(crate) struct List<'a> {
    len: &'a mut u16,
    items: &'a mut [u16],
}

impl<'a> List<'a> {
    /// Takes `capacity + 1` shorts.
    pub fn cut(memory: &mut Memory<'a>, capacity: usize) -> Self {
        Self { len: &mut memory.shorts(1)[0], items: memory.shorts(capacity) }
    }

    pub fn clear(&mut self) {
        *self.len = 0;
    }

    pub fn push(&mut self, item: usize) {
        self.items[usize::from(*self.len)] = item as u16;
        *self.len += 1;
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn extend(&mut self, items: &[u16]) {
        self.items[usize::from(*self.len)..][..items.len()].copy_from_slice(items);
        *self.len += items.len() as u16;
    }

    pub fn pop(&mut self) -> Option<usize> {
        let last = *self.last()?;
        *self.len -= 1;
        Some(last.into())
    }
}

impl core::ops::Deref for List<'_> {
    type Target = [u16];

    fn deref(&self) -> &[u16] {
        &self.items[..usize::from(*self.len)]
    }
}

impl core::ops::DerefMut for List<'_> {
    fn deref_mut(&mut self) -> &mut [u16] {
        &mut self.items[..usize::from(*self.len)]
    }
}
