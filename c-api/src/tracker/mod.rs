//! Starting the tracker, and feeding it.

mod records;

use freshroute_core::track::{Climate, Keeping, Position, Reading, Setup, Time};
use freshroute_core::{Error, Field};
use freshroute_nmea::Sentence;

use crate::drive::DRIVE;
use crate::growing::{self, Growing};
use crate::handle::{FreshUnit, State, call, search};
use crate::pointers::{input, list};
use crate::status::{FreshStatus, needs};

const TRACK: &str = "it is not tracking; call fresh_track first";

/// The most places of a unit.
const PLACES: usize = 64 + freshroute_core::profile::WORKING_UNIT.depots as usize;

/// In ten-millionths of a degree, north and east.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshPosition {
    pub lat: i32,
    pub lon: i32,
}

/// How a product keeps. With a `q10` of 0 that is not known, and the model's rates stand in.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshKeeping {
    /// One unit's loss for an hour at 0 degrees Celsius.
    pub per_hour_at_zero: f32,
    /// How many times faster it goes for 10 degrees more.
    pub q10: f32,
}

/// What a tracker needs to know beside the day. The tracker's times are seconds.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshSetup {
    /// When the plan has the first trip leave, on the day's clock.
    pub departs: u32,
    /// By how much the day's clock is ahead of UTC.
    pub utc_offset: i32,
    pub has_receiver: u8,
    pub has_door_switch: u8,
    /// Whether `celsius` is kept by cooling, which may be lost.
    pub is_cooled: u8,
    /// The temperature at which the vehicle type's rates hold.
    pub celsius: f32,
    /// The values of Q10 for which the temperature is added up, from the lowest. Others are interpolated.
    pub q10: [f32; 4],
    /// By limited product.
    pub products: [FreshKeeping; 8],
    /// A vehicle type of the day that no vehicle has, for the tracker's forecast. With -1 it re-plans by the model.
    pub forecast_type: i32,
}

/// The temperature that a compartment should have.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshClimate {
    pub size: u32,
    pub celsius: f32,
    /// Whether that is kept by cooling, which may be lost.
    pub is_cooled: u32,
}

unsafe impl Growing for FreshClimate {}

#[repr(u8)]
#[derive(Clone, Copy)]
pub enum FreshClock {
    /// By the board's clock, which counts on from the last of the other two.
    FreshNow,
    /// Since midnight on the day's clock.
    FreshLocal,
    /// Since midnight in UTC.
    FreshUtc,
    /// Since 1970 in UTC. Only this tells the tracker the date.
    FreshUnix,
}

/// When something was sensed.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct FreshTime {
    /// A `FreshClock`.
    pub clock: u8,
    pub seconds: u32,
}

/// A cooled box at 4 degrees, with a receiver and no door switch, on a clock that is UTC. This call and all that follow
/// need the feature `tracker`.
#[unsafe(no_mangle)]
pub extern "C" fn fresh_setup(departs_seconds: u32) -> FreshSetup {
    let usual = Setup::new(departs_seconds);
    FreshSetup {
        departs: usual.departs,
        utc_offset: usual.utc_offset,
        has_receiver: usual.has_receiver.into(),
        has_door_switch: usual.has_door_switch.into(),
        is_cooled: usual.is_cooled.into(),
        celsius: usual.celsius,
        q10: usual.q10,
        products: [FreshKeeping { per_hour_at_zero: 0.0, q10: 0.0 }; 8],
        forecast_type: -1,
    }
}

impl FreshKeeping {
    fn known(self) -> Option<Keeping> {
        (self.q10 != 0.0).then_some(Keeping::new(self.per_hour_at_zero, self.q10))
    }
}

impl From<FreshSetup> for Setup {
    fn from(given: FreshSetup) -> Self {
        let mut own = Self::new(given.departs);
        (own.has_receiver, own.has_door_switch) = (given.has_receiver != 0, given.has_door_switch != 0);
        (own.utc_offset, own.is_cooled, own.celsius) = (given.utc_offset, given.is_cooled != 0, given.celsius);
        (own.q10, own.products) = (given.q10, given.products.map(FreshKeeping::known));
        own.forecast_type = (given.forecast_type >= 0).then(|| given.forecast_type.try_into().unwrap_or(u16::MAX));
        own
    }
}

/// After `fresh_drive`: the unit follows its own day from now on. `places` has a position for each, from the depot on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_track(
    unit: *mut FreshUnit,
    places: *const FreshPosition,
    count: usize,
    setup: *const FreshSetup,
) -> FreshStatus {
    unsafe { fresh_track_day(unit, places, count, setup, 0, core::ptr::null(), 0) }
}

/// The same for a day that has a `date`, in days since 1970, or 0 for none; and for a truck that has up to two `further`
/// compartments after the one of the setup. Those need the feature `probes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_track_day(
    unit: *mut FreshUnit,
    places: *const FreshPosition,
    count: usize,
    setup: *const FreshSetup,
    date: u16,
    further: *const FreshClimate,
    further_count: usize,
) -> FreshStatus {
    let start = |State { unit, board, .. }: &mut State| {
        let (given, setup, mut room) = unsafe { (list(places, count)?, input(setup)?, [Position::default(); PLACES]) };
        let too_many = Error::TooMany { field: Field::Customer, needed: count as u32, limit: PLACES as u32 };
        let places = room.get_mut(..count).ok_or(too_many)?;
        places.iter_mut().zip(given).for_each(|(place, &FreshPosition { lat, lon })| *place = Position { lat, lon });
        let mut setup = Setup::from(setup);
        let limit = setup.further_compartments.len() as u32;
        let too_many = Error::TooMany { field: Field::Compartment, needed: further_count as u32, limit };
        for (index, own) in setup.further_compartments.get_mut(..further_count).ok_or(too_many)?.iter_mut().enumerate()
        {
            let given = unsafe { growing::read(further, index)? };
            *own = Some(Climate::new(given.celsius, given.is_cooled != 0));
        }
        setup.date = (date > 0).then_some(date);
        unit.track(places, &setup, board).map_err(needs(DRIVE))
    };
    unsafe { call(unit, start) }
}

unsafe fn sense(unit: *mut FreshUnit, FreshTime { clock, seconds }: FreshTime, reading: Reading) -> FreshStatus {
    let times = [
        (FreshClock::FreshNow, Time::Now),
        (FreshClock::FreshLocal, Time::Local(seconds)),
        (FreshClock::FreshUtc, Time::Utc(seconds)),
        (FreshClock::FreshUnix, Time::Unix(seconds)),
    ];
    let time = times.into_iter().find_map(|(other, time)| (other as u8 == clock).then_some(time));
    let time = time.ok_or(Error::OutOfRange { field: Field::Now, index: 0 });
    unsafe { search(unit, |State { unit, board, .. }| unit.sense(time?, reading, board).map_err(needs(TRACK))) }
}

/// Takes a fix. This and each reading is `FRESH_SEARCHING` where it has set off a re-plan. Step that to its end.
/// Meanwhile, readings return at once and wait for it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_sense_fix(
    unit: *mut FreshUnit,
    time: FreshTime,
    position: FreshPosition,
) -> FreshStatus {
    unsafe { sense(unit, time, Reading::Fix(Position { lat: position.lat, lon: position.lon })) }
}

/// Or takes the next byte of a receiver's NMEA 0183. Damaged sentences are passed over.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_sense_nmea(unit: *mut FreshUnit, byte: u8) -> FreshStatus {
    let take = |State { unit, board, receiver }: &mut State| match receiver.push(byte) {
        Some(Sentence::Fix(fix)) => Ok(unit
            .sense(
                fix.unix_seconds().map_or(Time::Utc(fix.utc_seconds), Time::Unix),
                Reading::Fix(Position { lat: fix.lat, lon: fix.lon }),
                board,
            )
            .map_err(needs(TRACK))?),
        _ => Ok(()),
    };
    unsafe { search(unit, take) }
}

/// Takes whether the door is open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_sense_door(unit: *mut FreshUnit, time: FreshTime, is_open: bool) -> FreshStatus {
    unsafe { sense(unit, time, Reading::Door(is_open)) }
}

/// Takes the temperature of the box. It holds for up to 20 minutes, and NAN is a dead probe.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_sense_celsius(unit: *mut FreshUnit, time: FreshTime, celsius: f32) -> FreshStatus {
    unsafe { sense(unit, time, Reading::Celsius(celsius)) }
}

/// `fresh_sense_door` for one compartment, from 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_sense_door_of(
    unit: *mut FreshUnit,
    time: FreshTime,
    compartment: u8,
    is_open: bool,
) -> FreshStatus {
    unsafe { sense(unit, time, Reading::DoorOf { compartment, is_open }) }
}

/// `fresh_sense_celsius` likewise.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_sense_celsius_in(
    unit: *mut FreshUnit,
    time: FreshTime,
    compartment: u8,
    celsius: f32,
) -> FreshStatus {
    unsafe { sense(unit, time, Reading::CelsiusIn { compartment, celsius }) }
}

/// Takes only the time. Give it every few seconds while there is no fix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_sense_tick(unit: *mut FreshUnit, time: FreshTime) -> FreshStatus {
    unsafe { sense(unit, time, Reading::Tick) }
}

/// Takes the driver's word on whether a customer has been served.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fresh_sense_served(
    unit: *mut FreshUnit,
    time: FreshTime,
    customer: u16,
    is_served: bool,
) -> FreshStatus {
    unsafe { sense(unit, time, if is_served { Reading::Served(customer) } else { Reading::NotServed(customer) }) }
}
