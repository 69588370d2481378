//! Which stop a halt was at.
//!
//! Each stop gets a *doubt*, which is minus the logarithm of a likelihood, so that doubts from the place, the order and the
//! length of the halt add up. A delivery keeps its doubt, and a later halt with less takes its place.

use super::forecast::seconds;
use super::motion::{Point, STAND_METRES};
use super::{Delivery, Evidence, Road, Tracker};
use crate::problem::DEPOT;

/// In a straight line, through a town. The time that driving at this pace does not explain was spent standing.
const METRES_A_SECOND: f32 = 6.0;
/// How far from the door a truck usually stands.
const PARKING_METRES: f32 = 22.0;
/// Drivers mostly go to the next stop.
const OUT_OF_TURN: f32 = 2.0;
/// A customer whose delivery has this much doubt is as likely to be visited as one who is not served.
const AS_GOOD_AS_UNSERVED: f32 = 2.5;
/// One with less is final.
const IN_DOUBT: f32 = 1.0;
/// A halt takes the place of a delivery only with so much less doubt.
const CLEARLY_LESS: f32 = 0.5;
/// A service takes about its usual time, give or take this share, and never under a minute.
const SERVICE_VARIES: f32 = 0.35;
const SHORTEST_SERVICE_SECONDS: u32 = 60;
/// A break or a wait can make any stay long, so that says little.
const MOST_FOR_A_LONG_STAY: f32 = 3.0;
/// Of a stop that no fix was taken near.
pub(super) const UNSEEN: f32 = 5.0;
/// A driver who leaves this long before a window opens has mostly come to look.
const EARLY_MINUTES: f32 = 10.0;
const TOO_EARLY: f32 = 2.0;

/// A delivery's doubt, without that of its length, in sixteenths.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub(super) struct Doubt(u8);

/// A fix, and how far from it the halt usually is.
#[derive(Clone, Copy)]
pub(super) struct Clue {
    pub at: Point,
    pub metres: f32,
}

/// A time in which the truck has stood somewhere. It is seen standing `before`, unless there is a fix `after` a silence.
#[derive(Clone, Copy)]
pub(super) struct Halt {
    pub since: u32,
    pub until: u32,
    pub before: Clue,
    pub after: Option<Clue>,
}

#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub customer: usize,
    pub doubt: f32,
    /// From the nearest fix.
    pub metres: f32,
    /// Its position among the deliveries, where it counts as served already.
    pub repeats: Option<usize>,
}

impl Doubt {
    pub const NONE: Self = Self(0);

    pub fn new(doubt: f32) -> Self {
        Self((16.0 * doubt) as u8)
    }

    /// That a fix so far from a customer was taken at its door.
    pub fn of_metres(metres: f32) -> f32 {
        Clue { at: Point::default(), metres: STAND_METRES }.doubt_at(metres * metres).min(UNSEEN)
    }
}

impl Clue {
    /// Student's t on a plane, since a far miss is rare and not impossible.
    fn doubt_at(self, square_metres: f32) -> f32 {
        2.0 * libm::logf(1.0 + square_metres / (self.metres * self.metres))
    }

    pub fn doubt(self, place: Point) -> f32 {
        self.doubt_at(self.at.square_metres_to(place))
    }

    pub fn seconds_to(self, place: Point) -> u32 {
        ((self.at.metres_to(place) - STAND_METRES).max(0.0) / METRES_A_SECOND) as u32
    }
}

impl Halt {
    pub fn seen(at: Point, since: u32, until: u32) -> Self {
        Self { since, until, before: Clue { at, metres: PARKING_METRES }, after: None }
    }

    /// When the truck came and went, if it stood at this place.
    pub fn stay(&self, place: Point) -> core::ops::Range<u32> {
        let Some(after) = self.after else { return self.since..self.until };
        let since = self.since.saturating_add(self.before.seconds_to(place)).min(self.until);
        since..self.until.saturating_sub(after.seconds_to(place)).max(since)
    }

    pub fn doubt(&self, place: Point) -> f32 {
        self.before.doubt(place) + self.after.map_or(0.0, |after| after.doubt(place))
    }

    pub fn metres_to(&self, place: Point) -> f32 {
        let before = self.before.at.metres_to(place);
        self.after.map_or(before, |after| after.at.metres_to(place).min(before))
    }
}

pub(super) fn usual_seconds(road: &Road, customer: usize) -> u32 {
    seconds(road.service(customer)).max(SHORTEST_SERVICE_SECONDS)
}

/// That a service of some `usual` length took so many seconds.
pub(super) fn doubt_of_length(seconds: u32, usual: u32) -> f32 {
    let off = libm::logf(seconds.max(1) as f32 / usual as f32) / SERVICE_VARIES;
    if off > 0.0 { (off * off / 2.0).min(MOST_FOR_A_LONG_STAY) } else { off * off / 2.0 }
}

/// That a stay was enough for a customer's service.
pub(super) fn doubt_of_stay(road: &Road, customer: usize, stay: &core::ops::Range<u32>) -> f32 {
    let (length, usual) = (stay.end.saturating_sub(stay.start), usual_seconds(road, customer));
    doubt_of_length(length.min(usual), usual) + if is_early(road, customer, stay.end) { TOO_EARLY } else { 0.0 }
}

/// Whether a customer's window opens only well after that time.
pub(super) fn is_early(road: &Road, customer: usize, at: u32) -> bool {
    let now = at as f32 / 60.0;
    road.stop(customer).starts(now) - now > EARLY_MINUTES
}

impl Tracker {
    /// The next in the order advised, or in the one that the driver set out with.
    pub(super) fn is_next(&self, customer: usize) -> bool {
        [self.ahead.next(), self.advice.was_next].contains(&Some(customer as u16))
    }

    pub(super) fn doubt_of_turn(&self, customer: usize) -> f32 {
        let is_second =
            self.may_hide_a_stop && self.ahead.stops.get(1).is_some_and(|&second| usize::from(second) == customer);
        match self.is_next(customer) {
            true => 0.0,
            false if is_second => OUT_OF_TURN / 2.0,
            false => OUT_OF_TURN,
        }
    }

    /// That the depot is where the truck goes now.
    pub(super) fn doubt_of_depot(&self) -> f32 {
        if self.next_place() == self.depot || self.trip.departed.is_none() { 0.0 } else { OUT_OF_TURN }
    }

    /// Tells `visit` each customer who is not served, whose goods can be aboard, and who is `within` so many metres.
    pub(super) fn for_stops_near(&self, at: Point, within: f32, visit: &mut dyn FnMut(usize, Point)) {
        let may_have_reloaded =
            self.trip.deliveries > 0 && (self.trip.at_the_depot.is_some() || self.ahead.next() == Some(DEPOT));
        let mut rest = self.ahead.aboard | if may_have_reloaded { self.ahead.next_trip } else { 0 };
        while rest != 0 {
            let customer = rest.trailing_zeros() as usize + 1;
            rest &= rest - 1;
            self.point_near(customer, at, within).into_iter().for_each(|point| visit(customer, point));
        }
    }

    fn point_near(&self, place: usize, at: Point, within: f32) -> Option<Point> {
        let (&position, &origin) = (self.places.get(place)?, self.places.get(self.depot)?);
        at.may_be_within(within, position, origin)
            .then(|| self.point(place))
            .filter(|&point| at.is_within(within, point))
    }

    /// Of the stops `within` so many metres of the fix before the halt. One that is served counts only where the halt can
    /// take the place of its delivery.
    pub(super) fn likeliest(&self, road: &Road, halt: &Halt, within: f32) -> Option<Guess> {
        let mut best = None::<Guess>;
        let mut consider = |customer: usize, point: Point, of_turn: f32, repeats: Option<usize>| {
            // A halt that is seen may go on, so its length tells nothing yet.
            let of_stay = halt.after.map_or(0.0, |_| doubt_of_stay(road, customer, &halt.stay(point)).min(UNSEEN));
            let doubt = halt.doubt(point) + of_turn + of_stay;
            if best.is_none_or(|best| doubt < best.doubt) {
                best = Some(Guess { customer, doubt, metres: halt.metres_to(point), repeats });
            }
        };
        self.for_stops_near(halt.before.at, within, &mut |customer, point| {
            consider(customer, point, self.doubt_of_turn(customer), None);
        });
        self.for_doubtful_deliveries(road, halt.before.at, within, &mut |index, point, old| {
            let one = &self.deliveries[index];
            if one.arrives < halt.since && Doubt::of_metres(halt.metres_to(point)) + CLEARLY_LESS < old {
                consider(
                    one.customer.into(),
                    point,
                    (OUT_OF_TURN + AS_GOOD_AS_UNSERVED - old).max(CLEARLY_LESS),
                    Some(index),
                );
            }
        });
        best
    }

    /// Tells `visit` the position, the place and the doubt of each that a later halt might take the place of.
    pub(super) fn for_doubtful_deliveries(
        &self,
        road: &Road,
        at: Point,
        within: f32,
        visit: &mut dyn FnMut(usize, Point, f32),
    ) {
        let is_open = |one: &Delivery| self.visit.is_none() && one.evidence != Evidence::Told;
        for (index, one) in self.deliveries.iter().enumerate().filter(|(_, one)| is_open(one)) {
            if let Some(point) = self.point_near(one.customer.into(), at, within)
                && let doubt = self.doubt_of(road, one)
                && doubt > IN_DOUBT
            {
                visit(index, point, doubt);
            }
        }
    }

    fn doubt_of(&self, road: &Road, delivery: &Delivery) -> f32 {
        let customer = usize::from(delivery.customer);
        f32::from(self.doubts[customer - 1].0) / 16.0
            + if delivery.evidence == Evidence::Door {
                0.0
            } else {
                doubt_of_stay(road, customer, &(delivery.arrives..delivery.leaves))
            }
    }

    /// Whether a halt is a better delivery than the one that its guess repeats, if any.
    pub(super) fn improves(&self, road: &Road, halt: &Halt, guess: &Guess, has_opened: bool) -> bool {
        let stay = halt.stay(self.point(guess.customer));
        let doubt =
            Doubt::of_metres(guess.metres) + if has_opened { 0.0 } else { doubt_of_stay(road, guess.customer, &stay) };
        guess.repeats.is_none_or(|index| doubt + CLEARLY_LESS < self.doubt_of(road, &self.deliveries[index]))
    }
}
