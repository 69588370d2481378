//! Random draws. All come from `u32`, so that 32-bit and 64-bit targets make the same choices.

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

#[derive(Clone, Debug)]
pub(crate) struct Random(XorShiftRng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(XorShiftRng::seed_from_u64(seed))
    }

    #[inline]
    pub fn bits(&mut self) -> u32 {
        self.0.next_u32()
    }

    /// Uniform in `0..bound`; 0 where the range is empty.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.bits()) * u64::from(bound as u32)) >> 32) as usize
    }

    /// Uniform in `low..=high`.
    #[inline]
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    /// Uniform in `[0, 1)`.
    #[inline]
    pub fn unit(&mut self) -> f32 {
        (self.bits() >> 8) as f32 / (1 << 24) as f32
    }

    #[inline]
    pub fn chance(&mut self, probability: f32) -> bool {
        self.unit() < probability
    }

    #[inline]
    pub fn coin(&mut self) -> bool {
        self.bits() >> 31 == 1
    }

    /// Exponential with mean 1.
    pub fn exponential(&mut self) -> f32 {
        -libm::logf(1.0 - self.unit())
    }

    #[cfg(feature = "thesis")]
    pub fn shuffle(&mut self, items: &mut [u16]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A new release of the generator may change its stream, and with it every seeded plan.
    #[test]
    fn the_stream_is_pinned() {
        let mut random = Random::new(0);
        assert_eq!([random.bits(), random.bits()], [3421425365, 3819375508]);
    }

    #[test]
    fn libm_gives_the_same_bits_on_every_target() {
        assert_eq!(libm::logf(0.3).to_bits(), 0xBF9A_1BC8);
        assert_eq!(libm::expf(-2.5).to_bits(), 0x3DA8_1C2E);
    }
}
