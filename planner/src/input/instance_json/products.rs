//! Products, and the rates at which they lose freshness.

use std::collections::HashMap;

use anyhow::Result;

use super::document::records;
use crate::fields::{COMPARTMENT, SHELF_LIFE};
use crate::input::json::{Field, Object};
use crate::input::limits;
use crate::input::words::id_list;
use crate::model::{Instance, Product, VehicleType};

pub struct Catalogue<'a> {
    products: &'a [Product],
    numbers: HashMap<&'a str, usize>,
}

impl<'a> Catalogue<'a> {
    pub fn new(products: &'a [Product]) -> Self {
        Self {
            products,
            numbers: products.iter().zip(0..).map(|(product, number)| (product.id.as_str(), number)).collect(),
        }
    }

    /// Of the product that `field` names.
    pub fn number(&self, id: &str, field: &Field) -> Result<usize> {
        self.numbers.get(id).copied().ok_or_else(|| {
            let known = id_list(id, self.products.iter().map(|product| product.id.as_str()));
            field.error(format!("there is no product {id:?}; add it to \"products\", or use {known}"))
        })
    }

    /// An object of numbers by product id, in the order of the products.
    pub fn numbers<'f>(&self, field: &Field<'f>, read: fn(&Field<'f>) -> Result<f64>) -> Result<Vec<(usize, f64)>> {
        let entry = |(id, value): (&str, Field<'f>)| Ok((self.number(id, field)?, read(&value)?));
        let mut numbers = field.object()?.entries().map(entry).collect::<Result<Vec<_>>>()?;
        numbers.sort_by_key(|&(product, _)| product);
        Ok(numbers)
    }
}

pub fn product(product: Product, object: &Object, day: &Instance) -> Result<Product> {
    let read = |field: &Field| field.object()?.of(&SHELF_LIFE)?.record(&SHELF_LIFE, day);
    let shelf_life = match object.get("shelf_life") {
        Some(field) if field.object().is_ok() => Some(read(&field)?),
        // Files are in use that predate the key, and have a note under it.
        _ => object.if_readable("shelf_life", read),
    };
    if let Some((least, most)) = product.min_celsius.zip(product.max_celsius).filter(|(least, most)| least > most) {
        return Err(object.error(format!("min_celsius is {least}, which is above max_celsius at {most}; swap them")));
    }
    Ok(Product { shelf_life, ..product })
}

pub fn vehicle_type(kind: VehicleType, object: &Object, catalogue: &Catalogue, day: &Instance) -> Result<VehicleType> {
    let read = |list: &Field| {
        records(list, limits::COMPARTMENTS, &COMPARTMENT, day, |own, object| with_rates(own, object, catalogue))
    };
    let Some(compartments) = object.unless_a_note("compartments", read)?.filter(|list| !list.is_empty()) else {
        return with_rates(kind, object, catalogue);
    };
    if let Some(key) = COMPARTMENT
        .all_names()
        .into_iter()
        .find(|&key| !["id", "refrigerated"].contains(&key) && object.get(key).is_some())
    {
        return Err(
            object.error(format!("it has compartments, and a {key:?} beside them; give that to each compartment"))
        );
    }
    let refrigerated = compartments.iter().any(|own| own.refrigerated);
    if kind.refrigerated && !refrigerated {
        return Err(object
            .error("it is refrigerated, and none of its compartments is; give \"refrigerated\" to those that are"));
    }
    Ok(VehicleType { refrigerated, compartments, ..kind })
}

fn with_rates(kind: VehicleType, object: &Object, catalogue: &Catalogue) -> Result<VehicleType> {
    let rates = |key| {
        let mut rates = vec![None; catalogue.products.len()];
        for (product, value) in object.optional(key, |field| catalogue.numbers(field, Field::rate))?.unwrap_or_default()
        {
            rates[product] = Some(value);
        }
        anyhow::Ok(rates)
    };
    Ok(VehicleType { loss_per_hour: rates("loss_per_hour")?, loss_per_opening: rates("loss_per_opening")?, ..kind })
}
