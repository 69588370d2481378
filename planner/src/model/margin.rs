//! Whether a plan keeps the day's margin before each deadline.

use super::drive::GRACE_MINUTES;
use super::{Report, first_few, short};

impl Report<'_> {
    /// Names the stops and trucks that are in time, but by less than the margin. One that is served as soon as its
    /// window opens has all the margin that it can have.
    pub fn margin_warning(&self) -> Option<String> {
        let (instance, margin, mut tight) = (self.instance, self.instance.margin_minutes, Vec::new());
        let is_tight = |time: f64, due: f64| (0.0..margin - GRACE_MINUTES).contains(&(due - time));
        for stop in self.trips.iter().flat_map(|trip| &trip.stops) {
            let could_be_sooner = stop.starts > stop.window.earliest.unwrap_or(0.0) + GRACE_MINUTES;
            if could_be_sooner && stop.window.latest.is_some_and(|due| is_tight(stop.starts, due)) {
                tight.push(instance.place_id(stop.place).to_owned());
            }
        }
        for last in self.by_vehicle().filter_map(<[_]>::last) {
            if last
                .outset
                .truck()
                .back_by
                .into_iter()
                .chain(last.outset.shift_ends())
                .any(|due| is_tight(last.returns, due))
            {
                tight.push(format!("the end of {}'s day", last.outset.truck().id));
            }
        }
        (!tight.is_empty())
            .then(|| format!("the margin of {} min is not kept for {}", short(margin, 1), first_few(tight)))
    }
}
