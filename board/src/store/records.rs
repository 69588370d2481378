//! Files and facts that stand beside a day's versions.

use std::collections::BTreeMap;

use rusqlite::{OptionalExtension, params};
use serde::{Deserialize, Serialize};

use super::Store;
use crate::failure::Result;

/// A file from which a new day is made.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Supply {
    Orders,
    Fleet,
    Customers,
    Map,
}

/// Something of which each truck has one on a day, or for `Phoned` each call.
#[derive(Clone, Copy)]
pub enum Record {
    Status,
    Logger,
    Printed,
    Sent,
    Phoned,
}

impl Supply {
    pub const ALL: [Self; 4] = [Self::Orders, Self::Fleet, Self::Customers, Self::Map];

    fn name(self) -> &'static str {
        ["orders", "fleet", "customers", "map"][self as usize]
    }
}

impl Record {
    fn name(self) -> &'static str {
        ["status", "logger", "printed", "sent", "phoned"][self as usize]
    }
}

impl Store {
    /// A file's name and bytes, or `None` to clear it.
    pub fn set_supply(&self, kind: Supply, file: Option<(&str, &[u8])>) -> Result<()> {
        self.write(|store| {
            store.execute("DELETE FROM supplies WHERE kind = ?", [kind.name()])?;
            file.iter().try_for_each(|(name, bytes)| {
                Ok(_ = store.execute("INSERT INTO supplies VALUES (?, ?, ?)", params![kind.name(), name, bytes])?)
            })
        })
    }

    pub fn supply(&self, kind: Supply) -> Result<Option<(String, Vec<u8>)>> {
        let query = "SELECT name, bytes FROM supplies WHERE kind = ?";
        Ok(self.connection().query_row(query, [kind.name()], |row| Ok((row.get(0)?, row.get(1)?))).optional()?)
    }

    /// By the id of the truck, or the key of the call.
    pub fn set_records(&self, day: i64, kind: Record, records: &BTreeMap<String, Vec<u8>>) -> Result<()> {
        self.write(|store| {
            let mut insert = store.prepare("INSERT OR REPLACE INTO records VALUES (?, ?, ?, ?)")?;
            records.iter().try_for_each(|(key, bytes)| Ok(_ = insert.execute(params![day, kind.name(), key, bytes])?))
        })
    }

    pub fn records(&self, day: i64, kind: Record) -> Result<BTreeMap<String, Vec<u8>>> {
        let connection = self.connection();
        let mut query = connection.prepare("SELECT key, bytes FROM records WHERE day = ? AND kind = ?")?;
        Ok(query
            .query_map(params![day, kind.name()], |row| Ok((row.get(0)?, row.get(1)?)))?
            .collect::<Result<_, _>>()?)
    }
}
