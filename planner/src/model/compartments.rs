//! Where each product rides, which doors a stop opens, and what a loss of cooling does to each compartment.

use freshroute_core::MAX_COMPARTMENTS;

use super::{Customer, Dimension, Instance, Product, VehicleType, short};

/// Goods that may be no warmer than this are chilled or frozen.
const CHILLED_CELSIUS: f64 = 10.0;

/// It has the keys that a type without compartments has.
pub type Compartment = VehicleType;

/// The openings of a trip so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Openings {
    /// One for each stop, and the others.
    pub all: u32,
    /// By compartment, the stops among them at which its door stayed shut.
    shut: [u32; MAX_COMPARTMENTS],
}

/// How goods age without cooling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Warmth {
    /// The type whose rates apply: one of the day's, or [`Instance::uncooled`].
    pub kind: usize,
    /// `None` for all of them.
    pub compartment: Option<usize>,
}

/// A type of truck, with or without its cooling. Each is a type of its own to the core.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Aging {
    /// The type whose compartments the goods are in.
    pub kind: usize,
    warmth: Option<Warmth>,
}

impl Openings {
    pub fn of(self, compartment: usize) -> u32 {
        self.all - self.shut[compartment]
    }

    /// With a stop on a truck of this type.
    pub fn after(self, kind: &VehicleType, customer: &Customer) -> Self {
        let shut =
            std::array::from_fn(|door| self.shut[door] + u32::from(kind.is_divided() && !kind.opens(door, customer)));
        Self { all: self.all + 1, shut }
    }

    /// With so many more of every door.
    pub fn and(self, more: u32) -> Self {
        Self { all: self.all + more, ..self }
    }
}

impl Aging {
    pub fn cooled(kind: usize) -> Self {
        Self { kind, warmth: None }
    }
}

impl Warmth {
    /// In every compartment.
    pub fn all_over(kind: usize) -> Self {
        Self { kind, compartment: None }
    }

    pub fn reaches(self, compartment: usize) -> bool {
        self.compartment.is_none_or(|own| own == compartment)
    }

    /// Whether it leaves a compartment without refrigeration.
    pub fn warms(self, instance: &Instance, compartment: usize) -> bool {
        self.reaches(compartment) && !instance.vehicle_type(self.kind).refrigerated
    }

    /// Whether it leaves any of a customer's goods that need cold without refrigeration.
    pub fn endangers(self, instance: &Instance, vehicle: usize, place: usize) -> bool {
        let is_hit = |product: usize| {
            instance.products[product].needs_cold() && self.warms(instance, instance.type_of(vehicle).door_of(product))
        };
        instance.customer(place).ordered().any(is_hit)
    }

    /// " in its freezer", or nothing for all of a truck.
    pub fn place_in_words(self, instance: &Instance, vehicle: usize) -> String {
        self.compartment
            .map_or(String::new(), |own| format!(" in its {}", instance.type_of(vehicle).all_compartments()[own].id))
    }
}

impl Product {
    pub fn has_a_range(&self) -> bool {
        self.min_celsius.or(self.max_celsius).is_some()
    }

    /// Whether it comes to harm in a box that has no cooling.
    pub fn needs_cold(&self) -> bool {
        self.needs_refrigeration || self.max_celsius.is_some_and(|most| most <= CHILLED_CELSIUS)
    }

    /// "refrigeration at 0 to 5 °C", "2 °C or warmer"
    pub fn needs_in_words(&self) -> String {
        let cold = if self.needs_refrigeration && self.has_a_range() { "refrigeration at " } else { "" };
        format!("{cold}{}", self.range_in_words())
    }

    /// "0 to 5 °C", "-18 °C or colder"
    pub fn range_in_words(&self) -> String {
        match [self.min_celsius, self.max_celsius].map(|end| end.map(|celsius| short(celsius, 1))) {
            [Some(least), Some(most)] => format!("{least} to {most} °C"),
            [Some(least), None] => format!("{least} °C or warmer"),
            [None, Some(most)] => format!("{most} °C or colder"),
            [None, None] => "refrigeration".into(),
        }
    }

    fn is_within_range_at(&self, celsius: Option<f64>) -> bool {
        let is_within = |celsius| {
            self.min_celsius.is_none_or(|least| least <= celsius) && self.max_celsius.is_none_or(|most| celsius <= most)
        };
        !self.has_a_range() || celsius.is_some_and(is_within)
    }

    /// Whether it may ride in a compartment.
    pub fn may_ride_in(&self, compartment: &Compartment, outside_celsius: Option<f64>) -> bool {
        (compartment.refrigerated || !self.needs_refrigeration)
            && self.is_within_range_at(compartment.celsius(outside_celsius))
    }
}

impl VehicleType {
    pub fn is_divided(&self) -> bool {
        !self.compartments.is_empty()
    }

    /// At least one.
    pub fn all_compartments(&self) -> &[Compartment] {
        if self.is_divided() { &self.compartments } else { std::slice::from_ref(self) }
    }

    /// The position of a product's compartment. One that none suits is taken to be in the first.
    pub fn door_of(&self, product: usize) -> usize {
        self.stowage.get(product).copied().flatten().unwrap_or(0)
    }

    pub fn compartment_of(&self, product: usize) -> &Compartment {
        &self.all_compartments()[self.door_of(product)]
    }

    /// "multi freezer", or the id alone of a type that is one compartment.
    pub fn name_of(&self, compartment: &Compartment) -> String {
        if self.is_divided() { format!("{} {}", self.id, compartment.id) } else { self.id.clone() }
    }

    pub fn suits(&self, product: usize) -> bool {
        self.stowage.get(product).is_none_or(Option::is_some)
    }

    /// Whether a stop takes goods from a compartment.
    pub fn opens(&self, compartment: usize, customer: &Customer) -> bool {
        customer.ordered().any(|product| self.door_of(product) == compartment)
    }

    /// Those of some goods that ride in a compartment.
    pub fn goods_in(&self, compartment: usize, goods: &[(usize, f64)]) -> Vec<(usize, f64)> {
        goods.iter().copied().filter(|&(product, _)| self.door_of(product) == compartment).collect()
    }
}

impl Instance {
    /// Finds each product its compartment on each type.
    pub(super) fn stow_products(&mut self) {
        for kind in &mut self.vehicle_types {
            let place = |product: &Product| {
                kind.all_compartments().iter().position(|own| product.may_ride_in(own, self.outside_celsius))
            };
            kind.stowage = self.products.iter().map(place).collect();
        }
    }

    /// The room that an order takes in one compartment of a type.
    pub fn load_in(&self, kind: &VehicleType, compartment: usize, customer: &Customer) -> f64 {
        self.size_of(customer, Dimension::Volume, |product| kind.door_of(product) == compartment)
    }

    pub fn aging(&self, vehicle: usize, warmth: Option<Warmth>) -> Aging {
        let kind = self.vehicles[vehicle].vehicle_type;
        match warmth {
            // With one door each, the other type is all that there is to know.
            Some(warm) if [kind, warm.kind].iter().all(|&kind| !self.vehicle_type(kind).is_divided()) => {
                Aging::cooled(warm.kind)
            }
            _ => Aging { kind, warmth },
        }
    }

    /// The type at whose rates a product ages.
    pub fn aging_as(&self, aging: Aging, product: usize) -> &VehicleType {
        let own = self.vehicle_type(aging.kind);
        aging.warmth.filter(|warm| warm.reaches(own.door_of(product))).map_or(own, |warm| self.vehicle_type(warm.kind))
    }

    /// The first of a customer's products that a truck has no right temperature for. That it has no refrigeration at all is
    /// another rule.
    pub fn at_the_wrong_temperature(
        &self,
        customer: &Customer,
        vehicle: usize,
        warmth: Option<Warmth>,
    ) -> Option<usize> {
        let own = self.type_of(vehicle);
        customer.ordered().find(|&number| {
            let product = &self.products[number];
            match warmth.filter(|warm| warm.reaches(own.door_of(number))) {
                Some(warm) if product.has_a_range() || warm.compartment.is_some() => {
                    let now = self.vehicle_type(warm.kind).compartment_of(number);
                    !(own.suits(number) && product.may_ride_in(now, self.outside_celsius))
                }
                _ => !own.suits(number) && (own.refrigerated || !product.needs_refrigeration),
            }
        })
    }
}
