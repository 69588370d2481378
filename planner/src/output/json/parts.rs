//! The typed parts of a plan. They are the library's public view of it, its JSON, and the source of its JSON Schema.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use crate::model::{self, BreachKind, Details, Instance, Lock, Locks, Party, TripReport, clock};

/// One truck's way from its depot through some customers. Clock times are minutes since midnight.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Trip<'a> {
    /// The truck's id.
    pub vehicle: &'a str,
    /// Which of the truck's trips this is, from 1.
    #[serde(rename = "trip")]
    pub number: usize,
    /// The id of its depot.
    pub depot: &'a str,
    /// The id of the truck's type.
    #[serde(rename = "type")]
    pub vehicle_type: &'a str,
    /// Whether that type is refrigerated.
    pub refrigerated: bool,
    /// When it leaves the depot. For a trip that has left, it is when the truck moves on.
    #[serde(serialize_with = "as_clock")]
    #[cfg_attr(test, schemars(with = "String"))]
    pub departs: f64,
    /// When it is back. For a truck that does not come back, it is when it leaves its last stop.
    #[serde(serialize_with = "as_clock")]
    #[cfg_attr(test, schemars(with = "String"))]
    pub returns: f64,
    /// The volume that it delivers.
    pub load: f64,
    /// The truck's capacity.
    pub capacity: f64,
    /// The weight that it delivers.
    pub weight: f64,
    /// What it delivers from each compartment, where its type has those.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub compartments: Vec<CompartmentLoad<'a>>,
    /// The most volume that it has aboard at any point, where it has pickups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_load: Option<f64>,
    /// Its length. It has no value where the day has no distances.
    pub kilometres: Option<f64>,
    /// The time that it spends driving.
    pub driving_minutes: f64,
    /// What its goods lose.
    #[serde(flatten)]
    pub losses: Losses<'a>,
    /// The minutes late in all: at stops, for breaks, and at the end of the shift.
    pub late_minutes: f64,
    /// The number of its spoiled stops.
    pub spoiled: usize,
    /// The driver's breaks.
    pub breaks: Vec<Break>,
    /// Whether the trip has left, so that no goods can join it.
    pub has_left: bool,
    /// Whether it keeps exactly its stops, in this sequence.
    #[serde(skip_serializing_if = "is_false")]
    pub locked: bool,
    /// Whether its truck should cool, and does not.
    #[serde(skip_serializing_if = "is_false")]
    pub cooling_lost: bool,
    /// Its stops, in sequence.
    pub stops: Vec<Stop<'a>>,
    /// The ids of their customers.
    #[serde(skip)]
    pub customers: Vec<&'a str>,
}

/// The freshness that some deliveries have lost.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Losses<'a> {
    /// The loss of all that is delivered.
    pub loss: f64,
    /// The part of it that is lost to time.
    pub loss_by_time: f64,
    /// The part that is lost to openings of the door.
    pub loss_by_openings: f64,
    /// The part of each product, by its id.
    #[serde(serialize_with = "as_object")]
    #[cfg_attr(test, schemars(with = "BTreeMap<String, f64>"))]
    pub loss_by_product: Vec<(&'a str, f64)>,
}

/// A driver's break.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Break {
    /// When it starts.
    #[serde(serialize_with = "as_clock")]
    #[cfg_attr(test, schemars(with = "String"))]
    pub starts: f64,
    /// How long it lasts.
    pub minutes: f64,
    /// How many of the trip's stops come before it, so 0 means on the way to the first.
    pub after: usize,
}

/// One compartment on a trip.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct CompartmentLoad<'a> {
    /// The compartment's id.
    pub id: &'a str,
    /// The volume of the orders in it.
    pub load: f64,
    /// The most that it holds.
    pub capacity: f64,
}

/// One delivery. Clock times are minutes since midnight.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Stop<'a> {
    /// The customer's id.
    pub customer: &'a str,
    /// The customer's name.
    pub name: Option<&'a str>,
    /// Its number on the driver's sheet. No re-plan changes that while the stop stays on its trip.
    pub number: usize,
    /// Its own lock, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lock: Option<Lock>,
    /// When the truck arrives.
    #[serde(serialize_with = "as_clock")]
    #[cfg_attr(test, schemars(with = "String"))]
    pub arrives: f64,
    /// When service starts.
    #[serde(serialize_with = "as_clock")]
    #[cfg_attr(test, schemars(with = "String"))]
    pub starts: f64,
    /// When the truck leaves.
    #[serde(serialize_with = "as_clock")]
    #[cfg_attr(test, schemars(with = "String"))]
    pub leaves: f64,
    /// The drive to this stop. It has no finite value where that leg is closed.
    #[cfg_attr(test, schemars(with = "Option<f64>"))]
    pub driving_minutes: f64,
    /// The wait before service, with any break after work or driving that is taken there.
    pub waiting_minutes: f64,
    /// By how much service is late.
    pub late_minutes: f64,
    /// How often the door has been opened on this trip, this stop included. With compartments, it counts every stop.
    pub openings: u32,
    /// The ids of the compartments that it opens, where its truck has those.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub opens: Vec<&'a str>,
    /// What is picked up here, if anything: a quantity by each product's id.
    #[serde(serialize_with = "as_object", skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, schemars(with = "BTreeMap<String, f64>"))]
    pub pickup: Vec<(&'a str, f64)>,
    /// The volume that is delivered here.
    pub load: f64,
    /// The loss of what is delivered here.
    pub loss: f64,
    /// The part of it that is lost to time.
    pub loss_by_time: f64,
    /// The part that is lost to openings of the door.
    pub loss_by_openings: f64,
    /// Whether any product has lost more than its `max_loss`.
    pub spoiled: bool,
    /// What is handed over, by each product's id.
    #[serde(serialize_with = "as_object")]
    #[cfg_attr(test, schemars(with = "BTreeMap<String, Goods>"))]
    pub products: Vec<(&'a str, Goods)>,
    /// The articles that this consists of, where the order names any: a quantity by each one's name.
    #[serde(serialize_with = "as_object", skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, schemars(with = "BTreeMap<String, f64>"))]
    pub articles: Vec<(&'a str, f64)>,
    /// The ids of the orders that are joined in this visit, if there are several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub orders: Vec<&'a str>,
    /// What the driver is told of the customer.
    #[serde(flatten)]
    pub texts: Texts<'a>,
}

/// One product at one stop.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Goods {
    /// How many items are delivered.
    pub quantity: f64,
    /// The share of its shelf life that one item has lost.
    pub unit_loss: f64,
    /// Whether that is more than its `max_loss`.
    pub spoiled: bool,
}

/// A customer's texts.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Texts<'a> {
    /// The customer's address.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<&'a str>,
    /// Its phone number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub phone: Option<&'a str>,
    /// Notes for the driver.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub notes: Option<&'a str>,
    /// How its position was found from its address, if it was.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address_match: Option<&'a str>,
    /// Its other texts, each under its own heading.
    #[serde(serialize_with = "as_object", skip_serializing_if = "Vec::is_empty")]
    #[cfg_attr(test, schemars(with = "BTreeMap<String, String>"))]
    pub details: Vec<(&'a str, &'a str)>,
}

/// A rule that a plan breaks.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Breach<'a> {
    /// Which rule it is.
    pub kind: BreachKind,
    /// The truck, unless it is about a customer who is on no route.
    pub vehicle: Option<&'a str>,
    /// That truck's trip, from 1.
    pub trip: Option<usize>,
    /// The customer, unless it is about a whole trip or shift.
    pub customer: Option<&'a str>,
    /// A lock that may stand in the way of mending it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lock: Option<Lock>,
    /// The breach in words.
    pub message: String,
}

/// Somebody who has to be told of a change.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Call<'a> {
    /// `driver`, `depot` or `customer`.
    pub to: &'static str,
    /// The id of the truck, the depot or the customer.
    pub id: &'a str,
    /// A customer's phone number.
    pub phone: Option<&'a str>,
    /// What to say.
    pub message: String,
}

pub fn as_clock<S: Serializer>(minutes: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&clock::show(*minutes))
}

fn as_object<S: Serializer>(entries: &[(&str, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(key, value)| (key, value)))
}

fn is_false(flag: &bool) -> bool {
    !flag
}

impl<'a> Trip<'a> {
    pub(crate) fn new(instance: &'a Instance, locks: &Locks, trip: &TripReport) -> Self {
        let (vehicle, kind) = (&instance.vehicles[trip.vehicle()], instance.type_of(trip.vehicle()));
        let fill = |(door, own): (usize, &'a model::Compartment)| CompartmentLoad {
            id: &own.id,
            load: trip.load_in(door),
            capacity: vehicle.capacity_of(door),
        };
        let has_pickups = trip.places().any(|place| !instance.customer(place).pickup.is_empty());
        Self {
            vehicle: &vehicle.id,
            number: trip.number(),
            depot: &instance.depots[vehicle.depot].id,
            vehicle_type: &kind.id,
            refrigerated: kind.refrigerated,
            departs: trip.outset.now,
            returns: trip.returns,
            load: trip.load,
            capacity: vehicle.capacity,
            weight: trip.weight,
            compartments: kind.compartments.iter().enumerate().map(fill).collect(),
            peak_load: has_pickups.then(|| trip.aboard(model::Dimension::Volume).into_iter().fold(0.0, f64::max)),
            kilometres: instance.has_kilometres().then(|| trip.kilometres()),
            driving_minutes: trip.driving_minutes(),
            losses: Losses::of(instance, std::slice::from_ref(trip)),
            late_minutes: trip.late_minutes(),
            spoiled: trip.spoiled(),
            breaks: Break::all_of(trip),
            has_left: trip.is_under_way,
            locked: locks.holds_trip(trip.places()),
            cooling_lost: trip.has_lost_cooling(),
            stops: trip.stops.iter().map(|stop| Stop::new(instance, kind, locks, stop)).collect(),
            customers: trip.places().map(|place| instance.place_id(place)).collect(),
        }
    }
}

impl<'a> Losses<'a> {
    pub(super) fn of(instance: &'a Instance, trips: &[TripReport]) -> Self {
        let mut by_product = BTreeMap::new();
        for delivered in trips.iter().flat_map(|trip| &trip.stops).flat_map(|stop| &stop.products) {
            *by_product.entry(delivered.product).or_insert(0.0) +=
                instance.units_counted(delivered.quantity) * delivered.unit_loss;
        }
        let sum = |of: fn(&model::Stop) -> f64| trips.iter().fold(0.0, |sum, trip| sum + trip.sum(of));
        Self {
            loss: sum(model::Stop::loss),
            loss_by_time: sum(|stop| stop.loss_by_time),
            loss_by_openings: sum(|stop| stop.loss_by_openings),
            loss_by_product: by_product
                .into_iter()
                .map(|(product, loss)| (instance.products[product].id.as_str(), loss))
                .collect(),
        }
    }
}

impl Break {
    pub(crate) fn all_of(trip: &TripReport) -> Vec<Self> {
        trip.breaks().map(|(after, taken)| Self { starts: taken.starts, minutes: taken.minutes, after }).collect()
    }
}

impl<'a> Stop<'a> {
    fn new(instance: &'a Instance, kind: &'a model::VehicleType, locks: &Locks, stop: &model::Stop) -> Self {
        let customer = instance.customer(stop.place);
        let products = stop.products.iter().map(|one| {
            let goods = Goods { quantity: one.quantity, unit_loss: one.unit_loss, spoiled: one.spoiled };
            (instance.products[one.product].id.as_str(), goods)
        });
        Self {
            customer: &customer.id,
            name: customer.name.as_deref(),
            number: stop.number,
            lock: locks.own(stop.place),
            arrives: stop.arrives,
            starts: stop.starts,
            leaves: stop.leaves,
            driving_minutes: if stop.leg.road.minutes.is_finite() { stop.leg.driving_minutes } else { f64::INFINITY },
            waiting_minutes: stop.starts - stop.arrives,
            late_minutes: stop.late_minutes,
            openings: stop.openings.all,
            opens: (0..)
                .zip(&kind.compartments)
                .filter(|&(door, _)| kind.opens(door, customer))
                .map(|(_, own)| own.id.as_str())
                .collect(),
            pickup: customer
                .pickup
                .iter()
                .map(|&(product, quantity)| (instance.products[product].id.as_str(), quantity))
                .collect(),
            load: instance.load(customer),
            loss: stop.loss(),
            loss_by_time: stop.loss_by_time,
            loss_by_openings: stop.loss_by_openings,
            spoiled: stop.is_spoiled(),
            products: products.collect(),
            articles: customer.named_articles(|_| true),
            orders: customer.joined.iter().map(|order| order.id.as_str()).collect(),
            texts: Texts::new(&customer.details),
        }
    }
}

impl<'a> Texts<'a> {
    pub(crate) fn new(details: &'a Details) -> Self {
        let [address, phone, notes] = [&details.address, &details.phone, &details.notes].map(Option::as_deref);
        Self {
            address,
            phone,
            notes,
            address_match: details.address_match.as_deref(),
            details: details.others.iter().map(|(heading, text)| (&**heading, text.as_str())).collect(),
        }
    }
}

impl<'a> Breach<'a> {
    pub(crate) fn new(instance: &'a Instance, breach: &model::Breach) -> Self {
        Self {
            kind: breach.kind,
            vehicle: breach.vehicle.map(|vehicle| instance.vehicles[vehicle].id.as_str()),
            trip: breach.trip,
            customer: breach.place.map(|place| instance.place_id(place)),
            lock: breach.lock,
            message: breach.sentence(instance),
        }
    }
}

impl<'a> Call<'a> {
    pub(crate) fn new(instance: &'a Instance, call: model::Call) -> Self {
        let (to, id) = match call.party {
            Party::Driver(vehicle) => ("driver", instance.vehicles[vehicle].id.as_str()),
            Party::Depot(vehicle) => ("depot", instance.place_id(instance.home(vehicle))),
            Party::Customer(place) => ("customer", instance.place_id(place)),
        };
        Self { to, id, phone: call.phone(instance), message: call.message }
    }
}
