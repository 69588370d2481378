//! The working day's model: one vehicle, trip by trip and stop by stop, once its choices are made.

use super::activity::{Activity, BreakTaken, Departure, Observer, Return, Visit};
use super::leeway::Leeway;
use super::margins::{GRACE_MINUTES, is_spoiled, lateness};
use super::{Shift, Stops, Tally};
use crate::problem::outset::Cargo;
use crate::problem::tables::Limit;
use crate::problem::view::View;
use crate::problem::working::Closure;
use crate::problem::{DEPOT, MAX_BREAKS};
use crate::rule::Rule;

/// A leg's number is the position, among the stops and reloads, of where it leads.
pub(super) type LegNumber = u16;
pub(super) const NO_LEG: LegNumber = LegNumber::MAX;

/// A vehicle part of the way through its day.
#[derive(Clone, Copy)]
pub(super) struct Drive<'a> {
    view: &'a View<'a>,
    shift: &'a Shift<'a>,
    /// The leg of each break, or [`NO_LEG`].
    break_legs: [LegNumber; MAX_BREAKS],
    next_break: LegNumber,
    /// The stops ahead, and the number of the leg to the first of them.
    stops: Stops<'a>,
    pub leg: LegNumber,
    place: usize,
    pub now: f32,
    /// When it first left.
    began: f32,
    pub tally: Tally,
    pub leeway: Leeway,
    /// The first leg that breaks a hard rule, or at whose end one is broken.
    pub first_barred: LegNumber,
}

#[cfg_attr(not(target_os = "none"), inline(always))]
fn tell(observer: &mut Observer, activity: Activity) {
    if let Some(observer) = observer {
        observer(activity);
    }
}

impl<'a> Drive<'a> {
    pub fn new(view: &'a View, shift: &'a Shift, stops: Stops<'a>, break_legs: [LegNumber; MAX_BREAKS]) -> Self {
        let mut drive = Self {
            view,
            shift,
            break_legs,
            next_break: 0,
            stops,
            leg: 0,
            place: shift.start,
            now: shift.leaves_from,
            began: 0.0,
            tally: Tally::default(),
            leeway: Leeway::new(0.0),
            first_barred: NO_LEG,
        };
        if shift.underway.is_none() {
            drive.pass_over_reloads();
        }
        drive
    }

    /// A trip with no stop is no trip.
    fn pass_over_reloads(&mut self) {
        while { self.stops }.next() == Some(DEPOT) {
            self.stops.next();
            self.leg += 1;
        }
    }

    pub fn has_stops_left(&self) -> bool {
        self.stops.has_customers()
    }

    /// When the next trip's goods are ready.
    pub fn goods_ready(&self) -> f32 {
        if !self.view.uses(Rule::Ready) || self.place != self.shift.depot {
            return 0.0;
        }
        self.stops.of_this_trip().map(|customer| self.view.working.order(customer).ready).fold(0.0, f32::max)
    }

    /// Drives the first trip, which leaves `at`.
    pub fn first_trip(&mut self, at: f32, observer: &mut Observer) {
        let shift = self.shift;
        (self.began, self.leeway) = (shift.first_departed.unwrap_or(at), Leeway::new(shift.leaves_by - at));
        self.tally.cost = shift.fixed_cost;
        if lateness(at, shift.leaves_by) > 0.0 {
            let is_not_ready = |customer| self.view.working.order(customer).ready >= at;
            self.bar(self.leg + self.stops.of_this_trip().position(is_not_ready).unwrap_or(0) as u16);
        }
        self.trip(at, true, observer);
    }

    /// Waits at the depot until the next trip can leave.
    pub fn reload(&mut self) {
        let loaded = self.now + self.shift.reload_minutes;
        self.now = loaded.max(self.goods_ready());
        self.leeway.waited += self.now - loaded;
    }

    /// Drives a trip that leaves `at`. `is_in_question` where the leeway is about this trip's own departure.
    pub fn trip(&mut self, at: f32, is_in_question: bool, observer: &mut Observer) {
        let (shift, is_at_the_depot) = (self.shift, self.place == self.shift.depot);
        let mut cargo = match shift.underway {
            Some(underway) if !is_at_the_depot => underway.cargo,
            _ => {
                tell(observer, Activity::Departure(Departure { at }));
                Cargo::loaded(shift.vehicle_type as u16, at)
            }
        };
        self.now = at;
        while let Some(customer) = self.stops.next().filter(|&stop| stop != DEPOT) {
            self.drive_to(customer.into(), observer);
            cargo.openings += 1.0;
            self.serve(&cargo, is_in_question, observer);
            self.leg += 1;
        }
        let is_last = !self.has_stops_left();
        if shift.returns || !is_last {
            self.drive_to(shift.depot, observer);
        }
        let late_minutes = if is_last { self.end_the_day() } else { 0.0 };
        tell(observer, Activity::Return(Return { at: self.now, late_minutes }));
        self.leg += 1;
        self.pass_over_reloads();
    }

    // One frame fewer at the deepest point of a unit's stack.
    #[inline(always)]
    fn drive_to(&mut self, place: usize, observer: &mut Observer) {
        let (leg, leaves) = (self.shift.leg(self.view, self.place, place), self.now);
        self.tally.cost += leg.cost;
        if leg.barred > 0.0 {
            self.bar(self.leg);
        }
        (self.place, self.now) = (place, leaves + leg.minutes);
        if self.leg >= self.next_break {
            self.take_breaks(leaves, observer);
        }
    }

    /// On the leg just driven, which began at `leaves`.
    #[inline(never)]
    fn take_breaks(&mut self, mut leaves: f32, observer: &mut Observer) {
        self.next_break = self.break_legs.iter().copied().filter(|&leg| leg > self.leg).min().unwrap_or(NO_LEG);
        for number in 0..MAX_BREAKS {
            if self.break_legs[number] != self.leg {
                continue;
            }
            let rest = self.view.break_of(self.shift.vehicle, number);
            let (starts, minutes) = (leaves.max(rest.earliest), rest.minutes);
            // Giving up stops would not mend a break that is past the limit before a re-plan begins.
            let is_overdue =
                self.shift.first_departed.is_some() && self.shift.leaves_from > rest.latest + self.shift.max_late;
            let late_minutes =
                self.meet_deadline(leaves, rest.latest, if is_overdue { f32::INFINITY } else { self.shift.max_late });
            tell(observer, Activity::Break(BreakTaken { number: number as u16, starts, minutes, late_minutes }));
            self.leeway.waited += (rest.earliest - self.now).max(0.0);
            (leaves, self.now) = (starts + minutes, self.now.max(rest.earliest) + minutes);
        }
    }

    #[inline]
    fn serve(&mut self, cargo: &Cargo, is_in_question: bool, observer: &mut Observer) {
        let (view, place, arrives) = (self.view, self.place, self.now);
        let times = view.times(place);
        let (mut starts, mut closes) = (if arrives > times.earliest { arrives } else { times.earliest }, None);
        if view.uses(Rule::Windows) {
            for closure in view.working.closures(place).iter().map(|&closure| Closure::from(closure)) {
                if closure.from == f32::INFINITY {
                    break;
                }
                // An event may have moved the first or last window past it.
                if closure.from < times.earliest || closure.until > times.latest {
                    continue;
                }
                if lateness(starts, closure.from) == 0.0 {
                    closes = Some(closure.from);
                    break;
                }
                starts = if starts < closure.until { closure.until } else { starts };
            }
        }
        self.leeway.waited += starts - arrives;
        if let Some(closes) = closes {
            self.leeway.note_closure(closes - starts);
        }
        let late_minutes = self.meet_deadline(starts, times.latest, self.shift.max_late);
        let loss = cargo.loss(starts, |vehicle_type| view.rates(vehicle_type, place));
        if is_in_question && view.rates(cargo.vehicle_type.into(), place).per_minute > 0.0 {
            self.leeway.note_loss();
        }
        let too_old_by = if view.traits.limits { self.too_old_by(cargo, starts) } else { None };
        if let Some(minutes) = too_old_by {
            self.tally.spoiled += 1.0;
            if is_in_question {
                self.leeway.note_spoiled(minutes);
            }
        }
        self.tally.cost += view.transfer_cost(self.shift.vehicle, place).map_or(loss, |cost| loss + cost);
        self.now = starts + times.service;
        let (customer, leaves, is_spoiled) = (place as u16, self.now, too_old_by.is_some());
        tell(observer, Activity::Visit(Visit { customer, arrives, starts, leaves, loss, late_minutes, is_spoiled }));
    }

    /// Where this stop is spoiled at `time`, how many minutes younger its goods would have to be.
    fn too_old_by(&self, cargo: &Cargo, time: f32) -> Option<f32> {
        let (view, age, mut worst) = (self.view, time - cargo.since, -1.0);
        let limits = view.limits_of(cargo.vehicle_type.into());
        for product in view.limited_products(self.place) {
            let limit = Limit::from(limits[product]);
            let mut loss = limit.per_minute * age + limit.per_opening * cargo.openings;
            if let Some(spell) = &cargo.earlier {
                let earlier = Limit::from(view.limits_of(spell.vehicle_type.into())[product]);
                loss += earlier.per_minute * spell.minutes + earlier.per_opening * spell.openings;
            }
            if is_spoiled(loss, limit.max_loss) && (loss - limit.max_loss) / limit.per_minute > worst {
                worst = (loss - limit.max_loss) / limit.per_minute;
            }
        }
        (worst >= 0.0).then_some(worst)
    }

    /// Returns the minutes late.
    fn end_the_day(&mut self) -> f32 {
        let (shift, has_begun) = (self.shift, self.shift.first_departed.is_some());
        self.tally.cost += shift.cost_per_minute * (self.now - if has_begun { shift.leaves_from } else { self.began });
        let overtime = self.count_lateness(self.now - self.began, shift.max_minutes, shift.max_late);
        if !has_begun {
            self.leeway.note_overtime(overtime, shift.max_late);
            if shift.cost_per_minute > 0.0 {
                self.leeway.note_wages();
            }
        }
        overtime + self.meet_deadline(self.now, shift.back_by, shift.max_late)
    }

    /// For a time that a later departure makes later.
    #[inline]
    fn meet_deadline(&mut self, time: f32, due: f32, max_late: f32) -> f32 {
        self.leeway.note_deadline(due - time, max_late);
        self.count_lateness(time, due, max_late)
    }

    #[inline]
    fn count_lateness(&mut self, time: f32, due: f32, max_late: f32) -> f32 {
        let late = lateness(time, due);
        self.tally.late += late;
        if late > max_late + GRACE_MINUTES {
            self.bar(self.leg);
        }
        late
    }

    fn bar(&mut self, leg: LegNumber) {
        self.tally.barred += 1.0;
        self.first_barred = self.first_barred.min(leg);
    }
}
