//! The caller's pointers, checked as far as they can be.

use core::mem::MaybeUninit;

use crate::status::{Failure, FreshStatus};

pub fn check<T>(pointer: *const T) -> Result<(), Failure> {
    match pointer {
        _ if pointer.is_null() => Err(Failure::Null),
        _ if !pointer.is_aligned() => Err(Failure::Misaligned),
        _ => Ok(()),
    }
}

/// `T` must be of numbers and pointers only, so that any bits are valid.
pub unsafe fn input<T: Copy>(pointer: *const T) -> Result<T, Failure> {
    check(pointer).map(|()| unsafe { pointer.read() })
}

pub unsafe fn output<'a, T>(pointer: *mut T) -> Result<&'a mut MaybeUninit<T>, Failure> {
    check(pointer).map(|()| unsafe { &mut *pointer.cast() })
}

fn check_list<T>(first: *const T, count: usize) -> Result<(), Failure> {
    check(first)?;
    let bytes = count.checked_mul(size_of::<T>()).filter(|&bytes| bytes <= isize::MAX as usize);
    let too_long = Failure::Said(FreshStatus::FreshOutOfRange, "a list is longer than memory");
    bytes.and_then(|bytes| first.addr().checked_add(bytes)).map(drop).ok_or(too_long)
}

/// An empty list may be null.
pub unsafe fn list<'a, T>(first: *const T, count: usize) -> Result<&'a [T], Failure> {
    match count {
        0 => Ok(&[]),
        _ => check_list(first, count).map(|()| unsafe { core::slice::from_raw_parts(first, count) }),
    }
}

/// A list for the caller. It counts on past its end.
pub struct Filling<'a, T> {
    cells: &'a mut [MaybeUninit<T>],
    len: usize,
    count: &'a mut MaybeUninit<usize>,
}

impl<T> Filling<'_, T> {
    pub unsafe fn new(first: *mut T, capacity: usize, count: *mut usize) -> Result<Self, Failure> {
        let count = unsafe { output(count)? };
        count.write(0);
        let cells = match capacity {
            0 => &mut [],
            _ => check_list(first, capacity)
                .map(|()| unsafe { core::slice::from_raw_parts_mut(first.cast(), capacity) })?,
        };
        Ok(Self { cells, len: 0, count })
    }

    pub fn push(&mut self, item: T) {
        if let Some(cell) = self.cells.get_mut(self.len) {
            cell.write(item);
        }
        self.len += 1;
    }

    pub fn finish(self) -> Result<(), Failure> {
        self.count.write(self.len);
        if self.len <= self.cells.len() { Ok(()) } else { Err(Failure::TooSmall { needed: self.len }) }
    }
}
