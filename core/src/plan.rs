//! Plans, kept as chains: each vehicle names its first stop and each stop the next.
//!
//! That takes one number a customer whatever the routes' lengths, and one route is rewritten without the others.

use crate::error::{Error, Field, known};
use crate::evaluate::{Score, Tally, Trip};
use crate::memory::Memory;
use crate::problem::view::View;

/// The best plan that a search has found. It never overloads a vehicle, drives a closed leg or leaves cold goods warm.
#[derive(Clone, Copy, Debug)]
pub struct Plan<'a> {
    first: &'a [u16],
    next: &'a [u16],
    score: Score,
}

impl<'a> Plan<'a> {
    /// How it ranks.
    pub fn score(&self) -> Score {
        self.score
    }

    /// A vehicle's customers in the order of service; none where there is no such vehicle.
    pub fn route(&self, vehicle: u16) -> impl Iterator<Item = u16> + Clone + use<'a> {
        chain(self.first.get(usize::from(vehicle)).copied().unwrap_or(0), self.next)
    }

    /// Every vehicle's route, in the order of the vehicles.
    pub fn routes(&self) -> impl Iterator<Item = impl Iterator<Item = u16> + Clone + use<'a>> + use<'a> {
        let next = self.next;
        self.first.iter().map(move |&first| chain(first, next))
    }
}

fn chain(first: u16, next: &[u16]) -> impl Iterator<Item = u16> + Clone {
    core::iter::successors(Some(first), |&place| next.get(usize::from(place)).copied()).take_while(|&place| place != 0)
}

/// Marks a customer that an import has not met yet.
const UNSEEN: u16 = u16::MAX;

/// A plan in borrowed memory.
pub(crate) struct Chains<'a> {
    first: &'a mut [u16],
    next: &'a mut [u16],
}

impl<'a> Chains<'a> {
    pub const fn shorts(customers: usize, vehicles: usize) -> usize {
        customers + 1 + vehicles
    }

    pub fn cut(view: &View, memory: &mut Memory<'a>) -> Self {
        Self { first: memory.shorts(view.vehicles()), next: memory.shorts(view.customers + 1) }
    }

    pub fn into_plan(self, score: Score) -> Plan<'a> {
        Plan { first: self.first, next: self.next, score }
    }

    pub fn clear(&mut self) {
        self.first.fill(0);
        self.next.fill(0);
    }

    pub fn route(&self, vehicle: usize) -> impl Iterator<Item = u16> + Clone {
        chain(self.first[vehicle], self.next)
    }

    pub fn set_route(&mut self, vehicle: usize, stops: &[u16]) {
        self.first[vehicle] = stops.iter().rev().fold(0, |following, &place| {
            self.next[usize::from(place)] = following;
            place
        });
    }

    pub fn copy_from(&mut self, other: &Chains) {
        self.first.copy_from_slice(other.first);
        self.next.copy_from_slice(other.next);
    }

    /// Makes `to` follow `from` on a vehicle's route. 0 is the depot, at either end.
    #[inline(always)]
    pub fn link(&mut self, vehicle: usize, from: u16, to: u16) {
        *(if from == 0 { &mut self.first[vehicle] } else { &mut self.next[usize::from(from)] }) = to;
    }

    /// Scores the routes, after ending each at its last stop from which the way home can be driven.
    pub fn evaluate(&mut self, view: &View) -> Score {
        let (mut total, mut unassigned) = (Tally::default(), view.customers);
        for vehicle in 0..view.vehicles() {
            if view.traits.closed_legs {
                let last = self.route(vehicle).filter(|&place| view.leg(place.into(), 0).is_finite()).last();
                self.link(vehicle, last.unwrap_or(0), 0);
            }
            total += Trip::evaluate(view, vehicle, self.route(vehicle).inspect(|_| unassigned -= 1));
        }
        total.score(unassigned)
    }

    /// Takes a caller's routes and returns their score. Stops that break a hard rule are left unassigned.
    pub fn import<Route: IntoIterator<Item = u16>>(
        &mut self,
        view: &View,
        routes: impl IntoIterator<Item = Route>,
    ) -> Result<Score, Error> {
        self.first.fill(0);
        self.next.fill(UNSEEN);
        for (vehicle, route) in routes.into_iter().enumerate() {
            self.import_route(view, vehicle, &mut route.into_iter())?;
        }
        Ok(self.evaluate(view))
    }

    #[inline(never)]
    fn import_route(&mut self, view: &View, vehicle: usize, route: &mut dyn Iterator<Item = u16>) -> Result<(), Error> {
        known(vehicle < view.vehicles(), Field::Vehicle, vehicle as u16)?;
        let (mut last, mut room) = (0, view.capacities[vehicle]);
        for customer in route {
            let place = view.known_customer(customer)?;
            if core::mem::replace(&mut self.next[place], 0) != UNSEEN {
                return Err(Error::Repeated { customer });
            }
            if view.loads[place] <= room && view.suits(vehicle, place) && view.leg(last.into(), place).is_finite() {
                self.link(vehicle, last, customer);
                (last, room) = (customer, room - view.loads[place]);
            }
        }
        Ok(())
    }
}
