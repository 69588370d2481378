//! Products, and the rates at which they lose freshness.

use std::collections::HashMap;

use anyhow::Result;

use crate::input::json::{Field, Object};
use crate::input::words::id_list;
use crate::model::{Climate, Product, ShelfLife, VehicleType};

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

    /// An object of numbers by product id, in the order of the products.
    pub fn numbers<'f>(&self, field: &Field<'f>, read: fn(&Field<'f>) -> Result<f64>) -> Result<Vec<(usize, f64)>> {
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

pub fn product(id: String, object: &Object) -> Result<Product> {
    Ok(Product {
        id,
        unit: object.if_readable("unit", Field::text),
        volume: object.optional("volume", Field::amount)?.unwrap_or(1.0),
        weight: object.optional("weight", Field::amount)?.unwrap_or(0.0),
        value: object.optional("value", Field::rate)?.unwrap_or(1.0),
        needs_refrigeration: object.optional("needs_refrigeration", Field::flag)?.unwrap_or(false),
        max_loss: object.optional("max_loss", Field::rate)?,
        shelf_life: match object.get("shelf_life") {
            Some(field) if field.object().is_ok() => Some(shelf_life(&field)?),
            // Files are in use that predate the key, and have a note under it.
            _ => object.if_readable("shelf_life", shelf_life),
        },
    })
}

fn shelf_life(field: &Field) -> Result<ShelfLife> {
    let object = field.object()?.knowing(&["hours", "at_celsius", "q10"])?;
    Ok(ShelfLife {
        hours: object.require("hours")?.between(0.01, 1e7)?,
        at_celsius: object.require("at_celsius")?.celsius()?,
        q10: object.require("q10")?.between(1.0, 50.0)?,
    })
}

pub fn vehicle_type(id: String, object: &Object, catalogue: &Catalogue) -> Result<VehicleType> {
    let rates = |key| {
        let mut rates = vec![None; catalogue.products.len()];
        for (product, value) in object.optional(key, |field| catalogue.numbers(field, Field::rate))?.unwrap_or_default()
        {
            rates[product] = Some(value);
        }
        anyhow::Ok(rates)
    };
    Ok(VehicleType {
        id,
        refrigerated: object.optional("refrigerated", Field::flag)?.unwrap_or(false),
        loss_per_hour: rates("loss_per_hour")?,
        loss_per_opening: rates("loss_per_opening")?,
        climate: Climate {
            celsius: object.optional("celsius", Field::celsius)?,
            opening_warms_celsius: object.optional("opening_warms_celsius", |field| field.between(0.0, 60.0))?,
            opening_minutes: object.optional("opening_minutes", |field| field.between(0.0, 1440.0))?,
        },
        derived: Vec::new(),
    })
}
