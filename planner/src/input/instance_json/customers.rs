//! Customers.

use anyhow::Result;
use freshroute_core::Weighting;

use super::place;
use super::products::Catalogue;
use crate::input::json::{Field, Object};
use crate::input::{carriers, times};
use crate::model::{Carrier, Customer, Instance, Window};

/// `day` has its fleet.
pub fn customer(id: String, object: &Object, catalogue: &Catalogue, day: &Instance) -> Result<Customer> {
    let windows = windows(object)?;
    let mut demand = catalogue.numbers(&object.require("demand")?, Field::amount)?;
    // Case I counts every product that is listed; in Case II, none of a product is no order.
    demand.retain(|&(_, quantity)| quantity > 0.0 || day.weighting == Weighting::PerStop);
    let priority = object.optional("priority", |field| field.counted(Customer::HIGHEST_PRIORITY.into()))?;
    Ok(Customer {
        id,
        name: object.optional("name", Field::text)?,
        place: place(object)?,
        service_minutes: object.optional("service_minutes", Field::minutes)?.unwrap_or(0.0),
        demand,
        windows,
        priority: priority.unwrap_or(1) as u8,
        skip_cost: object.optional("skip_cost", Field::rate)?,
        carriers: object.optional("vehicles", |list| carriers(list, day))?,
        ready: object.optional("ready", Field::clock)?,
    })
}

fn window(object: &Object) -> Result<Window> {
    Ok(Window {
        earliest: object.optional("earliest", Field::clock)?,
        latest: object.optional("latest", Field::clock)?,
    })
}

fn windows(object: &Object) -> Result<Vec<Window>> {
    let own = window(object)?;
    let Some(list) = object.get("windows") else {
        return times::windows(own.alone()).map_err(|error| object.error(error));
    };
    if !own.is_always_open() {
        return Err(object.error("\"windows\" stands in place of \"earliest\" and \"latest\"; move those into it"));
    }
    let listed = |item: Field| match window(&item.object()?.knowing(&["earliest", "latest"])?)? {
        window if window.is_always_open() => {
            Err(item.error("the window has no ends; give \"earliest\" and \"latest\""))
        }
        window => Ok(window),
    };
    times::windows(list.items()?.map(listed).collect::<Result<_>>()?).map_err(|error| list.error(error))
}

fn carriers(list: &Field, day: &Instance) -> Result<Vec<Carrier>> {
    let mut all = Vec::new();
    for item in list.items()? {
        let named = carriers::named(day, &item.id()?).map_err(|error| item.error(error))?;
        if !all.contains(&named[0]) {
            all.extend(named);
        }
    }
    Ok(all)
}
