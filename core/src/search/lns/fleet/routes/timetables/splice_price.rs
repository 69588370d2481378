//! The estimate of a splice, which turns nearly all of them down. A span costs its length, unless it is a tail that
//! holds on the other trip as it is.

use core::cell::Cell;

use super::overload::Scales;
use super::splice::Splice;
use super::walk::{Side, Walk};
use crate::problem::MAX_LOAD;
use crate::search::lns::fleet::routes::Terms;
use crate::search::lns::fleet::routes::splices::{Pair, Rewrite, SOURCE, Span, TARGET};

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
        let own = &self.sides[side];
        let (route, mut walk, mut tail) = (&own.day.route, Walk::new(own, keep), None);
        for (index, span) in spans.iter().enumerate().filter(|(_, span)| span.first < span.end) {
            let source = &self.sides[span.side];
            let is_tail = index + 1 == spans.len() && span.end == self.end(span.side) && !span.reversed;
            if is_tail && (span.side == side || self.shares_tails) {
                tail = Some((source, span.first - 1));
                break;
            }
            for customer in span.positions().map(|position| source.place(position)) {
                walk.visit(source, customer);
                self.work.set(self.work.get() + 1);
                if walk.change.late > self.too_late
                    || (span.side != side && !route.shift.admits(route.view, own.trip.number, customer))
                {
                    return f32::INFINITY;
                }
            }
        }
        let change = walk.finish(tail);
        if change.late > self.too_late || change.barred > 0.0 { f32::INFINITY } else { self.terms.prices.of(change) }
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
