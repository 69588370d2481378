//! Finding the cheapest gap for one customer: by estimates alone, or by having the evaluator check the best few.

use super::Timetables;
use super::estimate::Guest;
use super::scan::Scan;
use super::shortlist::{Candidate, LONGEST, Price, Shortlist};
use super::tallies::LEG_WORK;
use super::trial::Opening;
use crate::evaluate::{Shift, Tally};
use crate::problem::view::View;
use crate::search::lns::fleet::routes::{Placing, Terms};

/// The gaps that are checked, unless the placing is thorough.
const CHECKED: usize = 2;
/// Once a gap is found, no other is checked after this much work.
const MOST_WORK: u32 = 200 * LEG_WORK;

#[derive(Clone, Copy)]
pub(in crate::search) struct Gap {
    pub(super) opening: Opening,
    /// Of the whole route with the customer in it, where that was checked.
    pub(super) tally: Option<Tally>,
}

impl Timetables<'_> {
    pub(super) fn find_gap(
        &mut self,
        view: &View,
        terms: &Terms,
        vehicles: &mut [u16],
        placing: &Placing,
    ) -> Option<Gap> {
        let limit = if placing.may_bar { Price::ANY } else { Price { barred: 0.0, amount: placing.worth } };
        let most = match placing.is_thorough() {
            true => LONGEST,
            false => usize::from(placing.blinks) + if placing.is_checked { CHECKED } else { 1 },
        };
        // An estimate may be too high, and a route that a removal has barred may be mended in ways that it cannot see.
        let mut shortlist = Shortlist::new(most, if placing.is_careful { Price::ANY } else { limit });
        self.estimate_gaps(view, terms, vehicles, placing, &mut shortlist);
        match placing.is_checked {
            true => self.check_gaps(view, terms, placing, &shortlist.candidates, limit),
            false => shortlist.candidates.last().map(|candidate| Gap { opening: candidate.opening, tally: None }),
        }
    }

    #[inline(never)]
    fn estimate_gaps(
        &mut self,
        view: &View,
        terms: &Terms,
        vehicles: &mut [u16],
        placing: &Placing,
        found: &mut Shortlist,
    ) {
        let (guest, old_route) = (&Guest::new(view, placing.customer), self.slots.find(placing.customer).vehicle);
        // Its old route mostly has a good gap, which rules out more of the others.
        if let Some(index) = vehicles.iter().position(|&vehicle| usize::from(vehicle) == old_route) {
            vehicles.swap(0, index);
        }
        for vehicle in vehicles.iter().map(|&vehicle| usize::from(vehicle)) {
            if self.slots.len(vehicle) < self.slots.longest() && view.may_serve(vehicle, placing.customer) {
                self.freshen(view, vehicle);
                self.work += 4 + self.slots.len(vehicle) as u32;
                let (slots, tables, scales) = (&self.slots, &self.tables, self.scales());
                Scan { view, slots, tables, terms, placing, guest, scales, found }.route(vehicle);
            }
        }
    }

    // On a unit, one frame fewer under the scheduler.
    #[cfg_attr(target_os = "none", inline(always))]
    #[cfg_attr(not(target_os = "none"), inline(never))]
    fn check_gaps(
        &mut self,
        view: &View,
        terms: &Terms,
        placing: &Placing,
        candidates: &[Candidate],
        limit: Price,
    ) -> Option<Gap> {
        let (mut best, mut least, work_before) = (None, limit, self.work);
        for turn in 0..candidates.len() {
            let rank = (turn + usize::from(placing.blinks)) % candidates.len();
            let (Candidate { opening, estimate, extra }, work) = (candidates[rank], self.work - work_before);
            if (best.is_some() && (rank < turn || work > MOST_WORK)) || work > 2 * MOST_WORK {
                break;
            }
            if estimate >= least && !placing.is_careful {
                continue;
            }
            let shift = Shift::new(view, opening.vehicle.into());
            opening.write(&mut self.trial, self.slots.stops(shift.vehicle), placing.customer);
            let tally = Self::tally_of(view, &shift, &self.trial, &mut self.work);
            let price = Price::of(terms, tally - self.slots.tally(shift.vehicle), extra);
            if price < least {
                (best, least) = (Some(Gap { opening, tally: Some(tally) }), price);
            }
        }
        best.filter(|_| least.amount < placing.worth)
    }
}
