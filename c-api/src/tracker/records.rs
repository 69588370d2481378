//! What the tracker knows.

use freshroute_core::Rates;
use freshroute_core::track::{Compartment, Evidence, Item, Reason, Record};

use super::{FreshKeeping, TRACK};
use crate::growing::{Growing, writer};
use crate::handle::{FreshUnit, State, call};
use crate::pointers::output;
use crate::status::{Failure, FreshStatus, needs};

const NO_RECORD: Failure = Failure::Said(FreshStatus::FreshUnknown, "there is no such record");

/// Why the tracker changed the order.
#[repr(u8)]
#[derive(Clone, Copy)]
pub enum FreshReason {
    FreshNoReason,
    FreshLate,
    FreshSpoilage,
    FreshLostCooling,
    FreshRestoredCooling,
}

/// How things stand. Times are seconds on the day's clock, which counts on past midnight.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshTracking {
    /// 0 until a reading has told it the time.
    pub now: u32,
    /// Whether it has a fresh fix. Otherwise it goes by the door and the model.
    pub has_fix: bool,
    /// In any compartment.
    pub has_lost_cooling: bool,
    /// Of the first compartment, as are the excursions. NAN where the probe is dead or silent.
    pub celsius: f32,
    /// How many there are to read.
    pub deliveries: u8,
    pub excursions: u8,
    /// How often it has changed the order. When this grows, show the driver `fresh_route`.
    pub advice: u16,
    /// Of the last change.
    pub reason: FreshReason,
    pub wild_readings: u32,
}

/// How one compartment stands.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshCompartment {
    pub size: u32,
    /// NAN where its probe is dead or silent.
    pub celsius: f32,
    pub has_lost_cooling: bool,
    pub is_door_open: bool,
    /// How many there are to read.
    pub excursions: u16,
}

unsafe impl Growing for FreshCompartment {}

/// How the tracker knows of a delivery.
#[repr(u8)]
#[derive(Clone, Copy)]
pub enum FreshEvidence {
    FreshStood,
    FreshDoor,
    FreshPresumed,
    FreshTold,
}

/// The record of one stop.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshDelivery {
    pub customer: u16,
    pub evidence: FreshEvidence,
    /// Of the door on this trip, with this stop's own.
    pub openings: u8,
    /// When its trip left.
    pub departed: u32,
    pub arrives: u32,
    pub leaves: u32,
    pub late_minutes: f32,
    /// Of its trip, for which there was no temperature.
    pub unmeasured_minutes: f32,
}

/// A spell in which the cooling was lost.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshExcursion {
    pub from: u32,
    /// 0 while it lasts.
    pub to: u32,
    pub peak_celsius: f32,
}

/// When a stop to come will be reached.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshArrival {
    pub customer: u16,
    pub at: u32,
}

unsafe fn recall<T>(unit: *mut FreshUnit, item: Item, result: *mut T, read: fn(Record) -> Option<T>) -> FreshStatus {
    let work = |state: &mut State| {
        unsafe { output(result)? }.write(read(state.unit.recall(item).map_err(needs(TRACK))?).ok_or(NO_RECORD)?);
        Ok(())
    };
    unsafe { call(unit, work) }
}

/// How the tracker stands.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_tracking(unit: *mut FreshUnit, tracking: *mut FreshTracking) -> FreshStatus {
    let read = |record| {
        let Record::Status(status) = record else { return None };
        Some(FreshTracking {
            now: status.now.unwrap_or(0),
            has_fix: status.has_fix,
            has_lost_cooling: status.has_lost_cooling,
            celsius: status.celsius.unwrap_or(f32::NAN),
            deliveries: status.deliveries,
            excursions: status.excursions,
            advice: status.advice.map_or(0, |advice| advice.number),
            reason: match status.advice.map(|advice| advice.reason) {
                Some(Reason::Late) => FreshReason::FreshLate,
                Some(Reason::Spoilage) => FreshReason::FreshSpoilage,
                Some(Reason::CoolingLost) => FreshReason::FreshLostCooling,
                Some(Reason::CoolingRestored) => FreshReason::FreshRestoredCooling,
                _ => FreshReason::FreshNoReason,
            },
            wild_readings: status.wild_readings,
        })
    };
    unsafe { recall(unit, Item::Status, tracking, read) }
}

/// By its number, from 0. Past the last, it is `FRESH_UNKNOWN`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_compartment(
    unit: *mut FreshUnit,
    number: u8,
    compartment: *mut FreshCompartment,
) -> FreshStatus {
    let read = |State { unit, .. }: &mut State| {
        let write = unsafe { writer(compartment)? };
        let Record::Compartment(Compartment { celsius, has_lost_cooling, is_door_open, excursions, .. }) =
            unit.recall(Item::Compartment(number)).map_err(needs(TRACK))?
        else {
            return Err(NO_RECORD);
        };
        let (celsius, excursions) = (celsius.unwrap_or(f32::NAN), excursions.into());
        write(FreshCompartment { size: 0, celsius, has_lost_cooling, is_door_open, excursions });
        Ok(())
    };
    unsafe { call(unit, read) }
}

/// By its number in the order served, from 0. Past the last, this and all that follow are `FRESH_UNKNOWN`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_delivery(unit: *mut FreshUnit, number: u8, delivery: *mut FreshDelivery) -> FreshStatus {
    unsafe { fresh_delivery_from(unit, 0, number, delivery) }
}

/// The same, with the openings and the unmeasured minutes of one compartment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_delivery_from(
    unit: *mut FreshUnit,
    compartment: u8,
    number: u8,
    delivery: *mut FreshDelivery,
) -> FreshStatus {
    let read = |record| {
        let Record::Delivery(one) = record else { return None };
        Some(FreshDelivery {
            customer: one.customer.into(),
            evidence: match one.evidence {
                Evidence::Stood => FreshEvidence::FreshStood,
                Evidence::Door => FreshEvidence::FreshDoor,
                Evidence::Told => FreshEvidence::FreshTold,
                _ => FreshEvidence::FreshPresumed,
            },
            openings: one.openings,
            departed: one.departed,
            arrives: one.arrives,
            leaves: one.leaves,
            late_minutes: one.late_minutes,
            unmeasured_minutes: one.exposure.unmeasured_minutes,
        })
    };
    unsafe { recall(unit, Item::DeliveryFrom { compartment, number }, delivery, read) }
}

/// What one unit of a product had lost at that delivery, by the measured temperature. The model's two rates stand in
/// where there was none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_delivery_loss(
    unit: *mut FreshUnit,
    number: u8,
    keeping: FreshKeeping,
    per_minute: f32,
    per_opening: f32,
    loss: *mut f32,
) -> FreshStatus {
    unsafe { fresh_delivery_loss_in(unit, 0, number, keeping, per_minute, per_opening, loss) }
}

/// The same for a product in one compartment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_delivery_loss_in(
    unit: *mut FreshUnit,
    compartment: u8,
    number: u8,
    keeping: FreshKeeping,
    per_minute: f32,
    per_opening: f32,
    loss: *mut f32,
) -> FreshStatus {
    let work = |State { unit, .. }: &mut State| {
        let (Record::Delivery(delivery), Record::Setup(setup)) =
            (unit.recall(Item::DeliveryFrom { compartment, number })?, unit.recall(Item::Setup)?)
        else {
            return Err(NO_RECORD);
        };
        unsafe { output(loss)? }.write(delivery.unit_loss(
            keeping.known(),
            Rates::new(per_minute, per_opening),
            &setup,
        ));
        Ok(())
    };
    unsafe { call(unit, work) }
}

/// By its number in the order of time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_excursion(
    unit: *mut FreshUnit,
    number: u8,
    excursion: *mut FreshExcursion,
) -> FreshStatus {
    unsafe { fresh_excursion_in(unit, 0, number, excursion) }
}

/// The same for one compartment.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_excursion_in(
    unit: *mut FreshUnit,
    compartment: u8,
    number: u8,
    excursion: *mut FreshExcursion,
) -> FreshStatus {
    let read = |record| match record {
        Record::Excursion(one) => {
            Some(FreshExcursion { from: one.from, to: one.to.unwrap_or(0), peak_celsius: one.peak_celsius })
        }
        _ => None,
    };
    unsafe { recall(unit, Item::ExcursionIn { compartment, number }, excursion, read) }
}

/// By its number in the order now advised. During a search, they are those from when it began.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_arrival(unit: *mut FreshUnit, number: u8, arrival: *mut FreshArrival) -> FreshStatus {
    let read = |record| match record {
        Record::Arrival { customer, at } => Some(FreshArrival { customer: customer.into(), at }),
        _ => None,
    };
    unsafe { recall(unit, Item::Arrival(number), arrival, read) }
}
