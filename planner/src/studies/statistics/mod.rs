//! The statistics of experiments and simulations. Distributions come from `statrs`.

mod power;
mod significance;

use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, StudentsT};

pub use power::{power, replicates_needed};
pub use significance::{Test, anova, moods_test, shapiro_wilk};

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
        if tie(self.min(), self.max()) { 0.0 } else { (self.squares() / (self.0.len() - 1) as f64).sqrt() }
    }

    fn squares(&self) -> f64 {
        self.residuals().map(|residual| residual * residual).sum()
    }

    /// Interpolated between order statistics, as R and NumPy do by default.
    pub fn quantile(&self, share: f64) -> f64 {
        let position = share * (self.0.len() - 1) as f64;
        let (below, above) = (self.0[position.floor() as usize], self.0[position.ceil() as usize]);
        below + (above - below) * position.fract()
    }

    /// The interquartile range.
    pub fn box_length(&self) -> f64 {
        self.quantile(0.75) - self.quantile(0.25)
    }

    /// Each value less the mean.
    pub fn residuals(&self) -> impl Iterator<Item = f64> {
        let mean = self.mean();
        self.0.iter().map(move |value| value - mean)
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

#[cfg(test)]
mod tests {
    use super::*;

    pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
        assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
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
