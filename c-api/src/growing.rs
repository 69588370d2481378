//! Structs that begin with their size, so that the caller's may be shorter or longer than the library's.

use core::ptr::copy_nonoverlapping;

use crate::pointers::{check, list};
use crate::status::{Failure, FreshStatus};

const SIZE_FIELD: usize = size_of::<u32>();
/// Far more than any struct will need, and less than most sizes that were never set.
const LARGEST: usize = 1024;

const BAD_SIZE: Failure = Failure::Said(FreshStatus::FreshOutOfRange, "a struct's size is not set to its sizeof");

/// # Safety
/// It begins with `size: u32`, and has no padding. All zeros are valid, and so are any bits in one that is read.
pub unsafe trait Growing: Copy {}

unsafe fn size_at<T: Growing>(pointer: *const T) -> Result<usize, Failure> {
    // A later field may raise the struct's alignment above that of the caller's.
    check(pointer.cast::<u32>())?;
    let size = unsafe { pointer.cast::<u32>().read() } as usize;
    (size > SIZE_FIELD && size <= LARGEST && size.is_multiple_of(SIZE_FIELD)).then_some(size).ok_or(BAD_SIZE)
}

/// One of a list, whose first struct gives the size of all. Fields that the caller lacks are 0.
pub unsafe fn read<T: Growing>(first: *const T, index: usize) -> Result<T, Failure> {
    unsafe {
        let size = size_at(first)?;
        let (given, mut own) = (first.byte_add(index * size), core::mem::zeroed::<T>());
        if size_at(given)? != size {
            return Err(BAD_SIZE);
        }
        let (known, unknown) = list(given.cast::<u8>(), size)?.split_at(size.min(size_of::<T>()));
        if unknown.iter().any(|&byte| byte != 0) {
            return Err(Failure::Said(FreshStatus::FreshUnsupported, "a struct sets a field of a later release"));
        }
        copy_nonoverlapping(known.as_ptr(), (&raw mut own).cast(), known.len());
        Ok(own)
    }
}

/// Checks the caller's struct at once, and returns what fills the fields that both sides know, but for the size.
pub unsafe fn writer<T: Growing>(pointer: *mut T) -> Result<impl FnOnce(T), Failure> {
    let count = unsafe { size_at(pointer)? }.min(size_of::<T>()) - SIZE_FIELD;
    Ok(move |own: T| unsafe {
        copy_nonoverlapping((&raw const own).cast::<u8>().add(SIZE_FIELD), pointer.cast::<u8>().add(SIZE_FIELD), count);
    })
}
