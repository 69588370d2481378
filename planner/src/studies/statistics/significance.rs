//! Tests of significance.

use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor, Normal};

use super::Sample;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Test {
    pub statistic: f64,
    pub p: f64,
}

impl Test {
    /// At the 5% level.
    pub fn rejects(self) -> bool {
        self.p < 0.05
    }
}

/// Mood's median test on each group's counts at or below, and above, the grand median, without Yates's correction.
/// `None` with one group, or with every value on one side.
pub fn moods_test(counts: &[[usize; 2]]) -> Option<Test> {
    let sides = [0, 1].map(|side| counts.iter().map(|group| group[side] as f64).sum::<f64>());
    let term = |group: &[usize; 2], side: usize| {
        let expected = (group[0] + group[1]) as f64 * sides[side] / (sides[0] + sides[1]);
        (group[side] as f64 - expected).powi(2) / expected
    };
    let statistic =
        Some(counts.iter().map(|group| term(group, 0) + term(group, 1)).sum::<f64>()).filter(|sum| sum.is_finite())?;
    Some(Test { statistic, p: ChiSquared::new(counts.len() as f64 - 1.0).ok()?.sf(statistic) })
}

/// The one-way analysis of variance. `None` with one group, or where no group varies.
pub fn anova(groups: &[&Sample]) -> Option<Test> {
    let all = Sample::new(groups.iter().flat_map(|group| group.values()).copied())?;
    let within: f64 = groups.iter().map(|group| group.squares()).sum();
    let freedoms = ((groups.len() - 1) as f64, (all.values().len() - groups.len()) as f64);
    let statistic = ((all.squares() - within).max(0.0) / freedoms.0) / (within / freedoms.1);
    let distribution = FisherSnedecor::new(freedoms.0, freedoms.1).ok().filter(|_| statistic.is_finite())?;
    Some(Test { statistic, p: distribution.sf(statistic) })
}

/// Shapiro and Wilk's test of normality, by the approximations of Royston (1992), which were fitted for 12 to 5,000
/// values. `None` below 12, or where the values differ by rounding alone.
pub fn shapiro_wilk(sample: &Sample) -> Option<Test> {
    let (count, normal) = (sample.values().len(), Normal::standard());
    if count < 12 || sample.max() - sample.min() < 1e-9 {
        return None;
    }
    let size = count as f64;
    let polynomial = |factors: &[f64], x: f64| factors.iter().rev().fold(0.0, |sum, factor| sum * x + factor);
    // The weights are symmetric, so these are of the upper half, from the largest value down.
    let expected: Vec<f64> =
        (0..count / 2).map(|rank| -normal.inverse_cdf((rank as f64 + 0.625) / (size + 0.25))).collect();
    let squares = |values: &[f64]| 2.0 * values.iter().map(|value| value * value).sum::<f64>();
    let corrections = [
        [0.0, 0.221_157, -0.147_981, -2.071_190, 4.434_685, -2.706_056],
        [0.0, 0.042_981, -0.293_762, -1.752_461, 5.682_633, -3.582_633],
    ];
    let outer = [0, 1]
        .map(|rank| expected[rank] / squares(&expected).sqrt() + polynomial(&corrections[rank], size.sqrt().recip()));
    let scale = ((1.0 - squares(&outer)) / squares(&expected[2..])).sqrt();
    let weights = outer.into_iter().chain(expected[2..].iter().map(|value| value * scale));
    let spreads = sample.values().iter().rev().zip(sample.values()).map(|(high, low)| high - low);
    let slope: f64 = weights.zip(spreads).map(|(weight, spread)| weight * spread).sum();
    let statistic = (slope * slope / sample.squares()).min(1.0);
    let mean = polynomial(&[-1.5861, -0.310_82, -0.083_751, 0.003_891_5], size.ln());
    let deviation = polynomial(&[-0.4803, -0.082_676, 0.003_030_2], size.ln()).exp();
    Some(Test { statistic, p: normal.sf(((1.0 - statistic).ln() - mean) / deviation) })
}

#[cfg(test)]
mod tests {
    use super::super::tests::assert_near;
    use super::*;

    #[test]
    fn moods_test_gives_the_statistics_of_the_thesis_tables_9_and_11() {
        assert_near(moods_test(&[[221, 319], [503, 37], [350, 190], [6, 534]]).unwrap().statistic, 983.6, 0.05);
        assert_near(moods_test(&[[2, 98], [48, 52], [100, 0]]).unwrap().statistic, 192.32, 0.005);
        assert_eq!((moods_test(&[[5, 0], [5, 0]]), moods_test(&[[5, 5]])), (None, None));
    }

    fn powers(count: u32, exponent: f64) -> Sample {
        Sample::new((1..=count).map(|number| f64::from(number).powf(exponent))).unwrap()
    }

    #[test]
    fn shapiro_wilk_agrees_with_scipy() {
        for (count, exponent, statistic, p) in
            [(12, 1.0, 0.966_896, 8.757e-01), (25, 3.0, 0.833_620, 8.743e-04), (2160, 0.7, 0.957_062, 9.476e-25)]
        {
            let test = shapiro_wilk(&powers(count, exponent)).unwrap();
            assert_near(test.statistic, statistic, 1e-6);
            assert_near(test.p / p, 1.0, 1e-3);
        }
        assert_eq!((shapiro_wilk(&powers(11, 1.0)), shapiro_wilk(&powers(20, 0.0))), (None, None));
    }

    #[test]
    fn the_analysis_of_variance_agrees_with_scipy() {
        let test = anova(&[&powers(5, 1.0), &powers(7, 1.2), &powers(6, 0.5)]).unwrap();
        assert_near(test.statistic, 4.2203, 1e-4);
        assert_near(test.p, 0.0351, 1e-4);
        assert_eq!((anova(&[&powers(5, 1.0)]), anova(&[&powers(5, 0.0), &powers(5, 0.0)])), (None, None));
    }
}
