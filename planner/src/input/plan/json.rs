//! A plan's JSON.

use anyhow::Result;

use super::{GivenPlan, Record, earlier, refuse_deletions, state};
use crate::input::Source;
use crate::input::json::{self, Field};
use crate::input::places::{Customers, vehicle};
use crate::model::{Gone, Instance, Lock, Locks, RELOAD, Routes, State, Travel, joined, trips};

pub fn read(source: &Source, text: &str, instance: &Instance, mut gone: Option<&mut Gone>) -> Result<GivenPlan> {
    let node = json::parse(text, &["products"])?;
    let root = Field::root(&node, source).object()?.version(1)?;
    if root.has("attribution") && matches!(instance.travel, Travel::Speed { .. }) {
        source.warn("this plan was made on real roads, and is now timed on straight lines; give `roads` again".into());
    }
    let (customers, mut locks) = (Customers::of(instance), Locks::default());
    // By vehicle, as is the number of its first trip, where that is given.
    let (mut listed, mut first_trips) =
        (vec![Vec::new(); instance.vehicles.len()], vec![None; instance.vehicles.len()]);
    for route in root.require("routes")?.items()? {
        let route = route.object()?;
        let (items, truck, mut stops) = (route.require("stops")?.items()?, route.require("vehicle")?, Vec::new());
        let is_locked = route.optional("locked", Field::flag)?.unwrap_or(false);
        let number = vehicle(&truck, instance);
        for stop in items {
            let stop = stop.object()?;
            let customer = stop.require("customer")?;
            let place = match (customers.place(&customer), &mut gone) {
                (Err(_), Some(gone)) => {
                    gone.customers.insert(customer.id()?);
                    continue;
                }
                (place, _) => place?,
            };
            let own = stop.optional("lock", state::lock)?.into_iter().chain(is_locked.then_some(Lock::Trip));
            own.filter(|_| number.is_ok()).for_each(|lock| locks.add(place, lock));
            stops.push(place);
        }
        let number = match (number, &mut gone) {
            (Err(_), Some(gone)) => {
                gone.note_vehicle(&truck.id()?, stops);
                continue;
            }
            (number, _) => number?,
        };
        if listed[number].is_empty() {
            first_trips[number] = route.get("trip").and_then(|field| field.whole(u32::MAX).ok());
        } else if !instance.is_working_day() {
            let id = &instance.vehicles[number].id;
            return Err(route.error(format!("vehicle {id:?} has a second route; join the two, or give it max_trips")));
        }
        listed[number].push(stops);
    }
    // `check` works out who is left out by itself, so an entry that names nobody does no harm.
    let entries = ["unassigned", "skipped"].into_iter().filter_map(|key| root.get(key)?.items().ok()).flatten();
    let left_out = entries.filter_map(|entry| customers.place(&entry.object().ok()?.get("customer")?).ok()).collect();
    let mut routes: Routes = listed.iter().map(|trips| trips.join(&RELOAD)).collect();
    let Some(replan) = root.optional("replan", Field::object)? else {
        let routes = routes.iter().map(|route| joined(trips(route))).collect();
        return Ok(GivenPlan::new(
            source,
            State { locks, left_out, ..State::morning(instance) },
            routes,
            Record::Whole,
        ));
    };
    if gone.as_ref().is_some_and(|gone| gone.is_of_another_day) {
        return Ok(GivenPlan::new(source, state::only_the_served(&replan, instance), routes, Record::Whole));
    }
    gone.map_or(Ok(()), |gone| refuse_deletions(gone, instance))?;
    let (reader, first_listed) =
        (state::Reader { instance, customers: &customers }, listed.iter().position(|trips| !trips.is_empty()));
    let mut state =
        reader.read(&replan, State { locks, left_out, ..State::morning(instance) }, &routes, first_listed)?;
    earlier::recover(&root, &replan, instance, &customers, &mut state);
    for ((route, truck), first_trip) in routes.iter_mut().zip(&state.trucks).zip(first_trips) {
        // A trip that has only its way back left is easily deleted.
        if truck.situation.departed.is_some()
            && first_trip.is_some_and(|number| number as usize > truck.situation.trip + 1)
        {
            route.insert(0, RELOAD);
        }
        *route = truck.situation.keeping(route, |_| true);
    }
    Ok(GivenPlan {
        fingerprint: replan.optional("fingerprint", Field::text)?,
        ..GivenPlan::new(source, state, routes, Record::Whole)
    })
}
