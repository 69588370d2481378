//! The sheets of one input. Only their first rows are read until one is asked for.

use anyhow::{Result, bail, ensure};

use super::workbook::{Workbook, is_workbook};
use super::{Cell, Row, SEARCHED_ROWS, Sheet, delimited};
use crate::input::words::{fold, is_listed};
use crate::input::{Source, Typed, limits};

pub struct Book<'a> {
    pub source: &'a Source,
    pub tabs: Vec<Tab>,
    workbook: Option<Workbook>,
}

pub struct Tab {
    pub name: String,
    pub is_visible: bool,
    /// Its first rows; none where it cannot be read.
    pub head: Sheet,
}

impl<'a> Book<'a> {
    /// A CSV gets the delimiter under which `known` finds the most headings.
    pub fn open(source: &'a Source, known: impl Fn(&Sheet) -> usize) -> Result<Self> {
        Self::open_up_to(limits::SHEET_BYTES, source, known)
    }

    /// The same for a file, or a sheet's text, of up to `most_bytes`.
    pub fn open_up_to(most_bytes: usize, source: &'a Source, known: impl Fn(&Sheet) -> usize) -> Result<Self> {
        ensure!(
            source.bytes.len() <= most_bytes,
            "the sheet is larger than the limit of {} MiB; remove what is not the day's",
            most_bytes >> 20
        );
        if is_workbook(&source.bytes) {
            let mut workbook = Workbook::open(&source.bytes, most_bytes)?;
            return Ok(Self { source, tabs: workbook.tabs(), workbook: Some(workbook) });
        }
        let head = match &source.typed {
            Some(Typed::Table(rows)) => of_table(rows, SEARCHED_ROWS)?,
            _ => delimited::head(&refuse_markup(source.text()?)?, known),
        };
        Ok(Self { source, tabs: vec![Tab { name: String::new(), is_visible: true, head }], workbook: None })
    }

    /// The first whose name, folded, is one of those in `names`.
    pub fn tab_named(&self, names: &str) -> Option<usize> {
        self.tabs.iter().position(|tab| is_listed(&fold(&tab.name), names))
    }

    /// All of one.
    pub fn sheet(&mut self, tab: usize) -> Result<Sheet> {
        let head = &self.tabs[tab].head;
        match (&mut self.workbook, &self.source.typed) {
            (Some(workbook), _) => workbook.sheet(&self.tabs[tab].name, self.source),
            (_, Some(Typed::Table(rows))) => of_table(rows, usize::MAX),
            _ => delimited::rows(&self.source.text()?, head.delimiter.unwrap_or(b','), usize::MAX),
        }
    }

    /// The same for a log, where a row is a line. A stray quote then spoils no other row.
    pub fn log(&mut self, tab: usize) -> Result<Sheet> {
        let Some(delimiter) = self.tabs[tab].head.delimiter else { return self.sheet(tab) };
        let unquoted =
            |line: &'_ str| if line.matches('"').count() % 2 == 1 { line.replace('"', "") } else { line.into() };
        let text: String = self.source.text()?.split_inclusive(['\r', '\n']).map(unquoted).collect();
        delimited::rows(&text, delimiter, usize::MAX)
    }
}

fn of_table(rows: &[Vec<crate::model::Cell>], most: usize) -> Result<Sheet> {
    let mut sheet = Sheet::default();
    for (number, row) in (1..).zip(rows).take(most) {
        sheet.push(Row { number, cells: row.iter().map(Cell::from).collect(), is_hidden: false })?;
    }
    Ok(sheet)
}

/// Order systems often give these the extension .xls.
fn refuse_markup<T: AsRef<str>>(text: T) -> Result<T> {
    let start = text.as_ref().trim_start().chars().take(2000).collect::<String>().to_lowercase();
    let kind = match start.starts_with('<') || start.starts_with("mime-version") {
        true if start.contains("<workbook") || start.contains("<office:document") => "a spreadsheet in XML",
        true if ["<html", "<table", "<!doctype", "<meta", "<style", "<div"].iter().any(|tag| start.contains(tag)) => {
            "a web page"
        }
        _ => return Ok(text),
    };
    bail!("this is {kind}, whatever its name says; open it in a spreadsheet, and save it as .xlsx")
}
