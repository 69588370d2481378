//! Moves that cut routes into spans and join them anew.

use super::Lns;
use super::walk::Walk;
use crate::evaluate::Tally;

/// Positions `first..end` of a kept route.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    /// Which of a splice's two vehicles it is on.
    pub side: usize,
    pub first: usize,
    pub end: usize,
    pub reversed: bool,
}

impl Span {
    #[inline(always)]
    pub fn new(side: usize, first: usize, end: usize) -> Self {
        Self { side, first, end, reversed: false }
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

/// A vehicle's new route: its first `keep` stops, and then some spans.
#[derive(Clone, Copy)]
pub(super) struct Rewrite {
    keep: usize,
    spans: [Span; 4],
    count: usize,
}

impl Rewrite {
    #[inline(always)]
    pub fn new(keep: usize, given: &[Span]) -> Self {
        let mut spans = [Span::default(); 4];
        spans[..given.len()].copy_from_slice(given);
        Self { keep, spans, count: given.len() }
    }

    fn spans(&self) -> &[Span] {
        &self.spans[..self.count]
    }
}

/// A splice that its O(1) price has not ruled out.
#[derive(Clone, Copy)]
pub(super) struct Splice {
    pub vehicles: [usize; 2],
    pub rewrites: [Option<Rewrite>; 2],
    /// With rules, only a lower bound.
    pub price: f32,
    /// For overload.
    pub surcharge: f32,
}

impl Splice {
    fn routes(&self) -> impl Iterator<Item = (usize, &Rewrite)> {
        self.rewrites.iter().flatten().enumerate()
    }
}

impl Lns<'_, '_> {
    /// Makes a splice if it is allowed and its true price is below `threshold`.
    #[inline(never)]
    pub(super) fn make_splice(&mut self, splice: &Splice, threshold: f32) {
        let mut change = Tally { cost: splice.price, ..Tally::default() };
        if self.context.view.traits.rules {
            match self.walked_price(splice, threshold - splice.surcharge) {
                Some(walked) if self.state.prices.of(walked) + splice.surcharge < threshold => change = walked,
                _ => return,
            }
        }
        if !splice.routes().all(|(side, rewrite)| self.can_take(splice.vehicles, side, rewrite)) {
            return;
        }
        for (side, rewrite) in splice.routes() {
            let spans = core::iter::once(Span::new(side, 1, rewrite.keep + 1)).chain(rewrite.spans().iter().copied());
            let sources = spans.flat_map(|span| span.positions().map(move |at| (splice.vehicles[span.side], at)));
            self.routes.assemble(&self.context.view, splice.vehicles[side], sources);
        }
        self.check_price(change);
        self.accept();
    }

    /// Whether the new route fits its tables, and its vehicle is cold enough.
    fn can_take(&self, vehicles: [usize; 2], side: usize, rewrite: &Rewrite) -> bool {
        let (view, vehicle) = (&self.context.view, vehicles[side]);
        let suits = |span: &Span| {
            let source = vehicles[span.side];
            view.alike(source, vehicle)
                || span.positions().all(|at| view.suits(vehicle, self.routes.route(source).place(at)))
        };
        let len = rewrite.keep + rewrite.spans().iter().map(|span| span.end - span.first).sum::<usize>();
        len <= self.routes.longest() && rewrite.spans().iter().all(suits)
    }

    fn walked_price(&self, splice: &Splice, threshold: f32) -> Option<Tally> {
        // Lateness that costs more than the move could plausibly save elsewhere ends the walk.
        let breaches =
            splice.routes().fold(Tally::default(), |sum, (side, _)| sum + self.routes.tally(splice.vehicles[side]));
        let savings = self.state.prices.of(Tally { cost: self.state.scale, ..breaches });
        let late_limit = (threshold + savings) / self.state.prices.late.value;
        splice.routes().try_fold(Tally::default(), |sum, (side, rewrite)| {
            let walk = Walk::new(&self.context.view, &self.routes, splice.vehicles[side], rewrite.keep);
            Some(sum + walk.through(splice.vehicles, rewrite.spans(), late_limit - sum.late)?)
        })
    }
}
