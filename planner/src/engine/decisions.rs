//! What the core's scheduler decides.

use freshroute_core::Activity;

use crate::model::{PlacedBreak, Schedule};

/// Notes the decisions among the core's activities.
pub(super) struct Decisions {
    pub schedule: Schedule,
    legs_driven: usize,
}

impl Decisions {
    /// `departed` is of a trip that has left, for which the core tells no departure.
    pub fn new(departed: Option<f64>) -> Self {
        Self { schedule: Schedule { departures: departed.into_iter().collect(), breaks: Vec::new() }, legs_driven: 0 }
    }

    pub fn note(&mut self, activity: Activity) {
        match activity {
            Activity::Departure(departure) => self.schedule.departures.push(departure.at.into()),
            Activity::Break(taken) => {
                self.schedule.breaks.push(PlacedBreak { number: taken.number.into(), leg: self.legs_driven });
            }
            Activity::Visit(_) | Activity::Return(_) => self.legs_driven += 1,
            _ => {}
        }
    }
}
