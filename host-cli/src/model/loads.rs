//! Loads as whole numbers, so that the search and `check` agree on what fits.
//!
//! The unit is the power of ten that gives the largest vehicle up to 10^9 of them. Decimal data is then exact, and
//! 0.1 + 0.2 fits in 0.3.

use freshroute_core::MAX_LOAD;

use super::Instance;

pub struct Loads {
    /// By place.
    pub orders: Vec<u32>,
    pub capacities: Vec<u32>,
}

impl Loads {
    pub fn new(instance: &Instance) -> Self {
        let orders = std::iter::once(0.0).chain(instance.customers.iter().map(|customer| instance.load(customer)));
        let total: f64 = orders.clone().sum();
        let largest = instance.vehicles.iter().map(|vehicle| vehicle.capacity).fold(0.0, f64::max).min(total);
        let mut scale = 1e60;
        while largest * scale > 1e9 {
            scale /= 10.0;
        }
        let units = |load: f64| (load * scale + 1e-3).min(MAX_LOAD.into()) as u32;
        let capacity = |capacity: f64| if capacity >= total { MAX_LOAD } else { units(capacity) };
        Self {
            orders: orders.map(units).collect(),
            capacities: instance.vehicles.iter().map(|vehicle| capacity(vehicle.capacity)).collect(),
        }
    }

    pub fn fits(&self, vehicle: usize, places: impl IntoIterator<Item = usize>) -> bool {
        let load: u64 = places.into_iter().map(|place| u64::from(self.orders[place])).sum();
        load <= self.capacities[vehicle].into()
    }
}
