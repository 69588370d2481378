//! The O(1) price of a splice, which turns nearly all of them down.

use core::cell::Cell;

use super::Lns;
use super::routes::Route;
use super::splice::{Rewrite, Span, Splice};
use crate::problem::view::View;

/// A kept route, with all that a price reads.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub route: Route<'a>,
    vehicle: usize,
    vehicle_type: usize,
    capacity: u32,
    loaded: &'a [u32],
    mirrors: &'a [[f32; 2]],
}

/// Two routes, or the same one twice, on which splices are tried.
pub(super) struct Pair<'a> {
    view: &'a View<'a>,
    pub sides: [Side<'a>; 2],
    threshold: f32,
    /// Whether the price without rules is a lower bound. Waiting and breaches only add, so it is where there are none.
    has_bound: bool,
    overload_price: f32,
    may_overload: bool,
    /// No splice is likely to save this much.
    largest_saving: f32,
    found: &'a Cell<Option<Splice>>,
}

impl<'a> Pair<'a> {
    /// The first splice that passes is left in `found`.
    #[inline(always)]
    pub fn new(lns: &'a Lns, [a, b]: [usize; 2], threshold: f32, found: &'a mut Option<Splice>) -> Self {
        let (view, state) = (&lns.context.view, &lns.state);
        let is_plain = |vehicle| {
            let tally = lns.routes.tally(vehicle);
            !view.traits.closed_legs && lns.routes.last_wait(vehicle) == 0 && tally.late + tally.spoiled == 0.0
        };
        Self {
            view,
            sides: [Side::new(lns, a), Side::new(lns, b)],
            threshold,
            has_bound: !view.traits.rules || (is_plain(a) && is_plain(b)),
            overload_price: state.prices.overload.value,
            may_overload: state.may_overload,
            largest_saving: 4.0 * state.scale,
            found: Cell::from_mut(found),
        }
    }

    /// One past a side's last stop.
    #[inline(always)]
    pub fn end(&self, side: usize) -> usize {
        self.sides[side].route.links.len()
    }

    /// Up to `len` stops that are driven starting from position `at`.
    #[inline(always)]
    pub fn string(&self, side: usize, at: usize, len: usize, reversed: bool) -> Span {
        let (first, end) =
            if reversed { ((at + 1).saturating_sub(len).max(1), at + 1) } else { (at, self.end(side).min(at + len)) };
        Span::new(side, first, end).reversed_if(reversed)
    }

    /// Tries the first route as its first `keep` stops and then `spans`.
    // Inlined at each use, these two are fastest on a host, but take 1.5 KiB of a unit's stack.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn try_one<const N: usize>(&self, keep: usize, spans: [Span; N]) -> bool {
        let price = if self.has_bound { self.price(0, keep, &spans) } else { f32::MIN };
        price < self.threshold && self.pass(&[(keep, &spans)], price, 0.0)
    }

    /// The same for both routes. Between them, the spans must use each stop that they displace once.
    #[cfg_attr(target_os = "none", inline(never))]
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn try_two<const N: usize>(&self, keep: [usize; 2], spans: [[Span; N]; 2]) -> bool {
        let surcharge = self.surcharge(0, keep[0], &spans[0]) + self.surcharge(1, keep[1], &spans[1]);
        if surcharge > self.threshold + self.largest_saving {
            return false;
        }
        let price = if self.has_bound {
            self.price(0, keep[0], &spans[0]) + self.price(1, keep[1], &spans[1])
        } else {
            f32::MIN
        };
        price + surcharge < self.threshold && self.pass(&[(keep[0], &spans[0]), (keep[1], &spans[1])], price, surcharge)
    }

    #[inline(always)]
    fn pass(&self, rewrites: &[(usize, &[Span])], price: f32, surcharge: f32) -> bool {
        let rewrite = |side: usize| rewrites.get(side).map(|&(keep, spans)| Rewrite::new(keep, spans));
        let vehicles = [self.sides[0].vehicle, self.sides[1].vehicle];
        self.found.set(Some(Splice { vehicles, rewrites: [rewrite(0), rewrite(1)], price, surcharge }));
        true
    }

    /// The change in the price of a side's overload; infinite where that is not allowed.
    #[inline(always)]
    fn surcharge<const N: usize>(&self, side: usize, keep: usize, spans: &[Span; N]) -> f32 {
        let own = &self.sides[side];
        let mut load = own.loaded[keep];
        for span in spans {
            let loaded = self.sides[span.side].loaded;
            load = load.saturating_add(loaded[span.end - 1] - loaded[span.first - 1]);
        }
        let (before, after) =
            (own.loaded[own.route.len()].saturating_sub(own.capacity), load.saturating_sub(own.capacity));
        let allowed = if self.may_overload { own.capacity } else { 0 };
        if after <= allowed { self.overload_price * (after as i32 - before as i32) as f32 } else { f32::INFINITY }
    }

    /// The change in cost if no rule binds: O(1) a span, unless it goes to another type of vehicle.
    #[inline(always)]
    fn price<const N: usize>(&self, side: usize, keep: usize, spans: &[Span; N]) -> f32 {
        let (view, own) = (self.view, &self.sides[side]);
        let (mut place, mut leaves, mut openings) = (own.route.place(keep), own.route.link(keep).leaves, keep as i32);
        let (mut change, mut driving) = (0.0, 0.0);
        for span in spans {
            if span.first >= span.end {
                continue;
            }
            let (source @ Side { route, mirrors, .. }, last) = (&self.sides[span.side], span.end - 1);
            let (before, end) = (route.link(span.first - 1), route.link(last));
            let (per_minute, per_opening) = (before.per_minute - end.per_minute, before.per_opening - end.per_opening);
            let (entry, exit) = if span.reversed { (last, span.first) } else { (span.first, last) };
            let leg = view.leg(place, route.place(entry));
            let arrival = leaves + leg;
            if span.side != side && source.vehicle_type != own.vehicle_type {
                change += source.change_of_type(view, *span, own.vehicle_type, arrival, openings);
            }
            place = route.place(exit);
            driving += leg - before.leg;
            if span.reversed {
                let [clock, moment] = mirrors[last];
                change += per_minute * (arrival + clock) + per_opening * (openings + span.end as i32) as f32
                    - (moment - mirrors[span.first - 1][1]);
                let inside = clock - mirrors[span.first][0];
                driving += inside - (end.leaves - route.link(span.first).leaves);
                leaves = arrival + inside + view.service(place);
            } else {
                let delay = arrival - (before.leaves + before.leg);
                change += per_minute * delay + per_opening * (openings + 1 - span.first as i32) as f32;
                leaves = end.leaves + delay;
            }
            openings += (span.end - span.first) as i32;
        }
        if view.driving_weight > 0.0 {
            change += view.driving_weight * (driving + view.leg(place, 0) - own.route.link(own.route.len()).leg);
        }
        change
    }
}

impl<'a> Side<'a> {
    #[inline(always)]
    fn new(lns: &'a Lns, vehicle: usize) -> Self {
        let (view, route) = (&lns.context.view, lns.routes.route(vehicle));
        let (loaded, mirrors) = lns.routes.kept_sums(vehicle, route.links.len());
        Self {
            route,
            vehicle,
            vehicle_type: view.vehicle_type(vehicle),
            capacity: view.capacities[vehicle],
            loaded,
            mirrors,
        }
    }

    /// What a span costs at another type's rates, less what it would at its own, if entered at `arrival`.
    #[inline(never)]
    fn change_of_type(self, view: &View, span: Span, to: usize, arrival: f32, openings: i32) -> f32 {
        let time = |position: usize| match span.reversed {
            true => -self.mirrors[position][0],
            false => self.route.link(position - 1).leaves + self.route.link(position - 1).leg,
        };
        let (offset, mut openings, mut change) =
            (arrival - time(if span.reversed { span.end - 1 } else { span.first }), openings as f32, 0.0);
        for position in span.positions() {
            let (place, start) = (self.route.place(position), offset + time(position));
            openings += 1.0;
            change += view.rates(to, place).loss(start, openings)
                - view.rates(self.vehicle_type, place).loss(start, openings);
        }
        change
    }
}
