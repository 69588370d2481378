//! The discrete particle swarm (3.4.3), after M. Clerc, "Discrete particle swarm optimization", 2004.
//!
//! A velocity is a list of swaps of positions, and a sum of velocities is one list after the other. However long,
//! a list is kept as the one permutation that it comes to: for each position, the one that its customer comes from.

use super::operators::distinct_pair;
use super::pool::{BEST, FIRST, Pool};
use super::{Choices, Method};
use crate::memory::{Footprint, Memory};
use crate::problem::view::View;
use crate::search::Parameter;

pub(super) struct Swarm {
    particles: usize,
    cognitive: f32,
    social: f32,
    seeded: usize,
    next: usize,
}

/// The swaps that turn `from` into `to`. `work` has two cells for each value and two more.
fn difference<'a>(from: &[u16], to: &[u16], work: &mut [u16], swaps: &'a mut [[u16; 2]]) -> &'a [[u16; 2]] {
    let (order, positions) = work.split_at_mut(from.len());
    order.copy_from_slice(from);
    from.iter().zip(0..).for_each(|(&value, position)| positions[usize::from(value)] = position);
    let mut count = 0;
    for (position, &wanted) in to.iter().enumerate() {
        let (found, displaced) = (positions[usize::from(wanted)], order[position]);
        if displaced != wanted {
            (order[usize::from(found)], positions[usize::from(displaced)]) = (displaced, found);
            swaps[count] = [position as u16, found];
            count += 1;
        }
    }
    &swaps[..count]
}

/// A factor below 1 cuts a list, and one above repeats it.
fn scaled(factor: f32, swaps: &[[u16; 2]]) -> impl Iterator<Item = [u16; 2]> {
    swaps.iter().copied().cycle().take((factor * swaps.len() as f32) as usize)
}

fn apply(order: &mut [u16], swaps: impl Iterator<Item = [u16; 2]>) {
    swaps.for_each(|[a, b]| order.swap(a.into(), b.into()));
}

/// Moves a particle by its whole velocity.
fn fly(order: &mut [u16], velocity: &[u16], work: &mut [u16]) {
    work[..order.len()].copy_from_slice(order);
    order.iter_mut().zip(velocity).for_each(|(cell, &from)| *cell = work[usize::from(from)]);
}

impl Swarm {
    pub fn new(choices: &Choices) -> Self {
        Self {
            particles: choices.count(Parameter::Population, [100; 2]),
            cognitive: choices.get(Parameter::Cognitive, [2.7; 2]),
            social: choices.get(Parameter::Social, [1.7; 2]),
            seeded: 0,
            next: 0,
        }
    }
}

impl Method for Swarm {
    fn population(&self) -> usize {
        self.particles
    }

    /// Each particle's position, and then each one's best.
    fn rows(&self) -> usize {
        2 * self.particles
    }

    fn footprint(&self, view: &View) -> Footprint {
        let velocities = self.particles.saturating_mul(view.customers);
        Footprint { floats: 0, words: 0, shorts: velocities.saturating_add(4 * view.customers + 2) }
    }

    fn advance(&mut self, pool: &mut Pool, mut memory: Memory) -> bool {
        let (len, seeding) = (pool.len(), self.seeded < self.particles);
        let particle = if seeding { self.seeded } else { self.next };
        let (row, own_best) = (FIRST + particle, FIRST + self.particles + particle);
        let (work, swaps) = (memory.shorts(2 * len + 2), memory.short_rows(len));
        let velocity = &mut memory.shorts(self.particles * len)[particle * len..][..len];
        if seeding {
            velocity.iter_mut().zip(0..).for_each(|(cell, position)| *cell = position);
            for _ in 0..pool.context.random.below(len) {
                let (a, b) = distinct_pair(&mut pool.context.random, len);
                velocity.swap(a, b);
            }
            pool.draw(row);
            pool.copy(row, own_best);
            self.seeded += 1;
            return false;
        }
        for (attractor, factor) in [(own_best, self.cognitive), (BEST, self.social)] {
            let factor = factor * pool.context.random.unit();
            apply(velocity, scaled(factor, difference(pool.order(row), pool.order(attractor), work, swaps)));
        }
        fly(pool.order_mut(row), velocity, work);
        pool.evaluate(row);
        pool.improve(own_best, row);
        self.next = (self.next + 1) % self.particles;
        true
    }
}

#[cfg(test)]
mod tests {
    use super::super::operators::tests::random_order;
    use super::*;
    use crate::random::Random;

    #[test]
    fn a_difference_is_a_list_of_swaps_that_a_factor_cuts_or_repeats() {
        let mut swaps = [[0; 2]; 4];
        let swaps = difference(&[1, 2, 3, 4], &[2, 3, 1, 4], &mut [0; 10], &mut swaps);
        assert_eq!(swaps, [[0, 1], [1, 2]]);
        assert!(scaled(0.6, swaps).eq([[0, 1]]) && scaled(1.5, swaps).eq([[0, 1], [1, 2], [0, 1]]));
    }

    #[test]
    fn a_velocity_moves_a_particle_as_all_of_its_swaps_would() {
        let random = &mut Random::new(1);
        let swaps: [[u16; 2]; 100] = core::array::from_fn(|_| [(); 2].map(|()| random.below(7) as u16));
        let (mut swapped, mut flown, mut velocity) =
            ([4, 2, 7, 1, 3, 6, 5], [4, 2, 7, 1, 3, 6, 5], [0, 1, 2, 3, 4, 5, 6]);
        apply(&mut swapped, swaps.into_iter());
        apply(&mut velocity, swaps.into_iter());
        fly(&mut flown, &velocity, &mut [0; 16]);
        assert_eq!(flown, swapped);
    }

    #[test]
    fn a_difference_turns_one_permutation_into_the_other() {
        let random = &mut Random::new(1);
        for len in (1..=40).cycle().take(400) {
            let (mut from, to, mut swaps) = (random_order(len, random), random_order(len, random), [[0; 2]; 40]);
            let swaps = difference(&from, &to, &mut [0; 82], &mut swaps);
            apply(&mut from, scaled(1.0, swaps));
            assert_eq!(from, to);
        }
    }
}
