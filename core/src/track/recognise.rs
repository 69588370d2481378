//! Which stops are served, and when a trip leaves and ends.

use core::ops::Range;

use super::forecast::seconds;
use super::likeliest::{Doubt, Guess, Halt, UNSEEN, is_early};
use super::motion::{Motion, Point, STAND_METRES, Stand};
use super::trips::Arrival;
use super::{Evidence, Finding, Moment, Road, Tracker};
use crate::problem::DEPOT;

/// A truck that stands within this of a stop, or opens its door within the next, is at it.
pub(super) const STANDING_METRES: f32 = 100.0;
pub(super) const OPENING_METRES: f32 = 150.0;
/// Within this it is at the door, and a second stop can be served from the same spot.
pub(super) const AT_THE_DOOR_METRES: f32 = 50.0;
/// The second of those was not seen to begin.
const SAME_SPOT_DOUBT: f32 = 1.0;
/// A guess with no more doubt than this is acted on at once.
const SURE: f32 = 1.5;
const DEPOT_METRES: f32 = 200.0;
/// One-way streets take a truck no further than this from where it is going.
const DETOUR_METRES: f32 = 400.0;
/// A stand is a delivery after half of the stop's service time, within these bounds. A red light is mostly shorter.
const DWELL_SECONDS: (u32, u32) = (60, 120);
/// A stand that is in doubt must last for a share of the service time, up to this.
const LONGEST_DWELL_SECONDS: u32 = 600;
/// With a door switch that says that the door stayed shut, it takes this long.
const DWELL_WITH_THE_DOOR_SHUT: u32 = 900;
/// A door that opens on the move has bounced.
const HALT_SECONDS: u32 = 4;
/// An opening waits so long for a fix to place it, and longer where fixes are few.
const OPENING_SECONDS: u32 = 90;
const RELOAD_SECONDS: u32 = 60;
/// A truck that is back for so long with nothing delivered had not set out.
const FALSE_START_SECONDS: u32 = 300;

pub(super) fn share_of_service(road: &Road, customer: usize, share: f32) -> u32 {
    seconds(share * road.service(customer)).min(LONGEST_DWELL_SECONDS)
}

impl Tracker {
    /// The next thing that follows from the readings so far. After each, [`Self::ahead`] must be brought up to date.
    pub fn find(&mut self, road: &Road) -> Option<Finding> {
        self.clock.now?;
        if let Some(silence) = self.silence {
            let finding = self.by_the_silence(road, &silence);
            if finding.is_some() {
                return finding;
            }
            self.silence = None;
        }
        match self.fresh_motion().map(|motion| (motion.point, motion.stand)) {
            Some((point, stand)) => self.by_position(road, point, &stand),
            None if self.setup.has_receiver || self.setup.has_door_switch => self.by_the_door(road),
            None => self.by_the_clock(road),
        }
    }

    pub(super) fn seconds_a_fix(&self) -> u32 {
        self.motion.as_ref().map_or(1, |motion| motion.seconds_a_fix)
    }

    fn by_position(&mut self, road: &Road, point: Point, stand: &Stand) -> Option<Finding> {
        self.follow_visit(stand);
        self.note_approach(road, point, stand);
        let waits = OPENING_SECONDS + 2 * self.seconds_a_fix();
        if let Some(opening) = self.opening.take_if(|opening| stand.until > opening.moment.at + waits) {
            self.count_opening(opening.doors);
        }
        if self.is_denied(stand.at) {
            return None;
        }
        if self.may_hide_a_stop
            && self.has_left_the_next_behind(point)
            && let Some(finding) = self.in_hindsight(road)
        {
            return Some(finding);
        }
        let to_depot = stand.at.metres_to(Point::default());
        if let Some((guess, arrival)) = self.stop_at(road, stand).filter(|(guess, _)| guess.metres < to_depot) {
            return Some(self.arrive(road, &guess, arrival));
        }
        if to_depot <= DEPOT_METRES && self.visit.is_none() {
            return self.at_the_depot(road, &(stand.since.at..stand.until));
        }
        let has_set_out = || self.trip.at_the_depot.is_some() || self.now() >= self.due_out(road);
        (self.trip.departed.is_none() && has_set_out() && !point.is_within(DEPOT_METRES, Point::default()))
            .then(|| self.depart(self.due_out(road).min(self.now())))
    }

    fn has_fix_since(&self, time: u32) -> bool {
        self.motion.as_ref().is_some_and(|motion| motion.time > time)
    }

    fn has_left_the_next_behind(&self, point: Point) -> bool {
        let (next, last) =
            (self.point(self.next_place()), self.deliveries.last().map_or(self.depot, |last| last.customer.into()));
        !point.is_within(next.metres_to(self.point(last)) + DETOUR_METRES, next)
    }

    pub(super) fn at_the_depot(&mut self, road: &Road, stay: &Range<u32>) -> Option<Finding> {
        if stay.end - stay.start >= RELOAD_SECONDS / 3
            && let Some(finding) = self.in_hindsight(road)
        {
            return Some(finding);
        }
        let (is_trip_done, seconds) = (self.ahead.next() == Some(DEPOT), stay.end - stay.start);
        if seconds >= RELOAD_SECONDS / 3
            || (self.trip.at_the_depot.is_none() && (is_trip_done || self.trip.departed.is_none()))
        {
            self.unsaved.has_state |= self.trip.at_the_depot.replace(self.moment(stay.end)).is_none();
            self.opening = None;
        }
        if self.trip.deliveries == 0 && seconds >= FALSE_START_SECONDS {
            self.trip.departed = None;
        }
        (self.trip.departed.is_some() && is_trip_done && seconds >= RELOAD_SECONDS)
            .then(|| self.reload(road, stay.start))
    }

    /// Keeps the last delivery's `leaves` current while the truck stays, and takes the openings that belong to it.
    fn follow_visit(&mut self, stand: &Stand) {
        // The door may open before the fixes have settled.
        let opened_at = self.deliveries.last().filter(|last| last.evidence == Evidence::Door);
        let opened_at = opened_at.map(|last| self.point(last.customer.into()));
        let Some(visit) = &mut self.visit else { return };
        if opened_at.is_some_and(|stop| stand.at.square_metres_to(stop) < visit.at.square_metres_to(stop)) {
            visit.at = stand.at;
        }
        if !visit.at.is_within(STAND_METRES, stand.at) {
            return self.stay_until(self.deliveries.last().map_or(0, |last| last.leaves));
        }
        if let Some(opening) = self.opening.take_if(|opening| opening.doors & visit.unopened != 0) {
            visit.unopened &= !opening.doors;
        }
        self.deliveries.last_mut().into_iter().for_each(|last| last.leaves = last.leaves.max(stand.until));
    }

    /// Whether it would have known of any opening since then. A unit that is off does not.
    pub(super) fn knows_the_door(&self, since: u32) -> bool {
        self.setup.has_door_switch && self.clock.is_awake_since(since)
    }

    /// For how long the truck must stand near a customer where no door has opened.
    pub(super) fn needed_stand(&self, road: &Road, guess: &Guess, stay: &Range<u32>) -> u32 {
        let (customer, is_next) = (guess.customer, self.is_next(guess.customer));
        let share = match is_early(road, customer, stay.end) {
            true => 0.75,
            false if !is_next && guess.metres > AT_THE_DOOR_METRES => 0.5,
            false => 0.0,
        };
        let dwell = (seconds(road.service(customer)) / 2).clamp(DWELL_SECONDS.0, DWELL_SECONDS.1);
        match self.knows_the_door(stay.start) {
            true => DWELL_WITH_THE_DOOR_SHUT,
            false => (dwell * if is_next { 2 } else { 3 } / 2).max(share_of_service(road, customer, share)),
        }
    }

    /// The stop that the truck is serving.
    fn stop_at(&self, road: &Road, stand: &Stand) -> Option<(Guess, Arrival)> {
        let (began, slack) =
            (self.deliveries.last().map_or(0, |last| last.leaves), OPENING_SECONDS / 3 + self.seconds_a_fix());
        let since = if self.visit.is_some() { stand.since.at } else { stand.since.at.max(began).min(stand.until) };
        // It came before its first fix there, and leaves after its last.
        let seconds = stand.until - since + self.seconds_a_fix() - 1;
        let opened = self.opening.map(|opening| opening.moment).filter(|opened| opened.at + slack >= since);
        let is_first_fix_since = |opened: Moment| {
            (opened.at..opened.at + self.seconds_a_fix()).contains(&since) && self.seconds_a_fix() > HALT_SECONDS
        };
        let has_opened = opened.is_some_and(|opened| stand.until - since >= HALT_SECONDS || is_first_fix_since(opened));
        if !has_opened && seconds < DWELL_SECONDS.0 {
            return None;
        }
        let halt = Halt::seen(stand.at, since, stand.until);
        let guess = self.likeliest(road, &halt, if has_opened { OPENING_METRES } else { STANDING_METRES })?;
        let (needed, doubt) = (self.needed_stand(road, &guess, &(since..stand.until)), Doubt::of_metres(guess.metres));
        let (moment, doubt) = match (self.visit, self.deliveries.last()) {
            // A second delivery from one spot begins only after the first has had its time.
            (Some(visit), Some(last)) => {
                let is_due = opened.map_or(stand.until >= visit.ends + needed, |opened| {
                    opened.at >= last.arrives.midpoint(visit.ends)
                });
                (is_due && guess.metres <= AT_THE_DOOR_METRES).then_some(())?;
                (opened.unwrap_or(self.moment(visit.ends.min(stand.until))), doubt + SAME_SPOT_DOUBT)
            }
            (_, last) => {
                let served = last.map_or(f32::INFINITY, |last| stand.at.metres_to(self.point(last.customer.into())));
                // One of few fixes is rarely at the next door by chance.
                let has_stood = match self.is_next(guess.customer) && guess.metres <= AT_THE_DOOR_METRES {
                    true => seconds + self.seconds_a_fix() >= needed,
                    false => seconds >= needed && stand.until > since,
                };
                let is_there = guess.metres < served + STAND_METRES && (has_opened || has_stood);
                (is_there && self.improves(road, &halt, &guess, has_opened))
                    .then_some((Moment { at: since, ..stand.since }, doubt))?
            }
        };
        let evidence = if has_opened { Evidence::Door } else { Evidence::Stood };
        Some((
            guess,
            Arrival { moment, evidence, doubt: Doubt::new(doubt), at: Some(stand.at), leaves: Some(stand.until) },
        ))
    }

    /// Without a fix, an opening is where the receiver fell silent, or else at the next place if the truck can be half way there.
    fn by_the_door(&mut self, road: &Road) -> Option<Finding> {
        let is_due = |at: u32| !self.setup.has_receiver || self.now() >= at + OPENING_SECONDS;
        let (moment, doors) = self.opening.map(|one| (one.moment, one.doors)).filter(|one| is_due(one.0.at))?;
        let is_first = |motion: &&Motion| {
            self.visit.is_none() && self.deliveries.last().is_none_or(|last| last.arrives < motion.time)
        };
        let silence = self.motion.as_ref().filter(is_first).map(|motion| self.silence_after(motion, moment.at));
        if let Some(guess) = silence.and_then(|silence| self.first_stop_in(road, &silence)) {
            // The first fix after the silence will say more.
            if guess.doubt > SURE && self.may_be_asleep() {
                return None;
            }
            let evidence = if guess.metres <= OPENING_METRES { Evidence::Door } else { Evidence::Presumed };
            let doubt = Doubt::new(Doubt::of_metres(guess.metres));
            return Some(self.arrive(road, &guess, Arrival { moment, evidence, doubt, at: None, leaves: None }));
        }
        let (next, (left, due)) = (self.ahead.next()?, self.next_leg(road)?);
        // Where the receiver has slept since the last stop, it is likelier that the truck has not moved.
        let has_slept = self.may_be_asleep()
            && self
                .deliveries
                .last()
                .is_some_and(|last| last.evidence == Evidence::Door && !self.has_fix_since(last.leaves));
        if moment.at < left.midpoint(due) || has_slept {
            self.opening = None;
            let unopened = self.visit.as_mut().map_or(0, |visit| core::mem::replace(&mut visit.unopened, 0));
            self.count_opening(doors & !unopened);
            return None;
        }
        Some(match next {
            _ if self.trip.departed.is_none() => self.depart(left),
            DEPOT => {
                (self.opening, self.visit) = (None, None);
                self.reload(road, moment.at)
            }
            customer => self.presume(road, customer, moment),
        })
    }

    /// With no sensor that could tell, the truck keeps to the model.
    fn by_the_clock(&mut self, road: &Road) -> Option<Finding> {
        let (next, (left, due)) = (self.ahead.next()?, self.next_leg(road)?);
        match next {
            _ if self.trip.departed.is_none() => (self.now() >= left).then(|| self.depart(left)),
            _ if self.now() < due => None,
            DEPOT => Some(self.reload(road, due)),
            customer => Some(self.presume(road, customer, self.moment(due))),
        }
    }

    fn presume(&mut self, road: &Road, customer: u16, moment: Moment) -> Finding {
        let arrival =
            Arrival { moment, evidence: Evidence::Presumed, doubt: Doubt::new(UNSEEN), at: None, leaves: None };
        self.deliver(road, customer.into(), arrival)
    }
}
