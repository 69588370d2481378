//! A stretch of route in a few numbers, and the one function that joins two stretches.
//!
//! Joined from end to end, segments give a route's load exactly, and lower bounds on its cost and lateness. The bounds
//! are exact for a route that is on time, but for breaks, closures between windows, spoilage, and some of the waiting.
//! A new rule adds a field here and a line to [`Segment::join`]. The times follow Vidal, Crainic, Gendreau and Prins
//! (2013). Joins are inlined on a host, and shared in a unit's flash.

use super::margins::GRACE_MINUTES;
use super::shift::Leg;
use super::{Load, Shift, Tally};
use crate::problem::view::View;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    /// From its start to its end, with the waiting that no time of starting avoids.
    pub minutes: f32,
    /// Starting before the one only adds waiting, and after the other only lateness.
    pub earliest: f32,
    pub latest: f32,
    /// Minutes by which the clock would have to be turned back to be in time everywhere.
    pub late: f32,
    /// When all its goods are ready.
    pub ready: f32,
    /// Its driving, and its loss if the goods were fresh and the door unopened at its start.
    pub cost: f32,
    /// What a minute and an opening before its start add to that loss.
    pub per_minute: f32,
    pub per_opening: f32,
    /// The part of `per_minute` that starting before `earliest` surely keeps waiting.
    pub per_minute_waiting: f32,
    pub stops: f32,
    /// Closed legs, and stops that may not be here.
    pub barred: f32,
    pub load: Load,
}

#[cfg_attr(not(target_os = "none"), inline(always))]
fn positive(value: f32) -> f32 {
    if value > 0.0 { value } else { 0.0 }
}

impl Segment {
    /// Its numbers but the load, as a row of a table.
    pub const FLOATS: usize = 11;

    /// A moment between two clock times.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub const fn between(earliest: f32, latest: f32) -> Self {
        Self {
            minutes: 0.0,
            earliest,
            latest,
            late: 0.0,
            ready: 0.0,
            cost: 0.0,
            per_minute: 0.0,
            per_opening: 0.0,
            per_minute_waiting: 0.0,
            stops: 0.0,
            barred: 0.0,
            load: Load { volume: 0, weight: 0 },
        }
    }

    /// Nothing, at any time.
    pub const EMPTY: Self = Self::between(0.0, f32::INFINITY);

    /// One customer, on a vehicle's trip of this number.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn stop(view: &View, shift: &Shift, trip: usize, customer: usize) -> Self {
        let (times, rates) = (view.times(customer), view.rates(shift.vehicle_type, customer));
        let mut stop = Self {
            minutes: times.service,
            ready: view.working.order(customer).ready,
            cost: rates.per_opening,
            per_minute: rates.per_minute,
            per_opening: rates.per_opening,
            per_minute_waiting: rates.per_minute,
            stops: 1.0,
            barred: if shift.admits(view, trip, customer) { 0.0 } else { 1.0 },
            load: Load::of(view, customer),
            ..Self::between(times.earliest, times.latest)
        };
        if let Some(underway) = shift.underway.filter(|_| trip == 0) {
            stop.cost += underway.cargo.loss(shift.leaves_from, |vehicle_type| view.rates(vehicle_type, customer));
            stop.ready = 0.0;
        }
        if let Some(cost) = view.transfer_cost(shift.vehicle, customer) {
            stop.cost += cost;
        }
        stop
    }

    /// This stretch, then `leg`, then `next`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn join(&self, leg: Leg, next: &Self) -> Self {
        let offset = self.minutes - self.late + leg.minutes;
        let (opens, closes) = (next.earliest - offset, next.latest - offset);
        let (waiting, late) = (positive(opens - self.latest), positive(self.earliest - closes));
        let opens_later = opens > self.earliest;
        Self {
            minutes: self.minutes + leg.minutes + waiting + next.minutes,
            earliest: if opens_later { opens - waiting } else { self.earliest },
            latest: if closes < self.latest { closes + late } else { self.latest },
            late: self.late + late + next.late,
            ready: if next.ready > self.ready { next.ready } else { self.ready },
            cost: (self.cost + leg.cost + next.cost)
                + (next.per_minute * (self.minutes + leg.minutes) + next.per_opening * self.stops)
                + next.per_minute_waiting * waiting,
            per_minute: self.per_minute + next.per_minute,
            per_opening: self.per_opening + next.per_opening,
            per_minute_waiting: if opens_later {
                next.per_minute_waiting
            } else {
                self.per_minute_waiting + next.per_minute
            },
            stops: self.stops + next.stops,
            barred: self.barred + leg.barred + next.barred,
            load: self.load.plus(next.load),
        }
    }

    /// It cannot end sooner.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn earliest_end(&self) -> f32 {
        self.earliest + self.minutes - self.late
    }

    /// Where a vehicle's trip of this number begins.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn departure(shift: &Shift, trip: usize) -> Self {
        if trip == 0 { Self::between(shift.leaves_from, shift.leaves_by) } else { Self::EMPTY }
    }

    /// A whole trip as a stretch of the day. Its goods are delivered, so nothing before it adds to their loss.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn delivered(&self) -> Self {
        let late = positive(self.ready - self.latest);
        let (earliest, latest) = (self.earliest + positive(self.ready - self.earliest), self.latest + late);
        Self {
            minutes: self.minutes,
            late: self.late + late,
            cost: self.cost,
            barred: self.barred,
            ..Self::between(earliest, latest)
        }
    }

    /// The trips so far, a reload, and more trips.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn reload_and(&self, shift: &Shift, next: &Self) -> Self {
        self.join(Leg { minutes: shift.reload_minutes, ..Leg::default() }, next)
    }

    /// The least that a day of these trips comes to.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn day_bound(&self, shift: &Shift) -> Tally {
        let ends = self.earliest_end();
        let (paid, worked) = match shift.first_departed {
            Some(began) => (ends + self.late - shift.leaves_from, ends - began),
            None => (self.minutes, self.minutes - self.late),
        };
        let late = self.late + positive(ends - shift.back_by) + positive(worked - shift.max_minutes);
        Tally {
            cost: self.cost + shift.fixed_cost + shift.cost_per_minute * paid,
            late: if late > GRACE_MINUTES { late } else { 0.0 },
            spoiled: 0.0,
            barred: self.barred,
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn from_row(row: [f32; Self::FLOATS], load: Load) -> Self {
        let [minutes, earliest, latest, late, ready, cost, per_minute, per_opening, per_minute_waiting, stops, barred] =
            row;
        Self {
            minutes,
            earliest,
            latest,
            late,
            ready,
            cost,
            per_minute,
            per_opening,
            per_minute_waiting,
            stops,
            barred,
            load,
        }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn row(&self) -> [f32; Self::FLOATS] {
        let Self {
            minutes,
            earliest,
            latest,
            late,
            ready,
            cost,
            per_minute,
            per_opening,
            per_minute_waiting,
            stops,
            barred,
            ..
        } = *self;
        [minutes, earliest, latest, late, ready, cost, per_minute, per_opening, per_minute_waiting, stops, barred]
    }
}
