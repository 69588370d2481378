//! Re-planning one truck, or the fleet.

use anyhow::{Context, Result};

use super::{Day, Plan, Solver};
use crate::diagnostics::{Error, FileName, Warning};
use crate::engine::{self, FleetAnswer, Outcome, Replanning, Request};
use crate::input::plan::GivenPlan;
use crate::input::situation::GivenSituation;
use crate::input::{self, Input};
use crate::model::{DaySoFar, Event, FleetRevision, Instance, Remainder, Revision, Situation};

impl Solver {
    /// Plans the rest of the day anew: that of the fleet where `situation` has `trucks`, and else that of one truck.
    /// `plan` is the morning's or the last re-plan, and `situation` says where the trucks stand and what has happened.
    ///
    /// ```
    /// use freshroute_planner::{Day, Input, Solver};
    ///
    /// let day = Day::read("../fixtures/monteria.json")?;
    /// let rest = Solver::new().replan(&day, "../fixtures/monteria-plan.json", "../fixtures/monteria-delay.json")?;
    /// assert_eq!(rest.late_minutes(), 0.0);
    ///
    /// let broken = br#"{"now": "07:30", "trucks": [{"vehicle": "T1", "served": 3, "events": [{"breakdown": {}}]}]}"#;
    /// let rest = Solver::new().replan(&day, "../fixtures/monteria-plan.json", Input::bytes("the call", broken))?;
    /// assert!(rest.trips().all(|trip| trip.vehicle != "T1"));
    /// # Ok::<(), freshroute_planner::Error>(())
    /// ```
    pub fn replan(&self, day: &Day, plan: impl Into<Input>, situation: impl Into<Input>) -> Result<Plan, Error> {
        let (request, min_gain, input) = (self.request()?, self.replan_min_gain()?, plan.into());
        Plan::build(day, |instance, warnings| {
            let mut plan = input::plan::read(&input, instance, warnings)
                .map_err(|error| with_cure_for_deleted_rows(error, &input, instance))?;
            plan.refuse_repeats(&input, instance)?;
            let situation = input::situation::read(&situation.into(), instance, &mut plan, warnings)?;
            let vehicles = match &situation {
                GivenSituation::OneTruck(rest) => rest.situation.vehicle..rest.situation.vehicle + 1,
                GivenSituation::Fleet { .. } => 0..instance.vehicles.len(),
            };
            for vehicle in vehicles {
                plan.require_allowed_trips(instance, vehicle).with_context(|| FileName(input.name().into()))?;
            }
            let outcome = match situation {
                GivenSituation::OneTruck(rest) => self.replan_truck(instance, &plan, *rest, &request, min_gain)?,
                GivenSituation::Fleet { planned, now } => {
                    self.refuse_device("the re-plan of a fleet")?;
                    self.replan_fleet(instance, plan, &planned, now, &request, min_gain)?
                }
            };
            warnings.extend(outcome.report.cooling_warnings().map(Warning::new));
            Ok(outcome)
        })
    }

    fn replan_fleet<'a>(
        &self,
        instance: &'a Instance,
        plan: GivenPlan,
        planned: &DaySoFar,
        now: DaySoFar,
        request: &Request,
        min_gain: f32,
    ) -> Result<Outcome<'a>> {
        let fingerprint = instance.fingerprint(&format!("{self:?} {:?} {min_gain}", self.parameters));
        // Another search would only find another plan, and take back the calls that have just been made.
        let has_news = plan.fingerprint.as_ref() != Some(&fingerprint) || !now.follows(instance, planned);
        let unchanged = (!has_news).then(|| engine::keep_fleet(instance, &now, request)).transpose()?;
        let is_whole = |answer: &FleetAnswer| {
            answer.kept.hard_breach().is_none()
                && answer.kept.left_out().all(|left| plan.left_out.contains(&left.place))
        };
        let FleetAnswer { found, kept, search } = match unchanged.filter(is_whole) {
            Some(answer) => answer,
            None => engine::replan_fleet(instance, &now, &now.pending(instance), request, min_gain)?,
        };
        let fleet = Some(FleetRevision::new(instance, planned, plan.left_out, now, kept, fingerprint));
        Ok(Outcome { search: Some(search), fleet, ..Outcome::new(found) })
    }

    fn replan_truck<'a>(
        &self,
        instance: &'a Instance,
        plan: &GivenPlan,
        before: Remainder,
        request: &Request,
        min_gain: f32,
    ) -> Result<Outcome<'a>> {
        let replanning = Replanning::new(instance, &before.situation, &before.route, min_gain);
        let (route, search) = self.on_device(|unit| match unit {
            Some(mut unit) => unit.replan(&replanning, request),
            None => replanning.search(request),
        })?;
        let found = engine::check_rest(instance, &before, &before.situation.remaining(&route))?;
        let kept = engine::check_rest(instance, &before, &before.route)?;
        let report = found.unless_no_better_than(Some(kept.clone()));
        let (vehicle, cancelled) = (before.situation.vehicle, cancelled(plan, &before.situation));
        let planned = plan.earlier(vehicle).unwrap_or_default().situation.sheets(&plan.routes[vehicle]);
        let revision = Some(Revision { before, cancelled, planned, kept });
        Ok(Outcome { search: Some(search), revision, ..Outcome::new(report) })
    }
}

/// A hint at another id would be wrong where a row was deleted to cancel it.
fn with_cure_for_deleted_rows(error: anyhow::Error, input: &Input, instance: &Instance) -> anyhow::Error {
    let gone = input::plan::read_start(input, instance, &mut Vec::new()).map(|start| start.gone).unwrap_or_default();
    let cure = match (gone.customers.first(), gone.vehicles.first()) {
        (Some(id), _) => {
            format!("the day has no customer {id:?}; if you deleted it, put it back, and cancel it with --cancel")
        }
        (_, Some(id)) => {
            format!("there is no vehicle {id:?}; if you deleted it, put it back, and report it with --breakdown")
        }
        _ => return error,
    };
    anyhow::anyhow!(cure).context(FileName(input.name().into()))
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
