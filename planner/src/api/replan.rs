//! Re-planning one truck.

use anyhow::{Context, ensure};

use super::{Day, Plan, Solver};
use crate::diagnostics::{Error, FileName, Warning};
use crate::engine::{self, Outcome, Replanning};
use crate::input::plan::GivenPlan;
use crate::input::{self, Input};
use crate::model::{Event, Instance, Revision, Situation, trips};

impl Solver {
    /// Reorders the rest of one truck's day. `plan` is the morning's or the last re-plan, and `situation` says where the
    /// truck stands and what has happened.
    ///
    /// ```
    /// use freshroute_planner::{Day, Solver};
    ///
    /// let day = Day::read("../fixtures/monteria.json")?;
    /// let rest = Solver::new().replan(&day, "../fixtures/monteria-plan.json", "../fixtures/monteria-delay.json")?;
    /// assert_eq!(rest.late_minutes(), 0.0);
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn replan(&self, day: &Day, plan: impl Into<Input>, situation: impl Into<Input>) -> Result<Plan, Error> {
        let (request, min_gain, input) = (self.request()?, self.replan_min_gain()?, plan.into());
        Plan::build(day, |instance, warnings| {
            let plan = input::plan::read(&input, instance, warnings)?;
            let before = input::situation::read(&situation.into(), instance, &plan, warnings)?;
            let vehicle = before.situation.vehicle;
            require_allowed_trips(&plan, instance, vehicle).with_context(|| FileName(input.name().into()))?;
            plan.refuse_repeats(&input, instance)?;

            let replanning = Replanning::new(instance, &before.situation, &before.route, min_gain);
            let (route, search) = self.on_device(|unit| match unit {
                Some(mut unit) => unit.replan(&replanning, &request),
                None => replanning.search(&request),
            })?;
            let found = engine::check_rest(instance, &before, &before.situation.remaining(&route))?;
            let kept = engine::check_rest(instance, &before, &before.route)?;
            let report = found.unless_no_better_than(Some(kept.clone()));
            warnings.extend(report.cooling_warnings().map(Warning::new));
            let (cancelled, planned) = (cancelled(&plan, &before.situation), plan.sheets(vehicle));
            let revision = Some(Revision { before, cancelled, planned, kept });
            Ok(Outcome { search: Some(search), revision, ..Outcome::new(report) })
        })
    }
}

fn require_allowed_trips(plan: &GivenPlan, instance: &Instance, vehicle: usize) -> anyhow::Result<()> {
    let (made, truck) = (trips(&plan.routes[vehicle]).count(), &instance.vehicles[vehicle]);
    let (id, most) = (&truck.id, truck.max_trips);
    ensure!(made <= most, "{id} makes {made} trips, and its max_trips is {most}; mend one of them");
    Ok(())
}

/// All day.
fn cancelled(plan: &GivenPlan, situation: &Situation) -> Vec<usize> {
    let now = situation.events.iter().filter_map(|event| match event {
        Event::Cancel { customer } => Some(customer),
        _ => None,
    });
    let all: std::collections::BTreeSet<usize> = plan.cancelled().iter().chain(now).copied().collect();
    all.into_iter().collect()
}
