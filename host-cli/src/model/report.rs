//! What a plan comes to: times, losses, and every breach in words.

use serde::Serialize;

use super::words::late;
use super::{Drive, Instance, Loads, Stop, clock, short};

/// The places that each vehicle serves, in the order of the vehicles.
pub type Routes = Vec<Vec<usize>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum BreachKind {
    Unassigned,
    ServedTwice,
    Overload,
    NeedsRefrigeration,
    UndrivableLeg,
    Spoiled,
    Late,
}

#[derive(Clone, Debug)]
pub struct Breach {
    pub kind: BreachKind,
    pub vehicle: Option<usize>,
    pub place: Option<usize>,
    /// What is wrong, without whose it is.
    pub what: String,
}

#[derive(Clone, Debug)]
pub struct Unassigned {
    pub place: usize,
    pub reason: String,
}

#[derive(Clone)]
pub struct RouteReport<'a> {
    /// The truck as it sets out.
    pub outset: Drive<'a>,
    pub stops: Vec<Stop>,
    pub load: f64,
    /// Infinite where the way back cannot be driven.
    pub home_minutes: f64,
    pub returns: f64,
    pub back_late_minutes: f64,
    pub driving_minutes: f64,
}

pub struct Report<'a> {
    pub instance: &'a Instance,
    /// Only vehicles that leave the depot.
    pub routes: Vec<RouteReport<'a>>,
    pub unassigned: Vec<Unassigned>,
    /// The worst kinds first.
    pub breaches: Vec<Breach>,
}

/// Adds up from +0, where `Sum` starts from -0 and would print an empty total as "-0.0".
fn total(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |sum, value| sum + value)
}

impl Breach {
    /// "hotel: 12 min after 09:00"
    pub fn sentence(&self, instance: &Instance) -> String {
        let vehicle = self.vehicle.map_or("", |vehicle| &instance.vehicles[vehicle].id);
        format!("{}: {}", self.place.map_or(vehicle, |place| instance.place_id(place)), self.what)
    }
}

impl<'a> RouteReport<'a> {
    /// Closes a route whose `stops` took the truck from `outset` to `drive`.
    pub fn new(instance: &Instance, outset: Drive<'a>, stops: Vec<Stop>, mut drive: Drive, home_minutes: f64) -> Self {
        let back_late_minutes = drive.go_home(home_minutes);
        let load = total(stops.iter().map(|stop| instance.load(instance.customer(stop.place))));
        Self {
            outset,
            stops,
            load,
            home_minutes,
            returns: drive.now,
            back_late_minutes,
            driving_minutes: drive.driving_minutes,
        }
    }

    /// A route as planned in the morning.
    pub fn planned(instance: &'a Instance, vehicle: usize, places: &[usize]) -> Self {
        let outset = Drive::depart(instance, vehicle);
        let mut drive = outset.clone();
        let visit = |&place: &usize| drive.visit(place, instance.minutes(drive.place, place), instance.customer(place));
        let stops = places.iter().map(visit).collect();
        let home_minutes = instance.minutes(drive.place, 0);
        Self::new(instance, outset, stops, drive, home_minutes)
    }

    pub fn vehicle(&self) -> usize {
        self.outset.vehicle
    }

    pub fn places(&self) -> impl Iterator<Item = usize> + Clone {
        self.stops.iter().map(|stop| stop.place)
    }

    pub fn sum(&self, value: impl Fn(&Stop) -> f64) -> f64 {
        total(self.stops.iter().map(value))
    }

    pub fn loss(&self) -> f64 {
        self.sum(Stop::loss)
    }

    pub fn late_minutes(&self) -> f64 {
        self.sum(|stop| stop.late_minutes) + self.back_late_minutes
    }

    pub fn spoiled(&self) -> usize {
        self.stops.iter().filter(|stop| stop.is_spoiled()).count()
    }

    pub fn is_drivable(&self) -> bool {
        self.home_minutes.is_finite() && self.stops.iter().all(|stop| stop.leg_minutes.is_finite())
    }

    /// Late, spoiled and undrivable.
    fn breaches(&self, instance: &Instance, breaches: &mut Vec<Breach>) {
        let mut add = |kind, place, what| breaches.push(Breach { kind, vehicle: Some(self.vehicle()), place, what });
        let mut from = self.outset.place;
        for stop in &self.stops {
            if stop.leg_minutes.is_infinite() {
                add(
                    BreachKind::UndrivableLeg,
                    Some(stop.place),
                    format!("cannot be driven to from {}", instance.place_id(from)),
                );
            }
            for delivered in stop.products.iter().filter(|delivered| delivered.spoiled) {
                let product = &instance.products[delivered.product];
                let (lost, limit) = (short(delivered.unit_loss, 4), product.max_loss.unwrap_or(0.0));
                add(
                    BreachKind::Spoiled,
                    Some(stop.place),
                    format!("{} spoiled, with {lost} lost and a limit of {limit}", product.id),
                );
            }
            if let Some(latest) = stop.latest.filter(|_| stop.late_minutes > 0.0) {
                add(
                    BreachKind::Late,
                    Some(stop.place),
                    format!("{} min after {}", late(stop.late_minutes), clock::exact(latest)),
                );
            }
            from = stop.place;
        }
        if self.home_minutes.is_infinite() {
            add(
                BreachKind::UndrivableLeg,
                None,
                format!("cannot drive back to the depot from {}", instance.place_id(from)),
            );
        }
        if let Some(due) = instance.vehicles[self.vehicle()].back_by.filter(|_| self.back_late_minutes > 0.0) {
            add(
                BreachKind::Late,
                None,
                format!("back {} min after {}", late(self.back_late_minutes), clock::exact(due)),
            );
        }
    }
}

impl<'a> Report<'a> {
    /// Checks a whole day's plan.
    pub fn new(instance: &'a Instance, routes: &Routes) -> Self {
        let (loads, mut visits, mut breaches) = (Loads::new(instance), vec![0; instance.places()], Vec::new());
        let mut reports = Vec::new();
        for (vehicle, places) in routes.iter().enumerate().filter(|(_, places)| !places.is_empty()) {
            let route = RouteReport::planned(instance, vehicle, places);
            let mut add = |kind, place, what| breaches.push(Breach { kind, vehicle: Some(vehicle), place, what });
            let truck = &instance.vehicles[vehicle];
            if !loads.fits(vehicle, route.places()) {
                let what =
                    format!("overloaded, with {} aboard and a capacity of {}", short(route.load, 9), truck.capacity);
                add(BreachKind::Overload, None, what);
            }
            for &place in places {
                visits[place] += 1;
                if visits[place] > 1 {
                    add(BreachKind::ServedTwice, Some(place), format!("served twice, the second time by {}", truck.id));
                }
                if instance.needs_refrigeration(instance.customer(place)) && !instance.type_of(vehicle).refrigerated {
                    add(
                        BreachKind::NeedsRefrigeration,
                        Some(place),
                        format!("needs refrigeration, and {} has none", truck.id),
                    );
                }
            }
            reports.push(route);
        }
        let loaded: Vec<u64> =
            routes.iter().map(|route| route.iter().map(|&place| u64::from(loads.orders[place])).sum()).collect();
        let missing = (1..instance.places()).filter(|&place| visits[place] == 0);
        let unassigned =
            missing.map(|place| Unassigned { place, reason: why_unassigned(instance, &loads, &loaded, place) });
        Self::from_parts(instance, reports, unassigned.collect(), breaches)
    }

    /// Adds the breaches that the routes and the unassigned themselves show to `breaches`.
    pub fn from_parts(
        instance: &'a Instance,
        routes: Vec<RouteReport<'a>>,
        unassigned: Vec<Unassigned>,
        mut breaches: Vec<Breach>,
    ) -> Self {
        routes.iter().for_each(|route| route.breaches(instance, &mut breaches));
        breaches.extend(unassigned.iter().map(|Unassigned { place, reason }| Breach {
            kind: BreachKind::Unassigned,
            vehicle: None,
            place: Some(*place),
            what: reason.clone(),
        }));
        breaches.sort_by_key(|breach| breach.kind);
        Self { instance, routes, unassigned, breaches }
    }

    pub fn sum(&self, value: impl Fn(&RouteReport) -> f64) -> f64 {
        total(self.routes.iter().map(value))
    }

    pub fn loss(&self) -> f64 {
        self.sum(|route| route.loss())
    }

    pub fn late_minutes(&self) -> f64 {
        self.sum(|route| route.late_minutes())
    }

    pub fn spoiled(&self) -> usize {
        self.routes.iter().map(RouteReport::spoiled).sum()
    }

    pub fn driving_minutes(&self) -> f64 {
        self.sum(|route| route.driving_minutes)
    }

    pub fn driving_cost(&self) -> f64 {
        self.instance.driving_weight * self.driving_minutes() / 60.0
    }

    /// The first breach of a kind that the search never commits.
    pub fn hard_breach(&self) -> Option<&Breach> {
        self.breaches
            .iter()
            .find(|breach| !matches!(breach.kind, BreachKind::Unassigned | BreachKind::Spoiled | BreachKind::Late))
    }

    /// Sorts as plans rank: the best first.
    pub fn rank(&self) -> (usize, usize, f64, f64) {
        (self.unassigned.len(), self.spoiled(), (self.late_minutes() * 1e6).round(), self.loss() + self.driving_cost())
    }
}

fn why_unassigned(instance: &Instance, loads: &Loads, loaded: &[u64], place: usize) -> String {
    let customer = instance.customer(place);
    let cold = instance.needs_refrigeration(customer);
    let mut others = (0..instance.places()).filter(|&other| other != place);
    let mut suitable = (0..instance.vehicles.len()).filter(|&vehicle| !cold || instance.type_of(vehicle).refrigerated);
    let (load, order) = (short(instance.load(customer), 6), u64::from(loads.orders[place]));
    let (needs, vehicle) = if cold { ("needs refrigeration, and ", "refrigerated vehicle") } else { ("", "vehicle") };
    if others.clone().all(|other| instance.minutes(other, place).is_infinite()) {
        "cannot be reached: no leg to it can be driven".into()
    } else if others.clone().all(|other| instance.minutes(place, other).is_infinite()) {
        "cannot be reached and left again: no leg from it can be driven".into()
    } else if suitable.clone().next().is_none() {
        format!("{needs}the fleet has no {vehicle}")
    } else if !suitable.clone().any(|vehicle| loads.fits(vehicle, [place])) {
        format!("{needs}its load of {load} is more than the capacity of any {vehicle}")
    } else if !suitable.any(|vehicle| loaded[vehicle] + order <= loads.capacities[vehicle].into()) {
        format!("{needs}no {vehicle} has room for its load of {load}")
    } else if others.any(|other| (instance.minutes(other, place) + instance.minutes(place, other)).is_infinite()) {
        "is on no route; some legs to or from it cannot be driven".into()
    } else {
        "is on no route, though a vehicle has room".into()
    }
}
