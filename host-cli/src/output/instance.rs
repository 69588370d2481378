//! Instances as JSON and as postcard.

use std::fmt::Write;

use anyhow::Result;
use freshroute_core::Weighting;
use serde_json::{Map, Value, json};

use super::json::escape_controls;
use crate::engine::{Selection, compile};
use crate::heap::Heap;
use crate::model::{Customer, Instance, Rounding, TimeUnit, Travel, clock};

/// The core's own form, and then the host's part.
pub fn postcard(instance: &Instance) -> Result<Vec<u8>> {
    let (mut heap, mut bytes) = (Heap::default(), Vec::new());
    compile(instance, &Selection::whole(instance), &mut heap)?.encode(|piece| bytes.extend_from_slice(piece));
    bytes.extend(crate::stored::host_part(&json(instance)?)?);
    Ok(bytes)
}

/// One product, vehicle, customer or matrix row to a line.
pub fn json(instance: &Instance) -> Result<Vec<u8>> {
    let by_product = |rates: &[Option<f64>]| -> Map<String, Value> {
        instance
            .products
            .iter()
            .zip(rates)
            .filter_map(|(product, rate)| Some((product.id.clone(), (*rate)?.into())))
            .collect()
    };
    let products = instance.products.iter().map(|product| {
        let cold = product.needs_refrigeration.then_some(true);
        json!({"id": product.id, "volume": product.volume, "needs_refrigeration": cold, "max_loss": product.max_loss})
    });
    let types = instance.vehicle_types.iter().map(|kind| {
        let (per_hour, per_opening) = (by_product(&kind.loss_per_hour), by_product(&kind.loss_per_opening));
        json!({"id": kind.id, "refrigerated": kind.refrigerated, "loss_per_hour": per_hour, "loss_per_opening": per_opening})
    });
    let vehicles = instance.vehicles.iter().map(|vehicle| {
        json!({
            "id": vehicle.id,
            "type": instance.vehicle_types[vehicle.vehicle_type].id,
            "capacity": vehicle.capacity,
            "departs": (vehicle.departs != instance.start).then(|| clock::exact(vehicle.departs)),
            "back_by": vehicle.back_by.map(clock::exact),
        })
    });
    let weighting = if instance.weighting == Weighting::PerStop { "per_stop" } else { "per_unit" };
    let entries = [
        ("version", Some("1".into())),
        ("name", Some(json!(instance.name).to_string())),
        ("weighting", Some(json!(weighting).to_string())),
        ("start", (instance.start > 0.0).then(|| json!(clock::exact(instance.start)).to_string())),
        ("driving_weight", (instance.driving_weight > 0.0).then(|| json!(instance.driving_weight).to_string())),
        ("products", Some(list(products))),
        ("vehicle_types", Some(list(types))),
        ("vehicles", Some(list(vehicles))),
        ("depot", instance.depot.map(|depot| json!(depot).to_string())),
        ("customers", Some(list(instance.customers.iter().map(|one| customer(instance, one))))),
    ];
    let mut text = String::from("{\n");
    for (key, value) in entries.into_iter().filter_map(|(key, value)| Some((key, value?))) {
        writeln!(text, "  \"{key}\": {value},")?;
    }
    let mut text = escape_controls(text) + "  \"travel\": ";
    write_travel(instance, &mut text)?;
    text.push_str("\n}\n");
    Ok(text.into_bytes())
}

/// Objects without their null entries.
fn list(objects: impl Iterator<Item = Value>) -> String {
    let line = |mut object: Value| {
        object.as_object_mut().into_iter().for_each(|entries| entries.retain(|_, value| !value.is_null()));
        format!("\n    {object}")
    };
    format!("[{}\n  ]", objects.map(line).collect::<Vec<_>>().join(","))
}

fn customer(instance: &Instance, customer: &Customer) -> Value {
    let mut object = json!({"id": customer.id, "name": customer.name});
    for (key, value) in json!(customer.place).as_object().into_iter().flatten() {
        object[key] = value.clone();
    }
    object["service_minutes"] = customer.service_minutes.into();
    object["demand"] =
        customer.demand.iter().map(|&(product, quantity)| (instance.products[product].id.clone(), quantity)).collect();
    object["earliest"] = customer.earliest.map(clock::exact).into();
    object["latest"] = customer.latest.map(clock::exact).into();
    object
}

/// JSON has no rounding, so rounded distances are written out as a matrix.
fn write_travel(instance: &Instance, text: &mut String) -> std::fmt::Result {
    let (unit, cells) = match &instance.travel {
        Travel::Speed { kmh, rounding: Rounding::Exact } => return write!(text, "{}", json!({"speed_kmh": kmh})),
        Travel::Speed { .. } => (TimeUnit::Minutes, None),
        Travel::Matrix { unit, cells } => (*unit, Some(cells)),
    };
    write!(text, "{{\"unit\": {}, \"matrix\": [", json!(unit))?;
    let places = instance.places();
    for from in 0..places {
        text.push_str(if from == 0 { "\n    [" } else { "],\n    [" });
        for to in 0..places {
            let time = cells.map_or_else(|| instance.minutes(from, to), |cells| cells[from * places + to]);
            let comma = if to == 0 { "" } else { "," };
            if time.is_finite() { write!(text, "{comma}{time}")? } else { write!(text, "{comma}null")? }
        }
    }
    write!(text, "]\n  ]}}")
}
