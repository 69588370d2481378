//! A problem as the evaluator and the algorithms read it.

use super::tables::Tables;
use super::{CLOSED, Customer, Rates, Vehicle, Weighting};
use crate::error::{Error, Field, known};

/// Which parts of the model a problem uses. The search pays only for those.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    /// Between customers, the way there takes as long as the way back.
    pub symmetric: bool,
    pub closed_legs: bool,
    /// Someone orders a product with a `max_loss`.
    pub limits: bool,
    /// A window, `back_by`, `max_loss` or closed leg exists, so a price may need a walk along the route.
    pub rules: bool,
}

/// The first `customers` customers of some tables: all of them, or in a re-plan those still to serve.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View<'a> {
    pub customers: usize,
    pub traits: Traits,
    /// The goods are on the vehicle already, so it has room and is cold enough for all of them.
    pub is_loaded: bool,
    #[cfg_attr(not(feature = "thesis"), allow(dead_code))]
    pub weighting: Weighting,
    pub driving_weight: f32,
    pub travel: &'a [f32],
    pub times: &'a [[f32; 3]],
    pub loads: &'a [u32],
    pub capacities: &'a [u32],
    limited_products: usize,
    rates: &'a [[f32; 2]],
    limits: &'a [[f32; 3]],
    shifts: &'a [[f32; 2]],
    orders: &'a [u32],
    needs_cold: &'a [u16],
    kinds: &'a [[u16; 2]],
}

impl<'a> View<'a> {
    pub fn new(tables: &'a Tables<'_>, traits: Traits) -> Self {
        let header = tables.header;
        Self {
            customers: header.shape.customers.into(),
            traits,
            is_loaded: false,
            weighting: header.weighting,
            driving_weight: header.driving_weight,
            travel: tables.travel,
            times: tables.times,
            loads: tables.loads,
            capacities: tables.capacities,
            limited_products: header.shape.limited_products.into(),
            rates: tables.rates,
            limits: tables.limits,
            shifts: tables.shifts,
            orders: tables.orders,
            needs_cold: tables.needs_cold,
            kinds: tables.kinds,
        }
    }

    /// Only the first `customers` customers, aboard one vehicle.
    pub fn narrowed(self, customers: usize, vehicle: usize) -> Self {
        let one = vehicle..vehicle + 1;
        Self {
            customers,
            is_loaded: true,
            capacities: &self.capacities[one.clone()],
            shifts: &self.shifts[one.clone()],
            kinds: &self.kinds[one],
            ..self
        }
    }

    /// The place of a customer number that came from outside.
    pub fn known_customer(&self, number: u16) -> Result<usize, Error> {
        known((1..=self.customers).contains(&number.into()), Field::Customer, number)
    }

    pub fn vehicle_types(&self) -> usize {
        self.rates.len() / self.stride()
    }

    /// Looks through the tables for what they use.
    pub fn survey(&self) -> Traits {
        let places = self.customers + 1;
        let closed_legs =
            (0..places).any(|from| self.row(from)[..places].iter().fold(false, |any, &t| any | (t == CLOSED)));
        let windows = self.times[1..places].iter().any(|&[_, earliest, latest]| earliest > 0.0 || latest.is_finite());
        let shifts = self.shifts.iter().any(|[_, back_by]| back_by.is_finite());
        let limits = (1..places).any(|place| self.orders(place).iter().any(|&word| word != 0));
        Traits {
            symmetric: self.is_symmetric(),
            closed_legs,
            limits,
            rules: closed_legs || windows || shifts || limits,
        }
    }

    /// Compares in tiles, since reading a large matrix by columns misses the cache at every cell.
    fn is_symmetric(&self) -> bool {
        const TILE: usize = 32;
        let places = self.customers + 1;
        (1..places).step_by(TILE).all(|first| {
            let tile = first..places.min(first + TILE);
            (first..places).all(|to| tile.clone().all(|from| self.leg(from, to) == self.leg(to, from)))
        })
    }

    pub fn vehicles(&self) -> usize {
        self.capacities.len()
    }

    /// Length of a row in the tables, which in a re-plan is more than the places in view.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.times.len()
    }

    #[inline(always)]
    pub fn row(&self, from: usize) -> &'a [f32] {
        &self.travel[from * self.stride()..][..self.stride()]
    }

    #[inline(always)]
    pub fn leg(&self, from: usize, to: usize) -> f32 {
        self.travel[from * self.stride() + to]
    }

    #[inline(always)]
    pub fn service(&self, place: usize) -> f32 {
        self.times[place][0]
    }

    #[inline(always)]
    pub fn needs_cold(&self, place: usize) -> bool {
        self.needs_cold[place] != 0
    }

    pub fn customer(&self, place: usize) -> Customer {
        let [service_minutes, earliest, latest] = self.times[place];
        Customer {
            load: self.loads[place],
            service_minutes,
            earliest,
            latest,
            needs_refrigeration: self.needs_cold(place),
        }
    }

    #[inline(always)]
    pub fn vehicle(&self, number: usize) -> Vehicle {
        let ([vehicle_type, refrigerated], [departs, back_by]) = (self.kinds[number], self.shifts[number]);
        Vehicle { vehicle_type, capacity: self.capacities[number], departs, back_by, refrigerated: refrigerated != 0 }
    }

    #[inline(always)]
    pub fn vehicle_type(&self, vehicle: usize) -> usize {
        self.kinds[vehicle][0].into()
    }

    /// Whether two vehicles treat every order alike, capacity and shift aside.
    #[inline(always)]
    pub fn alike(&self, a: usize, b: usize) -> bool {
        self.kinds[a] == self.kinds[b]
    }

    /// Whether the vehicle is cold enough for the place.
    #[inline(always)]
    pub fn suits(&self, vehicle: usize, place: usize) -> bool {
        self.kinds[vehicle][1] >= self.needs_cold[place]
    }

    #[inline(always)]
    pub fn rates(&self, vehicle_type: usize, place: usize) -> Rates {
        let [per_minute, per_opening] = self.rates[vehicle_type * self.stride() + place];
        Rates { per_minute, per_opening }
    }

    /// Rates and `max_loss` of a limited product.
    #[inline(always)]
    pub fn limit(&self, vehicle_type: usize, product: usize) -> (Rates, f32) {
        let [per_minute, per_opening, max_loss] = self.limits[vehicle_type * self.limited_products + product];
        (Rates { per_minute, per_opening }, max_loss)
    }

    /// The limited products that a place orders, as bits.
    #[inline(always)]
    pub fn orders(&self, place: usize) -> &'a [u32] {
        let words = self.limited_products.div_ceil(32);
        &self.orders[place * words..][..words]
    }
}
