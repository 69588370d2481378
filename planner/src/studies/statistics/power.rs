//! How many replicates an experiment needs (the thesis's annex 2).

use statrs::distribution::{ContinuousCDF, Discrete, FisherSnedecor, Poisson};
use statrs::function::beta::beta_reg;

/// The power of a one-way analysis of variance at 5% to find two of `levels` means a difference D apart.
/// `effect` is D² over the variance. The noncentral F distribution is summed as a Poisson mixture of betas.
pub fn power(levels: usize, replicates: usize, effect: f64) -> Option<f64> {
    let (between, within) = (levels as f64 - 1.0, (levels * (replicates - 1)) as f64);
    let critical = FisherSnedecor::new(between, within).ok()?.inverse_cdf(0.95);
    let (limit, half_noncentrality) =
        (between * critical / (between * critical + within), replicates as f64 * effect / 4.0);
    if half_noncentrality > 1e4 {
        return Some(1.0);
    }
    let weights = Poisson::new(half_noncentrality).ok()?;
    let terms = 0..(half_noncentrality + 10.0 * half_noncentrality.sqrt()) as u64 + 30;
    Some(
        1.0 - terms
            .map(|term| weights.pmf(term) * beta_reg(between / 2.0 + term as f64, within / 2.0, limit))
            .sum::<f64>(),
    )
}

/// The fewest replicates that reach 90% power, if 100,000 do.
pub fn replicates_needed(levels: usize, effect: f64) -> Option<usize> {
    let enough = |replicates| power(levels, replicates, effect).is_some_and(|power| power >= 0.9);
    let (mut too_few, mut plenty) =
        (1, (1..=17).map(|doublings| 1 << doublings).find(|&replicates| enough(replicates))?);
    while too_few + 1 < plenty {
        let middle = usize::midpoint(too_few, plenty);
        *(if enough(middle) { &mut plenty } else { &mut too_few }) = middle;
    }
    Some(plenty)
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_near;
    use super::*;

    #[test]
    fn power_is_exact_for_the_thesis_annexes_2_and_5() {
        let (one, two) = (1530.361898 / 516.4419, 1109693.275 / 377180.3237);
        for (levels, replicates, effect, expected) in [
            (4, 10, one, 0.8783),
            (4, 11, one, 0.9125),
            (4, 12, one, 0.9379),
            (3, 9, two, 0.8731),
            (3, 10, two, 0.9108),
        ] {
            assert_near(power(levels, replicates, effect).unwrap(), expected, 1e-4);
        }
        assert_eq!(
            [(4, one), (3, two), (3, f64::INFINITY)].map(|(levels, effect)| replicates_needed(levels, effect)),
            [Some(11), Some(10), Some(2)]
        );
    }
}
