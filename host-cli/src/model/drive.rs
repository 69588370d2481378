//! One truck's day in `f64`, from the user's own numbers. It shares no code with the search, so each checks the other.

use super::{Customer, Instance};

/// Less lateness than this is rounding. It is a little more than the core allows, so the two never disagree.
const GRACE_MINUTES: f64 = 0.004;
const SPOIL_MARGIN: f64 = 1.0 + 1e-5;

/// What one unit of a product has lost when it is handed over.
#[derive(Clone, Copy, Debug)]
pub struct Delivered {
    pub product: usize,
    pub quantity: f64,
    pub unit_loss: f64,
    pub spoiled: bool,
}

#[derive(Clone, Debug)]
pub struct Stop {
    pub place: usize,
    /// Infinite where the leg cannot be driven.
    pub leg_minutes: f64,
    pub arrives: f64,
    pub starts: f64,
    pub leaves: f64,
    pub earliest: Option<f64>,
    pub latest: Option<f64>,
    pub late_minutes: f64,
    pub openings: u32,
    pub loss_by_time: f64,
    pub loss_by_openings: f64,
    pub products: Vec<Delivered>,
}

impl Stop {
    pub fn loss(&self) -> f64 {
        self.loss_by_time + self.loss_by_openings
    }

    pub fn is_spoiled(&self) -> bool {
        self.products.iter().any(|delivered| delivered.spoiled)
    }
}

/// From when, and after how many openings, the load ages at another type's rates.
#[derive(Clone, Copy, Debug)]
pub struct CoolingLost {
    pub as_type: usize,
    pub since: f64,
    pub openings: u32,
}

/// A truck on the road.
#[derive(Clone)]
pub struct Drive<'a> {
    instance: &'a Instance,
    pub vehicle: usize,
    pub place: usize,
    pub now: f64,
    pub openings: u32,
    pub driving_minutes: f64,
    pub cooling_lost: Option<CoolingLost>,
}

fn lateness(time: f64, due: Option<f64>) -> f64 {
    due.map(|due| time - due).filter(|&over| over > GRACE_MINUTES).unwrap_or(0.0)
}

impl<'a> Drive<'a> {
    pub fn depart(instance: &'a Instance, vehicle: usize) -> Self {
        let now = instance.vehicles[vehicle].departs;
        Self { instance, vehicle, place: 0, now, openings: 0, driving_minutes: 0.0, cooling_lost: None }
    }

    /// One unit's loss to time and to openings, at a clock time and count of openings.
    pub fn unit_loss(&self, product: usize, time: f64, openings: u32) -> (f64, f64) {
        let vehicle = &self.instance.vehicles[self.vehicle];
        let lost = self.cooling_lost.unwrap_or(CoolingLost { as_type: vehicle.vehicle_type, since: time, openings });
        let (cold, warm) = (
            self.instance.type_of(self.vehicle).rates(product),
            self.instance.vehicle_types[lost.as_type].rates(product),
        );
        let (since, cold_openings) = (lost.since.min(time), lost.openings.min(openings));
        (
            (cold.0 * (since - vehicle.departs) + warm.0 * (time - since)) / 60.0,
            cold.1 * f64::from(cold_openings) + warm.1 * f64::from(openings - cold_openings),
        )
    }

    /// A leg that cannot be driven takes no time, so that the rest of such a plan can still be shown.
    fn drive(&mut self, place: usize, minutes: f64) {
        if minutes.is_finite() {
            self.now += minutes;
            self.driving_minutes += minutes;
        }
        self.place = place;
    }

    /// Drives to `place` and serves it. `customer` gives the window and service time that hold by then.
    pub fn visit(&mut self, place: usize, leg_minutes: f64, customer: &Customer) -> Stop {
        self.drive(place, leg_minutes);
        let (arrives, starts) = (self.now, self.now.max(customer.earliest.unwrap_or(0.0)));
        self.openings += 1;
        self.now = starts + customer.service_minutes;
        let (mut loss_by_time, mut loss_by_openings) = (0.0, 0.0);
        let deliver = |&(product, quantity): &(usize, f64)| {
            let (by_time, by_openings) = self.unit_loss(product, starts, self.openings);
            loss_by_time += self.instance.weight(quantity) * by_time;
            loss_by_openings += self.instance.weight(quantity) * by_openings;
            let (unit_loss, limit) = (by_time + by_openings, self.instance.products[product].max_loss);
            let spoiled = quantity > 0.0 && limit.is_some_and(|limit| unit_loss > limit * SPOIL_MARGIN);
            Delivered { product, quantity, unit_loss, spoiled }
        };
        let products = customer.demand.iter().map(deliver).collect();
        Stop {
            place,
            leg_minutes,
            arrives,
            starts,
            leaves: self.now,
            earliest: customer.earliest,
            latest: customer.latest,
            late_minutes: lateness(starts, customer.latest),
            openings: self.openings,
            loss_by_time,
            loss_by_openings,
            products,
        }
    }

    /// Drives to the depot, and returns the minutes by which it is back late.
    pub fn go_home(&mut self, leg_minutes: f64) -> f64 {
        self.drive(0, leg_minutes);
        lateness(self.now, self.instance.vehicles[self.vehicle].back_by)
    }
}
