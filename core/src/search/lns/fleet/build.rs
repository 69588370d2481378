//! The first plan of a cycle: the best so far, a child of two elite plans or none, with every other customer put in greedily.

use super::queue::Order;
use super::routes::NOWHERE;
use super::{Lns, Phase};
use crate::evaluate::{Tally, drivable};
use crate::problem::view::View;
use crate::search::lns::prices::{Prices, closes_a_leg};

/// Customers that one step of building places.
const BATCH: usize = 4;

/// What a cycle's first plan is built on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Nothing,
    Best,
    /// Overload has led nowhere, so this cycle allows none.
    BestWithoutOverload,
    Child,
}

/// The most stops that a route can need: what the largest vehicle takes of the smallest orders, and some overload.
pub(super) fn longest_route(view: &View) -> usize {
    if view.is_loaded {
        return view.customers;
    }
    let capacity = u64::from(view.capacities.iter().copied().max().unwrap_or(0));
    let loads = &view.loads[1..=view.customers];
    // Orders up to any size count one each, and the larger ones are limited by the capacity.
    let bound =
        |size: u64| loads.iter().filter(|&&load| u64::from(load) <= size).count() as u64 + capacity / (size + 1);
    let fitting =
        (0..16).map(|halvings| bound(capacity >> halvings)).min().unwrap_or(0).min(loads.len() as u64) as usize;
    view.customers.min(fitting + fitting / 4 + 2)
}

/// Whether any vehicle could serve the customer, with all its room and every other place to come from and go to.
fn can_be_served(view: &View, customer: usize) -> bool {
    let mut others = (0..=view.customers).filter(|&other| other != customer);
    (0..view.vehicles())
        .any(|vehicle| view.suits(vehicle, customer) && view.loads[customer] <= view.capacities[vehicle])
        && others.clone().any(|other| view.leg(other, customer).is_finite())
        && others.any(|other| view.leg(customer, other).is_finite())
}

impl Lns<'_, '_> {
    /// Drops the current plan and queues the customers for a new one.
    pub(super) fn start_building(&mut self, origin: Origin) {
        let view = self.context.view;
        (self.state.phase, self.state.origin) = (Phase::Building, origin);
        self.shared.own_everything();
        (self.state.total, self.state.overload, self.state.hopeless) = (Tally::default(), 0, 0);
        self.routes.clear(&view);
        self.unassigned.clear();
        self.stale.clear();
        self.is_stale.fill(1);
        for vehicle in 0..view.vehicles() {
            self.stale.push(vehicle);
            if matches!(origin, Origin::Best | Origin::BestWithoutOverload) {
                self.routes.replace(&view, vehicle, self.context.best.route(vehicle));
            }
        }
        self.routes.keep(&view);
        if origin == Origin::Child {
            self.breed();
        }
        self.queue.clear();
        self.recount();

        let (mut demand, mut direct) = (0, 0.0);
        for customer in 1..=view.customers {
            if !can_be_served(&view, customer) {
                self.state.hopeless += 1;
                continue;
            }
            if self.routes.find(customer).0 == NOWHERE {
                self.queue.push(customer);
            }
            let minutes = drivable(view.leg(0, customer)).0;
            demand += u64::from(view.loads[customer]);
            direct += view.rates(view.vehicle_type(0), customer).loss(minutes, 1.0) + view.driving_weight * minutes;
        }
        self.state.fleet_suffices = demand <= view.capacities.iter().map(|&capacity| u64::from(capacity)).sum();
        self.state.mean_load = (demand as f32 / view.customers as f32).max(1.0);
        self.set_scale(direct);
        self.state.prices = self.state.prices.raised(1.0);
        // Once a whole plan is known to fit, overload is a better start than customers left out.
        self.state.may_overload = usize::from(self.context.best_score.unassigned) == self.state.hopeless
            && origin != Origin::BestWithoutOverload;
        let order = if self.state.fleet_suffices { Order::Random } else { Order::Smallest };
        self.queue.arrange(order, &view, &mut self.context.random);
    }

    /// Takes the mean cost of a customer as the unit of temperatures and prices.
    pub(super) fn set_scale(&mut self, cost: f32) {
        self.state.scale = Prices::scale(cost, self.context.view.customers);
        self.state.prices = Prices::new(self.state.scale, self.state.mean_load);
    }

    /// Places a few customers. Returns whether that was the last of them.
    pub(super) fn build(&mut self) -> bool {
        for _ in 0..BATCH {
            let Some(customer) = self.queue.pop() else { break };
            match self.choose_gap(customer, false).filter(|gap| !closes_a_leg(gap.price)) {
                Some(gap) => self.routes.insert(&self.context.view, gap.vehicle, gap.after, customer, gap.own_price),
                None => self.unassigned.push(customer),
            }
        }
        self.evaluate_touched();
        self.accept();
        self.queue.len() == 0
    }
}
