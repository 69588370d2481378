//! A plan's JSON.

use anyhow::Result;

use super::{GivenPlan, lost_cooling, replan};
use crate::input::Source;
use crate::input::json::{self, Field};
use crate::input::places::{Customers, vehicle};
use crate::model::{Gone, Instance, RELOAD, Travel, joined};

pub fn read(source: &Source, text: &str, instance: &Instance, mut gone: Option<&mut Gone>) -> Result<GivenPlan> {
    let node = json::parse(text, &["products"])?;
    let root = Field::root(&node, source).object()?.version(1)?;
    if root.has("attribution") && matches!(instance.travel, Travel::Speed { .. }) {
        source.warn("this plan was made on real roads, and is now timed on straight lines; give --roads again".into());
    }
    let (customers, mut trips) = (Customers::of(instance), vec![Vec::new(); instance.vehicles.len()]);
    let (replan, may_reload) = (root.optional("replan", Field::object)?, instance.is_working_day());
    for route in root.require("routes")?.items()? {
        let route = route.object()?;
        let (listed, truck, mut stops) = (route.require("stops")?.items()?, route.require("vehicle")?, Vec::new());
        for stop in listed {
            let customer = stop.object()?.require("customer")?;
            match (customers.place(&customer), &mut gone) {
                (Err(_), Some(gone)) => gone.customers.extend([customer.id()?]),
                (place, _) => stops.push(place?),
            }
        }
        let number = match (vehicle(&truck, instance), &mut gone) {
            (Err(_), Some(gone)) => {
                gone.note_vehicle(&truck.id()?, stops);
                continue;
            }
            (number, _) => number?,
        };
        trips[number].push(stops);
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
    plan.has_only_routes = false;
    // `check` works out who is left out by itself, so an entry that names nobody does no harm.
    let entries = ["unassigned", "skipped"].into_iter().filter_map(|key| root.get(key)?.items().ok()).flatten();
    plan.left_out = entries.filter_map(|entry| customers.place(&entry.object().ok()?.get("customer")?).ok()).collect();
    if replan.is_some() && gone.is_some() {
        source.warn("this is a re-plan, and `solve` plans the whole day, served stops too; for the rest of the day, use `replan`".into());
    }
    // A plan to start from needs no more than its routes.
    if let Some(object) = replan.filter(|_| gone.is_none()) {
        let reader = replan::Reader { instance, customers: &customers };
        if object.has("trucks") {
            plan.fleet = Some(reader.of_the_fleet(&object, &plan)?);
            plan.fingerprint = object.optional("fingerprint", Field::text)?;
            return Ok(plan);
        }
        let mut earlier = reader.of_one_truck(&object, &plan.left_out)?;
        if !object.has("events") {
            lost_cooling::recover(&root, instance, &customers, &mut earlier.truck.situation);
        }
        plan.replan = Some(earlier);
    }
    Ok(plan)
}
