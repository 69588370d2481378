//! The statistics of experiments and simulations. Distributions come from `statrs`.

use statrs::distribution::{
    Binomial, ChiSquared, ContinuousCDF, Discrete, DiscreteCDF, FisherSnedecor, Poisson, StudentsT,
};
use statrs::function::beta::beta_reg;

/// Values in ascending order; at least one.
#[derive(Clone, Debug)]
pub struct Sample(Vec<f64>);

/// Whether two results differ by rounding alone.
pub fn tie(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
}

impl Sample {
    pub fn new(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.into_iter().collect();
        values.sort_by(f64::total_cmp);
        (!values.is_empty()).then_some(Self(values))
    }

    pub fn values(&self) -> &[f64] {
        &self.0
    }

    pub fn min(&self) -> f64 {
        self.0[0]
    }

    pub fn max(&self) -> f64 {
        self.0[self.0.len() - 1]
    }

    pub fn mean(&self) -> f64 {
        self.min() + self.0.iter().map(|value| value - self.min()).sum::<f64>() / self.0.len() as f64
    }

    /// The sample standard deviation; 0 where all values tie.
    pub fn deviation(&self) -> f64 {
        let mean = self.mean();
        let squares: f64 = self.0.iter().map(|value| (value - mean) * (value - mean)).sum();
        if tie(self.min(), self.max()) { 0.0 } else { (squares / (self.0.len() - 1) as f64).sqrt() }
    }

    /// Interpolated between order statistics, as R and NumPy do by default.
    pub fn quantile(&self, share: f64) -> f64 {
        let position = share * (self.0.len() - 1) as f64;
        let (below, above) = (self.0[position.floor() as usize], self.0[position.ceil() as usize]);
        below + (above - below) * position.fract()
    }

    /// Equation 54, as a function. Where all runs tie, each is as good as the mean, and scores 0.
    pub fn standardiser(&self) -> impl Fn(f64) -> f64 + use<> {
        let (mean, deviation) = (self.mean(), self.deviation());
        move |value| if deviation == 0.0 { 0.0 } else { (value - mean) / deviation }
    }

    /// Student's 95% confidence interval for the mean; none for a single value.
    pub fn mean_limits(&self) -> Option<(f64, f64)> {
        let count = self.0.len() as f64;
        let margin =
            StudentsT::new(0.0, 1.0, (count - 1.0).min(1e4)).ok()?.inverse_cdf(0.975) * self.deviation() / count.sqrt();
        Some((self.mean() - margin, self.mean() + margin))
    }

    /// Order statistics that hold the median with at least 95% confidence; none below six values.
    pub fn median_limits(&self) -> Option<(f64, f64)> {
        let count = self.0.len();
        let below = Binomial::new(0.5, count as u64).ok()?;
        let outside = (0..count / 2).take_while(|&rank| below.cdf(rank as u64) <= 0.025).last()?;
        Some((self.0[outside], self.0[count - 1 - outside]))
    }
}

/// Mood's median test on each group's counts at or below, and above, the grand median: chi-squared and its p-value.
/// `None` with one group, or with every value on one side.
pub fn moods_test(counts: &[[usize; 2]]) -> Option<(f64, f64)> {
    let sides = [0, 1].map(|side| counts.iter().map(|group| group[side] as f64).sum::<f64>());
    let term = |group: &[usize; 2], side: usize| {
        let expected = (group[0] + group[1]) as f64 * sides[side] / (sides[0] + sides[1]);
        (group[side] as f64 - expected).powi(2) / expected
    };
    let statistic =
        Some(counts.iter().map(|group| term(group, 0) + term(group, 1)).sum::<f64>()).filter(|sum| sum.is_finite())?;
    Some((statistic, ChiSquared::new(counts.len() as f64 - 1.0).ok()?.sf(statistic)))
}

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
    use super::*;

    fn assert_near(found: f64, expected: f64, tolerance: f64) {
        assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
    }

    #[test]
    fn moods_test_gives_the_statistics_of_the_thesis_tables_9_and_11() {
        assert_near(moods_test(&[[221, 319], [503, 37], [350, 190], [6, 534]]).unwrap().0, 983.6, 0.05);
        assert_near(moods_test(&[[2, 98], [48, 52], [100, 0]]).unwrap().0, 192.32, 0.005);
        assert_eq!((moods_test(&[[5, 0], [5, 0]]), moods_test(&[[5, 5]])), (None, None));
    }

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

    #[test]
    fn z_scores_use_the_sample_deviation_and_are_zero_where_all_tie() {
        assert_eq!(Sample::new([1.0, 2.0, 3.0]).unwrap().standardiser()(3.0), 1.0);
        assert_eq!(Sample::new([0.3, 0.1 + 0.2]).unwrap().standardiser()(0.3), 0.0);
    }

    #[test]
    fn the_mean_of_three_has_students_interval() {
        assert_near(
            Sample::new([1.0, 2.0, 3.0]).unwrap().mean_limits().unwrap().1,
            2.0 + 4.302_653 / 3f64.sqrt(),
            1e-5,
        );
    }

    #[test]
    fn the_median_of_ten_lies_between_the_second_and_the_ninth() {
        assert_eq!(Sample::new((1..=10).map(f64::from)).unwrap().median_limits(), Some((2.0, 9.0)));
        assert_eq!(Sample::new((1..=5).map(f64::from)).unwrap().median_limits(), None);
    }
}
