//! What the page is told, as JSON. `web/types.d.ts` has the same shapes. Clock times are minutes since midnight.

mod alerts;
mod choices;
mod plan;

use freshroute_planner::Key;
use serde_json::{Value as Json, json};

use crate::failure::Result;
use crate::office::{Desk, Office, Snapshot};
pub use choices::{choices, price};
pub use plan::of_the_day;

/// The first screen.
pub fn start(office: &Office) -> Result<Json> {
    let supply = |(kind, (name, is_fixed))| json!({"kind": kind, "name": name, "is_fixed": is_fixed});
    let supplies = Vec::from_iter(office.supplies()?.into_iter().map(supply));
    Ok(json!({"days": office.store.days()?, "supplies": supplies, "keys": Key::all()}))
}

/// What changes only with an order or a truck.
pub fn document(shown: &Snapshot) -> Json {
    let day = shown.plan.day();
    json!({"id": shown.version.document, "keys": day.keys(), "visits": Vec::from_iter(day.visits())})
}

/// What the page asks for all the time, to learn whether there is anything new.
pub fn pulse(office: &Office, desk: Option<&Desk>) -> Json {
    let work = office.work().map(|work| {
        let (progress, is_here) = (work.progress(), work.day == desk.map(|desk| desk.id));
        json!({
            "label": work.label,
            "is_a_search": work.day.is_some(),
            "share": progress.map(|progress| progress.share()),
            "stage": progress.filter(|_| work.day.is_none()).map(|progress| progress.to_string()),
            "draft": work.draft().filter(|_| is_here).map(|(_, count)| count),
        })
    });
    let broker_fault = desk.and_then(|desk| office.broker_fault(desk.id));
    json!({"serial": desk.map(|desk| desk.snapshot().serial), "work": work, "broker_fault": broker_fault})
}
