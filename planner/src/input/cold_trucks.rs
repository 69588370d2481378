//! Checks on a whole day's temperatures, traffic, drivers and rounds.

use std::collections::BTreeSet;

use anyhow::{Result, anyhow, bail};

use super::Source;
use super::sanity::require_size;
use super::words::{first_few, id_list};
use crate::diagnostics::Error;
use crate::model::{Customer, Instance, Product, Vehicle};

pub fn check(instance: &Instance, source: &Source) -> Result<()> {
    temperatures(instance)?;
    traffic(instance, source)?;
    usual_vehicles(instance, source);
    slips(instance, source);
    Ok(())
}

/// Whether a compartment suits a product with a range cannot be told without its temperature.
fn temperatures(instance: &Instance) -> Result<()> {
    let ordered =
        Vec::from_iter(instance.customers.iter().flat_map(Customer::ordered).map(|one| &instance.products[one]));
    for kind in &instance.vehicle_types {
        for own in kind.all_compartments().iter().filter(|own| own.celsius(instance.outside_celsius).is_none()) {
            let is_in_doubt =
                |product: &&&Product| product.has_a_range() && (own.refrigerated || !product.needs_refrigeration);
            if let Some(product) = ordered.iter().find(is_in_doubt) {
                let cure = if own.refrigerated { "" } else { ", or the day its \"outside_celsius\"" };
                let (name, range) = (kind.name_of(own), product.range_in_words());
                bail!(
                    "vehicle_types: {name:?} has no temperature, and {:?} needs {range}; give it a \"celsius\"{cure}",
                    product.id
                );
            }
        }
    }
    Ok(())
}

fn traffic(instance: &Instance, source: &Source) -> Result<()> {
    if let Some(cells) = &instance.road_classes {
        require_size(instance, cells, "travel.traffic")?;
    }
    let ids = || instance.traffic.iter().map(|class| class.id.as_str());
    let is_unknown = |&(_, id): &(usize, &str)| ids().all(|known| known != id);
    let named = (0..instance.places()).filter_map(|place| Some((place, instance.traffic_of(place)?)));
    let unknown = Vec::from_iter(named.filter(is_unknown).map(|(place, id)| (instance.place_in_words(place), id)));
    if let Some((who, id)) = unknown.first() {
        let fault = |(who, id): &(String, &str)| {
            anyhow!("{who}: there is no class of road {id:?} in \"traffic\"; use {}", id_list(id, ids()))
        };
        Error::all(unknown.iter().filter(|_| !instance.traffic.is_empty()).map(fault))?;
        source.warn(format!("{who} has the traffic {id:?}, which is ignored, since the day lists no \"traffic\""));
    }
    let is_unused = |id: &&str| (0..instance.places()).all(|place| instance.traffic_of(place) != Some(id));
    if let Some(id) = ids().skip(1).find(is_unused).filter(|_| instance.road_classes.is_none()) {
        source.warn(format!(
            "no leg is of the class of road {id:?}, so its periods have no effect; write it under \"traffic\" for the customers and depots in that area"
        ));
    }
    Ok(())
}

fn usual_vehicles(instance: &Instance, source: &Source) {
    let absent = instance.customers.iter().filter(|customer| instance.usual_vehicle(customer).is_none());
    let absent = BTreeSet::from_iter(absent.filter_map(|customer| customer.usual_vehicle.as_deref()));
    if instance.usual_vehicle_cost > 0.0 && !absent.is_empty() {
        source.warn(format!(
            "today's fleet lacks the usual_vehicle {}, so any truck serves those customers at no extra cost",
            first_few(absent.iter().map(|id| format!("{id:?}")))
        ));
    } else if instance.usual_vehicle_cost == 0.0 && instance.customers.iter().any(|one| one.usual_vehicle.is_some()) {
        source.warn(
            "usual vehicles have no bearing on the plan, since the day has no usual_vehicle_cost; add one, such as 8"
                .into(),
        );
    }
}

/// Values that are allowed, and are more likely in the wrong measure.
fn slips(instance: &Instance, source: &Source) {
    let warn = |is_odd: fn(&Vehicle) -> bool, what: &str| {
        let ids = Vec::from_iter(instance.vehicles.iter().filter(|truck| is_odd(truck)).map(|truck| &truck.id));
        if !ids.is_empty() {
            source.warn(format!("{}: {what}", first_few(ids)));
        }
    };
    warn(
        |truck| truck.rests.iter().any(|rest| rest.after_minutes <= 12.0),
        "a break is due after 12 minutes or less; check that after_work_minutes and after_driving_minutes are not in hours",
    );
    warn(
        |truck| truck.costs.paid_hours.max(truck.costs.overtime_after_hours.unwrap_or(0.0)) > 24.0,
        "paid_hours or overtime_after_hours is more than 24; check that it is not in minutes",
    );
    warn(
        |truck| truck.compartments.iter().flatten().any(|&most| most > truck.capacity),
        "a compartment's limit is more than the truck's capacity, so it limits nothing; check that both are in the same measure",
    );
}
