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

    /// Exponential with mean 1, to within 0.006. A float's exponent is most of its logarithm, and a parabola the rest.
    #[inline]
    pub fn exponential(&mut self) -> f32 {
        let bits = ((self.bits() >> 8 | 1) as f32).to_bits();
        let (exponent, fraction) = ((bits >> 23) as f32 - 127.0, (bits & 0x7F_FFFF) as f32 / (1 << 23) as f32);
        core::f32::consts::LN_2 * (24.0 - exponent - fraction * (1.3466 - 0.3466 * fraction))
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
    fn exponential_draws_are_those_of_the_logarithm() {
        let (mut random, mut twin) = (Random::new(1), Random::new(1));
        for _ in 0..10_000 {
            let exact = -libm::logf((twin.bits() >> 8 | 1) as f32 / (1 << 24) as f32);
            assert!((random.exponential() - exact).abs() < 0.006, "{exact}");
        }
    }

    #[test]
    fn libm_gives_the_same_bits_on_every_target() {
        assert_eq!(libm::logf(0.3).to_bits(), 0xBF9A_1BC8);
        assert_eq!(libm::expf(-2.5).to_bits(), 0x3DA8_1C2E);
    }
}
