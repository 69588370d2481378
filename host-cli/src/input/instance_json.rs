//! Instances and fleet files in JSON.

use std::collections::HashMap;

use anyhow::{Context, Result};
use freshroute_core::{MAX_RATE, Weighting};

use super::json::{self, Field, Node, Object};
use super::words::id_list;
use super::{Source, limits};
use crate::model::{Customer, Instance, Place, Product, Rounding, TimeUnit, Travel, Vehicle, VehicleType, clock};

const KEYS: &[&str] = &[
    "version",
    "name",
    "weighting",
    "start",
    "driving_weight",
    "products",
    "vehicle_types",
    "vehicles",
    "depot",
    "customers",
    "travel",
];
const CUSTOMER_KEYS: &[&str] =
    &["id", "name", "x", "y", "lat", "lon", "service_minutes", "demand", "earliest", "latest"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Instance,
    /// An instance without customers.
    Fleet,
}

/// With `matrix_given`, the file needs no `travel`.
pub fn read(source: &Source, text: &str, role: Role, matrix_given: bool) -> Result<Instance> {
    let node = json::parse(text, &[])?;
    let root = Field::root(&node, source).object()?.version(1)?;
    if root.has("routes") && !root.has("vehicles") {
        return Err(root.error("this is a plan; give the instance here, and the plan after it"));
    }
    let root = root.knowing(KEYS)?;
    let start = root.optional("start", Field::clock)?.unwrap_or(0.0);
    let weightings = ["per_unit", "per_stop"];
    let weighting = root.optional("weighting", |field| field.one_of("weighting", weightings.into_iter()))?;
    let weighting = [Weighting::PerUnit, Weighting::PerStop][weighting.unwrap_or(0)];

    let keys = ["id", "volume", "needs_refrigeration", "max_loss"];
    let products = list(&root, "products", limits::PRODUCTS, &keys, product)?;
    let numbers = products.iter().zip(0..).map(|(product, number)| (product.id.as_str(), number)).collect();
    let catalogue = Catalogue { products: &products, numbers };
    let keys = ["id", "refrigerated", "loss_per_hour", "loss_per_opening"];
    let types =
        list(&root, "vehicle_types", limits::VEHICLE_TYPES, &keys, |id, object| vehicle_type(id, object, &catalogue))?;
    let keys = ["id", "type", "capacity", "departs", "back_by"];
    let vehicles = list(&root, "vehicles", limits::VEHICLES, &keys, |id, object| vehicle(id, object, &types, start))?;
    let customers = match role {
        Role::Fleet
            if root.get("customers").is_some_and(|field| field.items().map_or(true, |items| items.len() > 0)) =>
        {
            return Err(
                root.error("a fleet file must have no \"customers\"; remove them, or solve this file by itself")
            );
        }
        Role::Fleet => Vec::new(),
        Role::Instance if !root.has("customers") => {
            return Err(
                root.error("\"customers\" is missing; add it, or give a customers CSV and this file as --fleet")
            );
        }
        Role::Instance => list(&root, "customers", limits::CUSTOMERS, CUSTOMER_KEYS, |id, object| {
            customer(id, object, &catalogue, weighting)
        })?,
    };
    let travel = match root.get("travel") {
        None if matrix_given => Travel::NONE,
        None => return Err(root.error("\"travel\" is missing; add \"travel\": {\"speed_kmh\": 30}, or give --matrix")),
        Some(field) => travel(&field.object()?, (role == Role::Instance).then_some(customers.len() + 1))?,
    };
    let depot =
        root.optional("depot", |field| place(&field.object()?.knowing(&["id", "name", "x", "y", "lat", "lon"])?))?;
    Ok(Instance {
        name: root.optional("name", Field::text)?.unwrap_or_default(),
        weighting,
        start,
        driving_weight: root.optional("driving_weight", rate)?.unwrap_or(0.0),
        vehicle_types: types,
        vehicles,
        depot: depot.flatten(),
        customers,
        travel,
        products,
    })
}

struct Catalogue<'a> {
    products: &'a [Product],
    numbers: HashMap<&'a str, usize>,
}

impl Catalogue<'_> {
    /// An object of numbers by product id, in the order of the products.
    fn numbers<'f>(&self, field: &Field<'f>, read: fn(&Field<'f>) -> Result<f64>) -> Result<Vec<(usize, f64)>> {
        let entry = |(id, value): (&str, Field<'f>)| match self.numbers.get(id) {
            Some(&product) => Ok((product, read(&value)?)),
            None => {
                let known = id_list(id, self.products.iter().map(|product| product.id.as_str()));
                Err(field.error(format!("there is no product {id:?}; add it to \"products\", or use {known}")))
            }
        };
        let mut numbers = field.object()?.entries().map(entry).collect::<Result<Vec<_>>>()?;
        numbers.sort_by_key(|&(product, _)| product);
        Ok(numbers)
    }
}

fn rate(field: &Field) -> Result<f64> {
    field.between(0.0, MAX_RATE.into())
}

/// A list of objects that each have an id of their own.
fn list<T>(
    root: &Object,
    key: &str,
    limit: usize,
    keys: &[&str],
    read: impl Fn(String, &Object) -> Result<T>,
) -> Result<Vec<T>> {
    let items = root.require(key)?.items()?;
    limits::at_most(items.len(), limit, key).context(key.to_owned())?;
    let mut seen = HashMap::new();
    let read_item = |(index, item): (usize, Field)| {
        let (id, object) = item.object()?.identified(keys)?;
        match seen.insert(id.clone(), index) {
            Some(first) => Err(object.error(format!("the id is repeated from {key}[{first}]; give each its own"))),
            None => read(id, &object),
        }
    };
    items.enumerate().map(read_item).collect()
}

fn product(id: String, object: &Object) -> Result<Product> {
    Ok(Product {
        id,
        volume: object.optional("volume", Field::amount)?.unwrap_or(1.0),
        needs_refrigeration: object.optional("needs_refrigeration", Field::flag)?.unwrap_or(false),
        max_loss: object.optional("max_loss", rate)?,
    })
}

fn vehicle_type(id: String, object: &Object, catalogue: &Catalogue) -> Result<VehicleType> {
    let rates = |key| {
        let mut rates = vec![None; catalogue.products.len()];
        for (product, value) in object.optional(key, |field| catalogue.numbers(field, rate))?.unwrap_or_default() {
            rates[product] = Some(value);
        }
        anyhow::Ok(rates)
    };
    Ok(VehicleType {
        id,
        refrigerated: object.optional("refrigerated", Field::flag)?.unwrap_or(false),
        loss_per_hour: rates("loss_per_hour")?,
        loss_per_opening: rates("loss_per_opening")?,
    })
}

fn vehicle(id: String, object: &Object, types: &[VehicleType], start: f64) -> Result<Vehicle> {
    let departs = object.optional("departs", Field::clock)?.unwrap_or(start);
    let back_by = object.optional("back_by", Field::clock)?;
    in_order(("departs", Some(departs)), ("back_by", back_by)).map_err(|error| object.error(error))?;
    Ok(Vehicle {
        id,
        vehicle_type: object.require("type")?.one_of("vehicle type", types.iter().map(|kind| kind.id.as_str()))?,
        capacity: object.require("capacity")?.amount()?,
        departs,
        back_by,
    })
}

/// Refuses two clock times, each with its name, of which the second is the earlier.
pub fn in_order(first: (&str, Option<f64>), second: (&str, Option<f64>)) -> Result<(), String> {
    match (first, second) {
        ((first, Some(a)), (second, Some(b))) if b < a => Err(format!(
            "{second} {} is before {first} {}; correct one, or write {} for the next day",
            clock::exact(b),
            clock::exact(a),
            clock::exact(b + 1440.0)
        )),
        _ => Ok(()),
    }
}

fn customer(id: String, object: &Object, catalogue: &Catalogue, weighting: Weighting) -> Result<Customer> {
    let (earliest, latest) = (object.optional("earliest", Field::clock)?, object.optional("latest", Field::clock)?);
    in_order(("earliest", earliest), ("latest", latest)).map_err(|error| object.error(error))?;
    let mut demand = catalogue.numbers(&object.require("demand")?, Field::amount)?;
    // Case I counts every product that is listed; in Case II, none of a product is no order.
    demand.retain(|&(_, quantity)| quantity > 0.0 || weighting == Weighting::PerStop);
    Ok(Customer {
        id,
        name: object.optional("name", Field::text)?,
        place: place(object)?,
        service_minutes: object.optional("service_minutes", Field::minutes)?.unwrap_or(0.0),
        demand,
        earliest,
        latest,
    })
}

/// The place that an object's `x`, `y` or `lat`, `lon` give, if it has any.
pub fn place(object: &Object) -> Result<Option<Place>> {
    let [x, y, lat, lon] = ["x", "y", "lat", "lon"].map(|key| object.optional(key, Field::number));
    super::sanity::place(x?, y?, lat?, lon?).map_err(|error| object.error(error))
}

/// A fleet file does not know how many places there are.
fn travel(object: &Object, places: Option<usize>) -> Result<Travel> {
    let object = object.clone().knowing(&["speed_kmh", "unit", "matrix"])?;
    match (object.get("speed_kmh"), object.get("matrix")) {
        (Some(speed), None) if *speed.node() == Node::Number(0.0) => {
            Err(speed.error("the speed is 0; use more than that"))
        }
        (Some(speed), None) => Ok(Travel::Speed { kmh: speed.amount()?, rounding: Rounding::Exact }),
        (None, Some(matrix)) => {
            let unit = object.require("unit")?.one_of("unit", ["hours", "minutes", "seconds"].into_iter())?;
            let unit = [TimeUnit::Hours, TimeUnit::Minutes, TimeUnit::Seconds][unit];
            Ok(Travel::Matrix { unit, cells: matrix.matrix(places.unwrap_or(matrix.items()?.len().max(1)))? })
        }
        _ => Err(object.error("give either \"speed_kmh\", or \"unit\" and \"matrix\"")),
    }
}
