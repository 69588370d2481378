//! Plans as JSON. `docs/plans.md` describes the keys.

use anyhow::Result;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Outcome;
use crate::model::{Breach, Instance, Report, Revision, RouteReport, Stop, clock};

/// Indented, with a final newline. The control characters that JSON allows in a string are escaped too.
pub fn to_bytes(value: &impl Serialize) -> Result<Vec<u8>> {
    Ok(escape_controls(serde_json::to_string_pretty(value)? + "\n").into_bytes())
}

pub fn escape_controls(text: String) -> String {
    let is_raw_control = |c: char| ('\u{7f}'..='\u{9f}').contains(&c);
    if !text.contains(is_raw_control) {
        return text;
    }
    text.chars().map(|c| if is_raw_control(c) { format!("\\u{:04x}", u32::from(c)) } else { c.into() }).collect()
}

pub fn plan(outcome: &Outcome) -> Value {
    let report = &outcome.report;
    let instance = report.instance;
    let unassigned =
        report.unassigned.iter().map(|left| json!({"customer": instance.place_id(left.place), "reason": left.reason}));
    let mut plan = json!({
        "version": 1,
        "name": instance.name,
        "loss": report.loss(),
        "late_minutes": report.late_minutes(),
        "spoiled": report.spoiled(),
        "loss_by_time": report.sum(|route| route.sum(|stop| stop.loss_by_time)),
        "loss_by_openings": report.sum(|route| route.sum(|stop| stop.loss_by_openings)),
        "loss_by_product": loss_by_product(instance, report.routes.iter().flat_map(|route| &route.stops)),
        "driving_minutes": report.driving_minutes(),
        "driving_cost": report.driving_cost(),
        "breaches": report.breaches.iter().map(|one| breach(report, one)).collect::<Value>(),
        "routes": report.routes.iter().map(|one| route(instance, one)).collect::<Value>(),
        "unassigned": unassigned.collect::<Value>(),
    });
    if let Some(revision) = &outcome.revision {
        let totals = |kept: &Report| json!({"loss": kept.loss(), "late_minutes": kept.late_minutes(), "spoiled": kept.spoiled()});
        plan["unchanged"] = revision.unchanged.as_ref().map(totals).into();
        plan["replan"] = replan(report, revision);
    }
    if let Some(search) = &outcome.search {
        plan["search"] = json!(search);
    }
    plan
}

fn replan(report: &Report, revision: &Revision) -> Value {
    let ids = |places: &[usize]| places.iter().map(|&place| report.instance.place_id(place)).collect::<Value>();
    let moved = revision
        .moves(report)
        .into_iter()
        .map(|stop| json!({"customer": report.instance.place_id(stop.place), "from": stop.from, "to": stop.to}));
    let gain = |kept: &Report| {
        let spoiled = kept.spoiled() as i64 - report.spoiled() as i64;
        json!({"loss": kept.loss() - report.loss(), "late_minutes": kept.late_minutes() - report.late_minutes(), "spoiled": spoiled})
    };
    json!({
        "message": revision.verdict(report),
        "now": clock::exact(revision.situation.now),
        "served": ids(&revision.situation.served),
        "cancelled": ids(&revision.cancelled),
        "changed": revision.is_changed(report),
        "moved": moved.collect::<Value>(),
        "gain": revision.unchanged.as_ref().map(gain),
    })
}

fn loss_by_product<'a>(instance: &Instance, stops: impl Iterator<Item = &'a Stop>) -> Map<String, Value> {
    let mut losses = std::collections::BTreeMap::new();
    for delivered in stops.flat_map(|stop| &stop.products) {
        *losses.entry(delivered.product).or_insert(0.0) += instance.weight(delivered.quantity) * delivered.unit_loss;
    }
    losses.into_iter().map(|(product, loss)| (instance.products[product].id.clone(), loss.into())).collect()
}

fn breach(report: &Report, breach: &Breach) -> Value {
    let instance = report.instance;
    json!({
        "kind": breach.kind,
        "vehicle": breach.vehicle.map(|vehicle| &instance.vehicles[vehicle].id),
        "customer": breach.place.map(|place| instance.place_id(place)),
        "message": breach.sentence(instance),
    })
}

fn route(instance: &Instance, route: &RouteReport) -> Value {
    let (vehicle, kind) = (&instance.vehicles[route.vehicle()], instance.type_of(route.vehicle()));
    json!({
        "vehicle": vehicle.id,
        "type": kind.id,
        "refrigerated": kind.refrigerated,
        "departs": clock::show(route.outset.now),
        "returns": clock::show(route.returns),
        "load": route.load,
        "capacity": vehicle.capacity,
        "driving_minutes": route.driving_minutes,
        "loss": route.loss(),
        "loss_by_time": route.sum(|stop| stop.loss_by_time),
        "loss_by_openings": route.sum(|stop| stop.loss_by_openings),
        "loss_by_product": loss_by_product(instance, route.stops.iter()),
        "late_minutes": route.late_minutes(),
        "spoiled": route.spoiled(),
        "stops": route.stops.iter().map(|one| stop(instance, one)).collect::<Value>(),
    })
}

fn stop(instance: &Instance, stop: &Stop) -> Value {
    let customer = instance.customer(stop.place);
    let products = stop.products.iter().map(|delivered| {
        let detail =
            json!({"quantity": delivered.quantity, "unit_loss": delivered.unit_loss, "spoiled": delivered.spoiled});
        (instance.products[delivered.product].id.clone(), detail)
    });
    json!({
        "customer": customer.id,
        "name": customer.name,
        "arrives": clock::show(stop.arrives),
        "starts": clock::show(stop.starts),
        "leaves": clock::show(stop.leaves),
        "driving_minutes": stop.leg_minutes,
        "waiting_minutes": stop.starts - stop.arrives,
        "late_minutes": stop.late_minutes,
        "openings": stop.openings,
        "load": instance.load(customer),
        "loss": stop.loss(),
        "loss_by_time": stop.loss_by_time,
        "loss_by_openings": stop.loss_by_openings,
        "spoiled": stop.is_spoiled(),
        "products": products.collect::<Map<_, _>>(),
    })
}
