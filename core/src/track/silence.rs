//! Where a truck has stood while it had no fix: its receiver slept with the engine, or the unit itself was off.

use core::ops::Range;

use super::forecast::seconds;
use super::likeliest::{Clue, Doubt, Guess, Halt, UNSEEN, doubt_of_length, is_early, usual_seconds};
use super::motion::{Motion, STAND_METRES};
use super::recognise::{AT_THE_DOOR_METRES, STANDING_METRES, share_of_service};
use super::trips::{Arrival, Stay};
use super::{Evidence, Finding, Moment, Road, Tracker};
use crate::problem::stop_set::bit;

/// No stop fits in a gap between two fixes that is less than this longer than usual.
const SILENCE_SECONDS: u32 = 60;
/// A receiver that has been silent for longer is broken, and not asleep.
const LONGEST_SLEEP_SECONDS: u32 = 2700;
/// A truck that has been in one spot for this long has halted there.
pub(super) const HALTED_SECONDS: u32 = 15;
/// How far a truck usually gets before its receiver has woken.
const AFTER_METRES: f32 = 170.0;
/// For each second between two fixes, a moving truck is so much further from where it halts.
const METRES_FOR_A_SECOND: f32 = 2.5;
/// No stop is looked for beyond so many times the usual distance, or for a moving truck beyond the next if that is more.
const FURTHEST: f32 = 4.0;
const NEAR_METRES: f32 = 240.0;
/// But the next one is, since a garage or high houses may hide the sky long before it.
const FURTHEST_NEXT_METRES: f32 = 1000.0;
/// A receiver usually takes this long to wake, so a shorter leg may pass unseen.
const WAKING_SECONDS: f32 = 30.0;
/// A longer one may be, in a tunnel.
const A_TUNNEL: f32 = 2.5;
/// The doubt that a driver has passed over a stop.
const PASSED_OVER: f32 = 4.5;

/// The time between two fixes.
#[derive(Clone, Copy)]
pub(super) struct Silence {
    pub halt: Halt,
    /// The truck's last fix, or since when it had been standing there.
    began: Moment,
    last_fix: u32,
    was_standing: bool,
}

impl Tracker {
    /// Whether the truck may be standing at a stop, unseen.
    pub(super) fn may_be_asleep(&self) -> bool {
        let is_silent = |motion: &Motion| {
            (SILENCE_SECONDS + motion.seconds_a_fix..LONGEST_SLEEP_SECONDS).contains(&(self.now() - motion.time))
        };
        self.motion.as_ref().is_some_and(is_silent)
    }

    /// What lies between the last fix, which left the truck as it was `before`, and the one that it has `now`.
    pub(super) fn silence_between(&self, before: &Motion, now: &Motion) -> Option<Silence> {
        (now.time - before.time >= SILENCE_SECONDS + before.seconds_a_fix).then(|| {
            let mut silence = self.silence_after(before, now.time);
            let metres = AFTER_METRES + METRES_FOR_A_SECOND * before.seconds_a_fix as f32;
            silence.halt.after = Some(Clue { at: now.point, metres });
            silence
        })
    }

    /// One that has lasted `until` then, and goes on.
    pub(super) fn silence_after(&self, motion: &Motion, until: u32) -> Silence {
        let (stand, blind) = (&motion.stand, METRES_FOR_A_SECOND * motion.seconds_a_fix as f32);
        let is_at_its_stand = stand.at.is_within(STAND_METRES, motion.point);
        let was_standing = is_at_its_stand && stand.seconds() >= HALTED_SECONDS;
        let before = match was_standing {
            true => Clue { at: stand.at, metres: STAND_METRES + blind / 2.0 },
            false => Clue { at: motion.point, metres: STAND_METRES + blind },
        };
        let began = if is_at_its_stand { stand.since } else { Moment { at: motion.time, ..stand.since } };
        let left =
            self.deliveries.last().filter(|_| self.visit.is_none()).map_or(0, |last| last.leaves.min(motion.time));
        Silence {
            halt: Halt { since: began.at.max(left), until, before, after: None },
            began,
            last_fix: motion.time,
            was_standing,
        }
    }

    /// The stop at which a silence began.
    pub(super) fn first_stop_in(&self, road: &Road, silence: &Silence) -> Option<Guess> {
        let (halt, next) = (&silence.halt, self.next_place());
        let to_next = halt.before.at.metres_to(self.point(next)) + 1.0;
        let may_be_hidden = !silence.was_standing && to_next <= FURTHEST_NEXT_METRES;
        let near = (FURTHEST * halt.before.metres).max(if silence.was_standing { 0.0 } else { NEAR_METRES });
        let guess = self.likeliest(road, halt, if may_be_hidden { near.max(to_next) } else { near })?;
        Some(guess).filter(|guess| guess.customer == next || halt.before.at.is_within(near, self.point(guess.customer)))
    }

    /// The next thing that happened in a silence that has ended.
    pub(super) fn by_the_silence(&mut self, road: &Road, silence: &Silence) -> Option<Finding> {
        let halt = &silence.halt;
        if self.visit.is_some() || self.deliveries.last().is_some_and(|last| last.leaves > silence.last_fix) {
            return self.go_on_unseen(road, silence);
        }
        let (guess, depot) = (self.first_stop_in(road, silence), self.point(self.depot));
        if self.is_denied(halt.before.at) {
            return None;
        }
        let is_near_the_depot = halt.before.at.is_within(FURTHEST * halt.before.metres + STANDING_METRES, depot);
        if is_near_the_depot && guess.is_none_or(|guess| halt.doubt(depot) + self.doubt_of_depot() < guess.doubt) {
            return self.at_the_depot(road, &halt.stay(depot));
        }
        let guess = guess?;
        let (stay, is_seen) = (halt.stay(self.point(guess.customer)), guess.metres <= STANDING_METRES);
        let has_opened = self.opening.is_some_and(|opening| opening.moment.at >= halt.since);
        let needed = self.needed_stand(road, &guess, &stay);
        let needed = match guess.metres {
            // A jam or a red light leaves the engine on.
            ..=AT_THE_DOOR_METRES if !self.knows_the_door(stay.start) && !is_early(road, guess.customer, stay.end) => {
                needed / 2
            }
            ..=STANDING_METRES => needed,
            _ => needed.max(share_of_service(road, guess.customer, 0.5)),
        };
        if !(has_opened || stay.end - stay.start >= needed) || !self.improves(road, halt, &guess, has_opened) {
            return None;
        }
        let evidence = match is_seen {
            true if has_opened => Evidence::Door,
            true => Evidence::Stood,
            false => Evidence::Presumed,
        };
        let opened = self.opening.filter(|_| has_opened).map(|opening| opening.moment.at);
        let moment = Moment { at: stay.start.min(opened.unwrap_or(u32::MAX)), ..silence.began };
        let at = if halt.before.at.is_within(STANDING_METRES, self.point(guess.customer)) {
            halt.before.at
        } else {
            self.point(guess.customer)
        };
        let (at, doubt) = (Some(at), Doubt::new(Doubt::of_metres(guess.metres)));
        Some(self.arrive(road, &guess, Arrival { moment, evidence, doubt, at, leaves: Some(stay.end) }))
    }

    /// The truck was at its last stop. It has stayed there, or has served a neighbour too before the receiver woke.
    fn go_on_unseen(&mut self, road: &Road, silence: &Silence) -> Option<Finding> {
        let (last, after) = (*self.deliveries.last()?, silence.halt.after?);
        let (point, until, visit) = (self.point(last.customer.into()), silence.halt.until, self.visit);
        let is_long = until - silence.last_fix > usual_seconds(road, last.customer.into()) / 3;
        self.may_hide_a_stop |= is_long;
        self.stay_until(until.saturating_sub(after.seconds_to(point)));
        let mut best = None::<(f32, usize, Range<u32>)>;
        self.for_stops_near(after.at, FURTHEST * after.metres, &mut |customer, there| {
            let Some((doubt, stay)) = self.hidden_stay(road, customer, until.saturating_sub(after.seconds_to(there)))
            else {
                return;
            };
            let doubt = doubt + after.doubt(there) - after.doubt(point)
                + if self.is_next(customer) { 0.0 } else { PASSED_OVER };
            if doubt < best.as_ref().map_or(0.0, |best| best.0) {
                best = Some((doubt, customer, stay));
            }
        });
        if let Some((_, customer, stay)) = best {
            return Some(self.serve_unseen(road, customer, stay));
        }
        // The engine may run for a while before the truck leaves.
        self.visit = visit
            .filter(|visit| after.at.is_within(STAND_METRES, visit.at) || after.at.is_within(STAND_METRES, point))
            .map(|visit| Stay { at: after.at, ..visit });
        None
    }

    /// The stay at a `customer` that the time at the last stop may hide, if it `ends` then, and by how much that is more in
    /// doubt than one long stay.
    pub(super) fn hidden_stay(&self, road: &Road, customer: usize, ends: u32) -> Option<(f32, Range<u32>)> {
        let last = self.deliveries.last().filter(|_| self.may_hide_a_stop)?;
        let (here, opens) = (last.customer.into(), |place, at: u32| seconds(road.stop(place).starts(at as f32 / 60.0)));
        let (starts, leg) = (opens(here, last.arrives).min(last.leaves), seconds(road.minutes(here, customer)));
        let [own, other] = [here, customer].map(|stop| usual_seconds(road, stop));
        let both = ends.checked_sub(starts + leg)?;
        let arrives = starts + ((both as f32 * own as f32 / (own + other) as f32) as u32).min(own + own / 5) + leg;
        let waits = opens(customer, arrives).checked_sub(arrives).filter(|&waits| arrives + waits <= ends)?;
        let blind = leg as f32 / (WAKING_SECONDS + self.seconds_a_fix() as f32 / 2.0);
        let doubt = (blind * blind).min(A_TUNNEL + blind / 2.0) + doubt_of_length(both - waits, own + other)
            - doubt_of_length(last.leaves - starts, own).min(UNSEEN);
        Some((doubt, arrives..ends))
    }

    /// The truck is going somewhere else than to its next stop. Unless the driver has passed over that, it was served unseen.
    pub(super) fn in_hindsight(&mut self, road: &Road) -> Option<Finding> {
        let (ends, next) = (self.deliveries.last()?.leaves, self.advice.was_next.or(self.ahead.next()));
        let next = next.filter(|&next| self.ahead.aboard & bit(next) != 0)?.into();
        match self.hidden_stay(road, next, ends).filter(|(doubt, _)| *doubt < PASSED_OVER) {
            Some((_, stay)) => Some(self.serve_unseen(road, next, stay)),
            None => {
                self.may_hide_a_stop = false;
                None
            }
        }
    }

    fn serve_unseen(&mut self, road: &Road, customer: usize, stay: Range<u32>) -> Finding {
        let leg = self.deliveries.last().map_or(0.0, |last| road.minutes(last.customer.into(), customer));
        self.stay_until(stay.start.saturating_sub(seconds(leg)));
        // The door that is open now is at the stop after it.
        let (moment, doubt, opening) = (self.moment(stay.start), Doubt::new(UNSEEN), self.opening.take());
        let arrival = Arrival { moment, evidence: Evidence::Presumed, doubt, at: None, leaves: Some(stay.end) };
        let finding = self.deliver(road, customer, arrival);
        (self.may_hide_a_stop, self.opening) = (true, opening);
        finding
    }
}
