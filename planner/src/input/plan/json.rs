//! A plan's JSON.

use anyhow::Result;

use super::{EarlierReplan, GivenPlan};
use crate::input::json::{self, Field, Object};
use crate::input::places::{Customers, vehicle};
use crate::input::{Source, limits};
use crate::model::{Instance, PlacedBreak, RELOAD, Schedule, Situation, joined};

pub fn read(source: &Source, text: &str, instance: &Instance) -> Result<GivenPlan> {
    let node = json::parse(text, &["products"])?;
    let root = Field::root(&node, source).object()?.version(1)?;
    let (customers, mut trips) = (Customers::of(instance), vec![Vec::new(); instance.vehicles.len()]);
    let (replan, may_reload) = (root.optional("replan", Field::object)?, instance.is_working_day());
    for route in root.require("routes")?.items()? {
        let route = route.object()?;
        let stops = route.require("stops")?.items()?.map(|stop| customers.place(&stop.object()?.require("customer")?));
        let number = vehicle(&route.require("vehicle")?, instance)?;
        trips[number].push(stops.collect::<Result<Vec<_>>>()?);
        if trips[number].len() > 1 && !may_reload {
            let id = &instance.vehicles[number].id;
            return Err(route.error(format!("vehicle {id:?} has a second route; join the two, or give it max_trips")));
        }
    }
    // In a re-plan, an empty trip is one that has only its way back left.
    let route = |trips: &Vec<Vec<usize>>| {
        if replan.is_some() { trips.join(&RELOAD) } else { joined(trips.iter().map(Vec::as_slice)) }
    };
    let mut plan = GivenPlan::new(trips.iter().map(|trips| (!trips.is_empty()).then(|| route(trips))).collect());
    // `check` works out who is left out by itself, so an entry that names nobody does no harm.
    let entries = ["unassigned", "skipped"].into_iter().filter_map(|key| root.get(key)?.items().ok()).flatten();
    plan.left_out = entries.filter_map(|entry| customers.place(&entry.object().ok()?.get("customer")?).ok()).collect();
    plan.replan = replan.map(|replan| earlier_replan(&replan, &customers, &plan.left_out)).transpose()?;
    Ok(plan)
}

/// The results of the first release have only `served` and `cancelled`, and are all of a first trip that has left.
fn earlier_replan(object: &Object, customers: &Customers, left_out: &[usize]) -> Result<EarlierReplan> {
    let places = |list: &Field| list.items()?.map(|id| customers.place(&id)).collect::<Result<Vec<_>>>();
    let whole =
        |key, most: usize| anyhow::Ok(object.optional(key, |field| field.whole(most as u32))?.unwrap_or(0) as usize);
    let served = places(&object.require("served")?)?;
    let trip = object.optional("trip", |field| field.counted(limits::TRIPS))?.map_or(0, |number| number - 1);
    let situation = Situation {
        now: object.optional("now", Field::clock)?.unwrap_or(0.0),
        trip,
        served_earlier: whole("served_on_earlier_trips", if trip == 0 { 0 } else { served.len() })?,
        departed: object.optional("departed", Field::clock)?,
        first_departed: object.optional("first_departed", Field::clock)?,
        first_trip_cancelled: object.optional("first_trip_cancelled", Field::flag)?.unwrap_or(false),
        breaks_taken: whole("breaks_taken", limits::BREAKS)?,
        served,
        ..Situation::default()
    };
    Ok(EarlierReplan {
        situation,
        cancelled: places(&object.require("cancelled")?)?,
        aboard: object.optional("left_aboard", places)?.unwrap_or_else(|| left_out.into()),
        schedule: object.optional("schedule", schedule)?.unwrap_or_default(),
    })
}

fn schedule(field: &Field) -> Result<Schedule> {
    let placed = |item: Field| {
        let item = item.object()?;
        let number = item.require("number")?.counted(limits::BREAKS)? - 1;
        Ok(PlacedBreak { number, leg: item.require("leg")?.counted(limits::CUSTOMERS + limits::TRIPS)? - 1 })
    };
    let object = field.object()?;
    Ok(Schedule {
        departures: object.require("departures")?.items()?.map(|time| time.clock()).collect::<Result<_>>()?,
        breaks: object.require("breaks")?.items()?.map(placed).collect::<Result<_>>()?,
    })
}
