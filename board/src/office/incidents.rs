//! Trouble on the road: two ways to meet it are proposed, and nothing is stored until one is accepted.

use freshroute_planner::{Input, Plan, Solver};
use serde::Deserialize;
use serde_json::Value as Json;

use super::desk::Sitting;
use super::{Desk, Office};
use crate::failure::{Failure, Result};
use crate::store::NewVersion;

#[derive(Deserialize)]
pub struct Incident {
    /// What the undo button calls it.
    label: String,
    /// The JSON of the fleet's situation.
    situation: Json,
    /// That of a new customer.
    order: Option<Json>,
}

pub(super) struct Proposal {
    /// Of the day that it is for.
    revision: i64,
    ticket: u64,
    label: String,
    has_a_new_order: bool,
    choices: [Plan; 2],
}

/// The rest of the day after an incident.
pub struct Choices {
    pub unchanged: Plan,
    /// The smallest fix, and the best plan.
    pub fixes: [Plan; 2],
    /// It tells these from those that another tab has asked for since.
    pub ticket: u64,
}

impl Desk {
    pub fn propose(&self, office: &Office, revision: i64, incident: Incident) -> Result<Choices> {
        let mut sitting = self.begin_at(office, revision)?;
        sitting.require_open()?;
        let (shown, situation) = (&sitting.shown, Input::json("the report", &incident.situation)?);
        let day = match &incident.order {
            Some(order) if shown.plan.day().visits().any(|visit| visit.orders.iter().any(|id| order["id"] == *id)) => {
                return Err(Failure::refused("The day has an order with this id already. Give the new one its own."));
            }
            Some(order) => shown.plan.day().with_customer(Input::json("the order", order)?)?,
            None => shown.plan.day().clone(),
        };
        let fixes = office.run("Looking for a fix", Some(self.id), |work| {
            let replan = |solver: Solver| {
                solver.monitor(work.clone()).replan_with(&day, &shown.plan, &shown.statuses, Some(situation.clone()))
            };
            Ok([replan(Solver::new())?, replan(Solver::new().min_gain(0.0))?])
        })?;
        let unchanged = shown.plan.on(&day)?.as_it_stands(&shown.statuses, Some(situation))?;
        let ticket = sitting.drawer.proposal.as_ref().map_or(0, |last| last.ticket + 1);
        let has_a_new_order = incident.order.is_some();
        sitting.drawer.proposal =
            Some(Proposal { revision, ticket, label: incident.label, has_a_new_order, choices: fixes.clone() });
        Ok(Choices { unchanged, fixes, ticket })
    }
}

impl Sitting<'_> {
    pub(super) fn accept(&mut self, ticket: u64, choice: usize) -> Result<()> {
        let proposal =
            self.drawer.proposal.as_ref().filter(|own| (own.revision, own.ticket) == (self.shown.revision, ticket));
        let chosen = proposal.and_then(|proposal| Some((proposal, proposal.choices.get(choice)?.clone())));
        let (proposal, plan) =
            chosen.ok_or_else(|| Failure::refused("These choices are out of date. Report the incident again."))?;
        let day = proposal.has_a_new_order.then(|| plan.day());
        self.commit(NewVersion::of(proposal.label.clone(), &plan)?, day)
    }
}
