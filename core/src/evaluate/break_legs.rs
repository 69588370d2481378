//! The legs worth trying for a break, from one drive without it.
//!
//! A break delays all that follows, so a leg is no better than the next unless waiting at its end absorbs some of the
//! break, or the next would make the break late.

use heapless::Vec;

use super::activity::Activity;
use super::drive::{LegNumber, NO_LEG};
use super::margins::lateness;
use super::{Shift, Stops};
use crate::problem::{Break, DEPOT};

/// Of each kind.
const MOST: usize = 12;

pub(super) struct BreakLegs<'a> {
    rest: Break,
    not_before: LegNumber,
    returns: bool,
    /// The stops ahead, the number of the leg to the first of them, and when that leg begins.
    stops: Stops<'a>,
    leg: LegNumber,
    leaves: f32,
    last_in_time: LegNumber,
    /// The last few that are in time and end in waiting.
    into_waiting: Vec<LegNumber, MOST>,
    /// The first few that are not in time, with the minutes late.
    too_late: Vec<(LegNumber, f32), MOST>,
}

impl<'a> BreakLegs<'a> {
    pub fn new(shift: &Shift, stops: Stops<'a>, rest: Break, earlier_breaks: &[LegNumber]) -> Self {
        let not_before = earlier_breaks.iter().copied().rfind(|&leg| leg != NO_LEG).unwrap_or(0);
        let (returns, leaves) = (shift.returns, shift.leaves_from);
        Self {
            rest,
            not_before,
            returns,
            stops,
            leg: 0,
            leaves,
            last_in_time: NO_LEG,
            into_waiting: Vec::new(),
            too_late: Vec::new(),
        }
    }

    pub fn note(&mut self, activity: Activity) {
        match activity {
            Activity::Departure(departure) => {
                self.leaves = departure.at;
                while { self.stops }.next() == Some(DEPOT) {
                    self.move_on();
                }
            }
            Activity::Break(earlier) => self.leaves = earlier.starts + earlier.minutes,
            Activity::Visit(visit) => {
                self.note_leg(visit.starts > visit.arrives && visit.leaves > self.rest.earliest);
                self.leaves = visit.leaves;
            }
            // The next trip may wait, for its goods or at a door.
            Activity::Return(_) if self.stops.has_customers() => self.note_leg(true),
            Activity::Return(_) if self.returns => self.note_leg(false),
            Activity::Return(_) => {}
        }
    }

    fn move_on(&mut self) {
        self.stops.next();
        self.leg += 1;
    }

    fn note_leg(&mut self, may_absorb: bool) {
        let late = lateness(self.leaves, self.rest.latest);
        if self.leg < self.not_before {
            // The break before it comes first.
        } else if late > 0.0 && self.last_in_time != NO_LEG {
            let _ = self.too_late.push((self.leg, late));
        } else {
            self.last_in_time = self.leg;
            if may_absorb {
                if self.into_waiting.is_full() {
                    self.into_waiting.remove(0);
                }
                let _ = self.into_waiting.push(self.leg);
            }
        }
        self.move_on();
    }

    /// Where no leg is in time, the first.
    pub fn last_in_time(&self) -> Option<LegNumber> {
        Some(self.last_in_time).filter(|&leg| leg != NO_LEG)
    }

    /// The other legs, each with the minutes by which the break would be late there. Those never fall.
    pub fn others(&self) -> impl Iterator<Item = (LegNumber, f32)> {
        let earlier = self.into_waiting.iter().rev().filter(|&&leg| leg != self.last_in_time);
        earlier.map(|&leg| (leg, 0.0)).chain(self.too_late.iter().copied())
    }
}
