//! N2 (3.4.6): a swarm whose particles each take a chromatic operator and then a step of tabu search.

mod frequencies;
mod ring;
mod swap_prices;
mod tabu;

use super::pool::{BEST, FIRST, Pool, TRIALS};
use super::{Choices, Method, Stagnation};
use crate::memory::{Footprint, Memory};
use crate::problem::view::View;
use crate::search::Parameter;
use frequencies::{Frequencies, Scale};
use ring::Ring;
use swap_prices::SwapPrices;
use tabu::TabuStep;

enum Stage {
    /// This many solutions have been drawn for the particle.
    Seeding(usize),
    Choosing,
    /// In the use of the best, at this position.
    UsingBest(usize),
    Tabu(TabuStep),
}

pub(super) struct N2 {
    particles: usize,
    draws: usize,
    tenure: usize,
    share_of_neighbours: f32,
    restart_after: usize,
    stage: Stage,
    particle: usize,
    stagnation: Stagnation,
    /// `None` until the long-term memory has been cleared.
    scale: Option<Scale>,
}

/// One particle, and the memories that it reads and writes.
struct Particle<'a> {
    row: usize,
    own_best: usize,
    tabu: Ring<'a>,
    frequencies: Frequencies<'a>,
    prices: SwapPrices<'a>,
}

impl Particle<'_> {
    /// Judges what a chromatic operator made: it stays only if it is the particle's best.
    fn keep_if_best(&mut self, pool: &mut Pool) {
        pool.evaluate(self.row);
        if pool.improve(self.own_best, self.row) {
            self.tabu.clear();
            self.frequencies.record(pool, self.row);
        } else {
            pool.copy(self.own_best, self.row);
        }
    }
}

impl N2 {
    pub fn new(choices: &Choices) -> Self {
        Self {
            particles: choices.count(Parameter::Population, [10; 2]),
            draws: choices.count(Parameter::Draws, [1500; 2]),
            tenure: choices.count(Parameter::Tenure, [30; 2]),
            share_of_neighbours: choices.get(Parameter::NeighbourShare, [0.07; 2]),
            restart_after: choices.count(Parameter::Restart, [100; 2]),
            stage: Stage::Seeding(0),
            particle: 0,
            stagnation: Stagnation::new(),
            scale: None,
        }
    }
}

impl Method for N2 {
    fn population(&self) -> usize {
        self.particles
    }

    /// Each particle's position, and then each one's best.
    fn rows(&self) -> usize {
        2 * self.particles
    }

    fn footprint(&self, view: &View) -> Footprint {
        let shorts = Frequencies::shorts(view).saturating_add(self.particles * Ring::shorts(self.tenure));
        SwapPrices::footprint(view).plus(Footprint { floats: 0, words: 0, shorts })
    }

    fn advance(&mut self, pool: &mut Pool, mut memory: Memory) -> bool {
        let (view, row, mut memory) = (pool.context.view, FIRST + self.particle, memory.reborrow());
        let mut particle = Particle {
            row,
            own_best: row + self.particles,
            frequencies: Frequencies::cut(view, &mut self.scale, &mut memory),
            prices: SwapPrices::cut(view, &mut memory),
            tabu: Ring::nth(&mut memory, self.particle, self.tenure),
        };
        match &mut self.stage {
            Stage::Seeding(drawn) => {
                if *drawn == 0 {
                    pool.forget(row);
                    particle.tabu.clear();
                }
                pool.draw(TRIALS[0]);
                pool.improve(row, TRIALS[0]);
                *drawn += 1;
                if *drawn == self.draws {
                    pool.copy(row, particle.own_best);
                    self.particle = (self.particle + 1) % self.particles;
                    self.stage = if self.particle == 0 { Stage::Choosing } else { Stage::Seeding(0) };
                }
            }
            Stage::Choosing => {
                // The thesis's Alt, in quarters.
                let operator = pool.context.random.below(4);
                match operator {
                    1 => pool.combine(row, self.particles),
                    2 => pool.draw_rotation().apply(pool.order_mut(row)),
                    _ => {}
                }
                if matches!(operator, 1 | 2) {
                    particle.keep_if_best(pool);
                }
                self.stage = Stage::UsingBest(if operator == 0 { 0 } else { pool.len() });
            }
            Stage::UsingBest(position) if *position < pool.len() => {
                if pool.use_best(row, *position) {
                    particle.keep_if_best(pool);
                }
                *position += 1;
            }
            Stage::UsingBest(_) => {
                self.stage = Stage::Tabu(TabuStep::begin(pool, &mut particle, self.share_of_neighbours))
            }
            Stage::Tabu(step) => {
                if step.advance(pool, &mut particle) {
                    self.particle = (self.particle + 1) % self.particles;
                    self.stage = Stage::Choosing;
                    if self.particle == 0 {
                        particle.frequencies.end_generation();
                        if self.stagnation.reaches(self.restart_after, pool.score(BEST)) {
                            self.stage = Stage::Seeding(0);
                        }
                    }
                    return true;
                }
            }
        }
        false
    }
}
