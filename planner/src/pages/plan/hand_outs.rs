//! What is printed for one trip: the driver's sheet, and the warehouse's loading list.

use askama::Template;

use super::kind;
use super::navigation::Navigation;
use crate::model::{Customer, Entry, Instance, Stop, TripReport, clock, count, duration, rough, short};
use crate::pages::text::dialled;

/// With more, a loading list has its orders in words.
const MOST_PRODUCT_COLUMNS: usize = 8;

#[derive(Template)]
#[template(path = "driver.html")]
pub struct DriverSheet<'a> {
    /// At the top of every printed page.
    running_head: String,
    driver: Option<&'a str>,
    plate: Option<&'a str>,
    lines: Vec<Line<'a>>,
    ending: String,
}

enum Line<'a> {
    Stop(Box<StopLine<'a>>),
    Break { time: String, words: String },
}

struct StopLine<'a> {
    number: usize,
    time: String,
    customer: &'a Customer,
    name: &'a str,
    /// The phone number as a link can hold it.
    dial: Option<String>,
    /// A line for each product.
    order: Vec<String>,
    pickup: Vec<String>,
    contents: Vec<String>,
    windows: String,
    remarks: String,
    is_in_breach: bool,
    navigation: Option<Navigation>,
}

/// "T1 trip 2 · refrigerated · 9 stops"
pub fn title(instance: &Instance, trip: &TripReport) -> String {
    format!("{} · {} · {}", trip.name(), kind(instance, trip), count(trip.stops.len(), "stop"))
}

fn running_head(instance: &Instance, trip: &TripReport, what: &str) -> String {
    let driver = trip.outset.truck().driver.clone();
    [Some(trip.name()), Some(what.into()), driver, instance.date.clone()]
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join(" · ")
}

fn load(trip: &TripReport) -> String {
    let truck = trip.outset.truck();
    let weight = match truck.max_weight {
        Some(limit) => format!(", weight {} of {}", rough(trip.weight), rough(limit)),
        None if trip.weight > 0.0 => format!(", weight {}", rough(trip.weight)),
        None => String::new(),
    };
    let compartments = trip.compartments_in_words().map_or(String::new(), |fill| format!(" ({fill})"));
    let pickups = trip.pickups_in_words().map_or(String::new(), |pickups| format!(" It {pickups}."));
    format!("Volume {} of {}{compartments}{weight}.{pickups}", rough(trip.load), rough(truck.capacity))
}

pub fn summary(instance: &Instance, trip: &TripReport) -> String {
    let from = if trip.is_under_way { "Goes on".into() } else { format!("Leaves {}", depot(instance, trip)) };
    let length = if instance.has_kilometres() { format!("{} km in ", rough(trip.kilometres())) } else { String::new() };
    format!(
        "{from} at {}, and drives {length}{}. {}",
        clock::show(trip.outset.now),
        duration(trip.driving_minutes()),
        load(trip)
    )
}

fn depot(instance: &Instance, trip: &TripReport) -> String {
    if instance.has_only_a_plain_depot() {
        "the depot".into()
    } else {
        instance.place_name(instance.home(trip.vehicle())).into()
    }
}

impl<'a> DriverSheet<'a> {
    pub fn new(instance: &'a Instance, trip: &TripReport) -> Self {
        let line = |entry| match entry {
            Entry::Stop(stop) => Line::Stop(Box::new(StopLine::new(instance, stop))),
            Entry::Break(taken) => Line::Break { time: clock::show(taken.starts), words: taken.in_words() },
        };
        let ending =
            if trip.way_back.is_some() { format!("Back at {}", depot(instance, trip)) } else { "The day ends".into() };
        Self {
            running_head: running_head(instance, trip, "driver's sheet"),
            driver: instance.vehicles[trip.vehicle()].driver.as_deref(),
            plate: instance.vehicles[trip.vehicle()].plate.as_deref(),
            lines: trip.entries().map(line).collect(),
            ending: format!("{ending} at {}.", clock::show(trip.returns)),
        }
    }
}

impl<'a> StopLine<'a> {
    fn new(instance: &'a Instance, stop: &Stop) -> Self {
        let customer = instance.customer(stop.place);
        let remarks = [
            (stop.starts - stop.arrives >= 1.0).then(|| format!("arrives {}", clock::show(stop.arrives))),
            (customer.priority > customer.joined.len().max(1) as u8).then(|| format!("priority {}", customer.priority)),
            Some(stop.remarks()).filter(|remarks| !remarks.is_empty()),
        ];
        // A driver who is late needs to know of a second window too. A re-plan may have moved the one that is used.
        let windows = if customer.windows.contains(&stop.window) { &customer.windows[..] } else { &[stop.window] };
        Self {
            number: stop.number,
            time: clock::show(stop.starts),
            customer,
            name: instance.place_name(stop.place),
            dial: customer.details.phone.as_deref().and_then(dialled),
            order: instance.goods_in_words(&customer.demand),
            pickup: instance.goods_in_words(&customer.pickup),
            contents: instance.contents_in_words(customer),
            windows: windows.iter().map(|window| window.in_words()).collect::<Vec<_>>().join("\n"),
            remarks: remarks.into_iter().flatten().collect::<Vec<_>>().join(", "),
            is_in_breach: !stop.remarks().is_empty(),
            navigation: Navigation::to(customer),
        }
    }
}

#[derive(Template)]
#[template(path = "loading.html")]
pub struct LoadingList {
    summary: String,
    /// One for each compartment that has goods.
    tables: Vec<LoadingTable>,
}

struct LoadingTable {
    running_head: String,
    /// "freezer, -20 °C", on a truck with compartments.
    compartment: Option<String>,
    /// Of the columns of goods.
    headings: Vec<String>,
    /// Their style.
    class: &'static str,
    totals: Goods,
    /// From the last stop to the first: its number, its customer, its articles and its goods.
    rows: Vec<(usize, String, Vec<String>, Goods)>,
}

/// The lines in each column.
type Goods = Vec<Vec<String>>;

impl LoadingList {
    pub fn new(instance: &Instance, trip: &TripReport) -> Self {
        let kind = instance.type_of(trip.vehicle());
        let tables = (0..kind.all_compartments().len()).map(|door| LoadingTable::new(instance, trip, door));
        Self {
            summary: format!(
                "Leaves {} at {}. {} Load from the top of {} list down.",
                depot(instance, trip),
                clock::show(trip.outset.now),
                load(trip),
                if kind.is_divided() { "each" } else { "the" }
            ),
            tables: tables.filter(|table| !table.rows.is_empty()).collect(),
        }
    }
}

impl LoadingTable {
    fn new(instance: &Instance, trip: &TripReport, door: usize) -> Self {
        let kind = instance.type_of(trip.vehicle());
        let cargo = kind.goods_in(door, &Vec::from_iter(trip.cargo()));
        let has_product_columns = cargo.len() <= MOST_PRODUCT_COLUMNS;
        let goods = |goods: &[(usize, f64)]| {
            let quantity = |&(product, _): &(usize, f64)| {
                goods.iter().filter(|own| own.0 == product).map(|own| short(own.1, 9)).collect()
            };
            if has_product_columns {
                cargo.iter().map(quantity).collect()
            } else {
                vec![instance.goods_in_words(goods)]
            }
        };
        let articles = |place| instance.customer(place).articles_in_words(|product| kind.door_of(product) == door);
        let row = |(stop, order): (&Stop, Vec<_>)| {
            (stop.number, instance.place_label(stop.place), articles(stop.place), goods(&order))
        };
        let (labels, own) =
            (cargo.iter().map(|&(product, _)| instance.product_label(product)), kind.compartments.get(door));
        let compartment = own.map(|own| match own.celsius(instance.outside_celsius) {
            Some(celsius) => format!("{}, {}\u{a0}°C", own.id, short(celsius, 1)),
            None => own.id.clone(),
        });
        Self {
            running_head: running_head(
                instance,
                trip,
                &own.map_or("loading list".into(), |own| format!("loading list · {}", own.id)),
            ),
            compartment,
            headings: if has_product_columns { labels.collect() } else { vec!["Order".into()] },
            class: if has_product_columns { "number" } else { "" },
            totals: goods(&cargo),
            rows: trip.loading_list(door).into_iter().map(row).collect(),
        }
    }
}
