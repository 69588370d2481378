//! The gaps with the lowest estimates for one customer.

use heapless::Vec;

use super::trial::Opening;
use crate::evaluate::Tally;
use crate::search::lns::fleet::routes::Terms;

/// The most gaps that are listed, and the most of them on one route, where they tend to fail for one reason.
pub(super) const LONGEST: usize = 6;
const ON_ONE_ROUTE: usize = 3;

/// Breaking a hard rule ranks below any amount.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Price {
    pub barred: f32,
    pub amount: f32,
}

impl Price {
    pub const ANY: Self = Self { barred: f32::MAX, amount: 0.0 };

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn of(terms: &Terms, change: Tally, extra: f32) -> Self {
        Self { barred: change.barred, amount: terms.prices.of(Tally { barred: 0.0, ..change }) + extra }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub opening: Opening,
    pub estimate: Price,
    /// For overload, less any fixed cost that is waived.
    pub extra: f32,
}

pub(super) struct Shortlist {
    /// The cheapest first.
    pub candidates: Vec<Candidate, LONGEST>,
    most: usize,
    limit: Price,
}

impl Shortlist {
    /// For up to `most` gaps below `limit`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn new(most: usize, limit: Price) -> Self {
        Self { candidates: Vec::new(), most, limit }
    }

    /// The rank of the candidate that one more of this vehicle would push out.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn weakest(&self, vehicle: u16) -> Option<usize> {
        let last = (self.candidates.len() == self.most).then(|| self.most - 1);
        if self.most <= ON_ONE_ROUTE {
            return last;
        }
        let mut own = self.candidates.iter().enumerate().filter(|(_, other)| other.opening.vehicle == vehicle);
        own.nth(ON_ONE_ROUTE - 1).map(|(rank, _)| rank).or(last)
    }

    /// What a gap of this vehicle has to beat.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn bar(&self, vehicle: u16) -> Price {
        self.weakest(vehicle).map_or(self.limit, |rank| self.candidates[rank].estimate)
    }

    /// Adds a candidate that beats the [`Self::bar`].
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub fn add(&mut self, candidate: Candidate) {
        let mut rank = self.weakest(candidate.opening.vehicle).unwrap_or_else(|| {
            let _ = self.candidates.push(candidate);
            self.candidates.len() - 1
        });
        while rank > 0 && self.candidates[rank - 1].estimate > candidate.estimate {
            self.candidates[rank] = self.candidates[rank - 1];
            rank -= 1;
        }
        self.candidates[rank] = candidate;
    }
}
