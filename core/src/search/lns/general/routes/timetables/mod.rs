//! Routes of a day with rules. Each has a [`timetable`] of one good schedule, from which a [`walk`] prices a change. The
//! evaluator, which looks for the best schedule, sees only the routes of a change that may be kept.
//!
//! [`draw_up`] fills the timetables, and [`tallies`] keeps a route's price. An [`insertion`] has a [`scan`] find a gap for
//! one customer, and [`splice`] joins trips anew.

mod bounds;
mod draw_up;
mod insertion;
mod overload;
mod scan;
mod splice;
mod splice_price;
mod tallies;
#[cfg(all(test, feature = "fleet", feature = "working-day"))]
#[path = "../../../../../../tests/private/timetables.rs"]
mod tests;
mod timetable;
mod walk;

use super::{Pairing, Placing, Routes, Slots, Terms};
use crate::memory::{Footprint, List, Memory, ShortRow};
use crate::problem::view::View;
use crate::problem::{CLOSED, DEPOT};
use crate::route::{AnyDay, Head, Scope, Shift, SteadyDay, Tally};
use crate::rule::Rule;
use crate::search::lns::general::Sizes;
use crate::search::lns::general::neighbours::Neighbours;
use draw_up::Unchanged;
use insertion::Gap;
use overload::{MEAN_ORDER, Scales};
use tallies::{ESTIMATED, EVALUATED, UNKNOWN};
use timetable::{ShiftRow, Timetable, has_reloads, rows};

pub(in crate::search) struct Timetables<'a, S: Scope> {
    slots: Slots<'a>,
    // By slot.
    states: &'a mut [u16],
    overloads: &'a mut [u32],
    /// The timetable's own tally.
    drawn_up: &'a mut [[f32; 4]],

    // By vehicle.
    shifts: &'a mut [ShiftRow],
    ends: &'a mut [S::HeadRow],
    unchanged: &'a mut [[u16; 2]],

    // By gap.
    heads: &'a mut [S::HeadRow],
    tails: &'a mut [S::TailRow],

    /// A route that is being tried.
    trial: List<'a>,
    bounds: &'a mut [f32],
    positions: &'a mut [u16],
    scales: &'a mut [f32; 2],
    /// About one for each stop that is served or summed up.
    work: u32,
}

/// The most gaps of one trip.
const fn most_gaps(sizes: Sizes) -> usize {
    1 + if sizes.longest_route < sizes.customers { sizes.longest_route } else { sizes.customers }
}

pub(in crate::search) const fn footprint(sizes: Sizes) -> Footprint {
    const fn floats_of_a_gap<S: Scope>() -> usize {
        (size_of::<S::HeadRow>() + size_of::<S::TailRow>()) / size_of::<f32>()
    }
    let of_a_gap = if sizes.is_steady { floats_of_a_gap::<SteadyDay>() } else { floats_of_a_gap::<AnyDay>() };
    let (vehicles, of_gaps) = (sizes.vehicles, of_a_gap * rows(sizes));
    Footprint {
        floats: (8 + Shift::WIDTH + Head::WIDTH) * vehicles + of_gaps + most_gaps(sizes) + 2,
        words: 2 * vehicles,
        shorts: 4 * vehicles + most_gaps(sizes) + sizes.longest_route + 1,
    }
}

impl<S: Scope> Timetables<'_, S> {
    #[inline(always)]
    fn scales(&self) -> Scales {
        (*self.scales).into()
    }

    #[inline(always)]
    fn shift(&self, vehicle: usize) -> Shift {
        self.shifts[vehicle].into()
    }

    #[inline(always)]
    fn timetable<'t>(&'t self, view: &'t View, shift: &'t Shift) -> Timetable<'t, S> {
        let (places, end, shift_row) =
            (self.slots.places(shift.vehicle), &self.ends[shift.vehicle], &self.shifts[shift.vehicle]);
        Timetable { view, shift, shift_row, places, heads: self.heads, tails: self.tails, end }
    }

    #[inline(always)]
    fn are_twins(&self, view: &View, one: usize, other: usize) -> bool {
        !view.uses(Rule::Breaks)
            && view.fleet().is_none()
            && Shift { vehicle: other, ..self.shift(one) } == self.shift(other)
            && (!S::IS_ANY || (view.are_twins(one, other) && view.rests(one).eq(view.rests(other))))
    }

    /// Makes the trial a vehicle's route, without the reloads that have no trip on both sides.
    fn adopt_trial(&mut self, view: &View, vehicle: usize) {
        if has_reloads::<S>(view) {
            let mut last = if self.shift(vehicle).is_underway { u16::MAX } else { DEPOT };
            self.trial.retain(|stop| core::mem::replace(&mut last, stop) != DEPOT || stop != DEPOT);
            if self.trial.last() == Some(&DEPOT) {
                self.trial.pop();
            }
        }
        self.note_change(vehicle, Unchanged::between(self.slots.stops(vehicle), &self.trial));
        let slot = self.slots.touch(vehicle);
        self.slots.write_slice(slot, &self.trial);
        self.states[slot] = UNKNOWN;
    }

    /// Puts `stops` in place of the `count` that follow position `after`.
    #[inline(always)]
    fn edit(&mut self, vehicle: usize, after: usize, count: usize, stops: &[u16]) {
        let last = self.slots.len(vehicle) - after - count;
        self.note_change(vehicle, Unchanged { first: after as u16, last: last as u16 });
        let slot = self.slots.edit(vehicle, after + 1..after + 1 + count, stops);
        self.states[slot] = UNKNOWN;
    }
}

impl<'a, S: Scope> Routes<'a> for Timetables<'a, S> {
    const IS_TIMED: bool = true;

    type Gap = Gap;

    #[inline(always)]
    fn cut(sizes: Sizes, slots: Slots<'a>, memory: &mut Memory<'a>) -> Self {
        Self {
            states: memory.shorts(2 * sizes.vehicles),
            overloads: memory.words(2 * sizes.vehicles),
            drawn_up: memory.float_rows(2 * sizes.vehicles),
            shifts: memory.float_rows(sizes.vehicles),
            ends: ShortRow::cut(memory, sizes.vehicles),
            unchanged: memory.short_rows(sizes.vehicles),
            heads: ShortRow::cut(memory, rows(sizes)),
            tails: ShortRow::cut(memory, rows(sizes)),
            trial: List::cut(memory, slots.longest()),
            bounds: memory.floats(most_gaps(sizes)),
            positions: memory.shorts(most_gaps(sizes)),
            scales: &mut memory.float_rows(1)[0],
            work: 0,
            slots,
        }
    }

    fn mean_order(_: f32) -> f32 {
        MEAN_ORDER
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
        *self.scales = Scales::new(view).into();
        self.slots.clear();
        self.drawn_up.fill([0.0; 4]);
        self.slots.tallies.fill([0.0; 4]);
        for vehicle in 0..view.vehicles() {
            self.shifts[vehicle] = Shift::new(view, vehicle).into();
            self.replace(view, vehicle, core::iter::empty());
        }
        self.keep(view);
    }

    fn replace(&mut self, view: &View, vehicle: usize, stops: impl Iterator<Item = u16>) {
        self.trial.clear();
        stops.for_each(|stop| self.trial.push(stop.into()));
        self.adopt_trial(view, vehicle);
        self.unchanged[vehicle] = Unchanged::default().into();
        self.estimate(view, vehicle);
        self.evaluate(view, vehicle);
        let (slot, misfits) = (self.slots.slot(vehicle), self.shift(vehicle).misfits(view, &self.trial).stops);
        self.slots.tallies[slot] =
            (self.slots.tally(vehicle) + Tally { violations: misfits as f32, ..Tally::default() }).into();
    }

    /// Reloads stay, so that no two trips run together.
    fn remove(&mut self, view: &View, vehicle: usize, from: usize, count: usize) {
        let has_a_reload = has_reloads::<S>(view) && self.slots.places(vehicle)[from..from + count].contains(&DEPOT);
        self.edit(vehicle, from - 1, count, if has_a_reload { &[DEPOT] } else { &[] });
    }

    fn swap(&mut self, view: &View, [own, other]: [usize; 2]) {
        let takes = |taker, giver| self.shift(taker).misfits(view, self.slots.stops(giver)).stops == 0;
        if takes(own, other) && takes(other, own) {
            self.trial.clear();
            self.trial.extend(self.slots.stops(other));
            let (first, second) = (self.slots.slot(own), self.slots.touch(other));
            self.slots.copy_stops(first, second);
            self.slots.write_slice(first, &self.trial);
            (self.states[first], self.states[second]) = (UNKNOWN, UNKNOWN);
            [own, other].into_iter().for_each(|vehicle| self.note_change(vehicle, Unchanged::default()));
        }
    }

    /// One route at a time.
    fn after_removals(&mut self, view: &View) -> bool {
        let Some(vehicle) = self.first_touched(UNKNOWN) else { return false };
        if has_reloads::<S>(view) && self.slots.stops(vehicle).contains(&DEPOT) {
            self.trial.clear();
            self.trial.extend(self.slots.stops(vehicle));
            self.adopt_trial(view, vehicle);
        }
        self.estimate(view, vehicle);
        true
    }

    fn evaluate_one(&mut self, view: &View) -> bool {
        let Some(vehicle) = self.first_touched(ESTIMATED).filter(|_| S::IS_FULL) else { return false };
        if self.slots.is_as_kept(vehicle) {
            let slot = self.slots.slot(vehicle);
            (self.slots.tallies[slot], self.states[slot]) = (self.slots.kept_tally(vehicle).into(), EVALUATED);
        } else {
            self.evaluate(view, vehicle);
        }
        true
    }

    #[inline(always)]
    fn cheapest_gap(&mut self, view: &View, terms: &Terms, vehicles: &mut [u16], placing: &Placing) -> Option<Gap> {
        self.find_gap(view, terms, vehicles, placing)
    }

    fn insert(&mut self, view: &View, gap: Gap, customer: usize) {
        let vehicle = gap.vehicle.into();
        self.edit(vehicle, gap.after.into(), 0, &gap.stops(self.slots.len(vehicle), customer));
        self.estimate(view, vehicle);
    }

    fn culprit(&mut self, view: &View, vehicle: usize, is_later: impl FnOnce() -> bool) -> Option<usize> {
        let (shift, stops) = (self.shift(vehicle), self.slots.stops(vehicle));
        let at = if view.is_scheduled() {
            tallies::schedule::<S>(view, &shift, stops, &mut self.work).first_violation()
        } else {
            self.slots.places(vehicle).windows(2).position(|leg| view.leg(leg[0].into(), leg[1].into()) == CLOSED)
        };
        let mut up_to_it = stops.iter().enumerate().take(at.unwrap_or(0) + 1).rev().filter(|&(_, &stop)| stop != DEPOT);
        let (later, earlier) = (up_to_it.next(), up_to_it.next());
        // Only a truck on the road has a reload in front.
        Some(earlier.filter(|_| !is_later()).or(later).map_or(2, |(index, _)| index + 1))
    }

    fn splice(&mut self, view: &View, terms: &Terms, neighbours: &Neighbours, pairing: &Pairing) -> bool {
        if !self.try_splices(view, terms, neighbours, pairing) {
            return false;
        }
        self.evaluate_touched(view, terms);
        let passes = self.price_of_change(view, terms) < pairing.threshold;
        if !passes {
            self.undo(view);
        }
        passes
    }

    fn change(&self, _: &View) -> (Tally, i64) {
        self.slots.touched.iter().fold((Tally::default(), 0), |(change, overload), &vehicle| {
            let (vehicle, slots) = (usize::from(vehicle), &self.slots);
            let more =
                i64::from(self.overloads[slots.slot(vehicle)]) - i64::from(self.overloads[slots.kept_slot(vehicle)]);
            (change + (slots.tally(vehicle) - slots.kept_tally(vehicle)), overload + more)
        })
    }

    fn evaluate_touched(&mut self, view: &View, _: &Terms) {
        while self.evaluate_one(view) {}
    }

    fn keep(&mut self, _: &View) {
        while let Some(vehicle) = self.slots.keep_one() {
            self.slots.note_spots(vehicle, 1..self.slots.len(vehicle) + 1);
        }
    }

    fn undo(&mut self, view: &View) {
        while let Some(&vehicle) = self.slots.touched.last() {
            let vehicle = vehicle.into();
            self.note_change(vehicle, Unchanged::between(self.slots.stops(vehicle), self.slots.kept_stops(vehicle)));
            self.slots.undo_one();
            self.draw_up(view, vehicle);
        }
    }

    /// Fixed costs and service are much the same in every good plan, and waiting hides driving.
    fn unit_of_temperature(&mut self, view: &View, terms: &Terms, total: Tally) -> f32 {
        let (mut driving, mut variable, mut count) = (0.0, total.cost, 0);
        for vehicle in 0..view.vehicles() {
            let shift = self.shift(vehicle);
            let route = self.timetable(view, &shift);
            for trip in route.trips().filter(|trip| trip.len() > 0) {
                let legs = (trip.first..trip.end - 1).map(|position| route.tail(position));
                driving +=
                    legs.map(|leg| leg.cost + leg.minutes * (shift.cost_per_minute + leg.per_minute)).sum::<f32>();
                count += trip.len() - 1;
            }
            variable -= if route.is_idle() { 0.0 } else { shift.fixed_cost };
        }
        let unit = f32::max(driving, 0.3 * variable) / count as f32;
        if unit > 0.0 && count > 0 { unit } else { terms.scale }
    }

    fn take_work(&mut self) -> u32 {
        core::mem::take(&mut self.work)
    }
}
