//! A simulation's result.

use anyhow::Result;
use clap::ValueEnum;
use serde_json::{Map, Value, json};

use super::{grid, json_bytes, sheet};
use crate::simulation::{MEASURES, Summary};
use crate::terminal::plain;

const POLICIES: [&str; 2] = ["keep", "replan"];

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum SimulationFormat {
    #[value(alias = "txt")]
    Table,
    Json,
    Csv,
    #[value(alias = "htm")]
    Html,
}

impl SimulationFormat {
    pub fn render(self, summary: &Summary) -> Result<Vec<u8>> {
        match self {
            Self::Table => {
                let table = grid(&Summary::HEADINGS, &summary.rows().collect::<Vec<_>>());
                Ok(format!("{}\n{}\n\n{table}", plain(&summary.title()), summary.verdict()).into_bytes())
            }
            Self::Json => json_bytes(&as_json(summary)),
            Self::Csv => {
                let rows = (1..).zip(&summary.days).flat_map(|(day, pair): (usize, _)| {
                    let row = move |(policy, figures): (&str, _)| {
                        [day.to_string(), policy.into()]
                            .into_iter()
                            .chain(MEASURES.map(|measure| (measure.of)(figures).to_string()))
                            .collect()
                    };
                    POLICIES.into_iter().zip(pair).map(row)
                });
                sheet::write(&[&["day", "policy"][..], &MEASURES.map(|measure| measure.key)].concat(), rows)
            }
            Self::Html => Ok(crate::pages::simulation::render(summary)?.into_bytes()),
        }
    }
}

fn as_json(summary: &Summary) -> Value {
    let samples = MEASURES.map(|measure| (measure.key, summary.samples(&measure)));
    let by_measure = |value: &dyn Fn(&[crate::statistics::Sample]) -> Value| -> Map<String, Value> {
        samples.iter().map(|(key, samples)| (key.to_string(), value(samples))).collect()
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
        "plan": {"loss": plan.loss(), "late_minutes": plan.late_minutes(), "spoiled": plan.spoiled()},
        "policies": {POLICIES[0]: policy(0), POLICIES[1]: policy(1)},
        "difference": by_measure(&|samples| json!({"mean": samples[2].mean(), "interval_95": samples[2].mean_limits()})),
    })
}
