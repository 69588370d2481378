//! Which rules of the working day are in use, so that a day pays only for those and others can refuse them by name.

use super::{Customer, Instance, Vehicle};

/// A rule's key, and whether a vehicle or customer uses it.
type Rule<T> = (&'static str, fn(&T) -> bool);

pub const COST_PER_KM: &str = "cost_per_km";
const USUAL_VEHICLE: &str = "usual_vehicle";

const OF_VEHICLES: [Rule<Vehicle>; 15] = [
    ("fixed_cost", |vehicle| vehicle.costs.fixed > 0.0),
    (COST_PER_KM, |vehicle| vehicle.costs.per_km > 0.0),
    ("cost_per_hour", |vehicle| vehicle.costs.per_hour > 0.0),
    ("departs_by", |vehicle| vehicle.last_departure() > vehicle.departs),
    ("max_hours", |vehicle| vehicle.max_hours.is_some()),
    ("max_trips", |vehicle| vehicle.max_trips > 1),
    ("breaks", |vehicle| !vehicle.breaks.is_empty()),
    ("max_weight", |vehicle| vehicle.max_weight.is_some()),
    ("returns", |vehicle| !vehicle.returns),
    ("after_work_minutes", |vehicle| vehicle.rests.iter().any(|rest| rest.counts_work)),
    ("after_driving_minutes", |vehicle| vehicle.rests.iter().any(|rest| !rest.counts_work)),
    ("paid_hours", |vehicle| vehicle.costs.paid_hours > 0.0),
    ("overtime_after_hours", |vehicle| vehicle.costs.overtime_per_hour > 0.0),
    ("max_stops", |vehicle| vehicle.max_stops.is_some()),
    ("time_factor", |vehicle| vehicle.time_factor != 1.0),
];

const OF_CUSTOMERS: [Rule<Customer>; 6] = [
    ("windows", |customer| customer.windows.len() > 1),
    ("priority", |customer| customer.priority > 1),
    ("skip_cost", |customer| customer.skip_cost.is_some()),
    ("vehicles", |customer| customer.carriers.is_some()),
    ("ready", |customer| customer.ready.is_some()),
    ("pickup", |customer| !customer.pickup.is_empty()),
];

impl Instance {
    /// The keys of the rules that bear on some vehicles and customers.
    pub fn rules_of<'a>(
        &self,
        vehicles: impl Iterator<Item = &'a Vehicle> + Clone,
        customers: impl Iterator<Item = &'a Customer> + Clone,
    ) -> Vec<&'static str> {
        let of_vehicles = OF_VEHICLES.iter().filter(|(_, uses)| vehicles.clone().any(uses)).map(|(key, _)| *key);
        let of_customers = OF_CUSTOMERS.iter().filter(|(_, uses)| customers.clone().any(uses)).map(|(key, _)| *key);
        let others = [
            ("max_late_minutes", self.max_late_minutes.is_some()),
            ("compartments", vehicles.clone().any(|vehicle| self.vehicle_types[vehicle.vehicle_type].is_divided())),
            ("min_celsius", self.products.iter().any(|product| product.min_celsius.is_some())),
            ("max_celsius", self.products.iter().any(|product| product.max_celsius.is_some())),
            ("traffic", self.has_traffic()),
            (USUAL_VEHICLE, self.usual_vehicle_cost > 0.0 && customers.clone().any(|one| one.usual_vehicle.is_some())),
        ];
        of_vehicles
            .chain(of_customers)
            .chain(others.into_iter().filter_map(|(key, is_used)| is_used.then_some(key)))
            .collect()
    }

    pub fn has_rounds(&self) -> bool {
        self.rules().contains(&USUAL_VEHICLE)
    }

    /// The keys of the rules that the whole day uses.
    pub fn rules(&self) -> Vec<&'static str> {
        let mut rules = self.rules_of(self.vehicles.iter(), self.customers.iter());
        rules.extend((self.depots.len() > 1).then_some("depots"));
        rules
    }

    /// Whether the day uses any rule of the working day, or gives its products a value or a weight.
    pub fn is_working_day(&self) -> bool {
        self.has_values() || self.has_weights() || !self.rules().is_empty()
    }

    /// Whether any window, shift end or `max_loss` is set.
    pub fn has_deadlines(&self) -> bool {
        self.customers.iter().any(|customer| !customer.windows.is_empty())
            || self.vehicles.iter().any(|vehicle| vehicle.back_by.or(vehicle.max_hours).is_some())
            || self.products.iter().any(|product| product.max_loss.is_some())
    }

    /// Whether a longer route costs more.
    pub fn prices_driving(&self) -> bool {
        self.driving_weight > 0.0
            || self.vehicles.iter().any(|vehicle| vehicle.costs.per_km > 0.0 || vehicle.costs.per_hour > 0.0)
    }

    /// Whether the cost of the loss differs from the loss.
    pub fn has_values(&self) -> bool {
        self.products.iter().any(|product| product.value != 1.0)
    }

    pub fn prices_kilometres(&self) -> bool {
        self.vehicles.iter().any(|vehicle| vehicle.costs.per_km > 0.0)
    }
}
