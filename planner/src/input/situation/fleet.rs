//! The situation of the whole fleet, checked against the plan that it is driving.

use anyhow::{Result, ensure};

use super::news::{News, OF_A_TRUCK};
use super::truck;
use crate::fields::{FLEET, TRUCK};
use crate::input::event::{EVENTS, OF_ORDERS};
use crate::input::json::Object;
use crate::input::plan::Record;
use crate::input::{Source, night, places};
use crate::model::{Event, Instance, State, TruckStatus};

pub fn read(
    source: &Source,
    root: &Object,
    instance: &Instance,
    plan: &State,
    record: Record,
    statuses: &[TruckStatus],
) -> Result<State> {
    ensure!(
        record != Record::SomeRoutes,
        "the plan is the sheet of a re-plan without its column day_so_far, or a .sol file that lacks stops, and so does not say \
         who was served; give its JSON"
    );
    let (planned, customers) = (widened(instance, plan)?, places::Customers::of(instance));
    root.check_keys(&FLEET.all_names(), &[], true)?;
    let mut news = News::new(source, root, instance, &customers, plan, planned, statuses)?;
    let entries = entries(root, instance, news.now)?;
    news.read_for_all(root)?;
    let own_news = entries.iter().enumerate().map(|(vehicle, entry)| news.read_for(vehicle, entry));
    let own_news = own_news.collect::<Result<Vec<_>>>()?;
    let trucks = own_news.into_iter().zip(&entries).map(|(own, entry)| truck::read(&news, own, entry));
    let day = news.state(trucks.collect::<Result<_>>()?);
    refuse_reversed_windows(root, instance, &day).map(|()| day)
}

/// Whoever a plan lacks is a new order, so one truck's re-plan must account for the whole day.
fn widened(instance: &Instance, plan: &State) -> Result<State> {
    let Some(vehicle) = plan.only else { return Ok(plan.clone()) };
    ensure!(
        instance.vehicles.len() == 1 || plan.others.is_empty(),
        "the plan is the re-plan of {} alone; give the morning's plan, or the last re-plan of the fleet",
        instance.vehicles[vehicle].id
    );
    let events = plan.events.iter().copied().filter(|event| event.order().is_some()).collect();
    Ok(State { events, only: None, others: Default::default(), ..plan.clone() })
}

/// By vehicle. That of a truck which is not listed is empty.
fn entries<'a>(root: &Object<'a>, instance: &Instance, now: f64) -> Result<Vec<Object<'a>>> {
    let mut entries = vec![None; instance.vehicles.len()];
    for field in root.require("trucks")?.items()? {
        let entry = field.object()?;
        if let Some(kind) = EVENTS.iter().chain(&OF_ORDERS).chain(&OF_A_TRUCK).find(|kind| entry.has(kind)) {
            return Err(entry.error(format!("{kind:?} is an event; write \"events\": [{{{kind:?}: {{...}}}}]")));
        }
        let entry = entry.of(&TRUCK)?;
        let vehicle = places::vehicle(&entry.require("vehicle")?, instance)?;
        if entry.optional("now", |field| night::time(field, instance))?.is_some_and(|own| own != now) {
            return Err(entry.error("all trucks share one \"now\"; leave this one out, or give the truck a delay"));
        }
        if entries[vehicle].replace(entry).is_some() {
            return Err(field.error(format!("{} is listed twice; join the two entries", instance.vehicles[vehicle].id)));
        }
    }
    Ok(entries.into_iter().map(|entry| entry.unwrap_or_else(|| root.emptied())).collect())
}

fn refuse_reversed_windows(root: &Object, instance: &Instance, day: &State) -> Result<()> {
    for event in &day.events {
        let Event::Window { customer, .. } = *event else { continue };
        let span = day.shared().customer(instance, customer).span();
        if span.is_reversed() {
            let (id, window) = (instance.place_id(customer), span.in_words());
            return Err(root.error(format!("the window of {id:?} would be {window}; give both of its ends")));
        }
    }
    Ok(())
}
