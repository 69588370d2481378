//! Ending a draft, and what becomes of the values that were never set.

use super::Draft;
use crate::error::{Error, Field};
use crate::problem::Problem;
use crate::problem::tables::{Hours, Limit, Times};

/// In a cell that has not been set. No setter takes it.
pub(super) const UNSET: f32 = f32::NAN;

impl<'a> Draft<'a> {
    /// Ends a draft that is complete.
    ///
    /// # Errors
    /// As for [`Draft::check`].
    pub fn try_finish(self) -> Result<Problem<'a>, Error> {
        self.check().map(|()| self.finish())
    }

    /// Ends the draft as it is. What was never set is zero, or has no limit: **a forgotten leg is driven in no time**.
    pub fn finish(mut self) -> Problem<'a> {
        let tables = &mut self.0;
        let (times, rates) = (tables.times.as_flattened_mut(), tables.rates.as_flattened_mut());
        let (limits, hours) = (tables.limits.as_flattened_mut(), tables.hours.as_flattened_mut());
        for table in [&mut *tables.travel, times, rates, limits, hours] {
            table.iter_mut().for_each(|cell| *cell = if cell.is_nan() { 0.0 } else { *cell });
        }
        Problem::new(self.0)
    }

    /// Checks that every vehicle, customer and leg is set, and the rates and limits on every vehicle type. Legs between
    /// two depots are not needed.
    ///
    /// # Errors
    /// [`Error::Missing`] for the first that is not.
    pub fn check(&self) -> Result<(), Error> {
        let (tables, shape) = (&self.0, self.shape());
        let require = |cell: f32, field, index: usize, other: usize| match cell.is_nan() {
            true => Err(Error::Missing { field, index: index as u16, other: other as u16 }),
            false => Ok(()),
        };
        let (rows, products) = (shape.rows(), usize::from(shape.limited_products));
        let customers = 1..=usize::from(shape.customers);
        for (vehicle, &hours) in tables.hours.iter().enumerate() {
            require(Hours::from(hours).departs, Field::Vehicle, vehicle, 0)?;
        }
        for customer in customers.clone() {
            require(Times::from(tables.times[customer]).service, Field::Customer, customer, 0)?;
        }
        for kind in 0..shape.vehicle_types.into() {
            for customer in customers.clone() {
                require(tables.rates[kind * rows + customer][0], Field::Rate, kind, customer)?;
            }
            for product in 0..products {
                require(Limit::from(tables.limits[kind * products + product]).max_loss, Field::MaxLoss, kind, product)?;
            }
        }
        for from in 0..shape.places() {
            let is_driven = |to: &usize| *to != from && (customers.contains(&from) || customers.contains(to));
            (0..shape.places())
                .filter(is_driven)
                .try_for_each(|to| require(tables.travel[from * rows + to], Field::Travel, from, to))?;
        }
        Ok(())
    }
}
