//! Several orders for one door.

use std::collections::HashMap;

use super::Visit;
use super::carrying::fits_a_truck;
use crate::input::words::fold;
use crate::model::{Carrier, Customer, Instance, Window, count, first_few, summed};

/// Two positions that are given for one address are one door if they are this near.
const DOOR_KM: f64 = 0.1;
/// Windows that have less in common are kept apart, unless one is that short by itself.
const SHORTEST_OVERLAP_MINUTES: f64 = 30.0;

/// The positions among the customers of the orders for each door, in order.
fn doors(day: &Instance) -> Vec<Vec<usize>> {
    let (mut doors, mut by_key) = (Vec::<Vec<usize>>::new(), HashMap::<String, Vec<usize>>::new());
    for (number, order) in day.customers.iter().enumerate() {
        // Two addresses that are not found exactly may be given one spot.
        let is_rough = order.details.doubt_of_the_position().is_some();
        let spot = order.place.filter(|_| !is_rough).map(|place| format!("{place:?}"));
        // "n/a" and "High Street" are no doors.
        let address = order.details.address.as_deref().map(fold).filter(|text| text.contains(char::is_numeric));
        let keys = Vec::from_iter(
            spot.into_iter().chain(address).filter(|_| !order.own_visit && !day.is_unplaced(number + 1)),
        );
        let is_near = |&door: &usize| match (day.customers[doors[door][0]].place, order.place) {
            (Some(one), Some(other)) => one.kilometres_to(other) <= DOOR_KM,
            _ => true,
        };
        match keys.iter().filter_map(|key| by_key.get(key)).flatten().copied().find(is_near) {
            Some(door) => doors[door].push(number),
            None => {
                keys.into_iter().for_each(|key| by_key.entry(key).or_default().push(doors.len()));
                doors.push(vec![number]);
            }
        }
    }
    doors
}

/// In the sequence of their first orders.
pub fn join(day: &Instance, warn: &mut dyn FnMut(String)) -> Vec<Visit> {
    let (mut all, mut apart) = (Vec::new(), Vec::new());
    for door in doors(day) {
        let (mut visits, mut hindrance) = (Vec::<Visit>::new(), None);
        for (number, order) in door.into_iter().map(|number| (number, &day.customers[number])) {
            let mut open = visits.iter_mut().filter(|_| day.join_orders);
            let joined = open.find_map(|(_, visit)| {
                both(day, visit, order).map(|both| *visit = both).map_err(|why| hindrance = Some(why)).ok()
            });
            visits.extend(joined.is_none().then(|| (number, order.clone())));
        }
        if visits.len() > 1 {
            let ids = visits.iter().take(4).map(|(_, visit)| format!("{:?}", visit.id));
            let more = if visits.len() > 4 { " and more" } else { "" };
            let why = hindrance.map_or(String::new(), |why| format!(" ({why})"));
            apart.push(format!("{}{more}{why}", Vec::from_iter(ids).join(" and ")));
        }
        all.extend(visits);
    }
    if !apart.is_empty() {
        let (doors, which) = (count(apart.len(), "door"), first_few(&apart));
        warn(match day.join_orders {
            true => format!("the orders at {doors} cannot be joined, so the plan may serve them apart: {which}"),
            false => format!(
                "there are several orders at {doors}, and the plan may serve them apart: {which}; to make one visit of them, set join_orders"
            ),
        });
    }
    all.sort_by_key(|&(number, _)| number);
    all
}

/// A visit with one more order, or why that cannot be.
fn both(day: &Instance, visit: &Customer, order: &Customer) -> Result<Customer, &'static str> {
    let windows = common_windows(&visit.windows, &order.windows).ok_or("their windows differ")?;
    let ready = visit.ready.into_iter().chain(order.ready).reduce(f64::max);
    if visit.ready != order.ready
        && windows.last().and_then(|last| last.latest).is_some_and(|closes| ready >= Some(closes))
    {
        return Err("one is ready too late for the other");
    }
    if visit.skip_cost.is_some() != order.skip_cost.is_some() {
        return Err("only one is optional");
    }
    let admitted =
        || (0..day.vehicles.len()).filter(|&vehicle| day.admits(visit, vehicle) && day.admits(order, vehicle));
    let (mut details, other) = (visit.details.clone(), order.details.clone());
    details.absorb(other);
    let joined = Customer {
        id: format!("{}+{}", visit.id, order.id),
        name: match (&visit.name, &order.name) {
            (Some(own), Some(other)) if !own.split(" + ").any(|one| fold(one) == fold(other)) => {
                Some(format!("{own} + {other}"))
            }
            (own, other) => own.clone().or(other.clone()),
        },
        place: visit.place.or(order.place),
        // The day's time is for a stop, and an order's own may be for its goods.
        service_minutes: match (visit.service_minutes, order.service_minutes) {
            (Some(one), Some(other)) => Some(one + other),
            (one, other) => one.or(other).map(|own| own.max(day.service_minutes)),
        },
        demand: summed([&visit.demand[..], &order.demand].concat()),
        articles: [&visit.articles[..], &order.articles].concat(),
        pickup: summed([&visit.pickup[..], &order.pickup].concat()),
        windows,
        priority: visit.priority.saturating_add(order.priority).min(Customer::HIGHEST_PRIORITY),
        skip_cost: visit.skip_cost.zip(order.skip_cost).map(|(one, other)| one + other),
        carriers: match visit.carriers == order.carriers {
            true => visit.carriers.clone(),
            false => Some(admitted().map(Carrier::Vehicle).collect()),
        },
        ready,
        usual_vehicle: visit.usual_vehicle.clone().or(order.usual_vehicle.clone()),
        traffic: visit.traffic.clone().or(order.traffic.clone()),
        own_visit: false,
        part_of: None,
        joined: [
            if visit.joined.is_empty() { std::slice::from_ref(visit) } else { &visit.joined },
            std::slice::from_ref(order),
        ]
        .concat(),
        details,
    };
    if fits_a_truck(day, &joined) { Ok(joined) } else { Err("no one truck can carry them") }
}

/// When both are open. No window at all is always open.
fn common_windows(one: &[Window], other: &[Window]) -> Option<Vec<Window>> {
    if one.is_empty() || other.is_empty() {
        return Some([one, other].concat());
    }
    let length = |window: &Window| window.latest.unwrap_or(f64::INFINITY) - window.earliest.unwrap_or(0.0);
    let overlap = |(one, other): (&Window, &Window)| {
        let earliest = one.earliest.into_iter().chain(other.earliest).reduce(f64::max);
        let both = Window { earliest, latest: one.latest.into_iter().chain(other.latest).reduce(f64::min) };
        (length(&both) >= SHORTEST_OVERLAP_MINUTES.min(length(one)).min(length(other))).then_some(both)
    };
    let common =
        Vec::from_iter(one.iter().flat_map(|own| other.iter().map(move |other| (own, other))).filter_map(overlap));
    Some(common).filter(|common| (1..=crate::input::limits::WINDOWS).contains(&common.len()))
}
