//! Loads as whole numbers, so that the search and `check` agree on what fits.
//!
//! The unit is the power of ten that gives the largest vehicle up to 10^9 of them. Decimal data is then exact, and
//! 0.1 + 0.2 fits in 0.3.

use freshroute_core::MAX_LOAD;

use super::{Customer, Dimension, Instance, VehicleType};

pub struct Loads {
    pub volume: Measure,
    pub weight: Measure,
}

/// One of the two capacities.
pub struct Measure {
    /// By place.
    pub orders: Vec<u32>,
    pub pickups: Vec<u32>,
    /// By vehicle.
    pub capacities: Vec<u32>,
    scale: f64,
    /// Of all orders and pickups. A capacity for that is no limit.
    everything: f64,
}

/// The most that a trip has aboard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Peak {
    pub units: u64,
    /// The stop after which it has, unless that is on leaving.
    pub after: Option<usize>,
}

impl Loads {
    pub fn new(instance: &Instance) -> Self {
        let vehicles = instance.vehicles.iter();
        let has_limit = vehicles.clone().any(|vehicle| vehicle.max_weight.is_some());
        let max_weights = vehicles.clone().map(|vehicle| vehicle.max_weight.unwrap_or(f64::INFINITY));
        Self {
            volume: Measure::new(instance, Some(Dimension::Volume), vehicles.map(|vehicle| vehicle.capacity).collect()),
            weight: Measure::new(instance, has_limit.then_some(Dimension::Weight), max_weights.collect()),
        }
    }

    /// What a place's order takes of one compartment of a type.
    pub fn in_compartment(&self, instance: &Instance, kind: &VehicleType, compartment: usize, place: usize) -> u32 {
        self.volume.units(instance.load_in(kind, compartment, instance.customer(place)))
    }

    /// Whether a trip to these `stops` has room for one more at some point.
    pub fn has_a_gap(&self, instance: &Instance, vehicle: usize, stops: &[usize], place: usize) -> bool {
        let with_it = |gap: usize| stops[..gap].iter().copied().chain([place]).chain(stops[gap..].iter().copied());
        self.overfilled(instance, vehicle, with_it(0)).is_none()
            && (0..=stops.len())
                .any(|gap| self.volume.fits(vehicle, with_it(gap)) && self.weight.fits(vehicle, with_it(gap)))
    }

    /// The first of a vehicle's compartments that the orders for these places overfill.
    pub fn overfilled(
        &self,
        instance: &Instance,
        vehicle: usize,
        places: impl Iterator<Item = usize> + Clone,
    ) -> Option<usize> {
        let is_overfilled = |(compartment, capacity): (usize, &Option<f64>)| {
            let part = |place| u64::from(self.in_compartment(instance, instance.type_of(vehicle), compartment, place));
            let limit = capacity.map(|capacity| self.volume.capacity(capacity)).filter(|&limit| limit < MAX_LOAD);
            limit.is_some_and(|limit| places.clone().map(part).sum::<u64>() > limit.into())
        };
        instance.vehicles[vehicle].compartments.iter().enumerate().position(is_overfilled)
    }
}

impl Measure {
    /// Without a dimension, nothing has a size.
    fn new(instance: &Instance, dimension: Option<Dimension>, capacities: Vec<f64>) -> Self {
        let sizes = |is_pickup: bool| {
            let size = move |one: &Customer| match dimension {
                Some(dimension) if is_pickup => instance.size_of_pickup(one, dimension),
                Some(dimension) => instance.size_of(one, dimension, |_| true),
                None => 0.0,
            };
            std::iter::once(0.0).chain(instance.customers.iter().map(size))
        };
        let everything: f64 = sizes(false).chain(sizes(true)).sum();
        let largest = capacities.iter().copied().fold(0.0, f64::max).min(everything);
        let mut scale = 1e60;
        while largest * scale > 1e9 {
            scale /= 10.0;
        }
        let measure = Self { orders: Vec::new(), pickups: Vec::new(), capacities: Vec::new(), scale, everything };
        let [orders, pickups] =
            [false, true].map(|is_pickup| sizes(is_pickup).map(|size| measure.units(size)).collect());
        Self {
            orders,
            pickups,
            capacities: capacities.into_iter().map(|own| measure.capacity(own)).collect(),
            ..measure
        }
    }

    fn units(&self, load: f64) -> u32 {
        (load * self.scale + 1e-3).min(MAX_LOAD.into()) as u32
    }

    pub fn capacity(&self, capacity: f64) -> u32 {
        if capacity >= self.everything { MAX_LOAD } else { self.units(capacity) }
    }

    /// Of their orders.
    pub fn total(&self, places: impl IntoIterator<Item = usize>) -> u64 {
        places.into_iter().map(|place| u64::from(self.orders[place])).sum()
    }

    /// The orders for some places, and the pickups from others.
    pub fn aboard(&self, to_deliver: impl IntoIterator<Item = usize>, served: &[usize]) -> u64 {
        self.total(to_deliver) + served.iter().map(|&place| u64::from(self.pickups[place])).sum::<u64>()
    }

    /// For a trip that has so many units `aboard`, and then serves these places.
    pub fn peak(&self, mut aboard: u64, places: impl IntoIterator<Item = usize>) -> Peak {
        let mut peak = Peak { units: aboard, after: None };
        for place in places {
            aboard = (aboard + u64::from(self.pickups[place])).saturating_sub(self.orders[place].into());
            peak = if aboard > peak.units { Peak { units: aboard, after: Some(place) } } else { peak };
        }
        peak
    }

    /// Whether a trip to these places, in this order, always has room.
    pub fn fits(&self, vehicle: usize, places: impl IntoIterator<Item = usize> + Clone) -> bool {
        self.peak(self.total(places.clone()), places).units <= self.capacities[vehicle].into()
    }
}
