//! The ids in a customer's `vehicles`.

use super::words::id_list;
use crate::model::{Carrier, Instance};

/// The ids of the fleet's vehicles, and then of its types.
pub fn ids(fleet: &Instance) -> impl Iterator<Item = &str> + Clone {
    let vehicles = fleet.vehicles.iter().map(|vehicle| vehicle.id.as_str());
    vehicles.chain(fleet.vehicle_types.iter().map(|kind| kind.id.as_str()))
}

/// The vehicle, the type, or both, that have this id.
pub fn named(fleet: &Instance, id: &str) -> Result<Vec<Carrier>, String> {
    let vehicle = fleet.vehicles.iter().position(|vehicle| vehicle.id == id).map(Carrier::Vehicle);
    let kind = fleet.vehicle_types.iter().position(|kind| kind.id == id).map(Carrier::Type);
    Some(vehicle.into_iter().chain(kind).collect::<Vec<_>>())
        .filter(|carriers| !carriers.is_empty())
        .ok_or_else(|| format!("there is no vehicle or vehicle type {id:?}; use {}", id_list(id, ids(fleet))))
}
