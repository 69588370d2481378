//! Which splices are tried. Each makes a customer follow a place on some route, mostly one of its neighbours.
//!
//! Finding the two routes costs more than pricing a move, so each pair is tried in several ways.

use super::Lns;
use super::routes::NOWHERE;
use super::splice::Span;
use super::splice_price::Pair;

/// The sides of a [`Pair`].
const SOURCE: usize = 0;
const TARGET: usize = 1;

impl Lns<'_, '_> {
    pub(super) fn splice_at_random(&mut self) {
        let customer = self.draw_customer();
        let (view, random) = (&self.context.view, &mut self.context.random);
        let (bits, target, neighbours) = (random.bits(), self.routes.find(customer), self.neighbours.of(customer));
        let source = if bits & 7 == 0 || neighbours.is_empty() {
            // Any route, at about the same depth: this reaches idle vehicles, and suits days that openings dominate.
            let other = random.below(view.vehicles());
            let len = self.routes.len(other);
            let at = if other == target.0 {
                random.below(len + 1)
            } else {
                target.1.saturating_sub(bits as usize >> 3 & 1).min(len)
            };
            (if self.shared.owns(other) { other } else { NOWHERE }, at)
        } else {
            // The product of two draws favours the nearest.
            let rank = (((bits >> 24) * (bits >> 16 & 255)) as usize * neighbours.len()) >> 16;
            self.routes.find(neighbours[rank].into())
        };
        if source.0 == NOWHERE || target.0 == NOWHERE {
            return;
        }
        let (threshold, long) =
            (self.state.temperature * random.exponential(), 1 + random.below(self.routes.len(target.0)));
        let (short, reversed) = (2 + (bits as usize >> 4 & 1) + (bits as usize >> 5 & 1), bits >> 6 & 1 == 0);
        let mut found = None;
        if source.0 == target.0 {
            within(
                &Pair::new(self, [source.0, source.0], threshold, &mut found),
                source.1,
                target.1,
                [short, long],
                reversed,
            );
        } else {
            let pair = Pair::new(self, [source.0, target.0], threshold, &mut found);
            let long = pair.string(TARGET, target.1, long, reversed);
            // Long spans that end near each other, so that both new joins are short.
            let exit = pair.sides[TARGET].route.place(if reversed { long.first } else { long.end - 1 });
            let rejoin =
                self.neighbours.of(exit).get(bits as usize >> 7 & 3).map(|&other| self.routes.find(other.into()));
            let given =
                rejoin.filter(|&(vehicle, at)| vehicle == source.0 && at > source.1).map(|(_, at)| at - source.1 - 1);
            between(&pair, source.1, target.1, short, reversed, given.map(|given| (given, long)));
        }
        if let Some(splice) = &found {
            self.make_splice(splice, threshold);
        }
    }
}

/// Moves on one route, until one passes.
#[inline(always)]
fn within(pair: &Pair, source: usize, target: usize, [short, long]: [usize; 2], reversed: bool) -> bool {
    let (span, end) = (|first, end| Span::new(SOURCE, first, end), pair.end(SOURCE));
    let (low, high) = (source.min(target), source.max(target));
    let (first, stop) = if source < target { (low + 1, high + 1) } else { (low, high) };
    if first + 1 < stop && pair.try_one(first - 1, [span(first, stop).reversed_if(true), span(stop, end)]) {
        return true;
    }
    for (len, reversed) in [(1, false), (short, reversed), (long, reversed)] {
        let string = pair.string(SOURCE, target, len, reversed);
        let passes = if source + 1 < string.first {
            pair.try_one(source, [string, span(source + 1, string.first), span(string.end, end)])
        } else {
            source >= string.end
                && pair.try_one(string.first - 1, [span(string.end, source + 1), string, span(source + 1, end)])
        };
        if passes {
            return true;
        }
    }
    let (low, high) = ((source + 1).min(target), (source + 1).max(target));
    low < high
        && high < end
        && pair.try_one(low - 1, [span(high, high + 1), span(low + 1, high), span(low, low + 1), span(high + 1, end)])
}

/// Moves between two routes, until one passes. `long` is a number of stops to give, and the span to take for them.
#[inline(always)]
fn between(
    pair: &Pair,
    source: usize,
    target: usize,
    short: usize,
    reversed: bool,
    long: Option<(usize, Span)>,
) -> bool {
    // From the depot, an exchange of tails is one of whole routes.
    let tails = [Span::new(TARGET, target, pair.end(TARGET)), Span::new(SOURCE, source + 1, pair.end(SOURCE))];
    let one = Span::new(TARGET, target, target + 1);
    if pair.try_two([source, target - 1], [[tails[0]], [tails[1]]])
        || exchange(pair, source, 0, one)
        || exchange(pair, source, 1, one)
    {
        return true;
    }
    let string = pair.string(TARGET, target, short, reversed);
    exchange(pair, source, (source + short) % 4, string)
        || long.is_some_and(|(given, taken)| exchange(pair, source, given, taken))
}

/// Trades the `given` stops that follow `source` for `taken`.
#[inline(always)]
fn exchange(pair: &Pair, source: usize, given: usize, taken: Span) -> bool {
    let given = Span::new(SOURCE, source + 1, pair.end(SOURCE).min(source + 1 + given)).reversed_if(taken.reversed);
    let rests = [Span::new(SOURCE, given.end, pair.end(SOURCE)), Span::new(TARGET, taken.end, pair.end(TARGET))];
    pair.try_two([source, taken.first - 1], [[taken, rests[0]], [given, rests[1]]])
}
