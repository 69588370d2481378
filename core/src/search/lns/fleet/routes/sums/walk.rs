//! Pricing a change where rules apply, by driving only the part of the route that it alters.

use super::Sums;
use crate::evaluate::{Tally, Trip, Truck, drivable, lateness};
use crate::problem::view::View;
use crate::search::lns::fleet::routes::splices::Span;

/// A trip whose tally is what its stops cost now, less what they cost where they were.
pub(super) struct Walk<'a> {
    view: &'a View<'a>,
    routes: &'a Sums<'a>,
    vehicle: usize,
    trip: Trip,
}

impl<'a> Walk<'a> {
    /// Starts behind position `keep` of a vehicle's route.
    #[inline(always)]
    pub fn new(view: &'a View, routes: &'a Sums, vehicle: usize, keep: usize) -> Self {
        let route = routes.route(vehicle);
        let trip = Trip {
            place: route.place(keep),
            leaves: route.link(keep).leaves,
            openings: keep as f32,
            ..Trip::depart(view, vehicle)
        };
        Self { view, routes, vehicle, trip }
    }

    /// Serves a customer who was on no route.
    #[inline(always)]
    pub fn add(&mut self, customer: usize) {
        self.trip.visit::<true>(self.view, customer);
    }

    /// Serves `spans` and drives home. Gives up once more than `late_limit` minutes of lateness are added.
    pub fn through(
        mut self,
        vehicles: [usize; 2],
        spans: impl ExactSizeIterator<Item = Span>,
        late_limit: f32,
    ) -> Option<Tally> {
        let (view, routes) = (self.view, self.routes);
        let own = routes.route(self.vehicle);
        let count = spans.len();
        for (index, span) in spans.enumerate() {
            let source = vehicles[span.side];
            let (route, truck) = (routes.route(source), Truck::new(view, source));
            let is_own_tail = source == self.vehicle && !span.reversed && index + 1 == count && span.end > own.len();
            for position in span.positions() {
                let (place, before) = (route.place(position), route.link(position - 1));
                let (leg, barred) = drivable(before.leg);
                let start = truck.start::<true>(view, place, before.leaves + leg);
                let was = truck.serve::<true>(view, place, start, position as f32);
                self.trip.visit::<true>(view, place);
                self.trip.tally = self.trip.tally - Tally { cost: was.cost + view.driving_weight * leg, barred, ..was };
                if self.trip.tally.late > late_limit {
                    return None;
                }
                if is_own_tail && let Some(rest) = self.rest_at_once(position) {
                    return Some(Tally { cost: self.trip.tally.cost + rest, ..self.trip.tally });
                }
            }
        }
        let last = own.link(own.len());
        let (leg, barred) = drivable(last.leg);
        let late = if own.len() == 0 { 0.0 } else { lateness(last.leaves + leg, self.trip.truck.due_back) };
        Some(self.trip.finish::<true>(view) - Tally { cost: view.driving_weight * leg, late, spoiled: 0.0, barred })
    }

    /// The change to all that follows `position`, where no rule can bear on it.
    #[inline(always)]
    fn rest_at_once(&self, position: usize) -> Option<f32> {
        let link = self.routes.route(self.vehicle).link(position);
        let (delay, more_openings) = (self.trip.leaves - link.leaves, self.trip.openings - position as f32);
        let known = if self.view.traits.limits {
            delay == 0.0 && more_openings == 0.0
        } else {
            delay == 0.0
                || (delay > 0.0
                    && position >= self.routes.last_wait(self.vehicle)
                    && delay <= self.routes.slack(self.vehicle)[position])
        };
        known.then_some((link.per_minute - self.view.driving_weight) * delay + link.per_opening * more_openings)
    }
}
