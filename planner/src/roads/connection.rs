//! A day's link to its roads, which lets one place be added or moved without timing every leg again.

use std::sync::Arc;

use anyhow::{Context, Result};

use super::{Join, Roads, Surveyed, Table, joins, position, put};
use crate::diagnostics::{FileName, Warning};
use crate::model::{Instance, Remembering, SharedNetwork, TimeUnit, Travel};

#[derive(Clone)]
pub struct Connection {
    pub(super) roads: Roads,
    pub(super) network: Arc<dyn Surveyed>,
    pub(super) joins: Vec<Join>,
    /// On the map or the server itself.
    pub(super) remarks: Vec<String>,
    /// Of the places that meet the roads badly.
    pub(super) faults: Vec<String>,
}

impl Connection {
    /// Gives `day` a scaled table as its times and kilometres.
    pub(super) fn give(self, mut table: Table, day: &mut Instance) -> Result<Self> {
        let faults = joins::review(day, self.joins.clone(), &mut table).with_context(|| FileName(self.roads.name()))?;
        day.travel = Travel::Matrix { unit: TimeUnit::Seconds, cells: table.seconds };
        (day.distances, day.network) =
            (Some(table.metres), Some(SharedNetwork(Arc::new(Remembering::new(self.network.clone())))));
        Ok(Self { faults, ..self })
    }

    pub fn roads(&self) -> &Roads {
        &self.roads
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        self.remarks.iter().chain(&self.faults).map(|warning| Warning::about(&self.roads.name(), warning.clone()))
    }

    /// `day` has the old matrix, and a customer at `place` who is new or has moved.
    pub fn with_place(&self, day: &mut Instance, place: usize) -> Result<Self> {
        let (index, size, old_size) = (day.file_position(place), day.places(), self.joins.len());
        let amended = self.network.with_place(index, position(day, place)?);
        let (Some((network, legs)), Travel::Matrix { cells: seconds, .. }, Some(kilometres)) =
            (amended.with_context(|| FileName(self.roads.name()))?, &day.travel, &day.distances)
        else {
            return self.roads.connect(day);
        };
        let (from, to) = (legs.from.scaled(day), legs.to.scaled(day));
        let crossed = |old: &[f64], row: &[f64], column: &[f64]| {
            let cell = |cell: usize| match (cell / size, cell % size) {
                (from, to) if from == index => row[to],
                (from, to) if to == index => column[from],
                (from, to) => old[from * old_size + to],
            };
            (0..size * size).map(cell).collect()
        };
        let seconds = crossed(seconds, &from.seconds, &to.seconds);
        let table = Table { seconds, metres: crossed(kilometres, &from.metres, &to.metres) };
        let mut connection = Self { network, ..self.clone() };
        put(&mut connection.joins, index, legs.join);
        connection.give(table, day)
    }
}
