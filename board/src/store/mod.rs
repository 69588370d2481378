//! The board's one SQLite file. A call that writes is one transaction, and returns once that is on the disk.

mod days;
mod records;

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::{Context, bail, ensure};
use rusqlite::{Connection, ErrorCode, Transaction};

use crate::failure::Result;
pub use days::{Document, Listed, NewVersion, Version};
pub use records::{Record, Supply};

/// "FRSH"
const APPLICATION: i32 = 0x4652_5348;
/// Each takes the store from the version of its position to the next.
const MIGRATIONS: &[&str] = &[include_str!("v1.sql")];

pub struct Store {
    connection: Mutex<Connection>,
    pub path: PathBuf,
}

impl Store {
    pub fn open(path: &Path) -> anyhow::Result<Self> {
        let path = std::path::absolute(path)?;
        path.parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .context("its folder cannot be made; give another --store")?;
        let connection = migrated(&path).map_err(|error| {
            match error.downcast_ref().and_then(rusqlite::Error::sqlite_error_code) {
                Some(ErrorCode::DatabaseBusy) => {
                    anyhow::anyhow!("another board has it open; use that one's page, or give another --store")
                }
                Some(ErrorCode::NotADatabase) => anyhow::anyhow!(NO_STORE),
                Some(_) => error.context("it cannot be opened; give another --store"),
                None => error,
            }
        })?;
        Ok(Self { connection: Mutex::new(connection), path })
    }

    fn connection(&self) -> MutexGuard<'_, Connection> {
        self.connection.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn write<T>(&self, work: impl FnOnce(&Transaction) -> Result<T>) -> Result<T> {
        let mut connection = self.connection();
        let transaction = connection.transaction()?;
        let done = work(&transaction)?;
        transaction.commit()?;
        Ok(done)
    }
}

const NO_STORE: &str = "this is not a board's store, and is left as it is; give another --store";

fn migrated(path: &Path) -> anyhow::Result<Connection> {
    let mut connection = Connection::open(path)?;
    connection.busy_timeout(std::time::Duration::ZERO)?;
    // The lock lasts as long as this program, so no other board changes a day behind its back.
    connection.execute_batch("PRAGMA locking_mode = EXCLUSIVE; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON")?;
    let transaction = connection.transaction_with_behavior(rusqlite::TransactionBehavior::Exclusive)?;
    let number = |query| transaction.query_row(query, [], |row| row.get::<_, i32>(0));
    let is_empty = number("SELECT count(*) FROM sqlite_schema")? == 0;
    ensure!(is_empty || number("PRAGMA application_id")? == APPLICATION, NO_STORE);
    let version = number("PRAGMA user_version")?;
    let Some(due) = usize::try_from(version).ok().and_then(|version| MIGRATIONS.get(version..)) else {
        bail!("it is a store of version {version}, which a later release wrote; upgrade freshroute")
    };
    due.iter().try_for_each(|migration| transaction.execute_batch(migration))?;
    transaction.pragma_update(None, "application_id", APPLICATION)?;
    transaction.pragma_update(None, "user_version", MIGRATIONS.len() as i32)?;
    transaction.commit()?;
    Ok(connection)
}
