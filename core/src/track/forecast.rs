//! When the stops to come will be reached, and what that threatens.
//!
//! This runs between two fixes, so it is one pass with no choices. A re-plan has the scheduler's exact figures.

use heapless::Vec;

use super::{CUSTOMERS, Delivery, Evidence, PRODUCTS, Record, Road, Tracker};
use crate::problem::stop_set::bits;
use crate::problem::tables::Limit;
use crate::problem::view::View;
use crate::problem::{Break, DEPOT, MAX_BREAKS, MAX_MINUTES, Rates};

/// Below this, a leg's minutes say little of the speed around it.
const SHORTEST_LEG_METRES: f32 = 300.0;
/// For a day that gives no speed: 30 km/h.
const USUAL_MINUTES_A_METRE: f32 = 0.002;

pub(super) fn seconds(minutes: f32) -> u32 {
    ((minutes * 60.0 + 0.5) as u32).min(super::clock::LAST_SECOND)
}

/// A break is on the leg during which it becomes due.
fn after_breaks(breaks: &[Break], free_since: f32, mut arrives: f32) -> f32 {
    for rest in breaks {
        if free_since < rest.earliest && rest.earliest <= arrives {
            arrives += rest.minutes;
        }
    }
    arrives
}

/// What is left of the truck's journey.
pub(crate) struct Ahead {
    /// In the order advised, with [`DEPOT`] for a reload.
    pub stops: Vec<u8, { 2 * CUSTOMERS }>,
    /// A bit for each customer of this trip, and of the next. They include those that the advice leaves out.
    pub(super) aboard: u64,
    pub(super) next_trip: u64,
}

impl Ahead {
    #[inline(always)]
    pub const fn new() -> Self {
        Self { stops: Vec::new(), aboard: 0, next_trip: 0 }
    }

    /// `remaining` has every stop to come, with its reloads. The advised `stops` are to be added.
    pub fn begin(&mut self, remaining: &[u16]) {
        let mut trips = remaining.split(|&stop| stop == DEPOT);
        let mut trip = || bits(trips.next().unwrap_or_default().iter().copied());
        (self.aboard, self.next_trip) = (trip(), trip());
        self.stops.clear();
    }

    pub(super) fn next(&self) -> Option<u16> {
        self.stops.first().map(|&stop| stop.into())
    }
}

/// What the order now advised comes to.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Threat {
    pub stops: u8,
    pub spoiled: u8,
    pub late_minutes: f32,
    pub worst_minutes: f32,
}

impl Threat {
    fn add_lateness(&mut self, minutes: f32) {
        (self.late_minutes, self.worst_minutes) =
            (self.late_minutes + minutes.max(0.0), self.worst_minutes.max(minutes));
    }
}

/// A limited product that is aboard.
#[derive(Clone, Copy, Default)]
pub(super) struct Outlook {
    pub lost: f32,
    pub rates: Rates,
    pub max_loss: f32,
}

impl Outlook {
    fn is_spoiled(&self, minutes: f32, openings: f32) -> bool {
        self.lost + self.rates.loss(minutes, openings) > self.max_loss
    }

    /// One that spoils no later than any of them. Most stops need no closer look.
    fn worst_of(outlooks: &[Self]) -> Self {
        outlooks.iter().fold(Self { max_loss: f32::INFINITY, ..Self::default() }, |worst, one| {
            let (own, other) = (worst.rates, one.rates);
            let rates = Rates::new(own.per_minute.max(other.per_minute), own.per_opening.max(other.per_opening));
            Self { lost: 0.0, rates, max_loss: worst.max_loss.min(one.max_loss - one.lost) }
        })
    }
}

impl Tracker {
    /// Where the truck last was for certain, and when it left or will leave there.
    fn last_place(&self) -> (usize, u32) {
        match (self.deliveries.last().filter(|_| self.trip.deliveries > 0), self.trip.departed) {
            (Some(last), _) => {
                // A truck that has lost its fix at a stop is not taken to stay there for good.
                let seen_there = if self.fresh_motion().is_some() { self.now() } else { last.leaves };
                (last.customer.into(), self.visit.map_or(last.leaves, |visit| visit.ends.max(seen_there)))
            }
            (None, departed) => (self.depot, departed.map_or(self.trip.due_out, |departed| departed.at)),
        }
    }

    fn place_of(&self, stop: u16) -> usize {
        if stop == DEPOT { self.depot } else { stop.into() }
    }

    fn breaks(&self, road: &Road) -> Vec<Break, MAX_BREAKS> {
        let all = (0..MAX_BREAKS).map(|number| road.break_of(self.vehicle, number));
        all.take_while(|rest| rest.latest.is_finite()).collect()
    }

    /// By the model: when the truck leaves for its next place, and when it is there.
    pub(super) fn next_leg(&self, road: &Road) -> Option<(u32, u32)> {
        let ((from, leaves), to) = (self.last_place(), self.place_of(self.ahead.next()?));
        let since = self.deliveries.last().map_or(leaves, |last| last.arrives) as f32 / 60.0;
        Some((leaves, seconds(after_breaks(&self.breaks(road), since, leaves as f32 / 60.0 + road.minutes(from, to)))))
    }

    /// From now. Between stops, it is the straight line at the pace of the leg from the last place.
    pub(super) fn minutes_to(&self, road: &Road, to: usize) -> f32 {
        let ((from, leaves), now) = (self.last_place(), self.now());
        let leg = road.minutes(from, to);
        let Some(motion) =
            self.motion.filter(|motion| self.trip.departed.is_some() && self.visit.is_none() && motion.time >= leaves)
        else {
            let is_on_its_way = self.trip.departed.is_some() && leaves < now;
            let waits = (leaves as f32 - now as f32) / 60.0;
            return if is_on_its_way { (leg + waits).max(0.0) } else { leg + waits.max(0.0) };
        };
        let pace = |from: usize| {
            let (metres, minutes) = (self.point(from).metres_to(self.point(to)), road.minutes(from, to));
            (metres >= SHORTEST_LEG_METRES && minutes > 0.0).then(|| minutes / metres)
        };
        let pace = pace(from).or_else(|| pace(self.depot)).unwrap_or(USUAL_MINUTES_A_METRE);
        // Without a fix, it is taken to have driven on.
        (pace * motion.point.metres_to(self.point(to)) - (now - motion.time) as f32 / 60.0).clamp(0.0, MAX_MINUTES)
    }

    /// By limited product: what it has lost on this trip, and how it will go on at the temperature that the box holds.
    pub(super) fn outlooks(&self, view: &View) -> [Outlook; PRODUCTS] {
        let (now, departed) = (self.now(), self.trip.departed.unwrap_or(self.moment(self.now())));
        let so_far = Delivery {
            customer: 0,
            evidence: Evidence::Presumed,
            openings: self.trip.openings,
            unmeasured_openings: self.trip.unmeasured_openings,
            departed: departed.at,
            arrives: now,
            leaves: now,
            late_minutes: 0.0,
            exposure: self.probe.exposure(now).since(&departed.exposure),
        };
        let (mut outlooks, holds) = ([Outlook::default(); PRODUCTS], self.probe.holds(now, &self.setup));
        let limits = view.limits_of(view.vehicle_type(self.vehicle)).iter().take(view.shape.limited_products.into());
        for ((outlook, &keeping), &limit) in outlooks.iter_mut().zip(&self.setup.products).zip(limits) {
            let Limit { per_minute, per_opening, max_loss } = limit.into();
            let lost = so_far.unit_loss(keeping, Rates::new(per_minute, per_opening), &self.setup);
            let rates = match keeping.zip(holds) {
                // A box without its cooling gets no warmer for an opening.
                Some((keeping, celsius)) => Rates::new(
                    keeping.rate(celsius) / 60.0,
                    if self.probe.has_lost_cooling() { 0.0 } else { per_opening },
                ),
                None => Rates::new(per_minute, per_opening),
            };
            *outlook = Outlook { lost, rates, max_loss };
        }
        outlooks
    }

    /// Tells `visit` each customer and its arrival, in minutes.
    pub(super) fn forecast(&self, road: &Road, visit: &mut dyn FnMut(u8, f32)) -> Threat {
        let (now, mut threat, mut outlooks) = (self.now() as f32 / 60.0, Threat::default(), self.outlooks(road));
        let (mut time, mut free_since, mut from, mut loaded, mut openings) = (now, now, None, now, 0.0);
        let breaks = self.breaks(road);
        // It holds for later trips too, whose goods have lost less.
        let worst = Outlook::worst_of(&outlooks[..PRODUCTS.min(road.shape.limited_products.into())]);
        let way_home = (road.base(self.vehicle).returns != 0).then_some(&(DEPOT as u8));
        let mut stops = self.ahead.stops.iter().chain(way_home).peekable();
        while let Some(&stop) = stops.next() {
            let to = self.place_of(stop.into());
            let minutes = from.replace(to).map_or_else(|| self.minutes_to(road, to), |from| road.minutes(from, to));
            time = after_breaks(&breaks, free_since, time + minutes);
            free_since = time;
            if u16::from(stop) == DEPOT {
                time += if stops.peek().is_some() { road.terms(self.vehicle).reload_minutes } else { 0.0 };
                (loaded, openings) = (time, 0.0);
                outlooks.iter_mut().for_each(|outlook| outlook.lost = 0.0);
                continue;
            }
            visit(stop, time);
            let (starts, late_minutes) = road.service_at(to, time);
            openings += 1.0;
            let is_spoiled = |one: &Outlook| one.is_spoiled(starts - loaded, openings);
            let spoils = |product: usize| outlooks.get(product).is_some_and(is_spoiled);
            threat.spoiled += u8::from(is_spoiled(&worst) && road.limited_products(to).any(spoils));
            threat.stops += 1;
            threat.add_lateness(late_minutes);
            time = starts + road.service(to);
        }
        let began =
            self.deliveries.first().map(|first| first.departed).or(self.trip.departed.map(|departed| departed.at));
        let shift_ends =
            began.map_or(f32::INFINITY, |began| began as f32 / 60.0 + road.terms(self.vehicle).max_minutes);
        threat.add_lateness(time - road.hours(self.vehicle).back_by);
        threat.add_lateness(time - shift_ends);
        threat
    }

    pub(super) fn arrival(&self, road: &Road, number: u8) -> Option<Record> {
        let (mut found, mut count) = (None, 0);
        self.forecast(road, &mut |customer, minutes| {
            found = found.or((count == number).then_some(Record::Arrival { customer, at: seconds(minutes) }));
            count += 1;
        });
        found
    }
}
