//! Plans as input. Only the vehicles and the order of the stops count; every figure is worked out afresh.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail};

use super::json::{self, Field};
use super::words::id_list;
use super::{Source, is_json, sol};
use crate::model::{Instance, Routes};
use crate::stored;

pub struct GivenPlan {
    pub routes: Routes,
    /// Which vehicles it gives a route, even an empty one.
    pub listed: Vec<bool>,
    pub unassigned: Vec<usize>,
    /// Where it is a re-plan, the stops that were served or cancelled by then.
    pub served: Option<Vec<usize>>,
    pub cancelled: Vec<usize>,
}

impl GivenPlan {
    fn new(routes: Vec<Option<Vec<usize>>>) -> Self {
        let listed = routes.iter().map(Option::is_some).collect();
        let routes = routes.into_iter().map(Option::unwrap_or_default).collect();
        Self { routes, listed, unassigned: Vec::new(), served: None, cancelled: Vec::new() }
    }

    /// The stops whose goods a truck carries. In a re-plan, that includes those that it could not reach.
    pub fn aboard(&self, vehicle: usize) -> Vec<usize> {
        let cut_off =
            self.unassigned.iter().filter(|place| self.served.is_some() && !self.routes[vehicle].contains(place));
        self.routes[vehicle].iter().chain(cut_off).copied().collect()
    }

    /// For commands that build on a plan. `check` reports the same as a breach.
    pub fn refuse_repeats(&self, path: &Path, instance: &Instance) -> Result<()> {
        let mut seen = vec![false; instance.places()];
        match self.routes.iter().flatten().find(|&&place| std::mem::replace(&mut seen[place], true)) {
            Some(&place) => {
                bail!("{}: {:?} is served twice; remove one of the two stops", path.display(), instance.place_id(place))
            }
            None => Ok(()),
        }
    }
}

pub fn read(path: &Path, instance: &Instance) -> Result<GivenPlan> {
    Source::open(path)?.read(|source| {
        if source.bytes.starts_with(&stored::PLAN_MAGIC) {
            return from_json(source, stored::json_in_plan(&source.bytes)?, instance);
        }
        let text = source.text()?;
        if is_json(&text) {
            from_json(source, &text, instance)
        } else {
            sol::read(&text, instance.customers.len(), instance.vehicles.len()).map(GivenPlan::new)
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

fn from_json(source: &Source, text: &str, instance: &Instance) -> Result<GivenPlan> {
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
    let mut plan = GivenPlan::new(routes);
    let places = |list: &Field| list.items()?.map(|id| customers.place(&id)).collect::<Result<Vec<_>>>();
    if let Some(replan) = root.optional("replan", Field::object)? {
        plan.served = Some(places(&replan.require("served")?)?);
        plan.cancelled = places(&replan.require("cancelled")?)?;
    }
    // `check` works out who is unassigned by itself, so an entry that names nobody does no harm.
    let entries = root.get("unassigned").and_then(|list| list.items().ok()).into_iter().flatten();
    plan.unassigned =
        entries.filter_map(|entry| customers.place(&entry.object().ok()?.get("customer")?).ok()).collect();
    Ok(plan)
}
