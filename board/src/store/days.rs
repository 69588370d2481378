//! Days, and the versions through which undo and redo move.

use std::collections::HashMap;

use rusqlite::{OptionalExtension, Row, Transaction, params};
use serde::Serialize;

use super::Store;
use crate::failure::{Failure, Kind, Result};

pub struct DayRow {
    pub roads: Option<String>,
    pub clock: Option<f64>,
    pub head: i64,
    pub revision: i64,
}

pub struct Document {
    pub name: String,
    pub date: Option<String>,
    pub json: String,
    pub notes: Vec<String>,
}

#[derive(Clone)]
pub struct Version {
    pub number: i64,
    pub label: String,
    pub document: i64,
    pub plan: String,
    pub calls: String,
    pub result: Option<String>,
}

pub struct NewVersion {
    pub label: String,
    /// `None` where it is that of the version before.
    pub document: Option<Document>,
    pub plan: String,
    pub now: Option<f64>,
    pub calls: String,
    pub result: Option<String>,
}

/// A day on the first screen.
#[derive(Serialize)]
pub struct Listed {
    pub id: i64,
    pub name: String,
    /// Its own if that is written as 2027-06-07, and else that on which it was made.
    pub date: String,
    pub is_simulated: bool,
    pub is_under_way: bool,
    pub is_closed: bool,
    #[serde(skip)]
    pub result: Option<String>,
}

fn version(row: &Row) -> rusqlite::Result<Version> {
    Ok(Version {
        number: row.get("number")?,
        label: row.get("label")?,
        document: row.get("document")?,
        plan: row.get("plan")?,
        calls: row.get("calls")?,
        result: row.get("result")?,
    })
}

fn insert(store: &Transaction, day: i64, number: i64, new: &NewVersion) -> Result<()> {
    let document: i64 = match &new.document {
        Some(Document { name, date, json, notes }) => store.query_row(
            "INSERT INTO documents (day, name, date, json, notes) VALUES (?, ?, ?, ?, ?) RETURNING id",
            params![day, name, date, json, serde_json::to_string(notes)?],
            |row| row.get(0),
        )?,
        None => {
            store.query_row("SELECT document FROM versions WHERE day = ? AND number = ?", [day, number - 1], |row| {
                row.get(0)
            })?
        }
    };
    store.execute(
        "INSERT INTO versions (day, number, label, document, plan, now, calls, result) VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        params![day, number, new.label, document, new.plan, new.now, new.calls, new.result],
    )?;
    Ok(())
}

/// Returns the new head. It fails unless the day is still at this `revision`.
fn move_head(store: &Transaction, day: i64, revision: i64, steps: i64) -> Result<i64> {
    let moved = "UPDATE days SET head = head + ?, revision = revision + 1 WHERE id = ? AND revision = ? RETURNING head";
    store.query_row(moved, [steps, day, revision], |row| row.get(0)).optional()?.ok_or_else(Store::outdated)
}

impl Store {
    pub fn outdated() -> Failure {
        Failure::new(
            Kind::Outdated,
            "The day was changed in another tab, so this was not done. It now shows that change; try again.",
        )
    }

    pub fn add_day(&self, roads: Option<&str>, clock: Option<f64>, first: &NewVersion) -> Result<i64> {
        self.write(|store| {
            store.execute("INSERT INTO days (roads, clock) VALUES (?, ?)", params![roads, clock])?;
            let day = store.last_insert_rowid();
            insert(store, day, 0, first).map(|()| day)
        })
    }

    /// It takes the place of any that could have been redone.
    pub fn add_version(&self, day: i64, revision: i64, new: &NewVersion) -> Result<()> {
        self.write(|store| {
            let head = move_head(store, day, revision, 1)?;
            store.execute("DELETE FROM versions WHERE day = ? AND number >= ?", [day, head])?;
            store.execute(
                "DELETE FROM documents WHERE day = ?1 AND id NOT IN (SELECT document FROM versions WHERE day = ?1)",
                [day],
            )?;
            insert(store, day, head, new)
        })
    }

    /// -1 is an undo, and 1 a redo.
    pub fn step(&self, day: i64, revision: i64, steps: i64) -> Result<()> {
        self.write(|store| move_head(store, day, revision, steps).map(drop))
    }

    pub fn set_clock(&self, day: i64, clock: f64) -> Result<()> {
        self.write(|store| Ok(_ = store.execute("UPDATE days SET clock = ? WHERE id = ?", params![clock, day])?))
    }

    pub fn delete_day(&self, day: i64) -> Result<()> {
        self.write(|store| Ok(_ = store.execute("DELETE FROM days WHERE id = ?", [day])?))
    }

    pub fn day(&self, day: i64) -> Result<DayRow> {
        let read =
            |row: &Row| Ok(DayRow { roads: row.get(0)?, clock: row.get(1)?, head: row.get(2)?, revision: row.get(3)? });
        Ok(self.connection().query_row("SELECT roads, clock, head, revision FROM days WHERE id = ?", [day], read)?)
    }

    pub fn version(&self, day: i64, number: i64) -> Result<Option<Version>> {
        Ok(self
            .connection()
            .query_row("SELECT * FROM versions WHERE day = ? AND number = ?", [day, number], version)
            .optional()?)
    }

    /// The last plan of the morning up to version `head`, and all re-plans since.
    pub fn since_the_morning(&self, day: i64, head: i64) -> Result<Vec<Version>> {
        let morning = "SELECT max(number) FROM versions WHERE day = ?1 AND number <= ?2 AND now IS NULL";
        let query =
            format!("SELECT * FROM versions WHERE day = ?1 AND number BETWEEN ({morning}) AND ?2 ORDER BY number");
        Ok(self.connection().prepare(&query)?.query_map([day, head], version)?.collect::<Result<_, _>>()?)
    }

    pub fn document(&self, id: i64) -> Result<Document> {
        let read = |row: &Row| Ok((row.get(0)?, row.get(1)?, row.get(2)?, row.get::<_, String>(3)?));
        let (name, date, json, notes) =
            self.connection().query_row("SELECT name, date, json, notes FROM documents WHERE id = ?", [id], read)?;
        Ok(Document { name, date, json, notes: serde_json::from_str(&notes)? })
    }

    /// The latest real day that began as this JSON.
    pub fn day_that_began_as(&self, json: &str, roads: Option<&str>) -> Result<Option<i64>> {
        let query = "SELECT max(days.id) FROM days JOIN versions ON versions.day = days.id JOIN documents ON documents.id = document
            WHERE number = 0 AND clock IS NULL AND json = ? AND roads IS ?";
        Ok(self.connection().query_row(query, params![json, roads], |row| row.get(0))?)
    }

    /// By a customer's id and address, the latitude and the longitude that it last had on one of the latest days.
    pub fn positions(&self) -> Result<HashMap<(String, String), (f64, f64)>> {
        let query = "SELECT value ->> 'id', value ->> 'address' AS address, value ->> 'lat' AS lat, value ->> 'lon'
            FROM (SELECT * FROM days ORDER BY id DESC LIMIT 60) AS days
                JOIN versions ON versions.day = days.id AND number = head
                JOIN documents ON documents.id = document, json_each(documents.json, '$.customers')
            WHERE address IS NOT NULL AND lat IS NOT NULL ORDER BY days.id";
        let read = |row: &Row| Ok(((row.get(0)?, row.get(1)?), (row.get(2)?, row.get(3)?)));
        Ok(self.connection().prepare(query)?.query_map([], read)?.collect::<Result<_, _>>()?)
    }

    /// The latest first.
    pub fn days(&self) -> Result<Vec<Listed>> {
        let query = "SELECT days.id, name, iif(date GLOB '[0-9][0-9][0-9][0-9]-[01][0-9]-[0-3][0-9]', date, created) AS listed,
                clock IS NOT NULL, now IS NOT NULL, result
            FROM days JOIN versions ON versions.day = days.id AND number = head JOIN documents ON documents.id = document
            ORDER BY listed DESC, days.id DESC";
        let read = |row: &Row| {
            let result: Option<String> = row.get(5)?;
            let (is_simulated, is_under_way, is_closed) = (row.get(3)?, row.get(4)?, result.is_some());
            Ok(Listed {
                id: row.get(0)?,
                name: row.get(1)?,
                date: row.get(2)?,
                is_simulated,
                is_under_way,
                is_closed,
                result,
            })
        };
        Ok(self.connection().prepare(query)?.query_map([], read)?.collect::<Result<_, _>>()?)
    }
}
