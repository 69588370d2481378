//! Manifests from the office, and statuses for it.

use core::ffi::c_char;

use freshroute_core::office::{Name, Verdict};
use freshroute_core::protocol::Refusal;

use crate::growing::{Growing, writer};
use crate::handle::{FreshUnit, State, call, search};
use crate::pointers::{Filling, list};
use crate::status::{Failure, FreshStatus, needs};

const NO_MANIFEST: Failure =
    Failure::Said(FreshStatus::FreshNoDay, "it follows no manifest; call fresh_take_manifest first");

/// The room for a name, which is UTF-8 and ends with a 0.
pub const FRESH_NAME_BYTES: usize = 24;

const _: () = assert!(Name::MOST_BYTES < FRESH_NAME_BYTES);

/// What a unit has done with a manifest.
#[repr(u8)]
#[derive(Clone, Copy)]
pub enum FreshVerdict {
    /// It is the unit's new day.
    FreshStarted = 1,
    /// It has replaced what was still to come of the day.
    FreshMerged,
    /// It is for a later date, and is kept in storage until then.
    FreshWaits,
    /// The unit has this revision already.
    FreshKnown,
    /// The unit has a later revision or date.
    FreshOutdated,
}

/// What came of a manifest.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshReceipt {
    pub size: u32,
    /// A `FreshVerdict`.
    pub verdict: u16,
    /// How many stops it added to a trip that has left. They are not taken, and the status names them.
    pub refused: u16,
}

/// Whose day a manifest is, and which.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshLabel {
    pub size: u32,
    /// The CRC-32 of the office's id for the truck.
    pub vehicle: u32,
    pub name: [c_char; FRESH_NAME_BYTES],
    /// In days since 1970.
    pub date: u32,
    /// The time of the office's re-plan, in seconds on the day's clock; 0 for the morning's plan.
    pub as_of: u32,
    /// Orders the plans of one such time.
    pub number: u64,
}

/// A customer of a manifest.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshStop {
    pub size: u32,
    /// It lasts, though the customer's number may change with each revision.
    pub id: u32,
    /// For the driver.
    pub name: [c_char; FRESH_NAME_BYTES],
}

unsafe impl Growing for FreshReceipt {}
unsafe impl Growing for FreshLabel {}
unsafe impl Growing for FreshStop {}

fn text(name: Name) -> [c_char; FRESH_NAME_BYTES] {
    let mut text = [0; FRESH_NAME_BYTES];
    text.iter_mut().zip(name.as_str().bytes()).for_each(|(own, byte)| *own = byte as c_char);
    text
}

/// Takes a whole manifest. The first gives the unit its day, and starts the drive and the tracker. A later revision
/// replaces what is still to come, and keeps every record. Either ends a running search, and is saved before this returns.
/// Any other leaves a search running, and is then `FRESH_SEARCHING`. This call and the next three need the feature `office`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_take_manifest(
    unit: *mut FreshUnit,
    bytes: *const u8,
    count: usize,
    receipt: *mut FreshReceipt,
) -> FreshStatus {
    let take = |State { unit, board, .. }: &mut State| {
        let (bytes, write) = unsafe { (list(bytes, count)?, writer(receipt)?) };
        let (verdict, refused) = match unit.take_manifest(bytes, board)? {
            Verdict::Started => (FreshVerdict::FreshStarted, 0),
            Verdict::Merged { refused } => (FreshVerdict::FreshMerged, refused),
            Verdict::Waits => (FreshVerdict::FreshWaits, 0),
            Verdict::Outdated => (FreshVerdict::FreshOutdated, 0),
            _ => (FreshVerdict::FreshKnown, 0),
        };
        write(FreshReceipt { size: 0, verdict: verdict as u16, refused: refused.into() });
        Ok(())
    };
    unsafe { search(unit, take) }
}

/// Writes the unit's status for the office. `*count` is how many bytes it has, also after `FRESH_TOO_SMALL`. During a
/// search it is `FRESH_OUT_OF_ORDER`. Without a manifest, this and the next two are `FRESH_NO_DAY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_write_status(
    unit: *mut FreshUnit,
    bytes: *mut u8,
    capacity: usize,
    count: *mut usize,
) -> FreshStatus {
    let write = |State { unit, .. }: &mut State| {
        let mut filling = unsafe { Filling::new(bytes, capacity, count)? };
        match unit.write_status(|bytes| bytes.iter().for_each(|&byte| filling.push(byte))) {
            Err(Refusal::NoDay) => Err(NO_MANIFEST),
            written => written.map_err(needs("a search is running; step it to its end first")),
        }?;
        filling.finish()
    };
    unsafe { call(unit, write) }
}

/// That of the manifest that the unit follows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_label(unit: *mut FreshUnit, label: *mut FreshLabel) -> FreshStatus {
    let read = |State { unit, .. }: &mut State| {
        let (write, own) = (unsafe { writer(label)? }, unit.label().ok_or(NO_MANIFEST)?);
        write(FreshLabel {
            size: 0,
            vehicle: own.vehicle.into(),
            name: text(own.name),
            date: own.date.into(),
            as_of: own.revision.as_of,
            number: own.revision.number,
        });
        Ok(())
    };
    unsafe { call(unit, read) }
}

/// The id and the name of one of its customers. Past the last, it is `FRESH_UNKNOWN`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_stop(unit: *mut FreshUnit, customer: u16, stop: *mut FreshStop) -> FreshStatus {
    let read = |State { unit, .. }: &mut State| {
        let write = unsafe { writer(stop)? };
        unit.label().ok_or(NO_MANIFEST)?;
        let own = unit.stop(customer).ok_or(Failure::Said(FreshStatus::FreshUnknown, "there is no such customer"))?;
        write(FreshStop { size: 0, id: own.id.into(), name: text(own.name) });
        Ok(())
    };
    unsafe { call(unit, read) }
}
