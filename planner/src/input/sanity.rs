//! Checks on an instance as a whole, whatever format it came in.

use std::collections::BTreeMap;

use anyhow::{Result, bail, ensure};
use freshroute_core::{MAX_MINUTES, MAX_RATE};

use super::words::matrix_order;
use super::{Source, cold_trucks};
use crate::model::{Aging, Depot, Instance, Place, Travel, VehicleType, first_few, short};

/// The place that some coordinates give, or what is wrong with them.
pub fn place(x: Option<f64>, y: Option<f64>, lat: Option<f64>, lon: Option<f64>) -> Result<Option<Place>, String> {
    match (x, y, lat, lon) {
        (None, None, None, None) => Ok(None),
        (Some(x), Some(y), None, None) => Ok(Some(Place::Plane { x, y })),
        (None, None, Some(lat), _) if lat.abs() > 90.0 => Err(format!(
            "lat {lat} is outside -90 to 90; check its decimal point, and that lat and lon are not swapped"
        )),
        (None, None, _, Some(lon)) if lon.abs() > 180.0 => {
            Err(format!("lon {lon} is outside -180 to 180; check its decimal point"))
        }
        (None, None, Some(lat), Some(lon)) => Ok(Some(Place::Globe { lat, lon })),
        _ => Err("give either both x and y, or both lat and lon".into()),
    }
}

pub fn check(instance: &Instance, source: &Source) -> Result<()> {
    ensure!(!instance.vehicles.is_empty(), "vehicles: the fleet is empty; add a vehicle");
    cold_trucks::check(instance, source)?;
    rates(instance)?;
    depot_ids(instance)?;
    places(instance)?;
    check_travel(instance)?;
    weights(instance, source);
    service_times(instance, source);
    far_places(instance, source);
    Ok(())
}

pub fn check_travel(instance: &Instance) -> Result<()> {
    if instance.has_travel() { travel_times(instance).and_then(|()| kilometres(instance)) } else { Ok(()) }
}

fn rates(instance: &Instance) -> Result<()> {
    // For each product, its first customer.
    let mut orders = vec![None; instance.products.len()];
    for customer in &instance.customers {
        for &(product, _) in &customer.demand {
            orders[product].get_or_insert(customer);
        }
    }
    for (number, kind) in instance.vehicle_types.iter().enumerate() {
        // A dry type's rates are also those of goods that have lost their cooling.
        let may_age = |product: usize| {
            kind.suits(product)
                || !(kind.is_divided() || (kind.refrigerated && instance.products[product].has_a_range()))
        };
        let ordered = orders.iter().enumerate().filter_map(|(product, first)| Some((product, (*first)?)));
        for (product, customer) in ordered.filter(|&(product, _)| may_age(product)) {
            let own = kind.compartment_of(product);
            for (key, rates) in [("loss_per_hour", &own.loss_per_hour), ("loss_per_opening", &own.loss_per_opening)] {
                if rates[product].is_none() && own.derived_rates(product).is_none() {
                    let (id, cure) = (&instance.products[product].id, cure_for_a_rate(instance, kind, product, key));
                    let path =
                        if kind.is_divided() { format!("compartments ({:?}).{key}", own.id) } else { key.into() };
                    bail!(
                        "vehicle_types ({:?}).{path} has no rate for {id:?}, which customer {:?} orders; {cure}",
                        kind.id,
                        customer.id
                    );
                }
            }
        }
        for customer in &instance.customers {
            let (per_hour, per_opening) = instance.order_rates(Aging::cooled(number), &customer.demand);
            ensure!(
                per_hour.max(per_opening) <= MAX_RATE.into(),
                "customer {:?}: its demand times its value and the rates of {:?} is more than {MAX_RATE:e}; count in larger units",
                customer.id,
                kind.id
            );
        }
    }
    Ok(())
}

fn cure_for_a_rate(instance: &Instance, kind: &VehicleType, product: usize, key: &str) -> String {
    let own = kind.compartment_of(product);
    match (instance.products[product].shelf_life, own.refrigerated) {
        (None, _) => format!(
            "give the product a shelf_life, or add the rate, even if it is 0. In a workbook, that is the products' column \"{} {key}\".",
            kind.name_of(own)
        ),
        (Some(_), true) => {
            let what = if kind.is_divided() { "compartment" } else { "type" };
            format!("give the {what} its \"celsius\", so that the rate follows from the shelf life")
        }
        (Some(_), false) => "give the day its \"outside_celsius\", so that the rate follows from the shelf life".into(),
    }
}

/// Events and the labels of a matrix name depots and customers alike.
fn depot_ids(instance: &Instance) -> Result<()> {
    let customers = instance.places_by_id();
    for Depot { id, .. } in instance.depots.iter().filter(|depot| depot.id != Depot::ID || instance.depots.len() > 1) {
        ensure!(!customers.contains_key(id.as_str()), "depots: {id:?} is also a customer's id; give each its own");
    }
    Ok(())
}

pub(super) fn require_size(instance: &Instance, cells: &[f64], what: &str) -> Result<()> {
    let (rows, places) = (cells.len().isqrt(), instance.places());
    let order = matrix_order(places, instance.depots.len());
    ensure!(rows == places, "the fleet file's {what} has {rows} rows; it needs {places}: {order}");
    Ok(())
}

/// The two places of a cell of a matrix.
fn leg_of(instance: &Instance, cell: usize) -> (usize, usize) {
    let place = |position| instance.places_in_file_order().nth(position).unwrap_or(0);
    (place(cell / instance.places()), place(cell % instance.places()))
}

fn kilometres(instance: &Instance) -> Result<()> {
    if let Some(cells) = &instance.distances {
        require_size(instance, cells, "travel.kilometres")?;
        let places: Vec<usize> = instance.places_in_file_order().collect();
        let legs = places.iter().flat_map(|&from| places.iter().map(move |&to| (from, to)));
        for ((from, to), _) in legs.zip(cells).filter(|&((from, to), length)| length.is_infinite() && from != to) {
            ensure!(
                instance.minutes(from, to).is_infinite(),
                "travel.kilometres is null from {} to {}, and that leg can be driven; give its length",
                instance.place_in_words(from),
                instance.place_in_words(to)
            );
        }
    }
    if instance.prices_kilometres() {
        refuse_a_vast_speed(instance)?;
    }
    match instance.vehicles.iter().find(|vehicle| vehicle.costs.per_km > 0.0) {
        Some(vehicle) if !instance.has_kilometres() => bail!(
            "vehicle {:?} has a cost_per_km, and the travel times come without kilometres; give `roads`; give `matrix` a routing reply with distances or a table with the columns from,to,minutes,km; add \"kilometres\" to the JSON's \"travel\"; or use cost_per_hour",
            vehicle.id
        ),
        _ => Ok(()),
    }
}

/// The search holds the length and the price of a minute's drive as it holds any rate.
fn refuse_a_vast_speed(instance: &Instance) -> Result<()> {
    let dearest = instance.vehicles.iter().map(|vehicle| vehicle.costs.per_km).fold(1.0, f64::max);
    ensure!(
        instance
            .kilometres_a_minute()
            .is_none_or(|speed| speed * dearest + instance.driving_weight / 60.0 <= MAX_RATE.into()),
        "a minute's drive is more than the limit of {MAX_RATE:e}, in kilometres or in cost; check the speed and cost_per_km"
    );
    Ok(())
}

fn weights(instance: &Instance, source: &Source) {
    let has_limit = instance.vehicles.iter().any(|vehicle| vehicle.max_weight.is_some());
    if has_limit && !instance.has_weights() {
        source.warn("no product has a weight, so max_weight limits nothing".into());
    }
}

fn service_times(instance: &Instance, source: &Source) {
    let takes_no_time = |customer| instance.service_minutes(customer) == 0.0;
    if !instance.is_benchmark && !instance.customers.is_empty() && instance.customers.iter().all(takes_no_time) {
        source.warn(
            "no stop takes any time, so the plan may need more trucks and hours than it says; set service_minutes, for the day, for products or for each customer"
                .into(),
        );
    }
}

/// Names all who have no position, on a day that goes by positions. They are left unassigned.
pub fn unplaced(instance: &Instance, warn: &mut dyn FnMut(String)) -> Result<()> {
    let unplaced = Vec::from_iter(instance.customer_places().filter(|&place| instance.is_unplaced(place)));
    let mut by_reason = BTreeMap::<String, Vec<String>>::new();
    for customer in unplaced.iter().map(|&place| instance.customer(place)) {
        by_reason.entry(customer.details.why_unplaced()).or_default().push(format!("{:?}", customer.id));
    }
    let each = first_few(by_reason.iter().map(|(why, ids)| format!("{} ({why})", first_few(ids))));
    const CURE: &str = "give each its lat and lon, or an address that is on the map";
    match unplaced.len() {
        0 => {}
        all if all == instance.customers.len() => {
            bail!("no customer has a position: {each}; {CURE}, or use a travel matrix")
        }
        1 => warn(format!("1 customer has no position, and is LEFT UNASSIGNED: {each}; {CURE}")),
        some => warn(format!("{some} customers have no position, and are LEFT UNASSIGNED: {each}; {CURE}")),
    }
    Ok(())
}

fn places(instance: &Instance) -> Result<()> {
    let mut first = None;
    for number in 0..instance.places() {
        let Some(place) = instance.place(number) else {
            ensure!(
                matches!(instance.travel, Travel::Matrix { .. }) || instance.depot_at(number).is_none(),
                "{} has no place; give it lat and lon, or x and y, or use a travel matrix",
                instance.place_in_words(number)
            );
            continue;
        };
        let &mut (other, on_globe) = first.get_or_insert((number, place.is_on_globe()));
        if on_globe != place.is_on_globe() {
            bail!(
                "{} and {} mix x, y with lat, lon; use one kind for all places",
                instance.place_in_words(other),
                instance.place_in_words(number)
            );
        }
    }
    Ok(())
}

fn travel_times(instance: &Instance) -> Result<()> {
    let too_long = |from, to| {
        let (from, to) = (instance.place_in_words(from), instance.place_in_words(to));
        bail!(
            "the way from {from} to {to} is too long, at a limit of {MAX_MINUTES:e} minutes a leg; check the places and travel times"
        )
    };
    let limit = f64::from(MAX_MINUTES);
    match &instance.travel {
        // No leg is longer than the two ways through the depot.
        Travel::Speed { .. } => {
            match (1..instance.places())
                .filter(|&to| instance.place(to).is_some())
                .find(|&to| !(0.0..limit / 2.0).contains(&instance.minutes(0, to)))
            {
                Some(to) => too_long(0, to),
                None => Ok(()),
            }
        }
        Travel::Matrix { unit, cells } => {
            require_size(instance, cells, "matrix")?;
            if let Some(cell) = cells.iter().position(|&time| time.is_finite() && unit.to_minutes(time) > limit) {
                let (from, to) = leg_of(instance, cell);
                return too_long(from, to);
            }
            Ok(())
        }
    }
}

/// A swapped or mistyped coordinate puts a place far from the rest.
fn far_places(instance: &Instance, source: &Source) {
    const FAR_KM: f64 = 200.0;
    const FAR_FACTOR: f64 = 25.0;
    let places: Vec<(usize, Place)> =
        (0..instance.places()).filter_map(|number| Some((number, instance.place(number)?))).collect();
    if places.len() < 3 {
        return;
    }
    let median = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    let (a, b) =
        places.iter().map(|&(_, Place::Plane { x: a, y: b } | Place::Globe { lat: a, lon: b })| (a, b)).unzip();
    let (a, b) = (median(a), median(b));
    let middle = if places[0].1.is_on_globe() { Place::Globe { lat: a, lon: b } } else { Place::Plane { x: a, y: b } };
    let distances: Vec<f64> = places.iter().map(|(_, place)| place.kilometres_to(middle)).collect();
    let limit = FAR_KM.max(FAR_FACTOR * median(distances.clone()));
    for (&(number, _), &distance) in places.iter().zip(&distances).filter(|&(_, &distance)| distance > limit) {
        let (name, distance) = (instance.place_in_words(number), short(distance, 0));
        source.warn(format!(
            "{name} is {distance} km away, far from the other places; check its coordinates for a swap or a lost sign"
        ));
    }
}
