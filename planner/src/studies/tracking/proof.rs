//! What the readings prove of the cold chain. Nothing here comes from the model, or fills a gap.

use std::collections::BTreeSet;
use std::ops::Range;

use freshroute_core::track::{Delivery, Evidence, PLAUSIBLE_CELSIUS};

use super::{Tracked, minutes};
use crate::model::{OnRecord, Product, Window, usual_gap};

/// A reading speaks for the time until the next, unless that is so many of the logger's usual intervals away.
const INTERVALS_IN_A_GAP: u32 = 3;
/// A gap is never shorter than the first, and any silence longer than the second is one.
const GAP_SECONDS: (u32, u32) = (300, 1800);

#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub at: u32,
    pub celsius: f64,
}

/// One compartment's readings, in order.
pub(super) struct Trace {
    pub readings: Vec<Reading>,
    holds_seconds: u32,
}

/// A time for which a compartment was outside the range of goods in it.
pub(super) struct Spell {
    pub compartment: usize,
    /// From the first reading outside to the first that is not, or to the last before a gap.
    pub time: Range<u32>,
    /// The furthest outside.
    pub peak_celsius: f64,
    pub products: BTreeSet<usize>,
}

/// What the time of a handover is known by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    Door,
    Word,
    Stand,
    Presumed,
}

impl Product {
    /// By how many degrees a temperature is outside its range.
    pub(super) fn excess(&self, celsius: f64) -> f64 {
        // A logger's °F do not come to round °C.
        const ROUNDING: f64 = 1e-6;
        let (under, over) =
            (self.min_celsius.map(|least| least - celsius), self.max_celsius.map(|most| celsius - most));
        under.into_iter().chain(over).filter(|&excess| excess > ROUNDING).fold(0.0, f64::max)
    }
}

impl Trace {
    /// The reading that holds then.
    pub fn at(&self, time: u32) -> Option<Reading> {
        let last = self.readings[..self.readings.partition_point(|one| one.at <= time)].last();
        last.copied().filter(|last| time - last.at <= self.holds_seconds)
    }

    /// Those that speak for some of this time.
    pub fn during(&self, time: &Range<u32>) -> &[Reading] {
        let first = self.at(time.start).map_or(time.start, |held| held.at);
        let position = |is_before: &dyn Fn(u32) -> bool| self.readings.partition_point(|one| is_before(one.at));
        &self.readings[position(&|at| at < first)..position(&|at| at <= time.end.max(first))]
    }

    pub fn has_a_gap_between(&self, one: Reading, next: Reading) -> bool {
        next.at - one.at > self.holds_seconds
    }

    /// The parts of this time that no reading speaks for.
    pub fn gaps(&self, time: &Range<u32>) -> Vec<Range<u32>> {
        let readings = self.during(time);
        let (Some(&first), Some(&last)) = (readings.first(), readings.last()) else { return vec![time.clone()] };
        let between = readings.windows(2).filter(|pair| self.has_a_gap_between(pair[0], pair[1]));
        let before = (first.at > time.start).then_some(time.start..first.at);
        let after = self.at(time.end).is_none().then_some(last.at..time.end);
        before.into_iter().chain(between.map(|pair| pair[0].at.max(time.start)..pair[1].at)).chain(after).collect()
    }
}

impl Tracked<'_> {
    pub(super) fn trace(&self, compartment: usize) -> Trace {
        let all = self
            .sensors
            .samples
            .iter()
            .filter_map(|one| Some(Reading { at: one.at, celsius: one.by_compartment[compartment]? }));
        let readings = Vec::from_iter(all.filter(|one| PLAUSIBLE_CELSIUS.contains(&(one.celsius as f32))));
        let usual = usual_gap(readings.iter().map(|one| one.at));
        Trace { readings, holds_seconds: (INTERVALS_IN_A_GAP * usual).clamp(GAP_SECONDS.0, GAP_SECONDS.1) }
    }

    /// What a compartment is called in a sentence.
    pub(super) fn compartment_name(&self, compartment: usize) -> &str {
        self.instance().type_of(self.vehicle).compartments.get(compartment).map_or("box", |own| &own.id)
    }

    /// By compartment.
    pub(super) fn traces(&self) -> Vec<Trace> {
        self.compartments().map(|door| self.trace(door)).collect()
    }

    /// From leaving the depot to the handover.
    pub(super) fn on_the_truck(&self, place: usize, delivery: &Delivery) -> Range<u32> {
        let departed = self.on_record(place).map(|visit| visit.departed).or(self.earlier_departure(place, delivery));
        departed.unwrap_or(delivery.departed)..self.handover(place, delivery).0
    }

    /// Without positions a tracker only guesses which stop an opening is for, and when a trip leaves. A re-plan knows better.
    fn on_record(&self, place: usize) -> Option<&OnRecord> {
        self.sensors.on_record.iter().find(|visit| visit.place == place)
    }

    /// When its own trip left, for a stop that was served on a later one. Its goods may have been aboard ever since.
    pub(super) fn earlier_departure(&self, place: usize, delivery: &Delivery) -> Option<u32> {
        let trip = self.trips().iter().find(|trip| trip.places().any(|other| other == place));
        let trip = trip.filter(|_| self.on_record(place).is_none())?;
        let own = self.records.deliveries.iter().filter(|one| trip.places().any(|other| other == one.0));
        let mut departures = Vec::from_iter(own.map(|(_, one)| one.departed));
        departures.sort_unstable();
        // The advice may have moved a few of its stops to another trip.
        departures.get(departures.len().saturating_sub(1) / 2).copied().filter(|&usual| usual < delivery.departed)
    }

    /// When the goods were handed over, as far as anything says.
    pub(super) fn handover(&self, place: usize, delivery: &Delivery) -> (u32, Sign) {
        if let Some(visit) = self.on_record(place) {
            return (visit.at, if visit.is_reported { Sign::Word } else { Sign::Presumed });
        }
        let is_there = |at: &u32| (delivery.arrives..=delivery.leaves.max(delivery.arrives)).contains(at);
        let last_said = |all: &[(u32, usize)]| all.iter().filter(|said| said.1 == place).map(|said| said.0).max();
        let shut_until = last_said(&self.sensors.failures).unwrap_or(0);
        let openings = self.compartments().flat_map(|own| self.sensors.openings(own)).map(|(from, _)| from);
        let opened = openings.filter(|at| is_there(at) && *at >= shut_until).min();
        let is_ahead = |window: &&Window| window.latest.is_none_or(|latest| minutes(delivery.arrives) <= latest);
        let window = self.instance().customer(place).windows.iter().find(is_ahead);
        let opens = Some((60.0 * window.and_then(|window| window.earliest).unwrap_or(0.0)) as u32).filter(is_there);
        match (delivery.evidence, opened) {
            (Evidence::Presumed, _) => (delivery.arrives, Sign::Presumed),
            (_, Some(at)) => (at, Sign::Door),
            (Evidence::Told, _) => {
                (last_said(&self.sensors.confirmations).unwrap_or(0).max(delivery.arrives), Sign::Word)
            }
            _ => (opens.unwrap_or(delivery.arrives), Sign::Stand),
        }
    }

    /// For how long a delivery's goods of this product rode outside its range, if they did.
    pub(super) fn seconds_outside(
        &self,
        traces: &[Trace],
        (place, delivery): &(usize, Delivery),
        product: usize,
    ) -> Option<u32> {
        let door = self.instance().type_of(self.vehicle).door_of(product);
        let spells = self.spells(door, &traces[door], &[(product, self.on_the_truck(*place, delivery))]);
        spells.iter().map(|spell| spell.time.end - spell.time.start).reduce(|sum, own| sum + own)
    }

    /// For each product aboard, each time for which it was. Goods that were not delivered stay aboard.
    fn cargo(&self) -> Vec<(usize, Range<u32>)> {
        let delivery = |place| self.records.deliveries.iter().find(|one| one.0 == place).map(|one| &one.1);
        let (mut cargo, mut is_due_out) = (Vec::new(), true);
        for trip in self.trips() {
            let seen = trip.places().find_map(delivery).map(|one| one.departed);
            let Some(departed) = seen.or(is_due_out.then_some((60.0 * trip.outset.now) as u32)) else { break };
            is_due_out = trip.places().all(|place| delivery(place).is_some());
            for place in trip.places() {
                let time = delivery(place).map_or(departed..u32::MAX, |one| self.on_the_truck(place, one));
                cargo.extend(self.instance().customer(place).ordered().map(|product| (product, time.clone())));
            }
        }
        cargo
    }

    /// Those of all goods, in order of time.
    pub(super) fn out_of_range(&self) -> Vec<Spell> {
        let cargo = self.cargo();
        let of_compartment = |(compartment, trace)| self.spells(compartment, &trace, &cargo);
        let mut spells = Vec::from_iter(self.traces().into_iter().enumerate().flat_map(of_compartment));
        spells.sort_by_key(|spell| spell.time.start);
        spells
    }

    /// Those of one compartment, for these products in these times.
    pub(super) fn spells(&self, compartment: usize, trace: &Trace, cargo: &[(usize, Range<u32>)]) -> Vec<Spell> {
        let (instance, mut spells) = (self.instance(), Vec::<Spell>::new());
        let is_in_it = |&&(product, _): &&(usize, _)| {
            instance.products[product].has_a_range() && instance.type_of(self.vehicle).door_of(product) == compartment
        };
        let (own, mut open) = (Vec::from_iter(cargo.iter().filter(is_in_it)), None::<(Spell, f64)>);
        for (index, &reading) in trace.readings.iter().enumerate() {
            let next = trace.readings.get(index + 1).filter(|&&next| !trace.has_a_gap_between(reading, next));
            let (until, mut goes_on) = (next.map_or(reading.at, |next| next.at), false);
            for &(product, time) in
                own.iter().filter(|(_, time)| reading.at <= time.end && time.start < until.max(reading.at + 1))
            {
                let excess = instance.products[*product].excess(reading.celsius);
                if excess > 0.0 {
                    // Frost is another fault than warmth.
                    let is_cold =
                        |celsius| instance.products[*product].min_celsius.is_some_and(|least| celsius < least);
                    let is_too_warm = |spell: &Spell| {
                        spell.products.iter().any(|&own| {
                            instance.products[own].max_celsius.is_some_and(|most| spell.peak_celsius > most)
                        })
                    };
                    let has_turned = |(spell, _): &mut (Spell, f64)| {
                        spell.time.start < reading.at && is_cold(reading.celsius) == is_too_warm(spell)
                    };
                    spells.extend(open.take_if(has_turned).map(|(spell, _)| spell));
                    let (from, to) = (reading.at.max(time.start), until.min(time.end));
                    let new = Spell { compartment, time: from..to, peak_celsius: 0.0, products: BTreeSet::new() };
                    let (spell, worst) = open.get_or_insert((new, 0.0));
                    spell.time = spell.time.start.min(from)..spell.time.end.max(to);
                    spell.products.insert(*product);
                    if excess > *worst {
                        (spell.peak_celsius, *worst) = (reading.celsius, excess);
                    }
                    goes_on |= next.is_some() && to == until;
                }
            }
            spells.extend(open.take_if(|_| !goes_on).map(|(spell, _)| spell));
        }
        spells
    }
}
