//! The day so far, as a re-plan's result carries it for the next.

use anyhow::Result;

use crate::input::event::{compartment, event, warm_type};
use crate::input::json::{Field, Node, Object};
use crate::input::limits;
use crate::input::places::{Customers, vehicle};
use crate::model::{
    Event, Instance, Lock, PlacedBreak, Presumed, RELOAD, Rested, Routes, Schedule, Sheet, Situation, State, TruckDay,
    Visit, Warmth, stops,
};

/// Reads the object under `replan`.
pub struct Reader<'a> {
    pub instance: &'a Instance,
    pub customers: &'a Customers<'a>,
}

pub fn lock(field: &Field) -> Result<Lock> {
    Ok(Lock::ALL[field.one_of("lock", Lock::ALL.iter().map(|lock| lock.name()))?])
}

impl Reader<'_> {
    /// Brings a morning's `state` up to the time of the re-plan. Results of earlier releases do not repeat their `routes`, nor
    /// name their one truck, which is the `first_listed`.
    pub fn read(
        &self,
        object: &Object,
        mut state: State,
        routes: &Routes,
        first_listed: Option<usize>,
    ) -> Result<State> {
        let (instance, is_alone) = (self.instance, !object.has("trucks"));
        for field in list(object, "events")? {
            match event(&field, instance, self.customers, 0, 0.0) {
                Ok(Event::CoolingLost { .. }) => {}
                // One truck's events do not outlast its next re-plan, so they may be of customers who are gone.
                Err(_) if is_alone => {}
                event => state.events.push(event?),
            }
        }
        for customer in self.places(object, "cancelled")? {
            Event::Cancel { customer }.hold(&mut state.events);
        }
        for (id, locks) in object.optional("locks", Field::object)?.iter().flat_map(Object::entries) {
            let place = self.customers.find(id).map_err(|error| locks.error(error))?;
            locks.items()?.try_for_each(|one| lock(&one).map(|lock| state.locks.add(place, lock)))?;
        }
        // A truck may have been added to the day since.
        state.trucks.iter_mut().for_each(|truck| truck.situation.events.clone_from(&state.events));
        let entries = if is_alone {
            Ok(vec![object.clone()])
        } else {
            list(object, "trucks")?.iter().map(Field::object).collect()
        };
        for entry in entries? {
            let number = match first_listed.filter(|_| is_alone && !entry.has("vehicle")) {
                Some(number) => number,
                None => vehicle(&entry.require("vehicle")?, instance)?,
            };
            state.trucks[number] = self.truck(&entry, number, &state, &routes[number])?;
            state.only = is_alone.then_some(number);
        }
        state.now = Some(object.optional("now", Field::clock)?.unwrap_or(0.0));
        if let Some(truck) = state.only.map(|number| &state.trucks[number]) {
            let is_own = |&place: &usize| {
                truck.has(place)
                    || routes.iter().chain([&state.left_out]).any(|list| list.contains(&place))
                    || state.events.iter().any(|event| event.order() == Some(place))
            };
            state.others = instance.customer_places().filter(|place| !is_own(place)).collect();
        }
        Ok(state)
    }

    fn truck(&self, object: &Object, vehicle: usize, state: &State, given: &[usize]) -> Result<TruckDay> {
        let (instance, mut situation) = (self.instance, self.progress(object, vehicle)?);
        // The first release does not say when its truck left, which had no choice.
        if !object.has("departed") && situation.trip == 0 {
            situation.departed = Some(instance.vehicles[vehicle].departs.min(situation.now));
            situation.first_departed = situation.departed;
        }
        for field in list(object, "warm_spells")? {
            let (spell, as_type, since) = cooling(&field, instance, vehicle)?;
            situation.lose_cooling(as_type, since);
            situation.restore_cooling(spell.require("until")?.clock()?.min(situation.now));
        }
        for event in list(object, "events")? {
            if let Some(field) = event.object()?.get("cooling_lost") {
                let (_, as_type, since) = cooling(&field, instance, vehicle)?;
                situation.lose_cooling(as_type, since.min(situation.now));
            }
        }
        situation.events.extend(&state.events);
        if let Some(given) = object.optional("minutes_to", Field::object)? {
            let mut minutes = Vec::from_iter((0..instance.places()).map(|to| situation.first_leg(instance, to)));
            for (id, field) in given.entries() {
                minutes[self.customers.find_any(id, instance.home(vehicle)).map_err(|error| field.error(error))?] =
                    field.leg()?;
            }
            situation.minutes_to = Some(minutes);
        }
        let broke_down = object.optional("broke_down", Field::clock)?;
        let route = if object.has("route") { self.route(object, "route")? } else { given.into() };
        let route = situation.keeping(&route, |_| broke_down.is_none());
        let left_aboard =
            if object.has("left_aboard") { self.places(object, "left_aboard")? } else { state.left_out.clone() };
        let each = |key| list(object, key)?.iter().map(Field::object).collect::<Result<Vec<_>>>();
        let loaded_at =
            |entry: &Object| Ok((self.customers.place(&entry.require("customer")?)?, entry.require("at")?.clock()?));
        let mut truck = TruckDay {
            left_aboard: left_aboard.into_iter().filter(|place| !route.contains(place)).collect(),
            held_until: object.optional("held_until", Field::clock)?,
            presumed: object.optional("presumed", |field| self.presumed(&field.object()?, vehicle))?,
            log: each("log")?.iter().map(|entry| self.visit(entry)).collect::<Result<_>>()?,
            sheets: each("sheets")?.iter().map(|entry| self.sheet(entry)).collect::<Result<_>>()?,
            loaded_at: each("loaded_at")?.iter().map(loaded_at).collect::<Result<_>>()?,
            schedule: Schedule::default(),
            broke_down,
            situation,
            route,
        };
        if !object.has("log") {
            let reported = truck.as_reported();
            let sheet = |(trip, ahead): (usize, &[usize])| {
                let behind =
                    reported.situation.served_on_this_trip().iter().filter(|_| trip == reported.situation.trip);
                Sheet { trip, stops: behind.copied().chain(stops(ahead)).map(Some).collect() }
            };
            truck.sheets = reported.trips().map(sheet).collect();
            truck.record(instance, &TruckDay::morning(instance, vehicle), &[], truck.situation.now);
        }
        Ok(truck)
    }

    fn visit(&self, object: &Object) -> Result<Visit> {
        Ok(Visit {
            place: object.optional("customer", |field| self.customers.place(field))?.unwrap_or(RELOAD),
            trip: trip(object)?,
            departed: object.require("departed")?.clock()?,
            at: object.require("at")?.clock()?,
            driving_minutes: object.require("driving_minutes")?.amount()?,
            failure: object.optional("failed", Field::text)?,
        })
    }

    fn sheet(&self, object: &Object) -> Result<Sheet> {
        let stops = self.route(object, "stops")?.into_iter().map(|place| Some(place).filter(|&place| place != RELOAD));
        Ok(Sheet { trip: trip(object)?, stops: stops.collect() })
    }

    fn presumed(&self, object: &Object, vehicle: usize) -> Result<Presumed> {
        let mut schedule = schedule(&object.require("schedule")?)?;
        schedule.breaks.retain(|placed| placed.number < self.instance.vehicles[vehicle].breaks.len());
        Ok(Presumed {
            reported: self.progress(&object.require("reported")?.object()?, vehicle)?,
            route: self.route(object, "route")?,
            schedule,
        })
    }

    fn places(&self, object: &Object, key: &str) -> Result<Vec<usize>> {
        list(object, key)?.iter().map(|id| self.customers.place(id)).collect()
    }

    /// With null for a reload.
    fn route(&self, object: &Object, key: &str) -> Result<Vec<usize>> {
        let stop = |field: &Field| if *field.node() == Node::Null { Ok(RELOAD) } else { self.customers.place(field) };
        list(object, key)?.iter().map(stop).collect()
    }

    fn progress(&self, object: &Object, vehicle: usize) -> Result<Situation> {
        let whole = |key, most: usize| anyhow::Ok(object.optional(key, |field| field.whole(most as u32))?.unwrap_or(0));
        let (served, trip) = (object.require("served").and_then(|_| self.places(object, "served"))?, trip(object)?);
        let now = object.optional("now", Field::clock)?.unwrap_or(0.0);
        let past = |key| anyhow::Ok(object.optional(key, Field::clock)?.map(|time| time.min(now)));
        let departed = past("departed")?;
        let rested = |field: &Field| {
            let last = field.object()?;
            anyhow::Ok(Rested {
                until: last.require("until")?.clock()?,
                driven: last.require("driven_minutes")?.minutes()?,
            })
        };
        let rested = list(object, "rested")?.iter().map(rested).collect::<Result<Vec<_>>>()?;
        Ok(Situation {
            // The day's breaks may have been changed since.
            rested: if rested.len() == self.instance.vehicles[vehicle].rests.len() { rested } else { Vec::new() },
            served_earlier: whole("served_on_earlier_trips", if trip == 0 { 0 } else { served.len() })? as usize,
            first_departed: past("first_departed")?.or(departed),
            first_trip_cancelled: object.optional("first_trip_cancelled", Field::flag)?.unwrap_or(false),
            breaks_taken: (whole("breaks_taken", limits::BREAKS)? as usize)
                .min(self.instance.vehicles[vehicle].breaks.len()),
            extra_openings: whole("extra_openings", 10_000)?,
            stands_at: object.optional("stands_at", |field| self.customers.place(field))?,
            at: object.optional("at", |field| crate::input::instance_json::place(&field.object()?))?.flatten(),
            vehicle,
            now,
            trip,
            departed,
            served,
            ..Situation::default()
        })
    }
}

fn list<'a>(object: &Object<'a>, key: &str) -> Result<Vec<Field<'a>>> {
    Ok(object.optional(key, Field::items)?.into_iter().flatten().collect())
}

fn trip(object: &Object) -> Result<usize> {
    Ok(object.optional("trip", |field| field.counted(limits::TRIPS + 1))?.map_or(0, |number| number - 1))
}

fn cooling<'a>(field: &Field<'a>, instance: &Instance, vehicle: usize) -> Result<(Object<'a>, Warmth, f64)> {
    let object = field.object()?;
    let uncooled =
        instance.uncooled.as_ref().filter(|_| object.get("as_type").is_none()).map(|_| instance.vehicle_types.len());
    let (as_type, since) =
        (uncooled.map_or_else(|| warm_type(&object, instance), Ok)?, object.require("since")?.clock()?);
    let warmth = Warmth { kind: as_type, compartment: compartment(&object, instance, vehicle)? };
    Ok((object, warmth, since))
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

/// Of another day's re-plan: the morning, but for which of today's customers each of today's trucks had served.
pub fn only_the_served(object: &Object, instance: &Instance) -> State {
    let (mut state, customers) = (State::morning(instance), Customers::of(instance));
    for truck in list(object, "trucks").unwrap_or_default().iter().filter_map(|truck| truck.object().ok()) {
        let Some(number) = truck.get("vehicle").and_then(|id| vehicle(&id, instance).ok()) else { continue };
        let served = list(&truck, "served").unwrap_or_default();
        state.trucks[number].situation.served = served.iter().filter_map(|id| customers.place(id).ok()).collect();
    }
    state
}
