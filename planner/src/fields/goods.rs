//! The keys of products, and of the types of truck that they age in.

use serde_json::{Value as Json, json};

use super::Kind::*;
use super::Role::*;
use super::value::Plain;
use super::{Access, Record, at, field};
use crate::model::{Article, Instance, Product, ShelfLife, VehicleType};

pub(super) const BY_PRODUCT: &str = r#"{"type": "object", "additionalProperties": {"type": "number", "minimum": 0}}"#;

#[rustfmt::skip]
pub const PRODUCT: Record<Product> = Record { name: "product", blank: |_| Product::new("", 1.0), fields: &[
    field("id", Id, at!(Product.id),
        "The name by which orders and rates refer to the product.")
        .required().shown("product productid producto codigo"),
    field("unit", Text, at!(Product.unit),
        "What one item is called, such as crates. It is only shown to people.")
        .role(ForPeople).shown("unidad unidadmedida"),
    field("volume", Number, at!(Product.volume),
        "The room that one item takes, in the same measure as a truck's `capacity`.")
        .written().shown("volumen"),
    field("needs_refrigeration", Flag, at!(Product.needs_refrigeration),
        "Whether a customer who orders the product is served only by a refrigerated truck.")
        .shown("refrigerated chilled refrigerado requiererefrigeracion necesitarefrigeracion requierefrio"),
    field("max_loss", Small, at!(Product.max_loss),
        "The share of its shelf life that an item may have lost on delivery, such as 0.3. A stop that gets it with more is spoiled.")
        .rate().shown("perdidamaxima"),
    field("weight", Number, at!(Product.weight),
        "The weight of one item, in the same measure as a truck's `max_weight`.")
        .role(WorkingDay).shown("peso"),
    field("value", Number, at!(Product.value),
        "The money that you lose when one item's whole shelf life is used up. The item's price is a fair start.")
        .rate().role(WorkingDay).shown("price valor precio").see("../guide/loss-rates.md#the-value-of-freshness"),
    field("shelf_life", Record("shelf life"), Access::<Product>::Own(|day, product| json!(product.shelf_life.map(|life| SHELF_LIFE.json(day, &life, true)))),
        "How long the product keeps.")
        .role(Later),
    field("min_celsius", Celsius, at!(Product.min_celsius),
        "The coldest that it may ride.")
        .role(Later).shown("mintemperature temperaturaminima").see("../guide/cold-trucks.md#temperatures-and-compartments"),
    field("max_celsius", Celsius, at!(Product.max_celsius),
        "The warmest that it may ride. A truck with no compartment in this range cannot serve those who order it.")
        .role(Later).shown("maxtemperature temperaturamaxima"),
    field("service_minutes", Minutes, at!(Product.service_minutes),
        "How much longer a stop takes for each item that is delivered or picked up.")
        .role(Later).column("minutosservicio"),
]};

#[rustfmt::skip]
pub const ARTICLE: Record<Article> = Record { name: "article", blank: |_| Article::default(), fields: &[
    field("name", Text, at!(Article.name),
        "Its code or description, for the driver's sheet."),
    field("product", Id, Access::<Article>::Own(|day, article| json!(day.products[article.product].id)),
        "The id of the product as which it rides and ages.")
        .required(),
    field("quantity", Number, at!(Article.quantity),
        "How many items of it are ordered.")
        .required(),
    field("volume", Number, at!(Article.volume),
        "The room that one item takes.")
        .by_default("the product's"),
    field("weight", Number, at!(Article.weight),
        "The weight of one item.")
        .by_default("the product's"),
]};

#[rustfmt::skip]
pub const SHELF_LIFE: Record<ShelfLife> = Record { name: "shelf life", blank: |_| ShelfLife::default(), fields: &[
    field("hours", Hours, at!(ShelfLife.hours),
        "How long the product keeps.")
        .within(0.01, 1e7).required().shown("shelflife vidautil vidautilhoras horasvidautil").headed("shelf_life_hours"),
    field("at_celsius", Celsius, at!(ShelfLife.at_celsius),
        "The temperature at which it keeps that long.")
        .required().shown("atcelsius shelflifeatcelsius temperaturavidautil vidautiltemperatura").headed("shelf_life_celsius"),
    field("q10", Small, at!(ShelfLife.q10),
        "How many times faster it ages when it is 10 °C warmer.")
        .within(1.0, 50.0).required().shown(""),
]};

#[rustfmt::skip]
pub const VEHICLE_TYPE: Record<VehicleType> = Record { name: "vehicle type", blank: |_| VehicleType::default(), fields: &[
    field("id", Id, at!(VehicleType.id),
        "The name by which trucks refer to it.")
        .required(),
    field("refrigerated", Flag, at!(VehicleType.refrigerated),
        "Whether it may carry products that need refrigeration.")
        .written().shown("refrigerado refrigeracion frio"),
    field("loss_per_hour", Other(BY_PRODUCT), Access::<VehicleType>::Own(|day, kind| rates(day, kind, &kind.loss_per_hour)),
        "For each product, the share of its shelf life that an item loses in an hour on board: `{\"berries\": 0.006}`.")
        .by_default("from the shelf life"),
    field("loss_per_opening", Other(BY_PRODUCT), Access::<VehicleType>::Own(|day, kind| rates(day, kind, &kind.loss_per_opening)),
        "For each product, the share that an item loses each time the door is opened.")
        .by_default("from the shelf life"),
    field("celsius", Celsius, at!(VehicleType.climate.celsius),
        "The temperature in the cargo box.")
        .role(WorkingDay).shown("temperature setpoint temperatura").by_default("`outside_celsius`, if not refrigerated"),
    field("opening_warms_celsius", Celsius, at!(VehicleType.climate.opening_warms_celsius),
        "By how many degrees an opening warms the box.")
        .within(0.0, 60.0).role(WorkingDay).column("calentamientoapertura").by_default("5 if refrigerated, else 0"),
    field("opening_minutes", Minutes, at!(VehicleType.climate.opening_minutes),
        "For how long the box stays that much warmer.")
        .within(0.0, 1440.0).role(WorkingDay).column("minutosapertura").by_default("20"),
    field("compartments", List("compartment"), Access::<VehicleType>::Own(compartments),
        "Up to 3 compartments, each with its own door. The keys above, but for `id`, then go in each of those. A product rides in the first that suits it.")
        .role(Later).see("../guide/cold-trucks.md#temperatures-and-compartments"),
]};

pub const COMPARTMENT: Record<VehicleType> = Record {
    name: "compartment",
    fields: VEHICLE_TYPE.fields.split_at(VEHICLE_TYPE.fields.len() - 1).0,
    ..VEHICLE_TYPE
};

pub(super) fn by_product(day: &Instance, numbers: impl Iterator<Item = (usize, f64)>) -> Json {
    numbers.map(|(product, number)| (day.products[product].id.as_str(), number)).collect()
}

fn rates(day: &Instance, kind: &VehicleType, rates: &[Option<f64>]) -> Json {
    if kind.is_divided() {
        return Json::Null;
    }
    by_product(day, rates.iter().enumerate().filter_map(|(product, rate)| Some((product, (*rate)?))))
}

// A function, since a constant cannot name one that is made from it.
fn compartments(day: &Instance, kind: &VehicleType) -> Json {
    COMPARTMENT.list(day, &kind.compartments)
}
