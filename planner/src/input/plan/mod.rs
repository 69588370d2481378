//! Plans as input. Only their routes, their locks and a re-plan's day so far count; every figure is worked out afresh.

mod earlier;
mod json;
mod order;
mod sheet;
pub mod sol;
mod state;

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};

use super::json::{Field, is_json, parse};
use super::places::Customers;
use super::sheet::is_workbook;
use super::words::first_few;
use super::{Input, Source, limits};
use crate::diagnostics::{FileName, Warning};
use crate::engine::{Checker, Outcome};
use crate::model::{Changes, Checked, Gone, Instance, Routes, State, count, stops, trips};
use crate::storage::postcard;

pub struct GivenPlan {
    /// The morning, or the day as a re-plan left it, with the plan's locks.
    pub state: State,
    /// These may have been edited since.
    pub routes: Routes,
    pub gone: Gone,
    pub record: Record,
    /// Of what a re-plan searched.
    pub fingerprint: Option<String>,
    name: String,
}

/// What a plan tells of the day so far.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Record {
    Whole,
    /// Its format has no room for that.
    Routes,
    /// And it may lack stops that were served: it is an earlier release's sheet of a re-plan, or a partial `.sol` file.
    SomeRoutes,
}

impl GivenPlan {
    fn new(source: &Source, state: State, routes: Routes, record: Record) -> Self {
        Self { state, routes, gone: Gone::default(), record, fingerprint: None, name: source.name.clone() }
    }

    /// It keeps the plan's word for whom it leaves out, since the day may have new orders.
    pub fn check<'a>(&self, instance: &'a Instance) -> Result<Checked<'a>> {
        let mut checked = Checker::new(instance, &self.state).checked(&self.routes)?;
        checked.state.left_out.clone_from(&self.state.left_out);
        Ok(checked)
    }

    /// A re-plan is held against the routes that it was written with.
    pub fn outcome<'a>(&self, instance: &'a Instance) -> Result<Outcome<'a>> {
        let checker = Checker::new(instance, &self.state);
        let outcome = match self.state.now {
            Some(_) => {
                Outcome::changed(Changes::to(&checker.checked(&self.state.routes())?), checker.report(&self.routes)?)
            }
            None => Outcome::new(checker.checked(&self.routes)?),
        };
        Ok(Outcome { fingerprint: self.fingerprint.clone(), ..outcome })
    }

    fn refusal(&self, message: String) -> anyhow::Error {
        anyhow!(message).context(FileName(self.name.clone()))
    }

    /// For commands that build on a plan. `check` reports the same as a breach.
    pub fn refuse_repeats(&self, instance: &Instance) -> Result<()> {
        let (mut seen, mut all) = (vec![false; instance.places()], self.routes.iter().flat_map(|route| stops(route)));
        match all.find(|&place| std::mem::replace(&mut seen[place], true)) {
            Some(place) => {
                Err(self
                    .refusal(format!("{:?} is served twice; remove one of the two stops", instance.place_id(place))))
            }
            None => Ok(()),
        }
    }

    /// Likewise.
    pub fn require_allowed_trips(&self, instance: &Instance, vehicle: usize) -> Result<()> {
        let (made, truck) = (trips(&self.routes[vehicle]).count(), &instance.vehicles[vehicle]);
        let (id, most) = (&truck.id, truck.max_trips);
        if made <= most {
            Ok(())
        } else {
            Err(self.refusal(format!("{id} makes {made} trips, and its max_trips is {most}; mend one of them")))
        }
    }
}

impl Input {
    /// Whether it is a file that holds a re-plan. That may be the only record of who has been served, so only the next
    /// re-plan should replace it.
    pub fn is_a_replan(&self) -> bool {
        let has_the_key = |source: Source| {
            let is_postcard = source.bytes.starts_with(&postcard::PLAN_MAGIC);
            let text = if is_postcard { postcard::json_in_plan(&source.bytes)?.into() } else { source.text()? };
            anyhow::Ok(
                text.contains("\"replan\"")
                    && Field::root(&parse(&text, &["routes"])?, &source).object()?.has("replan"),
            )
        };
        // A pipe can be read only once.
        self.path().is_some_and(Path::is_file) && self.open().and_then(has_the_key).unwrap_or(false)
    }
}

pub fn read(input: &Input, instance: &Instance, warnings: &mut Vec<Warning>) -> Result<GivenPlan> {
    input.open()?.read(warnings, |source| read_within_limits(source, instance, None))
}

/// The same for a re-plan, before which a row may have been deleted to cancel it. A hint at another id would then be wrong.
pub fn read_to_replan(input: &Input, instance: &Instance, warnings: &mut Vec<Warning>) -> Result<GivenPlan> {
    let plan = input.open()?.read(warnings, |source| {
        read_within_limits(source, instance, None).or_else(|error| {
            let mut gone = Gone::default();
            drop(read_within_limits(&source.afresh(), instance, Some(&mut gone)));
            refuse_deletions(&gone, instance).and(Err(error))
        })
    })?;
    plan.refuse_repeats(instance).map(|()| plan)
}

/// A day under way has to keep all that its plan names.
fn refuse_deletions(gone: &Gone, instance: &Instance) -> Result<()> {
    if let Some(regrouped) = gone.customers.first().and_then(|id| Customers::of(instance).as_visits(id)) {
        bail!(regrouped);
    }
    match (gone.customers.first(), gone.vehicles.first()) {
        (Some(id), _) => {
            bail!("the day has no customer {id:?}; if you deleted it, put it back, and cancel it with `cancel`")
        }
        (_, Some(id)) => {
            bail!("there is no vehicle {id:?}; if you deleted it, put it back, and report it with `breakdown`")
        }
        _ => Ok(()),
    }
}

/// Reads a plan that may be of an earlier form of the day.
pub fn read_start(input: &Input, instance: &Instance, warnings: &mut Vec<Warning>) -> Result<GivenPlan> {
    let mut gone = Gone::default();
    let plan = input.open()?.read(warnings, |source| {
        let plan = read_within_limits(source, instance, Some(&mut gone))?;
        plan.state.now.map_or(Ok(()), |_| refuse_deletions(&gone, instance))?;
        let has_stops = plan.routes.iter().any(|route| stops(route).next().is_some());
        ensure!(
            has_stops || !gone.orphans.is_empty() || gone.customers.is_empty(),
            "the day has none of this plan's customers, such as {:?}; check that the two belong together",
            gone.customers.first().map_or("", String::as_str)
        );
        for (ids, noun, effect) in [
            (&gone.customers, "customer", "dropped from the plan"),
            (&gone.vehicles, "vehicle", "dropped, and the stops are planned afresh"),
        ] {
            if !ids.is_empty() {
                let (some, verb) = (count(ids.len(), noun), if ids.len() == 1 { "is" } else { "are" });
                source.warn(format!("{some} that the day no longer has {verb} {effect}: {}", first_few(ids)));
            }
        }
        Ok(plan)
    })?;
    plan.refuse_repeats(instance).map(|()| GivenPlan { gone, ..plan })
}

/// Makes the truck that served a customer in an earlier plan its usual one. Other customers keep theirs.
pub fn take_rounds(input: &Input, day: &mut Instance, warnings: &mut Vec<Warning>) -> Result<()> {
    input.open()?.read(warnings, |source| {
        // Another day's plan has no bearing on this one's but for who went where, so its warnings have none.
        let plan =
            read_any_format(&source.afresh(), day, Some(&mut Gone { is_of_another_day: true, ..Gone::default() }))?;
        let of_a_truck = |(vehicle, route): (usize, &Vec<usize>)| {
            let served = plan.state.trucks[vehicle].situation.served.iter().copied();
            Vec::from_iter(served.chain(stops(route)).map(|place| (place, vehicle)))
        };
        let rounds = Vec::from_iter(plan.routes.iter().enumerate().flat_map(of_a_truck));
        ensure!(
            !rounds.is_empty(),
            "none of today's trucks serves any of today's customers in this plan; check that the two belong together"
        );
        if day.usual_vehicle_cost == 0.0 {
            source.warn(
                "these rounds have no bearing on the plan, since the day has no usual_vehicle_cost; add one, such as 8"
                    .into(),
            );
        }
        rounds.into_iter().for_each(|(place, vehicle)| {
            day.customers[place - 1].usual_vehicle = Some(day.vehicles[vehicle].id.clone())
        });
        Ok(())
    })
}

/// With `gone`, a customer or a vehicle that the day lacks is noted there, and is no error.
fn read_within_limits(source: &Source, instance: &Instance, gone: Option<&mut Gone>) -> Result<GivenPlan> {
    let plan = read_any_format(source, instance, gone)?;
    for (vehicle, (route, truck)) in plan.routes.iter().zip(&instance.vehicles).enumerate() {
        let (id, length, limit) = (&truck.id, route.len(), limits::ROUTE_STOPS);
        ensure!(
            length <= limit,
            "{id} has {length} stops and reloads, more than the limit of {limit}; remove the repeated stops"
        );
        plan.state.admit(instance, vehicle, route).map_err(|fault| anyhow!(fault))?;
    }
    Ok(plan)
}

fn read_any_format(source: &Source, instance: &Instance, gone: Option<&mut Gone>) -> Result<GivenPlan> {
    if source.bytes.starts_with(&postcard::PLAN_MAGIC) {
        return json::read(source, postcard::json_in_plan(&source.bytes)?, instance, gone);
    }
    if source.typed.is_some() || is_workbook(&source.bytes) {
        return sheet::read(source, instance, gone);
    }
    match source.text()? {
        text if is_json(&text) => json::read(source, &text, instance, gone),
        text if sheet::looks_like(&text) => sheet::read(source, instance, gone),
        text => {
            let routes: Routes = sol::read(&text, instance)?.into_iter().map(Option::unwrap_or_default).collect();
            let is_whole = routes.iter().flat_map(|route| stops(route)).count() >= instance.customers.len();
            Ok(GivenPlan::new(
                source,
                State::morning(instance),
                routes,
                if is_whole { Record::Routes } else { Record::SomeRoutes },
            ))
        }
    }
}
