//! The genetic algorithm (3.4.2): tournament of four, SB2OX, swap mutation, and generational replacement.

use core::ops::Range;

use super::operators::cut_points;
use super::pool::{FIRST, Pool};
use super::{Choices, Method};
use crate::evaluate::Score;
use crate::memory::Memory;
use crate::search::Parameter;

pub(super) struct Genetic {
    population: usize,
    crossover: f32,
    mutation: f32,
    /// The first row of the parents and of the children. The two halves of the pool trade places.
    generations: [usize; 2],
    seeded: usize,
    born: usize,
    /// The pair that is having its two children, and their cut points if they cross.
    parents: [usize; 2],
    cut: Option<Range<usize>>,
}

/// The best two of four.
fn tournament(mut entrants: [usize; 4], score: impl Fn(usize) -> Score) -> [usize; 2] {
    for place in 0..2 {
        for other in place + 1..4 {
            if score(entrants[other]).beats(&score(entrants[place])) {
                entrants.swap(place, other);
            }
        }
    }
    [entrants[0], entrants[1]]
}

impl Genetic {
    pub fn new(choices: &Choices) -> Self {
        let population = choices.count(Parameter::Population, [100, 2000]);
        Self {
            population,
            crossover: choices.get(Parameter::Crossover, [0.9, 0.95]),
            mutation: choices.get(Parameter::Mutation, [0.05; 2]),
            generations: [FIRST, FIRST + population],
            seeded: 0,
            born: 0,
            parents: [0; 2],
            cut: None,
        }
    }
}

impl Method for Genetic {
    fn population(&self) -> usize {
        self.population
    }

    fn rows(&self) -> usize {
        2 * self.population
    }

    fn advance(&mut self, pool: &mut Pool, _: Memory) -> bool {
        if self.seeded < self.population {
            pool.draw(FIRST + self.seeded);
            self.seeded += 1;
            return false;
        }
        if self.born.is_multiple_of(2) {
            let entrants = [(); 4].map(|()| self.generations[0] + pool.context.random.below(self.population));
            let len = pool.len();
            self.parents = tournament(entrants, |row| pool.score(row));
            self.cut = pool.chance(self.crossover).then(|| cut_points(&mut pool.context.random, len));
        } else {
            self.parents.reverse();
        }
        let child = self.generations[1] + self.born;
        // Twins have only copies of themselves, and late in a run most parents are twins.
        let cut = self.cut.clone().filter(|_| pool.order(self.parents[0]) != pool.order(self.parents[1]));
        let is_crossed = cut.is_some();
        match cut {
            Some(cut) => pool.cross(self.parents, cut, child),
            None => pool.copy(self.parents[0], child),
        }
        let is_mutated = pool.chance(self.mutation);
        if is_mutated {
            pool.swap(child);
        }
        if is_crossed || is_mutated {
            pool.evaluate(child);
        } else {
            // The thesis scores every child, so a budget gains nothing from this short cut.
            pool.evaluations.count_one();
        }
        self.born = (self.born + 1) % self.population;
        if self.born == 0 {
            self.generations.reverse();
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tournament_of_four_yields_its_best_two() {
        let costs = [5.0, 3.0, 9.0, 1.0, 0.5];
        assert_eq!(tournament([0, 1, 2, 3], |row| Score { cost: costs[row], ..Score::default() }), [3, 1]);
    }
}
