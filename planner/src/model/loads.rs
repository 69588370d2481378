//! Loads as whole numbers, so that the search and `check` agree on what fits.
//!
//! The unit is the power of ten that gives the largest vehicle up to 10^9 of them. Decimal data is then exact, and
//! 0.1 + 0.2 fits in 0.3.

use freshroute_core::MAX_LOAD;

use super::Instance;

pub struct Loads {
    pub volume: Measure,
    pub weight: Measure,
}

/// One of the two capacities.
pub struct Measure {
    /// By place.
    pub orders: Vec<u32>,
    /// By vehicle.
    pub capacities: Vec<u32>,
}

impl Loads {
    pub fn new(instance: &Instance) -> Self {
        let (customers, vehicles) = (instance.customers.iter(), instance.vehicles.iter());
        let has_limit = vehicles.clone().any(|vehicle| vehicle.max_weight.is_some());
        Self {
            volume: Measure::new(
                customers.clone().map(|customer| instance.load(customer)).collect(),
                vehicles.clone().map(|vehicle| vehicle.capacity).collect(),
            ),
            weight: Measure::new(
                customers.map(|customer| if has_limit { instance.weight(customer) } else { 0.0 }).collect(),
                vehicles.map(|vehicle| vehicle.max_weight.unwrap_or(f64::INFINITY)).collect(),
            ),
        }
    }
}

impl Measure {
    fn new(orders: Vec<f64>, capacities: Vec<f64>) -> Self {
        let total: f64 = orders.iter().sum();
        let largest = capacities.iter().copied().fold(0.0, f64::max).min(total);
        let mut scale = 1e60;
        while largest * scale > 1e9 {
            scale /= 10.0;
        }
        let units = |load: f64| (load * scale + 1e-3).min(MAX_LOAD.into()) as u32;
        let capacity = |capacity: f64| if capacity >= total { MAX_LOAD } else { units(capacity) };
        Self {
            orders: std::iter::once(0.0).chain(orders).map(units).collect(),
            capacities: capacities.into_iter().map(capacity).collect(),
        }
    }

    pub fn total(&self, places: impl IntoIterator<Item = usize>) -> u64 {
        places.into_iter().map(|place| u64::from(self.orders[place])).sum()
    }

    pub fn fits(&self, vehicle: usize, places: impl IntoIterator<Item = usize>) -> bool {
        self.total(places) <= self.capacities[vehicle].into()
    }
}
