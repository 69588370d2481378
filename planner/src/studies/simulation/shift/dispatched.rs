//! What a dispatcher sees of a truck, and how it gives the truck a new route.

use anyhow::Result;

use super::{Navigator, Shift};
use crate::model::{Event, Incident, NOTICEABLY_LATE, RELOAD, Situation, TruckDay, stops};

/// When the first of some trucks is about to move on, and its position among them.
pub fn next_to_move<'s>(shifts: impl Iterator<Item = &'s Shift<'s>>) -> Option<(f64, usize)> {
    let free = shifts.enumerate().filter_map(|(vehicle, shift)| Some((shift.free_at()?, vehicle)));
    free.min_by(|a, b| a.0.total_cmp(&b.0))
}

impl Shift<'_> {
    /// When it is next about to move on; `None` where it has nothing to do.
    pub fn free_at(&self) -> Option<f64> {
        (!self.is_parked).then_some(self.drive.now)
    }

    /// Whether it has something to do, or is still on its last way home.
    pub fn is_busy_at(&self, now: f64) -> bool {
        !self.is_parked || now <= self.drive.now
    }

    pub fn has_broken_down(&self) -> bool {
        self.has_broken_down
    }

    /// Gives the dispatcher the orders that are on none of its trips, and not aboard.
    pub fn hand_in(&mut self) -> Vec<usize> {
        [std::mem::take(&mut self.stranded), std::mem::take(&mut self.leftovers.waiting)].concat()
    }

    /// Whether another truck might do better with some of its goods that are still at the depot: it has given them up,
    /// will be late with them, or has lost its cooling.
    pub fn needs_help(&self, navigator: &mut impl Navigator, situation: &Situation) -> Result<bool> {
        let has_trips_to_load =
            self.route.contains(&RELOAD) || (situation.departed.is_none() && !self.route.is_empty());
        if self.is_as_planned || !has_trips_to_load || !self.leftovers.waiting.is_empty() {
            return Ok(!self.leftovers.waiting.is_empty());
        }
        let trips = situation.drive(self.world.instance, &self.route, &navigator.schedule(situation, &self.route)?);
        let mut to_load = trips.iter().filter(|trip| !trip.is_under_way);
        Ok(to_load.any(|trip| trip.has_lost_cooling() || trip.spoiled() > 0 || trip.late_minutes() >= NOTICEABLY_LATE))
    }

    /// Whether the trip that it is on leaves only at `now` or later.
    pub(super) fn is_still_loading(&self, now: f64) -> bool {
        self.drive.departed == Some(self.drive.now) && self.drive.now >= now && self.served.len() == self.served_earlier
    }

    /// What is known of it at `now`. It finishes the leg and the stop that it has begun, in their usual time.
    pub fn as_seen_at(&self, now: f64, events: &[Event]) -> TruckDay {
        let (instance, mut situation) = (self.world.instance, self.situation());
        situation.now = if self.drive.now <= now { now } else { self.expected_free.max(now) };
        if self.is_still_loading(now) {
            (situation.departed, situation.first_departed) = (None, self.at_the_depot.first_departed);
            situation.now = self.at_the_depot.now.max(now);
        }
        situation.events.retain(|event| match *event {
            Event::CoolingLost { since, .. } => since <= now,
            other => matches!(other, Event::Failed { .. }),
        });
        situation.events.extend(events);
        situation.minutes_to = None;
        let (route, left_aboard) = (self.route.clone(), self.leftovers.aboard.clone());
        let mut truck = TruckDay { situation, route, left_aboard, ..TruckDay::default() };
        truck.drop_what_is_done();
        truck.stand_by(instance);
        let has_ended_on_the_road = self.is_parked && self.drive.departed.is_some();
        if self.has_broken_down || has_ended_on_the_road {
            truck.break_down(now);
        }
        truck
    }

    /// Takes the route of `truck`, which was [seen](Self::as_seen_at) at `now`. `incidents` are those of the whole fleet.
    pub fn take_over(&mut self, truck: &TruckDay, now: f64, incidents: &[Incident]) {
        if self.is_still_loading(now) {
            self.call_back();
        }
        stops(&truck.route).for_each(|place| self.world.adopt(place, incidents));
        self.drive.now = self.drive.now.max(now);
        self.drive.leaves_by = Some(self.drive.truck().last_departure())
            .filter(|&due| !truck.situation.first_trip_cancelled && self.drive.now < due);
        self.leftovers.aboard =
            truck.left_aboard.iter().copied().filter(|&place| truck.situation.is_pending(place)).collect();
        (self.is_parked, self.is_as_planned) = (false, false);
        self.route = truck.situation.remaining(&self.route);
        self.change_route(truck.route.clone(), now);
    }

    /// Whether its first trip is no longer bound by `departs_by`.
    pub fn leaves_when_it_likes(&self) -> bool {
        self.drive.first_departed.is_none() && self.drive.leaves_by.is_none()
    }
}
