//! Moves that cut routes into spans and join them anew, and their prices.

use super::Lns;
use super::walk::Walk;
use crate::evaluate::Tally;

/// Beyond this many times the temperature, a move's chance is too small to draw for.
const HOPELESS: f32 = 10.0;

/// Positions `first..end` of a kept route.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub vehicle: usize,
    pub first: usize,
    pub end: usize,
    pub reversed: bool,
}

impl Span {
    #[inline(always)]
    pub fn new(vehicle: usize, first: usize, end: usize) -> Self {
        Self { vehicle, first, end, reversed: false }
    }

    #[inline(always)]
    pub fn reversed_if(self, reversed: bool) -> Self {
        Self { reversed, ..self }
    }

    #[inline(always)]
    pub fn positions(self) -> impl Iterator<Item = usize> {
        (self.first..self.end).map(move |at| if self.reversed { self.first + self.end - 1 - at } else { at })
    }
}

/// A vehicle's new route: its first `keep` stops, and then `spans`.
#[derive(Clone, Copy)]
pub(super) struct Rewrite<'a> {
    pub vehicle: usize,
    pub keep: usize,
    pub spans: &'a [Span],
}

impl Lns<'_, '_> {
    /// Prices a move, and makes it if the annealing accepts it. Between them, the rewrites must use each stop that
    /// they displace once.
    #[inline(always)]
    pub(super) fn try_splice(&mut self, rewrites: &[Rewrite]) {
        let view = &self.context.view;
        let hopeless = HOPELESS * self.state.temperature;
        let mut surcharge = 0.0;
        if let [a, b] = rewrites {
            let (Some(a), Some(b)) = (self.load_surcharge(a), self.load_surcharge(b)) else { return };
            surcharge = a + b;
        }
        let mut change = Tally::default();
        // Waiting and breaches only add, so on routes that have none the plain price bounds the true one.
        if !view.traits.rules || rewrites.iter().all(|rewrite| self.is_plain(rewrite.vehicle)) {
            for rewrite in rewrites {
                change.cost += self.plain_price(rewrite);
            }
            if change.cost + surcharge > hopeless {
                return;
            }
        }
        self.decide_splice(rewrites, change, surcharge);
    }

    fn decide_splice(&mut self, rewrites: &[Rewrite], mut change: Tally, surcharge: f32) {
        let view = self.context.view;
        let threshold = self.state.temperature * self.context.random.exponential() - surcharge;
        if view.traits.rules {
            let Some(walked) = self.walked_price(rewrites, threshold) else { return };
            change = walked;
        }
        if self.state.prices.of(change) >= threshold || !rewrites.iter().all(|rewrite| self.stays_cold(rewrite)) {
            return;
        }
        for &Rewrite { vehicle, keep, spans } in rewrites {
            let spans = core::iter::once(Span::new(vehicle, 1, keep + 1)).chain(spans.iter().copied());
            self.routes.assemble(
                &view,
                vehicle,
                spans.flat_map(|span| span.positions().map(move |at| (span.vehicle, at))),
            );
        }
        self.check_price(change);
        self.accept();
    }

    #[inline(always)]
    fn is_plain(&self, vehicle: usize) -> bool {
        let tally = self.routes.tally(vehicle);
        !self.context.view.traits.closed_legs
            && self.routes.last_wait(vehicle) == 0
            && tally.late + tally.spoiled == 0.0
    }

    /// The change in the price of overload; `None` where the route would be too long or too heavy.
    #[inline(always)]
    fn load_surcharge(&self, &Rewrite { vehicle, keep, spans }: &Rewrite) -> Option<f32> {
        let (mut load, mut len) = (self.routes.loaded(vehicle, keep), keep);
        for span in spans {
            let part =
                self.routes.loaded(span.vehicle, span.end - 1) - self.routes.loaded(span.vehicle, span.first - 1);
            (load, len) = (load.saturating_add(part), len + span.end - span.first);
        }
        self.surcharge(vehicle, self.routes.load(vehicle), load).filter(|_| len <= self.routes.longest())
    }

    fn stays_cold(&self, rewrite: &Rewrite) -> bool {
        let view = &self.context.view;
        let suits = |span: &Span| {
            span.positions().all(|at| view.suits(rewrite.vehicle, self.routes.route(span.vehicle).place(at)))
        };
        rewrite.spans.iter().all(|span| view.alike(span.vehicle, rewrite.vehicle) || suits(span))
    }

    /// The change in cost if no rule binds: O(1) a span, unless it goes to another type of vehicle.
    #[inline(always)]
    fn plain_price(&self, &Rewrite { vehicle, keep, spans }: &Rewrite) -> f32 {
        let (view, own) = (&self.context.view, self.routes.route(vehicle));
        let (mut place, mut leaves, mut openings) = (own.place(keep), own.link(keep).leaves, keep as i32);
        let (mut change, mut driving) = (0.0, 0.0);
        for span in spans.iter().filter(|span| span.first < span.end) {
            let (route, last) = (self.routes.route(span.vehicle), span.end - 1);
            let (before, end) = (route.link(span.first - 1), route.link(last));
            let (per_minute, per_opening) = (before.per_minute - end.per_minute, before.per_opening - end.per_opening);
            let (entry, exit) = if span.reversed { (last, span.first) } else { (span.first, last) };
            let leg = view.leg(place, route.place(entry));
            let arrival = leaves + leg;
            if view.vehicle_type(span.vehicle) != view.vehicle_type(vehicle) {
                change += self.change_of_type(span, vehicle, arrival, openings);
            }
            place = route.place(exit);
            driving += leg - before.leg;
            if span.reversed {
                let ([clock, moment], earlier) =
                    (self.routes.mirror(span.vehicle, last), self.routes.mirror(span.vehicle, span.first - 1)[1]);
                change += per_minute * (arrival + clock) + per_opening * (openings + span.end as i32) as f32
                    - (moment - earlier);
                let inside = clock - self.routes.mirror(span.vehicle, span.first)[0];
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
            change += view.driving_weight * (driving + view.leg(place, 0) - own.link(own.len()).leg);
        }
        change
    }

    /// What a span costs at `vehicle`'s rates, less what it would at its own, if entered at `arrival`.
    fn change_of_type(&self, span: &Span, vehicle: usize, arrival: f32, mut openings: i32) -> f32 {
        let (view, route) = (&self.context.view, self.routes.route(span.vehicle));
        let (from, to) = (view.vehicle_type(span.vehicle), view.vehicle_type(vehicle));
        let time = |position: usize| match span.reversed {
            true => -self.routes.mirror(span.vehicle, position)[0],
            false => route.link(position - 1).leaves + route.link(position - 1).leg,
        };
        let offset = arrival - time(if span.reversed { span.end - 1 } else { span.first });
        span.positions().fold(0.0, |change, position| {
            openings += 1;
            let loss = |vehicle_type| {
                view.rates(vehicle_type, route.place(position)).loss(offset + time(position), openings as f32)
            };
            change + loss(to) - loss(from)
        })
    }

    fn walked_price(&self, rewrites: &[Rewrite], threshold: f32) -> Option<Tally> {
        // Lateness that costs more than the move could plausibly save elsewhere ends the walk.
        let breaches = rewrites.iter().fold(Tally::default(), |sum, rewrite| sum + self.routes.tally(rewrite.vehicle));
        let savings = self.state.prices.of(Tally { cost: self.state.scale, ..breaches });
        let late_limit = (threshold + savings) / self.state.prices.late.value;
        rewrites.iter().try_fold(Tally::default(), |sum, rewrite| {
            let walk = Walk::new(&self.context.view, &self.routes, rewrite.vehicle, rewrite.keep);
            Some(sum + walk.through(rewrite.spans, late_limit - sum.late)?)
        })
    }
}
