//! The best plans that cycles have ended on, and new plans bred from two of them.
//!
//! On a small day, one long annealing tends to settle in a good basin that is not the best. Short ones find several,
//! and a child that takes one parent's routes around a place, and the other's elsewhere, combines them.

use super::Lns;
use super::routes::NOWHERE;
use crate::evaluate::Score;
use crate::memory::{Footprint, Memory};
use crate::plan::Chains;
use crate::problem::view::View;

pub(super) const ELITES: usize = 8;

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

    /// They fill from the front.
    pub fn len(&self) -> usize {
        (0..ELITES).take_while(|&number| self.score(number) != Score::WORST).count()
    }

    pub fn plan(&mut self, view: &View, number: usize) -> Chains<'_> {
        let size = self.cells.len() / ELITES;
        Chains::cut(view, &mut Memory::new(&mut [], &mut [], &mut self.cells[number * size..][..size]))
    }

    /// The place for a plan of this score, if it beats the worst and is no twin of any. The caller must fill it.
    pub fn admit(&mut self, view: &View, score: Score) -> Option<Chains<'_>> {
        let is_twin = |other: Score| {
            score.fewer_breaches(&other).is_none() && (score.cost - other.cost).abs() <= 1e-6 * score.cost
        };
        let worst = (0..ELITES)
            .fold(0, |worst, number| if self.score(worst).beats(&self.score(number)) { number } else { worst });
        if !score.beats(&self.score(worst)) || (0..ELITES).any(|number| is_twin(self.score(number))) {
            return None;
        }
        self.scores[worst] = score.to_cells();
        Some(self.plan(view, worst))
    }
}

impl Lns<'_, '_> {
    /// Offers the current plan, which must have no overload.
    pub(super) fn offer_to_elite(&mut self) {
        self.recount();
        let (view, score) = (&self.context.view, self.state.total.score(self.left_over()));
        if let Some(mut plan) = self.shared.elite.admit(view, score) {
            (0..view.vehicles()).for_each(|vehicle| plan.set_route(vehicle, self.routes.route(vehicle).stops()));
        }
    }

    /// Fills the empty routes from two elite plans. The customers that neither part has are left for the caller.
    pub(super) fn breed(&mut self) {
        let (view, random, count) = (&self.context.view, &mut self.context.random, self.shared.elite.len());
        let (first, centre) = (random.below(count), 1 + random.below(view.customers));
        let (second, wanted) =
            ((first + 1 + random.below(count - 1)) % count, random.between(1, (view.vehicles() / 2).max(1)));
        let (plan, row) = (self.shared.elite.plan(view, first), view.row(centre));
        let nearness = |vehicle: usize| {
            let (sum, stops) = plan
                .route(vehicle)
                .fold((0.0, 0.0), |(sum, stops), place| (sum + row[usize::from(place)], stops + 1.0));
            (sum / stops).to_bits() & !(1 << 31)
        };
        self.queue.clear();
        (0..view.vehicles()).for_each(|vehicle| self.keys[vehicle] = nearness(vehicle));
        for _ in 0..wanted {
            let Some(vehicle) = (0..view.vehicles()).min_by_key(|&vehicle| self.keys[vehicle]) else { break };
            self.keys[vehicle] = u32::MAX;
            self.routes.replace(view, vehicle, plan.route(vehicle));
        }
        self.routes.keep(view);

        // The second parent's routes, those with the fewest stops taken already first.
        let plan = self.shared.elite.plan(view, second);
        for vehicle in 0..view.vehicles() {
            let (taken, stops) = plan.route(vehicle).fold((0, 1), |(taken, stops), place| {
                (taken + u32::from(self.routes.find(place.into()).0 != NOWHERE), stops + 1)
            });
            self.keys[vehicle] = 1024 * taken / stops;
        }
        while let Some(source) = (0..view.vehicles())
            .filter(|&vehicle| self.keys[vehicle] != u32::MAX)
            .min_by_key(|&vehicle| self.keys[vehicle])
        {
            self.keys[source] = u32::MAX;
            self.queue.clear();
            plan.route(source)
                .filter(|&place| self.routes.find(place.into()).0 == NOWHERE)
                .for_each(|place| self.queue.push(place.into()));
            let load: u32 = self.queue.customers().map(|place| view.loads[usize::from(place)]).sum();
            let is_free = |&vehicle: &usize| {
                self.routes.len(vehicle) == 0 && view.alike(vehicle, source) && load <= view.capacities[vehicle]
            };
            if let Some(vehicle) = (0..view.vehicles())
                .filter(is_free)
                .min_by_key(|&vehicle| (view.capacities[vehicle], vehicle != source))
            {
                self.routes.replace(view, vehicle, self.queue.customers());
                // Leaving a stop out may have joined two that have no leg.
                if self.routes.tally(vehicle).closed == 0.0 { self.routes.keep(view) } else { self.routes.undo() }
            }
        }
    }
}
