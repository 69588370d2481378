//! An order that no truck can carry, in parts that can be carried.

use std::collections::BTreeMap;

use super::Visit;
use super::carrying::{Lot, Packing, fits_a_truck, lots};
use crate::model::{Article, Customer, Instance, first_few, summed};

/// More are likelier a slip in a quantity than an order.
const MOST_PARTS: usize = 50;
/// So many sets of trips are tried for each number of parts.
const MOST_TRIES: usize = 2000;

pub fn split(day: &Instance, visits: Vec<Visit>, warn: &mut dyn FnMut(String)) -> Vec<Visit> {
    if !day.split_orders {
        return visits;
    }
    let (mut all, mut told) = (Vec::new(), Vec::new());
    for (order, visit) in visits {
        let lots = lots(&visit);
        let is_too_large = !day.is_unplaced(order + 1) && !fits_a_truck(day, &visit);
        match is_too_large.then(|| fewest_trips(day, &visit, &lots)).flatten() {
            Some(trips) => {
                told.push(format!("{:?} in {}", visit.id, trips.len()));
                all.extend(parts(day, &visit, &lots, &trips).map(|part| (order, part)));
            }
            None => all.push((order, visit)),
        }
    }
    if !told.is_empty() {
        warn(format!("orders that no truck can carry are delivered in parts: {}", first_few(told)));
    }
    all
}

/// Trucks that hold the same goods.
struct Alike {
    vehicle: usize,
    /// That they can make between them.
    trips: usize,
}

/// A truck for each part. The parts are sized for trips that the fleet can make, if it has enough.
fn fewest_trips(day: &Instance, order: &Customer, lots: &[Lot]) -> Option<Vec<usize>> {
    let mut fleet = BTreeMap::new();
    for (vehicle, truck) in day.vehicles.iter().enumerate().filter(|&(vehicle, _)| day.admits(order, vehicle)) {
        let hold = format!("{:?}", (truck.vehicle_type, truck.capacity, truck.max_weight, &truck.compartments));
        fleet.entry(hold).or_insert(Alike { vehicle, trips: 0 }).trips += truck.max_trips;
    }
    let mut fleet = Vec::from_iter(fleet.into_values());
    let capacity = |alike: &Alike| day.vehicles[alike.vehicle].capacity;
    fleet.sort_by(|one, other| capacity(other).total_cmp(&capacity(one)).then(one.vehicle.cmp(&other.vehicle)));
    let left_over = |trips: &[usize]| Packing::new(day, lots, trips).left_over;
    let mut trips = greedily(&fleet, &left_over).or_else(|| {
        fleet.iter_mut().for_each(|alike| alike.trips = MOST_PARTS);
        greedily(&fleet, &left_over)
    })?;
    while let Some(fewer) = any_set(&fleet, trips.len() - 1, &mut Vec::new(), &mut 0, &left_over) {
        trips = fewer;
    }
    Some(trips).filter(|trips| trips.len() > 1)
}

/// Adds the trip that helps most, until all fits.
fn greedily(fleet: &[Alike], left_over: &dyn Fn(&[usize]) -> f64) -> Option<Vec<usize>> {
    let mut trips = Vec::new();
    while trips.len() < MOST_PARTS {
        let has_a_trip =
            |alike: &&Alike| trips.iter().filter(|&&vehicle| vehicle == alike.vehicle).count() < alike.trips;
        let with = |alike: &Alike| (left_over(&[&trips[..], &[alike.vehicle]].concat()), alike.vehicle);
        let (left, vehicle) =
            fleet.iter().filter(has_a_trip).map(with).min_by(|one, other| one.0.total_cmp(&other.0))?;
        trips.push(vehicle);
        if left == 0.0 {
            return Some(trips);
        }
    }
    None
}

/// Any `count` trips that hold it all, of which some are `chosen`. The largest trucks are tried first.
fn any_set(
    fleet: &[Alike],
    count: usize,
    chosen: &mut Vec<usize>,
    tries: &mut usize,
    left_over: &dyn Fn(&[usize]) -> f64,
) -> Option<Vec<usize>> {
    if chosen.len() == count {
        *tries += 1;
        return (count > 0 && left_over(chosen) == 0.0).then(|| chosen.clone());
    }
    let (before, lacking) = (chosen.len(), count - chosen.len());
    let (alike, others) =
        fleet.split_first().filter(|_| fleet.iter().map(|alike| alike.trips).sum::<usize>() >= lacking)?;
    (0..=alike.trips.min(lacking)).rev().find_map(|trips| {
        chosen.truncate(before);
        chosen.resize(before + trips, alike.vehicle);
        (*tries < MOST_TRIES).then(|| any_set(others, count, chosen, tries, left_over)).flatten()
    })
}

fn parts(day: &Instance, order: &Customer, lots: &[Lot], trips: &[usize]) -> impl Iterator<Item = Customer> {
    let whole = (!order.articles.is_empty()).then(|| Packing::in_whole_lots(day, lots, trips));
    let packing = whole.filter(|packing| packing.left_over == 0.0).unwrap_or_else(|| Packing::new(day, lots, trips));
    let (quantities, count) = (packing.quantities, trips.len());
    (0..count).map(move |trip| {
        let own = |is_pickup: bool| {
            let all = lots.iter().zip(&quantities).filter(move |(lot, _)| lot.is_pickup == is_pickup);
            let rounded = |quantity: f64| (quantity * 1e9).round() / 1e9;
            all.map(move |(lot, shares)| Article { quantity: rounded(shares[trip]), ..lot.article.clone() })
                .filter(|article| article.quantity > 0.0)
        };
        let goods = |is_pickup| summed(own(is_pickup).map(|article| (article.product, article.quantity)).collect());
        let (number, name) = (trip + 1, order.name.as_ref().unwrap_or(&order.id));
        Customer {
            id: format!("{}/{number}", order.id),
            name: Some(format!("{name}, part {number} of {count}")),
            demand: goods(false),
            articles: own(false).filter(|_| !order.articles.is_empty()).collect(),
            pickup: goods(true),
            skip_cost: order.skip_cost.map(|cost| cost / count as f64),
            part_of: Some(order.id.clone()),
            ..order.clone()
        }
    })
}
