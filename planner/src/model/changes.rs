//! What a plan changes in the one that it started from.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::{Report, Routes, keeping, stops};

/// What a plan names, and the day no longer has.
#[derive(Clone, Debug, Default)]
pub struct Gone {
    pub customers: BTreeSet<String>,
    pub vehicles: BTreeSet<String>,
    /// The stops of those vehicles, each with the id of its own.
    pub orphans: BTreeMap<usize, String>,
}

/// A plan to start from.
#[derive(Clone, Debug)]
pub struct Start {
    pub routes: Routes,
    pub gone: Gone,
}

/// A customer who changes vehicle. `None` is no vehicle.
pub struct Transfer<'a> {
    pub place: usize,
    pub from: Option<&'a str>,
    pub to: Option<&'a str>,
}

impl Gone {
    pub fn note_vehicle(&mut self, id: &str, stops: impl IntoIterator<Item = usize>) {
        self.vehicles.insert(id.into());
        self.orphans.extend(stops.into_iter().map(|place| (place, id.into())));
    }
}

impl Start {
    pub fn transfers<'a>(&'a self, after: &Report<'a>) -> Vec<Transfer<'a>> {
        let instance = after.instance;
        let id = |vehicle: usize| instance.vehicles[vehicle].id.as_str();
        let mut old: HashMap<usize, &str> = self.gone.orphans.iter().map(|(&place, id)| (place, id.as_str())).collect();
        for (vehicle, route) in self.routes.iter().enumerate() {
            old.extend(stops(route).map(|place| (place, id(vehicle))));
        }
        let new: HashMap<usize, &str> =
            after.trips.iter().flat_map(|trip| trip.places().map(move |place| (place, id(trip.vehicle())))).collect();
        let transfer = |place| Transfer { place, from: old.get(&place).copied(), to: new.get(&place).copied() };
        instance.customer_places().map(transfer).filter(|transfer| transfer.from != transfer.to).collect()
    }

    /// The ids of the vehicles whose remaining stops come in another order, or on other trips.
    pub fn reordered<'a>(&self, after: &Report<'a>) -> Vec<&'a str> {
        let shared_with = |route: &[usize], other: &[usize]| {
            let own: BTreeSet<usize> = stops(other).collect();
            keeping(route, |place| own.contains(&place))
        };
        let is_reordered = |&vehicle: &usize| {
            let (old, new) = (&self.routes[vehicle], after.route(vehicle));
            shared_with(old, &new) != shared_with(&new, old)
        };
        (0..self.routes.len())
            .filter(is_reordered)
            .map(|vehicle| after.instance.vehicles[vehicle].id.as_str())
            .collect()
    }

    /// One for each change.
    pub fn change_sentences(&self, after: &Report) -> Vec<String> {
        let transfer = |Transfer { place, from, to }| {
            let label = after.instance.place_label(place);
            match (from, to) {
                (Some(from), Some(to)) => format!("{label} moves from {from} to {to}"),
                (None, Some(to)) => format!("{label} is added to {to}"),
                (Some(from), None) => format!("{label} is taken off {from}, and left out"),
                (None, None) => format!("{label} is left out"),
            }
        };
        let mut sentences: Vec<String> = self.transfers(after).into_iter().map(transfer).collect();
        sentences.extend(self.gone.customers.iter().map(|id| format!("{id} is dropped")));
        sentences.extend(self.reordered(after).iter().map(|id| format!("{id} has a new order of stops")));
        if sentences.is_empty() { vec!["none".into()] } else { sentences }
    }
}
