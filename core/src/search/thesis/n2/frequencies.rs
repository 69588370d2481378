//! N2's long-term memory: how often each customer has stood at each position on each vehicle.
//!
//! It is the largest buffer of any algorithm, so a counter is one byte. When one fills, all are halved and only every
//! other solution is counted from then on, which keeps each rate right on average.

use super::super::pool::Pool;
use crate::memory::Memory;
use crate::problem::view::View;

pub(super) struct Scale {
    /// How many solutions one count stands for.
    solutions_per_count: f32,
    /// The thesis's current iteration, which starts at 1.
    generation: f32,
}

pub(super) struct Frequencies<'a> {
    /// Two counters to a cell.
    cells: &'a mut [u16],
    positions: usize,
    vehicles: usize,
    scale: &'a mut Scale,
}

impl<'a> Frequencies<'a> {
    pub fn shorts(view: &View) -> usize {
        (view.customers * view.customers).saturating_mul(view.vehicles()).div_ceil(2)
    }

    pub fn cut(view: &View, scale: &'a mut Option<Scale>, memory: &mut Memory<'a>) -> Self {
        Self::new(memory.shorts(Self::shorts(view)), view.customers, view.vehicles(), scale)
    }

    fn new(cells: &'a mut [u16], positions: usize, vehicles: usize, scale: &'a mut Option<Scale>) -> Self {
        let scale = scale.get_or_insert_with(|| {
            cells.fill(0);
            Scale { solutions_per_count: 1.0, generation: 1.0 }
        });
        Self { cells, positions, vehicles, scale }
    }

    /// The cell, and the shift to the counter in it.
    #[inline(always)]
    fn locate(&self, customer: u16, position: usize, vehicle: u16) -> (usize, usize) {
        let index = ((usize::from(customer) - 1) * self.positions + position) * self.vehicles + usize::from(vehicle);
        (index / 2, index % 2 * 8)
    }

    #[inline(always)]
    pub fn count(&self, customer: u16, position: usize, vehicle: u16) -> i32 {
        let (cell, shift) = self.locate(customer, position, vehicle);
        i32::from(self.cells[cell] >> shift & 0xFF)
    }

    /// The counts of a whole solution.
    pub fn total(&self, order: &[u16], vehicles: &[u16]) -> i32 {
        order
            .iter()
            .zip(vehicles)
            .enumerate()
            .map(|(position, (&customer, &vehicle))| self.count(customer, position, vehicle))
            .sum()
    }

    /// The mean permanence rate (equation 51) of a solution whose counts add up to `total`.
    #[inline(always)]
    pub fn permanence(&self, total: i32) -> f32 {
        total as f32 * (self.scale.solutions_per_count / self.scale.generation)
    }

    /// Counts `row`, which must be the one last evaluated.
    pub fn record(&mut self, pool: &mut Pool, row: usize) {
        if pool.chance(1.0 / self.scale.solutions_per_count) {
            self.add(pool.order(row), pool.decoder.vehicles);
        }
    }

    fn add(&mut self, order: &[u16], vehicles: &[u16]) {
        let mut full = false;
        for (position, (&customer, &vehicle)) in order.iter().zip(vehicles).enumerate() {
            let (cell, shift) = self.locate(customer, position, vehicle);
            self.cells[cell] += 1 << shift;
            full |= self.cells[cell] >> shift & 0xFF == 0xFF;
        }
        if full {
            self.cells.iter_mut().for_each(|cell| *cell = *cell >> 1 & 0x7F7F);
            self.scale.solutions_per_count *= 2.0;
        }
    }

    pub fn end_generation(&mut self) {
        self.scale.generation += 1.0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The solution of the thesis's figure 19, with vehicles counted from 0.
    const ORDER: [u16; 6] = [1, 4, 5, 6, 3, 2];
    const VEHICLES: [u16; 6] = [0, 3, 1, 0, 1, 1];

    #[test]
    fn permanence_is_the_counts_of_a_solution_over_the_generation() {
        let (mut cells, mut scale) = ([9; 72], None);
        let mut memory = Frequencies::new(&mut cells, 6, 4, &mut scale);
        (0..3).for_each(|_| memory.add(&ORDER, &VEHICLES));
        memory.end_generation();
        // With 4 and 5 swapped, four customers stand where they stood three times.
        assert_eq!(memory.permanence(memory.total(&[1, 5, 4, 6, 3, 2], &VEHICLES)), 4.0 * 3.0 / 2.0);
    }

    #[test]
    fn a_full_counter_keeps_its_rate() {
        let (mut cells, mut scale) = ([0; 72], None);
        let mut memory = Frequencies::new(&mut cells, 6, 4, &mut scale);
        (0..255).for_each(|_| memory.add(&ORDER, &VEHICLES));
        assert_eq!((memory.count(1, 0, 0), memory.count(1, 0, 1), memory.permanence(127)), (127, 0, 254.0));
    }
}
