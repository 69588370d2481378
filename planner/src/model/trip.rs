//! What one trip comes to.

use super::{BreakTaken, Dimension, Drive, Leg, Overrun, Stop};

#[derive(Clone)]
pub struct TripReport<'a> {
    /// The truck as it sets out: from its depot, or in a re-plan from where it stands.
    pub outset: Drive<'a>,
    /// Whether the trip had left before it was planned, so that its load is what it is.
    pub is_under_way: bool,
    pub stops: Vec<Stop>,
    pub load: f64,
    pub weight: f64,
    /// Under way: the stops whose goods it has, though it will not deliver them, and those that it has served.
    pub left_aboard: Vec<usize>,
    pub served: Vec<usize>,
    /// `None` at the end of an open route.
    pub way_back: Option<Leg>,
    pub returns: f64,
    /// Only a vehicle's last trip has any.
    pub overrun: Overrun,
    /// Its kilometres, the hours since the trip before it ended, and for a first trip the fixed cost.
    pub vehicle_cost: f64,
}

/// One line of a driver's sheet.
pub enum Entry<'a> {
    Stop(&'a Stop),
    Break(&'a BreakTaken),
}

/// Adds up from +0, where `Sum` starts from -0 and would print an empty total as "-0.0".
pub fn total(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |sum, value| sum + value)
}

impl TripReport<'_> {
    pub fn vehicle(&self) -> usize {
        self.outset.vehicle
    }

    /// From 1.
    pub fn number(&self) -> usize {
        self.outset.trip + 1
    }

    pub fn places(&self) -> impl Iterator<Item = usize> + Clone {
        self.stops.iter().map(|stop| stop.place)
    }

    pub fn legs(&self) -> impl Iterator<Item = &Leg> {
        self.stops.iter().map(|stop| &stop.leg).chain(&self.way_back)
    }

    /// Each break, with the number of stops served before its leg.
    pub fn breaks(&self) -> impl Iterator<Item = (usize, &BreakTaken)> {
        self.legs().enumerate().flat_map(|(after, leg)| leg.breaks.iter().map(move |taken| (after, taken)))
    }

    /// Its stops and breaks, in order.
    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.legs()
            .enumerate()
            .flat_map(|(index, leg)| leg.breaks.iter().map(Entry::Break).chain(self.stops.get(index).map(Entry::Stop)))
    }

    pub fn sum(&self, value: impl Fn(&Stop) -> f64) -> f64 {
        total(self.stops.iter().map(value))
    }

    pub fn loss(&self) -> f64 {
        self.sum(Stop::loss)
    }

    pub fn driving_minutes(&self) -> f64 {
        total(self.legs().map(|leg| leg.driving_minutes))
    }

    /// Of the stops that usually have another truck.
    pub fn change_cost(&self) -> f64 {
        total(self.places().map(|place| self.outset.instance.change_cost(self.vehicle(), place)))
    }

    /// How much it has aboard as it sets out, and after each stop.
    pub fn aboard(&self, dimension: Dimension) -> Vec<f64> {
        let instance = self.outset.instance;
        let order = |place: usize| instance.size_of(instance.customer(place), dimension, |_| true);
        let pickup = |place: usize| instance.size_of_pickup(instance.customer(place), dimension);
        let staying = total(
            self.left_aboard.iter().map(|&place| order(place)).chain(self.served.iter().map(|&place| pickup(place))),
        );
        let first = staying + total(self.places().map(order));
        let later = self.places().scan(first, |aboard, place| {
            *aboard = (*aboard + pickup(place) - order(place)).max(0.0);
            Some(*aboard)
        });
        std::iter::once(first).chain(later).collect()
    }

    /// How much its stops give back.
    pub fn picked_up(&self, dimension: Dimension) -> f64 {
        let instance = self.outset.instance;
        total(self.places().map(|place| instance.size_of_pickup(instance.customer(place), dimension)))
    }

    /// The room that its orders take in a compartment.
    pub fn load_in(&self, compartment: usize) -> f64 {
        let (instance, kind) = (self.outset.instance, self.outset.instance.type_of(self.vehicle()));
        total(self.places().map(|place| instance.load_in(kind, compartment, instance.customer(place))))
    }

    /// 0 on a day that has none.
    pub fn kilometres(&self) -> f64 {
        total(self.legs().map(|leg| leg.road.kilometres))
    }

    pub fn late_minutes(&self) -> f64 {
        self.sum(|stop| stop.late_minutes) + total(self.legs().map(Leg::late_minutes)) + self.overrun.minutes()
    }

    pub fn spoiled(&self) -> usize {
        self.stops.iter().filter(|stop| stop.is_spoiled()).count()
    }

    /// Whether there is anything to show of it, if only the way back.
    pub fn is_driven(&self) -> bool {
        self.entries().next().is_some() || self.legs().any(|leg| leg.road.minutes > 0.0)
    }

    pub fn is_drivable(&self) -> bool {
        self.legs().all(|leg| leg.road.minutes.is_finite())
    }
}
