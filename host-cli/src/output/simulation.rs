//! A simulation's result.

use anyhow::Result;
use serde_json::{Map, Value, json};

use super::{StudyFormat, grid, json_bytes, sheet};
use crate::simulation::{Figures, MEASURES, Measure, Summary};
use crate::terminal::plain;

const POLICIES: [&str; 2] = ["keep", "replan"];

pub fn render(summary: &Summary, format: StudyFormat) -> Result<Vec<u8>> {
    match format {
        StudyFormat::Table => {
            let table = grid(&Summary::HEADINGS, &summary.rows().collect::<Vec<_>>());
            Ok(format!("{}\n{}\n\n{table}", plain(&summary.title()), summary.verdict()).into_bytes())
        }
        StudyFormat::Json => json_bytes(&as_json(summary)),
        StudyFormat::Csv => {
            let cell = |measure: &Measure, figures: &Figures| {
                if summary.is_known(measure) { (measure.of)(figures).to_string() } else { String::new() }
            };
            let rows = (1..).zip(&summary.days).flat_map(|(day, pair): (usize, _)| {
                let row = move |(policy, figures): (&str, _)| {
                    [day.to_string(), policy.into()]
                        .into_iter()
                        .chain(MEASURES.map(|measure| cell(&measure, figures)))
                        .collect()
                };
                POLICIES.into_iter().zip(pair).map(row)
            });
            sheet::write(&[&["day", "policy"][..], &MEASURES.map(|measure| measure.key)].concat(), rows)
        }
        StudyFormat::Html => Ok(crate::pages::simulation::render(summary)?.into_bytes()),
    }
}

fn as_json(summary: &Summary) -> Value {
    let samples = MEASURES.map(|measure| (measure.key, summary.is_known(&measure).then(|| summary.samples(&measure))));
    let by_measure = |value: &dyn Fn(&[crate::statistics::Sample]) -> Value| -> Map<String, Value> {
        samples.iter().map(|(key, samples)| (key.to_string(), samples.as_deref().map(value).into())).collect()
    };
    let policy = |index: usize| {
        let mut means = by_measure(&|samples| samples[index].mean().into());
        means.insert("percentile_95".into(), by_measure(&|samples| samples[index].quantile(0.95).into()).into());
        means
    };
    let plan = summary.plan;
    json!({
        "version": 1,
        "name": plan.instance.name,
        "days": summary.days.len(),
        "seed": summary.seed,
        "plan": {"loss": plan.loss(), "late_minutes": plan.late_minutes(), "spoiled": plan.spoiled(), "cost": plan.cost(), "kilometres": plan.kilometres(), "undelivered": plan.unassigned.len()},
        "policies": {POLICIES[0]: policy(0), POLICIES[1]: policy(1)},
        "difference": by_measure(&|samples| json!({"mean": samples[2].mean(), "interval_95": samples[2].mean_limits()})),
        "warnings": plan.instance.warnings,
    })
}
