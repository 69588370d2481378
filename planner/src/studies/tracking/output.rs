//! A tracked day as text, JSON and CSV. `docs/guide/tracking.md` describes the keys.

use anyhow::{Context, Result, bail};
use freshroute_core::track::{Delivery, Excursion};
use serde_json::{Value, json};

use super::proof::{Spell, Trace};
use super::{Handed, Tracked, evidence_key, minutes, reason_key, time};
use crate::device::Advised;
use crate::diagnostics::printable;
use crate::model::{Cell, Place, clock, duration, late, short};
use crate::output::sheet::Table;
use crate::output::{Format, NO_STATUS, grid, json, warning_lines};

pub const FORMATS: &[Format] = &[Format::Table, Format::Json, Format::Csv, Format::Html, Format::Status];
pub(super) const DELIVERY_HEADINGS: [&str; 7] =
    [">#", "Customer", "Planned", "Arrives", "Leaves", "Shelf life left", "Note"];
pub(super) const REMAINING_HEADINGS: [&str; 3] = ["Customer", "Planned", "Expected"];

pub fn render(day: &Tracked, format: Format) -> Result<Vec<u8>> {
    match format {
        Format::Table => Ok(text(day).into_bytes()),
        Format::Json => json::text::to_bytes(&as_json(day)),
        Format::Csv => table(day).csv(),
        Format::Html => Ok(super::page::render(day)?.into_bytes()),
        Format::Status => day.records.status_bytes.clone().context(NO_STATUS),
        other => bail!(other.refusal(FORMATS)),
    }
}

fn hundredths(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

impl Tracked<'_> {
    fn handover_celsius(&self, traces: &[Trace], (place, delivery): &(usize, Delivery), product: usize) -> Option<f64> {
        let trace = &traces[self.instance().type_of(self.vehicle).door_of(product)];
        trace.at(self.handover(*place, delivery).0).map(|reading| hundredths(reading.celsius))
    }

    fn planned_time(&self, place: usize) -> String {
        self.planned().find(|stop| stop.place == place).map(|stop| clock::show(stop.arrives)).unwrap_or_default()
    }

    /// "berries 97% (6.8 days)"
    fn life_left(&self, goods: &Handed) -> String {
        let (product, left) = (&self.instance().products[goods.product], (1.0 - goods.unit_loss).max(0.0));
        let length = |hours: f64| {
            if hours >= 48.0 { format!("{} days", short(hours / 24.0, 1)) } else { duration(60.0 * hours) }
        };
        let time = product.shelf_life.map_or(String::new(), |life| format!(" ({})", length(left * life.hours)));
        format!("{} {}%{time}", product.id, short(100.0 * left, 1))
    }

    pub(super) fn delivery_rows(&self) -> Vec<Vec<String>> {
        let traces = self.traces();
        let row = |(number, record @ &(place, ref delivery)): (usize, &(usize, Delivery))| {
            let goods = self.goods(place, delivery);
            let spoiled = goods.iter().filter(|goods| goods.spoiled);
            let spoiled: Vec<&str> = spoiled.map(|goods| &*self.instance().products[goods.product].id).collect();
            let outside = goods.iter().filter(|goods| self.seconds_outside(&traces, record, goods.product).is_some());
            let outside = Vec::from_iter(outside.map(|goods| &*self.instance().products[goods.product].id));
            let notes = [
                (!outside.is_empty()).then(|| format!("out of range: {}", outside.join(" and "))),
                (delivery.late_minutes >= 0.5)
                    .then(|| format!("{} min late", late(f64::from(delivery.late_minutes).max(1.0)))),
                (!spoiled.is_empty()).then(|| format!("spoiled: {}", spoiled.join(" and "))),
                Some(evidence_key(delivery.evidence))
                    .filter(|key| ["presumed", "told"].contains(key))
                    .map(String::from),
            ];
            vec![
                number.to_string(),
                self.instance().place_label(place),
                self.planned_time(place),
                time(delivery.arrives),
                time(delivery.leaves),
                goods.iter().map(|goods| self.life_left(goods)).collect::<Vec<_>>().join(", "),
                notes.into_iter().flatten().collect::<Vec<_>>().join(", "),
            ]
        };
        (1..).zip(&self.records.deliveries).map(row).collect()
    }

    pub(super) fn remaining_rows(&self) -> Vec<Vec<String>> {
        let row = |place: usize| {
            let expected = self.records.arrivals.iter().find(|&&(other, _)| other == place);
            vec![
                self.instance().place_label(place),
                self.planned_time(place),
                expected.map_or("left out".into(), |&(_, at)| time(at)),
            ]
        };
        self.remaining().into_iter().map(row).collect()
    }

    /// To paste into a fleet file, one entry to a line; `None` where the log gives nothing.
    pub(super) fn estimate_text(&self) -> Option<String> {
        let estimates = self.estimates();
        let entries = ["vehicle_types", "customers"].into_iter().filter_map(|key| {
            let all =
                estimates[key].as_array()?.iter().filter(|entry| entry.as_object().is_some_and(|keys| keys.len() > 1));
            let lines: Vec<String> = all.map(|entry| format!("  {}", printable(&entry.to_string()))).collect();
            (!lines.is_empty()).then(|| format!("\"{key}\": [\n{}\n]", lines.join(",\n")))
        });
        Some(entries.collect::<Vec<_>>().join(",\n")).filter(|text| !text.is_empty())
    }
}

fn text(day: &Tracked) -> String {
    let lines = [vec![day.title(), day.verdict()], day.trouble_sentences(), day.advice_sentences()].concat();
    let titled = |title: &str, headings: &[&str], rows: Vec<Vec<String>>| {
        (!rows.is_empty()).then(|| format!("{title}\n{}", grid(headings, &rows)))
    };
    let sections = [
        Some(lines.iter().map(|line| printable(line) + "\n").collect()),
        titled("Served", &DELIVERY_HEADINGS, day.delivery_rows()),
        titled("To go", &REMAINING_HEADINGS, day.remaining_rows()),
        day.estimate_text()
            .map(|text| format!("Estimated from this log, for your fleet file and your list of customers\n{text}\n")),
    ];
    warning_lines(day.warnings) + &sections.into_iter().flatten().collect::<Vec<_>>().join("\n")
}

/// A row for each delivery and product.
pub fn table(day: &Tracked) -> Table {
    let (instance, traces, mut rows) = (day.instance(), day.traces(), Vec::new());
    for (number, record @ &(place, ref delivery)) in (1u32..).zip(&day.records.deliveries) {
        let [arrives, leaves] = [delivery.arrives, delivery.leaves].map(|at| Cell::Time(minutes(at).round()));
        let stop = [
            f64::from(number).into(),
            instance.place_id(place).into(),
            arrives,
            leaves,
            f64::from(delivery.late_minutes).into(),
            evidence_key(delivery.evidence).into(),
        ];
        let goods = day.goods(place, delivery);
        let cells = |one: &Handed| {
            vec![
                instance.products[one.product].id.as_str().into(),
                one.quantity.into(),
                one.unit_loss.into(),
                f64::from(one.spoiled).into(),
                f64::from(one.unmeasured_minutes).into(),
                day.handover_celsius(&traces, record, one.product).map_or(Cell::Empty, Cell::from),
                day.seconds_outside(&traces, record, one.product)
                    .map_or(Cell::Empty, |seconds| hundredths(minutes(seconds)).into()),
            ]
        };
        let nothing = || {
            [vec![Cell::Empty; 4], vec![f64::from(delivery.exposure.unmeasured_minutes).into()], vec![Cell::Empty; 2]]
                .concat()
        };
        let all = goods.iter().map(cells).chain(goods.is_empty().then(nothing));
        rows.extend(all.map(|cells| [&stop[..], &cells].concat()));
    }
    let headings = [
        "stop",
        "customer",
        "arrives",
        "leaves",
        "late_minutes",
        "evidence",
        "product",
        "quantity",
        "unit_loss",
        "spoiled",
        "unmeasured_minutes",
        "celsius",
        "out_of_range_minutes",
    ];
    Table { headings: headings.map(String::from).into(), rows }
}

fn as_json(day: &Tracked) -> Value {
    let (instance, records) = (day.instance(), day.records);
    let (kind, traces) = (instance.type_of(day.vehicle), day.traces());
    let ids = |places: &[usize]| places.iter().map(|&place| instance.place_id(place)).collect::<Value>();
    let delivery = |record @ &(place, ref delivery): &(usize, Delivery)| {
        let product = |one: Handed| {
            let celsius = day.handover_celsius(&traces, record, one.product);
            (
                &instance.products[one.product].id,
                json!({"quantity": one.quantity, "unit_loss": one.unit_loss, "spoiled": one.spoiled, "celsius": celsius}),
            )
        };
        json!({
            "customer": instance.place_id(place),
            "arrives": time(delivery.arrives),
            "leaves": time(delivery.leaves),
            "late_minutes": delivery.late_minutes,
            "evidence": evidence_key(delivery.evidence),
            "departed": time(delivery.departed),
            "unmeasured_minutes": day.unmeasured_minutes(place, delivery),
            "products": day.goods(place, delivery).into_iter().map(product).collect::<Value>(),
        })
    };
    let advice = |Advised { advice, order }: &Advised| {
        let given_up = ids(&day.left_out_by(order, advice.at));
        json!({"at": time(advice.at), "reason": reason_key(advice.reason), "order": ids(order), "given_up": given_up})
    };
    let spell = |spell: Spell| {
        json!({
            "compartment": kind.compartments.get(spell.compartment).map(|own| &own.id),
            "from": time(spell.time.start),
            "to": time(spell.time.end),
            "minutes": hundredths(minutes(spell.time.end - spell.time.start)),
            "peak_celsius": hundredths(spell.peak_celsius),
            "products": spell.products.iter().map(|&product| instance.products[product].id.as_str()).collect::<Value>(),
        })
    };
    let failed = |&(at, place): &(u32, usize)| json!({"customer": instance.place_id(place), "at": time(at)});
    let excursion = |(compartment, one): &(usize, Excursion)| {
        let (id, peak) = (kind.compartments.get(*compartment).map(|own| &own.id), hundredths(one.peak_celsius.into()));
        json!({"from": time(one.from), "to": one.to.map(time), "peak_celsius": peak, "compartment": id})
    };
    let last_fix = records.status.last_fix.map(|(at, position)| {
        let mut fix = json!(Place::from(position));
        fix["time"] = clock::with_seconds(at).into();
        fix
    });
    let mut result = json!({
        "version": 1,
        "vehicle": instance.vehicles[day.vehicle].id,
        "now": records.status.now.map(time),
        "deliveries": records.deliveries.iter().map(delivery).collect::<Value>(),
        "remaining": ids(&day.remaining()),
        "arrivals": records.arrivals.iter().map(|&(place, at)| json!({"customer": instance.place_id(place), "arrives": time(at)})).collect::<Value>(),
        "advice": records.advice.iter().map(advice).collect::<Value>(),
        "excursions": records.excursions.iter().map(excursion).collect::<Value>(),
        "out_of_range": day.out_of_range().into_iter().map(spell).collect::<Value>(),
        "failed": day.sensors.failures.iter().map(failed).collect::<Value>(),
        "given_up": ids(&day.given_up()),
        "last_fix": last_fix,
        "has_fix": records.status.has_fix,
        "has_probe": records.has_probe,
        "passed_over": {"positions": day.sensors.damaged_positions, "temperatures": day.sensors.damaged_temperatures, "wild": records.status.wild_readings},
        "estimates": day.estimates(),
        "warnings": day.warnings,
    });
    // The unit in this process has no clock.
    if records.status.longest_reading_microseconds > 0 {
        result["device"] = json!({"longest_reading_microseconds": records.status.longest_reading_microseconds, "stack_bytes": records.stack_bytes});
    }
    result
}
