//! One customer's proof of the cold chain. It names no other customer, and claims only what was measured.

use std::ops::Range;

use anyhow::{Result, bail};
use askama::Template;
use freshroute_core::track::Delivery;

use super::proof::{Sign, Spell, Trace};
use super::{Tracked, minutes, time};
use crate::diagnostics::printable;
use crate::model::{count, duration, first_few, short, usual_gap};
use crate::output::{Format, grid};
use crate::pages::chart::{Axis, Chart};
use crate::pages::table::Table;

pub const FORMATS: &[Format] = &[Format::Table, Format::Html];
const HEADINGS: [&str; 6] = ["Goods", "Range", ">Lowest °C", ">Highest °C", ">Handover °C", "Finding"];
const LIMITS: &str = "These are the temperatures of the air at the truck's probe, as its logger recorded them. They are not \
    those of the goods, and say nothing of the time between two readings. This record is no food-safety check.";

/// The goods that rode in one compartment.
struct Part {
    door: usize,
    /// "the freezer", or "the box".
    name: String,
    products: Vec<usize>,
    trace: Trace,
}

struct Certificate<'a> {
    day: &'a Tracked<'a>,
    place: usize,
    delivery: &'a Delivery,
    aboard: Range<u32>,
    /// Of the handover, with which that ends.
    sign: Sign,
    parts: Vec<Part>,
}

#[derive(Template)]
#[template(path = "certificate.html")]
struct Page<'a> {
    title: String,
    date: Option<&'a str>,
    facts: Vec<(&'static str, String)>,
    goods: Table,
    charts: Vec<Chart>,
    notes: Vec<String>,
    limits: &'static str,
}

/// `delivery` is its position among the day's.
pub fn render(day: &Tracked, delivery: usize, format: Format) -> Result<Vec<u8>> {
    let own = Certificate::new(day, delivery);
    let (title, date) =
        (format!("Temperature record for {}", day.instance().place_label(own.place)), day.instance().date.as_deref());
    let notes = Vec::from_iter(own.parts.iter().map(|part| own.note(part)));
    let text = match format {
        Format::Html => crate::pages::finish(&Page {
            title,
            date,
            facts: own.facts(),
            goods: Table::of_text("goods", &HEADINGS, own.rows()),
            charts: own.parts.iter().filter_map(|part| own.chart(part)).collect(),
            notes,
            limits: LIMITS,
        })?,
        Format::Table => {
            let facts = date.map(|date| ("Date", date.into())).into_iter().chain(own.facts());
            let lines = |all: Vec<String>| String::from_iter(all.iter().map(|line| printable(line) + "\n"));
            let head = lines([title].into_iter().chain(facts.map(|(name, fact)| format!("{name}: {fact}"))).collect());
            format!("{head}\n{}\n{}\n{LIMITS}\n", grid(&HEADINGS, &own.rows()), lines(notes))
        }
        other => bail!(other.refusal(FORMATS)),
    };
    Ok(text.into_bytes())
}

fn span(time_of_day: &Range<u32>) -> String {
    format!("{} to {}", time(time_of_day.start), time(time_of_day.end))
}

fn length(times: impl Iterator<Item = Range<u32>>) -> String {
    duration(minutes(times.map(|one| one.end - one.start).sum::<u32>()).max(1.0))
}

impl<'a> Certificate<'a> {
    fn new(day: &'a Tracked<'a>, index: usize) -> Self {
        let (instance, &(place, ref delivery)) = (day.instance(), &day.records.deliveries[index]);
        let kind = instance.type_of(day.vehicle);
        let part = |(door, trace): (usize, Trace)| Part {
            door,
            name: format!("the {}", day.compartment_name(door)),
            products: instance.customer(place).ordered().filter(|&product| kind.door_of(product) == door).collect(),
            trace,
        };
        let parts = day.traces().into_iter().enumerate().map(part).filter(|part| !part.products.is_empty()).collect();
        Self {
            day,
            place,
            delivery,
            aboard: day.on_the_truck(place, delivery),
            sign: day.handover(place, delivery).1,
            parts,
        }
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let instance = self.day.instance();
        let (truck, customer) = (&instance.vehicles[self.day.vehicle], instance.customer(self.place));
        let (at, sign) = (time(self.aboard.end), self.sign);
        let end = match sign {
            Sign::Door => ("Handed over", format!("{at}, when the truck opened its door at the address")),
            Sign::Word => ("Handed over", format!("by {at}, when the driver or the dispatcher said so")),
            Sign::Stand => ("Ready to unload", format!("{at}, when the truck stood at the address")),
            Sign::Presumed => {
                ("Handed over", format!("NOT SEEN. The truck is only presumed to have been there at {at}"))
            }
        };
        let stayed = (matches!(sign, Sign::Door | Sign::Stand) && self.delivery.leaves >= self.aboard.end + 60)
            .then(|| ("Drove on", format!("{}. This record does not cover the unloading", time(self.delivery.leaves))));
        let again = self.day.earlier_departure(self.place, self.delivery).map(|_| {
            let text = "This order was planned for the earlier trip, so the record covers both";
            ("Left it again", format!("{}. {text}", time(self.delivery.departed)))
        });
        let left = match self.day.sensors.fixes.first().is_some_and(|fix| fix.at <= self.aboard.start) {
            true => time(self.aboard.start),
            false => format!("{}, as presumed, since the truck was not seen there", time(self.aboard.start)),
        };
        let plate = truck.plate.as_ref().map_or(String::new(), |plate| format!(" ({plate})"));
        let address = customer.details.address.clone().map(|address| ("Address", address));
        let facts = [
            address,
            Some(("Truck", format!("{}{plate}", truck.id))),
            Some(("Left the depot", left)),
            again,
            Some(end),
            stayed,
        ];
        facts.into_iter().flatten().collect()
    }

    /// Where the day says how long it takes.
    fn loading(&self) -> Range<u32> {
        self.aboard.start.saturating_sub((60.0 * self.day.instance().loading_minutes) as u32)..self.aboard.start
    }

    /// The readings that were taken in that time.
    fn while_loading(&self, trace: &Trace) -> Vec<f64> {
        trace.readings.iter().filter(|one| self.loading().contains(&one.at)).map(|one| one.celsius).collect()
    }

    fn finding(&self, part: &Part, number: usize) -> String {
        let (product, trace) = (&self.day.instance().products[number], &part.trace);
        let (gaps, spells) = (trace.gaps(&self.aboard), self.spells(part, &[number]));
        let unknown =
            if gaps.is_empty() { String::new() } else { format!("No readings for {}. ", length(gaps.iter().cloned())) };
        let ends_unseen =
            |spell: &Spell| gaps.iter().any(|gap| gap.start == spell.time.end || gap.end == spell.time.start);
        let at_least = if spells.iter().any(ends_unseen) { "at least " } else { "" };
        let was_loaded_outside = self.while_loading(trace).into_iter().any(|celsius| product.excess(celsius) > 0.0);
        match &spells[..] {
            _ if trace.during(&self.aboard).is_empty() => "Not measured.".into(),
            _ if !product.has_a_range() => format!("{unknown}No range is given."),
            [] if was_loaded_outside => {
                format!("{unknown}OUT OF RANGE while the truck was loaded. Every reading since is in range.")
            }
            [] => format!("{unknown}Every reading is in range."),
            _ if spells.iter().all(|spell| spell.time.is_empty()) => {
                format!("OUT OF RANGE at {}, for a time that is not known. {unknown}", count(spells.len(), "reading"))
            }
            _ => format!(
                "OUT OF RANGE for {at_least}{}. {unknown}",
                length(spells.iter().map(|spell| spell.time.clone()))
            ),
        }
        .trim_end()
        .into()
    }

    fn spells(&self, part: &Part, products: &[usize]) -> Vec<Spell> {
        self.day.spells(
            part.door,
            &part.trace,
            &Vec::from_iter(products.iter().map(|&product| (product, self.aboard.clone()))),
        )
    }

    fn rows(&self) -> Vec<Vec<String>> {
        let (instance, mut rows) = (self.day.instance(), Vec::new());
        for part @ Part { name, products, trace, .. } in &self.parts {
            let (readings, is_seen) = (trace.during(&self.aboard), self.sign != Sign::Presumed);
            let all = || readings.iter().map(|one| one.celsius);
            let figures = [
                all().reduce(f64::min),
                all().reduce(f64::max),
                trace.at(self.aboard.end).filter(|_| is_seen).map(|one| one.celsius),
            ];
            for &number in products {
                let product = &instance.products[number];
                let order = instance.customer(self.place).demand.iter().copied().filter(|&(other, _)| other == number);
                let where_it_rode = if instance.type_of(self.day.vehicle).is_divided() {
                    format!(", in {name}")
                } else {
                    String::new()
                };
                let goods = instance.order_in_words(&Vec::from_iter(order)) + &where_it_rode;
                let range = if product.has_a_range() { product.range_in_words() } else { "-".into() };
                let figures = figures.map(|celsius| celsius.map_or("-".into(), |celsius| short(celsius, 2)));
                rows.push([goods, range].into_iter().chain(figures).chain([self.finding(part, number)]).collect());
            }
        }
        rows
    }

    /// How well a compartment was measured, and when it was out of range.
    fn note(&self, part @ Part { name, products, trace, .. }: &Part) -> String {
        let (readings, gaps, spells) =
            (trace.during(&self.aboard), trace.gaps(&self.aboard), self.spells(part, products));
        let apart = match usual_gap(readings.iter().map(|one| one.at)) {
            0 => String::new(),
            seconds @ ..60 => format!(", usually {seconds} s apart"),
            seconds => format!(", usually {} apart", duration(minutes(seconds))),
        };
        let outside = |spell: &Spell| format!("{} (reaching {} °C)", span(&spell.time), short(spell.peak_celsius, 2));
        let loading = self.while_loading(trace);
        let extremes =
            [f64::min, f64::max].map(|pick| loading.iter().copied().reduce(pick).map(|celsius| short(celsius, 2)));
        let unread = self.day.sensors.unread_probes.iter().find(|unread| unread.compartment == part.door);
        let sentences = [
            Some(format!("For {name}: {}{apart}.", count(readings.len(), "reading"))),
            (!gaps.is_empty()).then(|| format!("There is no reading from {}.", first_few(gaps.iter().map(span)))),
            (!spells.is_empty())
                .then(|| format!("It was out of range from {}.", first_few(spells.iter().map(outside)))),
            extremes[0].as_ref().zip(extremes[1].as_ref()).map(|(least, most)| {
                format!("While the truck was loaded, it read {least} to {most} °C; when these goods went aboard is not known.")
            }),
            unread.map(|unread| format!("This is the log's {}. It leaves out {}.", unread.read, unread.others.join(" and "))),
        ];
        Vec::from_iter(sentences.into_iter().flatten()).join(" ")
    }

    /// It begins with the loading, where the day says how long that takes.
    fn chart(&self, part @ Part { name, products, trace, .. }: &Part) -> Option<Chart> {
        let instance = self.day.instance();
        let shown = self.loading().start..self.aboard.end;
        let readings = Some(trace.during(&shown)).filter(|readings| !readings.is_empty())?;
        let goods = || products.iter().map(|&product| &instance.products[product]);
        let limits = [
            goods().filter_map(|one| one.min_celsius).reduce(f64::max),
            goods().filter_map(|one| one.max_celsius).reduce(f64::min),
        ];
        let all = readings.iter().map(|one| one.celsius).chain(limits.into_iter().flatten());
        let y = Axis::numbers("°C", all.flat_map(|celsius| [celsius - 0.5, celsius + 0.5]));
        let ((low, high), ends) = (y.ends(), [shown.start, shown.end].map(minutes));
        let mut chart = Chart::new(&format!("The air in {name}"), 210 / self.parts.len().max(2), Axis::clock(ends), y);
        let loading = (shown.start < self.aboard.start).then_some(("area window", shown.start..self.aboard.start));
        let spells = self.spells(part, products).into_iter().map(|spell| ("area excursion", spell.time));
        let gaps = trace.gaps(&self.aboard).into_iter().map(|gap| ("area gap", gap));
        for (class, time) in loading.into_iter().chain(spells).chain(gaps) {
            chart.bar(
                class,
                &span(&time),
                (minutes(time.start), minutes(time.end)),
                f64::midpoint(low, high),
                (high - low) / 2.0,
            );
        }
        limits
            .into_iter()
            .flatten()
            .for_each(|limit| chart.path("line s1 dash1", "limit", ends.map(|end| (end, limit))));
        for run in readings.chunk_by(|&one, &next| !trace.has_a_gap_between(one, next)) {
            let points = run.iter().map(|one| (minutes(one.at.max(shown.start)), one.celsius));
            chart.path(if run.len() > 1 { "line s0" } else { "dot s0" }, "measured", points);
        }
        Some(chart.with_legend(&[
            ("line s0", "measured"),
            ("line s1 dash1", "limit"),
            ("area window", "loading"),
            ("area excursion", "out of range"),
            ("area gap", "no readings"),
        ]))
    }
}
