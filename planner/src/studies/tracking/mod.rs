//! Following one truck's day through its recorded sensors.

mod caveats;
pub mod certificate;
mod estimates;
mod feed;
pub mod output;
mod page;
mod proof;

use freshroute_core::Rates;
use freshroute_core::track::{Climate, Delivery, Evidence, Excursion, Reason};

use crate::device::{Advised, Records};
use crate::diagnostics::Warning;
use crate::model::clock::minutes;
use crate::model::{Instance, Report, Sensors, ShelfLife, Stop, TripReport, clock, count, first_few, late, short};
pub use feed::{Correction, Feed, Sent};

/// A day as it was driven, beside its plan.
pub struct Tracked<'a> {
    pub plan: &'a Report<'a>,
    pub vehicle: usize,
    pub sensors: &'a Sensors,
    pub records: &'a Records,
    pub warnings: &'a [Warning],
}

/// What one unit of a product had lost at the door.
struct Handed {
    product: usize,
    quantity: f64,
    unit_loss: f64,
    spoiled: bool,
    /// For which the model stood in for the probe of its compartment.
    unmeasured_minutes: f32,
}

fn time(seconds: u32) -> String {
    clock::show(minutes(seconds))
}

fn reason_key(reason: Reason) -> &'static str {
    match reason {
        Reason::Late => "late",
        Reason::Spoilage => "spoilage",
        Reason::CoolingLost => "cooling_lost",
        Reason::CoolingRestored => "cooling_restored",
        _ => "other",
    }
}

fn evidence_key(evidence: Evidence) -> &'static str {
    match evidence {
        Evidence::Stood => "stood",
        Evidence::Door => "door",
        Evidence::Told => "told",
        _ => "presumed",
    }
}

impl Tracked<'_> {
    fn instance(&self) -> &Instance {
        self.plan.instance
    }

    fn trips(&self) -> &[TripReport<'_>] {
        self.plan.trips_of(self.vehicle)
    }

    fn planned(&self) -> impl Iterator<Item = &Stop> {
        self.trips().iter().flat_map(|trip| &trip.stops)
    }

    fn goods(&self, place: usize, delivery: &Delivery) -> Vec<Handed> {
        let instance = self.instance();
        let handed = |&(product, quantity): &(usize, f64)| {
            let ((per_hour, per_opening), goods) =
                (instance.type_of(self.vehicle).rates(product), &instance.products[product]);
            let model = Rates::new((per_hour / 60.0) as f32, per_opening as f32);
            let carried = self.records.as_carried_in(instance.type_of(self.vehicle).door_of(product), delivery);
            let unit_loss =
                f64::from(carried.unit_loss(goods.shelf_life.map(ShelfLife::keeping), model, &self.records.setup));
            Handed {
                product,
                quantity,
                unit_loss,
                unmeasured_minutes: carried.exposure.unmeasured_minutes,
                spoiled: quantity > 0.0 && goods.max_loss.is_some_and(|limit| unit_loss > limit),
            }
        };
        instance.customer(place).demand.iter().map(handed).collect()
    }

    /// The most of any of its goods.
    fn unmeasured_minutes(&self, place: usize, delivery: &Delivery) -> f32 {
        let goods = self.goods(place, delivery).into_iter().map(|goods| goods.unmeasured_minutes);
        goods.reduce(f32::max).unwrap_or(delivery.exposure.unmeasured_minutes)
    }

    fn compartments(&self) -> std::ops::Range<usize> {
        0..self.instance().type_of(self.vehicle).all_compartments().len()
    }

    fn climate(&self, compartment: usize) -> Climate {
        let setup = &self.records.setup;
        setup.climate(compartment).unwrap_or(Climate::new(setup.celsius, setup.is_cooled))
    }

    /// In the order now advised, and then those that the advice leaves out.
    fn remaining(&self) -> Vec<usize> {
        let advised = Vec::from_iter(self.records.arrivals.iter().map(|&(place, _)| place));
        [advised, self.given_up()].concat()
    }

    /// The stops that the advice now leaves out.
    fn given_up(&self) -> Vec<usize> {
        self.left_out_by(&Vec::from_iter(self.records.arrivals.iter().map(|&(place, _)| place)), u32::MAX)
    }

    /// Those that are not in an `order`, and were not served by then.
    fn left_out_by(&self, order: &[usize], at: u32) -> Vec<usize> {
        let is_served = |place| self.records.deliveries.iter().any(|(other, one)| *other == place && one.arrives <= at);
        // A stop that a later revision has added was not the advice's to give up.
        let is_its_own = |place: &usize| at == u32::MAX || self.planned().any(|stop| stop.place == *place);
        self.records
            .stops
            .iter()
            .copied()
            .filter(is_its_own)
            .filter(|&place| !is_served(place) && !order.contains(&place))
            .collect()
    }

    pub fn title(&self) -> String {
        let (id, now) = (&self.instance().vehicles[self.vehicle].id, self.records.status.now.map(time));
        format!(
            "{id}{}: {} served, {} to go",
            now.map_or(" has had no reading yet".into(), |now| format!(" at {now}")),
            count(self.records.deliveries.len(), "stop"),
            self.remaining().len()
        )
    }

    /// What a dispatcher needs to know first.
    fn verdict(&self) -> String {
        let deliveries = &self.records.deliveries;
        let late_minutes = deliveries.iter().fold(0.0, |sum, (_, delivery)| sum + f64::from(delivery.late_minutes));
        let spoiled = deliveries
            .iter()
            .filter(|(place, delivery)| self.goods(*place, delivery).iter().any(|goods| goods.spoiled));
        let (excursions, advice) =
            (count(self.records.excursions.len(), "excursion"), count(self.records.advice.len(), "change"));
        let spells = self.out_of_range().len();
        let outside = if spells > 0 { format!("{} OUT OF RANGE, ", count(spells, "spell")) } else { String::new() };
        format!(
            "{} min late, {} spoiled, {excursions}, {outside}{advice} of order advised.",
            late(late_minutes),
            spoiled.count()
        )
    }

    fn trouble_sentences(&self) -> Vec<String> {
        let sentence = |(compartment, excursion): &(usize, Excursion)| {
            let (from, to) = (time(excursion.from), excursion.to.map_or("the end of the log".into(), time));
            format!(
                "The cooling was lost from {from} to {to}, and the {} reached {} °C.",
                self.compartment_name(*compartment),
                short(excursion.peak_celsius.into(), 1)
            )
        };
        let instance = self.instance();
        let outside = |spell: proof::Spell| {
            format!(
                "The {} was outside the range of {} from {} to {}, and reached {} °C.",
                self.compartment_name(spell.compartment),
                first_few(spell.products.iter().map(|&product| &instance.products[product].id)),
                time(spell.time.start),
                time(spell.time.end),
                short(spell.peak_celsius, 1)
            )
        };
        let failed = |&(at, place): &(u32, usize)| {
            format!("At {}, the visit to {} delivered nothing.", time(at), instance.place_label(place))
        };
        let sentences =
            self.records.excursions.iter().map(sentence).chain(self.out_of_range().into_iter().map(outside));
        sentences.chain(self.sensors.failures.iter().map(failed)).collect()
    }

    fn advice_sentences(&self) -> Vec<String> {
        let sentence = |Advised { advice, order }: &Advised| {
            let why = match advice.reason {
                Reason::Late => "a deadline came under threat",
                Reason::Spoilage => "goods would have spoiled",
                Reason::CoolingLost => "the cooling was lost",
                _ => "the cooling was back",
            };
            let labels = |places: &[usize]| {
                Vec::from_iter(places.iter().map(|&place| self.instance().place_label(place))).join(", ")
            };
            let given_up = Some(labels(&self.left_out_by(order, advice.at))).filter(|who| !who.is_empty());
            let given_up = given_up.map_or(String::new(), |who| format!(" It gives up {who}."));
            format!("At {}, {why}. The new order: {}.{given_up}", time(advice.at), labels(order))
        };
        self.records.advice.iter().map(sentence).collect()
    }
}
