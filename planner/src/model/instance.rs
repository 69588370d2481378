//! A day to plan. Clock times are minutes since midnight.
//!
//! Place 0 is the first depot, and place `n` is customer `n - 1`. Any other depots follow the customers, as in the core.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use freshroute_core::Weighting;

use super::{
    Aging, Carrier, Customer, Depot, Place, Product, RoadClass, RoadSettings, SharedNetwork, Travel, Vehicle,
    VehicleType,
};
use crate::diagnostics::Warning;

#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub name: String,
    /// As the user wrote it. It is only shown.
    pub date: Option<String>,
    /// What costs are in. It too is only shown.
    pub currency: Option<String>,
    pub outside_celsius: Option<f64>,
    /// Minutes by which the day's clock is ahead of UTC.
    pub utc_offset: Option<i32>,
    pub weighting: Weighting,
    pub start: f64,
    /// Loss for each hour of driving.
    pub driving_weight: f64,
    pub max_late_minutes: Option<f64>,
    /// How long before each deadline the morning's plan aims to be there.
    pub margin_minutes: f64,
    /// For so long before it leaves, a trip takes on and gives up no stop.
    pub loading_minutes: f64,
    /// For a customer who has none of its own.
    pub service_minutes: f64,
    /// For each stop that another truck serves than its usual one.
    pub usual_vehicle_cost: f64,
    /// Whether an order that no truck can carry becomes several visits, and several orders at one door become one.
    pub split_orders: bool,
    pub join_orders: bool,
    pub traffic: Vec<RoadClass>,
    /// Positions in that list, laid out like a travel matrix.
    pub road_classes: Option<Vec<f64>>,
    pub products: Vec<Product>,
    pub vehicle_types: Vec<VehicleType>,
    /// A box at the outside temperature, where shelf lives give its rates. Its number follows those of the types.
    pub uncooled: Option<VehicleType>,
    pub vehicles: Vec<Vehicle>,
    /// At least one.
    pub depots: Vec<Depot>,
    pub customers: Vec<Customer>,
    /// Those of its sheets who order nothing today. Only a workbook of the day keeps them, so that it can be the next list.
    pub absent: Vec<Customer>,
    pub travel: Travel,
    /// Kilometres, laid out like a travel matrix. Without them, a day with a speed has those between its places.
    pub distances: Option<Vec<f64>>,
    pub road_settings: RoadSettings,
    /// Where the matrix was made from a map or by a server in this run.
    pub network: Option<SharedNetwork>,
    /// Whether it was read from a benchmark file, whose objective is fixed by its field.
    pub is_benchmark: bool,
    /// What its readers ignored or guessed.
    pub warnings: Vec<Warning>,
}

impl Default for Instance {
    fn default() -> Self {
        Self {
            name: String::new(),
            date: None,
            currency: None,
            outside_celsius: None,
            utc_offset: None,
            weighting: Weighting::PerUnit,
            start: 0.0,
            driving_weight: 0.0,
            max_late_minutes: None,
            margin_minutes: 0.0,
            loading_minutes: 0.0,
            service_minutes: 0.0,
            usual_vehicle_cost: 0.0,
            split_orders: false,
            join_orders: false,
            traffic: Vec::new(),
            road_classes: None,
            uncooled: None,
            products: Vec::new(),
            vehicle_types: Vec::new(),
            vehicles: Vec::new(),
            depots: vec![Depot::only(None)],
            customers: Vec::new(),
            absent: Vec::new(),
            travel: Travel::NONE,
            distances: None,
            road_settings: RoadSettings::default(),
            network: None,
            is_benchmark: false,
            warnings: Vec::new(),
        }
    }
}

impl Instance {
    /// Depots and customers.
    pub fn places(&self) -> usize {
        self.customers.len() + self.depots.len()
    }

    pub fn customer_places(&self) -> Range<usize> {
        1..self.customers.len() + 1
    }

    pub fn customer(&self, place: usize) -> &Customer {
        &self.customers[place - 1]
    }

    /// The position among the depots of a place that is one.
    #[inline]
    pub fn depot_at(&self, place: usize) -> Option<usize> {
        (place == 0 || place > self.customers.len()).then(|| place.saturating_sub(self.customers.len()))
    }

    pub fn depot_place(&self, depot: usize) -> usize {
        if depot == 0 { 0 } else { self.customers.len() + depot }
    }

    /// One, with no id or name of its own.
    pub fn has_only_a_plain_depot(&self) -> bool {
        self.depots == [Depot::only(self.depots[0].place)]
    }

    /// The place of a vehicle's depot.
    pub fn home(&self, vehicle: usize) -> usize {
        self.depot_place(self.vehicles[vehicle].depot)
    }

    pub fn place(&self, place: usize) -> Option<Place> {
        self.depot_at(place).map_or_else(|| self.customer(place).place, |depot| self.depots[depot].place)
    }

    pub fn place_id(&self, place: usize) -> &str {
        self.depot_at(place).map_or_else(|| &self.customer(place).id, |depot| &self.depots[depot].id)
    }

    /// Its name, or failing that its id.
    pub fn place_name(&self, place: usize) -> &str {
        let name = self.depot_at(place).map_or_else(|| &self.customer(place).name, |depot| &self.depots[depot].name);
        name.as_deref().filter(|name| !name.is_empty()).unwrap_or(self.place_id(place))
    }

    /// "Riverside Hotel (hotel)", or the id alone.
    pub fn place_label(&self, place: usize) -> String {
        match (self.place_name(place), self.place_id(place)) {
            (name, id) if name == id => id.into(),
            (name, id) => format!("{name} ({id})"),
        }
    }

    /// For a message: `the depot`, `depot "north"` or `customer "cafe"`.
    pub fn place_in_words(&self, place: usize) -> String {
        match self.depot_at(place) {
            Some(_) if self.depots.len() == 1 => "the depot".into(),
            Some(_) => format!("depot {:?}", self.place_id(place)),
            None => format!("customer {:?}", self.place_id(place)),
        }
    }

    /// Whether a customer has no position, and nothing says how to get there.
    pub fn is_unplaced(&self, place: usize) -> bool {
        let goes_by_positions = || self.network.is_some() || matches!(self.travel, Travel::Speed { .. });
        // The matrix of a day that was converted on a map has no leg to a customer who was not found.
        let was_not_found = || {
            self.customer(place).details.address_match.is_some()
                && self.has_travel()
                && self.minutes(0, place).is_infinite()
        };
        self.depot_at(place).is_none() && self.place(place).is_none() && (goes_by_positions() || was_not_found())
    }

    /// The headings of the customers' other details, in order of first use.
    pub fn detail_headings(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        let all = self.customers.iter().flat_map(|customer| &customer.details.others);
        all.map(|(heading, _)| &**heading).filter(|heading| seen.insert(*heading)).collect()
    }

    /// Of the customers.
    pub fn places_by_id(&self) -> HashMap<&str, usize> {
        self.customers.iter().zip(1..).map(|(customer, place)| (customer.id.as_str(), place)).collect()
    }

    /// The place of the depot with this id.
    pub fn depot_named(&self, id: &str) -> Option<usize> {
        self.depots.iter().position(|depot| depot.id == id).map(|depot| self.depot_place(depot))
    }

    pub fn type_of(&self, vehicle: usize) -> &VehicleType {
        &self.vehicle_types[self.vehicles[vehicle].vehicle_type]
    }

    /// One of the day's types, or [`Self::uncooled`].
    pub fn vehicle_type(&self, kind: usize) -> &VehicleType {
        self.uncooled.as_ref().filter(|_| kind == self.vehicle_types.len()).unwrap_or_else(|| &self.vehicle_types[kind])
    }

    /// That whose rates apply, by default, to a truck without its cooling.
    pub fn usual_warm_type(&self) -> Option<usize> {
        self.vehicle_types.iter().chain(&self.uncooled).position(|kind| !kind.refrigerated && !kind.is_divided())
    }

    /// How long a stop takes.
    pub fn service_minutes(&self, customer: &Customer) -> f64 {
        customer.service_minutes.unwrap_or(self.service_minutes) + self.handling_minutes(customer)
    }

    /// The part of that which goes by its products.
    pub fn handling_minutes(&self, customer: &Customer) -> f64 {
        [&customer.demand, &customer.pickup]
            .iter()
            .map(|goods| self.total_of(goods, |product| product.service_minutes))
            .sum()
    }

    /// `None` where that truck is not in today's fleet.
    pub fn usual_vehicle(&self, customer: &Customer) -> Option<usize> {
        let id = customer.usual_vehicle.as_ref()?;
        self.vehicles.iter().position(|vehicle| vehicle.id == *id)
    }

    /// What it costs that this truck serves a place, and not its usual one.
    pub fn change_cost(&self, vehicle: usize, place: usize) -> f64 {
        let is_another = || self.usual_vehicle(self.customer(place)).is_some_and(|usual| usual != vehicle);
        if self.usual_vehicle_cost > 0.0 && is_another() { self.usual_vehicle_cost } else { 0.0 }
    }

    pub fn needs_refrigeration(&self, customer: &Customer) -> bool {
        customer.ordered().any(|product| self.products[product].needs_refrigeration)
    }

    /// Whether the customer's `vehicles` let this one serve it.
    pub fn admits(&self, customer: &Customer, vehicle: usize) -> bool {
        let names = [Carrier::Vehicle(vehicle), Carrier::Type(self.vehicles[vehicle].vehicle_type)];
        customer.carriers.as_ref().is_none_or(|carriers| carriers.iter().any(|carrier| names.contains(carrier)))
    }

    /// The ids in a customer's `vehicles`.
    pub fn carrier_ids(&self, carriers: &[Carrier]) -> Vec<&str> {
        let id = |carrier: &Carrier| match *carrier {
            Carrier::Vehicle(vehicle) => self.vehicles[vehicle].id.as_str(),
            Carrier::Type(kind) => self.vehicle_types[kind].id.as_str(),
        };
        let mut ids: Vec<&str> = carriers.iter().map(id).collect();
        // One id may name both a vehicle and a type.
        ids.dedup();
        ids
    }

    /// Tells whether a day is the one that a stored result was for. Another release may give another, which costs a search.
    pub fn fingerprint(&self, settings: impl Hash) -> String {
        let mut hasher = DefaultHasher::new();
        settings.hash(&mut hasher);
        let Self { products, vehicle_types, uncooled, vehicles, depots, weighting, .. } = self;
        let numbers = (self.max_late_minutes, self.driving_weight, self.loading_minutes);
        format!("{:?}", (self.service_minutes, self.usual_vehicle_cost, &self.traffic)).hash(&mut hasher);
        format!("{:?}", (products, vehicle_types, uncooled, vehicles, depots, weighting, numbers)).hash(&mut hasher);
        for customer in &self.customers {
            format!("{:?}", Customer { name: None, details: Default::default(), ..customer.clone() }).hash(&mut hasher);
        }
        let (kind, cells) = match &self.travel {
            Travel::Matrix { unit, cells } => (unit.name().into(), &cells[..]),
            speed => (format!("{speed:?}"), &[][..]),
        };
        kind.hash(&mut hasher);
        cells
            .iter()
            .chain(self.distances.iter().chain(&self.road_classes).flatten())
            .for_each(|cell| cell.to_bits().hash(&mut hasher));
        format!("{:016x}", hasher.finish())
    }

    /// How often the loss of one unit counts in the loss of the stop.
    pub fn units_counted(&self, quantity: f64) -> f64 {
        if self.weighting == Weighting::PerStop { 1.0 } else { quantity }
    }

    /// What the loss of some goods costs for an hour and for an opening.
    pub fn order_rates(&self, aging: Aging, goods: &[(usize, f64)]) -> (f64, f64) {
        goods.iter().fold((0.0, 0.0), |sum, &(product, quantity)| {
            let (per_hour, per_opening) = self.aging_as(aging, product).rates(product);
            let worth = self.units_counted(quantity) * self.products[product].value;
            (sum.0 + worth * per_hour, sum.1 + worth * per_opening)
        })
    }
}
