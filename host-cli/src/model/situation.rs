//! A truck on the road, and what the rest of its route comes to.

use super::{CoolingLost, Customer, Drive, Instance, Report, RouteReport, Unassigned};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    SlowLeg { from: usize, to: usize, minutes: f64 },
    ClosedLeg { from: usize, to: usize },
    Window { customer: usize, earliest: Option<f64>, latest: Option<f64> },
    Cancel { customer: usize },
    CoolingLost { as_type: usize, since: f64 },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Situation {
    pub vehicle: usize,
    pub now: f64,
    pub served: Vec<usize>,
    pub extra_openings: u32,
    /// Between stops: minutes from the truck to each place.
    pub minutes_to: Option<Vec<f64>>,
    pub events: Vec<Event>,
}

impl Situation {
    pub fn last_served(&self) -> usize {
        self.served.last().copied().unwrap_or(0)
    }

    pub fn is_cancelled(&self, place: usize) -> bool {
        self.events.contains(&Event::Cancel { customer: place })
    }

    /// The stops of `route` that are still to be served.
    pub fn remaining(&self, route: &[usize]) -> Vec<usize> {
        route.iter().copied().filter(|&place| !self.served.contains(&place) && !self.is_cancelled(place)).collect()
    }

    /// A leg's minutes after the events.
    pub fn leg(&self, instance: &Instance, from: usize, to: usize) -> f64 {
        self.events.iter().fold(instance.minutes(from, to), |usual, event| match *event {
            Event::SlowLeg { from: a, to: b, minutes } if (a, b) == (from, to) => usual + minutes,
            Event::ClosedLeg { from: a, to: b } if (a, b) == (from, to) => f64::INFINITY,
            _ => usual,
        })
    }

    /// Minutes from where the truck is.
    pub fn first_leg(&self, instance: &Instance, to: usize) -> f64 {
        self.minutes_to.as_ref().map_or_else(|| self.leg(instance, self.last_served(), to), |minutes| minutes[to])
    }

    /// A customer after the events.
    pub fn customer(&self, instance: &Instance, place: usize) -> Customer {
        self.events.iter().fold(instance.customer(place).clone(), |given, event| match *event {
            Event::Window { customer, earliest, latest } if customer == place => {
                Customer { earliest: earliest.or(given.earliest), latest: latest.or(given.latest), ..given }
            }
            _ => given,
        })
    }

    /// Serves `order` from here.
    pub fn drive<'a>(&self, instance: &'a Instance, order: &[usize]) -> RouteReport<'a> {
        let mut outset = Drive::depart(instance, self.vehicle);
        let openings = self.served.len() as u32 + self.extra_openings;
        (outset.place, outset.now, outset.openings) = (self.last_served(), self.now, openings);
        outset.cooling_lost = self.events.iter().find_map(|event| match *event {
            Event::CoolingLost { as_type, since } => Some(CoolingLost { as_type, since, openings }),
            _ => None,
        });
        let leg = |drive: &Drive, to: usize| {
            if drive.openings == openings { self.first_leg(instance, to) } else { self.leg(instance, drive.place, to) }
        };
        let mut drive = outset.clone();
        let stops = order
            .iter()
            .map(|&place| drive.visit(place, leg(&drive, place), &self.customer(instance, place)))
            .collect();
        let (home_minutes, is_at_the_depot) = (leg(&drive, 0), drive.place == 0 && self.minutes_to.is_none());
        let mut route = RouteReport::new(instance, outset, stops, drive, home_minutes);
        if is_at_the_depot {
            route.back_late_minutes = 0.0;
        }
        route
    }

    /// The report on serving `order`, where `remaining` is all that is aboard.
    pub fn report<'a>(&self, instance: &'a Instance, remaining: &[usize], order: &[usize]) -> Report<'a> {
        let reason = "cannot be reached: no order of the remaining stops avoids the closed legs";
        let left = remaining
            .iter()
            .filter(|place| !order.contains(place))
            .map(|&place| Unassigned { place, reason: reason.into() });
        Report::from_parts(instance, vec![self.drive(instance, order)], left.collect(), Vec::new())
    }
}
