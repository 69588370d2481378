//! Situations: what is known of one truck, or of the fleet, part of the way through the day.

mod cooling;
mod fleet;
mod news;
mod one_truck;
mod progress;
mod report;

use anyhow::Result;

use super::Input;
use super::json::{self, Field};
use super::plan::GivenPlan;
use crate::diagnostics::Warning;
use crate::model::{DaySoFar, Instance, Remainder};

pub enum GivenSituation {
    OneTruck(Box<Remainder>),
    /// The day as the plan left it, and as it is now.
    Fleet {
        planned: DaySoFar,
        now: DaySoFar,
    },
}

/// For one truck, a `plan` that is the re-plan of the fleet is narrowed to that truck.
pub fn read(
    input: &Input,
    instance: &Instance,
    plan: &mut GivenPlan,
    warnings: &mut Vec<Warning>,
) -> Result<GivenSituation> {
    input.open()?.read(warnings, |source| {
        let node = json::parse(&source.text()?, &[])?;
        let root = Field::root(&node, source).object()?.version(1)?;
        // Beside a `vehicle`, `trucks` was an unknown key before there were situations of the fleet.
        if root.has("vehicle") || !root.has("trucks") {
            return Ok(GivenSituation::OneTruck(Box::new(one_truck::read(source, &root, instance, plan)?)));
        }
        let planned = plan.day_so_far(instance)?;
        Ok(GivenSituation::Fleet { now: fleet::read(source, &root, instance, &planned)?, planned })
    })
}
