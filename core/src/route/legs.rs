//! Driving from one place to the next. On a day with rules, nothing else reads the matrix for a route's times.

use super::margins::greatest;
use super::{Head, Rested, Scope, Shift, traffic};
use crate::problem::CLOSED;
use crate::problem::view::View;
use crate::rule::Rule;

/// The minutes of a closed leg. It takes no time, which keeps all sums finite, and no other leg is negative.
const CLOSED_MINUTES: f32 = -1e-20;

/// The way between two places, as one vehicle drives it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Leg {
    /// These two are without traffic.
    pub minutes: f32,
    pub cost: f32,
    /// One more than its class of road, or 0 where traffic has no bearing on it.
    pub traffic: usize,
}

impl Leg {
    /// At no cost.
    #[inline(always)]
    pub fn of_minutes(minutes: f32) -> Self {
        Self { minutes: if minutes == CLOSED { CLOSED_MINUTES } else { minutes }, ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn road_class(self) -> Option<usize> {
        self.traffic.checked_sub(1)
    }

    #[inline(always)]
    pub fn end<S: Scope>(self, view: &View, starts: f32) -> f32 {
        match self.road_class() {
            Some(class) if S::IS_ANY => traffic::end(view, class, starts, self.minutes),
            _ => starts + self.minutes,
        }
    }

    #[inline(always)]
    pub fn latest_start<S: Scope>(self, view: &View, ends_by: f32) -> f32 {
        match self.road_class() {
            Some(class) if S::IS_ANY && ends_by > 0.0 && ends_by < f32::INFINITY => {
                traffic::start(view, class, ends_by, self.minutes)
            }
            _ => ends_by - self.minutes,
        }
    }

    /// No departure makes it shorter or cheaper than this.
    pub fn at_its_fastest(self, view: &View, shift: &Shift) -> Self {
        let minutes = self.minutes * shift.least_traffic;
        Self { minutes, cost: self.cost + view.driving_weight * (minutes - self.minutes), traffic: 0 }
    }
}

impl Shift {
    #[inline(always)]
    pub fn leg<S: Scope>(&self, view: &View, from: usize, to: usize) -> Leg {
        let minutes = view.leg(from, to);
        self.priced::<S>(view, if S::IS_FULL { Leg::of_minutes(minutes).minutes } else { minutes }, from, to)
    }

    /// An open route does not drive it at the end of its day.
    #[inline(always)]
    pub fn way_home<S: Scope>(&self, view: &View, from: usize, is_last: bool) -> Leg {
        if is_last && !self.returns { Leg::default() } else { self.leg::<S>(view, from, self.depot) }
    }

    /// A leg that has so many `minutes` in the matrix.
    #[inline(always)]
    pub fn priced<S: Scope>(&self, view: &View, minutes: f32, from: usize, to: usize) -> Leg {
        let mut cost = self.cost_per_driven_minute * minutes;
        if S::IS_FULL && self.cost_per_step > 0.0 {
            cost += self.cost_per_step * f32::from(view.working.distance(from, to));
        }
        let traffic = if S::uses(view, Rule::Traffic) { 1 + view.optional.road_class(from, to) } else { 0 };
        Leg { minutes: if S::IS_ANY { minutes * self.time_factor } else { minutes }, cost, traffic }
    }
}

/// The legs between one customer and all the others, for bounds. A closed one counts as very long.
#[cfg(feature = "lns-moves")]
#[derive(Clone, Copy)]
pub(crate) struct Spokes<'a> {
    customer: usize,
    outward: &'a [f32],
    /// A row of the matrix is in the cache and a column is not, so the row stands in wherever the two are the same.
    inward: &'a [f32],
    stride: usize,
}

#[cfg(feature = "lns-moves")]
impl<'a> Spokes<'a> {
    pub fn new(view: &View<'a>, customer: usize) -> Self {
        let outward = view.row(customer);
        let (inward, stride) =
            if view.traits.symmetric { (outward, 1) } else { (&view.travel[customer..], view.stride()) };
        Self { customer, outward, inward, stride }
    }

    #[inline(always)]
    fn finite<S: Scope>(minutes: f32) -> f32 {
        if S::IS_FULL { super::least(minutes, crate::problem::MAX_MINUTES) } else { minutes }
    }

    #[inline(always)]
    pub fn to<S: Scope>(&self, view: &View, shift: &Shift, other: usize) -> Leg {
        shift.priced::<S>(view, Self::finite::<S>(self.outward[other]), self.customer, other)
    }

    /// `other` must be a customer.
    #[inline(always)]
    pub fn from<S: Scope>(&self, view: &View, shift: &Shift, other: usize) -> Leg {
        shift.priced::<S>(view, Self::finite::<S>(self.inward[other * self.stride]), other, self.customer)
    }
}

impl Head {
    /// With the rests that fall due on it.
    #[inline(always)]
    pub fn drive<S: Scope>(&mut self, view: &View, shift: &Shift, leg: Leg, rested: &mut Rested) {
        let ends = leg.end::<S>(view, self.now);
        if shift.has_rests::<S>() && !self.may_go_on(shift, ends - self.now, 0.0) {
            *self = self.with_rests(view, shift, &mut { leg }, true, f32::INFINITY, rested);
        } else {
            self.cover::<S>(view, shift, leg, ends);
        }
    }

    /// The same, as far as it gets by `until`. The rest is left in `leg`.
    #[inline(always)]
    pub fn drive_until<S: Scope>(
        &mut self,
        view: &View,
        shift: &Shift,
        leg: &mut Leg,
        until: f32,
        rested: &mut Rested,
    ) {
        if shift.has_rests::<S>() {
            *self = self.with_rests(view, shift, leg, true, until, rested);
        } else {
            self.cover_until::<S>(view, shift, leg, until);
        }
    }

    /// Without a rest.
    pub(super) fn cover_until<S: Scope>(&mut self, view: &View, shift: &Shift, leg: &mut Leg, until: f32) {
        let ends = leg.end::<S>(view, self.now);
        if ends <= until {
            self.cover::<S>(view, shift, core::mem::take(leg), ends);
        } else if until > self.now {
            let minutes = if S::IS_ANY { leg.minutes_between(view, self.now, until) } else { until - self.now };
            self.cover::<S>(view, shift, Leg { minutes: greatest(minutes, 0.0), ..*leg }, until);
            (leg.minutes, leg.cost) = (greatest(leg.minutes - minutes, 0.0), 0.0);
        }
    }

    #[inline(always)]
    fn cover<S: Scope>(&mut self, view: &View, shift: &Shift, leg: Leg, ends: f32) {
        if S::IS_ANY && leg.road_class().is_some() {
            self.cost += view.driving_weight * (ends - self.now - leg.minutes);
        }
        if shift.has_rests::<S>() {
            self.spend(shift, ends - self.now, 0.0);
        }
        (self.now, self.cost) = (ends, self.cost + leg.cost);
        if S::IS_FULL && leg.minutes < 0.0 {
            self.violations += 1.0;
        }
    }
}
