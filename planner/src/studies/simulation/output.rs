//! A simulation's result.

use anyhow::{Result, bail};
use serde_json::{Value, json};

use super::risk::AtRisk;
use super::summary::{Comparison, Grid, Measure};
use super::{ByPolicy, Figures, MEASURES, Policy, Recognition, Summary};
use crate::diagnostics::printable;
use crate::output::sheet::Table;
use crate::output::{Format, STUDY_FORMATS, grid, json, warning_lines};

pub fn render(summary: &Summary, format: Format) -> Result<Vec<u8>> {
    match format {
        Format::Table => Ok(text(summary).into_bytes()),
        Format::Json => json::text::to_bytes(&as_json(summary)),
        Format::Csv => table(summary).csv(),
        Format::Html => Ok(super::page::render(summary)?.into_bytes()),
        other => bail!(other.refusal(STUDY_FORMATS)),
    }
}

fn text(summary: &Summary) -> String {
    let laid_out = |table: &Grid| grid(&table.headings(), &table.rows);
    let titled = |title: &str, table: Grid| (!table.rows.is_empty()).then(|| format!("{title}\n{}", laid_out(&table)));
    let mut sections = vec![format!("{}\n{}\n", printable(&summary.title()), summary.verdicts().join("\n"))];
    sections.extend(summary.figures().iter().map(laid_out));
    let risks = titled("Most often late, spoiled or given up", summary.risks());
    sections.push(risks.unwrap_or("Nothing was late, spoiled or given up.\n".into()));
    if let Some(replay) = &summary.results.replay {
        sections.extend(titled("What happened", replay.story(summary.plan.instance, summary.policies())));
        sections.extend(titled("When each stop was served", replay.stops(summary.plan, summary.policies())));
    }
    warning_lines(summary.warnings) + &sections.join("\n")
}

/// A row for each day and policy.
pub fn table(summary: &Summary) -> Table {
    let row = |day: u32, policy: Policy, figures: &ByPolicy<Figures>| {
        let cells =
            MEASURES.map(|measure| summary.is_known(&measure).then(|| (measure.of)(&figures[policy as usize])).into());
        [f64::from(day).into(), policy.key().into()].into_iter().chain(cells).collect()
    };
    let days = (1..).zip(&summary.results.days);
    let rows =
        days.flat_map(|(day, totals)| summary.policies().iter().map(move |&policy| row(day, policy, &totals.figures)));
    let headings = ["day", "policy"].into_iter().chain(MEASURES.map(|measure| measure.key));
    Table { headings: headings.map(String::from).collect(), rows: rows.collect() }
}

fn by_measure(summary: &Summary, value: impl Fn(&Measure) -> Option<Value>) -> Value {
    let entry = |measure: &Measure| (measure.key, value(measure).filter(|_| summary.is_known(measure)));
    MEASURES.iter().map(entry).collect()
}

fn means(summary: &Summary) -> Value {
    let of_policy = |&policy: &Policy| {
        let mut means = by_measure(summary, |measure| Some(summary.sample(measure, policy)?.mean().into()));
        means["percentile_95"] =
            by_measure(summary, |measure| Some(summary.sample(measure, policy)?.quantile(0.95).into()));
        (policy.key(), means)
    };
    summary.policies().iter().map(of_policy).collect()
}

fn difference(summary: &Summary, policy: Policy) -> Value {
    compared(summary, Comparison::with_keeping(policy))
}

fn compared(summary: &Summary, comparison: Comparison) -> Value {
    by_measure(summary, |measure| {
        let change = summary.difference(measure, comparison)?;
        Some(json!({"mean": change.mean(), "interval_95": change.mean_limits()}))
    })
}

fn as_json(summary: &Summary) -> Value {
    let (plan, instance, results) = (summary.plan, summary.plan.instance, summary.results);
    let at_risk = |AtRisk { vehicle, place, shares }| {
        let mut entry = json!({"vehicle": instance.vehicles[vehicle].id});
        summary.policies().iter().for_each(|&policy| entry[policy.key()] = shares[policy as usize].into());
        place.into_iter().for_each(|place| entry["customer"] = instance.place_id(place).into());
        entry
    };
    let [trucks, stops] =
        results.risks.worst(plan, results.days.len()).map(|list| list.into_iter().map(at_risk).collect::<Value>());
    let mut result = json!({
        "version": 1,
        "name": plan.instance.name,
        "days": results.days.len(),
        "seed": summary.seed,
        "plan": {"loss": plan.loss(), "late_minutes": plan.late_minutes(), "spoiled": plan.spoiled(), "cost": plan.cost(), "kilometres": plan.kilometres(), "undelivered": plan.unassigned.len(), "driving_minutes": plan.driving_minutes(), "last_return_minutes": plan.returns().unwrap_or(0.0)},
        "policies": means(summary),
        "difference": difference(summary, Policy::Replan),
        "at_risk": {"trucks": trucks, "stops": stops},
        "warnings": summary.warnings,
    });
    if summary.policies().contains(&Policy::Fleet) {
        result["fleet_difference"] = difference(summary, Policy::Fleet);
    }
    if let Some(Recognition { stops, recognised, wrong }) = results.recognition {
        let failures = Summary { is_of_failures: true, ..*summary };
        result["sensors_difference"] = difference(summary, Policy::Sensors);
        result["cooling_failure_days"] = json!({
            "days": failures.days().count(),
            "policies": means(&failures),
            "sensors_difference": difference(&failures, Policy::Sensors),
        });
        result["recognition"] = json!({"stops": stops, "recognised": recognised, "wrong": wrong});
    }
    if summary.policies().contains(&Policy::Loop) {
        for comparison in Comparison::OF_THE_LOOP {
            result[format!("{}_less_{}", comparison.policy.key(), comparison.baseline.key())] =
                compared(summary, comparison);
        }
    }
    if let Some(replay) = &results.replay {
        result["replay"] = replay.json(instance, summary.policies());
    }
    result
}
