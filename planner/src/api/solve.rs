//! Planning a day.

use super::{Day, Plan, Solver};
use crate::diagnostics::{Error, Warning};
use crate::engine::{self, Outcome, Stage};
use crate::input::{self, Input};
use crate::model::{Instance, Report, Routes, joined, trips};

impl Solver {
    /// Plans a day. A day that cannot be done cleanly still gets its best plan, which has [breaches](Plan::breaches).
    ///
    /// ```
    /// use freshroute_planner::{Day, Solver};
    ///
    /// let plan = Solver::new().solve(&Day::read("../fixtures/annex4.json")?)?;
    /// assert!((plan.loss() - 91.17754).abs() < 1e-5);
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn solve(&self, day: &Day) -> Result<Plan, Error> {
        self.solve_from(day, None)
    }

    /// Plans a day from a plan, and never returns a worse one. Stops that it cannot carry are planned afresh.
    pub fn improve(&self, day: &Day, plan: impl Into<Input>) -> Result<Plan, Error> {
        self.solve_from(day, Some(plan.into()))
    }

    fn solve_from(&self, day: &Day, start: Option<Input>) -> Result<Plan, Error> {
        let request = self.request()?;
        Plan::build(day, |instance, warnings| {
            let start = start.map(|input| read_start(&input, instance, warnings)).transpose()?;
            let given = start.as_ref().map(|routes| engine::check(instance, routes)).transpose()?;
            warnings.extend(given.as_ref().and_then(why_it_cannot_be_driven));
            let (routes, search) = self.on_device(|unit| match unit {
                Some(mut unit) => unit.solve(instance, &request, start.as_ref()),
                None => engine::solve(instance, &request, start.as_ref(), |share, plan| {
                    request.report(share, Stage::Searching { best_cost: Some(plan.score().cost) });
                }),
            })?;
            let report = engine::check(instance, &routes)?.unless_no_better_than(given);
            Ok(Outcome { search: Some(search), ..Outcome::new(report) })
        })
    }
}

fn read_start(input: &Input, instance: &Instance, warnings: &mut Vec<Warning>) -> anyhow::Result<Routes> {
    let plan = input::plan::read(input, instance, warnings)?;
    plan.refuse_repeats(input, instance)?;
    Ok(plan.routes.iter().map(|route| joined(trips(route))).collect())
}

/// Where a starting plan breaks a rule that no result may break.
fn why_it_cannot_be_driven(start: &Report) -> Option<Warning> {
    let sentence = start.hard_breach()?.sentence(start.instance);
    Some(Warning::new(format!("the starting plan cannot be driven ({sentence}); such stops are planned afresh")))
}
