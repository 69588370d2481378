//! The estimate of a splice, which turns nearly all of them down. A span costs its length, unless it is a tail that
//! holds on the other trip as it is.

use core::cell::Cell;

use super::Scales;
use super::splice::Splice;
use super::tables::{Link, ROUNDING, Summary, gap_after, greatest, least, surely_late};
use super::trips::{Day, Start, Trip};
use crate::evaluate::{Load, Tally};
use crate::problem::MAX_LOAD;
use crate::rule::Rule;
use crate::search::lns::fleet::routes::Terms;
use crate::search::lns::fleet::routes::splices::{Pair, Rewrite, SOURCE, Span, TARGET};

pub(super) struct Side<'a> {
    pub day: Day<'a>,
    pub trip: Trip,
    pub start: Start,
    /// Of its whole route.
    pub late: f32,
}

impl Side<'_> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn place(&self, position: usize) -> usize {
        self.day.route.place(self.trip, position)
    }

    /// What the stops at positions `first..end` take.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn load(&self, first: usize, end: usize) -> Load {
        self.day.load_ahead(self.trip, first - 1).over(self.day.load_ahead(self.trip, end - 1))
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn way_home(&self) -> Link {
        self.day.link(self.trip, self.trip.len())
    }

    /// The day's minutes without waiting, from `worked` to the end of the trip.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn worked_from(&self, worked: f32) -> f32 {
        let way_home = self.way_home();
        way_home.worked + way_home.minutes - worked
    }

    /// Whether the end of one trip costs and allows the same on the other.
    pub fn shares_tails_with(&self, other: &Self) -> bool {
        let terms = |Side { day, trip, .. }: &Side| {
            let (shift, is_last) = (day.route.shift, day.route.is_last(*trip));
            let costs = (shift.cost_per_driven_minute, shift.cost_per_step);
            (shift.depot, shift.back_by, shift.returns, costs, is_last && !shift.has_left(trip.number))
        };
        let (view, [first, second]) = (self.day.route.view, [self, other].map(|side| side.day.route.shift.vehicle));
        terms(self) == terms(other)
            && terms(self).4
            && view.alike(first, second)
            && !view.uses(Rule::Vehicles)
            && view.fleet().is_none()
    }
}

pub(super) struct TwoTrips<'a> {
    pub sides: [Side<'a>; 2],
    pub terms: &'a Terms,
    pub scales: Scales,
    pub threshold: f32,
    /// Minutes of added lateness at which a trip is given up.
    pub too_late: f32,
    pub shares_tails: bool,
    pub work: Cell<u32>,
    pub found: &'a Cell<Option<Splice>>,
}

impl TwoTrips<'_> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn surcharge(&self, side: usize, keep: usize, spans: &[Span]) -> f32 {
        let own = &self.sides[side];
        let mut load = own.load(1, keep + 1);
        for span in spans {
            load = load.plus(self.sides[span.side].load(span.first, span.end));
        }
        let overload = |load| self.scales.overload(load, own.day.route.shift.limit_of(own.trip.number));
        self.terms.surcharge(overload(own.day.load_ahead(own.trip, 0)), overload(load), MAX_LOAD)
    }

    /// The change in the price of a side's day; infinite where the new trip is too late or not allowed.
    #[inline(never)]
    fn price(&self, side: usize, keep: usize, spans: &[Span]) -> f32 {
        let own @ &Side { day: ref day @ Day { route, tables }, trip, ref start, .. } = &self.sides[side];
        let (view, shift, gap) = (route.view, route.shift, day.link(trip, keep));
        let (mut place, mut stops, mut now) = (own.place(keep), keep as f32, gap.leaves);
        let (mut elapsed, mut change) =
            (gap.worked - start.worked, Tally { cost: -gap.cost_ahead, ..Tally::default() });
        let mut tail = None;
        for (index, span) in spans.iter().enumerate().filter(|(_, span)| span.first < span.end) {
            let source = &self.sides[span.side];
            let is_tail = index + 1 == spans.len() && span.end == self.end(span.side) && !span.reversed;
            if is_tail && (span.side == side || self.shares_tails) {
                tail = Some((source, span.first - 1));
                break;
            }
            for position in span.positions() {
                let customer = source.place(position);
                let (leg, times) = (route.leg(place, customer), view.times(customer));
                if view.uses(Rule::Ready) {
                    now = greatest(now, view.working.order(customer).ready + elapsed);
                }
                let starts = greatest(now + leg.minutes, times.earliest);
                if starts > times.latest + ROUNDING || source.late > 0.0 {
                    let started = Link::from(tables.links[gap_after(customer)]).leaves - times.service;
                    change.late += surely_late(starts - times.latest) - surely_late(started - times.latest);
                }
                self.work.set(self.work.get() + 1);
                if change.late > self.too_late
                    || leg.barred > 0.0
                    || (span.side != side && !shift.admits(view, trip.number, customer))
                {
                    return f32::INFINITY;
                }
                (place, stops, now, elapsed) =
                    (customer, stops + 1.0, starts + times.service, elapsed + leg.minutes + times.service);
                change.cost += leg.cost;
                if view.traits.ages {
                    let age = greatest(now - start.departs, elapsed) - times.service;
                    change.cost += start.loss(view.rates(shift.vehicle_type, customer), age, stops);
                }
            }
        }

        let (was_driven, is_driven) =
            (!trip.is_new && !route.is_idle(), tail.is_some() || stops > 0.0 || shift.has_left(trip.number));
        if is_driven {
            let (leg, joined) = match tail {
                Some((source, before)) => {
                    (route.leg(place, source.place(before + 1)), source.day.link(source.trip, before))
                }
                None => (route.way_home(trip, place), own.way_home()),
            };
            change.late += surely_late(now + leg.minutes - joined.due);
            if change.late > self.too_late || leg.barred > 0.0 {
                return f32::INFINITY;
            }
            let (source, before) = tail.unwrap_or((own, trip.len()));
            // Where the rest of the day is late, being there sooner may mend that.
            change.late -= least(source.late, greatest(joined.leaves + joined.minutes - now - leg.minutes, 0.0));
            change.cost += leg.cost + joined.cost_ahead - joined.cost;
            if view.traits.ages {
                let age = start.age + greatest(now - start.departs, elapsed) + leg.minutes;
                let delay = age - (source.start.age + source.start.minutes_until(&joined) + joined.minutes);
                change.cost += joined.loss_of_delay(delay, 0.0) + joined.per_opening * (stops - before as f32);
            }
            elapsed += leg.minutes + source.worked_from(joined.worked) - joined.minutes;
        }
        let mut longer = elapsed - own.worked_from(start.worked);
        if is_driven != was_driven {
            let sign = if is_driven { 1.0 } else { -1.0 };
            match trip.is_new || trip.number > 0 || !route.is_last(trip) {
                true => longer += sign * shift.reload_minutes,
                false => change.cost += sign * shift.fixed_cost,
            }
        }
        let old = day.summary();
        change.late += greatest(
            Summary { worked: old.worked + longer, ends: 0.0, ..old }.overtime() - old.overtime(),
            least(longer, 0.0).max(-old.overtime()),
        );
        change.cost += shift.cost_per_minute * longer;
        if change.late > self.too_late { f32::INFINITY } else { self.terms.prices.of(change) }
    }

    /// `keep` and `spans` are by side, for one trip or for both.
    #[inline(never)]
    fn pass(&self, keep: &[usize], spans: &[&[Span]]) -> bool {
        let rewrite = |side: usize| spans.get(side).map(|spans| Rewrite::new(keep[side], spans));
        let trips = [self.sides[SOURCE].trip, self.sides[TARGET].trip];
        self.found.set(Some(Splice { trips, rewrites: [rewrite(SOURCE), rewrite(TARGET)] }));
        true
    }

    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn try_between(&self, keep: [usize; 2], spans: [&[Span]; 2]) -> bool {
        let surcharge =
            self.surcharge(SOURCE, keep[SOURCE], spans[SOURCE]) + self.surcharge(TARGET, keep[TARGET], spans[TARGET]);
        let fixed_cost = |side: usize| self.sides[side].day.route.shift.fixed_cost;
        if surcharge > self.threshold + self.terms.largest_saving() + fixed_cost(SOURCE) + fixed_cost(TARGET) {
            return false;
        }
        let price = surcharge + self.price(SOURCE, keep[SOURCE], spans[SOURCE]);
        price < f32::INFINITY
            && price + self.price(TARGET, keep[TARGET], spans[TARGET]) < self.threshold
            && self.pass(&keep, &spans)
    }
}

impl Pair for TwoTrips<'_> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn end(&self, side: usize) -> usize {
        self.sides[side].trip.len() + 1
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn try_one<const N: usize>(&self, keep: usize, spans: [Span; N]) -> bool {
        self.price(SOURCE, keep, &spans) < self.threshold && self.pass(&[keep], &[&spans])
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn try_two<const N: usize>(&self, keep: [usize; 2], [source, target]: [[Span; N]; 2]) -> bool {
        self.try_between(keep, [&source, &target])
    }
}
