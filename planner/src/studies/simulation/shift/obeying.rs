//! A driver who goes by the unit's display, as far as the goods allow.

use super::Shift;
use crate::model::{Incident, RELOAD, TruckDay, keeping, stops, trips};

impl Shift<'_> {
    /// Whether it is at its depot at `now`, or on the way there.
    pub fn is_between_trips(&self, now: f64) -> bool {
        !self.has_broken_down && !self.has_left(now)
    }

    fn has_left(&self, now: f64) -> bool {
        self.drive.departed.is_some() && !self.is_still_loading(now)
    }

    /// The stops to come whose goods it has.
    fn aboard(&self, now: f64) -> impl Iterator<Item = usize> {
        let on_its_trip = trips(&self.route).next().filter(|_| self.has_left(now)).unwrap_or_default();
        on_its_trip.iter().chain(&self.leftovers.aboard).copied()
    }

    /// Whether it has served a stop, or has its goods aboard.
    pub fn has_taken(&self, place: usize, now: f64) -> bool {
        self.served.contains(&place) || self.aboard(now).any(|own| own == place)
    }

    /// All that it has served, or may.
    pub fn places(&self) -> Vec<usize> {
        self.served.iter().chain(&self.leftovers.aboard).copied().chain(stops(&self.route)).collect()
    }

    /// Takes up the route that is `shown`, and returns whether that is new. The driver still goes to a stop that the unit
    /// has `recorded` by mistake. `incidents` are those of the whole fleet.
    pub fn obey(
        &mut self,
        shown: &[usize],
        recorded: &[usize],
        at_the_depot: impl Fn(usize) -> bool,
        now: f64,
        incidents: &[Incident],
    ) -> bool {
        let (situation, has_left) = (self.situation(), self.has_left(now));
        let aboard = Vec::from_iter(self.aboard(now).filter(|&place| situation.is_pending(place)));
        let mistaken = aboard.iter().copied().filter(|place| recorded.contains(place) && !shown.contains(place));
        let under_way = Vec::from_iter(mistaken.chain(stops(shown).filter(|place| aboard.contains(place))));
        // The first trip that it shows is the one that has left.
        let to_load = &shown[if has_left { trips(shown).next().map_or(0, <[_]>::len) } else { 0 }..];
        let later = keeping(to_load, |place| at_the_depot(place) && situation.is_pending(place));
        let reload = (has_left && !later.is_empty()).then_some(RELOAD);
        let route = Vec::from_iter(under_way.iter().copied().chain(reload).chain(later));
        let is_new = route != situation.remaining(&self.route);
        if is_new {
            let left_aboard = aboard.into_iter().filter(|place| !under_way.contains(place)).collect();
            self.take_over(&TruckDay { situation, route, left_aboard, ..TruckDay::default() }, now, incidents);
        }
        is_new
    }
}
