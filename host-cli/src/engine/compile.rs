//! Turns an instance into the core's own form.

use anyhow::{Context, Result};
use freshroute_core::{Customer, Draft, Problem, Rates, Shape, Vehicle};

use crate::heap::Heap;
use crate::model::{Instance, Loads};

/// The parts of an instance that the core gets, in the order in which it numbers them.
#[derive(Clone, Debug)]
pub struct Selection {
    /// The depot first.
    pub places: Vec<usize>,
    pub vehicles: Vec<usize>,
    pub vehicle_types: Vec<usize>,
    limited_products: Vec<usize>,
}

impl Selection {
    pub fn whole(instance: &Instance) -> Self {
        Self::new(instance, 1..instance.places(), (0..instance.vehicles.len()).collect(), [])
    }

    /// Some customers and vehicles, with the types of those vehicles and `more_types`.
    pub fn new(
        instance: &Instance,
        customers: impl IntoIterator<Item = usize>,
        vehicles: Vec<usize>,
        more_types: impl IntoIterator<Item = usize>,
    ) -> Self {
        let places: Vec<usize> = std::iter::once(0).chain(customers).collect();
        let mut vehicle_types = Vec::new();
        for kind in vehicles.iter().map(|&vehicle| instance.vehicles[vehicle].vehicle_type).chain(more_types) {
            if !vehicle_types.contains(&kind) {
                vehicle_types.push(kind);
            }
        }
        let mut ordered = vec![false; instance.products.len()];
        places[1..]
            .iter()
            .flat_map(|&place| instance.customer(place).ordered())
            .for_each(|product| ordered[product] = true);
        let limited =
            (0..ordered.len()).filter(|&product| ordered[product] && instance.products[product].max_loss.is_some());
        Self { limited_products: limited.collect(), places, vehicles, vehicle_types }
    }

    pub fn shape(&self) -> Shape {
        let [places, vehicles, types, products] =
            [&self.places, &self.vehicles, &self.vehicle_types, &self.limited_products].map(|list| list.len() as u16);
        Shape::new(places - 1, vehicles, types, products)
    }

    /// The core's number for a place.
    pub fn place(&self, place: usize) -> Option<u16> {
        number_in(&self.places, place)
    }

    /// The places that the core's numbers stand for.
    pub fn originals(&self, numbers: impl IntoIterator<Item = u16>) -> Vec<usize> {
        numbers.into_iter().map(|number| self.places[usize::from(number)]).collect()
    }

    /// The core's number for a vehicle type.
    pub fn vehicle_type(&self, kind: usize) -> Option<u16> {
        number_in(&self.vehicle_types, kind)
    }
}

fn number_in(list: &[usize], item: usize) -> Option<u16> {
    list.iter().position(|&other| other == item).map(|number| number as u16)
}

fn rates((per_hour, per_opening): (f64, f64)) -> Rates {
    Rates::new((per_hour / 60.0) as f32, per_opening as f32)
}

fn deadline(time: Option<f64>) -> f32 {
    time.map_or(f32::INFINITY, |time| time as f32)
}

pub fn compile<'a>(instance: &Instance, selection: &Selection, heap: &'a mut Heap) -> Result<Problem<'a>> {
    let shape = selection.shape();
    let mut draft = Draft::new(shape, instance.weighting, heap.lend(shape.footprint()))?;
    let loads = Loads::new(instance);
    draft.set_driving_weight((instance.driving_weight / 60.0) as f32)?;
    for (number, &index) in (0..).zip(&selection.vehicles) {
        let given = &instance.vehicles[index];
        let kind = selection.vehicle_type(given.vehicle_type).context("a vehicle's type is not selected")?;
        let mut vehicle = Vehicle::new(kind, loads.capacities[index]);
        (vehicle.departs, vehicle.back_by) = (given.departs as f32, deadline(given.back_by));
        vehicle.refrigerated = instance.type_of(index).refrigerated;
        draft.set_vehicle(number, vehicle)?;
    }
    for (number, &place) in (0..).zip(&selection.places).skip(1) {
        let given = instance.customer(place);
        let mut customer = Customer::new(loads.orders[place], given.service_minutes as f32);
        (customer.earliest, customer.latest) = (given.earliest.unwrap_or(0.0) as f32, deadline(given.latest));
        customer.needs_refrigeration = instance.needs_refrigeration(given);
        draft.set_customer(number, customer)?;
        for product in given.ordered().filter_map(|product| selection.limited_products.binary_search(&product).ok()) {
            draft.add_order(number, product as u16)?;
        }
    }
    for (kind, given) in (0..).zip(selection.vehicle_types.iter().map(|&kind| &instance.vehicle_types[kind])) {
        for (number, &place) in (0..).zip(&selection.places).skip(1) {
            draft.set_rates(kind, number, rates(instance.order_rates(given, instance.customer(place))))?;
        }
        for (number, &product) in (0..).zip(&selection.limited_products) {
            draft.set_limit(
                kind,
                number,
                rates(given.rates(product)),
                deadline(instance.products[product].max_loss),
            )?;
        }
    }
    instance.for_each_leg(&selection.places, |from, to, minutes| {
        draft.set_travel(from as u16, to as u16, minutes as f32)
    })?;
    Ok(draft.finish())
}
