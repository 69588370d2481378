//! Which stops and trucks most often meet trouble.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU32, Ordering};

use super::{ByPolicy, Figures, Policy};
use crate::model::{Instance, Report};

/// How many of each are listed.
const LISTED: usize = 10;

/// For each policy, the days on which each went wrong. Counts add up alike on any threads.
#[derive(Debug)]
pub struct Risks {
    /// By place: served late or spoiled, or given up.
    stops: Vec<ByPolicy<AtomicU32>>,
    /// By vehicle: one of those, or a late break or return.
    trucks: Vec<ByPolicy<AtomicU32>>,
}

/// A stop, or with no `place` a truck, and the share of days on which it went wrong under each policy.
pub struct AtRisk {
    pub vehicle: usize,
    pub place: Option<usize>,
    pub shares: ByPolicy<f64>,
}

impl Risks {
    pub fn new(instance: &Instance) -> Self {
        let counters = |count| std::iter::repeat_with(Default::default).take(count).collect();
        Self { stops: counters(instance.places()), trucks: counters(instance.vehicles.len()) }
    }

    /// Counts one truck's day, on which these stops went wrong.
    pub fn note(&self, vehicle: Option<usize>, policy: Policy, day: &Figures, failed: &[usize]) {
        let truck =
            vehicle.filter(|_| day.late_minutes > 0.0 || !failed.is_empty()).map(|vehicle| &self.trucks[vehicle]);
        for counts in failed.iter().map(|&place| &self.stops[place]).chain(truck) {
            counts[policy as usize].fetch_add(1, Ordering::Relaxed);
        }
    }

    /// The trucks, and then the stops, each with the most troubled first.
    pub fn worst(&self, plan: &Report, days: usize) -> [Vec<AtRisk>; 2] {
        let trucks = plan.by_vehicle().map(|trips| (trips[0].vehicle(), None)).collect();
        let stops =
            plan.trips.iter().flat_map(|trip| trip.places().map(|place| (trip.vehicle(), Some(place)))).collect();
        let counts = |&(vehicle, place): &(usize, Option<usize>)| {
            let counts = place.map_or(&self.trucks[vehicle], |place| &self.stops[place]);
            counts.each_ref().map(|count| count.load(Ordering::Relaxed))
        };
        [trucks, stops].map(|mut all: Vec<_>| {
            all.retain(|one| counts(one) != ByPolicy::<u32>::default());
            all.sort_by_key(|one| Reverse((counts(one).into_iter().max(), counts(one))));
            let at_risk = |one @ (vehicle, place)| AtRisk {
                vehicle,
                place,
                shares: counts(&one).map(|count| f64::from(count) / days as f64),
            };
            all.into_iter().take(LISTED).map(at_risk).collect()
        })
    }
}

impl AtRisk {
    /// The truck, the stop, and a percentage for each policy.
    pub fn row(&self, instance: &Instance, policies: &[Policy]) -> Vec<String> {
        let stop = self.place.map_or("any".into(), |place| instance.place_label(place));
        let percentages = policies.iter().map(|&policy| format!("{:.1}", 100.0 * self.shares[policy as usize]));
        [instance.vehicles[self.vehicle].id.clone(), stop].into_iter().chain(percentages).collect()
    }
}
