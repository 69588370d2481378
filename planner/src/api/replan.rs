//! Re-planning one truck, or the fleet.

use anyhow::Result;

use super::{Day, Plan, Solver};
use crate::diagnostics::{Error, Warning};
use crate::engine::revise::{self, Aim, Answer, with_a_way_home};
use crate::engine::{Checker, Limit, Outcome, Replanning, Request, SearchSummary, with_statuses};
use crate::input::plan::GivenPlan;
use crate::input::{self, Input};
use crate::model::{Changes, Checked, Instance, Report, Saving, State, stops};

impl Solver {
    /// Plans the rest of the day anew: that of the fleet where `situation` has `trucks`, and else that of one truck.
    /// `plan` is the morning's or the last re-plan, and `situation` says where the trucks stand and what has happened.
    ///
    /// It makes the smallest change that removes the breaches, unless it has a [`Self::min_gain`].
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
        self.replan_with(day, plan, &[], Some(situation.into()))
    }

    /// The same, where the trucks' own `statuses` say how far they have come. The order that a truck has chosen for itself is
    /// kept, unless that causes a breach. A `situation` adds what no unit knows, such as a breakdown; without a `now` there,
    /// it is the time of the latest status.
    pub fn replan_with(
        &self,
        day: &Day,
        plan: impl Into<Input>,
        statuses: &[Input],
        situation: Option<Input>,
    ) -> Result<Plan, Error> {
        let situation = situation.unwrap_or_else(no_news);
        let (request, aim) = (self.request()?, self.aim(day, f64::INFINITY)?);
        Plan::build(day, |instance, warnings| {
            let given = input::plan::read_to_replan(&plan.into(), instance, warnings)?;
            let (planned, state) = after_news(instance, &given, statuses, &situation, warnings)?;
            let aim =
                Aim { vehicles: state.vehicles().filter(|vehicle| aim.vehicles.contains(vehicle)).collect(), ..aim };
            // Another search would only find another plan, and take back the calls that have just been made.
            let is_known =
                given.fingerprint == Some(self.fingerprint(&planned, &aim)) && state.follows(instance, &planned.state);
            let kept = Checker::new(instance, &state).checked(&state.routes())?;
            let is_whole = kept.state.left_out.iter().all(|place| planned.state.left_out.contains(place));
            let outcome = match state.only {
                _ if is_known && is_whole && self.device.is_none() => {
                    let (search, report) =
                        (SearchSummary::new(&request, 0, std::time::Instant::now()), kept.report.clone());
                    Outcome { search: Some(search), ..Outcome::changed(Changes::between(&planned, kept), report) }
                }
                Some(vehicle) if kept.state.fixed(instance, vehicle).stops.is_empty() && aim.vehicles == [vehicle] => {
                    self.replan_truck(&planned, &kept.state, vehicle, &aim, &request)?
                }
                _ => self.revise(Changes::between(&planned, kept), &aim, &request)?,
            };
            Ok(Outcome { fingerprint: Some(self.fingerprint(&outcome.plan, &aim)), ..outcome })
        })
    }

    /// The rest of the day, by the search for a fleet.
    pub(super) fn revise<'a>(&self, changes: Changes<'a>, aim: &Aim, request: &Request) -> Result<Outcome<'a>> {
        self.refuse_device(if changes.kept.state.only.is_some() {
            "a re-plan with locks, or with a trip that leaves within loading_minutes,"
        } else {
            "the re-plan of a fleet"
        })?;
        let Answer { found, best, search } = revise::replan(&changes, aim, request)?;
        Ok(Outcome { search: Some(search), ..concluded(changes, found, Some(&best)) })
    }

    /// By the search that a unit has.
    fn replan_truck<'a>(
        &self,
        planned: &Checked<'a>,
        state: &State,
        vehicle: usize,
        aim: &Aim,
        request: &Request,
    ) -> Result<Outcome<'a>> {
        let instance = planned.report.instance;
        let search = |least_gain: f64, request: &Request, is_on_the_host: bool| {
            // An optional stop that was skipped is worth another try only where a saving is.
            let is_tried = |place: &usize| {
                least_gain.is_finite() || !state.left_out.contains(place) || !planned.report.skipped.contains(place)
            };
            let mut state = state.clone();
            let left_out = Vec::from_iter(state.left_out.iter().copied().filter(is_tried));
            state.trucks[vehicle].retry(instance, &left_out);
            let (checker, truck, mut routes) = (Checker::new(instance, &state), &state.trucks[vehicle], state.routes());
            let kept = checker.checked(&routes)?;
            let replanning = Replanning::new(instance, truck, (100.0 * least_gain).min(100.0) as f32);
            let (route, search) = match is_on_the_host {
                true => replanning.search(request)?,
                false => self.on_device(|unit| {
                    unit.map_or_else(|| replanning.search(request), |mut unit| unit.replan(&replanning, request))
                })?,
            };
            routes[vehicle] = with_a_way_home(&checker, vehicle, truck.situation.remaining(&route))?;
            anyhow::Ok((checker.report(&routes)?.unless_no_better_than(Some(kept.report.clone())), kept, search))
        };
        // Its time is for the answer.
        let limit = if let Limit::Time(..) = request.limit { Limit::Automatic } else { request.limit };
        let is_calm = aim.least_gain.is_infinite() && stops(&state.trucks[vehicle].route).next().is_some();
        let best = is_calm.then(|| search(0.0, &Request { limit, ..request.clone() }, true)).transpose()?;
        let (found, kept, search) = search(aim.least_gain, request, false)?;
        let best = best.as_ref().map(|(best, ..)| best);
        Ok(Outcome { search: Some(search), ..concluded(Changes::between(planned, kept), found, best) })
    }

    /// Tells whether a search with these settings has seen this plan of this day.
    fn fingerprint(&self, Checked { state, report }: &Checked, aim: &Aim) -> String {
        let settings = format!("{self:?} {:?} {} {:?}", self.parameters, aim.least_gain, aim.vehicles);
        let locks =
            Vec::from_iter(report.places().flat_map(|place| state.locks.of(place).map(move |lock| (place, lock))));
        report.instance.fingerprint((settings, state.routes(), locks, state.only))
    }
}

pub(super) fn no_news() -> Input {
    Input::bytes("the statuses", r#"{"trucks": []}"#)
}

/// A plan as it was given, and the state of its day after the news.
pub(super) fn after_news<'a>(
    instance: &'a Instance,
    given: &GivenPlan,
    statuses: &[Input],
    situation: &Input,
    warnings: &mut Vec<Warning>,
) -> Result<(Checked<'a>, State)> {
    let planned = given.check(instance)?;
    let statuses = input::statuses::read(statuses, instance, &planned.state, warnings)?;
    let reported = with_statuses(&planned, &statuses, &mut |text| warnings.push(Warning::new(text)))?;
    let state = input::situation::read(situation, instance, &reported, given.record, &statuses, warnings)?;
    warnings.extend(statuses.iter().filter_map(|status| state.warning_of_age(instance, status)).map(Warning::new));
    state.vehicles().try_for_each(|vehicle| given.require_allowed_trips(instance, vehicle))?;
    Ok((planned, state))
}

fn concluded<'a>(mut changes: Changes<'a>, found: Report<'a>, best: Option<&Report<'a>>) -> Outcome<'a> {
    changes.best = best.map(|best| {
        let best = if best.is_worth_changing_from(&found, 0.0) && !found.has_fewer_breaches_than(best) {
            best
        } else {
            &found
        };
        Saving { cost: best.cost(), saving: found.cost() - best.cost(), calls: changes.calls(best).len() }
    });
    Outcome::changed(changes, found)
}
