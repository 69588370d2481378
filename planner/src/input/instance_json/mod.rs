//! Instances and fleet files in JSON.

mod customers;
mod document;
mod fleet;
mod products;
mod traffic;

use anyhow::Result;

use super::Source;
use super::json::{self, Field, Node, Object};
use super::orders::Rules;
use crate::fields::{CUSTOMER, DAY, PRODUCT, TRAVEL, VEHICLE_TYPE, day_without_legs};
use crate::input::limits;
use crate::model::{Customer, Instance, Place, Rounding, TimeUnit, Travel};
use document::Document;
use products::Catalogue;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Instance,
    /// An instance without customers.
    Fleet,
}

/// Without `needs_travel`, the file may leave `travel` out.
pub fn read(source: &Source, text: &str, role: Role, needs_travel: bool) -> Result<(Instance, Rules)> {
    read_node(source, &json::parse(text, &[])?, role, needs_travel)
}

pub fn read_node(source: &Source, node: &Node, role: Role, needs_travel: bool) -> Result<(Instance, Rules)> {
    let root = Field::root(node, source).object()?.version(1)?;
    if root.has("routes") && !root.has("vehicles") {
        return Err(root.error("this is a plan; give the instance here, and the plan after it"));
    }
    let document = Document::new(root)?;
    let root = &document.root;
    let mut day = root.record(&DAY, &Instance::default())?;
    let products = document
        .list(("products", limits::PRODUCTS), &PRODUCT, &day, |one, object| products::product(one, object, &day))?;
    let (catalogue, types) = (Catalogue::new(&products), ("vehicle_types", limits::VEHICLE_TYPES));
    day.vehicle_types = document
        .list(types, &VEHICLE_TYPE, &day, |kind, object| products::vehicle_type(kind, object, &catalogue, &day))?;
    day.traffic = root.unless_a_note("traffic", |list| traffic::classes(list, &day))?.unwrap_or_default();
    day.depots = fleet::depots(&document, &day)?;
    day.vehicles = fleet::vehicles(&document, &day)?;
    day.customers = match role {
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
                root.error("\"customers\" is missing; add it, or give a customers CSV and this file as `fleet`")
            );
        }
        Role::Instance => document.list(("customers", limits::CUSTOMERS), &CUSTOMER, &day, |one, object| {
            customers::customer(one, object, &catalogue, &day)
        })?,
    };
    match root.optional("travel", Field::object)? {
        None if !needs_travel => {}
        None => {
            return Err(
                root.error("\"travel\" is missing; add \"travel\": {\"speed_kmh\": 30}, or give `roads` or `matrix`")
            );
        }
        Some(object) => {
            document.check(&object, &TRAVEL)?;
            travel(&object, &mut day, role, needs_travel)?;
        }
    }
    let default_product = root.optional("default_product", |field| catalogue.number(&field.id()?, field))?;
    day.products = products;
    day.derive_rates();
    Ok((day, Rules { default_product, ..sheet_rules(root) }))
}

/// A new customer for a day, or the keys that change for one that it has.
pub fn read_customer(source: &Source, day: &Instance) -> Result<Customer> {
    let mut node = json::parse(&source.text()?, &[])?;
    let given = Field::root(&node, source).object()?;
    let id = given.require("id")?.id()?;
    if let Some(known) = day.customers.iter().find(|customer| customer.id == id) {
        let excluding: [[&[&str]; 2]; 3] =
            [[&["x", "y"], &["lat", "lon"]], [&["earliest", "latest"], &["windows"]], [&["demand"], &["articles"]]];
        let outdating: (&[&str], &[&str]) = (&["address", "lat", "lon"], &["address_match"]);
        let pairs = excluding.into_iter().flat_map(|[one, other]| [(one, other), (other, one)]).chain([outdating]);
        let replaced =
            Vec::from_iter(pairs.filter(|(keys, _)| keys.iter().any(|key| given.has(key))).flat_map(|(_, keys)| keys));
        let old = json::parse(&CUSTOMER.json(day, known, true).to_string(), &[])?;
        let old = Field::root(&old, source).object()?;
        let kept = old.entries().filter(|(key, _)| !given.has(key) && !replaced.contains(&key));
        node =
            Node::Object(given.entries().chain(kept).map(|(key, field)| (key.into(), field.node().clone())).collect());
    }
    let object = Field::root(&node, source).object()?.of(&CUSTOMER)?;
    customers::customer(object.record(&CUSTOMER, day)?, &object, &Catalogue::new(&day.products), day)
}

/// The day with new values for some of its outermost keys. Its places and its legs stay.
pub fn read_keys(source: &Source, day: &Instance) -> Result<Instance> {
    let node = json::parse(&source.text()?, &[])?;
    let given = Field::root(&node, source).object()?;
    if let Some(key) = ["customers", "depot", "depots", "travel"].into_iter().find(|key| given.has(key)) {
        return Err(given.error(format!("{key:?} would change the day's legs; read the day anew with it")));
    }
    let old = json::parse(&serde_json::Value::from(day_without_legs(day, true)).to_string(), &[])?;
    let old = Field::root(&old, source).object()?;
    let entries = given.entries().chain(old.entries().filter(|(key, _)| !given.has(key)));
    let node = Node::Object(entries.map(|(key, field)| (key.into(), field.node().clone())).collect());
    let Instance { travel, distances, road_classes, network, is_benchmark, .. } = day.clone();
    Ok(Instance {
        travel,
        distances,
        road_classes,
        network,
        is_benchmark,
        ..read_node(source, &node, Role::Instance, false)?.0
    })
}

fn sheet_rules(root: &Object) -> Rules {
    let columns = |field: &Field| {
        field.object()?.entries().map(|(heading, meaning)| Ok((heading.into(), meaning.text()?))).collect()
    };
    Rules {
        columns: root.if_readable("columns", columns).unwrap_or_default(),
        skip_empty_orders: root.if_readable("skip_empty_orders", Field::flag).unwrap_or(false),
        skip_hidden_rows: root.if_readable("skip_hidden_rows", Field::flag).unwrap_or(false),
        default_product: None,
    }
}

/// The place that an object's `x`, `y` or `lat`, `lon` give, if it has any.
pub fn place(object: &Object) -> Result<Option<Place>> {
    let [x, y, lat, lon] = ["x", "y", "lat", "lon"].map(|key| object.optional(key, Field::number));
    super::sanity::place(x?, y?, lat?, lon?).map_err(|error| object.error(error))
}

fn travel(object: &Object, day: &mut Instance, role: Role, needs_travel: bool) -> Result<()> {
    let cells = |matrix: &Field| {
        // A fleet file does not know how many places there are.
        let places = if role == Role::Fleet { matrix.items()?.len().max(day.depots.len()) } else { day.places() };
        matrix.matrix(places, day.depots.len())
    };
    let distances = object.optional("kilometres", cells)?;
    let classes =
        |matrix: &Field| cells(matrix).and_then(|cells| traffic::check_cells(matrix, &cells, day).map(|()| cells));
    let road_classes = object.unless_a_note("traffic", classes)?;
    let travel = match (object.get("speed_kmh"), object.get("matrix")) {
        (Some(speed), None) if *speed.node() == Node::Number(0.0) => {
            return Err(speed.error("the speed is 0; use more than that"));
        }
        (Some(speed), None) => Travel::Speed { kmh: speed.amount()?, rounding: Rounding::Exact },
        (None, Some(matrix)) => {
            let unit = object.require("unit")?.one_of("unit", TimeUnit::ALL.iter().map(|unit| unit.name()))?;
            Travel::Matrix { unit: TimeUnit::ALL[unit], cells: cells(&matrix)? }
        }
        (None, None) if !needs_travel && (distances.is_some() || road_classes.is_some()) => Travel::NONE,
        _ => return Err(object.error("give either \"speed_kmh\", or \"unit\" and \"matrix\"")),
    };
    (day.travel, day.distances, day.road_classes) = (travel, distances, road_classes);
    Ok(())
}
