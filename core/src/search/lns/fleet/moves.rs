//! Which splices are tried. Each makes a customer the predecessor of another, mostly one of its neighbours.

use super::Lns;
use super::routes::NOWHERE;
use super::splice::{Rewrite, Span};

/// A position on a kept route.
#[derive(Clone, Copy)]
struct Spot {
    vehicle: usize,
    at: usize,
    /// One past the route's last stop.
    end: usize,
}

impl Lns<'_, '_> {
    pub(super) fn splice_at_random(&mut self) {
        let (view, random) = (&self.context.view, &mut self.context.random);
        let (customer, bits) = (1 + random.below(view.customers), random.bits());
        let (vehicle, at) = self.routes.find(customer);
        if vehicle == NOWHERE {
            return;
        }
        let target = Spot { vehicle, at, end: self.routes.len(vehicle) + 1 };
        let neighbours = self.neighbours.of(customer);
        let (vehicle, at) = if bits & 7 == 0 || neighbours.is_empty() {
            // Any route, at about the same depth: this reaches idle vehicles, and suits days that openings dominate.
            let other = random.below(view.vehicles());
            let len = self.routes.len(other);
            (other, if other == vehicle { random.below(len + 1) } else { (at - random.below(2)).min(len) })
        } else {
            let rank = random.below(neighbours.len());
            self.routes.find(neighbours[random.below(rank + 1)].into())
        };
        if vehicle == NOWHERE {
            return;
        }
        let source = Spot { vehicle, at, end: self.routes.len(vehicle) + 1 };
        let (short, other_short) = ((bits >> 8) as usize & 3, (bits >> 10) as usize & 3);
        let (kind, reversed) = (bits >> 3 & 7, bits >> 6 & 3 == 0);
        if source.vehicle == target.vehicle {
            let len = if bits >> 12 & 3 == 0 { 1 + random.below(target.end) } else { 1 + short };
            match kind {
                0..3 => self.reverse(source, target),
                3..7 => self.relocate(source, target, len, kind & 1 == 1),
                _ => self.swap(source, target),
            }
        } else {
            match kind {
                0..3 => self.exchange_tails(source, target),
                3..6 => self.exchange_spans(source, short, target, 1 + other_short, reversed),
                _ => {
                    // Long spans that end near each other, so that both new joins are short.
                    let len = 1 + random.below(target.end - target.at);
                    self.exchange_long_spans(source, target, len, reversed);
                }
            }
        }
    }

    /// Reverses what lies between two stops of one route.
    #[inline(always)]
    fn reverse(&mut self, source: Spot, target: Spot) {
        let (vehicle, low, high) = (source.vehicle, source.at.min(target.at), source.at.max(target.at));
        let (first, end) = if source.at < target.at || low == 0 { (low + 1, high + 1) } else { (low, high) };
        if first + 1 < end {
            let spans = &[Span::new(vehicle, first, end).reversed_if(true), Span::new(vehicle, end, source.end)];
            self.try_splice(&[Rewrite { vehicle, keep: first - 1, spans }]);
        }
    }

    /// Moves a string that has `target` at one end to follow `source` on the same route.
    #[inline(always)]
    fn relocate(&mut self, source: Spot, target: Spot, len: usize, reversed: bool) {
        let vehicle = source.vehicle;
        let string = target.string(len, reversed);
        let (keep, spans) = if source.at + 1 < string.first {
            let skipped = Span::new(vehicle, source.at + 1, string.first);
            (source.at, [string, skipped, Span::new(vehicle, string.end, source.end)])
        } else if source.at >= string.end {
            let skipped = Span::new(vehicle, string.end, source.at + 1);
            (string.first - 1, [skipped, string, Span::new(vehicle, source.at + 1, source.end)])
        } else {
            return;
        };
        self.try_splice(&[Rewrite { vehicle, keep, spans: &spans }]);
    }

    /// Swaps `target` with the stop that follows `source` on the same route.
    #[inline(always)]
    fn swap(&mut self, source: Spot, target: Spot) {
        let (low, high) = ((source.at + 1).min(target.at), (source.at + 1).max(target.at));
        if low < high && high < source.end {
            let span = |first, end| Span::new(source.vehicle, first, end);
            let spans = &[span(high, high + 1), span(low + 1, high), span(low, low + 1), span(high + 1, source.end)];
            self.try_splice(&[Rewrite { vehicle: source.vehicle, keep: low - 1, spans }]);
        }
    }

    /// Two vehicles trade all that follows `source` for all from `target` on; from the depot, their whole routes.
    #[inline(always)]
    fn exchange_tails(&mut self, source: Spot, target: Spot) {
        self.try_splice(&[
            Rewrite {
                vehicle: source.vehicle,
                keep: source.at,
                spans: &[Span::new(target.vehicle, target.at, target.end)],
            },
            Rewrite {
                vehicle: target.vehicle,
                keep: target.at - 1,
                spans: &[Span::new(source.vehicle, source.at + 1, source.end)],
            },
        ]);
    }

    /// Two vehicles trade the `given` stops that follow `source` for a string of `taken` that has `target` at one end.
    #[inline(always)]
    fn exchange_spans(&mut self, source: Spot, given: usize, target: Spot, taken: usize, reversed: bool) {
        let taken = target.string(taken, reversed);
        let given =
            Span::new(source.vehicle, source.at + 1, source.end.min(source.at + 1 + given)).reversed_if(reversed);
        self.try_splice(&[
            Rewrite {
                vehicle: source.vehicle,
                keep: source.at,
                spans: &[taken, Span::new(source.vehicle, given.end, source.end)],
            },
            Rewrite {
                vehicle: target.vehicle,
                keep: taken.first - 1,
                spans: &[given, Span::new(target.vehicle, taken.end, target.end)],
            },
        ]);
    }

    #[inline(always)]
    fn exchange_long_spans(&mut self, source: Spot, target: Spot, taken: usize, reversed: bool) {
        let string = target.string(taken, reversed);
        let exit = self.routes.route(target.vehicle).place(if reversed { string.first } else { string.end - 1 });
        let rejoin = self.neighbours.of(exit).iter().take(8).map(|&other| self.routes.find(other.into()));
        let given = rejoin
            .filter(|&(vehicle, at)| vehicle == source.vehicle && at > source.at)
            .map(|(_, at)| at - source.at - 1)
            .next();
        self.exchange_spans(source, given.unwrap_or(taken), target, taken, reversed);
    }
}

impl Spot {
    /// Up to `len` stops that are driven starting from this one.
    #[inline(always)]
    fn string(self, len: usize, reversed: bool) -> Span {
        let (first, end) = if reversed {
            ((self.at + 1).saturating_sub(len).max(1), self.at + 1)
        } else {
            (self.at, self.end.min(self.at + len))
        };
        Span::new(self.vehicle, first, end).reversed_if(reversed)
    }
}
