//! How a problem lies in memory.

use super::{Shape, Weighting};
use crate::memory::Memory;

/// What a problem holds beside its tables.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Header {
    pub shape: Shape,
    pub weighting: Weighting,
    /// Cost of a minute of driving.
    pub driving_weight: f32,
}

/// Every table with a row per place starts with the depot's.
#[derive(Debug)]
pub(crate) struct Tables<'a> {
    pub header: Header,
    /// Row is from, column is to.
    pub travel: &'a mut [f32],
    /// Service, earliest and latest, by place.
    pub times: &'a mut [[f32; 3]],
    /// Per minute and per opening, by type and then by place.
    pub rates: &'a mut [[f32; 2]],
    /// Per minute, per opening and `max_loss`, by type and then by limited product.
    pub limits: &'a mut [[f32; 3]],
    /// Departs and back by, by vehicle.
    pub shifts: &'a mut [[f32; 2]],
    pub loads: &'a mut [u32],
    /// The limited products that each place orders, as bits.
    pub orders: &'a mut [u32],
    pub capacities: &'a mut [u32],
    pub needs_cold: &'a mut [u16],
    /// Type and whether refrigerated, by vehicle.
    pub kinds: &'a mut [[u16; 2]],
}

impl<'a> Tables<'a> {
    /// Two customers trade numbers.
    pub fn exchange(&mut self, a: usize, b: usize) {
        if a == b {
            return;
        }
        let (places, words) = (self.header.shape.places(), self.header.shape.order_words());
        (0..places).for_each(|to| self.travel.swap(a * places + to, b * places + to));
        self.travel.chunks_exact_mut(places).for_each(|row| row.swap(a, b));
        self.rates.chunks_exact_mut(places).for_each(|row| row.swap(a, b));
        (0..words).for_each(|word| self.orders.swap(a * words + word, b * words + word));
        self.times.swap(a, b);
        self.loads.swap(a, b);
        self.needs_cold.swap(a, b);
    }

    /// `memory` must hold the shape's footprint.
    pub fn cut(header: Header, mut memory: Memory<'a>) -> Self {
        let shape = header.shape;
        let (places, vehicles, types) = (shape.places(), usize::from(shape.vehicles), usize::from(shape.vehicle_types));
        Self {
            header,
            travel: memory.floats(places * places),
            times: memory.float_rows(places),
            rates: memory.float_rows(types * places),
            limits: memory.float_rows(types * usize::from(shape.limited_products)),
            shifts: memory.float_rows(vehicles),
            loads: memory.words(places),
            orders: memory.words(places * shape.order_words()),
            capacities: memory.words(vehicles),
            needs_cold: memory.shorts(places),
            kinds: memory.short_rows(vehicles),
        }
    }
}
