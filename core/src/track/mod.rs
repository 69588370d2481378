//! A truck that follows its own day from fixes, its door and a probe. `docs/guide/tracking.md` describes the rules.
//!
//! A [`Unit`](crate::unit::Unit) runs it: see [`Unit::track`](crate::unit::Unit::track). These are its inputs and its
//! records.

mod advice;
mod ahead;
mod clock;
mod compartments;
mod corrections;
mod forecast;
mod likeliest;
mod motion;
mod notes;
mod outlook;
mod probe;
mod readings;
mod recognise;
mod records;
#[cfg(feature = "office")]
mod revisions;
mod road;
mod sighting;
mod silence;
mod trips;

pub(crate) use advice::Concern;
pub use clock::unwrap_time;
#[cfg(feature = "office")]
pub(crate) use clock::{DAY, days_until};
pub use probe::{PLAUSIBLE_CELSIUS, READING_HOLDS_SECONDS};
pub use readings::{CURVES, Climate, Keeping, PRODUCTS, Position, Reading, Setup, Time};
pub use records::{Advice, Compartment, Delivery, Evidence, Excursion, Exposure, Item, Reason, Record, Status};
pub(crate) use road::Road;
pub(crate) use trips::Finding;

use heapless::Vec;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Field, in_range};
use crate::problem::view::View;
use crate::profile::WORKING_UNIT;
use ahead::Ahead;
use clock::Clock;
use compartments::{ByProbe, Carried, Doors, EVERY_DOOR, Opening, PROBES};
use likeliest::Doubt;
use motion::{Motion, Point};
use notes::Unsaved;
use probe::Probe;
use trips::TripSoFar;

const CUSTOMERS: usize = WORKING_UNIT.customers as usize;
const RECENT_SECONDS: u32 = 20;

/// A time, and all day's exposure up to it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Moment {
    at: u32,
    exposure: ByProbe<Exposure>,
}

pub(crate) struct Tracker {
    is_on: bool,
    setup: Setup,
    /// By place.
    places: Vec<Position, { WORKING_UNIT.places() }>,
    /// The truck's own.
    vehicle: usize,
    depot: usize,
    pub ahead: Ahead,
    clock: Clock,
    motion: Option<Motion>,
    /// What lay before the last fix, until that has been looked into.
    silence: Option<silence::Silence>,
    noted: Option<sighting::Noted>,
    /// The last stop ended unseen, so another may have been served in its time.
    may_hide_a_stop: bool,
    denial: Option<corrections::Denial>,
    probes: [Probe; PROBES],
    trip: TripSoFar,
    deliveries: Vec<Delivery, CUSTOMERS>,
    /// By customer, from 1: what its delivery has beside its record.
    doubts: [Doubt; CUSTOMERS],
    further: [[Carried; PROBES - 1]; CUSTOMERS],
    open_doors: Doors,
    /// When each last closed. This is not saved.
    doors_closed: [Option<u32>; PROBES],
    opening: Option<Opening>,
    /// Where the truck stood for its last delivery, until it drives on.
    visit: Option<trips::Stay>,
    advice: advice::Adviser,
    /// By customer, from 1: its arrival as it was forecast before the last search.
    expected: [u32; CUSTOMERS],
    wild_readings: u32,
    longest_reading_microseconds: u32,
    unsaved: Unsaved,
}

impl Tracker {
    #[inline(always)]
    pub const fn new() -> Self {
        Self {
            is_on: false,
            setup: Setup::new(0),
            places: Vec::new(),
            vehicle: 0,
            depot: 0,
            ahead: Ahead::new(),
            clock: Clock::at(None),
            motion: None,
            silence: None,
            noted: None,
            may_hide_a_stop: false,
            denial: None,
            probes: [const { Probe::new() }; PROBES],
            trip: TripSoFar::due_out_at(0),
            deliveries: Vec::new(),
            doubts: [Doubt::NONE; CUSTOMERS],
            further: [[Carried::NOTHING; PROBES - 1]; CUSTOMERS],
            open_doors: 0,
            doors_closed: [None; PROBES],
            opening: None,
            visit: None,
            advice: advice::Adviser::new(),
            expected: [0; CUSTOMERS],
            wild_readings: 0,
            longest_reading_microseconds: 0,
            unsaved: Unsaved::NOTHING,
        }
    }

    pub fn is_on(&self) -> bool {
        self.is_on
    }

    /// Places come in order, and the first begins a new list.
    pub fn set_place(&mut self, number: u16, position: Position) -> Result<(), Error> {
        let is_on_the_globe =
            position.lat.unsigned_abs() <= 900_000_000 && position.lon.unsigned_abs() <= 1_800_000_000;
        let is_next = usize::from(number) <= self.places.len() && usize::from(number) < self.places.capacity();
        in_range(is_on_the_globe && is_next, Field::Customer, number)?;
        self.stop();
        self.places.truncate(number.into());
        let _ = self.places.push(position);
        Ok(())
    }

    pub fn admit_setup(view: &View, vehicle: usize, setup: &Setup) -> Result<(), Error> {
        let is_spare = |kind: u16| kind < view.shape.vehicle_types && usize::from(kind) != view.vehicle_type(vehicle);
        let needed = setup.further_compartments.iter().rposition(Option::is_some).map_or(1, |last| last + 2);
        if needed > PROBES {
            return Err(Error::TooMany { field: Field::Compartment, needed: needed as u32, limit: PROBES as u32 });
        }
        in_range(setup.is_valid() && setup.forecast_type.is_none_or(is_spare), Field::Parameter, 0)
    }

    /// Begins afresh, for this vehicle. It is too large to be made anew on the stack.
    pub fn start(&mut self, view: &View, vehicle: usize, setup: &Setup) -> Result<(), Error> {
        Self::admit_setup(view, vehicle, setup)?;
        in_range(
            !setup.has_receiver || self.places.len() == view.shape.places(),
            Field::Travel,
            self.places.len() as u16,
        )?;
        (self.is_on, self.setup, self.vehicle, self.depot) = (true, *setup, vehicle, view.base(vehicle).depot.into());
        (self.clock, self.advice, self.wild_readings) = (Clock::at(None), advice::Adviser::new(), 0);
        self.deliveries.clear();
        self.ahead.forget_schedule();
        self.begin_afresh();
        self.unsaved = Unsaved::ALL;
        Ok(())
    }

    /// Forgets what its sensors have said.
    fn begin_afresh(&mut self) {
        (self.motion, self.trip, self.unsaved.has_state) = (None, TripSoFar::due_out_at(self.setup.departs), true);
        self.probes.iter_mut().for_each(|probe| *probe = Probe::new());
        (self.open_doors, self.doors_closed, self.opening, self.visit) = (0, [None; PROBES], None, None);
        (self.silence, self.noted, self.denial, self.may_hide_a_stop) = (None, None, None, false);
    }

    pub fn stop(&mut self) {
        self.unsaved.has_state |= core::mem::take(&mut self.is_on);
    }

    /// Whether the truck has left its depot today.
    fn has_begun(&self) -> bool {
        self.trip.departed.is_some() || !self.deliveries.is_empty()
    }

    /// 0 until it has been told the time.
    pub fn now(&self) -> u32 {
        self.clock.now.unwrap_or(0)
    }

    /// The depot, where it has no places.
    fn point(&self, place: usize) -> Point {
        self.point_at(self.places.get(place).copied().unwrap_or_default())
    }

    fn point_at(&self, position: Position) -> Point {
        Point::of(position, self.places.get(self.depot).copied().unwrap_or_default())
    }

    pub fn has_recent_fix(&self) -> bool {
        self.motion.as_ref().is_some_and(|motion| self.now() - motion.time <= RECENT_SECONDS)
    }

    fn fresh_motion(&self) -> Option<&Motion> {
        self.motion.as_ref().filter(|motion| motion.is_fresh(self.now()))
    }

    /// Moves the clock on to a reading's time. Returns whether the reading is to be believed.
    pub fn advance(&mut self, time: Time, micros: u64) -> bool {
        if !self.has_begun() && self.clock.waits_for_its_date(time, &self.setup) {
            // A reading without a date may have started it too soon.
            if self.clock.now.take().is_some() {
                self.begin_afresh();
            }
            return false;
        }
        let is_believed = self.clock.advance(time, micros, &self.setup);
        self.count_wild(!is_believed && time != Time::Now && self.clock.now.is_some());
        is_believed
    }

    pub fn note_effort(&mut self, microseconds: u64) {
        self.longest_reading_microseconds = self.longest_reading_microseconds.max(microseconds as u32);
    }

    fn count_wild(&mut self, is_wild: bool) {
        self.wild_readings = self.wild_readings.saturating_add(is_wild.into());
    }

    /// Takes a sensor's reading, now.
    pub fn note(&mut self, reading: Reading) {
        match reading {
            Reading::Fix(position) if self.setup.has_receiver => self.note_fix(position),
            Reading::Door(is_open) => self.note_doors(EVERY_DOOR, is_open),
            Reading::DoorOf { compartment, is_open } if self.has_compartment(compartment) => {
                self.note_doors(1 << compartment, is_open);
            }
            Reading::Celsius(celsius) => self.note_temperature(0, celsius),
            Reading::CelsiusIn { compartment, celsius } => self.note_temperature(compartment.into(), celsius),
            Reading::NotServed(customer) => self.deny(customer),
            _ => {}
        }
    }

    #[inline(never)]
    fn note_fix(&mut self, position: Position) {
        let (now, point, before) = (self.moment(self.now()), self.point_at(position), self.motion);
        // Receivers without a position often report 0, 0.
        let is_possible = position != Position::default() && position.lat.unsigned_abs() <= 900_000_000;
        let is_believed = match &mut self.motion {
            _ if !is_possible => false,
            Some(motion) => motion.follow(now, position, point),
            none => none.insert(Motion::new(now, position, point)).is_fresh(now.at),
        };
        self.count_wild(!is_believed);
        if let (Some(before), Some(motion), true) = (&before, &self.motion, is_believed) {
            self.silence = self.silence_between(before, motion);
        }
    }

    /// `road` is `None` during a search, which has the tables in another order.
    pub fn recall(&self, road: Option<&Road>, item: Item) -> Record {
        let excursion = |compartment: u8, number: u8| {
            let probe = self.probes.get(usize::from(compartment))?;
            probe.excursions.get(usize::from(number)).copied().map(Record::Excursion)
        };
        let record = match item {
            Item::Status => Some(Record::Status(self.status())),
            Item::Delivery(number) => self.delivery_from(0, number).map(Record::Delivery),
            Item::DeliveryFrom { compartment, number } => self.delivery_from(compartment, number).map(Record::Delivery),
            Item::Excursion(number) => excursion(0, number),
            Item::ExcursionIn { compartment, number } => excursion(compartment, number),
            Item::Compartment(number) => self.compartment(number).map(Record::Compartment),
            Item::Arrival(number) => self.arrival(road, number),
            Item::Setup => Some(Record::Setup(self.setup)),
            Item::Place(number) => self.places.get(usize::from(number)).copied().map(Record::Place),
        };
        record.unwrap_or(Record::Nothing)
    }

    pub fn status(&self) -> Status {
        Status {
            now: self.clock.now,
            last_fix: self.motion.map(|motion| (motion.time, motion.position)),
            has_fix: self.fresh_motion().is_some(),
            celsius: self.probes[0].celsius(self.now()),
            has_lost_cooling: self.probes.iter().any(Probe::has_lost_cooling),
            deliveries: self.deliveries.len() as u8,
            excursions: self.probes[0].excursions.len() as u8,
            advice: self.advice.last,
            wild_readings: self.wild_readings,
            longest_reading_microseconds: self.longest_reading_microseconds,
        }
    }
}
