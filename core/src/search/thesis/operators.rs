//! The operators on permutations that the algorithms share. A permutation holds the numbers 1 to its length.

use core::ops::Range;

use crate::random::Random;

/// Notes in an octave of the chromatic scale.
const OCTAVE: usize = 12;
/// The first, fourth, fifth and eighth note (3.4.4.10).
const KEY_NOTES: [usize; 4] = [0, 3, 4, 7];

/// Two different numbers below `bound`, where there are two.
pub fn distinct_pair(random: &mut Random, bound: usize) -> (usize, usize) {
    let first = random.below(bound);
    (first, (first + 1 + random.below(bound - 1)) % bound)
}

/// The positions between two random cut points.
pub fn cut_points(random: &mut Random, len: usize) -> Range<usize> {
    let (a, b) = (random.below(len + 1), random.below(len + 1));
    a.min(b)..a.max(b)
}

/// Swap mutation, which the chromatic algorithm calls inspiration (3.4.4.9).
pub fn swap(order: &mut [u16], random: &mut Random) {
    let (a, b) = distinct_pair(random, order.len());
    order.swap(a, b);
}

/// Brings `value` to `position`; what stood there takes its place. Returns whether anything moved.
///
/// With the value that the best melody has there, this is the use of the best melody (3.4.4.5).
pub fn bring(order: &mut [u16], position: usize, value: u16) -> bool {
    let from = order.iter().position(|&other| other == value).unwrap_or(position);
    order.swap(position, from);
    from != position
}

/// Similar block two-point order crossover (Ruiz, Maroto and Alcaraz 2005). `used` has a cell for each value.
pub fn sb2ox(own: &[u16], other: &[u16], cut: Range<usize>, child: &mut [u16], used: &mut [u16]) {
    let agree = |position: usize| own.get(position).is_some_and(|value| *value == other[position]);
    for (position, (&value, cell)) in own.iter().zip(&mut *child).enumerate() {
        let kept =
            cut.contains(&position) || (agree(position) && (agree(position.wrapping_sub(1)) || agree(position + 1)));
        (*cell, used[usize::from(value)]) = (if kept { value } else { 0 }, kept.into());
    }
    let rest = other.iter().filter(|&&value| used[usize::from(value)] == 0);
    child.iter_mut().filter(|cell| **cell == 0).zip(rest).for_each(|(cell, &value)| *cell = value);
}

/// Combination of two melodies (3.4.4.7): each position takes the note of the one that `takes_second` picks, or,
/// where that note is used, that melody's next unused one.
pub fn combine(melodies: [&[u16]; 2], mut takes_second: impl FnMut() -> bool, child: &mut [u16], used: &mut [u16]) {
    used.fill(0);
    for (position, cell) in child.iter_mut().enumerate() {
        let (before, onwards) = melodies[usize::from(takes_second())].split_at(position);
        *cell = onwards.iter().chain(before).copied().find(|&note| used[usize::from(note)] == 0).unwrap_or(0);
        used[usize::from(*cell)] = 1;
    }
}

/// The lowest and highest chromatic-scale neighbour of `note` (equations 40 to 48).
fn scale_range(note: usize, notes: usize) -> (usize, usize) {
    let octave = note / OCTAVE * OCTAVE;
    let (low, high) = (octave.max(1), (octave + OCTAVE).min(notes));
    let middle = (low + high).div_ceil(2);
    if 2 * note <= low + high { (low, (middle + 1).min(notes)) } else { (middle, high) }
}

/// A lower and a higher chromatic-scale neighbour of `note` (3.4.4.6). Either may be the note itself.
pub fn scale_neighbours(note: u16, notes: usize, random: &mut Random) -> [u16; 2] {
    let (low, high) = scale_range(note.into(), notes);
    [random.between(low, note.into()) as u16, random.between(note.into(), high) as u16]
}

/// A rotation of notes (3.4.4.10). It is drawn apart from its use, since N1 applies one to every melody.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rotation {
    /// The key notes from this position each move one key to the left.
    Ascending(usize),
    /// The same, to the right.
    Descending(usize),
    /// For a melody shorter than eight notes.
    Swap(usize, usize),
}

impl Rotation {
    pub fn draw(random: &mut Random, len: usize) -> Self {
        if len <= KEY_NOTES[3] {
            let (a, b) = distinct_pair(random, len);
            return Self::Swap(a, b);
        }
        let first = random.below(len - KEY_NOTES[3]);
        if random.coin() { Self::Ascending(first) } else { Self::Descending(first) }
    }

    pub fn apply(self, order: &mut [u16]) {
        let mut swap_keys = |first: usize, key: usize| order.swap(first + KEY_NOTES[key], first + KEY_NOTES[key + 1]);
        match self {
            Self::Ascending(first) => (0..3).for_each(|key| swap_keys(first, key)),
            Self::Descending(first) => (0..3).rev().for_each(|key| swap_keys(first, key)),
            Self::Swap(a, b) => order.swap(a, b),
        }
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    #[test]
    fn sb2ox_keeps_shared_blocks_then_the_cut_then_the_other_parents_order() {
        // The parents share the block 2 3, and 8 on its own, which is no block.
        let (own, other, mut child) = ([1, 2, 3, 4, 5, 6, 7, 8, 9], [9, 2, 3, 7, 6, 1, 5, 8, 4], [0; 9]);
        sb2ox(&own, &other, 4..6, &mut child, &mut [0; 10]);
        assert_eq!(child, [9, 2, 3, 7, 5, 6, 1, 8, 4]);
        sb2ox(&own, &other, 8..9, &mut child, &mut [0; 10]);
        assert_eq!(child, [7, 2, 3, 6, 1, 5, 8, 4, 9]);
    }

    #[test]
    fn use_of_the_best_melody_repairs_by_swapping() {
        let mut melody = [3, 1, 4, 2];
        assert!(bring(&mut melody, 0, 2) && !bring(&mut melody, 1, 1));
        assert_eq!(melody, [2, 1, 4, 3]);
    }

    #[test]
    fn combination_takes_the_next_unused_note_and_wraps_around() {
        let (mut picks, mut child) = ([false, true, false, true, true].into_iter(), [0; 5]);
        combine([&[1, 2, 3, 4, 5], &[2, 1, 5, 3, 4]], || picks.next().unwrap(), &mut child, &mut [0; 6]);
        assert_eq!(child, [1, 5, 3, 4, 2]);
    }

    #[test]
    fn scale_neighbours_stay_in_the_notes_half_of_its_octave() {
        // Of 30 notes, the octaves are 1 to 12 (halved at 6.5), 12 to 24 (at 18) and 24 to 30 (at 27).
        let ranges = [3, 7, 12, 18, 19, 25, 30].map(|note| scale_range(note, 30));
        assert_eq!(ranges, [(1, 8), (7, 12), (12, 19), (12, 19), (18, 24), (24, 28), (27, 30)]);
    }

    #[test]
    fn rotation_moves_the_first_fourth_fifth_and_eighth_note() {
        let (mut up, mut down) = ([1, 2, 3, 4, 5, 6, 7, 8, 9], [1, 2, 3, 4, 5, 6, 7, 8, 9]);
        Rotation::Ascending(0).apply(&mut up);
        Rotation::Descending(1).apply(&mut down);
        assert_eq!((up, down), ([4, 2, 3, 5, 8, 6, 7, 1, 9], [1, 9, 3, 4, 2, 5, 7, 8, 6]));
    }

    #[test]
    fn a_swap_of_two_notes_exchanges_them() {
        let mut melody = [1, 2];
        swap(&mut melody, &mut Random::new(1));
        assert_eq!(melody, [2, 1]);
    }

    pub type Order = heapless::Vec<u16, 40>;

    pub fn random_order(len: usize, random: &mut Random) -> Order {
        let mut order: Order = (1..=len as u16).collect();
        random.shuffle(&mut order);
        order
    }

    #[test]
    fn every_operator_yields_a_permutation() {
        let random = &mut Random::new(1);
        for case in 0..2000 {
            let (len, used) = (1 + case % 40, &mut [7; 41]);
            let (a, mut b, mut child) =
                (random_order(len, random), random_order(len, random), random_order(len, random));
            let check = |order: &[u16]| assert!((1..=len as u16).all(|note| order.contains(&note)), "{order:?}");
            for position in cut_points(random, len) {
                bring(&mut b, position, a[position]);
            }
            check(&b);
            sb2ox(&a, &b, cut_points(random, len), &mut child, used);
            check(&child);
            combine([&a, &b], || random.coin(), &mut child, used);
            check(&child);
            swap(&mut child, random);
            check(&child);
            Rotation::draw(random, len).apply(&mut child);
            check(&child);
            for neighbour in scale_neighbours(child[0], len, random) {
                assert!(child.contains(&neighbour));
                bring(&mut child, 0, neighbour);
                check(&child);
            }
        }
    }
}
