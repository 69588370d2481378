//! The closed days of a range of dates, added up.

use std::collections::BTreeMap;

use freshroute_planner::{Cell, Table};
use serde::{Deserialize, Serialize};

use super::Office;
use super::closing::{DayResult, Drop, Totals};
use crate::failure::Result;
use crate::store::Listed;

/// Dates such as 2027-06-07, with both ends. Real days and simulated ones are never added up together.
#[derive(Deserialize)]
pub struct Range {
    from: Option<String>,
    to: Option<String>,
    #[serde(default)]
    simulated: bool,
}

#[derive(Serialize)]
pub struct Report {
    /// The earliest first.
    days: Vec<Row>,
    /// One for each currency, under the name "Total".
    totals: Vec<Row>,
    #[serde(skip)]
    drops: Vec<(String, Drop)>,
}

#[derive(Default, Serialize)]
struct Row {
    id: Option<i64>,
    date: String,
    name: String,
    currency: Option<String>,
    planned: Totals,
    actual: Totals,
    not_delivered: usize,
}

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, other: Self) {
        self.money += other.money;
        self.freshness += other.freshness;
        self.kilometres = self.kilometres.into_iter().chain(other.kilometres).reduce(|one, other| one + other);
        self.driving_minutes += other.driving_minutes;
        self.drops += other.drops;
        self.late_drops += other.late_drops;
    }
}

impl Office {
    pub fn report(&self, range: &Range) -> Result<Report> {
        let is_wanted = |day: &Listed| {
            let is_within = range.from.as_ref().is_none_or(|from| day.date >= *from)
                && range.to.as_ref().is_none_or(|to| day.date <= *to);
            is_within && day.is_simulated == range.simulated
        };
        let (mut days, mut totals, mut all_drops) = (Vec::new(), BTreeMap::<_, Row>::new(), Vec::new());
        for Listed { id, name, date, result, .. } in self.store.days()?.into_iter().rev().filter(is_wanted) {
            let Some(result) = result else { continue };
            let DayResult { currency, planned, actual, drops, not_delivered } = serde_json::from_str(&result)?;
            let total = totals.entry(currency.clone()).or_insert_with(|| Row {
                name: "Total".into(),
                currency: currency.clone(),
                ..Row::default()
            });
            total.planned += planned;
            total.actual += actual;
            total.not_delivered += not_delivered.len();
            all_drops.extend(drops.into_iter().map(|drop| (date.clone(), drop)));
            let name = if range.simulated { format!("{name} (simulated)") } else { name };
            days.push(Row { id: Some(id), date, name, currency, planned, actual, not_delivered: not_delivered.len() });
        }
        Ok(Report { days, totals: totals.into_values().collect(), drops: all_drops })
    }
}

type Column<T> = (&'static str, fn(&T) -> Cell);

fn table<'a, T: 'a>(columns: &[Column<T>], rows: impl Iterator<Item = &'a T>) -> Table {
    Table::of(
        columns.iter().map(|column| column.0),
        rows.map(|row| columns.iter().map(|column| column.1(row)).collect()),
    )
}

fn rounded(number: f64) -> Cell {
    ((number * 100.0).round() / 100.0).into()
}

fn for_each_drop(amount: f64, totals: &Totals) -> Cell {
    (totals.drops > 0).then(|| rounded(amount / totals.drops as f64)).into()
}

impl Report {
    pub fn workbook(&self) -> Result<Vec<u8>> {
        let days: &[Column<Row>] = &[
            ("date", |row| row.date.as_str().into()),
            ("day", |row| row.name.as_str().into()),
            ("currency", |row| row.currency.as_deref().into()),
            ("drops", |row| (row.actual.drops as f64).into()),
            ("late drops", |row| (row.actual.late_drops as f64).into()),
            ("not delivered", |row| (row.not_delivered as f64).into()),
            ("km", |row| row.actual.kilometres.map(rounded).into()),
            ("money spent", |row| rounded(row.actual.money)),
            ("money planned", |row| rounded(row.planned.money)),
            ("money per drop", |row| for_each_drop(row.actual.money, &row.actual)),
            ("freshness lost", |row| rounded(row.actual.freshness)),
            ("freshness planned", |row| rounded(row.planned.freshness)),
            ("freshness per drop", |row| for_each_drop(row.actual.freshness, &row.actual)),
        ];
        let drops: &[Column<(String, Drop)>] = &[
            ("date", |(date, _)| date.as_str().into()),
            ("customer", |(_, drop)| drop.customer.as_str().into()),
            ("name", |(_, drop)| drop.name.as_str().into()),
            ("vehicle", |(_, drop)| drop.vehicle.as_str().into()),
            ("planned vehicle", |(_, drop)| drop.planned_vehicle.as_deref().into()),
            ("time", |(_, drop)| Cell::Time(drop.at.round())),
            ("planned time", |(_, drop)| drop.planned_at.map(|at| Cell::Time(at.round())).into()),
            ("time is", |(_, drop)| if drop.is_recorded { "recorded" } else { "estimated" }.into()),
            ("minutes late", |(_, drop)| drop.late_minutes.round().into()),
            ("minutes without cooling", |(_, drop)| drop.uncooled_minutes.round().into()),
            ("share of money spent", |(_, drop)| rounded(drop.money)),
            ("freshness lost", |(_, drop)| rounded(drop.freshness)),
        ];
        let sheets = vec![
            ("days", table(days, self.days.iter().chain(&self.totals))),
            ("drops", table(drops, self.drops.iter())),
        ];
        Ok(Table::workbook(sheets)?)
    }
}
