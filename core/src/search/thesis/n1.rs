//! N1 (3.4.5): the genetic algorithm's crossover with the chromatic algorithm's operators.

use super::operators::{Rotation, cut_points};
use super::pool::{BEST, FIRST, Pool, TRIALS};
use super::{Choices, Method, Stagnation};
use crate::memory::Memory;
use crate::search::Parameter;

/// Each stage but the last is a pass over the melodies.
#[derive(Clone, Copy)]
enum Stage {
    Drawing,
    Crossing,
    Rotating(Rotation),
    Combining,
    /// At this position of one melody, after its combination.
    Arranging(usize),
}

pub(super) struct N1 {
    melodies: usize,
    lambda: f32,
    gamma: f32,
    renew_after: usize,
    stage: Stage,
    melody: usize,
    stagnation: Stagnation,
}

impl N1 {
    pub fn new(choices: &Choices) -> Self {
        Self {
            melodies: choices.count(Parameter::Population, [30; 2]),
            lambda: choices.get(Parameter::Lambda, [0.5; 2]),
            gamma: choices.get(Parameter::Gamma, [0.5; 2]),
            renew_after: choices.count(Parameter::Renewal, [40; 2]),
            stage: Stage::Drawing,
            melody: 0,
            stagnation: Stagnation::new(),
        }
    }

    /// Moves on by `count` melodies, and returns whether that ended the pass.
    fn pass_ends(&mut self, count: usize) -> bool {
        self.melody = if self.melody + count < self.melodies { self.melody + count } else { 0 };
        self.melody == 0
    }

    fn begin_generation(&mut self, pool: &mut Pool) {
        self.stage = if pool.chance(self.lambda) { Stage::Crossing } else { Stage::Rotating(pool.draw_rotation()) };
    }

    /// Replaces a melody and the next by their two children.
    fn cross(pool: &mut Pool, row: usize) {
        let len = pool.len();
        let cut = cut_points(&mut pool.context.random, len);
        pool.cross([row, row + 1], cut.clone(), TRIALS[0]);
        pool.cross([row + 1, row], cut, row + 1);
        pool.copy(TRIALS[0], row);
        pool.evaluate(row);
        pool.evaluate(row + 1);
    }
}

impl Method for N1 {
    fn population(&self) -> usize {
        self.melodies
    }

    fn advance(&mut self, pool: &mut Pool, _: Memory) -> bool {
        let row = FIRST + self.melody;
        match self.stage {
            Stage::Drawing => {
                pool.draw(row);
                if self.pass_ends(1) {
                    self.begin_generation(pool);
                }
            }
            Stage::Crossing => {
                if self.melody + 1 < self.melodies && pool.chance(self.lambda) {
                    Self::cross(pool, row);
                }
                if self.pass_ends(2) {
                    self.stage = Stage::Combining;
                }
            }
            Stage::Rotating(rotation) => {
                rotation.apply(pool.order_mut(row));
                pool.evaluate(row);
                if self.pass_ends(1) {
                    self.stage = Stage::Combining;
                }
            }
            Stage::Combining => {
                pool.combine(row, self.melodies);
                pool.evaluate(row);
                self.stage = Stage::Arranging(0);
            }
            Stage::Arranging(position) if position < pool.len() => {
                if !pool.chance(self.gamma) {
                    pool.try_scale_neighbours(row, position);
                } else if pool.use_best(row, position) {
                    pool.evaluate(row);
                }
                self.stage = Stage::Arranging(position + 1);
            }
            Stage::Arranging(_) => {
                if !self.pass_ends(1) {
                    self.stage = Stage::Combining;
                } else if self.stagnation.reaches(self.renew_after, pool.score(BEST)) {
                    (self.stage, self.melody) = (Stage::Drawing, self.melodies / 2);
                } else {
                    self.begin_generation(pool);
                }
                return true;
            }
        }
        false
    }
}
