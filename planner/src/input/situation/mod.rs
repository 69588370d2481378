//! Situations: what is known of one truck, or of the fleet, part of the way through the day.

mod cooling;
mod fleet;
mod news;
mod one_truck;
mod progress;
mod report;
mod truck;

use anyhow::Result;

use super::Input;
use super::json::{self, Field};
use super::plan::Record;
use crate::diagnostics::Warning;
use crate::model::{Instance, State, TruckStatus};

/// The state of the day, with the routes that are left of `plan`. That has their schedules. It has taken in the
/// `statuses`, and the time of the latest stands for a `now` that is not given.
pub fn read(
    input: &Input,
    instance: &Instance,
    plan: &State,
    record: Record,
    statuses: &[TruckStatus],
    warnings: &mut Vec<Warning>,
) -> Result<State> {
    input.open()?.read(warnings, |source| {
        let node = json::parse(&source.text()?, &[])?;
        let root = Field::root(&node, source).object()?.version(1)?;
        // Beside a `vehicle`, `trucks` was an unknown key before there were situations of the fleet.
        let read = if root.has("vehicle") || !root.has("trucks") { one_truck::read } else { fleet::read };
        read(source, &root, instance, plan, record, statuses)
    })
}
