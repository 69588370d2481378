//! Splices between two trips, of one vehicle or of two. One of them may be a trip that is not there yet.

use core::cell::Cell;

use super::trips::{Day, Trip};
use super::{Scales, Segments, check_bound, write_trial};
use crate::evaluate::{Load, Segment, Shift, Tally};
use crate::problem::view::View;
use crate::problem::{DEPOT, MAX_LOAD};
use crate::rule::Rule;
use crate::search::lns::fleet::neighbours::Neighbours;
use crate::search::lns::fleet::routes::splices::{Pair, Rewrite, SOURCE, Span, TARGET, between, within};
use crate::search::lns::fleet::routes::{Pairing, Routes, Terms};

#[derive(Clone, Copy)]
struct Side<'a> {
    day: Day<'a>,
    trip: Trip,
}

impl Side<'_> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn place(&self, position: usize) -> usize {
        self.day.places[self.trip.first + position - 1].into()
    }
}

/// A splice that its bound has not ruled out.
#[derive(Clone, Copy)]
struct Splice {
    trips: [Trip; 2],
    rewrites: [Option<Rewrite>; 2],
    /// On each side's whole day. Where both are of one vehicle, only the first counts.
    bounds: [Tally; 2],
}

struct TwoTrips<'a> {
    sides: [Side<'a>; 2],
    terms: &'a Terms,
    scales: Scales,
    /// What the bounds on the vehicles' new days are held against, and by how much they may be over.
    reference: Tally,
    threshold: f32,
    /// Whether a tail's segment holds on the other trip too.
    shares_tails: bool,
    joins: Cell<u32>,
    found: &'a Cell<Option<Splice>>,
}

impl TwoTrips<'_> {
    fn is_one_vehicle(&self) -> bool {
        self.sides[SOURCE].day.shift.vehicle == self.sides[TARGET].day.shift.vehicle
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn surcharge(&self, side: usize, keep: usize, spans: &[Span]) -> f32 {
        let &Side { ref day, trip } = &self.sides[side];
        let load = spans.iter().fold(day.load(trip, keep), |load: Load, span| {
            let &Side { ref day, trip } = &self.sides[span.side];
            load.plus(day.load(trip, span.end - 1).over(day.load(trip, span.first - 1)))
        });
        let [before, after] =
            [day.load(trip, trip.len()), load].map(|load| self.scales.overload(load, day.shift.limit_of(trip.number)));
        self.terms.surcharge(before, after, MAX_LOAD)
    }

    /// A side's new trip; `None` where that leaves no trip. A span costs its length, unless it is a tail that can be shared.
    #[inline(never)]
    fn rewritten(&self, side: usize, keep: usize, spans: &[Span]) -> Option<Segment> {
        let &Side { ref day, trip } = &self.sides[side];
        let other = self.sides[1 - side].trip;
        let follows_a_new_trip = other.is_new && other.is_before(&trip) && self.is_one_vehicle();
        let (mut whole, mut place) =
            if follows_a_new_trip { day.head_after_a_new_trip(trip, keep) } else { day.head(trip, keep) };
        for (index, span) in spans.iter().enumerate().filter(|(_, span)| span.first < span.end) {
            let is_tail = index + 1 == spans.len() && span.end == self.end(span.side) && !span.reversed;
            if is_tail && (span.side == side || self.shares_tails) {
                let next = self.sides[span.side].place(span.first);
                return Some(whole.join(day.leg(place, next), &day.stretches.tail(next)).delivered());
            }
            self.joins.set(self.joins.get() + (span.end - span.first) as u32);
            for position in span.positions() {
                day.extend(&mut whole, trip.number, &mut place, self.sides[span.side].place(position));
            }
        }
        let is_driven = whole.stops > 0.0 || day.shift.has_left(trip.number);
        day.close(&mut whole, place, day.is_last(trip));
        is_driven.then_some(whole)
    }

    /// The bound on a side's day, with `new` for its trip.
    #[inline(never)]
    fn bound(&self, side: usize, new: &Option<Segment>) -> Tally {
        let (&Side { ref day, trip }, mut trips) = (&self.sides[side], None);
        if trip.number > 0 {
            day.add_trips(&mut trips, 0..trip.number, false, new.is_none() && day.is_last(trip));
        }
        day.add(&mut trips, new.as_ref());
        day.add_after(&mut trips, trip);
        day.bound(&trips)
    }

    /// The same where both trips are one vehicle's.
    #[inline(never)]
    fn bound_of_both(&self, new: [&Option<Segment>; 2]) -> Tally {
        let is_in_order = self.sides[SOURCE].trip.is_before(&self.sides[TARGET].trip);
        let [first, second] = if is_in_order { [SOURCE, TARGET] } else { [TARGET, SOURCE] };
        let (&Side { ref day, trip }, other, mut trips) = (&self.sides[first], self.sides[second].trip, None);
        day.add_before(&mut trips, trip);
        day.add(&mut trips, new[first].as_ref());
        day.add_trips(&mut trips, trip.following()..other.number, trip.is_new, false);
        day.add(&mut trips, new[second].as_ref());
        day.add_after(&mut trips, other);
        day.bound(&trips)
    }

    /// `keep` and `spans` are by side, for one trip or for both.
    #[inline(never)]
    fn passes(&self, bounds: [Tally; 2], surcharge: f32, keep: &[usize], spans: &[&[Span]]) -> bool {
        let (change, max_late) = (bounds[0] + bounds[1] - self.reference, self.sides[SOURCE].day.shift.max_late);
        let passes = change.late <= max_late + 0.01 && self.terms.prices.of(change) + surcharge < self.threshold;
        if passes {
            let rewrite = |side: usize| spans.get(side).map(|spans| Rewrite::new(keep[side], spans));
            let trips = [self.sides[SOURCE].trip, self.sides[TARGET].trip];
            self.found.set(Some(Splice { trips, rewrites: [rewrite(SOURCE), rewrite(TARGET)], bounds }));
        }
        passes
    }

    #[inline(never)]
    fn try_within(&self, keep: usize, spans: &[Span]) -> bool {
        let bound = self.bound(SOURCE, &self.rewritten(SOURCE, keep, spans));
        self.passes([bound, Tally::default()], 0.0, &[keep], &[spans])
    }

    #[inline(never)]
    fn try_between(&self, keep: [usize; 2], spans: [&[Span]; 2]) -> bool {
        let surcharge =
            self.surcharge(SOURCE, keep[SOURCE], spans[SOURCE]) + self.surcharge(TARGET, keep[TARGET], spans[TARGET]);
        let fixed_costs = self.sides[SOURCE].day.shift.fixed_cost + self.sides[TARGET].day.shift.fixed_cost;
        if surcharge > self.threshold + self.terms.largest_saving() + fixed_costs {
            return false;
        }
        let source = self.rewritten(SOURCE, keep[SOURCE], spans[SOURCE]);
        let target = self.rewritten(TARGET, keep[TARGET], spans[TARGET]);
        let bounds = match self.is_one_vehicle() {
            true => [self.bound_of_both([&source, &target]), Tally::default()],
            false => [self.bound(SOURCE, &source), self.bound(TARGET, &target)],
        };
        self.passes(bounds, surcharge, &keep, &spans)
    }
}

impl Pair for TwoTrips<'_> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn end(&self, side: usize) -> usize {
        self.sides[side].trip.len() + 1
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn try_one<const N: usize>(&self, keep: usize, spans: [Span; N]) -> bool {
        self.try_within(keep, &spans)
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn try_two<const N: usize>(&self, keep: [usize; 2], [source, target]: [[Span; N]; 2]) -> bool {
        self.try_between(keep, [&source, &target])
    }
}

/// Whether the end of one trip costs and allows the same on the other.
fn share_tails([a, b]: &[Side; 2]) -> bool {
    let terms = |Side { day, trip }: &Side| {
        let shift = day.shift;
        (
            shift.depot,
            shift.cost_per_driven_minute,
            shift.cost_per_step,
            shift.has_left(trip.number),
            day.is_last(*trip) && !shift.returns,
        )
    };
    let (view, [first, second]) = (a.day.view, [a, b].map(|side| side.day.shift.vehicle));
    terms(a) == terms(b) && (first == second || (view.alike(first, second) && !view.uses(Rule::Vehicles)))
}

impl Segments<'_> {
    pub(super) fn try_splices(
        &mut self,
        view: &View,
        terms: &Terms,
        neighbours: &Neighbours,
        pairing: &Pairing,
    ) -> bool {
        let shifts = [Shift::new(view, pairing.source.vehicle), Shift::new(view, pairing.target.vehicle)];
        for shift in &shifts {
            self.work += self.stretches.freshen(view, shift, self.slots.places(shift.vehicle));
        }
        let mut found = None;
        self.work += self.find_splice(view, terms, &shifts, neighbours, pairing, &mut found);
        found.as_ref().is_some_and(|splice| self.make_splice(view, terms, &shifts, splice, pairing.threshold))
    }

    /// Returns the joins that it took.
    #[inline(never)]
    fn find_splice(
        &self,
        view: &View,
        terms: &Terms,
        shifts: &[Shift; 2],
        neighbours: &Neighbours,
        pairing: &Pairing,
        found: &mut Option<Splice>,
    ) -> u32 {
        let Pairing { source, target, spare_bits, .. } = *pairing;
        let side = |side: usize, position| {
            let shift = &shifts[side];
            let day = Day { view, shift, places: self.slots.places(shift.vehicle), stretches: &self.stretches };
            day.trips().find(|trip| position < trip.end).map(|trip| Side { day, trip })
        };
        let (Some(mut from), Some(to)) = (side(SOURCE, source.position), side(TARGET, target.position)) else {
            return 0;
        };
        let (mut follows, mut moved) = (source.position + 1 - from.trip.first, target.position + 1 - to.trip.first);
        if pairing.is_far && spare_bits & 1 == 0 {
            // Whole trips change hands, or part of one becomes a trip of its own.
            let count = from.day.new_trips();
            let new = Some((spare_bits >> 4) as usize % (count + 1))
                .filter(|&index| index < count)
                .map(|index| from.day.new_trip(index));
            (from.trip, follows) = (new.unwrap_or(from.trip), 0);
            moved = if new.is_none() || spare_bits & 2 == 0 { 1 } else { moved };
        }
        // Trusting the bound's own change is quicker, but misses what only the schedule gains, as by using up a wait.
        let is_careful = spare_bits >> 2 & 3 == 0 && (view.customers <= 16 || spare_bits >> 6 & 3 == 0);
        let reference = |vehicle| {
            let exact = self.slots.tally(vehicle);
            if is_careful { exact } else { Tally { cost: self.stretches.bound(vehicle).cost, ..exact } }
        };
        let other = if source.vehicle == target.vehicle { Tally::default() } else { reference(target.vehicle) };
        let sides = [from, to];
        let pair = TwoTrips {
            terms,
            scales: self.scales(),
            reference: reference(source.vehicle) + other,
            threshold: pairing.threshold,
            shares_tails: share_tails(&sides),
            joins: Cell::new(16),
            found: Cell::from_mut(found),
            sides,
        };
        if pair.is_one_vehicle() && from.trip == to.trip {
            within(&pair, follows, moved, pairing);
        } else {
            // Long spans that end near each other, so that both new joins are short.
            let long = pair.string(TARGET, moved, pairing.long, pairing.reversed);
            let rejoin =
                neighbours.of(to.place(long.exit())).get(pairing.rejoin).map(|&other| self.slots.find(other.into()));
            let after = from.trip.first + follows;
            let rejoin =
                rejoin.filter(|spot| spot.vehicle == source.vehicle && (after..from.trip.end).contains(&spot.position));
            between(&pair, follows, moved, pairing, rejoin.map(|spot| (spot.position - after, long)));
        }
        pair.joins.get()
    }

    /// Makes a splice if its routes fit their tables and its true price is below `threshold`.
    #[inline(never)]
    fn make_splice(
        &mut self,
        view: &View,
        terms: &Terms,
        shifts: &[Shift; 2],
        splice: &Splice,
        threshold: f32,
    ) -> bool {
        let vehicles = shifts.each_ref().map(|shift| shift.vehicle);
        let days = if vehicles[SOURCE] == vehicles[TARGET] { &shifts[..1] } else { &shifts[..] };
        for (shift, bound) in days.iter().zip(splice.bounds) {
            if !self.write_spliced(shift, vehicles, splice) {
                self.slots.undo();
                return false;
            }
            self.adopt_trial(view, shift, None);
            // On an open route, a trip may become the last and so end sooner than its bound took it to.
            if shift.returns {
                check_bound(terms, bound, self.slots.tally(shift.vehicle));
            }
        }
        let passes = self.price_of_change(view, terms) < threshold;
        match passes {
            true => vehicles.into_iter().for_each(|vehicle| self.stretches.mark_stale(vehicle)),
            false => self.slots.undo(),
        }
        passes
    }

    /// Writes a vehicle's new route to the trial, and returns whether it fits.
    #[inline(never)]
    fn write_spliced(&mut self, shift: &Shift, vehicles: [usize; 2], splice: &Splice) -> bool {
        let (slots, trips) = (&self.slots, splice.trips);
        let (old, mut edits) = (slots.kept_stops(shift.vehicle), heapless::Vec::<_, 2>::new());
        for (side, rewrite) in
            splice.rewrites.iter().flatten().enumerate().filter(|&(side, _)| vehicles[side] == shift.vehicle)
        {
            let _ = edits.push((side, rewrite));
        }
        if edits.len() == 2 && trips[TARGET].is_before(&trips[SOURCE]) {
            edits.reverse();
        }
        let added = edits.iter().map(|&(side, rewrite)| rewrite.len() + usize::from(trips[side].is_new)).sum::<usize>();
        if old.len() + added - edits.iter().map(|&(side, _)| trips[side].len()).sum::<usize>() > slots.longest() {
            return false;
        }
        let mut done = 0;
        let edited = edits.iter().flat_map(|&(side, rewrite)| {
            let unchanged = &old[core::mem::replace(&mut done, trips[side].end - 1)..trips[side].first - 1];
            let stop = move |(side, position): (usize, usize)| {
                slots.kept_stops(vehicles[side])[trips[side].first + position - 2]
            };
            unchanged
                .iter()
                .copied()
                .chain([DEPOT].into_iter().filter(move |_| trips[side].is_new))
                .chain(rewrite.sources(side).map(stop))
                .chain([DEPOT])
        });
        let rest = &old[edits.last().map_or(0, |&(side, _)| trips[side].end - 1)..];
        write_trial(&mut self.trial, shift, edited.chain(rest.iter().copied()));
        true
    }
}
