//! The first plan of a cycle: the best so far, an elite plan or none, with every other customer put in greedily.

use super::agenda::{Change, Origin};
use super::elite::{Breeding, Child};
use super::iterate::Stage;
use super::ledger::Totals;
use super::moves::{Insertion, retire_a_vehicle};
use super::queue::Order;
use super::routes::{NOWHERE, Placing, Routes};
use super::tuning::SMALL_DAY;
use super::{Lns, Phase};
use crate::evaluate::LeftOut;
use crate::problem::view::View;
use crate::route::{AnyDay, Hold, Leg, Load, Shift};
use crate::rule::Rule;
use crate::search::lns::prices::Prices;

/// Customers that one step of building places. With rules it is one.
const BATCH: usize = 4;
/// The stops of the part that a later cycle anneals again.
const PART: usize = 70;

/// The routes that a cycle has still to take over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Inheritance {
    /// Those of the best plan, from this vehicle on.
    Best(usize),
    /// The same for an elite plan.
    Elite(usize),
    Child(Child),
}

fn most_trips(view: &View, vehicle: usize) -> usize {
    if view.is_working_day() { Shift::new(view, vehicle).max_trips.min(view.customers + 1) } else { 1 }
}

/// The most stops and reloads that a route can need: what the largest vehicle takes of the smallest orders, and some
/// overload.
pub(super) fn longest_route(view: &View) -> usize {
    let trips = (0..view.vehicles()).map(|vehicle| most_trips(view, vehicle)).max().unwrap_or(1);
    if view.is_loaded || view.fleet().is_some() {
        return view.customers + trips - 1;
    }
    let capacity = u64::from(view.capacities.iter().copied().max().unwrap_or(0));
    let loads = &view.loads[1..=view.customers];
    // Orders up to any size count one each, and the larger ones are limited by the capacity.
    let bound = |size: u64| {
        loads.iter().filter(|&&load| u64::from(load) <= size).count() as u64 + trips as u64 * (capacity / (size + 1))
    };
    let fitting =
        (0..16).map(|halvings| bound(capacity >> halvings)).min().unwrap_or(0).min(loads.len() as u64) as usize;
    view.customers.min(fitting + fitting / 4 + 2) + trips - 1
}

/// Whether any vehicle could serve the customer, with all its room and every other place to come from and go to.
fn can_be_served(view: &View, customer: usize) -> bool {
    let mut others = view.places().filter(|&other| other != customer);
    let is_aboard = view.is_loaded || view.carrier(customer).is_some();
    let holds = |shift: Shift| shift.holds(view, 1, &Hold::of(view, &shift, &[customer as u16]));
    let fits = |vehicle| Load::of::<AnyDay>(view, customer).fits(Load::limit(view, vehicle));
    let has_room =
        |vehicle| is_aboard || (fits(vehicle) && (!Hold::matters::<AnyDay>(view) || holds(Shift::new(view, vehicle))));
    (0..view.vehicles()).any(|vehicle| view.may_serve(vehicle, customer) && has_room(vehicle))
        && others.clone().any(|other| view.leg(other, customer).is_finite())
        && (view.is_working_day() || others.any(|other| view.leg(customer, other).is_finite()))
}

/// The orders that have to be served.
#[derive(Default)]
struct Demand {
    volume: u64,
    weight: u64,
}

impl Demand {
    fn add(&mut self, load: Load, times: u64) {
        self.volume += times * u64::from(load.volume);
        self.weight += times * u64::from(load.weight);
    }

    fn fits_the_fleet(&self, view: &View) -> bool {
        let mut room = Self::default();
        (0..view.vehicles()).for_each(|vehicle| room.add(Load::limit(view, vehicle), most_trips(view, vehicle) as u64));
        self.volume <= room.volume && self.weight <= room.weight
    }
}

impl<'memory, R: Routes<'memory>> Lns<'_, 'memory, R> {
    /// Drops the current plan.
    pub(super) fn start_building(&mut self) {
        let (view, random, task) = (self.context.view, &mut self.context.random, self.state.task);
        self.state.stage = Stage::default();
        self.state.totals = Totals::default();
        self.region.own_everything();
        self.routes.clear(view);
        self.unassigned.clear();
        self.candidates.clear();
        self.ledger.begin_anew();
        self.state.phase = Phase::Inheriting(match task.origin {
            Origin::Best | Origin::BestWithoutOverload => Inheritance::Best(0),
            Origin::Elite(Change::Graft(donor)) => {
                let (elite, keys, scratch) = (&mut self.shared.elite, &mut *self.shared.keys, &mut self.queue);
                Inheritance::Child(Breeding { view, elite, keys, scratch }.begin(
                    [donor, task.place as u8],
                    task.centre,
                    random,
                ))
            }
            Origin::Elite(_) => Inheritance::Elite(0),
            Origin::Nothing => Inheritance::Best(view.vehicles()),
        });
    }

    /// Takes over one route, since with rules each is a step's work. After the last, building begins.
    pub(super) fn inherit(&mut self, inheritance: Inheritance) {
        let view = self.context.view;
        let rest = match inheritance {
            Inheritance::Best(vehicle) if vehicle < view.vehicles() => {
                self.routes.replace(view, vehicle, self.context.best.stops(vehicle));
                self.routes.keep(view);
                Some(Inheritance::Best(vehicle + 1))
            }
            Inheritance::Elite(vehicle) if vehicle < view.vehicles() => {
                self.routes.replace(view, vehicle, self.shared.elite.plan(view, self.state.task.place).stops(vehicle));
                self.routes.keep(view);
                Some(Inheritance::Elite(vehicle + 1))
            }
            Inheritance::Best(_) | Inheritance::Elite(_) => None,
            Inheritance::Child(child) => {
                let (elite, keys, scratch) = (&mut self.shared.elite, &mut *self.shared.keys, &mut self.queue);
                let mut breeding = Breeding { view, elite, keys, scratch };
                // Where the truck cannot carry everyone, two parents' customers together would overload it.
                if !R::IS_TIMED && view.vehicles() == 1 && self.state.fleet_suffices {
                    breeding.cross_orders(&mut self.routes, child, &mut self.context.random);
                    None
                } else {
                    breeding.take_a_route(&mut self.routes, child).map(Inheritance::Child)
                }
            }
        };
        self.state.phase = rest.map_or(Phase::Building, Phase::Inheriting);
        if rest.is_none() {
            if let Origin::Elite(change) = self.state.task.origin
                && view.has_several_vehicles()
            {
                self.choose_the_part(change);
            }
            self.recount();
            self.queue_the_rest();
        }
    }

    fn choose_the_part(&mut self, change: Change) {
        let (view, retires) = (self.context.view, change == Change::RetireAVehicle);
        // The stops of a whole route need more room than a few neighbours have.
        let stops = if retires { 2 * PART } else { PART };
        self.region.surround(view, self.routes.slots(), self.shared.keys, self.state.task.centre, stops);
        if retires {
            retire_a_vehicle(view, &mut self.routes, &mut self.region, &mut self.context.random);
        }
    }

    fn queue_the_rest(&mut self) {
        let (view, state) = (self.context.view, &mut *self.state);
        let (mut demand, mut direct) = (Demand::default(), 0.0);
        state.hopeless = LeftOut::default();
        self.queue.clear();
        for customer in 1..=view.customers {
            let left_out = LeftOut::of(view, customer);
            if !can_be_served(view, customer) {
                state.hopeless = state.hopeless + left_out;
                continue;
            }
            if self.routes.slots().find(customer).vehicle == NOWHERE {
                // What the best plan skips stays out, or a polish would begin by undoing it.
                let is_skipped = left_out.unassigned == 0 && state.has_plan && state.task.origin != Origin::Nothing;
                if is_skipped { self.unassigned.push(customer) } else { self.queue.push(customer) }
            }
            let minutes = Leg::of_minutes(view.leg(0, customer)).minutes;
            demand.add(Load::of::<AnyDay>(view, customer), left_out.unassigned.into());
            direct += view.rates(view.vehicle_type(0), customer).loss(minutes, 1.0) + view.driving_weight * minutes;
        }
        state.fleet_suffices = demand.fits_the_fleet(view);
        state.terms.mean_load = R::mean_order((demand.volume as f32 / view.customers as f32).max(1.0));
        // Once a whole plan is known to fit, overload is a better start than customers left out.
        state.terms.may_overload = !state.may_serve_more(self.context.best_score.unassigned_priority())
            && state.task.origin != Origin::BestWithoutOverload
            && !view.uses(Rule::SkipCost);
        let order = if state.fleet_suffices { Order::Random } else { Order::Smallest };
        self.queue.arrange(order, view, &mut self.context.random);
        self.set_scale(if view.is_working_day() { direct + self.direct_vehicle_costs() } else { direct });
        self.state.terms.prices = self.state.terms.prices.raised(1.0);
    }

    /// What it would cost the first vehicle to drive out to each customer.
    fn direct_vehicle_costs(&self) -> f32 {
        let (view, shift) = (self.context.view, Shift::new(self.context.view, 0));
        let legs = (1..=view.customers).map(|customer| shift.leg::<AnyDay>(view, shift.depot, customer));
        legs.map(|leg| leg.cost + shift.cost_per_minute * leg.minutes).sum::<f32>() + shift.fixed_cost
    }

    /// Takes the mean cost of a customer as the unit of temperatures and prices.
    pub(super) fn set_scale(&mut self, cost: f32) {
        let terms = &mut self.state.terms;
        terms.scale = Prices::scale(cost, self.context.view.customers);
        terms.prices = Prices::new(terms.scale, terms.mean_load);
        let view = self.context.view;
        if view.customers > SMALL_DAY && (view.driving_weight > 0.0 || view.is_working_day()) {
            terms.prices.hold_overload();
        }
        // The scheduler may find a better leg for a break than a timetable has, a better window or a better departure.
        let rules = [Rule::Breaks, Rule::Windows, Rule::Traffic, Rule::RestsAfterWork, Rule::RestsAfterDriving];
        let is_rough = rules.into_iter().any(|rule| view.uses(rule));
        terms.tolerance = if is_rough { 0.1 } else { 1e-4 } * terms.scale;
    }

    /// Places a few customers. Returns whether that was the last of them.
    pub(super) fn build(&mut self) -> bool {
        let (view, terms) = (self.context.view, &self.state.terms);
        let (neighbours, region, candidates) = (&self.neighbours, &self.region, &mut self.candidates);
        let mut insertion = Insertion { view, terms, neighbours, region, candidates, nearby: None };
        for _ in 0..if R::IS_TIMED { 1 } else { BATCH } {
            let Some(customer) = self.queue.pop() else { break };
            // Optional customers go in too. A route is more easily dropped than begun.
            let placing = Placing { customer, worth: f32::INFINITY, checks: 2, ..Placing::default() };
            // Rounds are mostly a good plan, and one that no sequence of small moves finds again.
            let usual = insertion.on_the_usual_vehicle(&mut self.routes, &placing);
            match usual.or_else(|| insertion.choose(&mut self.routes, &placing, &mut self.context.random)) {
                Some(gap) => self.routes.insert(view, gap, customer),
                None => self.unassigned.push(customer),
            }
            while self.routes.evaluate_one(view) {}
            // A gap that is right on a hard limit may round to the wrong side.
            if R::IS_TIMED && self.routes.change(view).0.violations > 0.0 {
                self.routes.undo(view);
                self.unassigned.push(customer);
            }
        }
        self.routes.evaluate_touched(view, terms);
        self.count_left_out();
        self.accept();
        self.queue.len() == 0
    }
}
