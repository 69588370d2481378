//! The keys of a day, and of its customers.

use std::sync::Arc;

use serde_json::{Value as Json, json};

use super::Kind::*;
use super::Role::*;
use super::goods::{ARTICLE, BY_PRODUCT, by_product};
use super::value::Plain;
use super::{Access, DEPOT, PRODUCT, Record, VEHICLE, VEHICLE_TYPE, at, field};
use crate::model::{Customer, Instance, Period, RoadClass, Window, clock};

pub const MARGIN_MINUTES: f64 = 1440.0;
const MATRIX: &str =
    r#"{"type": "array", "items": {"type": "array", "items": {"type": ["number", "null"], "minimum": 0}}}"#;
const TEXTS: &str = r#"{"type": "object", "additionalProperties": {"type": ["string", "number", "null"]}}"#;
pub(super) const IDS: &str = r#"{"type": "array", "items": {"type": ["string", "number"]}}"#;

#[rustfmt::skip]
pub const DAY: Record<Instance> = Record { name: "day", blank: |_| Instance::default(), fields: &[
    field("version", Whole, Access::<Instance>::Own(|_, _| json!(1)),
        "The version of this format. There is only version 1.")
        .within(1.0, 1.0).by_default("1"),
    field("name", Text, at!(Instance.name),
        "The day's name, which is the title of its plan.")
        .written().shown("nombre"),
    field("date", Text, at!(Instance.date),
        "The date for the drivers' sheets. It is only shown to people.")
        .role(ForPeople).shown("fecha"),
    field("currency", Text, at!(Instance.currency),
        "What the costs are in, such as EUR. It is only shown to people.")
        .role(ForPeople).shown("moneda"),
    field("outside_celsius", Celsius, at!(Instance.outside_celsius),
        "The temperature outdoors. A truck without cooling is taken to be this warm, unless its type has a `celsius`.")
        .role(WorkingDay).shown("outsidetemperature temperaturaexterior temperaturaambiente"),
    field("utc_offset", Offset, at!(Instance.utc_offset),
        "The day's clock against UTC, such as `-05:00`. It converts the times from a satellite receiver.")
        .role(WorkingDay).shown("timezone zonahoraria").see("../guide/tracking.md"),
    field("weighting", Choice(&["per_unit", "per_stop"]), at!(Instance.weighting),
        "How a stop's loss is added up. `per_unit` counts every item delivered. `per_stop` counts each product once, whatever its quantity.")
        .written().column("ponderacion").see("../research/model.md#loss"),
    field("start", Clock, at!(Instance.start),
        "When the trucks may leave, unless they have their own `departs`.")
        .shown("inicio horainicio"),
    field("driving_weight", Number, at!(Instance.driving_weight),
        "A cost for each hour that any truck drives, the way back included. The plan reports it as `driving_cost`.")
        .rate().column("pesoconduccion"),
    field("max_late_minutes", Minutes, at!(Instance.max_late_minutes),
        "The most that any stop, break, return or shift may be late. A customer is left out rather than served later. With 0, nothing may be late.")
        .role(WorkingDay).shown("retrasomaximo minutosretrasomaximo").see("../guide/working-day.md#hard-rules"),
    field("margin_minutes", Minutes, at!(Instance.margin_minutes),
        "Plan to be this many minutes ahead of each deadline.")
        .within(0.0, MARGIN_MINUTES).role(WorkingDay).shown("margin margen minutosmargen").see("../guide/working-day.md#a-margin-before-deadlines"),
    field("loading_minutes", Minutes, at!(Instance.loading_minutes),
        "For this long before it leaves, a re-plan adds no stop to a trip and takes none off it.")
        .within(0.0, 1440.0).role(Later).shown("loadingtime minutoscarga minutoscargue tiempocarga").see("../guide/replanning.md#trips-that-are-being-loaded"),
    field("service_minutes", Minutes, at!(Instance.service_minutes),
        "How long a truck stays with a customer who has no `service_minutes` of its own.")
        .role(Later).shown("servicetime minutosservicio tiemposervicio"),
    field("usual_vehicle_cost", Number, at!(Instance.usual_vehicle_cost),
        "What it costs to serve a customer with another truck than its `usual_vehicle`. The plan reports it as `change_cost`.")
        .rate().role(Later).shown("costocambiovehiculo").see("../guide/cold-trucks.md#rounds"),
    field("split_orders", Flag, at!(Instance.split_orders),
        "Whether an order that no truck can carry is delivered in parts.")
        .role(Later).shown("dividirpedidos").see("../guide/exports.md#orders-that-are-too-large"),
    field("join_orders", Flag, at!(Instance.join_orders),
        "Whether several orders for one door are delivered in one visit.")
        .role(Later).shown("unirpedidos agruparpedidos").see("../guide/exports.md#several-orders-at-one-door"),
    field("traffic", List("class of road"), Access::<Instance>::Own(|day, _| ROAD_CLASS.list(day, &day.traffic)),
        "Up to 4 classes of road, each with its rush hours. A leg is of the first, unless both its ends name another.")
        .role(Later).see("../guide/cold-trucks.md#traffic-by-the-hour"),
    field("products", List("product"), Access::None,
        "What the trucks carry.")
        .required(),
    field("vehicle_types", List("vehicle type"), Access::None,
        "The types of truck.")
        .required(),
    field("vehicles", List("vehicle"), Access::None,
        "The trucks, of which there must be at least one.")
        .required(),
    field("depot", Record("depot"), Access::None,
        "The only depot. It can be left out if travel times come from a matrix."),
    field("depots", List("depot"), Access::None,
        "Several depots, in place of `depot`.")
        .role(WorkingDay),
    field("customers", List("customer"), Access::None,
        "The customers. A whole day must have this key, and a fleet file must have no customers."),
    field("traffic_factor", Small, at!(Instance.road_settings.traffic_factor),
        "On real roads, every driving time is multiplied by this, such as 1.3 for a busy town.")
        .within(0.1, 10.0).role(WorkingDay).shown("factortrafico").by_default("1").see("../guide/road-times.md"),
    field("truck_height_m", Small, at!(Instance.road_settings.truck.height_metres),
        "On real roads, the height of your largest truck in metres, to keep it off roads where it does not fit.")
        .within(0.5, 6.0).role(WorkingDay).shown("truckheight alturacamion alturacamionm"),
    field("truck_width_m", Small, at!(Instance.road_settings.truck.width_metres),
        "Its width in metres.")
        .within(0.5, 5.0).role(WorkingDay).shown("truckwidth anchocamion anchocamionm"),
    field("truck_length_m", Small, at!(Instance.road_settings.truck.length_metres),
        "Its length in metres.")
        .within(1.0, 50.0).role(WorkingDay).shown("trucklength largocamion largocamionm"),
    field("truck_weight_t", Small, at!(Instance.road_settings.truck.tonnes),
        "Its gross weight in tonnes.")
        .within(0.1, 100.0).role(WorkingDay).shown("truckweight pesocamion pesocamiont"),
    field("travel", Record("travel"), Access::None,
        "How long each leg takes. It may be left out only if you give a map, a routing server or a matrix beside the day."),
    field("columns", Other(TEXTS), Access::None,
        "In a fleet file, what your own headings in its sheet of orders mean, such as `{\"Opens at\": \"earliest\"}`.")
        .role(ForPeople).see("sheets.md#other-columns"),
    field("default_product", Id, Access::None,
        "In a fleet file, the product of an order line that names none of yours. In a sheet without quantities, each row then counts as one of it.")
        .role(ForPeople).shown("productodefecto productopordefecto productopredeterminado").see("sheets.md#item-codes"),
    field("skip_empty_orders", Flag, Access::None,
        "In a fleet file, whether to leave out the customers who order nothing.")
        .role(ForPeople).shown("omitirpedidosvacios").by_default("`false`"),
    field("skip_hidden_rows", Flag, Access::None,
        "In a fleet file, whether to leave out a workbook's rows that are hidden or filtered out.")
        .role(ForPeople).shown("omitirfilasocultas").by_default("`false`"),
]};

#[rustfmt::skip]
pub const TRAVEL: Record<()> = Record { name: "travel", blank: |_| (), fields: &[
    field("speed_kmh", Small, Access::None,
        "The speed on every leg, along a straight line, so well below that on the road. Give either this or `matrix`.")
        .shown("speed velocidad velocidadkmh"),
    field("unit", Choice(&["hours", "minutes", "seconds"]), Access::None,
        "What the matrix's numbers count: `hours`, `minutes` or `seconds`.")
        .by_default("required with `matrix`"),
    field("matrix", Other(MATRIX), Access::None,
        "The driving time from each place (row) to each place (column). The depots come first and then the customers, each as they are listed. `null` is a leg that cannot be driven."),
    field("kilometres", Other(MATRIX), Access::None,
        "The length of each leg, as a second matrix with the same rows and columns. It may be `null` only for a leg that cannot be driven.")
        .role(WorkingDay).by_default("with `speed_kmh`, from the positions"),
    field("traffic", Other(MATRIX), Access::None,
        "The class of road of each leg, as a matrix of positions in the day's `traffic`, from 0.")
        .role(Later).by_default("by the `traffic` of its two ends"),
]};

#[rustfmt::skip]
pub const ROAD_CLASS: Record<RoadClass> = Record { name: "class of road", blank: |_| RoadClass::default(), fields: &[
    field("id", Id, at!(RoadClass.id),
        "The name by which customers and depots refer to the class.")
        .required().shown("class roadclass traffic clase"),
    field("periods", List("period"), Access::<RoadClass>::Own(|day, class| PERIOD.list(day, &class.periods)),
        "Up to 24 periods that do not overlap. At other times, legs take as long as the matrix says."),
]};

#[rustfmt::skip]
pub const PERIOD: Record<Period> = Record { name: "period", blank: |_| Period::default(), fields: &[
    field("from", Clock, at!(Period.from),
        "When it begins.")
        .required().shown("start desde"),
    field("to", Clock, at!(Period.to),
        "When it ends.")
        .required().shown("until end hasta"),
    field("factor", Small, at!(Period.factor),
        "The minutes that a truck then needs for each minute of the matrix, such as 1.4.")
        .within(0.1, 10.0).required().shown(""),
]};

#[rustfmt::skip]
pub const CUSTOMER: Record<Customer> = Record { name: "customer", blank: |day| Customer::blank(day), fields: &[
    field("id", Id, at!(Customer.id),
        "The name by which plans refer to the customer.")
        .required().shown(""),
    field("name", Text, at!(Customer.name),
        "A name to show to people.")
        .shown(""),
    field("address", Text, at!(Customer.details.address),
        "Its address, for the driver's sheet. With a map, it can stand in for the position.")
        .role(ForPeople).shown("").see("../guide/exports.md#addresses-without-positions"),
    field("phone", Text, at!(Customer.details.phone),
        "Its phone number, for the driver's sheet and the list of calls.")
        .role(ForPeople).shown(""),
    field("position", Position, Access::<Customer>::Own(|_, customer| json!(customer.place)),
        "")
        .column(""),
    field("address_match", Text, at!(Customer.details.address_match),
        "How its position was found from its address. `convert` writes it, and it is only shown to people.")
        .role(ForPeople).column("").see("addresses.md#what-is-found"),
    field("service_minutes", Minutes, at!(Customer.service_minutes),
        "How long the truck stays, beside its products' own `service_minutes`.")
        .written().shown("").by_default("the day's"),
    field("demand", Other(BY_PRODUCT), Access::<Customer>::Own(|day, customer| by_product(day, customer.demand.iter().copied())),
        "The order, as a quantity for each product: `{\"berries\": 40}`.")
        .written().by_default("required, unless it has `articles` or a `pickup`"),
    field("articles", List("article"), Access::<Customer>::Own(|day, customer| ARTICLE.list(day, &customer.articles)),
        "The articles that the order consists of. They are part of its `demand`, which is their sum if it is left out.")
        .role(Later),
    field("pickup", Other(BY_PRODUCT), Access::<Customer>::Own(|day, customer| (!customer.pickup.is_empty()).then(|| by_product(day, customer.pickup.iter().copied())).into()),
        "What the truck takes back to the depot: `{\"cage\": 2}`. In a sheet, the column is `pickup_` and the product's id.")
        .role(Later).see("../guide/cold-trucks.md#returns"),
    field("earliest", Clock, Access::<Customer>::Own(|_, customer| json!(customer.only_window().earliest.map(clock::exact))),
        "When its window opens.")
        .shown("").see("#window"),
    field("latest", Clock, Access::<Customer>::Own(|_, customer| json!(customer.only_window().latest.map(clock::exact))),
        "When its window closes.")
        .shown("").see("#window"),
    field("windows", List("window"), Access::<Customer>::Own(|day, customer| WINDOW.list(day, if customer.windows.len() > 1 { &customer.windows } else { &[] })),
        "Up to 8 windows, in place of `earliest` and `latest`.")
        .role(WorkingDay).column(""),
    field("priority", Whole, at!(Customer.priority),
        "How much it matters. If not everyone can be served, those left out have the smallest possible sum of priorities.")
        .within(1.0, Customer::HIGHEST_PRIORITY as f64).role(WorkingDay).column("prioridad").see("../guide/working-day.md#who-is-left-out"),
    field("skip_cost", Number, at!(Customer.skip_cost),
        "Makes the customer optional, and is the cost of leaving it out.")
        .rate().role(WorkingDay).column("costoomitir costeomitir costoomision costeomision costonoentrega costenoentrega"),
    field("vehicles", Other(IDS), Access::<Customer>::Own(|day, customer| json!(customer.carriers.as_ref().map(|carriers| day.carrier_ids(carriers)))),
        "The trucks that may serve the customer, as a list of ids of trucks or of types. An empty list allows none.")
        .role(WorkingDay).column("").by_default("any truck"),
    field("ready", Clock, at!(Customer.ready),
        "When the customer's goods are ready at the depot. The trip that carries them does not leave before.")
        .role(WorkingDay).column("readyat listo listodesde horalisto pedidolisto"),
    field("usual_vehicle", Id, at!(Customer.usual_vehicle),
        "The id of the truck that usually serves it. Any other costs the day's `usual_vehicle_cost`.")
        .role(Later).column("usualtruck vehiculohabitual camionhabitual").see("../guide/cold-trucks.md#rounds"),
    field("traffic", Id, at!(Customer.traffic),
        "The id of the class of road around it. A leg is of that class if its other end names it too.")
        .role(Later).column("trafico").see("../guide/cold-trucks.md#traffic-by-the-hour"),
    field("own_visit", Flag, at!(Customer.own_visit),
        "Whether it keeps a visit of its own, though another order is for the same door.")
        .role(Later).column("visitapropia").see("../guide/exports.md#several-orders-at-one-door"),
    field("notes", Text, at!(Customer.details.notes),
        "Notes for the driver.")
        .role(ForPeople).shown(""),
    field("details", Other(TEXTS), Access::<Customer>::Own(|_, customer| details(&customer.details.others)),
        "Any other such texts, each under its own heading: `{\"Gate code\": \"1234\"}`.")
        .role(ForPeople),
]};

#[rustfmt::skip]
pub const WINDOW: Record<Window> = Record { name: "window", blank: |_| Window::default(), fields: &[
    field("earliest", Clock, at!(Window.earliest),
        "Service does not start before this time. A truck that comes sooner waits, and its load ages."),
    field("latest", Clock, at!(Window.latest),
        "Service should start by this time. Each minute after it counts as a minute late."),
]};

fn details(texts: &[(Arc<str>, String)]) -> Json {
    (!texts.is_empty()).then(|| Json::from_iter(texts.iter().map(|(heading, text)| (&**heading, text.as_str())))).into()
}

/// Every key of a day that has a value, but for `travel`. Unless it `is_whole`, it lacks what has no bearing on a plan.
pub fn day_without_legs(day: &Instance, is_whole: bool) -> serde_json::Map<String, Json> {
    fn all<T>(table: &Record<T>, day: &Instance, records: &[T], is_whole: bool) -> Option<Json> {
        Some(records.iter().map(|record| table.json(day, record, is_whole)).collect())
    }
    let (plain, has_one_depot) = (DAY.json(day, day, is_whole), day.has_only_a_plain_depot());
    let value = |key| match key {
        "products" => all(&PRODUCT, day, &day.products, is_whole),
        "vehicle_types" => all(&VEHICLE_TYPE, day, &day.vehicle_types, is_whole),
        "vehicles" => all(&VEHICLE, day, &day.vehicles, is_whole),
        "depot" => day.depots[0].place.filter(|_| has_one_depot).map(|place| json!(place)),
        "depots" => all(&DEPOT, day, &day.depots, is_whole).filter(|_| !has_one_depot),
        "customers" => all(&CUSTOMER, day, &day.customers, is_whole),
        _ => plain.get(key).cloned(),
    };
    DAY.all_names().into_iter().filter_map(|key| Some((key.into(), value(key)?))).collect()
}
