//! Finding the header row, and what each column holds.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};

use super::{Sheet, column_name};
use crate::input::words::slip_for;
use crate::input::{Source, limits};
use crate::model::{Instance, Product};

/// The header is among this many rows that are not empty.
pub const SEARCHED_ROWS: usize = 50;
pub const NO_HEADER: &str =
    "no header row was found; start the table with one such as id,name,lat,lon and a column for each product";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Column {
    Id,
    Name,
    /// The id where there is no other, and else the name.
    Customer,
    X,
    Y,
    Lat,
    Lon,
    Service,
    /// Of the window at this position.
    Earliest(usize),
    Latest(usize),
    /// All of them in one cell.
    Windows,
    Priority,
    SkipCost,
    Vehicles,
    Ready,
    Product(usize),
}

/// Each field's own heading, and then its synonyms, folded.
const FIELDS: &[(Column, &str, &[&str])] = &[
    (Column::Id, "id", &["customerid", "clientid", "stopid", "customerno", "customernumber", "customercode", "code"]),
    (Column::Name, "name", &["customername", "clientname", "stopname", "nombre"]),
    (Column::Customer, "customer", &["client", "cliente"]),
    (Column::X, "x", &["xkm", "xcoord"]),
    (Column::Y, "y", &["ykm", "ycoord"]),
    (Column::Lat, "lat", &["latitude", "latitud"]),
    (Column::Lon, "lon", &["lng", "long", "longitude", "longitud"]),
    (
        Column::Service,
        "service_minutes",
        &["service", "servicemin", "servicemins", "servicetime", "servicetimemin", "servicetimeminutes"],
    ),
    (
        Column::Earliest(0),
        "earliest",
        &["earliesttime", "earliestarrival", "windowstart", "timewindowstart", "opens", "readytime"],
    ),
    (
        Column::Latest(0),
        "latest",
        &["latesttime", "latestarrival", "windowend", "timewindowend", "closes", "duetime", "deadline"],
    ),
];

/// The columns of the working day, with their headings. A product of the same name keeps its column.
fn working_day_fields() -> impl Iterator<Item = (Column, String)> {
    let named = [
        (Column::Windows, "windows"),
        (Column::Priority, "priority"),
        (Column::SkipCost, "skip_cost"),
        (Column::Vehicles, "vehicles"),
        (Column::Ready, "ready"),
    ];
    let further_windows = (1..limits::WINDOWS).flat_map(|window| {
        let number = window + 1;
        [(Column::Earliest(window), format!("earliest_{number}")), (Column::Latest(window), format!("latest_{number}"))]
    });
    named.into_iter().map(|(column, heading)| (column, heading.into())).chain(further_windows)
}

impl Column {
    pub fn is_of_the_working_day(self) -> bool {
        working_day_fields().any(|(column, _)| column == self)
    }
}

pub struct Header {
    /// Its position among the sheet's rows.
    pub row: usize,
    pub headings: Vec<String>,
    pub columns: Vec<Option<Column>>,
}

/// Without case, spaces and punctuation.
fn fold(heading: &str) -> String {
    heading.chars().take(200).filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn find(sheet: &Sheet, products: &[Product]) -> Option<Header> {
    let exact: HashMap<&str, usize> =
        products.iter().zip(0..).map(|(product, number)| (product.id.as_str(), number)).collect();
    // Of two products that fold alike, neither can be meant.
    let mut folded: HashMap<String, Option<Column>> = HashMap::new();
    for (number, product) in products.iter().enumerate() {
        folded.entry(fold(&product.id)).and_modify(|column| *column = None).or_insert(Some(Column::Product(number)));
    }
    for &(column, own, synonyms) in FIELDS {
        folded.insert(fold(own), Some(column));
        for &synonym in synonyms {
            folded.entry(synonym.into()).or_insert(Some(column));
        }
    }
    let first_window = [(Column::Earliest(0), "earliest_1".into()), (Column::Latest(0), "latest_1".into())];
    for (column, heading) in working_day_fields().chain(first_window) {
        folded.entry(fold(&heading)).or_insert(Some(column));
    }
    let column = |heading: &String| match (folded.get(&fold(heading)).copied().flatten(), exact.get(heading.as_str())) {
        _ if heading.is_empty() => None,
        (None | Some(Column::Product(_)), Some(&product)) => Some(Column::Product(product)),
        (column, _) => column,
    };
    let headers = sheet.rows.iter().take(SEARCHED_ROWS).enumerate().map(|(row, cells)| {
        let headings: Vec<String> = cells.cells.iter().map(super::Cell::text).collect();
        Header { row, columns: headings.iter().map(column).collect(), headings }
    });
    // Of rows that know equally many, the first.
    headers.filter(|header| header.known() >= 2).min_by_key(|header| std::cmp::Reverse(header.known()))
}

impl Header {
    pub fn known(&self) -> usize {
        self.columns.iter().flatten().count()
    }

    pub fn position(&self, column: Column) -> Option<usize> {
        self.columns.iter().position(|&other| other == Some(column))
    }

    /// `column C ("lat")`
    pub fn describe(&self, index: usize) -> String {
        let heading = self.headings.get(index).filter(|heading| !heading.is_empty());
        format!("column {}{}", column_name(index), heading.map_or(String::new(), |heading| format!(" ({heading:?})")))
    }

    /// Settles which column is the id, refuses a header that cannot be read for certain, and warns of what is ignored.
    pub fn settle(&mut self, source: &Source, fleet: &Instance) -> Result<()> {
        let products = &fleet.products;
        if let Some(index) = self.position(Column::Customer) {
            self.columns[index] =
                [Column::Id, Column::Name].into_iter().find(|&column| self.position(column).is_none());
        }
        ensure!(
            self.position(Column::Id).or(self.position(Column::Name)).is_some(),
            "there is no id column; add one headed \"id\""
        );
        let mut seen = HashMap::new();
        for (index, column) in self.columns.iter().enumerate().filter_map(|(index, column)| Some((index, (*column)?))) {
            if let Some(first) = seen.insert(column, index) {
                bail!("{} and {} mean the same; remove or rename one", self.describe(first), self.describe(index));
            }
        }
        let fields = FIELDS
            .iter()
            .filter(|(column, ..)| matches!(column, Column::Service | Column::Earliest(_) | Column::Latest(_)))
            .map(|&(column, own, _)| (column, own));
        let all = fields
            .chain(products.iter().enumerate().map(|(number, product)| (Column::Product(number), product.id.as_str())));
        let absent: Vec<&str> =
            all.filter(|(column, _)| !seen.contains_key(column)).map(|(_, heading)| heading).collect();
        let newer: Vec<_> = working_day_fields().filter(|(column, _)| !seen.contains_key(column)).collect();
        for index in
            (0..self.columns.len()).filter(|&index| self.columns[index].is_none() && !self.headings[index].is_empty())
        {
            let (heading, column) = (&self.headings[index], self.describe(index));
            // Sheets are in use that predate the working day, and their own columns may look like slips for its.
            let perhaps = slip_for(heading, newer.iter().map(|(_, heading)| heading.as_str()));
            match slip_for(heading, absent.iter().copied()).or(perhaps.filter(|_| fleet.is_working_day())) {
                Some(meant) => bail!("{column} is neither a field nor a product; did you mean {meant:?}?"),
                None => source.warn(format!(
                    "{column} is neither a field nor a product of the fleet file, and is ignored{}",
                    perhaps.map_or(String::new(), |meant| format!("; did you mean {meant:?}?"))
                )),
            }
        }
        let ids: Vec<&str> = products.iter().take(8).map(|product| product.id.as_str()).collect();
        ensure!(
            seen.keys().any(|column| matches!(column, Column::Product(_))),
            "no column is a product; head one with a product's id, such as {ids:?}"
        );
        Ok(())
    }
}
