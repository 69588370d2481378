//! A colour for each truck, by its position in the fleet, so that it is the same in every plan of the day.

use crate::model::{Report, TripReport};

/// For readers who are colour-blind: seven of Okabe and Ito's colours, and then three of Paul Tol's.
const FIRST: [&str; 10] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#2b2b2b", "#e69f00", "#56b4e9", "#882255", "#332288", "#999933"];

/// Of the truck at this position in the fleet. Past the first, hues go round by the golden angle, so no two are the same.
pub fn colour(number: usize) -> String {
    let further = || format!("hsl({:.0} 75% {}%)", number as f64 * 137.508 % 360.0, [28, 42, 58][number % 3]);
    FIRST.get(number).map_or_else(further, |&colour| colour.into())
}

pub struct Colours {
    /// Where the fleet is one truck, each of its trips has its own.
    is_by_trip: bool,
    count: usize,
}

impl Colours {
    pub fn of(report: &Report) -> Self {
        match &report.instance.vehicles[..] {
            // The old order of a re-plan may have more trips than the new.
            [only] => Self { is_by_trip: true, count: only.max_trips.max(report.trips.len()).min(FIRST.len()) },
            fleet => Self { is_by_trip: false, count: fleet.len() },
        }
    }

    pub fn class(&self, trip: &TripReport) -> String {
        format!("t{}", if self.is_by_trip { (trip.number() - 1) % self.count } else { trip.vehicle() })
    }

    /// What a trip's colour stands for.
    pub fn name(&self, trip: &TripReport) -> String {
        if self.is_by_trip { trip.name() } else { trip.outset.truck().id.clone() }
    }

    pub fn style_sheet(&self) -> String {
        (0..self.count).map(|number| format!(".t{number} {{ --c: {}; }}\n", colour(number))).collect()
    }
}
