//! The day as the tracker sees it: the problem, and what has been reported of its legs and windows.

use core::ops::Deref;

use crate::problem::view::View;
use crate::problem::working::Closure;
use crate::replan::Event;

pub(crate) struct Road<'a> {
    pub view: &'a View<'a>,
    pub events: &'a [Event],
}

impl<'a> Deref for Road<'a> {
    type Target = View<'a>;

    fn deref(&self) -> &View<'a> {
        self.view
    }
}

impl Road<'_> {
    /// A leg that cannot be driven takes no time, as in a schedule.
    pub(super) fn minutes(&self, from: usize, to: usize) -> f32 {
        let usual = Some(self.leg(from, to)).filter(|minutes| minutes.is_finite()).unwrap_or(0.0);
        self.events.iter().fold(usual, |sum, event| match *event {
            Event::SlowLeg { from: a, to: b, minutes } if (a.into(), b.into()) == (from, to) => sum + minutes,
            _ => sum,
        })
    }

    /// When service starts after an arrival, and how late that is.
    pub(super) fn service_at(&self, customer: usize, arrives: f32) -> (f32, f32) {
        let mut times = self.times(customer);
        for event in self.events {
            if let Event::Window { customer: other, earliest, latest } = *event
                && usize::from(other) == customer
            {
                (times.earliest, times.latest) = (earliest.unwrap_or(times.earliest), latest.unwrap_or(times.latest));
            }
        }
        let closures = self.working.closures(customer).iter().map(|&closure| Closure::from(closure));
        let starts = closures.fold(arrives.max(times.earliest), |time, closed| {
            if closed.from < time && time < closed.until && closed.until <= times.latest { closed.until } else { time }
        });
        (starts, (starts - times.latest).max(0.0))
    }
}
