//! Today's orders, joined by id to a standing list of customers.

use anyhow::Result;

use super::entry::Entry;
use super::rows::Listing;
use crate::input::Source;
use crate::input::ids::Ids;
use crate::input::sheet::Faults;
use crate::input::words::id_list;

/// Everyone in the list's order and then any newcomers, each with whether it is among today's orders.
pub fn join(source: &Source, orders: Listing, list: Listing) -> Result<Vec<(Entry, bool)>> {
    let ids = Ids::new(list.entries.iter().map(|entry| (entry.id.as_str(), entry.name.as_deref())));
    let (mut joined, mut newcomers, mut faults) =
        (vec![None::<Entry>; list.entries.len()], Vec::new(), Faults::default());
    let (prefix, list_has_places) = (orders.sheet.prefix(), list.entries.iter().any(|entry| entry.place.is_some()));
    for order in orders.entries {
        let key = order.name.as_deref().filter(|_| list.is_by_name).unwrap_or(&order.id);
        let position = match ids.find(key, None) {
            Some(position) => position,
            None => {
                let is_placed = order.place.is_some() || order.details.address.is_some() || !list_has_places;
                let cure = || {
                    format!(
                        "; add it there, or use {}",
                        id_list(key, list.entries.iter().map(|entry| entry.id.as_str()))
                    )
                };
                source.warn(format!(
                    "{prefix}row {}: {:?} is not in the list of customers, so it has only what this row says{}",
                    order.row,
                    order.id,
                    if is_placed { String::new() } else { cure() }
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
    let listed = list.entries.into_iter().zip(joined).map(|(listed, order)| match order {
        Some(order) => {
            let who = format!("{prefix}row {}: {:?}", order.row, order.id);
            (order.over(listed, |doubt| source.warn(format!("{who} {doubt}"))), true)
        }
        None => (listed, false),
    });
    Ok(listed.chain(newcomers).collect())
}
