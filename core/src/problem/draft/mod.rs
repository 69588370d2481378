//! Building a problem. Each value is checked here, once, so that the search can trust it.

mod optional;
mod unset;
mod working;

use super::tables::{Header, Hours, Kind, Limit, Tables, Times};
use super::{CLOSED, Customer, MAX_LOAD, MAX_MINUTES, MAX_RATE, Rates, Shape, Vehicle, Weighting};
use crate::error::{Error, Field, in_range, known};
use crate::memory::Memory;
use crate::rule::Rules;
use unset::UNSET;

/// A problem being filled in. [`Draft::try_finish`] ends it, and names anything that was forgotten.
///
/// Every method refuses a number that names nothing with [`Error::Unknown`], and a value that is negative, not a
/// number or too large with [`Error::OutOfRange`]. A refused call changes nothing.
#[derive(Debug)]
pub struct Draft<'a>(pub(crate) Tables<'a>);

#[inline]
pub(crate) fn is_time(minutes: f32) -> bool {
    (0.0..=MAX_MINUTES).contains(&minutes)
}

/// A time, or infinity for "never".
#[inline]
pub(crate) fn is_time_or_never(minutes: f32) -> bool {
    is_time(minutes) || minutes == CLOSED
}

pub(crate) fn is_rate(rate: f32) -> bool {
    (0.0..=MAX_RATE).contains(&rate)
}

impl<'a> Draft<'a> {
    /// Starts a problem in `memory`, which must hold [`Shape::footprint`].
    ///
    /// # Errors
    /// The shape is past [`Shape::LARGEST`], has no vehicle, type or depot, needs a feature that is off, or does not
    /// fit.
    pub fn new(shape: Shape, weighting: Weighting, memory: Memory<'a>) -> Result<Self, Error> {
        const LARGEST_BUILT: Shape =
            if cfg!(feature = "working-day") { Shape::LARGEST } else { Shape::LARGEST.without_rules() };
        shape.fits(LARGEST_BUILT)?;
        known(shape.depots > 0, Field::Depot, 0)?;
        known(shape.windows > 0, Field::Window, 0)?;
        known(shape.vehicles > 0, Field::Vehicle, 0)?;
        known(shape.vehicle_types > 0, Field::VehicleType, 0)?;
        memory.require(shape.footprint())?;
        let mut tables = Tables::cut(Header { shape, weighting, driving_weight: 0.0, rules: Rules::NONE }, memory);
        tables.travel.fill(UNSET);
        tables.times.fill(Times { service: UNSET, earliest: 0.0, latest: f32::INFINITY }.into());
        tables.rates.fill([UNSET; 2]);
        tables.limits.fill([UNSET; 3]);
        tables.hours.fill(Hours { departs: UNSET, back_by: f32::INFINITY }.into());
        tables.loads.fill(0);
        tables.orders.fill(0);
        tables.capacities.fill(0);
        tables.needs_cold.fill(0);
        tables.kinds.fill([0; 2]);
        tables.working.clear();
        tables.optional.clear();
        Ok(Self(tables))
    }

    /// Sets the cost of a minute of driving, the way back included.
    pub fn set_driving_weight(&mut self, per_minute: f32) -> Result<(), Error> {
        in_range(is_rate(per_minute), Field::DrivingWeight, 0)?;
        self.0.header.driving_weight = per_minute;
        Ok(())
    }

    /// Sets a vehicle.
    pub fn set_vehicle(&mut self, number: u16, vehicle: Vehicle) -> Result<(), Error> {
        let index = self.vehicle(number)?;
        self.vehicle_type(vehicle.vehicle_type)?;
        in_range(vehicle.capacity <= MAX_LOAD, Field::Capacity, number)?;
        in_range(is_time(vehicle.departs) && is_time_or_never(vehicle.back_by), Field::Shift, number)?;
        self.set_vehicle_terms(number, &vehicle)?;
        self.0.hours[index] = Hours { departs: vehicle.departs, back_by: vehicle.back_by }.into();
        self.0.capacities[index] = vehicle.capacity;
        self.0.kinds[index] =
            Kind { vehicle_type: vehicle.vehicle_type, refrigerated: vehicle.refrigerated.into() }.into();
        Ok(())
    }

    /// Sets a customer. Numbers start at 1.
    pub fn set_customer(&mut self, number: u16, customer: Customer) -> Result<(), Error> {
        let place = self.customer(number)?;
        let Customer { load, service_minutes, earliest, latest, needs_refrigeration, .. } = customer;
        in_range(load <= MAX_LOAD, Field::Load, number)?;
        in_range(is_time(service_minutes), Field::Service, number)?;
        in_range(is_time(earliest) && is_time_or_never(latest) && earliest <= latest, Field::Window, number)?;
        self.set_order_terms(number, &customer)?;
        self.0.working.clear_closures(place);
        self.0.times[place] = Times { service: service_minutes, earliest, latest }.into();
        self.0.loads[place] = load;
        self.0.needs_cold[place] = needs_refrigeration.into();
        Ok(())
    }

    /// Sets how fast a customer's whole order loses freshness on a vehicle type.
    pub fn set_rates(&mut self, vehicle_type: u16, customer: u16, rates: Rates) -> Result<(), Error> {
        let index = self.vehicle_type(vehicle_type)? * self.shape().rows() + self.customer(customer)?;
        in_range(is_rate(rates.per_minute) && is_rate(rates.per_opening), Field::Rate, customer)?;
        self.0.rates[index] = [rates.per_minute, rates.per_opening];
        Ok(())
    }

    /// Sets how fast one unit of a limited product loses freshness on a vehicle type, and how much it may lose.
    pub fn set_limit(&mut self, vehicle_type: u16, product: u16, rates: Rates, max_loss: f32) -> Result<(), Error> {
        let row = self.vehicle_type(vehicle_type)? * usize::from(self.shape().limited_products);
        let index = row + self.product(product)?;
        let valid = is_rate(rates.per_minute) && is_rate(rates.per_opening) && is_rate(max_loss);
        in_range(valid, Field::MaxLoss, product)?;
        self.0.limits[index] = Limit { per_minute: rates.per_minute, per_opening: rates.per_opening, max_loss }.into();
        Ok(())
    }

    /// Notes that a customer orders a limited product.
    pub fn add_order(&mut self, customer: u16, product: u16) -> Result<(), Error> {
        let (row, product) = (self.customer(customer)? * self.shape().order_words(), self.product(product)?);
        self.0.orders[row + product / 32] |= 1 << (product % 32);
        Ok(())
    }

    /// Sets the minutes from one place to another, or [`CLOSED`]. From a place to itself it is always 0.
    #[inline]
    pub fn set_travel(&mut self, from: u16, to: u16, minutes: f32) -> Result<(), Error> {
        // Only numbers past the customers need the longer check, and a host sets millions of legs.
        let place =
            |number: u16| if number <= self.0.header.shape.customers { Ok(number.into()) } else { self.place(number) };
        let index = place(from)? * self.0.times.len() + place(to)?;
        in_range(is_time_or_never(minutes), Field::Travel, from)?;
        self.0.travel[index] = if from == to { 0.0 } else { minutes };
        Ok(())
    }

    fn shape(&self) -> Shape {
        self.0.header.shape
    }

    #[inline]
    fn place(&self, number: u16) -> Result<usize, Error> {
        known(usize::from(number) < self.shape().places(), Field::Customer, number)
    }

    fn vehicle(&self, number: u16) -> Result<usize, Error> {
        known(number < self.shape().vehicles, Field::Vehicle, number)
    }

    fn customer(&self, number: u16) -> Result<usize, Error> {
        known((1..=self.shape().customers).contains(&number), Field::Customer, number)
    }

    fn vehicle_type(&self, number: u16) -> Result<usize, Error> {
        known(number < self.shape().vehicle_types, Field::VehicleType, number)
    }

    fn product(&self, number: u16) -> Result<usize, Error> {
        known(number < self.shape().limited_products, Field::LimitedProduct, number)
    }
}
