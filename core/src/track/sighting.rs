//! Where the truck was last seen, kept through a loss of power. That may go with the engine, and gives no warning.

use serde::{Deserialize, Serialize};

use super::clock::LAST_SECOND;
use super::motion::{Motion, Point, STAND_METRES, Stand};
use super::silence::HALTED_SECONDS;
use super::trips::Stay;
use super::{Position, Road, Tracker};

/// A truck that is nearer than this to a stop or its depot notes its position each time that it has moved by half that way.
const NEAR_METRES: f32 = 800.0;

/// What was last saved.
#[derive(Clone, Copy)]
pub(super) struct Noted {
    at: Point,
    has_halted: bool,
    /// It looks around again once it has moved so far.
    leeway: f32,
}

/// The order of the fields is the stored form.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Sighting {
    position: Position,
    since: u32,
    until: u32,
    seconds_a_fix: u32,
    /// When the service should end, if it is making a delivery.
    ends: Option<u32>,
    may_hide_a_stop: bool,
    was_next: Option<u16>,
}

impl Tracker {
    pub(super) fn note_approach(&mut self, road: &Road, at: Point, stand: &Stand) {
        let has_halted = stand.seconds() >= HALTED_SECONDS;
        if self.noted.is_some_and(|noted| noted.has_halted == has_halted && noted.at.is_within(noted.leeway, at)) {
            return;
        }
        let mut nearest = at.square_metres_to(self.point(self.depot));
        self.for_stops_near(at, NEAR_METRES, &mut |_, stop| nearest = nearest.min(at.square_metres_to(stop)));
        self.for_doubtful_deliveries(road, at, NEAR_METRES, &mut |_, stop, _| {
            nearest = nearest.min(at.square_metres_to(stop))
        });
        let (metres, was_near) =
            (libm::sqrtf(nearest), self.noted.is_some_and(|noted| noted.leeway < NEAR_METRES / 2.0));
        // The noise of the fixes must not wear the flash while it stands.
        let least = if has_halted { STAND_METRES } else { STAND_METRES / 2.0 };
        self.noted = Some(Noted { at, has_halted, leeway: (metres.min(NEAR_METRES) / 2.0).max(least) });
        self.unsaved.has_sighting |= metres < NEAR_METRES || was_near || self.visit.is_some();
    }

    pub(super) fn sighting(&self) -> Option<Sighting> {
        let Motion { position, stand, time, seconds_a_fix, .. } = self.motion.as_ref()?;
        let ends = self.visit.map(|visit| visit.ends);
        Some(Sighting {
            position: *position,
            since: stand.since.at,
            until: *time,
            seconds_a_fix: *seconds_a_fix,
            ends,
            may_hide_a_stop: self.may_hide_a_stop,
            was_next: self.advice.was_next,
        })
    }

    /// Puts the truck where it was last seen. The time until its next fix is then a silence like any other.
    pub(super) fn restore_sighting(&mut self, sighting: Option<Sighting>) {
        (self.motion, self.visit, self.noted) = (None, None, None);
        let Some(Sighting { position, since, until, seconds_a_fix, ends, may_hide_a_stop, was_next }) = sighting else {
            return;
        };
        self.clock.now = self.clock.now.max(Some(until.min(LAST_SECOND)));
        let (until, at) = (until.min(self.now()), self.point_at(position));
        let mut motion = Motion::new(self.moment(until), position, at);
        motion.stand.since = self.moment(since.min(until));
        motion.expect_fixes_every(seconds_a_fix);
        self.visit = ends.map(|ends| Stay { at, ends: ends.min(LAST_SECOND), unopened: 0 });
        (self.motion, self.may_hide_a_stop, self.advice.was_next) = (Some(motion), may_hide_a_stop, was_next);
    }
}
