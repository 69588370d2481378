//! Making a splice that its O(1) price has not ruled out.

use super::Sums;
use super::walk::Walk;
use crate::evaluate::Tally;
use crate::problem::view::View;
use crate::search::lns::fleet::routes::Terms;
use crate::search::lns::fleet::routes::splices::{Rewrite, Span};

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

impl Sums<'_> {
    /// Makes a splice if it is allowed and its true price is below `threshold`.
    #[inline(never)]
    pub(super) fn make_splice(&mut self, view: &View, terms: &Terms, splice: &Splice, threshold: f32) -> bool {
        let mut change = Tally { cost: splice.price, ..Tally::default() };
        if view.traits.rules {
            match self.walked_price(view, terms, splice, threshold - splice.surcharge) {
                Some(walked) if terms.prices.of(walked) + splice.surcharge < threshold => change = walked,
                _ => return false,
            }
        }
        if !splice.routes().all(|(side, rewrite)| self.can_take(view, splice.vehicles, side, rewrite)) {
            return false;
        }
        for (side, rewrite) in splice.routes() {
            let sources = rewrite.sources(side).map(|(side, position)| (splice.vehicles[side], position));
            self.assemble(view, splice.vehicles[side], sources);
        }
        self.check_price(view, terms, change);
        true
    }

    /// Whether the new route fits its tables, and its vehicle is cold enough.
    fn can_take(&self, view: &View, vehicles: [usize; 2], side: usize, rewrite: &Rewrite) -> bool {
        let suits = |span: Span| {
            let (source, vehicle) = (vehicles[span.side], vehicles[side]);
            view.alike(source, vehicle) || span.positions().all(|at| view.suits(vehicle, self.route(source).place(at)))
        };
        rewrite.len() <= self.slots.longest() && rewrite.spans().all(suits)
    }

    fn walked_price(&self, view: &View, terms: &Terms, splice: &Splice, threshold: f32) -> Option<Tally> {
        // Lateness that costs more than the move could plausibly save elsewhere ends the walk.
        let breaches =
            splice.routes().fold(Tally::default(), |sum, (side, _)| sum + self.slots.tally(splice.vehicles[side]));
        let savings = terms.prices.of(Tally { cost: terms.scale, ..breaches });
        let late_limit = (threshold + savings) / terms.prices.late.value;
        splice.routes().try_fold(Tally::default(), |sum, (side, rewrite)| {
            let walk = Walk::new(view, self, splice.vehicles[side], rewrite.keep);
            Some(sum + walk.through(splice.vehicles, rewrite.spans(), late_limit - sum.late)?)
        })
    }
}
