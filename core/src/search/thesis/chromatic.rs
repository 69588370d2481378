//! The chromatic algorithm (3.4.4), by Sabie and Mestra (2011), in the thesis's form for permutations.

use super::pool::{BEST, FIRST, Pool};
use super::{Choices, Method};
use crate::memory::Memory;
use crate::search::Parameter;

enum Stage {
    /// Drawing the group of melodies.
    Drawing,
    Choosing,
    /// In a melodic arrangement, at this position.
    Arranging(usize),
}

pub(super) struct Chromatic {
    melodies: usize,
    arrangement: f32,
    use_of_best: f32,
    convenient: f32,
    inspiration: f32,
    restart_after: usize,
    stage: Stage,
    melody: usize,
    generations: usize,
}

impl Chromatic {
    pub fn new(choices: &Choices) -> Self {
        Self {
            melodies: choices.count(Parameter::Population, [30; 2]),
            arrangement: choices.get(Parameter::Arrangement, [0.097; 2]),
            use_of_best: choices.get(Parameter::UseOfBest, [0.484; 2]),
            convenient: choices.get(Parameter::Convenient, [0.553; 2]),
            inspiration: choices.get(Parameter::Inspiration, [0.233; 2]),
            restart_after: choices.count(Parameter::Restart, [1, 100]),
            stage: Stage::Drawing,
            melody: 0,
            generations: 0,
        }
    }

    /// Takes the convenient melody (3.4.4.7) and varies it (3.4.4.8).
    fn vary_convenient_melody(&self, pool: &mut Pool, row: usize) {
        if pool.chance(self.convenient) {
            // The local melody is only ever bettered, and survives a restart, so it is the best one.
            pool.copy(BEST, row);
        } else {
            pool.combine(row, self.melodies);
            pool.evaluate(row);
        }
        if pool.chance(self.inspiration) {
            pool.swap(row);
        } else {
            pool.draw_rotation().apply(pool.order_mut(row));
        }
    }

    fn end_generation(&mut self) {
        self.generations = (self.generations + 1) % self.restart_after;
        if self.generations == 0 {
            self.stage = Stage::Drawing;
        }
    }
}

impl Method for Chromatic {
    fn population(&self) -> usize {
        self.melodies
    }

    fn advance(&mut self, pool: &mut Pool, _: Memory) -> bool {
        let row = FIRST + self.melody;
        match self.stage {
            Stage::Drawing => {
                pool.draw(row);
                self.melody = (self.melody + 1) % self.melodies;
                self.stage = if self.melody == 0 { Stage::Choosing } else { Stage::Drawing };
                return false;
            }
            Stage::Choosing if pool.chance(self.arrangement) => {
                self.stage = Stage::Arranging(0);
                return false;
            }
            Stage::Choosing => self.vary_convenient_melody(pool, row),
            Stage::Arranging(position) if position < pool.len() => {
                if pool.chance(self.use_of_best) {
                    pool.use_best(row, position);
                } else {
                    pool.try_scale_neighbours(row, position);
                }
                self.stage = Stage::Arranging(position + 1);
                return false;
            }
            Stage::Arranging(_) => self.stage = Stage::Choosing,
        }
        pool.evaluate(row);
        self.melody = (self.melody + 1) % self.melodies;
        if self.melody == 0 {
            self.end_generation();
        }
        true
    }
}
