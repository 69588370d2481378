//! One run of an experiment.

use anyhow::Result;
use serde::{Deserialize, Serialize};

use crate::engine::{self, Request};
use crate::model::Instance;

/// The best plan is noted at this many shares of the budget, evenly spaced on a logarithmic scale.
pub const CHECKPOINTS: usize = 31;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    pub version: u32,
    pub seed: u64,
    pub loss: f64,
    /// Of a working day.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    pub late_minutes: f64,
    pub spoiled: usize,
    pub unassigned: usize,
    pub iterations: u64,
    pub seconds: f64,
    /// The search's best cost at each checkpoint.
    pub convergence: Vec<f32>,
    /// The routes in the form of a plan, so that `check` reads a run's file.
    pub routes: serde_json::Value,
}

impl Run {
    /// From a thousandth of the budget to all of it.
    pub fn checkpoint(index: usize) -> f64 {
        10f64.powf(3.0 * (index as f64 / (CHECKPOINTS - 1) as f64 - 1.0))
    }

    /// `None` where the monitor stopped it.
    pub fn make(instance: &Instance, request: &Request) -> Result<Option<Self>> {
        let (mut convergence, mut next) = (Vec::new(), Self::checkpoint(0));
        let (routes, search) = engine::solve(instance, request, None, |share, plan| {
            while share >= next && convergence.len() < CHECKPOINTS {
                convergence.push(plan.score().cost);
                next = Self::checkpoint(convergence.len());
            }
        })?;
        let report = engine::check(instance, &routes)?;
        convergence.resize(CHECKPOINTS, report.cost() as f32);
        Ok((!search.interrupted).then(|| Self {
            version: 1,
            seed: request.seed,
            loss: report.loss(),
            cost: instance.is_working_day().then(|| report.cost()),
            late_minutes: report.late_minutes(),
            spoiled: report.spoiled(),
            unassigned: report.unassigned.len(),
            iterations: search.iterations,
            seconds: search.seconds,
            convergence,
            routes: crate::output::json::bare_routes(&report),
        }))
    }

    /// What runs are compared by.
    pub fn result(&self) -> f64 {
        self.cost.unwrap_or(self.loss)
    }

    pub fn has_breaches(&self) -> bool {
        self.unassigned + self.spoiled > 0 || self.late_minutes > 0.0
    }
}
