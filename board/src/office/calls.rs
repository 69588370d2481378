//! Whom to phone, change by change, and which of those calls have been made.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::Value as Json;

use super::{Desk, Office, Snapshot};
use crate::failure::Result;
use crate::store::{Record, Version};

/// The calls that one change has led to. Each is measured against the plan before it, so a later change repeats none.
#[derive(Serialize)]
pub struct CallList {
    label: String,
    calls: Vec<Call>,
}

#[derive(Serialize)]
struct Call {
    #[serde(flatten)]
    call: Json,
    /// A change that takes the place of an undone one has its number, so the words count too.
    key: String,
    is_made: bool,
}

impl Office {
    /// The latest change first.
    pub fn calls(&self, day: i64, shown: &Snapshot) -> Result<Vec<CallList>> {
        let (made, mut lists) = (self.store.records(day, Record::Phoned)?, Vec::new());
        for Version { number, label, calls, .. } in
            self.store.since_the_morning(day, shown.version.number)?.into_iter().rev()
        {
            let call = |call: Json| {
                let key = format!("{number}-{:08x}", crc32fast::hash(call.to_string().as_bytes()));
                Call { is_made: made.get(&key).is_some_and(|mark| mark == &[1]), key, call }
            };
            let calls = Vec::from_iter(serde_json::from_str::<Vec<Json>>(&calls)?.into_iter().map(call));
            lists.extend((!calls.is_empty()).then_some(CallList { label, calls }));
        }
        Ok(lists)
    }
}

impl Desk {
    pub fn tick_off(&self, office: &Office, key: String, is_made: bool) -> Result<()> {
        let mut sitting = self.begin(office);
        office.store.set_records(self.id, Record::Phoned, &BTreeMap::from([(key, vec![is_made.into()])]))?;
        sitting.show(None)
    }
}
