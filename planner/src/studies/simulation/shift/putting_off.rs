//! Stops that a driver leaves for later: by choice, or because the shop is shut.

use anyhow::Result;

use super::{Navigator, Shift};
use crate::model::{Event, RELOAD, Situation};
use crate::studies::simulation::replay::Look;
use crate::studies::simulation::world::Later;

impl Shift<'_> {
    /// Drives to the first stop of the route, or to the one after it where the driver passes over that.
    pub(super) fn visit(&mut self, navigator: &mut impl Navigator, situation: &Situation) -> Result<()> {
        if let Some(later) = self.world.passes_over(self.route[0]).filter(|_| !self.passed.contains(&self.route[0])) {
            self.passed.push(self.route[0]);
            self.put_off(later);
        }
        let place = self.route[0];
        let Some(minutes) = self.world.finds_shut(place).filter(|_| situation.failure(place).is_none()) else {
            return self.serve(navigator, situation, place);
        };
        let (leg, arrives) = (self.travel(navigator, situation, place)?, self.drive.now);
        (self.drive.now, self.stands_at) = (arrives + minutes, Some(place));
        self.driven.log.looks.push((self.drive.vehicle, Look { place, leg, arrives, leaves: self.drive.now }));
        self.put_off(Later::AtTheEndOfTheTrip);
        Ok(())
    }

    /// Moves the first stop of the route further down its trip.
    fn put_off(&mut self, later: Later) {
        let trip = self.route.iter().position(|&place| place == RELOAD).unwrap_or(self.route.len());
        let end = match later {
            Later::AfterTheNext => trip.min(2),
            Later::AtTheEndOfTheTrip => trip,
        };
        self.route[..end].rotate_left(1);
        self.is_as_planned = false;
    }

    /// The shops that it has found shut, and has still to serve.
    pub(super) fn failures(&self) -> impl Iterator<Item = Event> {
        let looks = self.driven.log.looks.iter().filter(|(_, look)| !self.served.contains(&look.place));
        looks.map(|(_, look)| Event::Failed { customer: look.place, since: look.leaves, try_again: true })
    }
}
