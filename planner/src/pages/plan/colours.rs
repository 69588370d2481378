//! A colour for each truck that leaves.

use crate::model::{Report, TripReport};

/// Far apart in hue and in lightness. The first three are Okabe and Ito's, for readers who are colour-blind.
const FIRST: [&str; 10] =
    ["#0072b2", "#d55e00", "#009e73", "#b5179e", "#2b2b2b", "#d9a400", "#5b2fd1", "#00b4d8", "#7a4419", "#86b300"];

pub struct Colours {
    vehicles: Vec<usize>,
    count: usize,
}

impl Colours {
    /// Where there is only one truck, each of its trips has its own.
    pub fn of(report: &Report) -> Self {
        let vehicles: Vec<usize> = report.by_vehicle().map(|trips| trips[0].vehicle()).collect();
        // The old order of a re-plan may have more trips than the new.
        let count = if let [only] = vehicles[..] {
            report.instance.vehicles[only].max_trips.max(report.trips.len()).min(FIRST.len())
        } else {
            vehicles.len()
        };
        Self { vehicles, count }
    }

    pub fn class(&self, trip: &TripReport) -> String {
        let number = if self.vehicles.len() == 1 {
            trip.number() - 1
        } else {
            self.vehicles.partition_point(|&other| other < trip.vehicle())
        };
        format!("t{}", number % self.count.max(1))
    }

    /// What a trip's colour stands for.
    pub fn name(&self, trip: &TripReport) -> String {
        if self.vehicles.len() == 1 { trip.name() } else { trip.outset.truck().id.clone() }
    }

    /// Past the first, hues go round by the golden angle, so no two are the same.
    pub fn style_sheet(&self) -> String {
        let further =
            |number: usize| format!("hsl({:.0} 75% {}%)", number as f64 * 137.508 % 360.0, [28, 42, 58][number % 3]);
        let colour = |number: usize| FIRST.get(number).map_or_else(|| further(number), |&colour| colour.into());
        (0..self.count).map(|number| format!(".t{number} {{ --c: {}; }}\n", colour(number))).collect()
    }
}
