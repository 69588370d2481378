//! Routes of a working day. [`Segment`](crate::evaluate::Segment)s bound a move in O(1), the scheduler prices the few
//! that may win, and every tally that is kept is the scheduler's.

mod gaps;
mod splice;
mod stretches;
mod trips;

use super::{Pairing, Placing, Routes, Slots, Terms};
use crate::evaluate::{Load, Schedule, Scheduler, Shift, Stops, Tally};
use crate::memory::{Footprint, List, Memory};
use crate::problem::view::View;
use crate::problem::{DEPOT, MAX_LOAD};
use crate::search::lns::fleet::neighbours::Neighbours;
use gaps::Gap;
use stretches::Stretches;

/// Overload is counted in these parts of the mean order, so that volume and weight add up.
const MEAN_ORDER: f32 = 1024.0;
/// In place of an overload: customers have been taken out, and the route is not evaluated yet.
const UNKNOWN: u32 = u32::MAX;

pub(in crate::search) struct Segments<'a> {
    slots: Slots<'a>,
    /// By slot.
    overloads: &'a mut [u32],
    stretches: Stretches<'a>,
    /// A route that is being tried.
    trial: List<'a>,
    scales: &'a mut [f32; 2],
    work: u32,
}

/// What a unit of volume and of weight count for as overload.
#[derive(Clone, Copy)]
struct Scales {
    volume: f32,
    weight: f32,
}

impl Scales {
    /// A trip's overload. Any at all counts at least 1.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn overload(self, load: Load, limit: Load) -> u32 {
        if load.fits(limit) {
            return 0;
        }
        let over = load.over(limit);
        1 + ((over.volume as f32 * self.volume + over.weight as f32 * self.weight) as u32).min(MAX_LOAD >> 14)
    }
}

impl Segments<'_> {
    pub const fn footprint(customers: usize, vehicles: usize, longest: usize) -> Footprint {
        Stretches::footprint(customers, vehicles).plus(Footprint {
            floats: 2,
            words: 2 * vehicles,
            shorts: longest + 1,
        })
    }

    fn scales(&self) -> Scales {
        let [volume, weight] = *self.scales;
        Scales { volume, weight }
    }

    #[inline(never)]
    fn schedule(view: &View, shift: &Shift, stops: &[u16], work: &mut u32) -> Schedule {
        let scheduler = Scheduler::new(view, shift, Stops::Listed(stops));
        let schedule = scheduler.choose();
        *work += scheduler.legs_driven();
        schedule
    }

    /// Makes the trial a vehicle's route. `tally` is its schedule's, where that is known.
    fn adopt_trial(&mut self, view: &View, shift: &Shift, tally: Option<Tally>) {
        let (slot, scales, mut overload) = (self.slots.touch(shift.vehicle), self.scales(), 0);
        self.slots.write(slot, self.trial.iter().copied());
        let mut tally = tally.unwrap_or_else(|| Self::schedule(view, shift, &self.trial, &mut self.work).tally);
        tally.barred += shift.misfits(view, &self.trial, |load, limit| overload += scales.overload(load, limit)) as f32;
        (self.slots.tallies[slot], self.overloads[slot]) = (tally.into(), overload);
    }
}

/// Fills `trial` with a route, without the reloads that have no trip on both sides.
fn write_trial(trial: &mut List, shift: &Shift, stops: impl Iterator<Item = u16>) {
    let mut is_reload_due = false;
    trial.clear();
    stops.for_each(|stop| {
        if stop != DEPOT {
            if is_reload_due && (!trial.is_empty() || shift.has_left(0)) {
                trial.push(DEPOT.into());
            }
            trial.push(stop.into());
        }
        is_reload_due = stop == DEPOT;
    });
}

/// In debug builds, checks a bound against the schedule. A late route may have bought a lower cost with its lateness.
fn check_bound(terms: &Terms, bound: Tally, exact: Tally) {
    let margin = exact + terms.rounding;
    debug_assert!(
        exact.barred > 0.0
            || (bound.barred == 0.0
                && bound.late <= exact.late + 1e-3 * margin.late + 0.05
                && (exact.late > 0.0 || bound.cost <= exact.cost + 1e-3 * margin.cost + f32::MIN_POSITIVE)),
        "bounded by {bound:?}, scheduled as {exact:?}"
    );
}

impl<'a> Routes<'a> for Segments<'a> {
    const IS_WORKING_DAY: bool = true;

    type Gap = Gap;

    fn cut(view: &View, slots: Slots<'a>, memory: &mut Memory<'a>) -> Self {
        Self {
            overloads: memory.words(2 * view.vehicles()),
            stretches: Stretches::cut(view, memory),
            trial: List::cut(memory, slots.longest()),
            scales: &mut memory.float_rows(1)[0],
            work: 0,
            slots,
        }
    }

    fn mean_order(_: f32) -> f32 {
        MEAN_ORDER
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn slots(&self) -> &Slots<'a> {
        &self.slots
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn slots_mut(&mut self) -> &mut Slots<'a> {
        &mut self.slots
    }

    fn clear(&mut self, view: &View) {
        let scale = |size: fn(Load) -> u32| {
            let total: u64 = (1..=view.customers).map(|customer| u64::from(size(Load::of(view, customer)))).sum();
            MEAN_ORDER * view.customers as f32 / total.max(1) as f32
        };
        *self.scales = [scale(|load| load.volume), scale(|load| load.weight)];
        self.slots.clear();
        (0..view.vehicles()).for_each(|vehicle| self.replace(view, vehicle, core::iter::empty()));
        self.keep(view);
    }

    fn replace(&mut self, view: &View, vehicle: usize, stops: impl Iterator<Item = u16>) {
        let shift = Shift::new(view, vehicle);
        write_trial(&mut self.trial, &shift, stops);
        self.adopt_trial(view, &shift, None);
        self.stretches.mark_stale(vehicle);
    }

    /// Reloads stay, so that no two trips run together.
    fn remove(&mut self, _: &View, vehicle: usize, from: usize, count: usize) {
        let places = self.slots.places(vehicle);
        self.trial.clear();
        for (position, &stop) in places[..places.len() - 1].iter().enumerate().skip(1) {
            if stop == DEPOT || !(from..from + count).contains(&position) {
                self.trial.push(stop.into());
            }
        }
        let slot = self.slots.touch(vehicle);
        self.slots.write(slot, self.trial.iter().copied());
        self.overloads[slot] = UNKNOWN;
    }

    /// One route at a time.
    fn after_removals(&mut self, view: &View) -> bool {
        let mut touched = self.slots.touched.iter().map(|&vehicle| usize::from(vehicle));
        let Some(vehicle) = touched.find(|&vehicle| self.overloads[self.slots.slot(vehicle)] == UNKNOWN) else {
            return false;
        };
        let shift = Shift::new(view, vehicle);
        write_trial(&mut self.trial, &shift, self.slots.stops(vehicle).iter().copied());
        self.adopt_trial(view, &shift, None);
        self.stretches.mark_stale(vehicle);
        true
    }

    fn cheapest_gap(&mut self, view: &View, terms: &Terms, vehicles: &mut [u16], placing: &Placing) -> Option<Gap> {
        self.find_gap(view, terms, vehicles, placing)
    }

    fn is_barred(gap: &Gap) -> bool {
        gap.tally.barred > 0.0
    }

    fn insert(&mut self, view: &View, gap: Gap, customer: usize) {
        let shift = Shift::new(view, gap.opening.vehicle.into());
        gap.opening.write(&mut self.trial, self.slots.stops(shift.vehicle), customer);
        self.adopt_trial(view, &shift, Some(gap.tally));
        self.stretches.mark_stale(shift.vehicle);
    }

    fn culprit(&mut self, view: &View, vehicle: usize, is_later: impl FnOnce() -> bool) -> Option<usize> {
        if self.slots.tally(vehicle).barred == 0.0 {
            return None;
        }
        let stops = self.slots.stops(vehicle);
        let at = Self::schedule(view, &Shift::new(view, vehicle), stops, &mut self.work).first_barred().unwrap_or(0);
        let mut up_to_it = stops.iter().enumerate().take(at + 1).rev().filter(|&(_, &stop)| stop != DEPOT);
        let (later, earlier) = (up_to_it.next(), up_to_it.next());
        // Only a truck on the road has a reload in front.
        Some(earlier.filter(|_| !is_later()).or(later).map_or(2, |(index, _)| index + 1))
    }

    fn splice(&mut self, view: &View, terms: &Terms, neighbours: &Neighbours, pairing: &Pairing) -> bool {
        self.try_splices(view, terms, neighbours, pairing)
    }

    fn change(&self, _: &View) -> (Tally, i64) {
        self.slots.touched.iter().fold((Tally::default(), 0), |(change, overload), &vehicle| {
            let (vehicle, slots) = (usize::from(vehicle), &self.slots);
            let more =
                i64::from(self.overloads[slots.slot(vehicle)]) - i64::from(self.overloads[slots.kept_slot(vehicle)]);
            (change + (slots.tally(vehicle) - slots.kept_tally(vehicle)), overload + more)
        })
    }

    fn evaluate_touched(&mut self, _: &View, _: &Terms) {}

    fn keep(&mut self, _: &View) {
        while let Some(vehicle) = self.slots.keep_one() {
            self.slots.note_spots(vehicle);
        }
    }

    fn undo(&mut self) {
        self.slots.touched.iter().for_each(|&vehicle| self.stretches.mark_stale(vehicle.into()));
        self.slots.undo();
    }

    /// Fixed costs and service are much the same in every good plan, and waiting hides driving.
    fn unit_of_temperature(&mut self, view: &View, terms: &Terms, total: Tally) -> f32 {
        let (mut driving, mut variable, mut served) = (0.0, total.cost, 0);
        for vehicle in (0..view.vehicles()).filter(|&vehicle| self.slots.len(vehicle) > 0) {
            let (shift, places) = (Shift::new(view, vehicle), self.slots.places(vehicle));
            self.stretches.freshen(view, &shift, places);
            variable -= shift.fixed_cost;
            let mut from = shift.start;
            for &stop in &places[1..places.len() - usize::from(!shift.returns)] {
                let to = if stop == DEPOT { shift.depot } else { stop.into() };
                let (leg, ageing) =
                    (shift.leg(view, from, to), if stop == DEPOT { 0.0 } else { self.stretches.tail(to).per_minute });
                driving += leg.cost + leg.minutes * (shift.cost_per_minute + ageing);
                (from, served) = (to, served + usize::from(stop != DEPOT));
            }
        }
        let unit = f32::max(driving, 0.4 * variable) / served as f32;
        if unit > 0.0 && served > 0 { unit } else { terms.scale }
    }

    fn take_work(&mut self) -> u32 {
        core::mem::take(&mut self.work)
    }
}
