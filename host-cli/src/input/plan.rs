//! Plans as input. Only the vehicles and the order of the stops count; every figure is worked out afresh.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail};

use super::json::{self, Field};
use super::words::id_list;
use super::{Source, is_json};
use crate::model::{Instance, Routes};

pub fn read(path: &Path, instance: &Instance) -> Result<Routes> {
    Source::open(path)?.read(|source| {
        let text = source.text()?;
        if is_json(&text) {
            from_json(source, &text, instance)
        } else {
            bail!("this is not a plan; write one with `solve --format json`")
        }
    })
}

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
        self.places
            .get(id)
            .copied()
            .ok_or_else(|| format!("the instance has no customer {id:?}; use {}", id_list(id, ids)))
    }

    pub fn place(&self, field: &Field) -> Result<usize> {
        self.find(&field.id()?).map_err(|error| field.error(error))
    }
}

pub fn vehicle(field: &Field, instance: &Instance) -> Result<usize> {
    field.one_of("vehicle", instance.vehicles.iter().map(|vehicle| vehicle.id.as_str()))
}

fn from_json(source: &Source, text: &str, instance: &Instance) -> Result<Routes> {
    let node = json::parse(text, &["products"])?;
    let root = Field::root(&node, source).object()?.version(1)?;
    let (customers, mut routes) = (Customers::of(instance), vec![None; instance.vehicles.len()]);
    for route in root.require("routes")?.items()? {
        let route = route.object()?;
        let stops = route.require("stops")?.items()?.map(|stop| customers.place(&stop.object()?.require("customer")?));
        let number = vehicle(&route.require("vehicle")?, instance)?;
        if routes[number].replace(stops.collect::<Result<Vec<_>>>()?).is_some() {
            return Err(
                route.error(format!("vehicle {:?} has a second route; join the two", instance.vehicles[number].id))
            );
        }
    }
    Ok(routes.into_iter().map(Option::unwrap_or_default).collect())
}
