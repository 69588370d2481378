//! The solutions that an algorithm holds, one to a row, and the operators that need to evaluate.

use core::ops::Range;

use super::Case;
use super::decoder::Decoder;
use super::evaluations::Evaluations;
use super::operators::{self, Rotation};
use crate::evaluate::Score;
use crate::memory::{Footprint, Memory};
use crate::problem::view::View;
use crate::search::context::Context;

/// The best solution evaluated so far: the thesis's MM, ML and G.
pub const BEST: usize = 0;
/// Rows for trying things out.
pub const TRIALS: [usize; 2] = [1, 2];
/// The first of an algorithm's own rows.
pub const FIRST: usize = 3;

pub(super) struct Pool<'a, 'step> {
    pub context: &'step mut Context<'a>,
    pub decoder: Decoder<'step>,
    pub evaluations: &'step mut Evaluations,
    /// A row is the permutation and then, in Case II, the vehicles.
    genes: &'step mut [u16],
    width: usize,
    scores: &'step mut [[f32; 4]],
    child: &'step mut [u16],
    used: &'step mut [u16],
}

/// With one vehicle the two encodings are the same.
fn width(view: &View, case: Case) -> usize {
    view.customers * if case == Case::Two && view.vehicles() > 1 { 2 } else { 1 }
}

impl<'a, 'step> Pool<'a, 'step> {
    pub fn footprint(view: &View, case: Case, rows: usize) -> Footprint {
        let shorts = (FIRST + rows).saturating_mul(width(view, case)).saturating_add(2 * view.customers + 1);
        Decoder::footprint(view).plus(Footprint { floats: 4 * (FIRST + rows), words: 0, shorts })
    }

    pub fn cut(
        context: &'step mut Context<'a>,
        evaluations: &'step mut Evaluations,
        case: Case,
        rows: usize,
        memory: &mut Memory<'step>,
    ) -> Self {
        let view = context.view;
        let width = width(view, case);
        Self {
            decoder: Decoder::cut(view, memory),
            genes: memory.shorts((FIRST + rows) * width),
            width,
            scores: memory.float_rows(FIRST + rows),
            child: memory.shorts(view.customers),
            used: memory.shorts(view.customers + 1),
            context,
            evaluations,
        }
    }

    pub fn prepare(&mut self) {
        self.decoder.prepare(self.context.view);
        self.forget(BEST);
    }

    /// The length of a permutation.
    pub fn len(&self) -> usize {
        self.child.len()
    }

    /// Whether a position keeps its vehicle whatever customer stands there, as long as the loads fit.
    pub fn has_fixed_vehicles(&self) -> bool {
        self.width > self.len() || self.context.view.vehicles() == 1
    }

    pub fn order(&self, row: usize) -> &[u16] {
        &self.genes[row * self.width..][..self.len()]
    }

    pub fn order_mut(&mut self, row: usize) -> &mut [u16] {
        &mut self.genes[row * self.width..][..self.child.len()]
    }

    /// As of the row's last evaluation.
    pub fn score(&self, row: usize) -> Score {
        Score::from_cells(self.scores[row])
    }

    /// Makes a row rank below every solution.
    pub fn forget(&mut self, row: usize) {
        self.scores[row] = Score::WORST.to_cells();
    }

    pub fn copy(&mut self, from: usize, to: usize) {
        self.genes.copy_within(from * self.width..(from + 1) * self.width, to * self.width);
        self.scores[to] = self.scores[from];
    }

    /// Copies `row` over `record` if it is better, and says so.
    pub fn improve(&mut self, record: usize, row: usize) -> bool {
        let better = self.score(row).beats(&self.score(record));
        if better {
            self.copy(row, record);
        }
        better
    }

    /// Scores a row, and notes it if it is a best so far.
    pub fn evaluate(&mut self, row: usize) {
        let (context, len) = (&mut *self.context, self.child.len());
        let score = match self.genes[row * self.width..][..self.width].split_at_mut(len) {
            (order, []) => self.decoder.fill(context.view, order),
            (order, vehicles) => self.decoder.assign(context.view, order, vehicles, &mut context.random),
        };
        if self.evaluations.count_one() && score.beats(&context.best_score) {
            context.best.copy_from(&self.decoder.routes);
            context.best_score = score;
        }
        self.scores[row] = score.to_cells();
        self.improve(BEST, row);
    }

    /// Fills a row with a random solution, evaluated.
    pub fn draw(&mut self, row: usize) {
        let (order, vehicles) = self.genes[row * self.width..][..self.width].split_at_mut(self.child.len());
        let (random, fleet) = (&mut self.context.random, self.context.view.vehicles());
        order.iter_mut().zip(1..).for_each(|(cell, customer)| *cell = customer);
        random.shuffle(order);
        vehicles.fill_with(|| random.below(fleet) as u16);
        self.evaluate(row);
    }

    pub fn chance(&mut self, probability: f32) -> bool {
        self.context.random.chance(probability)
    }

    pub fn swap(&mut self, row: usize) {
        operators::swap(&mut self.genes[row * self.width..][..self.child.len()], &mut self.context.random);
    }

    pub fn draw_rotation(&mut self) -> Rotation {
        Rotation::draw(&mut self.context.random, self.child.len())
    }

    /// Makes `target` the SB2OX child of `own`, whose vehicles it keeps, and `other`.
    pub fn cross(&mut self, [own, other]: [usize; 2], cut: Range<usize>, target: usize) {
        let order = |row: usize| &self.genes[row * self.width..][..self.child.len()];
        let (own_order, other_order) = (order(own), order(other));
        operators::sb2ox(own_order, other_order, cut, self.child, self.used);
        self.copy(own, target);
        self.adopt_child(target);
    }

    /// Gives `row` a combination of two of the first `population` rows, picked at random.
    pub fn combine(&mut self, row: usize, population: usize) {
        let (random, len) = (&mut self.context.random, self.child.len());
        let (a, b) = operators::distinct_pair(random, population);
        let melodies = [a, b].map(|member| &self.genes[(FIRST + member) * self.width..][..len]);
        operators::combine(melodies, || random.coin(), self.child, self.used);
        self.adopt_child(row);
    }

    fn adopt_child(&mut self, row: usize) {
        self.genes[row * self.width..][..self.child.len()].copy_from_slice(self.child);
    }

    /// Use of the best melody at one position. Returns whether the row changed.
    pub fn use_best(&mut self, row: usize, position: usize) -> bool {
        let note = self.order(BEST)[position];
        operators::bring(self.order_mut(row), position, note)
    }

    /// Tries two chromatic-scale neighbours at one position, and keeps the better of those two (3.4.4.6).
    pub fn try_scale_neighbours(&mut self, row: usize, position: usize) {
        let notes = operators::scale_neighbours(self.order(row)[position], self.len(), &mut self.context.random);
        for (trial, note) in TRIALS.into_iter().zip(notes) {
            self.copy(row, trial);
            operators::bring(self.order_mut(trial), position, note);
            self.evaluate(trial);
        }
        self.copy(TRIALS[0], row);
        self.improve(row, TRIALS[1]);
    }
}
