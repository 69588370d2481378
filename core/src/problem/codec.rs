//! The core's stored form: a header and then small postcard records, in an order that the shape fixes.
//!
//! Files, the serial line and a unit's storage all carry these records, so none needs a second copy of the matrix.
//! `docs/postcard.md` describes the bytes.

use serde::{Deserialize, Serialize};

use super::draft::is_rate;
use super::tables::Header;
use super::view::View;
use super::{Draft, Problem, Shape};
use crate::checksum::crc32;
use crate::error::{Error, Field, in_range};
use crate::memory::Memory;

/// The first bytes of a stored problem.
pub const MAGIC: [u8; 4] = *b"\x89FRI";
const VERSION: u16 = 1;
/// No record and no header is longer.
pub(crate) const RECORD_SIZE: usize = 24;

/// What the record with a given number holds.
enum Record {
    Vehicle(u16),
    Customer(u16),
    Rates { vehicle_type: u16, customer: u16 },
    Limit { vehicle_type: u16, product: u16 },
    Orders { customer: u16, word: u16 },
    Travel { from: u16, to: u16 },
}

/// Rows and columns of each run of records.
fn sections(shape: Shape) -> [(u16, u16); 6] {
    let Shape { customers, vehicles, vehicle_types, limited_products } = shape;
    [
        (1, vehicles),
        (1, customers),
        (vehicle_types, customers),
        (vehicle_types, limited_products),
        (customers, shape.order_words() as u16),
        (customers + 1, customers + 1),
    ]
}

pub(crate) fn record_count(shape: Shape) -> u32 {
    sections(shape).iter().map(|&(rows, columns)| u32::from(rows) * u32::from(columns)).sum()
}

fn locate(shape: Shape, mut number: u32) -> Result<Record, Error> {
    for (section, (rows, columns)) in sections(shape).into_iter().enumerate() {
        let (rows, columns) = (u32::from(rows), u32::from(columns));
        if number >= rows * columns {
            number -= rows * columns;
            continue;
        }
        let (row, column) = ((number / columns) as u16, (number % columns) as u16);
        return Ok(match section {
            0 => Record::Vehicle(column),
            1 => Record::Customer(column + 1),
            2 => Record::Rates { vehicle_type: row, customer: column + 1 },
            3 => Record::Limit { vehicle_type: row, product: column },
            4 => Record::Orders { customer: row + 1, word: column },
            _ => Record::Travel { from: row, to: column },
        });
    }
    Err(Error::Malformed)
}

/// Reads one value off the front of `bytes`.
#[inline(never)]
pub(crate) fn take<'a, T: Deserialize<'a>>(bytes: &mut &'a [u8]) -> Result<T, Error> {
    let (value, rest) = postcard::take_from_bytes(bytes).map_err(|_| Error::Malformed)?;
    *bytes = rest;
    Ok(value)
}

/// Writes one value, which must be known to fit.
pub(crate) fn put<'a>(value: &impl Serialize, buffer: &'a mut [u8]) -> &'a [u8] {
    postcard::to_slice(value, buffer).map_or(&[], |written| written)
}

impl<'a> Draft<'a> {
    pub(crate) fn from_header(header: Header, memory: Memory<'a>) -> Result<Self, Error> {
        // Before the memory is touched, so that a refusal leaves what it held.
        in_range(is_rate(header.driving_weight), Field::DrivingWeight, 0)?;
        let mut draft = Self::new(header.shape, header.weighting, memory)?;
        draft.0.header = header;
        Ok(draft)
    }

    /// Reads record `number` off the front of `bytes`.
    pub(crate) fn read_record(&mut self, number: u32, bytes: &mut &[u8]) -> Result<(), Error> {
        match locate(self.0.header.shape, number)? {
            Record::Vehicle(number) => self.set_vehicle(number, take(bytes)?),
            Record::Customer(number) => self.set_customer(number, take(bytes)?),
            Record::Rates { vehicle_type, customer } => self.set_rates(vehicle_type, customer, take(bytes)?),
            Record::Limit { vehicle_type, product } => {
                self.set_limit(vehicle_type, product, take(bytes)?, take(bytes)?)
            }
            Record::Orders { customer, word } => {
                let bits: u32 = take(bytes)?;
                (0..32).filter(|bit| bits >> bit & 1 == 1).try_for_each(|bit| self.add_order(customer, word * 32 + bit))
            }
            Record::Travel { from, to } => self.set_travel(from, to, take(bytes)?),
        }
    }
}

/// The bytes of record `number`; none past the last.
pub(crate) fn write_record<'a>(view: &View, shape: Shape, number: u32, buffer: &'a mut [u8; RECORD_SIZE]) -> &'a [u8] {
    match locate(shape, number) {
        Ok(Record::Vehicle(number)) => put(&view.vehicle(number.into()), buffer),
        Ok(Record::Customer(number)) => put(&view.customer(number.into()), buffer),
        Ok(Record::Rates { vehicle_type, customer }) => put(&view.rates(vehicle_type.into(), customer.into()), buffer),
        Ok(Record::Limit { vehicle_type, product }) => put(&view.limit(vehicle_type.into(), product.into()), buffer),
        Ok(Record::Orders { customer, word }) => put(&view.orders(customer.into())[usize::from(word)], buffer),
        Ok(Record::Travel { from, to }) => put(&view.leg(from.into(), to.into()), buffer),
        Err(_) => &[],
    }
}

fn read_header(bytes: &mut &[u8]) -> Result<Header, Error> {
    *bytes = bytes.strip_prefix(&MAGIC).ok_or(Error::Malformed)?;
    match take(bytes)? {
        VERSION => take(bytes),
        other => Err(Error::UnknownVersion(other)),
    }
}

impl<'a> Problem<'a> {
    /// The shape of a stored problem, for sizing its memory.
    ///
    /// # Errors
    /// The header is not valid, or the bytes are too few for the shape that it claims.
    pub fn stored_shape(mut bytes: &[u8]) -> Result<Shape, Error> {
        let shape = read_header(&mut bytes)?.shape;
        shape.fits(Shape::LARGEST)?;
        if bytes.len() / 4 < shape.places() * shape.places() { Err(Error::Malformed) } else { Ok(shape) }
    }

    /// Decodes a stored problem straight into `memory`. Also returns what follows it, which only a host needs.
    ///
    /// # Errors
    /// The bytes are damaged or of a later version, a value is out of range, or the problem does not fit.
    pub fn decode<'b>(bytes: &'b [u8], memory: Memory<'a>) -> Result<(Self, &'b [u8]), Error> {
        let mut rest = bytes;
        let header = read_header(&mut rest)?;
        let mut draft = Draft::from_header(header, memory)?;
        for number in 0..record_count(header.shape) {
            draft.read_record(number, &mut rest)?;
        }
        let checksum = crc32(0, &bytes[..bytes.len() - rest.len()]);
        let rest = rest.strip_prefix(&checksum.to_le_bytes()).ok_or(Error::Malformed)?;
        Ok((draft.finish(), rest))
    }

    /// Hands the stored form to `write`, a few bytes at a time.
    pub fn encode(&self, mut write: impl FnMut(&[u8])) {
        let mut checksum = 0;
        let mut emit = |bytes: &[u8]| {
            checksum = crc32(checksum, bytes);
            write(bytes);
        };
        let (view, mut buffer) = (self.view(), [0; RECORD_SIZE]);
        emit(&MAGIC);
        emit(put(&(VERSION, self.tables.header), &mut buffer));
        for number in 0..record_count(self.shape()) {
            emit(write_record(&view, self.shape(), number, &mut buffer));
        }
        write(&checksum.to_le_bytes());
    }
}
