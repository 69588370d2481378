//! The statuses of a day's trucks.

use anyhow::{Result, ensure};
use freshroute_core::office::Label;

use super::Input;
use crate::diagnostics::Warning;
use crate::model::{Instance, State, StopIds, TruckStatus, clock};

/// Each truck's latest, the earliest first. One of another date is passed over, since a broker keeps a status until the next.
pub fn read(
    inputs: &[Input],
    instance: &Instance,
    plan: &State,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<TruckStatus>> {
    if inputs.is_empty() {
        return Ok(Vec::new());
    }
    let (mut all, date) = (Vec::<TruckStatus>::new(), instance.date.as_deref().and_then(clock::days_since_1970));
    let ids = StopIds::new(instance, &plan.events)?;
    for input in inputs {
        all.extend(input.open()?.read(warnings, |source| {
            let Label { date: own, name, revision, .. } = TruckStatus::head_of(&source.bytes)?.label;
            if let Some(date) = date.filter(|&date| date != own) {
                let [own, date] = [own, date].map(clock::date_of);
                source.warn(format!("it is of {own}, and the day is {date}, so it is passed over"));
                return Ok(None);
            }
            // A status does not repeat the office's own news, such as a breakdown, so that would be lost.
            ensure!(
                revision.as_of <= plan.as_of(),
                "{} follows the re-plan of {}, and the plan that is given is older; give the last re-plan",
                name.as_str(),
                clock::show(clock::minutes(revision.as_of))
            );
            TruckStatus::read(&source.bytes, instance, &ids).map(Some)
        })?);
    }
    all.sort_by_key(|status| (status.head.label.date, status.head.now, status.head.label.revision));
    let is_latest = |index: usize| all[index + 1..].iter().all(|later| later.vehicle != all[index].vehicle);
    Ok((0..all.len()).filter(|&index| is_latest(index)).map(|index| all[index].clone()).collect())
}
