//! The situation of one truck. It repeats the events of roads and windows that still hold, as a unit is told them.

use anyhow::{Result, bail, ensure};

use super::news::News;
use super::truck;
use crate::fields::{ONE_TRUCK, Role, TRUCK};
use crate::input::json::Object;
use crate::input::plan::Record;
use crate::input::times::in_order;
use crate::input::{Source, places};
use crate::model::{Event, Instance, Situation, State, TruckStatus, clock};

pub fn read(
    source: &Source,
    root: &Object,
    instance: &Instance,
    plan: &State,
    record: Record,
    statuses: &[TruckStatus],
) -> Result<State> {
    let keys = [ONE_TRUCK.all_names(), TRUCK.names(&[Role::Basic])].concat();
    root.check_keys(&keys, &TRUCK.names(&[Role::WorkingDay]), instance.is_working_day())?;
    let lacks_a_vehicle =
        || root.error("\"vehicle\" is missing; add it, or for the whole fleet give \"trucks\", which may be []");
    let vehicle = places::vehicle(&root.get("vehicle").ok_or_else(lacks_a_vehicle)?, instance)?;
    let planned = narrowed(source, instance, plan, vehicle).map_err(|error| root.error(error))?;
    let customers = places::Customers::of(instance);
    let mut news = News::new(source, root, instance, &customers, plan, planned, statuses)?;
    in_order(("the departure at", Some(instance.vehicles[vehicle].departs)), ("now", Some(news.now)))
        .map_err(|error| root.error(error))?;
    // One who had cancelled may have been served after all.
    let served = root.get("served").and_then(|list| list.items().ok()).into_iter().flatten();
    let served = Vec::from_iter(served.filter_map(|id| customers.place(&id).ok()));
    let is_undone = |event: &Event| matches!(event, Event::Cancel { customer } if served.contains(customer));
    let (mut earlier, others) =
        news.events.iter().filter(|event| !is_undone(event)).partition(|event| matches!(event, Event::Cancel { .. }));
    news.events = others;
    let own = news.read_for(vehicle, root)?;
    Vec::retain(&mut earlier, |event| !news.events.contains(event));
    for place in earlier.iter().filter_map(|event| event.order()) {
        let id = instance.place_id(place);
        source.warn(format!("{id:?} was cancelled earlier and stays so; to serve it, re-plan from the morning's plan"));
    }
    news.events.append(&mut earlier);

    let (mut trucks, mut truck) = (news.planned.trucks.clone(), truck::read(&news, own, root)?);
    check_windows(source, root, instance, &truck.situation)?;
    let unplanned = Vec::from_iter(truck.situation.served.iter().copied().filter(|&place| !trucks[vehicle].has(place)));
    if record != Record::Whole && !unplanned.is_empty() {
        source.warn(
            "the plan lacks stops that are served. A sheet without the column day_so_far forgets lost cooling and all else \
             of the day so far; give that re-plan's JSON"
                .into(),
        );
    }
    for sheet in truck.sheets.iter_mut().filter(|sheet| sheet.trip == truck.situation.trip && plan.now.is_none()) {
        sheet.stops.splice(
            ..0,
            truck
                .situation
                .served_on_this_trip()
                .iter()
                .filter(|place| unplanned.contains(place))
                .map(|&place| Some(place)),
        );
    }
    trucks[vehicle] = truck;
    let mut state = news.state(trucks);
    state.others.retain(|place| !unplanned.contains(place));
    Ok(state)
}

/// One truck's part in a plan. It takes over no event but its loss of cooling and those of its orders.
fn narrowed(source: &Source, instance: &Instance, plan: &State, vehicle: usize) -> Result<State> {
    let (id, mut truck) = (&instance.vehicles[vehicle].id, plan.trucks[vehicle].as_reported());
    ensure!(
        plan.only.is_none_or(|only| only == vehicle),
        "the plan is the re-plan of another truck than {id}; give the morning's plan, or the last re-plan of {id}"
    );
    if let Some(time) = truck.broke_down {
        bail!("{id} broke down at {}, which ended its day; list it under \"trucks\"", clock::show(time));
    } else if plan.now.is_some() && plan.only.is_none() {
        source.warn(format!(
            "this re-plans {id} alone, and its result forgets the other trucks and the events of roads and windows; to keep them, list {id} under \"trucks\""
        ));
    }
    let is_own = |place: usize| if plan.only.is_some() { !plan.others.contains(&place) } else { truck.has(place) };
    let mut state = State {
        now: plan.now,
        events: plan.events.iter().copied().filter(|event| event.order().is_some_and(is_own)).collect(),
        locks: plan.locks.clone(),
        left_out: plan.left_out.iter().copied().filter(|&place| is_own(place)).collect(),
        only: Some(vehicle),
        others: instance.customer_places().filter(|&place| !is_own(place)).collect(),
        ..State::morning(instance)
    };
    truck.held_until = None;
    state.trucks[vehicle] = truck;
    Ok(state)
}

/// Events must agree with each other. One may pass an end of the day's own window, which makes the stop late.
fn check_windows(source: &Source, root: &Object, instance: &Instance, situation: &Situation) -> Result<()> {
    for event in &situation.events {
        let Event::Window { customer, .. } = *event else { continue };
        let span = situation.customer(instance, customer).span();
        let (id, window) = (instance.place_id(customer), span.in_words());
        if Event::ends_given(&situation.events, customer).is_reversed() {
            return Err(
                root.error(format!("the events make the window of {id:?} {window}; give both of its ends in one"))
            );
        } else if span.is_reversed() {
            source.warn(format!("the window of {id:?} is now {window}, so it will be late; give both of its ends"));
        }
    }
    Ok(())
}
