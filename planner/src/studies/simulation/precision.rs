//! When enough days have been simulated.

use super::{Figures, Policy, Totals};
use crate::model::Report;
use crate::studies::statistics::Sample;

pub const DAYS_A_BATCH: usize = 50;
/// The days of a small plan cost little, so it gets more of them than its means need. With rules a stop costs far more.
const LEAST_STOPS: usize = 50_000;
const LEAST_STOPS_WITH_RULES: usize = 15_000;
/// How far the 95% interval may reach to each side of a mean, as a share of the largest policy's; or for lateness, in minutes.
const COST_SHARE: f64 = 0.01;
const LATE_SHARE: f64 = 0.2;
const LATE_MINUTES: f64 = 1.0;

/// It depends on nothing but these days, so a seed gives the same number of them on every machine.
pub fn is_enough(days: &[Totals], policies: &[Policy], plan: &Report) -> bool {
    let stops: usize = plan.trips.iter().map(|trip| trip.stops.len()).sum();
    let least = if plan.instance.rules().is_empty() { LEAST_STOPS } else { LEAST_STOPS_WITH_RULES };
    days.len() * stops >= least && is_precise(days, policies)
}

/// A policy that is seldom late need not be known more finely than those that it is compared with.
fn is_precise(days: &[Totals], policies: &[Policy]) -> bool {
    let is_within = |figure: fn(&Figures) -> f64, share: f64, amount: f64| {
        let (mut largest_mean, mut widest_reach) = (0.0f64, 0.0f64);
        for &policy in policies {
            let sample = Sample::new(days.iter().map(|day| figure(&day.figures[policy as usize])));
            let Some((mean, (_, upper))) = sample.and_then(|one| Some((one.mean(), one.mean_limits()?))) else {
                return false;
            };
            (largest_mean, widest_reach) = (largest_mean.max(mean), widest_reach.max(upper - mean));
        }
        widest_reach <= amount.max(share * largest_mean)
    };
    is_within(|day| day.cost, COST_SHARE, 0.0) && is_within(|day| day.late_minutes, LATE_SHARE, LATE_MINUTES)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_cost_and_lateness_have_to_be_known_well() {
        // A hundred days that swing by 1 to each side have an interval of 0.199 to each side.
        let is_precise_at = |cost: f64, late_minutes: f64, swing: f64| {
            let day = |number: usize| {
                let sign = [-1.0, 1.0][number % 2];
                let figures =
                    Figures { cost: cost + sign, late_minutes: late_minutes + sign * swing, ..Figures::default() };
                Totals { figures: [figures; 7], ..Totals::default() }
            };
            is_precise(&Vec::from_iter((0..100).map(day)), &[Policy::Keep])
        };
        assert_eq!([21.0, 19.0].map(|cost| is_precise_at(cost, 0.0, 0.0)), [true, false]);
        assert_eq!([49.0, 51.0].map(|swing| is_precise_at(21.0, 50.0, swing)), [true, false]);
        assert_eq!([4.9, 5.1].map(|swing| is_precise_at(21.0, 4.0, swing)), [true, false]);
    }
}
