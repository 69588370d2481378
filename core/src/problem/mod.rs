//! A day to plan, validated once on entry.

pub(crate) mod codec;
pub(crate) mod draft;
mod records;
mod shape;
pub(crate) mod tables;
pub(crate) mod view;

pub use codec::MAGIC;
pub use draft::Draft;
pub use records::{CLOSED, Customer, DEPOT, MAX_LOAD, MAX_MINUTES, MAX_RATE, Rates, Vehicle, Weighting};
pub use shape::Shape;

use tables::Tables;
use view::{Traits, View};

/// A valid problem in borrowed memory. It comes from a [`Draft`] or from [`Problem::decode`].
#[derive(Debug)]
pub struct Problem<'a> {
    pub(crate) tables: Tables<'a>,
    pub(crate) traits: Traits,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(tables: Tables<'a>) -> Self {
        let traits = View::new(&tables, Traits::default()).survey();
        Self { tables, traits }
    }

    /// Its sizes.
    pub fn shape(&self) -> Shape {
        self.tables.header.shape
    }

    pub(crate) fn view(&self) -> View<'_> {
        View::new(&self.tables, self.traits)
    }
}
