//! Routes of a day without rules. Each is one trip that never waits, so suffix sums of the rates price a move exactly,
//! in O(1).

mod gaps;
mod lazy;
mod splice;
mod splice_price;
mod summary;
mod update;

use super::{Pairing, Placing, Routes, Slots, Terms};
use crate::evaluate::SingleTrip;
use crate::memory::{Footprint, Memory};
use crate::problem::view::View;
use crate::route::Tally;
use crate::search::lns::general::Sizes;
use crate::search::lns::general::neighbours::Neighbours;
use gaps::{Gap, GapSearch};
use lazy::is_lazy;
use summary::{Link, Summary};

pub(in crate::search) struct Sums<'a> {
    slots: Slots<'a>,

    // By slot, and up to date after every change.
    links: &'a mut [[f32; 4]],
    loads: &'a mut [u32],

    // By vehicle, and up to date only for the kept plan.
    mirrors: &'a mut [[f32; 2]],
    /// The load up to each position.
    loaded: &'a mut [u32],
}

impl Sums<'_> {
    pub const fn footprint(vehicles: usize, longest: usize) -> Footprint {
        let cells = vehicles * (longest + 2);
        Footprint { floats: 10 * cells, words: cells + 2 * vehicles, shorts: 0 }
    }

    #[inline(always)]
    fn route(&self, vehicle: usize) -> Summary<'_> {
        let slot = self.slots.slot(vehicle);
        let places = self.slots.places_in(slot);
        Summary { places, links: &self.links[slot * self.slots.stride..][..places.len() - 1] }
    }

    #[inline(always)]
    fn load(&self, vehicle: usize) -> u32 {
        self.loads[self.slots.slot(vehicle)]
    }

    /// The load so far, and the sums for reversals, at the first `len` positions of a kept route.
    #[inline(always)]
    fn kept_sums(&self, vehicle: usize, len: usize) -> (&[u32], &[[f32; 2]]) {
        let first = vehicle * self.slots.stride;
        (&self.loaded[first..][..len], &self.mirrors[first..][..len])
    }

    /// In debug builds, checks a price against the full evaluation of the touched routes.
    fn check_price(&self, view: &View, terms: &Terms, priced: Tally) {
        if cfg!(debug_assertions) {
            let (mut whole, mut evaluated) = (terms.rounding, Tally::default());
            for vehicle in self.slots.touched.iter().map(|&vehicle| usize::from(vehicle)) {
                let [new, old] = [self.slots.stops(vehicle), self.slots.kept_stops(vehicle)]
                    .map(|stops| SingleTrip::evaluate(view, vehicle, stops.iter().copied()));
                (whole, evaluated) = (whole + new + old, evaluated + (new - old));
            }
            debug_assert!(priced.agrees(evaluated, whole), "priced {priced:?}, evaluated {evaluated:?}");
        }
    }
}

impl<'a> Routes<'a> for Sums<'a> {
    const IS_TIMED: bool = false;

    type Gap = Gap;

    #[inline(always)]
    fn cut(Sizes { vehicles, .. }: Sizes, slots: Slots<'a>, memory: &mut Memory<'a>) -> Self {
        let cells = vehicles * slots.stride;
        Self {
            slots,
            links: memory.float_rows(2 * cells),
            loads: memory.words(2 * vehicles),
            mirrors: memory.float_rows(cells),
            loaded: memory.words(cells),
        }
    }

    #[inline(always)]
    fn slots(&self) -> &Slots<'a> {
        &self.slots
    }

    #[inline(always)]
    fn slots_mut(&mut self) -> &mut Slots<'a> {
        &mut self.slots
    }

    fn clear(&mut self, view: &View) {
        self.slots.clear();
        for vehicle in 0..view.vehicles() {
            self.refresh_kept(view, vehicle);
        }
    }

    fn replace(&mut self, view: &View, vehicle: usize, stops: impl Iterator<Item = u16>) {
        let slot = self.slots.touch(vehicle);
        self.slots.write(slot, stops);
        self.refresh(view, vehicle);
    }

    #[inline(always)]
    fn remove(&mut self, view: &View, vehicle: usize, from: usize, count: usize) {
        self.take_out(view, vehicle, from, count);
    }

    #[inline(always)]
    fn cheapest_gap(&mut self, view: &View, terms: &Terms, vehicles: &mut [u16], placing: &Placing) -> Option<Gap> {
        let mut cheapest = None;
        for _ in 0..1 + usize::from(placing.blinks) {
            let Some(gap) = GapSearch::new(view, terms, self, placing, cheapest).cheapest(vehicles) else {
                break;
            };
            cheapest = Some(gap);
        }
        cheapest
    }

    #[inline(always)]
    fn insert(&mut self, view: &View, gap: Gap, customer: usize) {
        self.add(view, gap.vehicle, gap.after, customer, gap.own_price);
    }

    #[inline(always)]
    fn splice(&mut self, view: &View, terms: &Terms, neighbours: &Neighbours, pairing: &Pairing) -> bool {
        let mut found = None;
        splice_price::find(view, terms, self, neighbours, pairing, &mut found);
        found.as_ref().is_some_and(|splice| self.make_splice(view, terms, splice))
    }

    #[inline(always)]
    fn change(&self, view: &View) -> (Tally, i64) {
        self.slots.touched.iter().fold((Tally::default(), 0), |(change, overload), &vehicle| {
            let (vehicle, slots) = (usize::from(vehicle), &self.slots);
            let excess = |slot: usize| i64::from(self.loads[slot].saturating_sub(view.capacities[vehicle]));
            let more = excess(slots.slot(vehicle)) - excess(slots.kept_slot(vehicle));
            (change + (slots.tally(vehicle) - slots.kept_tally(vehicle)), overload + more)
        })
    }

    fn evaluate_touched(&mut self, view: &View, terms: &Terms) {
        let priced = self.change(view).0;
        if !is_lazy(view) {
            for index in 0..self.slots.touched.len() {
                self.refresh(view, self.slots.touched[index].into());
            }
        }
        self.check_price(view, terms, priced);
    }

    fn keep(&mut self, view: &View) {
        while let Some(vehicle) = self.slots.keep_one() {
            if is_lazy(view) {
                self.reindex(view);
            } else {
                let end = self.slots.len(vehicle) + 1;
                self.index(view, vehicle, self.slots.first_change(vehicle)..end);
                self.slots.note_spots(vehicle, 1..end);
            }
        }
    }

    fn evaluate_kept(&mut self, view: &View) {
        if is_lazy(view) {
            self.refresh_kept(view, 0);
        }
    }

    #[inline(always)]
    fn undo(&mut self, _: &View) {
        while self.slots.undo_one() {}
    }

    /// Where goods age, the choice of truck and the openings matter even if the legs cost next to nothing.
    fn unit_of_temperature(&mut self, view: &View, terms: &Terms, _: Tally) -> f32 {
        let between_customers = |vehicle| self.route(vehicle).links.get(1..self.slots.len(vehicle)).unwrap_or_default();
        let links = (0..view.vehicles()).flat_map(between_customers).map(|&link| Link::from(link));
        let (driving, legs) =
            links.fold((0.0, 0.0), |(sum, legs), link| (sum + link.leg * link.per_minute, legs + 1.0));
        f32::max(driving / legs, terms.scale * if view.traits.ages { 0.3 } else { 0.05 })
    }
}
