//! The sizes of a problem.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Field};
use crate::memory::Footprint;

/// The sizes of a problem, or the largest that a profile holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Shape {
    /// Customers, numbered from 1. Place 0 is the depot.
    pub customers: u16,
    /// Vehicles, numbered from 0.
    pub vehicles: u16,
    /// Vehicle types, numbered from 0.
    pub vehicle_types: u16,
    /// Products that have a `max_loss`, numbered from 0. Other products leave no trace but in the weights.
    pub limited_products: u16,
}

impl Shape {
    /// The largest problem that the core takes, however much memory it is lent.
    pub const LARGEST: Self = Self::new(5000, 500, 500, 1000);

    /// Sizes in the order of the fields.
    pub const fn new(customers: u16, vehicles: u16, vehicle_types: u16, limited_products: u16) -> Self {
        Self { customers, vehicles, vehicle_types, limited_products }
    }

    /// The memory that a problem of this shape takes.
    pub const fn footprint(self) -> Footprint {
        let (places, vehicles, types) = (self.places(), self.vehicles as usize, self.vehicle_types as usize);
        let per_place = places.saturating_mul(places + 3 + 2 * types);
        let limits = types.saturating_mul(3 * self.limited_products as usize);
        Footprint {
            floats: per_place.saturating_add(limits).saturating_add(2 * vehicles),
            words: places * (1 + self.order_words()) + vehicles,
            shorts: places + 2 * vehicles,
        }
    }

    /// Checks each size against `limit`.
    ///
    /// # Errors
    /// [`Error::TooMany`] for the first size that is over.
    pub fn fits(self, limit: Self) -> Result<(), Error> {
        let sizes = [
            (Field::Customer, self.customers, limit.customers),
            (Field::Vehicle, self.vehicles, limit.vehicles),
            (Field::VehicleType, self.vehicle_types, limit.vehicle_types),
            (Field::LimitedProduct, self.limited_products, limit.limited_products),
        ];
        match sizes.into_iter().find(|(_, needed, limit)| needed > limit) {
            Some((field, needed, limit)) => Err(Error::TooMany { field, needed: needed.into(), limit: limit.into() }),
            None => Ok(()),
        }
    }

    pub(crate) const fn places(self) -> usize {
        self.customers as usize + 1
    }

    /// Words in a customer's set of limited products.
    pub(crate) const fn order_words(self) -> usize {
        (self.limited_products as usize).div_ceil(32)
    }
}
