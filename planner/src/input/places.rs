//! The ids in plans, situations and scenarios.

use std::collections::HashMap;

use anyhow::Result;

use super::json::Field;
use super::words::id_list;
use crate::model::{Customer, Depot, Instance, first_few};

/// Finds customers by id.
pub struct Customers<'a> {
    instance: &'a Instance,
    places: HashMap<&'a str, usize>,
}

impl<'a> Customers<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        Self { instance, places: instance.places_by_id() }
    }

    pub fn find(&self, id: &str) -> Result<usize, String> {
        let ids = self.instance.customers.iter().map(|customer| customer.id.as_str());
        // A sheet's names were its ids until the heading of its id column became known.
        let named = || {
            let mut named = self.instance.customer_places().filter(|&place| self.instance.place_name(place) == id);
            named.next().filter(|_| named.next().is_none())
        };
        self.places.get(id).copied().or_else(named).ok_or_else(|| {
            self.as_visits(id)
                .unwrap_or_else(|| format!("the instance has no customer {id:?}; use {}", id_list(id, ids)))
        })
    }

    /// For an order that is split or joined, or was.
    pub fn as_visits(&self, id: &str) -> Option<String> {
        let visits = || self.instance.customers.iter();
        if let Some(visit) = visits().find(|visit| visit.joined.iter().any(|order| order.id == id)) {
            return Some(format!(
                "{id:?} is joined with another order, as {:?}; report on that whole visit, or if the other order is new, give it own_visit",
                visit.id
            ));
        }
        let has =
            |order: &str| visits().any(|visit| visit.id == order || visit.joined.iter().any(|own| own.id == order));
        if id.contains('+') && id.split('+').any(has) {
            return Some(format!(
                "the orders of {id:?} are no longer joined in that way; put their rows back as they were, and give any new order at that door own_visit"
            ));
        }
        let is_a_part = |visit: &&Customer| visit.part_of.as_deref() == Some(id);
        let parts = Vec::from_iter(visits().filter(is_a_part).map(|part| format!("{:?}", part.id)));
        (!parts.is_empty()).then(|| format!("{id:?} is delivered in parts; use {}", first_few(parts)))
    }

    pub fn place(&self, field: &Field) -> Result<usize> {
        self.find(&field.id()?).map_err(|error| field.error(error))
    }

    /// A customer's or a depot's id, or "depot" for `home`.
    pub fn find_any(&self, id: &str, home: usize) -> Result<usize, String> {
        self.find(id).or_else(|error| self.instance.depot_named(id).or((id == Depot::ID).then_some(home)).ok_or(error))
    }

    pub fn any_place(&self, field: &Field, home: usize) -> Result<usize> {
        self.find_any(&field.id()?, home).map_err(|error| field.error(error))
    }
}

pub fn vehicle(field: &Field, instance: &Instance) -> Result<usize> {
    field.one_of("vehicle", instance.vehicles.iter().map(|vehicle| vehicle.id.as_str()))
}

pub fn vehicle_type(field: &Field, instance: &Instance) -> Result<usize> {
    field.one_of("vehicle type", instance.vehicle_types.iter().map(|kind| kind.id.as_str()))
}

/// For an id that is given in no file.
pub fn customer_named(id: &str, instance: &Instance) -> Result<usize> {
    Customers::of(instance).find(id).map_err(anyhow::Error::msg)
}

/// Likewise.
pub fn vehicle_named(id: &str, instance: &Instance) -> Result<usize> {
    let ids = instance.vehicles.iter().map(|vehicle| vehicle.id.as_str());
    ids.clone()
        .position(|other| other == id)
        .ok_or_else(|| anyhow::anyhow!("there is no vehicle {id:?}; use {}", id_list(id, ids)))
}
