//! What a re-plan's result carries for the next one.

use anyhow::Result;

use super::{EarlierReplan, GivenPlan};
use crate::input::event::event;
use crate::input::json::{Field, Node, Object};
use crate::input::limits;
use crate::input::places::{Customers, vehicle, vehicle_type};
use crate::model::{DaySoFar, Event, Instance, PlacedBreak, Presumed, RELOAD, Schedule, Situation, TruckDay, stops};

/// Reads the object under `replan`.
pub struct Reader<'a> {
    pub instance: &'a Instance,
    pub customers: &'a Customers<'a>,
}

impl Reader<'_> {
    /// The results of the first release have only `served` and `cancelled`, and are all of a first trip that has left.
    pub fn of_one_truck(&self, object: &Object, left_out: &[usize]) -> Result<EarlierReplan> {
        let (truck, cancelled) = (self.truck(object, left_out)?, self.places(&object.require("cancelled")?)?);
        Ok(EarlierReplan { at: truck.situation.now, truck, cancelled })
    }

    pub fn of_the_fleet(&self, object: &Object, plan: &GivenPlan) -> Result<DaySoFar> {
        let (instance, mut events) = (self.instance, Vec::new());
        for field in object.require("events")?.items()? {
            events.push(event(&field, instance, self.customers, 0, 0.0)?);
        }
        events.retain(|event| !matches!(event, Event::CoolingLost { .. }));
        // A truck may have been added to the day since.
        let mut trucks =
            Vec::from_iter((0..instance.vehicles.len()).map(|vehicle| TruckDay::morning(instance, vehicle, &[])));
        for field in object.require("trucks")?.items()? {
            let entry = field.object()?;
            let vehicle = vehicle(&entry.require("vehicle")?, instance)?;
            trucks[vehicle] = self.truck_of_the_fleet(&entry, vehicle, &events)?;
        }
        for (truck, route) in trucks.iter_mut().zip(&plan.routes) {
            truck.route = truck.situation.keeping(route, |_| true);
            truck.left_aboard.retain(|place| !route.contains(place));
            if truck.broke_down.is_some() && stops(route).next().is_some() {
                let id = &instance.vehicles[truck.situation.vehicle].id;
                return Err(object.error(format!("{id} has broken down and has stops; take them off its route")));
            }
        }
        Ok(DaySoFar { now: object.require("now")?.clock()?, events, trucks })
    }

    fn truck_of_the_fleet(&self, entry: &Object, vehicle: usize, events: &[Event]) -> Result<TruckDay> {
        let (instance, mut truck) = (self.instance, self.truck(entry, &[])?);
        let situation = &mut truck.situation;
        situation.vehicle = vehicle;
        situation.events.extend(events);
        if let Some(given) = entry.optional("minutes_to", Field::object)? {
            let mut minutes = Vec::from_iter((0..instance.places()).map(|to| situation.first_leg(instance, to)));
            for (id, field) in given.entries() {
                minutes[self.customers.find_any(id, instance.home(vehicle)).map_err(|error| field.error(error))?] =
                    field.leg()?;
            }
            situation.minutes_to = Some(minutes);
        }
        truck.schedule.breaks.retain(|placed| placed.number < instance.vehicles[vehicle].breaks.len());
        truck.held_until = entry.optional("held_until", Field::clock)?;
        truck.broke_down = entry.optional("broke_down", Field::clock)?;
        truck.presumed = entry.optional("presumed", |field| self.presumed(&field.object()?, vehicle))?;
        Ok(truck)
    }

    fn presumed(&self, object: &Object, vehicle: usize) -> Result<Presumed> {
        let stop = |field: Field| if *field.node() == Node::Null { Ok(RELOAD) } else { self.customers.place(&field) };
        Ok(Presumed {
            reported: Situation { vehicle, ..self.progress(&object.require("reported")?.object()?)? },
            route: object.require("route")?.items()?.map(stop).collect::<Result<_>>()?,
            schedule: schedule(&object.require("schedule")?)?,
        })
    }

    fn places(&self, list: &Field) -> Result<Vec<usize>> {
        list.items()?.map(|id| self.customers.place(&id)).collect()
    }

    fn progress(&self, object: &Object) -> Result<Situation> {
        let whole = |key, most: usize| anyhow::Ok(object.optional(key, |field| field.whole(most as u32))?.unwrap_or(0));
        let served = self.places(&object.require("served")?)?;
        let trip = object.optional("trip", |field| field.counted(limits::TRIPS + 1))?.map_or(0, |number| number - 1);
        Ok(Situation {
            now: object.optional("now", Field::clock)?.unwrap_or(0.0),
            trip,
            served_earlier: whole("served_on_earlier_trips", if trip == 0 { 0 } else { served.len() })? as usize,
            departed: object.optional("departed", Field::clock)?,
            first_departed: object.optional("first_departed", Field::clock)?,
            first_trip_cancelled: object.optional("first_trip_cancelled", Field::flag)?.unwrap_or(false),
            breaks_taken: whole("breaks_taken", limits::BREAKS)? as usize,
            extra_openings: whole("extra_openings", 10_000)?,
            served,
            ..Situation::default()
        })
    }

    /// Without its vehicle and its route.
    fn truck(&self, object: &Object, left_out: &[usize]) -> Result<TruckDay> {
        let mut situation = self.progress(object)?;
        for field in object.optional("warm_spells", Field::items)?.into_iter().flatten() {
            let (spell, as_type, since) = cooling(&field, self.instance)?;
            situation.lose_cooling(as_type, since);
            situation.restore_cooling(spell.require("until")?.clock()?.min(situation.now));
        }
        for event in object.optional("events", Field::items)?.into_iter().flatten() {
            if let Some(field) = event.object()?.get("cooling_lost") {
                let (_, as_type, since) = cooling(&field, self.instance)?;
                situation.lose_cooling(as_type, since.min(situation.now));
            }
        }
        Ok(TruckDay {
            situation,
            left_aboard: object.optional("left_aboard", |list| self.places(list))?.unwrap_or_else(|| left_out.into()),
            schedule: object.optional("schedule", schedule)?.unwrap_or_default(),
            ..TruckDay::default()
        })
    }
}

fn cooling<'a>(field: &Field<'a>, instance: &Instance) -> Result<(Object<'a>, usize, f64)> {
    let object = field.object()?;
    let (as_type, since) = (vehicle_type(&object.require("as_type")?, instance)?, object.require("since")?.clock()?);
    Ok((object, as_type, since))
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
