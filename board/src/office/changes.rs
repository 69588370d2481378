//! The changes that make a new version of a day, and undo and redo.

use std::sync::Arc;
use std::time::Duration;

use freshroute_planner::{Day, Edit, Input, Lock, Plan, Solver};
use serde::Deserialize;
use serde_json::Value as Json;

use super::desk::Sitting;
use super::{Desk, Office};
use crate::failure::{Failure, Result};
use crate::store::NewVersion;

const LONGEST_SEARCH_SECONDS: u64 = 3600;

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "snake_case")]
pub enum Change {
    Move(Move),
    /// Without a `lock`, it lifts all of theirs.
    Lock {
        stops: Vec<String>,
        lock: Option<String>,
    },
    /// A customer's JSON.
    Order {
        order: Json,
    },
    RemoveOrder {
        id: String,
    },
    /// Some of the day's outermost keys.
    Keys {
        label: String,
        keys: Json,
    },
    /// `afresh` forgets the routes and the locks. Without `seconds`, the time suits the day.
    Optimise {
        only: Option<Vec<String>>,
        afresh: bool,
        seconds: Option<u64>,
    },
    /// One of the plans that were proposed for an incident.
    Accept {
        ticket: u64,
        choice: usize,
    },
    Close,
    Undo,
    Redo,
}

/// Without a `vehicle`, it takes the stops off their routes.
#[derive(Deserialize)]
pub struct Move {
    pub stops: Vec<String>,
    pub vehicle: Option<String>,
    pub trip: Option<usize>,
    pub position: Option<usize>,
}

fn of_all(stops: &[String], first: impl FnOnce(&str) -> Edit) -> Result<Edit> {
    let (one, others) = stops.split_first().ok_or_else(|| Failure::refused("Select a stop first."))?;
    Ok(others.iter().fold(first(one), Edit::and))
}

fn in_words(stops: &[String]) -> String {
    if let [one] = stops { one.clone() } else { format!("{} stops", stops.len()) }
}

impl Move {
    pub fn edit(&self) -> Result<Edit> {
        let edit = of_all(&self.stops, |stop| {
            self.vehicle.as_ref().map_or_else(|| Edit::leave_out(stop), |truck| Edit::move_to(stop, truck))
        })?;
        Ok(self.position.into_iter().fold(self.trip.into_iter().fold(edit, Edit::trip), Edit::position))
    }

    fn label(&self) -> String {
        let stops = in_words(&self.stops);
        self.vehicle.as_ref().map_or_else(|| format!("Unassign {stops}"), |truck| format!("Move {stops} to {truck}"))
    }
}

impl Desk {
    pub fn change(&self, office: &Office, revision: i64, change: Change) -> Result<()> {
        let mut sitting = self.begin_at(office, revision)?;
        let (plan, day) = (sitting.shown.standing.clone(), sitting.shown.plan.day().clone());
        match change {
            Change::Move(moved) => sitting.commit(NewVersion::of(moved.label(), &plan.apply(&moved.edit()?)?)?, None),
            Change::Lock { stops, lock } => {
                let label = format!("{} {}", if lock.is_some() { "Lock" } else { "Unlock" }, in_words(&stops));
                sitting.commit(NewVersion::of(label, &locked(plan, &stops, lock.as_deref())?)?, None)
            }
            Change::Order { order } => {
                let label = format!("Edit the order {}", order["id"].as_str().unwrap_or_default());
                sitting.edit(label, &day.with_customer(Input::json("the order", &order)?)?)
            }
            Change::RemoveOrder { id } => sitting.edit(format!("Remove the order {id}"), &day.without_customer(&id)?),
            Change::Keys { label, keys } => sitting.edit(label, &day.with_keys(Input::json("the form", &keys)?)?),
            Change::Optimise { only, afresh, seconds } => sitting.optimise(only, afresh, seconds),
            Change::Accept { ticket, choice } => sitting.accept(ticket, choice),
            Change::Close => sitting.close(),
            Change::Undo => sitting.step(-1),
            Change::Redo => sitting.step(1),
        }
    }
}

fn locked(plan: Plan, stops: &[String], lock: Option<&str>) -> Result<Plan> {
    const ALL: [Lock; 3] = [Lock::Vehicle, Lock::UpToHere, Lock::Trip];
    let Some(name) = lock else {
        return ALL
            .into_iter()
            .try_fold(plan, |plan, lock| Ok(plan.apply(&of_all(stops, |stop| Edit::unlock(stop, lock))?)?));
    };
    let lock =
        ALL.into_iter().find(|lock| lock.name() == name).ok_or_else(|| Failure::refused("There is no such lock."))?;
    Ok(plan.apply(&of_all(stops, |stop| Edit::lock(stop, lock))?)?)
}

impl Sitting<'_> {
    fn edit(&mut self, label: String, day: &Day) -> Result<()> {
        self.commit(NewVersion::of(label, &self.shown.standing.on(day)?)?, Some(day))
    }

    fn optimise(&mut self, only: Option<Vec<String>>, afresh: bool, seconds: Option<u64>) -> Result<()> {
        self.require_open()?;
        let plan = self.shown.standing.clone();
        if afresh && plan.now().is_some() {
            return Err(Failure::refused(
                "The trucks have left, so the day cannot be planned afresh. Optimise the rest instead.",
            ));
        }
        let is_first = only.is_none() && plan.now().is_none() && (afresh || plan.trips().next().is_none());
        let label = match &only {
            Some(trucks) => format!("Optimise {}", trucks.join(", ")),
            None => if is_first { "Plan the day" } else { "Optimise" }.into(),
        };
        let time = seconds.map(|seconds| Duration::from_secs(seconds.min(LONGEST_SEARCH_SECONDS)));
        let solver = only.into_iter().fold(time.into_iter().fold(Solver::new(), Solver::time), Solver::only);
        // With another seed each time, a second press can find what the first did not.
        let solver = solver.seed(1 + self.shown.revision as u64);
        // It is stored before the job ends, so that the page goes from the last draft straight to the result.
        self.office.run("Planning", Some(self.desk.id), |work| {
            let viewer = Arc::clone(work);
            let solver = solver.monitor(work.clone()).on_best(move |draft| viewer.show(draft));
            let found = if is_first { solver.solve(plan.day()) } else { solver.improve(plan.day(), &plan) }?;
            self.commit(NewVersion::of(label, &found)?, None)
        })
    }
}
