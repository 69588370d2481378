//! Today's orders, joined by id to a standing list of customers.

use anyhow::Result;

use super::entry::Entry;
use super::rows::Listing;
use crate::input::Source;
use crate::input::ids::Ids;
use crate::input::sheet::Faults;
use crate::input::words::{first_few, id_list};

/// Everyone in the list's order and then any newcomers, each with whether it is among today's orders.
pub fn join(source: &Source, orders: Listing, list: Listing) -> Result<Vec<(Entry, bool)>> {
    let ids = Ids::new(list.entries.iter().map(|entry| (entry.id.as_str(), entry.name.as_deref())));
    let (mut joined, mut newcomers, mut faults) =
        (vec![None::<Entry>; list.entries.len()], Vec::new(), Faults::default());
    let (prefix, list_has_places) = (orders.sheet.prefix(), list.entries.iter().any(|entry| entry.place.is_some()));
    let mut new = Vec::new();
    for order in orders.entries {
        let key = order.name.as_deref().filter(|_| list.is_by_name).unwrap_or(&order.id);
        let position = match ids.find(key, None) {
            Some(position) => position,
            None if order.place.is_some() || order.details.address.is_some() || !list_has_places => {
                new.push(format!("{:?} (row {})", order.id, order.row));
                newcomers.push((order, true));
                continue;
            }
            None => {
                let known = id_list(key, list.entries.iter().map(|entry| entry.id.as_str()));
                source.warn(format!(
                    "{prefix}row {}: {key:?} is not in the list of customers; add it there, or use {known}",
                    order.row
                ));
                newcomers.push((order, true));
                continue;
            }
        };
        let listed = &list.entries[position].id;
        if key != listed && !orders.is_by_name {
            source.warn(format!("{prefix}row {}: {key:?} is taken to be the listed customer {listed:?}", order.row));
        }
        let row = order.row;
        match &mut joined[position] {
            Some(earlier) => faults.add(
                &orders.sheet,
                row,
                None,
                format!("this is {listed:?} again, as in row {}; write its id in one way", earlier.row),
            ),
            none => *none = Some(order),
        }
    }
    faults.finish()?;
    if !new.is_empty() {
        source.warn(format!(
            "{prefix}those who are not in the list of customers have only what their rows say: {}",
            first_few(new)
        ));
    }
    let listed = list.entries.into_iter().zip(joined).map(|(listed, order)| match order {
        Some(order) => {
            let who = format!("{prefix}row {}: {:?}", order.row, order.id);
            (order.over(listed, |doubt| source.warn(format!("{who} {doubt}"))), true)
        }
        None => (listed, false),
    });
    Ok(listed.chain(newcomers).collect())
}
