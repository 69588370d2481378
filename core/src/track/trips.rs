//! Putting on record that a trip has left, that a stop is served, and that the truck is back.

use super::compartments::{ByProbe, Carried, Doors, Openings, PROBES};
use super::forecast::{seconds, serve};
use super::likeliest::{Doubt, Guess};
use super::motion::Point;
use super::{Delivery, Evidence, Moment, Road, Tracker};
use crate::problem::stop_set::bit;
use crate::route::{AnyDay, Head, Shift};

/// What the truck's journey has to be told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    Departed(u32),
    Served(u16),
    Reloading,
}

/// The trip that the truck is on, or is about to begin. The order of the fields is the stored form.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(super) struct TripSoFar {
    pub departed: Option<Moment>,
    /// When the truck was last at its depot, since its last delivery.
    pub at_the_depot: Option<Moment>,
    /// When it is taken to leave, if it is not seen to.
    pub due_out: u32,
    pub deliveries: u8,
    pub openings: ByProbe<Openings>,
}

/// The spot from which the last delivery is being made.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stay {
    pub at: Point,
    /// When its service should end.
    pub ends: u32,
    /// The doors that it has still to open for that.
    pub unopened: Doors,
}

/// How the truck came to a customer.
#[derive(Clone, Copy)]
pub(super) struct Arrival {
    pub moment: Moment,
    pub evidence: Evidence,
    pub doubt: Doubt,
    /// Where it stands, if that is known.
    pub at: Option<Point>,
    /// When it was last there; `None` where the model must say.
    pub leaves: Option<u32>,
}

impl TripSoFar {
    pub const fn due_out_at(due_out: u32) -> Self {
        Self { departed: None, at_the_depot: None, due_out, deliveries: 0, openings: ByProbe([Openings::NONE; PROBES]) }
    }
}

impl Tracker {
    /// The trip leaves when the truck was last at its depot, or failing that `presumably`.
    pub(super) fn depart(&mut self, presumably: u32) -> Finding {
        let departed = self.trip.at_the_depot.take().unwrap_or(self.moment(presumably));
        (self.trip.departed, self.unsaved.has_state) = (Some(departed), true);
        Finding::Departed(departed.at)
    }

    pub(super) fn reload(&mut self, road: &Road, back: u32) -> Finding {
        let due_out = back.saturating_add(seconds(road.terms(self.vehicle).reload_minutes));
        self.trip = TripSoFar { at_the_depot: self.trip.at_the_depot, ..TripSoFar::due_out_at(due_out) };
        (self.unsaved.has_state, self.advice.was_next, self.may_hide_a_stop) = (true, None, false);
        Finding::Reloading
    }

    /// The first thing that follows from a delivery: the trip that it belongs to may have to begin.
    pub(super) fn arrive(&mut self, road: &Road, guess: &Guess, arrival: Arrival) -> Finding {
        let Some(departed) = self.trip.departed else { return self.depart(self.due_out(road).min(arrival.moment.at)) };
        if guess.repeats.is_none()
            && !self.is_next(guess.customer)
            && let Some(finding) = self.in_hindsight(road)
        {
            return finding;
        }
        match guess.repeats {
            None if self.ahead.aboard & bit(guess.customer as u16) == 0 => return self.reload(road, arrival.moment.at),
            Some(index) if self.deliveries.remove(index).departed == departed.at => {
                self.trip.deliveries = self.trip.deliveries.saturating_sub(1);
                self.take_back_opening(self.doors_of(road, guess.customer));
            }
            _ => {}
        }
        self.deliver(road, guess.customer, arrival)
    }

    /// The truck was at its last stop until then.
    pub(super) fn stay_until(&mut self, leaves: u32) {
        self.deliveries.last_mut().into_iter().for_each(|last| last.leaves = leaves.max(last.arrives));
        self.unsaved.note_delivery(self.deliveries.len().saturating_sub(1));
        self.visit = None;
    }

    pub(super) fn deliver(&mut self, road: &Road, customer: usize, arrival: Arrival) -> Finding {
        let Arrival { moment, evidence, doubt, at, leaves } = arrival;
        let departed = self.trip.departed.get_or_insert(moment).at;
        let (arrives, doors) = (moment.at.max(departed), self.doors_of(road, customer));
        let (mut head, shift) =
            (Head { now: arrives as f32 / 60.0, ..Head::default() }, Shift::new(road, self.vehicle));
        let late_minutes =
            serve(road, &Shift { has_rests: false, ..shift }, &mut head, &road.stop(customer)).late_minutes;
        self.count_opening(doors);
        self.stay_until(self.deliveries.last().map_or(0, |last| last.leaves.min(arrives)));
        let Carried { openings, exposure } = self.carried(0, &moment);
        let _ = self.deliveries.push(Delivery {
            customer: customer as u8,
            evidence,
            openings: openings.all,
            unmeasured_openings: openings.unmeasured,
            departed,
            arrives,
            leaves: arrives,
            late_minutes,
            exposure,
        });
        self.further[customer - 1] = core::array::from_fn(|further| self.carried(further + 1, &moment));
        (self.doubts[customer - 1], self.trip.deliveries) = (doubt, self.trip.deliveries.saturating_add(1));
        // A rest may be due before the service.
        let ends =
            seconds(if shift.has_rests::<AnyDay>() { self.replayed(road, &shift, head.now).now } else { head.now });
        self.stay_until(leaves.unwrap_or(ends));
        let unopened = doors & !self.opening.take().map_or(0, |opening| opening.doors);
        self.visit = at.map(|at| Stay { at, ends, unopened });
        self.advice.came_too_late = self.advice.was_next.take() == Some(customer as u16);
        (self.denial, self.trip.at_the_depot) = (None, None);
        self.may_hide_a_stop = false;
        Finding::Served(customer as u16)
    }
}
