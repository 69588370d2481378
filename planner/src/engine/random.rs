//! Random draws for the host's own needs: instances and simulated days. They are the same on every machine.

use rand_core::{Rng, SeedableRng};
use rand_xorshift::XorShiftRng;

pub struct Random(XorShiftRng);

/// One seed from several numbers, each of which changes every bit of it (the SplitMix64 finaliser).
pub fn mix(parts: &[u64]) -> u64 {
    parts.iter().fold(0, |state: u64, &part| {
        let bits = state.wrapping_add(0x9E37_79B9_7F4A_7C15) ^ part;
        let bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ (bits >> 31)
    })
}

impl Random {
    /// The stream that `key` names.
    pub fn new(key: &[u64]) -> Self {
        Self(XorShiftRng::seed_from_u64(mix(key)))
    }

    /// Uniform in `[0, 1)`.
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.unit() * bound as f64) as usize
    }

    /// Exponential with mean 1.
    pub fn exponential(&mut self) -> f64 {
        -libm::log(1.0 - self.unit())
    }

    /// Log-normal, with mean 1 and this standard deviation, by the Box-Muller transform.
    pub fn factor(&mut self, deviation: f64) -> f64 {
        let variance = libm::log1p(deviation * deviation);
        let normal = (2.0 * self.exponential()).sqrt() * libm::cos(std::f64::consts::TAU * self.unit());
        libm::exp(variance.sqrt() * normal - variance / 2.0)
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_have_mean_one_and_the_deviation_asked_for() {
        let factors = || (0..20_000).map(|key| Random::new(&[key]).factor(0.3));
        let mean = factors().sum::<f64>() / 20_000.0;
        let deviation = (factors().map(|factor| (factor - mean).powi(2)).sum::<f64>() / 19_999.0).sqrt();
        assert!((mean - 1.0).abs() < 0.01 && (deviation - 0.3).abs() < 0.01);
        assert_eq!(Random::new(&[1]).factor(0.0), 1.0);
    }
}
