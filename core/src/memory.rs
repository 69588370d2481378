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
    /// Lets `change` have one byte of all its numbers. Returns whether it has so many.
    #[cfg(feature = "office")]
    pub(crate) fn change_byte(&mut self, offset: usize, change: impl FnOnce(&mut u8)) -> bool {
        let (cell, wide) = (offset / 4, self.floats.len() + self.words.len());
        let changed = |bits: u32, byte: usize| {
            let mut bytes = bits.to_le_bytes();
            change(&mut bytes[byte]);
            u32::from_le_bytes(bytes)
        };
        match (cell.checked_sub(self.floats.len()), offset.checked_sub(4 * wide)) {
            (None, _) => self.floats[cell] = f32::from_bits(changed(self.floats[cell].to_bits(), offset % 4)),
            (Some(word), None) => self.words[word] = changed(self.words[word], offset % 4),
            (_, Some(rest)) => {
                let Some(short) = self.shorts.get_mut(rest / 2) else { return false };
                *short = changed((*short).into(), rest % 2) as u16;
            }
        }
        true
    }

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

/// The first cells of a row of floats, where a table has no use for the others.
pub(crate) trait ShortRow: Copy + 'static {
    fn cut<'a>(memory: &mut Memory<'a>, count: usize) -> &'a mut [Self];

    /// The other fields are 0.
    fn get<Whole: From<[f32; WIDTH]>, const WIDTH: usize>(&self) -> Whole;

    fn set<const WIDTH: usize>(&mut self, whole: impl Into<[f32; WIDTH]>);
}

impl<const KEPT: usize> ShortRow for [f32; KEPT] {
    fn cut<'a>(memory: &mut Memory<'a>, count: usize) -> &'a mut [Self] {
        memory.float_rows(count)
    }

    #[inline(always)]
    fn get<Whole: From<[f32; WIDTH]>, const WIDTH: usize>(&self) -> Whole {
        let mut cells = [0.0; WIDTH];
        if let Some(kept) = cells.first_chunk_mut() {
            *kept = *self;
        }
        cells.into()
    }

    #[inline(always)]
    fn set<const WIDTH: usize>(&mut self, whole: impl Into<[f32; WIDTH]>) {
        if let Some(kept) = whole.into().first_chunk() {
            *self = *kept;
        }
    }
}

/// A value that fits one cell of a table.
pub(crate) trait Packed<Cell> {
    fn pack(self) -> Cell;
    fn unpack(cell: Cell) -> Self;
}

impl<Cell> Packed<Cell> for Cell {
    #[inline(always)]
    fn pack(self) -> Cell {
        self
    }

    #[inline(always)]
    fn unpack(cell: Cell) -> Self {
        cell
    }
}

/// Among floats, a whole number keeps its bits. It is only moved, and never computed with as a float.
macro_rules! packed_as_bits {
    ($($value:ty: |$bits:ident| $unpacked:expr),+) => {$(
        impl Packed<f32> for $value {
            #[inline(always)]
            fn pack(self) -> f32 {
                f32::from_bits(self as u32)
            }

            #[inline(always)]
            fn unpack(cell: f32) -> Self {
                let $bits = cell.to_bits();
                $unpacked
            }
        }
    )+};
}
packed_as_bits!(u32: |bits| bits, usize: |bits| bits as usize, bool: |bits| bits != 0);

/// Declares a struct that is kept as one row of a table. Without `unsafe`, borrowed memory holds only plain numbers.
/// A field has the type of the cells unless it names another. After a semicolon, one more field takes the rest as an array.
macro_rules! row {
    (@field $cell:ty) => { $cell };
    (@field $cell:ty, $own:ty) => { $own };
    (@join $first:expr) => { $first };
    (@join $first:expr, $rest:expr) => { $crate::memory::joined($first, $rest) };
    ($(#[$meta:meta])* $vis:vis struct $name:ident: [$cell:ty; $width:literal] {
        $($(#[$doc:meta])* $field:ident $(: $own:ty)?),+ $(,)?
        $(; $(#[$rest_doc:meta])* $rest:ident: $array:ty)?
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq)]
        $vis struct $name {
            $($(#[$doc])* pub $field: row!(@field $cell $(, $own)?),)+
            $($(#[$rest_doc])* pub $rest: $array)?
        }

        impl $name {
            #[allow(dead_code)]
            pub const WIDTH: usize = $width;
        }

        impl From<[$cell; $width]> for $name {
            #[inline(always)]
            fn from([$($field,)+ $($rest @ ..)?]: [$cell; $width]) -> Self {
                Self { $($field: $crate::memory::Packed::<$cell>::unpack($field),)+ $($rest)? }
            }
        }

        impl From<$name> for [$cell; $width] {
            #[inline(always)]
            fn from(row: $name) -> Self {
                row!(@join [$($crate::memory::Packed::<$cell>::pack(row.$field)),+] $(, row.$rest)?)
            }
        }
    };
}
pub(crate) use row;

#[inline(always)]
pub(crate) fn joined<const A: usize, const B: usize, const BOTH: usize>(
    first: [f32; A],
    rest: [f32; B],
) -> [f32; BOTH] {
    let mut cells = [0.0; BOTH];
    let (front, back) = cells.split_at_mut(A);
    front.copy_from_slice(&first);
    back.copy_from_slice(&rest);
    cells
}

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

    pub fn extend(&mut self, items: &[u16]) {
        self.items[usize::from(*self.len)..][..items.len()].copy_from_slice(items);
        *self.len += items.len() as u16;
    }

    pub fn retain(&mut self, mut is_kept: impl FnMut(u16) -> bool) {
        for index in 0..take(self.len).into() {
            let item = self.items[index];
            if is_kept(item) {
                self.push(item.into());
            }
        }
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
