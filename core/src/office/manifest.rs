//! One truck's day, as the office sends it. The order of fields is the wire format.

use heapless::Vec;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::{CHECKSUM_SIZE, Id, Name, VERSION, seal};
use crate::checksum::crc32;
use crate::error::{Error, Field, in_range};
use crate::format::compact::for_each_record;
use crate::format::{RECORD_SIZE, put, take};
use crate::problem::tables::Header;
use crate::problem::{Draft, Problem};
use crate::profile::UNIT;
use crate::search::{Algorithm, Budget, Settings};
use crate::track::{Position, Setup};

/// The first bytes of a manifest.
pub const MANIFEST_MAGIC: [u8; 4] = *b"\x89FRM";
/// No value but a setup is longer, and that is no longer than the second.
const WINDOW: usize = 48;
const SETUP_WINDOW: usize = 160;
/// A position is sent as its distance from the first, in steps of so many of its units, which is about 11 cm.
const POSITION_STEP: i32 = 10;

/// Which plan a manifest is made from. A unit takes only one that is greater than its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Revision {
    /// The time of the re-plan, in seconds on the day's clock; 0 for the morning's plan.
    pub as_of: u32,
    /// Orders the plans of one such time.
    pub number: u64,
}

/// Whose day a manifest is, and which.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Label {
    /// The truck.
    pub vehicle: Id,
    /// Its name.
    pub name: Name,
    /// In days since 1970.
    pub date: u16,
    /// Of that date.
    pub revision: Revision,
}

/// A customer of a manifest's problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stop {
    /// It lasts, though the customer's number may change with each revision.
    pub id: Id,
    /// For the driver.
    pub name: Name,
}

/// All of a manifest but its problem.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Manifest<'a> {
    /// Whose it is.
    pub label: Label,
    /// By customer, from 1.
    pub stops: &'a [Stop],
    /// By place. It is empty for a truck that has no receiver.
    pub places: &'a [Position],
    /// The whole day, with what is behind the truck, and with [`DEPOT`](crate::DEPOT) after each trip but the last. A customer who
    /// is not on it gets no delivery.
    pub route: &'a [u16],
    /// Of the tracker.
    pub setup: Setup,
    /// Of the truck's own re-plans, as are the next two.
    pub seed: u64,
    /// With 0 it gives no advice.
    pub iterations: u32,
    /// As for [`Unit::drive`](crate::unit::Unit::drive).
    pub min_gain_percent: f32,
}

impl Label {
    /// For the truck that the office calls `vehicle`.
    pub fn new(vehicle: &str, date: u16, revision: Revision) -> Self {
        Self { vehicle: Id::of(vehicle), name: Name::new(vehicle), date, revision }
    }

    /// That of a whole manifest.
    ///
    /// # Errors
    /// The bytes are damaged, or of a later version.
    pub fn of_manifest(mut bytes: &[u8]) -> Result<Self, Error> {
        Reader::open(bytes.len(), &mut bytes)?.take()
    }
}

impl Stop {
    /// Values in the order of the fields.
    pub const fn new(id: Id, name: Name) -> Self {
        Self { id, name }
    }
}

impl<'a> Manifest<'a> {
    /// With the re-plans that suit a working day.
    pub fn new(label: Label, stops: &'a [Stop], places: &'a [Position], route: &'a [u16], setup: Setup) -> Self {
        Self {
            label,
            stops,
            places,
            route,
            setup,
            seed: 1,
            iterations: 8 * stops.len().max(8) as u32,
            min_gain_percent: 0.1,
        }
    }

    /// Hands its bytes to `write`, a few at a time. `problem` has one vehicle, and all its types are taken to be like the first.
    ///
    /// # Errors
    /// It has more vehicles or customers than a unit follows, or the lists do not match it.
    pub fn encode(&self, problem: &Problem, mut write: impl FnMut(&[u8])) -> Result<(), Error> {
        let (view, header, setup) = (problem.view(), problem.tables.header, &self.setup);
        let places = if setup.has_receiver { header.shape.places() } else { 0 };
        in_range(header.shape.vehicles == 1, Field::Vehicle, header.shape.vehicles)?;
        in_range(header.shape.customers <= UNIT.customers && self.stops.len() == view.customers, Field::Customer, 0)?;
        in_range(self.places.len() == places, Field::Travel, 0)?;
        seal(MANIFEST_MAGIC, &mut write, &mut |emit| {
            let (buffer, record) = (&mut [0; SETUP_WINDOW], &mut [0; RECORD_SIZE]);
            emit(put(&self.label, buffer));
            emit(put(&(setup, setup.later_fields()), buffer));
            emit(put(&(self.seed, self.iterations, self.min_gain_percent, header.version()), buffer));
            emit(header.write(record));
            self.stops.iter().for_each(|stop| emit(put(&stop.id, buffer)));
            emit(put(&self.route.len(), buffer));
            self.route.iter().for_each(|stop| emit(put(stop, buffer)));
            let _ = for_each_record(header.shape, header.rules, &mut |one| {
                emit(one.write(&view, record));
                Ok(())
            });
            for (number, place) in self.places.iter().enumerate() {
                let origin = if number == 0 { Position::default() } else { self.places[0] };
                let steps = |own: i32, from: i32| own / POSITION_STEP - from / POSITION_STEP;
                emit(put(&[steps(place.lat, origin.lat), steps(place.lon, origin.lon)], buffer));
            }
            self.stops.iter().for_each(|stop| emit(put(&stop.name, buffer)));
        });
        Ok(())
    }
}

/// Where a manifest's bytes are.
pub(crate) trait Source {
    /// Returns whether it could.
    fn fill(&mut self, offset: usize, bytes: &mut [u8]) -> bool;
}

impl Source for &[u8] {
    fn fill(&mut self, offset: usize, bytes: &mut [u8]) -> bool {
        self.get(offset..offset + bytes.len()).map(|own| bytes.copy_from_slice(own)).is_some()
    }
}

/// Goes through a manifest whose checksum is right, a few bytes at a time.
pub(crate) struct Reader<'a> {
    source: &'a mut dyn Source,
    offset: usize,
    /// Where the checksum begins.
    end: usize,
}

/// What a manifest has between its label and its route.
pub(crate) struct Contents {
    pub setup: Setup,
    pub settings: Settings,
    pub min_gain_percent: f32,
    pub header: Header,
    pub ids: Vec<Id, { UNIT.customers as usize }>,
}

impl<'a> Reader<'a> {
    /// It stands before the label.
    pub fn open(len: usize, source: &'a mut dyn Source) -> Result<Self, Error> {
        let (mut reader, mut checksum, mut given) = (
            Self { source, offset: 0, end: len.checked_sub(CHECKSUM_SIZE).ok_or(Error::Malformed)? },
            0,
            [0; CHECKSUM_SIZE],
        );
        while reader.offset < reader.end {
            reader.parse::<WINDOW, _>(|bytes| {
                checksum = crc32(checksum, core::mem::take(bytes));
                Ok(())
            })?;
        }
        if !reader.source.fill(reader.end, &mut given) || u32::from_le_bytes(given) != checksum {
            return Err(Error::Malformed);
        }
        reader.offset = 0;
        match reader.take::<([u8; 4], u8)>()? {
            (MANIFEST_MAGIC, VERSION) => Ok(reader),
            (MANIFEST_MAGIC, version) => Err(Error::UnknownVersion(version.into())),
            _ => Err(Error::Malformed),
        }
    }

    fn parse<const N: usize, T>(&mut self, parse: impl FnOnce(&mut &[u8]) -> Result<T, Error>) -> Result<T, Error> {
        let window = &mut [0; N][..N.min(self.end - self.offset)];
        let mut rest = self.source.fill(self.offset, window).then_some(&*window).ok_or(Error::Malformed)?;
        let value = parse(&mut rest)?;
        self.offset += window.len() - rest.len();
        Ok(value)
    }

    pub fn take<T: DeserializeOwned>(&mut self) -> Result<T, Error> {
        self.parse::<WINDOW, _>(|bytes| Ok(take(bytes)?))
    }

    #[inline(never)]
    pub fn setup(&mut self) -> Result<Setup, Error> {
        self.parse::<SETUP_WINDOW, _>(|bytes| {
            let mut setup: Setup = take(bytes)?;
            setup.read_later_fields(bytes);
            Ok(setup)
        })
    }

    pub fn contents(&mut self) -> Result<Contents, Error> {
        let (setup, (seed, iterations, min_gain_percent, version)) =
            (self.setup()?, self.take::<(u64, u32, f32, u8)>()?);
        let (header, mut ids) = (self.parse::<WINDOW, _>(|bytes| Header::read(version.into(), bytes))?, Vec::new());
        in_range(header.shape.vehicles == 1, Field::Vehicle, header.shape.vehicles)?;
        for customer in 1..=header.shape.customers {
            let (id, limit) = (self.take()?, UNIT.customers.into());
            if ids.contains(&id) {
                return Err(Error::Repeated { customer });
            }
            ids.push(id).map_err(|_| Error::TooMany {
                field: Field::Customer,
                needed: header.shape.customers.into(),
                limit,
            })?;
        }
        let settings = Settings::new(Algorithm::Lns, seed, Budget::Iterations(iterations.into()));
        Ok(Contents { setup, settings, min_gain_percent, header, ids })
    }

    pub fn route(&mut self, route: &mut heapless::VecView<u16>) -> Result<(), Error> {
        let (needed, limit) = (self.take::<u32>()?, route.capacity() as u32);
        (0..needed).try_for_each(|_| {
            route.push(self.take()?).map_err(|_| Error::TooMany { field: Field::Trip, needed, limit })
        })
    }

    #[inline(never)]
    pub fn records(&mut self, draft: &mut Draft) -> Result<(), Error> {
        let Header { shape, rules, .. } = draft.0.header;
        for_each_record(shape, rules, &mut |record| self.parse::<RECORD_SIZE, _>(|bytes| record.read(draft, bytes)))
    }

    /// `origin` is the first place, or 0 for that itself.
    pub fn position(&mut self, origin: Position) -> Result<Position, Error> {
        let [north, east] = self.take::<[i32; 2]>()?.map(|steps| i64::from(steps) * i64::from(POSITION_STEP));
        let from = |origin: i32, units: i64| i32::try_from(i64::from(origin) + units).map_err(|_| Error::Malformed);
        Ok(Position { lat: from(origin.lat, north)?, lon: from(origin.lon, east)? })
    }
}
