//! Customers.

use anyhow::Result;
use freshroute_core::Weighting;

use super::products::Catalogue;
use super::{keys, place};
use crate::input::json::{Field, Node, Object};
use crate::input::{carriers, orders, times};
use crate::model::{Carrier, Customer, Details, Instance, Window};

/// `day` has its fleet.
pub fn customer(id: String, object: &Object, catalogue: &Catalogue, day: &Instance) -> Result<Customer> {
    let windows = windows(object)?;
    if windows.is_empty() {
        refuse_other_window_keys(object)?;
    }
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
        details: details(object),
    })
}

fn details(object: &Object) -> Details {
    let text = |key| object.if_readable(key, Field::text).filter(|text| !text.trim().is_empty());
    let others = |field: &Field| {
        let given = field.object()?.entries().filter(|(_, text)| *text.node() != Node::Null).collect::<Vec<_>>();
        given.into_iter().map(|(heading, text)| Ok((heading.into(), text.text()?))).collect()
    };
    Details {
        address: text("address"),
        phone: text("phone"),
        notes: text("notes"),
        others: object.if_readable("details", others).unwrap_or_default(),
    }
}

/// Other programs have other keys for a window, and the plan would miss it.
fn refuse_other_window_keys(object: &Object) -> Result<()> {
    for (key, field) in object.entries().filter(|(key, field)| !keys::CUSTOMERS.has(key) && *field.node() != Node::Null)
    {
        let (times, is_number) =
            (field.node().clock_times(), matches!(field.node(), Node::Number(_) | Node::Numbers(_) | Node::List(_)));
        if times > 1 || ((times > 0 || is_number) && orders::window_heading(key).is_some()) {
            return Err(field.error("this looks like a window, which the plan would miss; write it as \"earliest\" and \"latest\", such as \"07:30\", or rename the key"));
        }
    }
    Ok(())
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
