//! The splices that make one customer follow a place on some trip: moves that cut trips into spans and join them anew.
//!
//! Finding the two trips costs more than pricing a move, so each pair is tried in several ways.

use super::Spot;
use crate::problem::view::View;

/// The sides of a [`Pair`].
pub(super) const SOURCE: usize = 0;
pub(super) const TARGET: usize = 1;

/// The random choices behind some splices.
pub(in crate::search) struct Pairing {
    /// The customer at `target` is to follow `source`.
    pub source: Spot,
    pub target: Spot,
    pub threshold: f32,
    /// Lengths of strings, and their direction.
    pub short: usize,
    pub long: usize,
    pub reversed: bool,
    /// Which neighbour of a long string's end shows where the other trip could be rejoined.
    pub rejoin: usize,
    /// The source is no neighbour, but anywhere.
    pub is_far: bool,
    /// Only the first splice is tried: a reversal on one trip, and an exchange of tails between two.
    pub is_brief: bool,
    /// Random bits that nothing above has used.
    pub spare_bits: u32,
}

impl Pairing {
    /// Whether, on one trip, it turns the whole of it round. That drives as far, so other moves cannot feel their way to
    /// the fresher direction.
    pub(super) fn turns_round(&self, view: &View) -> bool {
        view.traits.ages && self.spare_bits >> 15 & 15 == 0
    }
}

/// Positions `first..end` of a kept trip, whose stops count from 1.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    /// Which of a splice's two trips it is on.
    pub side: usize,
    pub first: usize,
    pub end: usize,
    pub reversed: bool,
}

impl Span {
    pub fn new(side: usize, first: usize, end: usize) -> Self {
        Self { side, first, end, reversed: false }
    }

    pub fn reversed_if(self, reversed: bool) -> Self {
        Self { reversed, ..self }
    }

    pub fn positions(self) -> impl Iterator<Item = usize> {
        (self.first..self.end).map(move |at| if self.reversed { self.first + self.end - 1 - at } else { at })
    }

    /// The position at which a truck leaves it.
    pub fn exit(self) -> usize {
        if self.reversed { self.first } else { self.end - 1 }
    }
}

/// A new trip: the first `keep` stops of the old one, and then some spans.
#[derive(Clone, Copy)]
pub(super) struct Rewrite {
    pub keep: usize,
    /// Packed, since a splice waits on a unit's stack while it is priced.
    spans: [(u16, u16, bool, bool); 4],
    count: u8,
}

impl Rewrite {
    pub fn new(keep: usize, given: &[Span]) -> Self {
        let mut spans = [Default::default(); 4];
        for (packed, span) in spans.iter_mut().zip(given) {
            *packed = (span.first as u16, span.end as u16, span.side == TARGET, span.reversed);
        }
        Self { keep, spans, count: given.len() as u8 }
    }

    pub fn spans(&self) -> impl ExactSizeIterator<Item = Span> {
        self.spans[..self.count.into()].iter().map(|&(first, end, side, reversed)| Span {
            side: side.into(),
            first: first.into(),
            end: end.into(),
            reversed,
        })
    }

    pub fn len(&self) -> usize {
        self.keep + self.spans().map(|span| span.end - span.first).sum::<usize>()
    }
}

/// Two trips, or the same one twice, on which splices are priced. It notes the first that passes.
pub(super) trait Pair {
    /// One past a side's last stop.
    fn end(&self, side: usize) -> usize;

    /// Tries the source's trip as its first `keep` stops and then `spans`.
    fn try_one<const N: usize>(&self, keep: usize, spans: [Span; N]) -> bool;

    /// The same for both trips. Between them, the spans must use each stop that they displace once.
    fn try_two<const N: usize>(&self, keep: [usize; 2], spans: [[Span; N]; 2]) -> bool;

    /// Up to `len` stops that are driven starting from position `at`.
    fn string(&self, side: usize, at: usize, len: usize, reversed: bool) -> Span {
        let (first, end) =
            if reversed { ((at + 1).saturating_sub(len).max(1), at + 1) } else { (at, self.end(side).min(at + len)) };
        Span::new(side, first, end).reversed_if(reversed)
    }
}

/// Moves on one trip, until one passes.
#[inline(always)]
pub(super) fn within(
    pair: &impl Pair,
    source: usize,
    target: usize,
    &Pairing { short, long, reversed, is_brief, .. }: &Pairing,
) -> bool {
    let (span, end) = (|first, end| Span::new(SOURCE, first, end), pair.end(SOURCE));
    let (low, high) = (source.min(target), source.max(target));
    let (first, stop) = if source < target { (low + 1, high + 1) } else { (low, high) };
    if first + 1 < stop && pair.try_one(first - 1, [span(first, stop).reversed_if(true), span(stop, end)]) {
        return true;
    }
    if is_brief {
        return false;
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

/// Moves between two trips, until one passes. `long` is a number of stops to give, and the span to take for them.
#[inline(always)]
pub(super) fn between(
    pair: &impl Pair,
    source: usize,
    target: usize,
    &Pairing { short, reversed, is_brief, .. }: &Pairing,
    long: Option<(usize, Span)>,
) -> bool {
    // From the depot, an exchange of tails is one of whole trips.
    let tails = [Span::new(TARGET, target, pair.end(TARGET)), Span::new(SOURCE, source + 1, pair.end(SOURCE))];
    let one = Span::new(TARGET, target, target + 1);
    if pair.try_two([source, target - 1], [[tails[0]], [tails[1]]]) {
        return true;
    }
    if is_brief {
        return false;
    }
    // Trips that pass each other in opposite directions join head to head, and tail to tail.
    let heads = [Span::new(TARGET, 1, target + 1).reversed_if(true), Span::new(SOURCE, 1, 1)];
    let ends = [tails[1].reversed_if(true), Span::new(TARGET, target + 1, pair.end(TARGET))];
    if pair.try_two([source, 0], [heads, ends]) || exchange(pair, source, 0, one) || exchange(pair, source, 1, one) {
        return true;
    }
    let string = pair.string(TARGET, target, short, reversed);
    exchange(pair, source, (source + short) % 4, string)
        || long.is_some_and(|(given, taken)| exchange(pair, source, given, taken))
}

/// Trades the `given` stops that follow `source` for `taken`.
#[inline(always)]
fn exchange(pair: &impl Pair, source: usize, given: usize, taken: Span) -> bool {
    let given = Span::new(SOURCE, source + 1, pair.end(SOURCE).min(source + 1 + given)).reversed_if(taken.reversed);
    let rests = [Span::new(SOURCE, given.end, pair.end(SOURCE)), Span::new(TARGET, taken.end, pair.end(TARGET))];
    pair.try_two([source, taken.first - 1], [[taken, rests[0]], [given, rests[1]]])
}
