//! Plans as input. Only the vehicles and the order of the stops count; every figure is worked out afresh.

use std::collections::HashMap;

use anyhow::{Result, anyhow};

use super::json::{self, Field, Object};
use super::words::id_list;
use super::{Input, Source, is_json, limits, sol};
use crate::diagnostics::{FileName, Warning};
use crate::model::{Depot, Instance, PlacedBreak, RELOAD, Routes, Schedule, Situation, joined, stops, trips};
use crate::storage::postcard;

pub struct GivenPlan {
    pub routes: Routes,
    /// Which vehicles it gives a route, even an empty one.
    pub listed: Vec<bool>,
    /// Unassigned or skipped.
    pub left_out: Vec<usize>,
    /// Where it is a re-plan.
    pub replan: Option<EarlierReplan>,
}

/// What a re-plan's result carries for the next.
pub struct EarlierReplan {
    /// Without its vehicle, whereabouts and events.
    pub situation: Situation,
    pub cancelled: Vec<usize>,
    /// The left-out stops whose goods were on the truck.
    pub aboard: Vec<usize>,
    pub schedule: Schedule,
}

impl GivenPlan {
    fn new(routes: Vec<Option<Vec<usize>>>) -> Self {
        let listed = routes.iter().map(Option::is_some).collect();
        let routes = routes.into_iter().map(Option::unwrap_or_default).collect();
        Self { routes, listed, left_out: Vec::new(), replan: None }
    }

    pub fn cancelled(&self) -> &[usize] {
        self.replan.as_ref().map_or(&[], |replan| &replan.cancelled)
    }

    /// The trip of each stop of a vehicle, counted from 1 through its day.
    pub fn trip_numbers(&self, vehicle: usize) -> HashMap<usize, usize> {
        let first = self.replan.as_ref().map_or(0, |replan| replan.situation.trip) + 1;
        let numbered = trips(&self.routes[vehicle]).zip(first..);
        numbered.flat_map(|(stops, number)| stops.iter().map(move |&place| (place, number))).collect()
    }

    /// The stops that a re-plan of this truck left out.
    pub fn to_try_again(&self, vehicle: usize) -> Vec<usize> {
        let left_out = self.left_out.iter().copied();
        left_out.filter(|place| self.replan.is_some() && !self.routes[vehicle].contains(place)).collect()
    }

    /// Whether the goods for one of those were on the truck.
    pub fn is_aboard(&self, place: usize) -> bool {
        self.replan.as_ref().is_some_and(|replan| replan.aboard.contains(&place))
    }

    /// For commands that build on a plan. `check` reports the same as a breach.
    pub fn refuse_repeats(&self, input: &Input, instance: &Instance) -> Result<()> {
        let mut seen = vec![false; instance.places()];
        match self.routes.iter().flat_map(|route| stops(route)).find(|&place| std::mem::replace(&mut seen[place], true))
        {
            Some(place) => Err(anyhow!("{:?} is served twice; remove one of the two stops", instance.place_id(place))
                .context(FileName(input.name().into()))),
            None => Ok(()),
        }
    }
}

pub fn read(input: &Input, instance: &Instance, warnings: &mut Vec<Warning>) -> Result<GivenPlan> {
    input.open()?.read(warnings, |source| {
        if source.bytes.starts_with(&postcard::PLAN_MAGIC) {
            return from_json(source, postcard::json_in_plan(&source.bytes)?, instance);
        }
        let text = source.text()?;
        if is_json(&text) { from_json(source, &text, instance) } else { sol::read(&text, instance).map(GivenPlan::new) }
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

    /// A customer's or a depot's id, or "depot" for `home`.
    pub fn find_any(&self, id: &str, home: usize) -> Result<usize, String> {
        self.find(id).or_else(|error| self.instance.depot_named(id).or((id == Depot::ID).then_some(home)).ok_or(error))
    }

    pub fn any_place(&self, field: &Field, home: usize) -> Result<usize> {
        self.find_any(&field.id()?, home).map_err(|error| field.error(error))
    }
}

pub fn vehicle(field: &Field, instance: &Instance) -> Result<usize> {
    field.one_of("vehicle", instance.vehicles.iter().map(|vehicle| vehicle.id.as_str()))
}

fn from_json(source: &Source, text: &str, instance: &Instance) -> Result<GivenPlan> {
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
