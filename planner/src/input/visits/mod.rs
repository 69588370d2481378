//! The day's orders as the visits that are planned. Mostly they are the same; a large order may be several visits, and
//! the orders for one door may be one.

mod carrying;
mod joining;
mod splitting;

use std::collections::HashSet;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::limits;
use super::matrix::pick;
use crate::model::{Customer, Instance, Renumbered, SharedNetwork, Travel};

/// With the position among the day's customers of the order at whose place it is.
type Visit = (usize, Customer);

/// `None` where each order is a visit.
pub fn arrange(day: &Instance, warn: &mut dyn FnMut(String)) -> Result<Option<Instance>> {
    if day.is_benchmark {
        return Ok(None);
    }
    let joined = joining::join(day, warn);
    let has_joined = joined.len() < day.customers.len();
    let visits = splitting::split(day, joined, warn);
    if !has_joined && visits.len() == day.customers.len() {
        return Ok(None);
    }
    limits::at_most(visits.len(), limits::CUSTOMERS, "visits")?;
    let mut ids = HashSet::new();
    for (_, Customer { id, .. }) in &visits {
        ensure!(
            ids.insert(id),
            "{id:?} is the id both of a customer and of a split or joined order; rename that customer"
        );
    }
    Ok(Some(with_visits(day, visits)))
}

fn with_visits(day: &Instance, visits: Vec<Visit>) -> Instance {
    let depots = day.depots.len();
    let positions = Vec::from_iter((0..depots).chain(visits.iter().map(|(order, _)| depots + order)));
    let mut planned = Instance { customers: visits.into_iter().map(|(_, visit)| visit).collect(), ..day.clone() };
    let times = if let Travel::Matrix { cells, .. } = &mut planned.travel { Some(cells) } else { None };
    for cells in times
        .into_iter()
        .chain(&mut planned.distances)
        .chain(&mut planned.road_classes)
        .filter(|cells| !cells.is_empty())
    {
        *cells = pick(cells, &positions, &positions);
    }
    // A table's diagonal is never read, so it may hold anything.
    let size = positions.len();
    let on_one_spot = (0..size * size).filter(|cell| positions[cell / size] == positions[cell % size]);
    let times = if let Travel::Matrix { cells, .. } = &mut planned.travel { Some(cells) } else { None };
    for cells in times.into_iter().chain(&mut planned.distances).filter(|cells| !cells.is_empty()) {
        on_one_spot.clone().for_each(|cell| cells[cell] = 0.0);
    }
    let renumbered = |SharedNetwork(network)| SharedNetwork(Arc::new(Renumbered { network, positions }));
    Instance { network: planned.network.take().map(renumbered), ..planned }
}
