//! Changing a plan by hand.

use anyhow::{Result, anyhow, bail, ensure};

use super::{Plan, attempt};
use crate::diagnostics::Error;
use crate::engine::{Checker, Outcome};
use crate::input::{self, Input};
use crate::model::{Changes, Instance, Lock, RELOAD, Routes, State, first_few, trips};
use crate::output::json::{Breach, Trip};

/// A change to a plan, for [`Plan::apply`] and [`Plan::price`].
///
/// ```
/// use freshroute_planner::{Day, Edit, Lock, Solver};
///
/// let day = Day::read("../fixtures/every-rule.json")?;
/// let plan = day.check("../fixtures/golden/morning.json")?;
/// let edit = Edit::move_to("canteen", "T1");
/// let (price, moved) = (plan.price(&edit)?, plan.apply(&edit)?);
/// assert!((moved.cost() - plan.cost() - price.cost).abs() < 1e-9);
///
/// let best = Solver::new().improve(&day, &moved.apply(&Edit::lock("canteen", Lock::Vehicle))?)?;
/// assert!(best.trips().any(|trip| trip.vehicle == "T1" && trip.customers.contains(&"canteen")));
/// # Ok::<(), freshroute_planner::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Edit {
    /// At least one.
    customers: Vec<String>,
    action: Action,
    trip: Option<usize>,
    position: Option<usize>,
}

#[derive(Clone, Debug)]
enum Action {
    MoveTo(String),
    LeaveOut,
    Lock(Lock),
    Unlock(Lock),
}

/// What an edit would add to a plan's figures. A saving is negative.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Price<'a> {
    /// The trip that the stop would be on, from 1, if it would be on any.
    pub trip: Option<usize>,
    /// Its position among that trip's remaining stops, from 1.
    pub position: Option<usize>,
    /// The cost.
    pub cost: f64,
    /// The freshness lost.
    pub loss: f64,
    /// The part of the cost that is lost freshness.
    pub loss_cost: f64,
    /// The minutes late.
    pub late_minutes: f64,
    /// The number of spoiled stops.
    pub spoiled: i64,
    /// The breaches that the plan does not have yet.
    pub breaches: Vec<Breach<'a>>,
    /// The whole trip that the stop would be on, with its times and its loads.
    #[serde(skip)]
    pub onto: Option<Trip<'a>>,
}

impl Edit {
    fn new(customer: impl Into<String>, action: Action) -> Self {
        Self { customers: vec![customer.into()], action, trip: None, position: None }
    }

    /// Puts a customer on a truck, at the place where the truck's day then ranks best. That may be a new trip.
    pub fn move_to(customer: impl Into<String>, vehicle: impl Into<String>) -> Self {
        Self::new(customer, Action::MoveTo(vehicle.into()))
    }

    /// Does the same with one more customer. At a position, they follow each other in the order in which they are named.
    pub fn and(mut self, customer: impl Into<String>) -> Self {
        self.customers.push(customer.into());
        self
    }

    /// Has the move go to this trip of the truck's day, from 1. The one after its last is a new trip.
    pub fn trip(self, number: usize) -> Self {
        Self { trip: Some(number), ..self }
    }

    /// Has the move go to this position among the trip's remaining stops, from 1. The default trip is then the first
    /// that can take the goods.
    pub fn position(self, position: usize) -> Self {
        Self { position: Some(position), ..self }
    }

    /// Takes a customer off its route.
    pub fn leave_out(customer: impl Into<String>) -> Self {
        Self::new(customer, Action::LeaveOut)
    }

    /// Locks a customer's stop, or with [`Lock::Trip`] its trip. A stop has at most one lock of its own.
    pub fn lock(customer: impl Into<String>, lock: Lock) -> Self {
        Self::new(customer, Action::Lock(lock))
    }

    /// Takes that lock off again.
    pub fn unlock(customer: impl Into<String>, lock: Lock) -> Self {
        Self::new(customer, Action::Unlock(lock))
    }

    /// Those of its customers, each once.
    fn places(&self, instance: &Instance) -> Result<Vec<usize>> {
        let named = self.customers.iter().enumerate().filter(|&(index, id)| !self.customers[..index].contains(id));
        named.map(|(_, id)| input::customer_named(id, instance)).collect()
    }

    /// The routes that it changes, each with its vehicle.
    fn routes(&self, checker: &Checker, places: &[usize]) -> Result<Vec<(usize, Vec<usize>)>> {
        let (instance, state) = (checker.instance, checker.state);
        let without = |vehicle: usize| {
            (
                vehicle,
                state.trucks[vehicle].situation.keeping(&state.trucks[vehicle].route, |other| !places.contains(&other)),
            )
        };
        let has = |vehicle: usize, place: &usize| state.trucks[vehicle].route.contains(place);
        let mut routes = Vec::from_iter(
            state.vehicles().filter(|&vehicle| places.iter().any(|place| has(vehicle, place))).map(without),
        );
        let unplanned = places.iter().find(|place| !state.vehicles().any(|vehicle| has(vehicle, place)));
        match &self.action {
            Action::Lock(_) | Action::Unlock(_) => match unplanned {
                Some(&place) => bail!("{:?} is on no route, so it has no place to lock", instance.place_id(place)),
                None => routes.clear(),
            },
            Action::LeaveOut => {}
            Action::MoveTo(id) => {
                let vehicle = input::vehicle_named(id, instance)?;
                ensure!(
                    state.vehicles().contains(&vehicle) && places.iter().all(|place| !state.others.contains(place)),
                    "the plan is the re-plan of one truck alone; edit that of the fleet"
                );
                routes.retain(|&(other, _)| other != vehicle);
                routes.push((vehicle, self.route_with(checker, vehicle, places)?));
            }
        }
        for (vehicle, route) in &routes {
            state.admit(instance, *vehicle, route).map_err(|fault| anyhow!(fault))?;
            let id = &instance.vehicles[*vehicle].id;
            ensure!(
                state.locked(*vehicle).allows(route),
                "moving {} would break a lock on {id}; unlock that first",
                first_few(self.customers.iter().map(|id| format!("{id:?}")))
            );
        }
        Ok(routes)
    }

    fn route_with(&self, checker: &Checker, vehicle: usize, places: &[usize]) -> Result<Vec<usize>> {
        let (truck, given, locked) =
            (&checker.state.trucks[vehicle], &checker.instance.vehicles[vehicle], checker.state.locked(vehicle));
        let (has_left, first) = (usize::from(truck.situation.departed.is_some()), truck.situation.trip + 1);
        let all = trips(&truck.route).filter(|_| has_left == 1 || !truck.route.is_empty());
        let mut all = Vec::from_iter(
            all.map(|trip| Vec::from_iter(trip.iter().copied().filter(|other| !places.contains(other)))),
        );
        // Where it may make no more trips, the one that has left is tried, and says why it will not do.
        let (made, has_room) = (all.len(), all.len() < truck.trips_left(checker.instance).max(1));
        let among = match self.trip {
            Some(number) if (first..=first + made).contains(&number) => number - first..number - first + 1,
            Some(number) => {
                bail!("{} has no trip {number} to come; give one from {first} to {}", given.id, first + made)
            }
            None if truck.carries(places[0]) || made + usize::from(has_room) == has_left => 0..1,
            None => has_left..made + usize::from(has_room),
        };
        all.push(Vec::new());
        if let Some(position) = self.position {
            let trip = &mut all[among.start];
            ensure!(
                (1..=trip.len() + 1).contains(&position),
                "the trip has no position {position}; give one from 1 to {}",
                trip.len() + 1
            );
            trip.splice(position - 1..position - 1, places.iter().copied());
        }
        for (index, &place) in places.iter().enumerate().filter(|_| self.position.is_none()) {
            // The stops that are still to be placed may be locked to this truck.
            let is_allowed = |route: &[usize]| index + 1 < places.len() || locked.allows(route);
            match checker.with_stop(vehicle, &all, among.clone(), place, is_allowed)? {
                Some(best) => all = best,
                None => all[among.start].push(place),
            }
        }
        Ok(truck.situation.keeping(&all.join(&RELOAD), |_| true))
    }

    /// The state with its locks, and the routes that it is to be given.
    fn made(&self, instance: &Instance, old: &State) -> Result<(State, Routes)> {
        let (places, mut state, mut routes) = (self.places(instance)?, old.clone(), old.routes());
        self.routes(&Checker::new(instance, old), &places)?
            .into_iter()
            .for_each(|(vehicle, route)| routes[vehicle] = route);
        for place in places {
            let trip =
                routes.iter().flat_map(|route| trips(route)).find(|trip| trip.contains(&place)).unwrap_or_default();
            match self.action {
                Action::Lock(lock) => state.locks.add(place, lock),
                Action::Unlock(Lock::Trip) => trip.iter().for_each(|&place| state.locks.remove(place, Lock::Trip)),
                Action::Unlock(lock) => state.locks.remove(place, lock),
                Action::MoveTo(_) | Action::LeaveOut => {}
            }
        }
        Ok((state, routes))
    }
}

impl Plan {
    /// The plan with an edit, held against this one. It refuses an edit that breaks a lock, or that needs goods which a
    /// trip has left without. Any other rule that the edit breaks is a [breach](Self::breaches).
    pub fn apply(&self, edit: &Edit) -> Result<Self, Error> {
        Self::build(self.day(), |instance, _| {
            let (state, routes) = edit.made(instance, self.state())?;
            let checker = Checker::new(instance, &state);
            Ok(Outcome::changed(Changes::to(&checker.checked(&state.routes())?), checker.report(&routes)?))
        })
    }

    /// What [`Self::apply`] would change. It works out only the trucks concerned, so it can follow a pointer.
    pub fn price(&self, edit: &Edit) -> Result<Price<'_>, Error> {
        let (instance, state) = (self.day().instance(), self.state());
        attempt(Vec::new(), |_| {
            let (places, checker) = (edit.places(instance)?, Checker::new(instance, state));
            let routes = edit.routes(&checker, &places)?;
            let old = Vec::from_iter(routes.iter().map(|&(vehicle, _)| (vehicle, &state.trucks[vehicle].route[..])));
            let new = Vec::from_iter(routes.iter().map(|(vehicle, route)| (*vehicle, &route[..])));
            let report = |routes: &[(usize, &[usize])]| {
                checker.part(
                    routes,
                    places
                        .iter()
                        .copied()
                        .filter(|place| !routes.is_empty() && routes.iter().all(|(_, route)| !route.contains(place))),
                )
            };
            let (old, new) = (report(&old)?, report(&new)?);
            let spot =
                new.trips.iter().find_map(|trip| Some((trip, trip.places().position(|other| other == places[0])? + 1)));
            let is_new = |breach: &&crate::model::Breach| {
                old.breaches.iter().all(|other| {
                    (other.kind, other.vehicle, other.place) != (breach.kind, breach.vehicle, breach.place)
                })
            };
            Ok(Price {
                trip: spot.map(|(trip, _)| trip.number()),
                onto: spot.map(|(trip, _)| Trip::new(instance, &state.locks, trip)),
                loss_cost: new.loss_cost() - old.loss_cost(),
                position: spot.map(|(_, position)| position),
                cost: new.cost() - old.cost(),
                loss: new.loss() - old.loss(),
                late_minutes: new.late_minutes() - old.late_minutes(),
                spoiled: new.spoiled() as i64 - old.spoiled() as i64,
                breaches: new.breaches.iter().filter(is_new).map(|breach| Breach::new(instance, breach)).collect(),
            })
        })
    }

    /// The same plan, with what it changes in one that it was edited from. Both must be of the morning, or of one re-plan.
    pub fn against(&self, earlier: impl Into<Input>) -> Result<Self, Error> {
        let (input, state) = (earlier.into(), self.state());
        let compared = Self::build(self.day(), |instance, warnings| {
            let own = self.warnings().iter().skip(warnings.len()).filter(|warning| warning.file().is_some());
            warnings.extend(own.cloned());
            let given = input::plan::read_start(&input, instance, warnings)?;
            ensure!(
                (given.state.now, given.state.only) == (state.now, state.only),
                "{}: it is of another time of the day than the plan; give the plan that was edited",
                input.name()
            );
            let changes = Changes::to(&given.check(instance)?).without(given.gone);
            let plan = Checker::new(instance, state).checked(&state.routes())?;
            Ok(Outcome { changes: Some(changes), ..Outcome::new(plan) })
        });
        Ok(compared?.made_from(&input))
    }
}
