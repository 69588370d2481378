//! A day to plan. Clock times are minutes since midnight. Place 0 is the depot, and place `n` is customer `n - 1`.

use std::collections::HashMap;

use freshroute_core::Weighting;

use super::travel::{Place, Rounding, Travel};

#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    pub id: String,
    pub volume: f64,
    pub needs_refrigeration: bool,
    pub max_loss: Option<f64>,
}

/// Rates are by product. One is missing only where nobody orders the product.
#[derive(Clone, Debug, PartialEq)]
pub struct VehicleType {
    pub id: String,
    pub refrigerated: bool,
    pub loss_per_hour: Vec<Option<f64>>,
    pub loss_per_opening: Vec<Option<f64>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Vehicle {
    pub id: String,
    pub vehicle_type: usize,
    pub capacity: f64,
    pub departs: f64,
    pub back_by: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Customer {
    pub id: String,
    pub name: Option<String>,
    pub place: Option<Place>,
    pub service_minutes: f64,
    /// Product and quantity, in the order of the products.
    pub demand: Vec<(usize, f64)>,
    pub earliest: Option<f64>,
    pub latest: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub name: String,
    pub weighting: Weighting,
    pub start: f64,
    /// Loss for each hour of driving.
    pub driving_weight: f64,
    pub products: Vec<Product>,
    pub vehicle_types: Vec<VehicleType>,
    pub vehicles: Vec<Vehicle>,
    pub depot: Option<Place>,
    pub customers: Vec<Customer>,
    pub travel: Travel,
}

impl Product {
    pub fn new(id: impl Into<String>, volume: f64) -> Self {
        Self { id: id.into(), volume, needs_refrigeration: false, max_loss: None }
    }
}

impl VehicleType {
    /// One unit's loss for an hour and for an opening.
    pub fn rates(&self, product: usize) -> (f64, f64) {
        (self.loss_per_hour[product].unwrap_or(0.0), self.loss_per_opening[product].unwrap_or(0.0))
    }
}

impl Customer {
    /// The products of which it gets any.
    pub fn ordered(&self) -> impl Iterator<Item = usize> {
        self.demand.iter().filter(|(_, quantity)| *quantity > 0.0).map(|&(product, _)| product)
    }
}

impl Instance {
    pub fn places(&self) -> usize {
        self.customers.len() + 1
    }

    pub fn customer(&self, place: usize) -> &Customer {
        &self.customers[place - 1]
    }

    pub fn place(&self, place: usize) -> Option<Place> {
        if place == 0 { self.depot } else { self.customer(place).place }
    }

    pub fn place_id(&self, place: usize) -> &str {
        if place == 0 { "depot" } else { &self.customer(place).id }
    }

    /// Its name, or failing that its id.
    pub fn place_name(&self, place: usize) -> &str {
        let name = place.checked_sub(1).and_then(|index| self.customers[index].name.as_deref());
        name.filter(|name| !name.is_empty()).unwrap_or(self.place_id(place))
    }

    pub fn places_by_id(&self) -> HashMap<&str, usize> {
        self.customers.iter().zip(1..).map(|(customer, place)| (customer.id.as_str(), place)).collect()
    }

    pub fn type_of(&self, vehicle: usize) -> &VehicleType {
        &self.vehicle_types[self.vehicles[vehicle].vehicle_type]
    }

    pub fn load(&self, customer: &Customer) -> f64 {
        customer.demand.iter().fold(0.0, |load, &(product, quantity)| load + quantity * self.products[product].volume)
    }

    pub fn needs_refrigeration(&self, customer: &Customer) -> bool {
        customer.ordered().any(|product| self.products[product].needs_refrigeration)
    }

    /// How often the loss of one unit counts in the loss of the stop.
    pub fn weight(&self, quantity: f64) -> f64 {
        if self.weighting == Weighting::PerStop { 1.0 } else { quantity }
    }

    /// A whole order's loss for an hour and for an opening.
    pub fn order_rates(&self, vehicle_type: &VehicleType, customer: &Customer) -> (f64, f64) {
        customer.demand.iter().fold((0.0, 0.0), |sum, &(product, quantity)| {
            let ((per_hour, per_opening), weight) = (vehicle_type.rates(product), self.weight(quantity));
            (sum.0 + weight * per_hour, sum.1 + weight * per_opening)
        })
    }

    /// Infinite where the leg cannot be driven.
    pub fn minutes(&self, from: usize, to: usize) -> f64 {
        match &self.travel {
            _ if from == to => 0.0,
            Travel::Matrix { unit, cells } => unit.to_minutes(cells[from * self.places() + to]),
            Travel::Speed { .. } => self.place(from).map_or(f64::INFINITY, |from| self.minutes_from(from, to)),
        }
    }

    /// From anywhere; infinite where travel times come from a matrix.
    pub fn minutes_from(&self, from: Place, to: usize) -> f64 {
        match (&self.travel, self.place(to)) {
            (&Travel::Speed { kmh, rounding }, Some(to)) => drive_minutes(from.kilometres_to(to), kmh, rounding),
            _ => f64::INFINITY,
        }
    }

    /// The same as [`Self::minutes`] for every pair of positions in `places`, but many times faster.
    pub fn for_each_leg<E>(
        &self,
        places: &[usize],
        mut visit: impl FnMut(usize, usize, f64) -> Result<(), E>,
    ) -> Result<(), E> {
        let points: Vec<_> = places.iter().filter_map(|&place| self.place(place)).map(Place::point).collect();
        for from in 0..places.len() {
            for to in 0..places.len() {
                let minutes = match self.travel {
                    Travel::Speed { kmh, rounding } => {
                        drive_minutes(points[from].kilometres_to(points[to]), kmh, rounding)
                    }
                    Travel::Matrix { .. } => self.minutes(places[from], places[to]),
                };
                visit(from, to, minutes)?;
            }
        }
        Ok(())
    }

    /// Whether any window, shift end or `max_loss` is set.
    pub fn has_deadlines(&self) -> bool {
        self.customers.iter().any(|customer| customer.earliest.is_some() || customer.latest.is_some())
            || self.vehicles.iter().any(|vehicle| vehicle.back_by.is_some())
            || self.products.iter().any(|product| product.max_loss.is_some())
    }
}

#[inline]
fn drive_minutes(kilometres: f64, kmh: f64, rounding: Rounding) -> f64 {
    rounding.apply(kilometres) * (60.0 / kmh)
}
