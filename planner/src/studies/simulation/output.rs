//! A simulation's result.

use anyhow::{Result, bail};
use serde_json::{Map, Value, json};

use super::risk::AtRisk;
use super::{Figures, MEASURES, Risks, Summary};
use crate::diagnostics::printable;
use crate::output::sheet::Table;
use crate::output::{Format, STUDY_FORMATS, grid, json_text, warning_lines};

const POLICIES: [&str; 2] = ["keep", "replan"];

pub fn render(summary: &Summary, format: Format) -> Result<Vec<u8>> {
    match format {
        Format::Table => {
            let table = grid(&Summary::HEADINGS, &summary.rows().collect::<Vec<_>>());
            let risks = match &summary.risk_rows()[..] {
                [] => "Nothing was late, spoiled or given up.\n".into(),
                rows => format!("Most often late, spoiled or given up\n{}", grid(&Risks::HEADINGS, rows)),
            };
            Ok(format!(
                "{}{}\n{}\n\n{table}\n{risks}",
                warning_lines(summary.warnings),
                printable(&summary.title()),
                summary.verdict()
            )
            .into_bytes())
        }
        Format::Json => json_text::to_bytes(&as_json(summary)),
        Format::Csv => table(summary).csv(),
        Format::Html => Ok(super::page::render(summary)?.into_bytes()),
        other => bail!(other.refusal(STUDY_FORMATS)),
    }
}

/// A row for each day and policy.
pub fn table(summary: &Summary) -> Table {
    let row = |day: u32, policy: &str, figures: &Figures| {
        let cells = MEASURES.map(|measure| summary.is_known(&measure).then(|| (measure.of)(figures)).into());
        [f64::from(day).into(), policy.into()].into_iter().chain(cells).collect()
    };
    let rows =
        (1..).zip(summary.days).flat_map(|(day, pair)| [0, 1].map(|policy| row(day, POLICIES[policy], &pair[policy])));
    let headings = ["day", "policy"].into_iter().chain(MEASURES.map(|measure| measure.key));
    Table { headings: headings.map(String::from).collect(), rows: rows.collect() }
}

fn as_json(summary: &Summary) -> Value {
    let samples = MEASURES.map(|measure| (measure.key, summary.is_known(&measure).then(|| summary.samples(&measure))));
    let by_measure = |value: &dyn Fn(&[crate::studies::statistics::Sample]) -> Value| -> Map<String, Value> {
        samples.iter().map(|(key, samples)| (key.to_string(), samples.as_deref().map(value).into())).collect()
    };
    let policy = |index: usize| {
        let mut means = by_measure(&|samples| samples[index].mean().into());
        means.insert("percentile_95".into(), by_measure(&|samples| samples[index].quantile(0.95).into()).into());
        means
    };
    let (plan, instance) = (summary.plan, summary.plan.instance);
    let at_risk = |AtRisk { vehicle, place, shares: [keep, replan] }| {
        let mut entry = json!({"vehicle": instance.vehicles[vehicle].id, "keep": keep, "replan": replan});
        place.into_iter().for_each(|place| entry["customer"] = instance.place_id(place).into());
        entry
    };
    let [trucks, stops] =
        summary.risks.worst(plan, summary.days.len()).map(|list| list.into_iter().map(at_risk).collect::<Value>());
    json!({
        "version": 1,
        "name": plan.instance.name,
        "days": summary.days.len(),
        "seed": summary.seed,
        "plan": {"loss": plan.loss(), "late_minutes": plan.late_minutes(), "spoiled": plan.spoiled(), "cost": plan.cost(), "kilometres": plan.kilometres(), "undelivered": plan.unassigned.len(), "driving_minutes": plan.driving_minutes(), "last_return_minutes": plan.returns().unwrap_or(0.0)},
        "policies": {POLICIES[0]: policy(0), POLICIES[1]: policy(1)},
        "difference": by_measure(&|samples| json!({"mean": samples[2].mean(), "interval_95": samples[2].mean_limits()})),
        "at_risk": {"trucks": trucks, "stops": stops},
        "warnings": summary.warnings,
    })
}
