//! The best plan that has come of each founder, and new plans bred from two of them.
//!
//! On a small day, one long annealing tends to settle in a good basin that is not the best. Short ones find several. A
//! plan competes only with its own forebear, so that they stay apart. A child takes one parent's routes around a place,
//! and the other's elsewhere.

use super::queue::Queue;
use super::routes::{NOWHERE, Routes, Slots};
use crate::evaluate::Score;
use crate::memory::{Footprint, Memory};
use crate::plan::Chains;
use crate::problem::DEPOT;
use crate::problem::view::View;
use crate::random::Random;

pub(super) const ELITES: usize = 8;
/// About the most stops that a child takes from its first parent.
const MOST_GRAFTED: usize = 120;

pub(super) struct Elite<'a> {
    cells: &'a mut [u16],
    /// [`Score::WORST`] where there is no plan yet.
    scores: &'a mut [[f32; 4]],
}

impl<'a> Elite<'a> {
    pub const fn footprint(customers: usize, vehicles: usize) -> Footprint {
        Footprint { floats: 4 * ELITES, words: 0, shorts: ELITES * Chains::shorts(customers, vehicles) }
    }

    pub fn cut(view: &View, memory: &mut Memory<'a>) -> Self {
        Self {
            cells: memory.shorts(ELITES * Chains::shorts(view.customers, view.vehicles())),
            scores: memory.float_rows(ELITES),
        }
    }

    pub fn clear(&mut self) {
        self.scores.fill(Score::WORST.to_cells());
    }

    pub fn score(&self, number: usize) -> Score {
        Score::from_cells(self.scores[number])
    }

    pub fn len(&self) -> usize {
        (0..ELITES).filter(|&place| self.score(place) != Score::WORST).count()
    }

    /// The place of the plan that so many others beat, or of equals the first.
    pub fn ranked(&self, rank: usize) -> Option<usize> {
        let mut is_left: [bool; ELITES] = core::array::from_fn(|place| self.score(place) != Score::WORST);
        let better = |best, place| if self.score(place).beats(&self.score(best)) { place } else { best };
        let take_best =
            || (0..ELITES).filter(|&place| is_left[place]).reduce(better).inspect(|&place| is_left[place] = false);
        core::iter::from_fn(take_best).nth(rank)
    }

    pub fn plan(&mut self, view: &View, number: usize) -> Chains<'_> {
        let size = self.cells.len() / ELITES;
        Chains::cut(view, &mut Memory::new(&mut [], &mut [], &mut self.cells[number * size..][..size]))
    }

    /// The room for a plan of this score, if it beats the one in `place` and is no twin of any. The caller must fill it.
    pub fn admit(&mut self, view: &View, place: usize, score: Score) -> Option<Chains<'_>> {
        let is_twin = |other: Score| {
            score.fewer_breaches(&other).is_none() && (score.cost - other.cost).abs() <= 1e-6 * score.cost
        };
        if !score.beats(&self.score(place)) || (0..ELITES).any(|number| is_twin(self.score(number))) {
            return None;
        }
        self.scores[place] = score.to_cells();
        Some(self.plan(view, place))
    }

    /// Offers the current plan, which must have no overload.
    pub fn offer(&mut self, view: &View, place: usize, score: Score, slots: &Slots) {
        if let Some(mut plan) = self.admit(view, place, score) {
            (0..view.vehicles()).for_each(|vehicle| plan.set_route(vehicle, slots.stops(vehicle).iter().copied()));
        }
    }
}

pub(super) struct Breeding<'a, 'memory> {
    pub view: &'a View<'a>,
    pub elite: &'a mut Elite<'memory>,
    /// For sorting vehicles.
    pub keys: &'a mut [u32],
    /// For one route.
    pub scratch: &'a mut Queue<'memory>,
}

/// How far a child has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Child {
    parents: [u8; 2],
    /// Routes that it has still to take from the first parent.
    wanted: u16,
}

impl<'memory> Breeding<'_, 'memory> {
    /// Ranks the routes of the first parent by their nearness to the customer at the `centre`.
    pub fn begin(&mut self, parents: [u8; 2], centre: usize, random: &mut Random) -> Child {
        let (view, first) = (self.view, usize::from(parents[0]));
        let (plan, row, mut in_use) = (self.elite.plan(view, first), view.row(centre), 0);
        for (vehicle, key) in self.keys.iter_mut().enumerate() {
            let (sum, stops) =
                plan.customers(vehicle).fold((0.0, 0.0), |(sum, stops), place| (sum + row[place], stops + 1.0));
            *key = f32::to_bits(sum / stops) & !(1 << 31);
            in_use += usize::from(stops > 0.0);
        }
        let wanted = random.between(1, (in_use / 2).min(in_use * MOST_GRAFTED / view.customers).max(1));
        Child { parents, wanted: wanted as u16 }
    }

    /// A lone truck has no routes to trade. Its child keeps a stretch of one parent in its place, with the other
    /// customers around it in the second parent's order.
    pub fn cross_orders(&mut self, routes: &mut impl Routes<'memory>, child: Child, random: &mut Random) {
        let ([first, second], view) = (child.parents.map(usize::from), self.view);
        let skipped = if random.coin() { 0 } else { random.below(view.customers) };
        let taken = 1 + random.below(view.customers - skipped);
        routes.replace(view, 0, self.elite.plan(view, first).stops(0).skip(skipped).take(taken));
        routes.keep(view);
        let (plan, slots) = (self.elite.plan(view, second), routes.slots());
        let mut others = plan.stops(0).filter(|&stop| !is_taken(slots, stop.into()));
        self.scratch.clear();
        others.by_ref().take(skipped).for_each(|stop| self.scratch.push(stop.into()));
        slots.stops(0).iter().copied().chain(others).for_each(|stop| self.scratch.push(stop.into()));
        routes.replace(view, 0, self.scratch.customers());
        routes.keep(view);
    }

    /// Fills one empty route. Returns `None` after the last; the customers that neither part has are left for the caller.
    pub fn take_a_route(&mut self, routes: &mut impl Routes<'memory>, child: Child) -> Option<Child> {
        let ([first, second], view) = (child.parents.map(usize::from), self.view);
        let source = (0..view.vehicles())
            .filter(|&vehicle| self.keys[vehicle] != u32::MAX)
            .min_by_key(|&vehicle| self.keys[vehicle])?;
        self.keys[source] = u32::MAX;
        if child.wanted == 0 {
            if view.has_several_vehicles() {
                self.take_the_rest_of(routes, second, source);
            }
            return Some(child);
        }
        let plan = self.elite.plan(view, first);
        debug_assert!(!plan.customers(source).any(|customer| is_taken(routes.slots(), customer)), "the parent changed");
        routes.replace(view, source, plan.stops(source));
        routes.keep(view);
        if child.wanted == 1 {
            // Of the second parent, routes with the fewest stops taken already go first.
            let plan = self.elite.plan(view, second);
            for (vehicle, key) in self.keys.iter_mut().enumerate() {
                let count =
                    |(taken, stops), customer| (taken + u32::from(is_taken(routes.slots(), customer)), stops + 1);
                let (taken, stops) = plan.customers(vehicle).fold((0, 1), count);
                *key = 1024 * taken / stops;
            }
        }
        Some(Child { wanted: child.wanted - 1, ..child })
    }

    fn take_the_rest_of(&mut self, routes: &mut impl Routes<'memory>, parent: usize, source: usize) {
        let view = self.view;
        let plan = self.elite.plan(view, parent);
        self.scratch.clear();
        let rest = plan.stops(source).filter(|&stop| stop == DEPOT || !is_taken(routes.slots(), stop.into()));
        rest.for_each(|stop| self.scratch.push(stop.into()));
        // The remains of a route would keep a vehicle busy that the first parent does without.
        if 2 * self.scratch.len() < plan.stops(source).count().max(1) {
            return;
        }
        let is_free = |&vehicle: &usize| routes.slots().len(vehicle) == 0 && view.alike(vehicle, source);
        let free = (0..view.vehicles()).filter(is_free);
        let taker = if view.is_scheduled() {
            free.min_by_key(|&vehicle| (vehicle != source && !view.are_twins(vehicle, source), vehicle != source))
        } else {
            let load: u32 = self.scratch.customers().map(|place| view.loads[usize::from(place)]).sum();
            let with_room = free.filter(|&vehicle| load <= view.capacities[vehicle]);
            with_room.min_by_key(|&vehicle| (view.capacities[vehicle], vehicle != source))
        };
        if let Some(vehicle) = taker {
            routes.replace(view, vehicle, self.scratch.customers());
            // Leaving a stop out may have joined two that have no leg, and another vehicle has other limits.
            let is_sound = routes.slots().tally(vehicle).violations == 0.0 && routes.change(view).1 == 0;
            if is_sound { routes.keep(view) } else { routes.undo(view) }
        }
    }
}

fn is_taken(slots: &Slots, customer: usize) -> bool {
    slots.find(customer).vehicle != NOWHERE
}
