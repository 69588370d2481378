//! Which stops and trucks most often meet trouble.

use std::cmp::Reverse;
use std::sync::atomic::{AtomicU32, Ordering};

use super::Figures;
use crate::model::{Instance, Report};

/// How many of each are listed.
const LISTED: usize = 10;

/// For keeping the order and for re-planning, the days on which each went wrong. Counts add up alike on any threads.
#[derive(Debug)]
pub struct Risks {
    /// By place: served late or spoiled, or given up.
    stops: Vec<[AtomicU32; 2]>,
    /// By vehicle: one of those, or a late break or return.
    trucks: Vec<[AtomicU32; 2]>,
}

/// A stop, or with no `place` a truck, and the share of days on which it went wrong under each policy.
pub struct AtRisk {
    pub vehicle: usize,
    pub place: Option<usize>,
    pub shares: [f64; 2],
}

impl Risks {
    pub const HEADINGS: [&'static str; 4] = ["Truck", "Stop", ">Keep: % of days", ">Replan: % of days"];

    pub fn new(instance: &Instance) -> Self {
        let counters = |count| std::iter::repeat_with(Default::default).take(count).collect();
        Self { stops: counters(instance.places()), trucks: counters(instance.vehicles.len()) }
    }

    /// Counts one truck's day, on which these stops went wrong.
    pub fn note(&self, vehicle: usize, policy: usize, day: &Figures, failed: &[usize]) {
        let truck = (day.late_minutes > 0.0 || !failed.is_empty()).then(|| &self.trucks[vehicle]);
        for counts in failed.iter().map(|&place| &self.stops[place]).chain(truck) {
            counts[policy].fetch_add(1, Ordering::Relaxed);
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
            all.retain(|one| counts(one) != [0, 0]);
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
    /// Under [`Risks::HEADINGS`].
    pub fn row(&self, instance: &Instance) -> Vec<String> {
        let stop = self.place.map_or("any".into(), |place| instance.place_label(place));
        let percentages = self.shares.map(|share| format!("{:.1}", 100.0 * share));
        [instance.vehicles[self.vehicle].id.clone(), stop].into_iter().chain(percentages).collect()
    }
}
