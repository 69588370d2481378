//! Goods that a truck is still to load after it has lost its cooling.

use super::{Report, TripReport};

impl Report<'_> {
    /// One for each trip that has not left. Its goods are still in the cold room, so another truck could take them.
    pub fn cooling_warnings(&self) -> impl Iterator<Item = String> {
        let instance = self.instance;
        let loads_warm = |trip: &&TripReport| {
            let lost = trip.outset.cooling_lost;
            !trip.is_under_way && lost.is_some_and(|lost| !instance.vehicle_types[lost.as_type].refrigerated)
        };
        self.trips.iter().filter(loads_warm).filter_map(|trip| {
            let cold = trip.places().filter(|&place| instance.needs_refrigeration(instance.customer(place)));
            let ids = cold.map(|place| instance.place_id(place)).collect::<Vec<_>>().join(", ");
            (!ids.is_empty()).then(|| {
                format!(
                    "{} leaves with no cooling, and the goods for {ids} need refrigeration; send them on another truck and cancel them here",
                    trip.name()
                )
            })
        })
    }
}
